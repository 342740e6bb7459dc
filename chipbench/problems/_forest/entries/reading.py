"""Reads the entry sheets. Every row is either read or reported, with its cell and the cure."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any

from chipbench.problems._forest.entries.layout import CHOICES, Field, Sheet, sheets
from chipbench.problems._forest.entries.rows import Count, Entries, Forest, Row, Rule, Shift, Work, refuse
from chipbench.problems._forest.sheets.numerals import is_blank, marks_shown, to_number
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.tables import one_line
from chipbench.toolkit.workbooks import Cell, Grid, as_text, damage

_SYNONYMS = {
    "yes": "y x done ok true 1 ja j ✓ ✔",
    "no": "n not false 0 nej nei nein",
    "partly": "partial part begun started delvis delvist",
    "finished": "færdig",
    "forbid": "ban forbidden",
    "pin": "pinned",
}
_WORDS = {word: meaning for meaning, words in _SYNONYMS.items() for word in (meaning, *words.split())}
_MOST_HOURS = 168


def read_entries(path: Path, grids: Sequence[Grid], forest: Forest) -> Entries:
    reader, by_name = _Reader(forest), {_folded(grid.name or ""): grid for grid in grids}
    found = {}
    for layout in sheets(forest):
        if (grid := by_name.get(_folded(layout.name))) is None:
            reader.faults.append(f"{path}: has no sheet {layout.name!r}. Give it that name again, or put it back.")
        else:
            found[layout.key] = list(reader.rows(grid, layout))
    entries = Entries(**found)
    refuse([*reader.faults, *_contradictions(entries)])
    return entries


def _folded(text: Cell) -> str:
    return " ".join(as_text(text).replace("³", "3").split()).casefold()


class _Reader:
    def __init__(self, forest: Forest) -> None:
        self.faults: list[str] = []
        self.ids = forest.ids
        self.week = cache(partial(forest.calendar.week, weeks=forest.weeks))
        self.spellings = {
            kind: {_folded(one_line(id_)): id_ for id_ in ids} | {as_text(one_line(id_)): id_ for id_ in ids}
            for kind, ids in forest.ids.items()
        }

    def rows(self, grid: Grid, layout: Sheet) -> Iterator[Any]:
        fields = [field for field in layout.fields if field.role != "shown"]
        if (head := self._header(grid, fields)) is None:
            return
        top, columns = head
        body = [row for row in grid.filled_rows(top + 1) if grid.rows[row] != grid.rows[top]]
        marks = marks_shown(grid.cell(row, columns[f.key]) for row in body for f in fields if f.kind == "amount")
        mark = next(iter(marks)) if len(marks) == 1 else None
        for row in body:
            cells = {field.key: grid.cell(row, columns[field.key]) for field in fields}
            if all(map(is_blank, cells.values())):
                continue
            values, where = {}, partial(_place, grid, top, row, columns)
            for field in fields:
                try:
                    values[field.key] = self._value(field, cells[field.key], mark)
                except ValueError as error:
                    self.faults.append(f"{where(field.key)}: {error}")
            if len(values) == len(fields):
                yield layout.row(where=where, **values)

    def _header(self, grid: Grid, fields: Sequence[Field]) -> tuple[int, dict[str, int]] | None:
        keys = {_folded(field.header): field.key for field in fields}
        named = {
            row: [(keys[title], at) for at, title in enumerate(map(_folded, grid.rows[row])) if title in keys]
            for row, _ in zip(grid.filled_rows(), range(50), strict=False)
        }
        top = max(named, key=lambda row: len(named[row]), default=0)
        before = len(self.faults)
        for field in fields:
            if (uses := sum(key == field.key for key, _ in named.get(top, ()))) != 1:
                found, cure = ("more than one", "Rename the others") if uses else ("no", "Put it back")
                self.faults.append(f"{grid.place(top)}: has {found} column {field.header!r}. {cure}.")
        return (top, dict(named[top])) if len(self.faults) == before else None

    def _value(self, field: Field, cell: Cell, mark: str | None) -> Any:
        """A ``ValueError`` holds the complaint and its cure."""
        text, spellings = as_text(cell), self.spellings.get(field.kind, {})
        if id_ := spellings.get(text) or spellings.get(_folded(text)):
            return id_
        if complaint := damage(cell):
            raise ValueError(complaint)
        if not text.strip() or (is_blank(cell) and field.kind != "done"):
            if field.role == "key":
                raise ValueError("is blank. Fill it in, or delete the row.")
            return None
        if field.kind == "week":
            return self.week(cell if isinstance(cell, date) else text)
        if field.kind in CHOICES:
            if (word := _WORDS.get(_folded(text))) not in CHOICES[field.kind]:
                raise ValueError(f"is {text[:40]!r}. Give one of {', '.join(CHOICES[field.kind])}.")
            return word
        if field.kind in self.ids:
            known = self.ids[field.kind]
            advice = did_you_mean(text[:200], known) if known else "Add it to the instance."
            raise ValueError(f"the instance has no {field.kind} {text[:40]!r}. {advice}")
        return _amount(cell, mark)


def _amount(cell: Cell, mark: str | None) -> float | None:
    try:
        value = to_number(cell, mark)
    except ValueError as error:
        fact, ambiguous, _ = str(error).partition(" Give --decimal")
        raise ValueError(fact + " Format the cell as a number, and type it again." * bool(ambiguous)) from None
    if value is not None and value < 0:
        raise ValueError(f"is {value:g}. Give a number of at least 0.")
    return value


def _place(grid: Grid, top: int, row: int, columns: Mapping[str, int], key: str) -> str:
    if key not in columns:
        return grid.place(row)
    return f"{grid.place(row, columns[key])} ({as_text(grid.cell(top, columns[key]))})"


def _contradictions(entries: Entries) -> Iterator[str]:
    rows: list[Row] = [*entries.work, *entries.counts, *entries.shifts, *entries.rules]
    seen: dict[object, object] = {}
    for row in rows:
        match row:
            case Work(done="no") if row.actual:
                yield f"{row.where('actual')}: is {row.actual:g}, but Done says no. Clear it, or say partly."
            case Work(outcome="partly", actual=None):
                yield f"{row.where('actual')}: is blank, but the stand is partly done. Give the m³ that were chipped."
            case Work(outcome="yes" | "no" | "finished") if row.left:
                yield f"{row.where('left')}: is {row.left:g}, but Done does not say partly. Clear it, or say partly."
            case Count(energy=float(), volume=float()):
                yield f"{row.where('volume')}: the stock is also given in MWh. Clear one of the two."
            case Count() if (said := (row.energy, row.volume)) != (None, None):
                if seen.setdefault(("count", row.site, row.week), said) != said:
                    yield f"{row.where('week')}: another row has another count for this week. Delete one."
            case Shift() if (row.hours or 0) > _MOST_HOURS:
                yield f"{row.where('hours')}: is {row.hours:g}, but a week has {_MOST_HOURS} hours. Give at most that."
            case Shift() if (state := (row.hours, row.district)) != (None, None):
                if seen.setdefault(("shift", row.chipper, row.week), state) != state:
                    yield f"{row.where('week')}: another row has other entries for this week. Make them one row."
            case Rule(week=int(first), last_week=int(last)) if last < first:
                yield f"{row.where('last_week')}: is before the first week. Change one of the two."
            case Rule(rule="forbid", chipper=str()) if row.week or row.last_week:
                yield f"{row.where('chipper')}: a ban is of a chipper or of weeks, not both. Use two rows."
