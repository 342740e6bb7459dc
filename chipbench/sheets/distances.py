"""The distances between districts: a matrix, a triangle, a from-to list, or the centres of their stands."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from itertools import islice
from statistics import fmean
from typing import Any

from chipbench.problems.planning.schema import MAX_DISTRICTS
from chipbench.results.cautions import some
from chipbench.sheets.account import Account, spell_rows
from chipbench.sheets.grids import Grid, as_text
from chipbench.sheets.headers import DISTANCES, unit_of
from chipbench.sheets.stands import Stands
from chipbench.sheets.tables import Table, decimal_mark, find_header, read_number

_Legs = dict[tuple[str, str], float]


class _Names(dict[str, str]):
    """The districts that a sheet names, in its order, spelt as the stands spell them."""

    def __init__(self, known: Collection[str]) -> None:
        self.known = {name.casefold(): name for name in known}

    def add(self, name: str) -> str:
        return self.setdefault(name.casefold(), self.known.get(name.casefold(), name))


def is_distance_sheet(grid: Grid, account: Account) -> bool:
    """Whether it is a from-to list, or a matrix with the same names along the top and down the side."""
    if _is_list(grid, account):
        return True
    header, side = _matrix_corner(grid)
    top = {as_text(cell) for cell in grid.rows[header][side + 1 :]} - {""} if grid.rows else set()
    down = {as_text(grid.cell(row, side)) for row in grid.filled_rows(header + 1)}
    return len(top & down) > max(1, len(top) / 2)


def read_districts(grid: Grid | None, table: Table, stands: Stands) -> dict[str, Any]:
    """The instance's ``districts`` and ``district_km``. ``table`` is the sheet of the ``stands``."""
    rows = defaultdict(list)
    for row, stand in stands.items():
        if "district" in stand:
            rows[stand["district"]].append(row)
    centres = {name: _centre([stands[row] for row in members]) for name, members in rows.items()}
    if grid is None:
        _require_centres(table, centres)
        return {"districts": [{"id": name} | centres[name] for name in sorted(centres, key=_in_natural_order)]}
    account, names = table.account, _Names(rows)
    legs = _read_list(grid, account, names) if _is_list(grid, account) else _read_matrix(grid, account, names)
    for name in rows:
        if names and name.casefold() not in names:
            cure = f"Add it to {grid.place()}, which has {some(names.values(), 12)}, or mend the name."
            table.fault(rows[name][0], "district", f"{name!r} ({spell_rows(rows[name])}) has no distances. {cure}")
    ids = list(names.values())
    return {
        "districts": [{"id": n} | centres.get(n, {}) for n in ids],
        "district_km": _square(grid, account, ids, legs),
    }


