"""The sheet of stands."""

import re
from dataclasses import dataclass
from typing import Any

from chipbench.problems._forest.sheets.demand import Demand
from chipbench.problems._forest.sheets.details import read_details
from chipbench.problems._forest.sheets.districts import Centres, find_districts
from chipbench.problems._forest.sheets.doubts import doubt_stands
from chipbench.problems._forest.sheets.positions import read_positions
from chipbench.problems._forest.sheets.rates import read_rates
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold, says_loose
from chipbench.problems._forest.sheets.windows import read_windows

Stands = dict[int, dict[str, Any]]
"""Each stand in its JSON form, by its row."""
_INVENTORY = re.compile(
    r"biomass|basal|grundflade|development ?class|site ?(?:index|class)|bonitet|diameter|\bdbh\b|stems|stamtal"
)
"""Headings that show a sheet to be a forest inventory."""


@dataclass(frozen=True)
class Habits:
    """How a problem's import reads what a sheet leaves open."""

    counts_dated_weeks: bool = False
    """Beside a demand with dates, a bare week number counts from the plan's first week."""
    converts_inventories: bool = False
    """An inventory's m³ per hectare are standing wood, though the heading does not say so."""
    usual_rate: float | None = None


def read_stands(table: Table, demand: Demand | None, has_distances: bool, habits: Habits) -> tuple[Stands, Centres]:
    """Also the districts that keep an earlier import's position. ``demand`` is None if it could not be read."""
    if "stand" not in table:
        table.lacks("stand")
    if "volume" not in table and not ("area" in table and "volume_per_ha" in table):
        table.lacks("volume", ", or give the columns 'area' and 'volume_per_ha'")
        return {}, {}
    marks = [key for key in ("district", "rate", "species", "x", "latitude") if key in table]
    table.drop_totals("stand", "volume" if "volume" in table else "area", marks[:2])
    for key in "earliest_week", "due_week":
        if key in table and demand and not demand.calendar.start_date and re.search("(?i)dat[eo]", table.title(key)):
            table.warn(table.header, "is not used, since the plan has no dates. Give --start-date.", key)
            del table.columns[key]
    if "district" in table and table.is_empty("district"):
        del table.columns["district"]
    table.describe("Stands", "carried to the work lists")
    volumes, positions = _volumes(table, habits), read_positions(table)
    if not table.rows:
        table.account.faults.append(f"{table.grid.place()}: has no stand with a volume. Give a row for each stand.")
        return {}, {}
    ids = table.names("stand", "stand")
    districts, centres = find_districts(table, ids, positions, has_distances)
    columns: dict[str, dict[int, Any]] = {
        "id": ids,
        "district": districts,
        "volume": volumes,
        "rate": read_rates(table, habits.usual_rate),
        "x": {row: x for row, (x, _) in positions.items()},
        "y": {row: y for row, (_, y) in positions.items()},
        "species": {row: text for row in table.rows if (text := table.text(row, "species"))},
        **(read_windows(table, demand, habits.counts_dated_weeks) if demand else {}),
        "details": read_details(table),
    }
    doubt_stands(table, {row: volumes[row] for row in table.rows}, columns["rate"])
    return {row: {key: values[row] for key, values in columns.items() if row in values} for row in table.rows}, centres


def _volumes(table: Table, habits: Habits) -> dict[int, float]:
    """In m³ of loose chips."""
    volumes = _as_chips(table, "volume", habits)
    if "area" in table and "volume_per_ha" in table and len(volumes) < len(table.rows):
        areas, per_hectare = table.numbers("area"), _as_chips(table, "volume_per_ha", habits)
        volumes = {row: round(areas[row] * per_hectare[row], 6) for row in areas if row in per_hectare} | volumes
        table.account.understood.append("Volumes: area × m³ per hectare, where no volume is given")
        table.account.derived.append("Volumes are area × m³ per hectare.")
    table.leave_out((row for row in table.rows if row not in volumes), "the volume is blank")
    table.leave_out((row for row in table.rows if volumes[row] == 0), "the volume is 0")
    return volumes


def _as_chips(table: Table, key: str, habits: Habits) -> dict[int, float]:
    """Of a column whose heading says neither solid nor loose, the flag decides, or else the kind of sheet."""
    values, account = table.numbers(key), table.account
    if not values or (table.unit(key) or "").startswith("solid") or says_loose(title := table.title(key)):
        return values
    inventory = key == "volume_per_ha" and any(_INVENTORY.search(fold(other)) for other in table.unused().values())
    if account.settings.solid_factor is not None or (inventory and habits.converts_inventories):
        factor = account.setting("solid_factor")
        account.note(
            f"{title!r} is taken as standing volume, in solid m³. All of it is chipped, and 1 m³ gives "
            f"{factor:g} m³ of loose chips (--solid-factor)",
            assumed=account.settings.solid_factor is None,
        )
        return {row: round(value * factor, 6) for row, value in values.items()}
    if key == "volume_per_ha":
        taken = f"{title!r} is taken as m³ of loose chips"
        lines = account.warnings if inventory else account.assumed
        lines.append(f"{taken}. If it is standing volume, in solid m³, give --solid-factor 2.5")
        account.derived.append(f"{taken}, not as standing volume.")
    return values
