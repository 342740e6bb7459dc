"""A grid with its header found: typed columns, and every row either read or reported."""

import copy
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from chipbench.problems._forest.sheets import headers, unit_rows, units
from chipbench.problems._forest.sheets.account import Account, spell_rows
from chipbench.problems._forest.sheets.headers import Field
from chipbench.problems._forest.sheets.numerals import clock_hours, is_blank, marks_shown, to_number
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.workbooks import Cell, Grid, as_text, damage

TITLE_ROWS = 50
_LONGEST_ID = 200
TOTAL = re.compile(r"(?i)(?:grand |sub)?(?:totals?|totalt|sum|i ?alt|samlet|average|gennemsnit)\b.*|.* (?:total|i alt)")
_FIGURE = re.compile(r"[-+−]?[\s.,']*\d[\d\s.,']*(?:[eE][-+]?\d+)? ?%?")
_NOT_TO_SHARE = "volume", "area", "demand"


def find_header(grid: Grid, fields: Mapping[str, Field], chosen: Mapping[str, str]) -> tuple[int, dict[str, list[int]]]:
    """The first row that names the most fields, and the columns that name each field best."""
    rows = ((row, _name_columns(grid.rows[row], fields, chosen)) for row in islice(grid.filled_rows(), TITLE_ROWS))
    return max(rows, key=lambda found: len(found[1]), default=(0, {}))


