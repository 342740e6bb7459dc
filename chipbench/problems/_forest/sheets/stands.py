"""The sheet of stands."""

import csv
import math
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from chipbench.problems._forest.sheets.account import spell_rows
from chipbench.problems._forest.sheets.doubts import doubt_stands
from chipbench.problems._forest.sheets.positions import Point, cluster, read_positions
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.tables import some

Stands = dict[int, dict[str, Any]]
"""Each stand in its JSON form, by its row."""


def read_stands(table: Table, week_numbers: Sequence[int] | None, has_distances: bool) -> Stands:
    """``week_numbers`` are what the demand sheet calls the plan's weeks, if it could be read."""
    if "stand" not in table:
        table.lacks("stand")
    if "volume" not in table and not ("area" in table and "volume_per_ha" in table):
        table.lacks("volume", ", or give the columns 'area' and 'volume_per_ha'")
        return {}
    marks = [key for key in ("district", "rate", "species", "x", "latitude") if key in table]
    table.drop_totals("stand", "volume" if "volume" in table else "area", marks[:2])
    table.describe("Stands")
    volumes, positions = _volumes(table), read_positions(table)
    if not table.rows:
        table.account.faults.append(f"{table.grid.place()}: has no stand with a volume. Give a row for each stand.")
        return {}
    columns: dict[str, dict[int, Any]] = {
        "id": _ids(table),
        "district": _districts(table, positions, has_distances),
        "volume": volumes,
        "rate": _rates(table),
        "x": {row: x for row, (x, _) in positions.items()},
        "y": {row: y for row, (_, y) in positions.items()},
        "species": {row: text for row in table.rows if (text := table.text(row, "species"))},
        **_windows(table, week_numbers),
    }
    doubt_stands(table, {row: volumes[row] for row in table.rows}, columns["rate"])
    return {row: {key: values[row] for key, values in columns.items() if row in values} for row in table.rows}


def species_rates() -> dict[str, float]:
    """The thesis's mean m³ an hour for each Danish species code."""
    lines = files(__package__).joinpath("species_rates.csv").read_text(encoding="utf-8").splitlines()
    return {code: float(rate) for code, rate in csv.reader(lines[1:])}


def _volumes(table: Table) -> dict[int, float]:
    volumes = table.numbers("volume")
    if "area" in table and "volume_per_ha" in table and len(volumes) < len(table.rows):
        areas, per_hectare = table.numbers("area"), table.numbers("volume_per_ha")
        volumes = {row: round(areas[row] * per_hectare[row], 6) for row in areas if row in per_hectare} | volumes
        table.account.understood.append("Volumes: area × m³ per hectare, where no volume is given")
        table.account.derived.append("Volumes are area × m³ per hectare.")
    table.leave_out((row for row in table.rows if row not in volumes), "the volume is blank")
    table.leave_out((row for row in table.rows if volumes[row] == 0), "the volume is 0")
    return volumes


def _ids(table: Table) -> dict[int, str]:
    ids = {row: table.text(row, "stand", required="stand" in table) for row in table.rows}
    first: dict[str, int] = {}
    for row, id_ in ids.items():
        if id_ and first.setdefault(id_, row) != row:
            table.fault(row, "stand", f"{id_!r} is also in row {first[id_] + 1}. Give each stand its own name.")
    return ids


def _districts(table: Table, positions: dict[int, Point], has_distances: bool) -> dict[int, str]:
    account, count = table.account, table.account.settings.districts
    if "district" in table and count is None:
        names = {row: table.text(row, "district", required=True) for row in table.rows}
        spellings: dict[str, str] = {}
        if respelt := [row for row, name in names.items() if spellings.setdefault(name.casefold(), name) != name]:
            account.warnings.append(
                f"{table.grid.place()}: {spell_rows(respelt)}: the district's letter case is ignored."
            )
        return {row: spellings[name.casefold()] for row, name in names.items() if name}
    if has_distances:
        if count is None:
            table.lacks("district", ", since the distances are between districts")
        else:
            account.faults.append("--districts makes new districts, which the distances do not name. Give only one.")
        return {}
    if count == 1 or (count is None and not positions):
        account.assumed += ["One district, since the stands have no district and no position"] * (count is None)
        return dict.fromkeys(table.rows, "D1")
    return _clustered(table, positions, count)


