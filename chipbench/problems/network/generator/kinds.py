"""The kinds of network. The bundled instances have one or more of each."""

from collections.abc import Mapping
from typing import NamedTuple


class Kind(NamedTuple):
    defaults: Mapping[str, int]
    """Of the generator's options."""
    side_km: float
    """Of the square that holds the default number of districts. With more or fewer, their density stays."""
    median_volume: float = 250.0
    volume_spread: float = 0.9
    """The standard deviation of a volume's logarithm."""
    median_rate: float = 90.0
    rate_spread: float = 0.28
    machine_scale: float = 1.0
    """Multiplies the chippers' rate factors, and not their costs."""
    district_spread: float = 0.55
    """The standard deviation of the logarithm of a district's share of the stands."""
    summer_share: float = 0.2
    """Of the stands, those that are felled in summer, and so are ready late and stay wet."""
    due_share: float = 0.02
    soft_share: float = 0.2
    """Of the districts, those that are closed during the thaw."""
    plant_storage: tuple[float, float] = (1.0, 2.7)
    """The range of a plant's capacity, in weeks of its mean demand."""
    detours: tuple[float, float] | None = None
    """The range of a road's length over the straight line's, drawn for each direction."""


def _size(*counts: int) -> dict[str, int]:
    return dict(zip(("stands", "districts", "weeks", "chippers", "terminals", "plants"), counts, strict=True))


KINDS = {
    "tiny": Kind(_size(8, 3, 4, 1, 1, 2), side_km=70, median_volume=2_000, volume_spread=0.8, due_share=0.2),
    "quarter": Kind(_size(150, 8, 13, 2, 2, 4), side_km=100, median_volume=280, due_share=0.07),
    "fld": Kind(
        _size(1_732, 21, 52, 3, 4, 8),
        side_km=250,
        median_volume=85,
        volume_spread=0.87,
        median_rate=420,
        rate_spread=0.6,
        machine_scale=0.55,
        district_spread=1.0,
    ),
    "wet": Kind(
        _size(1_000, 25, 52, 4, 5, 10),
        side_km=160,
        summer_share=0.5,
        soft_share=0.55,
        plant_storage=(1.0, 2.4),
        detours=(1.15, 1.6),
    ),
    "region": Kind(_size(4_000, 60, 52, 10, 8, 25), side_km=300),
}
