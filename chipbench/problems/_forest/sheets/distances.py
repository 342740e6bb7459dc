"""The distances between districts: a matrix, a triangle, a from-to list, or the centres of their stands."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from statistics import fmean
from typing import Any

from chipbench.problems._forest.limits import MAX_DISTRICTS
from chipbench.problems._forest.sheets.account import Account, spell_rows
from chipbench.problems._forest.sheets.districts import Centres
from chipbench.problems._forest.sheets.doubts import doubt_distances
from chipbench.problems._forest.sheets.headers import DISTANCES
from chipbench.problems._forest.sheets.matrix import Legs, Matrix
from chipbench.problems._forest.sheets.stands import Stands
from chipbench.problems._forest.sheets.tables import Table, find_header
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.tables import some
from chipbench.toolkit.workbooks import Grid


def is_distance_sheet(grid: Grid, account: Account) -> bool:
    """Whether it is a from-to list, or a matrix with the same names along the top and down the side."""
    return _is_list(grid, account) or len(Matrix(grid).top) > 1


def read_districts(grid: Grid | None, table: Table, stands: Stands, kept: Centres) -> dict[str, Any]:
    """The instance's ``districts`` and ``district_km``. ``table`` is the sheet of the ``stands``."""
    rows, centres = members(stands), find_centres(stands, kept)
    if grid is None:
        require_centres(table, centres)
        return {"districts": [{"id": name} | centre for name, centre in centres.items()]}
    account, known = table.account, {name.casefold(): name for name in rows}
    listed, legs = read_legs(grid, account, rows)
    names = {name.casefold(): known.get(name.casefold(), name) for name in sorted(set(listed), key=_in_natural_order)}
    for name in rows:
        if names and name.casefold() not in names:
            cure = f"Add it to {grid.place()}, which has {some(names.values(), 12)}, or mend the name."
            table.fault(rows[name][0], "district", f"{name!r} ({spell_rows(rows[name])}) has no distances. {cure}")
    ids, km = list(names.values()), _square(grid, account, names, legs)
    if not account.faults:
        doubt_distances(account, grid.place(), ids, km)
    return {"districts": [{"id": n} | centres.get(n, {}) for n in ids], "district_km": km}


def members(stands: Stands) -> dict[str, list[int]]:
    """The rows of each district."""
    rows = defaultdict(list)
    for row, stand in stands.items():
        if "district" in stand:
            rows[stand["district"]].append(row)
    return rows


def find_centres(stands: Stands, kept: Centres) -> dict[str, dict[str, float]]:
    """Each district's ``x`` and ``y``, if it has any, in the order of their names."""
    centres = {name: _centre([stands[row] for row in rows]) for name, rows in members(stands).items()}
    centres |= {name: {"x": x, "y": y} for name, (x, y) in kept.items()}
    return {name: centres[name] for name in sorted(centres, key=_in_natural_order)}


def read_legs(grid: Grid, account: Account, known: Collection[str], strict: bool = False) -> tuple[list[str], Legs]:
    """The places that a list or a matrix names, and its km. If ``strict``, a list may only name ``known`` ones."""
    if _is_list(grid, account):
        return _read_list(grid, account, {name.casefold(): name for name in known} if strict else None)
    return _read_matrix(grid, account, known)


def _in_natural_order(name: str) -> tuple[list[str], str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name


def _centre(stands: list[dict[str, Any]]) -> dict[str, float]:
    placed = [stand for stand in stands if "x" in stand]
    return {axis: round(fmean(stand[axis] for stand in placed), 6) for axis in "xy"} if placed else {}


def require_centres(table: Table, centres: dict[str, dict[str, float]]) -> None:
    if len(centres) < 2:
        return
    if lacking := [repr(name) for name, centre in centres.items() if not centre]:
        cure = "Give --distances FILE, or give the stands positions: x and y, or latitude and longitude."
        table.account.faults.append(f"{table.grid.place()}: nothing says where district {some(lacking)} is. {cure}")
    table.account.assumed.append("Distances are straight lines between the centres of the districts' stands")
    table.account.derived.append("Distances are straight lines between the districts' centres.")


def _is_list(grid: Grid, account: Account) -> bool:
    return {"from", "to"} <= find_header(grid, DISTANCES, account.settings.columns)[1].keys()


def _read_list(grid: Grid, account: Account, only: Mapping[str, str] | None) -> tuple[list[str], Legs]:
    table = Table(grid, DISTANCES, account)
    if "distance" not in table:
        table.lacks("distance")
        return [], {}
    table.drop_totals("from", "distance", ["to"])
    table.describe("Distances")
    names: list[str] = []
    legs: Legs = {}
    values = table.numbers("distance")
    table.leave_out((row for row in table.rows if row not in values), "the distance is blank")
    for row, km in values.items():
        start, end = (table.text(row, key, required=True) for key in ("from", "to"))
        names += filter(None, (start, end))
        for key, name in ("from", start), ("to", end):
            if only and name and name.casefold() not in only:
                advice = did_you_mean(name, only.values())
                table.fault(row, key, f"{name!r} is no district, terminal or plant. {advice} Or delete the row.")
        if abs(legs.setdefault((start.casefold(), end.casefold()), km) - km) > 0:
            table.fault(row, "distance", f"{start} to {end} has another distance above. Keep one of them.")
    if not names:
        account.faults.append(f"{grid.place()}: holds no distances. Give a row for each pair of districts.")
    return names, legs


def _read_matrix(grid: Grid, account: Account, known: Collection[str]) -> tuple[list[str], Legs]:
    matrix = Matrix(grid, known)
    if not matrix.top or not matrix.down:
        cure = "Give a matrix with the districts along the top and down the side, or the columns from, to and km."
        account.faults.append(f"{grid.place()}: holds no distances between the stands' districts. {cure}")
        return [], {}
    if (most := max(len(matrix.top), len(matrix.down))) > MAX_DISTRICTS:
        account.faults.append(f"{grid.place()}: names {most:,} districts. Give at most {MAX_DISTRICTS:,}.")
        return [], {}
    return [*matrix.top.values(), *matrix.down.values()], matrix.read(account)


def _square(grid: Grid, account: Account, names: dict[str, str], legs: Legs) -> list[list[float]]:
    """A distance that is given one way holds both ways."""
    if len(ids := list(names)) > MAX_DISTRICTS:
        account.faults.append(f"{grid.place()}: names {len(ids):,} districts. Give at most {MAX_DISTRICTS:,}.")
        return []
    for index, a in enumerate(ids):
        if lacking := [names[b] for b in ids[index + 1 :] if (a, b) not in legs and (b, a) not in legs]:
            account.faults.append(f"{grid.place()}: has no distance between {names[a]} and {some(lacking)}. Add it.")
    if account.faults:
        return []
    return [[0.0 if a == b else legs.get((a, b), legs.get((b, a), 0.0)) for b in ids] for a in ids]