def _clustered(table: Table, positions: dict[int, Point], count: int | None) -> dict[int, str]:
    account = table.account
    if not positions:
        account.faults.append(f"{table.grid.place()}: has no positions to cluster. Give x and y, or drop --districts.")
        return {}
    east = "x" if "x" in table else "longitude"
    for row in table.rows:
        if row not in positions:
            table.fault(row, east, "has no position to find a district by. Give one, or add a district column.")
    if count is None:
        count = max(1, round(math.sqrt(len(positions) / 8)))
        account.assumed.append(f"--districts {count} (made by clustering the positions)")
    account.derived.append(f"Districts are clusters of the positions (seed {account.settings.seed}).")
    return dict(zip(positions, cluster(list(positions.values()), count, account.settings.seed), strict=True))


def _rates(table: Table) -> dict[int, float]:
    """A row's own rate comes first, then its species's, then the flag."""
    account, rates, known = table.account, table.numbers("rate"), species_rates()
    for row in table.rows:
        if rates.get(row) == 0:
            table.fault(row, "rate", "is 0. Give the m³ chipped in an hour.")
    species = {row: table.text(row, "species").upper() for row in table.rows if row not in rates}
    if by_species := {row: known[code] for row, code in species.items() if code in known}:
        account.understood.append(f"Rates: the thesis's mean for the species, for {len(by_species):,} stands")
        account.derived.append(f"{len(by_species):,} rates are the means by species of Assimizele (2012).")
    rates |= by_species
    lacking, default = [row for row in species if row not in rates], account.settings.rate
    if lacking and default is not None:
        account.understood.append(f"Rates: {default:g} m³ an hour (--rate), for {len(lacking):,} stands")
        account.derived.append(f"{len(lacking):,} rates are set to {default:g} m³ an hour.")
        return rates | dict.fromkeys(lacking, default)
    if lacking and not rates and "rate" not in table:
        unknown = some(repr(code) for code in species.values() if code)
        table.lacks(
            "rate", ", or one for all with --rate M3_PER_HOUR" + f" (no rate is known for {unknown})" * bool(unknown)
        )
        return rates
    for row in lacking:
        found = f"no rate is known for the species {species[row]!r}" if species[row] else "is blank"
        key = "species" if species[row] or "rate" not in table else "rate"
        table.fault(row, key, f"{found}. Give the row a rate, or give --rate for all that have none.")
    return rates


def _windows(table: Table, week_numbers: Sequence[int] | None) -> dict[str, dict[int, int]]:
    windows = {key: _weeks(table, key, week_numbers) for key in ("earliest_week", "due_week")}
    for row, due in windows["due_week"].items():
        if due < windows["earliest_week"].get(row, 1):
            table.fault(row, "due_week", "is before the earliest week. Change one of the two.")
    if week_numbers and any(windows.values()):
        table.account.understood.append(f"Earliest and due weeks: {week_numbers[0]} is the plan's first week")
    return windows


def _weeks(table: Table, key: str, week_numbers: Sequence[int] | None) -> dict[int, int]:
    """The place in the plan of each week that the column names."""
    values, weeks = table.numbers(key), {}
    if not week_numbers:
        return {}
    places: dict[float, int] = {number: place for place, number in enumerate(week_numbers, 1)}
    from_one = all(number == place for number, place in places.items())
    for row, value in values.items():
        if value in places:
            weeks[row] = places[value]
        elif key == "earliest_week" and from_one and value > len(places) and value.is_integer():
            weeks[row] = len(places) + 1
        elif not math.isnan(value):
            span = f"{week_numbers[0]} to {week_numbers[-1]}"
            table.fault(row, key, f"is {value:g}. Give one of the plan's weeks, {span}, or leave it blank.")
    return weeks