def _name_columns(
    cells: Sequence[Cell], fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    wanted = {units.fold(name) or name: key for key, name in chosen.items() if key in fields}
    ranked: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for column, text in enumerate(map(as_text, cells[:500])):
        folded, bare = units.fold(text) or text, units.fold(re.split(r"[(\[]", text)[0])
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

    def __init__(self, grid: Grid, fields: Mapping[str, Field], account: Account, mappable: bool = True) -> None:
        """``--column`` names the columns of a sheet that is ``mappable``."""
        self.grid, self.fields, self.account = grid, fields, account
        self._chosen = account.settings.columns if mappable else None
        self.header, found = find_header(grid, fields, self._chosen or {})
        self.columns = {key: columns[0] for key, columns in found.items()}
        self.alike = {key: columns for key, columns in found.items() if len(columns) > 1}
        """All the columns of each field that has several."""
        self.titles = [as_text(cell) for cell in grid.rows[self.header]] if grid.rows else []
        self.rows = list(grid.filled_rows(self.header + 1))
        self._marks: dict[str, str | None] = {}
        self._units: dict[str, str | None] = {}
        self._join_units()
        self._check_header()
        self._check_rows()

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def cell(self, row: int, key: str) -> Cell:
        return self.grid.cell(row, self.columns[key]) if key in self.columns else ""

    def title(self, key: str) -> str:
        return self.titles[self.columns[key]]

    def unit(self, key: str) -> str | None:
        return self._units[key] if key in self._units else units.unit_of(self.title(key))

    def with_rows(self, rows: Iterable[int]) -> "Table":
        """A view of some of the rows. The whole column still settles the decimal mark."""
        for key in self.columns:
            self._mark(key)
        part = copy.copy(self)
        part.rows, part.columns, part._marks = list(rows), dict(self.columns), dict(self._marks)
        return part

    def with_column(self, key: str, column: int, unit: str | None) -> "Table":
        """A view in which that column, in that unit, is the field."""
        part = self.with_rows(self.rows)
        part.columns[key], part._units = column, self._units | {key: unit}
        own = (self.grid.cell(row, column) for row in self.rows)
        part._marks[key] = decimal_mark(self.account, own) or self._marks.get(key)
        return part

    def unused(self) -> dict[int, str]:
        """The title of each column that is no field's."""
        return {at: title for at, title in enumerate(self.titles) if title and at not in self.columns.values()}

    def holds_numbers(self, column: int) -> bool:
        """Whether at least half of what is in the column is numbers, or formulas that failed."""
        texts = [as_text(cell) for row in self.rows if not is_blank(cell := self.grid.cell(row, column))]
        return 2 * sum(bool(_FIGURE.fullmatch(text) or damage(text)) for text in texts) >= len(texts) > 0

    def is_empty(self, key: str) -> bool:
        return all(self.cell(row, key) == "" for row in self.rows)

    def names(self, key: str, noun: str) -> dict[int, str]:
        """Each row's own."""
        names = {row: self.text(row, key, required=key in self) for row in self.rows}
        first: dict[str, int] = {}
        for row, name in names.items():
            if name and first.setdefault(name, row) != row:
                self.fault(row, key, f"{name!r} is also in row {first[name] + 1}. Give each {noun} its own name.")
        return names

    def fault(self, row: int, key: str, complaint: str) -> None:
        self.account.fault(f"{self._place(row, key)}: {complaint}")

    def warn(self, row: int, text: str, key: str = "") -> None:
        self.account.warnings.append(f"{self._place(row, key)}: {text}")

    def lacks(self, key: str, otherwise: str = "") -> None:
        if key not in (self._chosen or {}):
            seen = ", ".join(repr(title[:40]) for title in self.titles[:20] if title) or "nothing"
            cure = f"Head a column {key!r}{self._by_flag('give', key)}{otherwise}."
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

    def numbers(self, key: str, signed: bool = False, as_written: bool = False) -> dict[int, float]:
        """The value in each row that has one, in our own unit unless it is wanted ``as_written``."""
        if key not in self:
            return {}
        values, factor, mark = {}, 1.0 if as_written else self._factor(key), self._mark(key)
        in_hours = factor == 1 and "h" in (self.fields[key].units or ())
        for row in self.rows:
            try:
                if key in _NOT_TO_SHARE and (row, self.columns[key]) in self.grid.merged:
                    raise ValueError("is merged with the cell above. Give each row its own amount.")
                if not in_hours or (value := clock_hours(self.cell(row, key))) is None:
                    value = read_number(self.grid, self.cell(row, key), mark)
                if value is not None and value < 0 and not signed:
                    raise ValueError(f"is {value:g}. Give a number of at least 0.")
            except ValueError as error:
                self.fault(row, key, str(error))
                value = math.nan
            if value is not None:
                values[row] = value * factor
        return values

    def percentages(self, key: str, most: float, fraction_below: float) -> dict[int, float]:
        """In per cent. A cell that shows 45% holds 0.45, so a bare number below ``fraction_below`` is a fraction."""
        signed = self.strip_sign(key, "%$")
        values = self.numbers(key, as_written=True)
        if fractions := [row for row, value in values.items() if 0 < value < fraction_below and row not in signed]:
            value, place = values[fractions[0]], self._place(fractions[0], key)
            self.account.understood.append(f"{place}: {value:g} is read as {100 * value:g}%, and so are its like")
            values |= {row: round(100 * values[row], 9) for row in fractions}
        for row in (row for row, value in values.items() if value > most):
            self.fault(row, key, f"is {values[row]:g}%. Give a percentage from 0 to {most:g}.")
        return values

    def strip_sign(self, key: str, sign: str) -> set[int]:
        """Takes a pattern, such as that of a per cent sign, off the cells. Returns the rows that had it."""
        rows = {row for row in self.rows if isinstance(cell := self.cell(row, key), str) and re.search(sign, cell)}
        for row in rows:
            self.grid.merged[row, self.columns[key]] = re.sub(sign, "", str(self.cell(row, key))).strip()
        self._marks.pop(key, None)
        return rows

    def legible_numbers(self, key: str) -> dict[int, float]:
        """As ``numbers``, for a column that is only compared with: what cannot be read is no fault."""
        if key not in self:
            return {}
        known, unit, values = self.fields[key].units or {}, self.unit(key), {}
        if unit is not None and unit not in known:
            self.warn(self.header, f"is in {unit}, which is not a known unit of {key}. It is not used.", key)
            return {}
        for row in self.rows:
            with suppress(ValueError):
                if (value := read_number(self.grid, self.cell(row, key), self._mark(key))) is not None:
                    values[row] = value * known.get(unit or "", 1.0)
        return values

    def doubt_default_unit(self, key: str, others: Collection[str]) -> None:
        """Warns if the column states no unit, and a title above it names one of the ``others``, or a multiple."""
        for row, unit in unit_rows.title_units(self.grid, self.header) if self.unit(key) is None else ():
            if unit in others or not units.is_known(unit) or (unit.startswith("solid") and "litres" in others):
                title = self.title(key)
                self.warn(row, f"the title says {unit}, but {title!r} has no unit. If it holds, put it in that header.")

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
            labelled = any(TOTAL.fullmatch(as_text(cell)) for cell in ([name] if name else self.grid.rows[row]))
            whole = bool(name and marks_of_a_record) and all(self.cell(row, k) != "" for k in marks_of_a_record)
            if (adds_up and (labelled or not name)) or (labelled and not whole):
                totals.append(row)
                recent = 0.0
                if value and not adds_up:
                    self.warn(row, f"says {value:,.2f}, but the rows above add up to {overall:,.2f}.")
                continue
            if labelled:
                self.warn(row, f"{name!r} is kept as a {key}, since it is not the sum of the rows above.")
            overall, recent = overall + value, recent + value
        self.leave_out(totals, "a total")

    def describe(self, what: str, rest_is: str = "not used", also_used: Collection[int] = ()) -> None:
        form = f" ({self.grid.form})" if self.grid.form else ""
        titles = {key: self.title(key) for key in self.fields if key in self}
        plain = {key for key, title in titles.items() if units.fold(title.split("(")[0]) == units.fold(key)}
        used = ", ".join(f"{key} = " * (key not in plain) + repr(title) for key, title in titles.items())
        unused = [repr(title) for at, title in self.unused().items() if at not in also_used]
        rest = f"; {rest_is}: {', '.join(unused)}" if unused else ""
        self.account.understood.append(
            f"{what}: {self.grid.place()}{form}, header in row {self.header + 1}: {used}{rest}"
        )

    def loose_per_solid(self, key: str) -> float:
        factor = self.account.setting("solid_factor")
        self.account.note(f"{self.title(key)!r} is solid wood, and 1 m³ of it gives {factor:g} m³ of loose chips")
        return factor

    def refuse_alike(self, key: str) -> None:
        if key in self.alike:
            cure = f"Rename one{self._by_flag('choose with', key)}."
            self.fault(self.header, key, f"{self.titles[self.alike[key][1]]!r} could be the {key} too. {cure}")

    def _by_flag(self, verb: str, key: str) -> str:
        return "" if self._chosen is None else f", or {verb} --column {key}=HEADER"

    def _place(self, row: int, key: str) -> str:
        return self.grid.place(row, self.columns.get(key)) + (f" ({self.title(key)})" if key in self else "")

    def _mark(self, key: str) -> str | None:
        if key not in self._marks:
            numeric = [other for other in self.columns if self.fields[other].units is not None]
            own = (self.cell(row, key) for row in self.rows)
            others = (self.cell(row, other) for other in numeric for row in self.rows)
            self._marks[key] = decimal_mark(self.account, own, others)
        return self._marks[key]

    def _factor(self, key: str) -> float:
        known, unit = self.fields[key].units, self.unit(key)
        if not known:
            return 1.0
        if unit is None:
            self.doubt_default_unit(key, [other for other, factor in known.items() if factor != 1])
            return 1.0
        if unit.startswith("solid ") and (loose := unit.removeprefix("solid ")) in known:
            return known[loose] * self.loose_per_solid(key)
        if unit not in known:
            usual = " or ".join([other for other in known if other[0] != "/"][:3])
            self.fault(self.header, key, f"is in {units.spell(unit)}. Give it in {usual}, and say so in the header.")
        return known.get(unit, 1.0)

    def _join_units(self) -> None:
        """Adds to the titles the units that stand elsewhere."""
        cells, numeric = self.grid.rows, {at for key, at in self.columns.items() if self.fields[key].units is not None}
        if self.rows and unit_rows.is_row_of_units(cells[self.rows[0]], numeric):
            self._add_to_titles(enumerate(cells[self.rows.pop(0)]))
        elif self.header and unit_rows.is_row_of_units(cells[self.header - 1], numeric):
            self._add_to_titles(enumerate(cells[self.header - 1]))
        amounts = [self.columns[key] for key in ("demand", "volume", "distance", "storage") if key in self]
        for column in islice(unit_rows.unit_columns(self.titles), len(self.fields)) if amounts else ():
            self._join_unit_column(column, column - 1 if column - 1 in numeric else amounts[0])
        if "volume" in self and "volume_per_ha" not in self and headers.is_per_area(self.unit("volume")):
            self.columns["volume_per_ha"] = self.columns.pop("volume")

    def _join_unit_column(self, column: int, amounts: int) -> None:
        stated = {text: row for row in self.rows[::-1] if (text := as_text(self.grid.cell(row, column)))}
        if not any(map(units.is_unit, stated)) and (column != amounts + 1 or len(stated) != 1):
            return  # units of forest, or boilers
        first = min(stated, key=stated.__getitem__)
        for text, row in stated.items():
            if units.unit_of(f"({text})") != units.unit_of(f"({first})"):
                cure = f"but row {stated[first] + 1} says {first!r}. Give the whole column in one unit."
                self.account.fault(f"{self.grid.place(row, column)}: says {text[:40]!r}, {cure}")
        self._add_to_titles([(amounts, first)])

    def _add_to_titles(self, cells: Iterable[tuple[int, Cell]]) -> None:
        for column, cell in cells:
            if column < len(self.titles) and not is_blank(cell):
                self.titles[column] += f" ({as_text(cell)})"

    def _check_header(self) -> None:
        for key in self.alike:
            if not self.fields[key].repeatable:
                self.refuse_alike(key)
        for key, name in (self._chosen or {}).items():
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
                self.account.fault(f"{self.grid.place(row, width)}: has more cells than the header. {cure}")
