"""A matrix or a triangle of distances, with the districts along the top and down one column."""

import math
from collections.abc import Collection
from itertools import islice, takewhile

from chipbench.problems._forest.sheets.account import Account, spell_rows
from chipbench.problems._forest.sheets.tables import TITLE_ROWS, decimal_mark, read_number
from chipbench.problems._forest.sheets.units import KM_PER_UNIT, is_known, unit_of
from chipbench.toolkit.workbooks import Cell, Grid, as_text

Legs = dict[tuple[str, str], float]
"""Km from one district to another, which are named in folded case."""
_NO_MEASURE_OF_A_TRIP = "m3", "t", "ha", "degrees"


class Matrix:
    """A heading names a district if the stands know it, or if it is both along the top and down the side."""

    def __init__(self, grid: Grid, known: Collection[str] = ()) -> None:
        self.grid, folded = grid, {name.casefold() for name in known}
        self.header = _header(grid, folded)
        self.titles = [as_text(cell) for cell in grid.rows[self.header]] if grid.rows else []
        self.rows = list(grid.filled_rows(self.header + 1))
        along = {title.casefold() for title in self.titles if title}
        self.side = self._side(along | folded)
        down = {row: as_text(grid.cell(row, self.side)) for row in self.rows}
        districts = folded | (along & {name.casefold() for name in down.values()})
        self.top = {at: t for at, t in enumerate(self.titles) if at != self.side and t.casefold() in districts}
        self.down = {row: name for row, name in down.items() if name.casefold() in districts}

    def read(self, account: Account) -> Legs:
        grid, unit = self.grid, self._unit(account)
        mark = decimal_mark(account, (grid.cell(row, column) for row in self.down for column in self.top))
        legs: Legs = {}
        for row, start in self.down.items():
            if grid.separator == "," and any(grid.rows[row][len(self.titles) :]):
                cure = "Put quotes around a number with a comma in it."
                account.faults.append(f"{grid.place(row, len(self.titles))}: has more cells than the header. {cure}")
            for column, end in self.top.items():
                pair = start.casefold(), end.casefold()
                try:
                    self._enter(legs, pair, grid.cell(row, column), mark)
                except ValueError as error:
                    account.fault(f"{grid.place(row, column)} ({start} to {end}): {error}")
                    legs[pair] = math.nan
        self._describe(account, unit)
        return {pair: km * KM_PER_UNIT[unit] for pair, km in self._without_zero_half(legs).items()}

    def _side(self, names: set[str]) -> int:
        def named(column: int) -> int:
            return len(names & {as_text(self.grid.cell(row, column)).casefold() for row in self.rows})

        edges = [*range(min(5, len(self.titles))), len(self.titles) - 1] if self.titles else [0]
        return max(edges, key=named)

    def _unit(self, account: Account) -> str:
        """From the corner, or else from a title or the sheet's name."""
        grid, titles = self.grid, takewhile(lambda row: row < self.header, self.grid.filled_rows())
        texts = [(self.header, corner) for corner in self.titles[self.side : self.side + 1]]
        texts += [(row, as_text(cell)) for row in titles for cell in grid.rows[row] if cell != ""]
        stated = [(row, unit) for row, text in [*texts, (None, grid.name or "")] if (unit := unit_of(text))]
        stated = [(row, unit) for row, unit in stated if not unit.startswith("solid")]
        if usable := [unit for _, unit in stated if unit in KM_PER_UNIT]:
            return usable[0]
        for row, unit in stated[:1]:
            cure = "Give the distances in km, m or miles, and write that in the matrix's corner."
            if row == self.header or (is_known(unit) and unit not in _NO_MEASURE_OF_A_TRIP):
                account.faults.append(f"{grid.place(row)}: is in {unit}. {cure}")
            else:
                account.warnings.append(f"{grid.place(row)}: {unit} is no unit of distance, so km are assumed. {cure}")
        return "km"

    def _enter(self, legs: Legs, pair: tuple[str, str], cell: Cell, mark: str | None) -> None:
        if cell in ("x", "X") or (km := read_number(self.grid, cell, mark)) is None:
            return
        if km < 0:
            raise ValueError(f"is {km:g}. Give a number of at least 0.")
        if km and pair[0] == pair[1]:
            raise ValueError(f"is {km:g}. Give 0 from a district to itself.")
        if abs(legs.setdefault(pair, km) - km) > 0:
            raise ValueError("differs from an earlier cell for the same two. Name each district once.")

    def _describe(self, account: Account, unit: str) -> None:
        unused = [repr(t) for at, t in enumerate(self.titles) if t and at != self.side and at not in self.top]
        rest = f"; not used: {', '.join(unused)}" if unused else ""
        account.understood.append(f"Distances: {self.grid.place()}, a matrix in {unit}{rest}")
        if others := [row for row in self.rows if row not in self.down]:
            account.warnings.append(f"{self.grid.place()}: left out {spell_rows(others)}: no district is named.")

    def _without_zero_half(self, legs: Legs) -> Legs:
        """A half that is all zeros stands for a half that is blank."""
        order = {name.casefold(): at for at, name in self.top.items()}
        upper = {(a, b): km for (a, b), km in legs.items() if order.get(a, 0) < order[b]}
        lower = {pair: km for pair, km in legs.items() if pair not in upper}
        filled = [half for half in (upper, lower) if any(half.values())]
        return filled[0] if len(filled) == 1 else legs


def _header(grid: Grid, known: set[str]) -> int:
    """The first row that names all the ``known`` districts, or else the first that is about as wide as any."""
    rows = list(islice(grid.filled_rows(), TITLE_ROWS))
    texts = {row: [as_text(cell).casefold() for cell in grid.rows[row] if cell != ""] for row in rows}
    best = max(rows, key=lambda row: len(known.intersection(texts[row])), default=0)
    if len(known) > 1 and rows and known <= set(texts[best]):
        return best
    widest = max(map(len, texts.values()), default=0)
    return next((row for row in rows if len(texts[row]) >= max(2, widest - 2)), best)
