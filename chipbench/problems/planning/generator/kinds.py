"""The kinds of hard year. The suite ``hard`` has one of each."""

from collections.abc import Mapping
from typing import NamedTuple

WEEKS = 52
"""Weeks below are those of a year of this length, counted from 1. They stretch with the year."""


class Windows(NamedTuple):
    late_share: float
    """Of the stands, those that get an earliest week."""
    last_opening: int
    due_share: float
    """Of the stands, those that get a due week."""
    open_weeks: tuple[int, int]
    """The least and most weeks from a stand's earliest week to its due week."""


class Yard(NamedTuple):
    """Stocks are in weeks of mean demand."""

    capacity: float
    initial: float
    safety: float
    purchase_price: float


class Kind(NamedTuple):
    defaults: Mapping[str, float]
    """Of the generator's options."""
    side_km: float
    """Of the square that holds the default number of districts. With more or fewer, their density stays."""
    median_volume: float
    rates: tuple[float, float]
    volume_spread: float = 0.7
    """The standard deviation of a volume's logarithm."""
    winter: tuple[int, int] = (31, 43)
    """The first and last week with the winter's hours."""
    closed: tuple[int, ...] = ()
    detours: tuple[float, float] | None = None
    """The range of a road's length over the straight line's, drawn for each direction."""
    start_district: str | None = None
    windows: Windows | None = None
    yard: Yard | None = None


def _year(districts: int, stands: int, **others: float) -> dict[str, float]:
    return {"districts": districts, "stands": stands, "weeks": WEEKS, **others}


KINDS = {
    "lumpy": Kind(_year(8, 220, holding_cost=2), side_km=60, median_volume=350, volume_spread=0.8, rates=(60, 130)),
    "dear": Kind(_year(12, 500, holding_cost=20), side_km=120, median_volume=110, rates=(60, 160)),
    "windows": Kind(
        _year(14, 700, holding_cost=1.5, harvest=0.65),
        side_km=140,
        median_volume=90,
        rates=(70, 180),
        windows=Windows(late_share=0.5, last_opening=35, due_share=0.14, open_weeks=(18, 39)),
    ),
    "scarce": Kind(
        _year(15, 700, holding_cost=0.7, harvest=0.65, winter_hours=24),
        side_km=150,
        median_volume=125,
        volume_spread=0.57,
        rates=(50, 150),
        winter=(29, 44),
    ),
    "scattered": Kind(_year(150, 800, holding_cost=1, harvest=0.6), side_km=120, median_volume=90, rates=(70, 180)),
    "yard": Kind(
        _year(12, 650, holding_cost=0.8, winter_hours=22),
        side_km=130,
        median_volume=110,
        rates=(60, 160),
        winter=(31, 42),
        closed=(12, 34),
        yard=Yard(capacity=2.4, initial=0.48, safety=0.24, purchase_price=25),
    ),
    "holidays": Kind(
        _year(18, 900, holding_cost=1, harvest=0.65, hours=37),
        side_km=180,
        median_volume=80,
        rates=(60, 200),
        closed=(11, 12, 13, 34, 35, 48),
    ),
    "ferries": Kind(
        _year(30, 1100, holding_cost=1),
        side_km=200,
        median_volume=65,
        volume_spread=0.8,
        rates=(80, 220),
        detours=(1.1, 1.9),
        start_district="D1",
    ),
}