def _in_natural_order(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _centre(stands: list[dict[str, Any]]) -> dict[str, float]:
    placed = [stand for stand in stands if "x" in stand]
    return {axis: round(fmean(stand[axis] for stand in placed), 6) for axis in "xy"} if placed else {}


def _require_centres(table: Table, centres: dict[str, dict[str, float]]) -> None:
    if len(centres) < 2:
        return
    if lacking := [repr(name) for name, centre in centres.items() if not centre]:
        cure = "Give --distances FILE, or give the stands positions: x and y, or latitude and longitude."
        table.account.faults.append(f"{table.grid.place()}: nothing says where district {some(lacking)} is. {cure}")
    table.account.assumed.append("Distances are straight lines between the centres of the districts' stands")
    table.account.derived.append("Distances are straight lines between the districts' centres.")


def _is_list(grid: Grid, account: Account) -> bool:
    return {"from", "to"} <= find_header(grid, DISTANCES, account.settings.columns)[1].keys()


def _read_list(grid: Grid, account: Account, names: _Names) -> _Legs:
    table = Table(grid, DISTANCES, account)
    if "distance" not in table:
        table.lacks("distance")
        return {}
    table.drop_totals("from", "distance", ["to"])
    table.describe("Distances")
    legs: _Legs = {}
    values = table.numbers("distance")
    table.leave_out((row for row in table.rows if row not in values), "the distance is blank")
    for row, km in values.items():
        start, end = (table.text(row, key, required=True) for key in ("from", "to"))
        if start and end and abs(legs.setdefault((names.add(start), names.add(end)), km) - km) > 0:
            table.fault(row, "distance", f"{start} to {end} has another distance above. Keep one of them.")
    return legs


def _matrix_corner(grid: Grid) -> tuple[int, int]:
    """The row of the names along the top, below any titles, and the column of the names down the side."""
    rows = list(islice(grid.filled_rows(), 50))
    filled = {row: [at for at, cell in enumerate(grid.rows[row]) if cell != ""] for row in rows}
    widest = max(map(len, filled.values()), default=0)
    header = next((row for row in rows if len(filled[row]) >= max(2, widest - 2)), rows[0] if rows else 0)
    return header, min((filled[row][0] for row in rows if row > header), default=0)


def _read_matrix(grid: Grid, account: Account, names: _Names) -> _Legs:
    header, side = _matrix_corner(grid)
    titles = [as_text(cell) for cell in grid.rows[header]] if grid.rows else []
    top = {column: names.add(title) for column, title in enumerate(titles) if column > side and title}
    rows = list(grid.filled_rows(header + 1))
    if not top or not rows:
        cure = "Give a matrix with the districts along the top and down the side, or the columns from, to and km."
        account.faults.append(f"{grid.place()}: holds no distances. {cure}")
        names.clear()
        return {}
    mark = decimal_mark(account, (grid.cell(row, column) for row in rows for column in top))
    unit = unit_of(" ".join(as_text(cell) for row in grid.rows[:header] for cell in row) + " " + titles[side]) or "km"
    unit = unit if unit in (factors := DISTANCES["distance"].units or {}) else "km"
    legs: _Legs = {}
    for row in rows:
        name, cells = as_text(grid.cell(row, side)), grid.rows[row]
        known = name.casefold() in names or name.casefold() in names.known
        if not known and (name.lower() in ("total", "sum", "i alt") or all(cell == "" for cell in cells[side + 1 :])):
            account.warnings.append(f"{grid.place()}: left out row {row + 1}: a total or a remark.")
        elif not name:
            account.faults.append(f"{grid.place(row, side)}: is blank. Name the district.")
        else:
            _read_matrix_row(grid, account, row, (side, names.add(name)), top, mark, legs)
    account.understood.append(f"Distances: {grid.place()}, a matrix of {len(names)} districts in {unit}")
    return {pair: km * factors[unit] for pair, km in _without_zero_triangle(legs, list(names.values())).items()}


def _read_matrix_row(
    grid: Grid, account: Account, row: int, side: tuple[int, str], top: dict[int, str], mark: str | None, legs: _Legs
) -> None:
    first, start = side
    for column, cell in enumerate(grid.rows[row][first + 1 :], first + 1):
        end = top.get(column, "")
        try:
            km = None if cell in ("x", "X") else read_number(grid, cell, mark)
            if km is None:
                continue
            if not end:
                raise ValueError("has no district above it. Name one, or put quotes around numbers with a comma.")
            if km < 0 or (km and start == end):
                raise ValueError(f"is {km:g} from {start} to {end}. Give {'0' if start == end else 'at least 0'}.")
            if abs(legs.setdefault((start, end), km) - km) > 0:
                raise ValueError(f"{start} to {end} already has another distance. Name each district once.")
        except ValueError as error:
            if end or grid.separator == ",":
                account.faults.append(f"{grid.place(row, column)}: {error}")
                legs[start, end] = math.nan


def _without_zero_triangle(legs: _Legs, ids: list[str]) -> _Legs:
    """A half of the matrix that is all zeros stands for a half that is blank."""
    order = {name: index for index, name in enumerate(ids)}
    halves = [{(a, b): km for (a, b), km in legs.items() if (order[a] < order.get(b, 0)) == up} for up in (True, False)]
    filled = [half for half in halves if any(half.values())]
    return filled[0] if len(filled) == 1 else legs


def _square(grid: Grid, account: Account, ids: list[str], legs: _Legs) -> list[list[float]]:
    """A distance that is given one way holds both ways."""
    if len(ids) > MAX_DISTRICTS:
        account.faults.append(f"{grid.place()}: names {len(ids):,} districts. Give at most {MAX_DISTRICTS:,}.")
        return []
    for index, start in enumerate(ids):
        if lacking := [end for end in ids[index + 1 :] if (start, end) not in legs and (end, start) not in legs]:
            account.faults.append(f"{grid.place()}: has no distance between {start} and {some(lacking)}. Add it.")
    return [[0.0 if a == b else legs.get((a, b), legs.get((b, a), 0.0)) for b in ids] for a in ids]
