"""What an import is told besides the sheets. Each field is the flag of the same name."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, tzinfo

from chipbench import InputError
from chipbench.toolkit.documents import did_you_mean

ASSUMED = {
    "speed": (30.0, "km/h"),
    "cost_per_hour": (300.0, "for an hour's driving"),
    "load_hours": (1.0, "hours"),
    "unload_hours": (2.0, "hours"),
    "stand_move_hours": (1.0, "hours"),
    "hours": (40.0, "working hours a week"),
    "initial_stock": (0.0, "m³"),
    "moisture": (40.0, "% of the weight"),
    "density": (0.25, "tonnes per m³ of chips"),
    "solid_factor": (2.5, "m³ of loose chips from 1 m³ of solid wood"),
}
"""The thesis's values, table 7.1 for the chipper and chapter 4 for the chips; the last is a rule of thumb."""


@dataclass(frozen=True)
class Settings:
    """None stands for a flag that was not given."""

    name: str
    holding_cost: float | None = None
    columns: dict[str, str] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    rate: float | None = None
    districts: int | None = None
    seed: int | None = None
    position_unit: str | None = None
    demand_unit: str | None = None
    meter: bool | None = None
    time_zone: tzinfo | None = None
    moisture: float | None = None
    wood: str | None = None
    density: float | None = None
    energy_price: float | None = None
    demand_scale: float | None = None
    demand_share: float | None = None
    first_day: date | None = None
    last_day: date | None = None
    speed: float | None = None
    cost_per_hour: float | None = None
    load_hours: float | None = None
    unload_hours: float | None = None
    stand_move_hours: float | None = None
    hours: float | None = None
    start_district: str | None = None
    initial_stock: float | None = None
    storage: float | None = None
    purchase_price: float | None = None
    safety_stock: float | None = None
    year: int | None = None
    start_date: date | None = None
    country: str | None = None
    crs: str | None = None
    solid_factor: float | None = None
    no_species_rates: bool = False
    regroup: bool = False
    dry_density: float | None = None
    per_tonne: float | None = None
    per_tonne_km: float | None = None


def named_columns(pairs: Iterable[str], fields: Collection[str], example: str) -> dict[str, str]:
    """The header that each ``--column FIELD=HEADER`` names, by field."""
    columns = {}
    for pair in pairs:
        key, _, header = (part.strip() for part in pair.partition("="))
        key = {"id": "stand", "km": "distance"}.get(key.lower(), key.lower().replace("-", "_"))
        if not header:
            raise InputError(f"--column {pair}: names no header. Write it as --column {example}=HEADER.")
        if key not in fields:
            raise InputError(f"--column {pair}: there is no field {key!r}. {did_you_mean(key, fields, len(fields))}")
        columns[key] = header
    return columns
