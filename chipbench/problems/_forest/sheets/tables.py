"""A grid with its header found: typed columns, and every row either read or reported."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.account import Account, spell_rows
from chipbench.problems._forest.sheets.headers import Field
from chipbench.problems._forest.sheets.numerals import is_blank, marks_shown, to_number
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.workbooks import Cell, Grid, as_text, damage

TITLE_ROWS = 50
_LONGEST_ID = 200
_TOTAL = re.compile(
    r"(?i)(?:grand |sub)?(?:totals?|totalt|sum|i ?alt|samlet|average|gennemsnit)\b.*|.* (?:total|i alt)"
)
_NOT_TO_SHARE = "volume", "area", "demand"


def find_header(grid: Grid, fields: Mapping[str, Field], chosen: Mapping[str, str]) -> tuple[int, dict[str, list[int]]]:
    """The first row that names the most fields, and the columns that name each field best."""
    rows = ((row, _name_columns(grid.rows[row], fields, chosen)) for row in islice(grid.filled_rows(), TITLE_ROWS))
    return max(rows, key=lambda found: len(found[1]), default=(0, {}))


def _name_columns(
    cells: Sequence[Cell], fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    wanted = {headers.fold(name) or name: key for key, name in chosen.items() if key in fields}
    ranked: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for column, text in enumerate(map(as_text, cells[:500])):
        folded, bare = headers.fold(text) or text, headers.fold(re.split(r"[(\[]", text)[0])
        if key := wanted.get(folded) or wanted.get(bare):
            ranked[key][int(folded not in wanted)].append(column)
        elif text[:1] not in "0123456789" and (found := headers.meaning(text, fields)) and found[0] not in chosen:
            ranked[found[0]][found[1]].append(column)
    return {key: columns[min(columns)] for key, columns in ranked.items()}


def decimal_mark(account: Account, *evidence: Iterable[Cell]) -> str | None:
    """The flag decides; or else the first body of cells that shows a mark, unless it shows both."""
    if account.settings.decimal:
        return {"comma": ",", "point": "."}[account.settings.decimal]
    for cells in evidence:
        if shown := marks_shown(cells):
            return shown.pop() if len(shown) == 1 else None
    return None


def read_number(grid: Grid, cell: Cell, mark: str | None) -> float | None:
    """Where commas separate the cells, a point is a decimal point unless the file shows otherwise."""
    plain = mark is None and grid.separator == "," and isinstance(cell, str) and "," not in cell
    return to_number(cell, "." if plain else mark)


class Table:
    """A faulty cell is entered in the account and read as NaN, so that reading goes on and no fault is told twice."""

    def __init__(self, grid: Grid, fields: Mapping[str, Field], account: Account) -> None:
        self.grid, self.fields, self.account = grid, fields, account
        self.header, found = find_header(grid, fields, account.settings.columns)
        self.columns = {key: columns[0] for key, columns in found.items()}
        self.titles = [as_text(cell) for cell in grid.rows[self.header]] if grid.rows else []
        self.rows = list(grid.filled_rows(self.header + 1))
        self._marks: dict[str, str | None] = {}
        self._join_row_of_units()
        self._check_header(found)
        self._check_rows()

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def cell(self, row: int, key: str) -> Cell:
        return self.grid.cell(row, self.columns[key]) if key in self.columns else ""

    def title(self, key: str) -> str:
        return self.titles[self.columns[key]]

    def unit(self, key: str) -> str | None:
        return headers.unit_of(self.title(key))

    def fault(self, row: int, key: str, complaint: str) -> None:
        title = f" ({self.title(key)})" if key in self else ""
        self.account.faults.append(f"{self.grid.place(row, self.columns.get(key))}{title}: {complaint}")

    def lacks(self, key: str, otherwise: str = "") -> None:
        if key not in self.account.settings.columns:
            seen = ", ".join(repr(title[:40]) for title in self.titles[:20] if title) or "nothing"
            cure = f"Head a column {key!r}, or give --column {key}=HEADER{otherwise}."
            self.account.faults.append(f"{self.grid.place(self.header)}: has no {key} column, only {seen}. {cure}")

    def leave_out(self, rows: Iterable[int], reason: str) -> None:
        if gone := set(rows):
            self.rows = [row for row in self.rows if row not in gone]
            self.account.warnings.append(f"{self.grid.place()}: left out {spell_rows(gone)}: {reason}.")

    def text(self, row: int, key: str, required: bool = False) -> str:
        text = as_text(self.cell(row, key))
        if complaint := damage(text):
            self.fault(row, key, complaint)
        elif len(text) > _LONGEST_ID:
            self.fault(row, key, f"is longer than {_LONGEST_ID} characters. Shorten it.")
        elif required and not text:
            self.fault(row, key, "is blank. Fill it in, or delete the row.")
        return text

    def numbers(self, key: str, signed: bool = False) -> dict[int, float]:
        """The value in each row that has one, in our own unit."""
        if key not in self:
            return {}
        values, factor, mark = {}, self._factor(key), self._mark(key)
        for row in self.rows:
            try:
                if key in _NOT_TO_SHARE and (row, self.columns[key]) in self.grid.merged:
                    raise ValueError("is merged with the cell above. Give each row its own amount.")
                value = read_number(self.grid, self.cell(row, key), mark)
                if value is not None and value < 0 and not signed:
                    raise ValueError(f"is {value:g}. Give a number of at least 0.")
            except ValueError as error:
                self.fault(row, key, str(error))
                value = math.nan
            if value is not None:
                values[row] = value * factor
        return values

    def drop_totals(self, key: str, amount: str, marks_of_a_record: Sequence[str] = ()) -> None:
        """A total is labelled as one, or has no ``key`` and adds up the rows above.

        A labelled row that does not add up, and has all the ``marks_of_a_record``, only looks like a total.
        """
        totals, overall, recent, mark = [], 0.0, 0.0, self._mark(amount)
        for row in self.rows:
            value, name = 0.0, as_text(self.cell(row, key))
            with suppress(ValueError):
                value = read_number(self.grid, self.cell(row, amount), mark) or 0.0
            adds_up = value > 0 and any(math.isclose(value, s, rel_tol=1e-3) for s in (overall, recent))
            labelled = any(_TOTAL.fullmatch(as_text(cell)) for cell in ([name] if name else self.grid.rows[row]))
            whole = bool(name and marks_of_a_record) and all(self.cell(row, k) != "" for k in marks_of_a_record)
            if (adds_up and (labelled or not name)) or (labelled and not whole):
                totals.append(row)
                recent = 0.0
                if value and not adds_up:
                    self._warn(row, f"says {value:,.2f}, but the rows above add up to {overall:,.2f}.")
                continue
            if labelled:
                self._warn(row, f"{name!r} is kept as a {key}, since it is not the sum of the rows above.")
            overall, recent = overall + value, recent + value
        self.leave_out(totals, "a total")

    def describe(self, what: str) -> None:
        form = f" ({self.grid.form})" if self.grid.form else ""
        used = ", ".join(f"{key} = {self.title(key)!r}" for key in self.fields if key in self)
        unused = [repr(title) for at, title in enumerate(self.titles) if title and at not in self.columns.values()]
        rest = f"; not used: {', '.join(unused)}" if unused else ""
        self.account.understood.append(
            f"{what}: {self.grid.place()}{form}, header in row {self.header + 1}: {used}{rest}"
        )

    def _warn(self, row: int, text: str) -> None:
        self.account.warnings.append(f"{self.grid.place(row)}: {text}")

    def _mark(self, key: str) -> str | None:
        if key not in self._marks:
            numeric = [other for other in self.columns if self.fields[other].units is not None]
            own = (self.cell(row, key) for row in self.rows)
            others = (self.cell(row, other) for other in numeric for row in self.rows)
            self._marks[key] = decimal_mark(self.account, own, others)
        return self._marks[key]

    def _factor(self, key: str) -> float:
        units, unit = self.fields[key].units, self.unit(key)
        if not units or unit is None or (key, unit) == ("volume_per_ha", "ha"):
            return 1.0
        if unit not in units:
            self.fault(self.header, key, f"is in {unit}. Give it in {' or '.join(units)}.")
        return units.get(unit, 1.0)

    def _join_row_of_units(self) -> None:
        below = [as_text(cell) for cell in self.grid.rows[self.rows[0]]] if self.rows else []
        if any(map(headers.is_unit, below)) and all(is_blank(text) or headers.is_unit(text) for text in below):
            for column, unit in enumerate(below[: len(self.titles)]):
                self.titles[column] += "" if is_blank(unit) else f" ({unit})"
            self.rows.pop(0)
            if "volume" in self and self.unit("volume") == "m3/ha":
                self.columns["volume_per_ha"] = self.columns.pop("volume")

    def _check_header(self, found: Mapping[str, list[int]]) -> None:
        for key, columns in found.items():
            if len(columns) > 1:
                cure = f"Rename one, or choose with --column {key}=HEADER."
                self.fault(self.header, key, f"{self.titles[columns[1]]!r} could be the {key} too. {cure}")
        for key, name in self.account.settings.columns.items():
            if key in self.fields and key not in self:
                advice = did_you_mean(name, filter(None, self.titles))
                self.fault(self.header, key, f"has no column {name!r}, which --column names. {advice}")

    def _check_rows(self) -> None:
        cells = self.grid.rows
        self.leave_out((row for row in self.rows if cells[row] == cells[self.header]), "the header again")
        if self.grid.separator != ",":
            return
        width = max((column + 1 for column, title in enumerate(self.titles) if title), default=0)
        for row in self.rows if self.columns else ():
            if len(cells[row]) > len(self.titles) and any(cells[row][width:]):
                cure = "Put quotes around a number or a name with a comma in it."
                self.account.faults.append(f"{self.grid.place(row, width)}: has more cells than the header. {cure}")
