"""Which columns of a table of best-known values hold the names and the values. Where that is in doubt, it asks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from chipbench.catalog.value_rows import ABSENT, Row, is_figure
from chipbench.errors import InputError
from chipbench.io.wording import some

_NAMES = "instance", "instancename", "name", "instances", "problem", "problemname", "file", "filename"
_OF = "(value|objective|obj|cost|length|solution|tour)*"
_VALUES = (
    f"(bestknown|bks|bkv|bk){_OF}(upperbound|ub)?",
    f"(known)?(optimum|optimal|optima|opt){_OF}",
    f"(best)?(upper(bound)?|ub|primal(bound)?){_OF}|best{_OF}|value|obj(ective)?(value)?",
    f"(total)?{_OF}|bounds",
)
"""Headings of the value, without spaces and marks. One of an earlier line goes before those of later lines."""
_OTHERS = re.compile(
    r".*(lower|dual|dimension|time|second|gap|nodes|cities|customers|vehicles|periods|iterations).*"
    r"|(best)?(lb|bound|low)(value)?|[nmkt]|no|nr|id|index|dim|size|vertices|secs?|cpu|minutes|hours|year|seed|runs"
)
"""Headings of what is never the value."""
_OTHER_IN_BRACKETS = re.compile(r"[(\[](lower|dual|(lb|m?s|secs?|seconds|time|%)[)\]])")


def knows(heading: str) -> bool:
    return _key(heading) in _NAMES or _rank(heading) is not None or _is_other(heading)


def names_instances(heading: str) -> bool:
    return _key(heading) in _NAMES


@dataclass
class Columns:
    """Columns count from 0 here, and from 1 for users."""

    path: Path
    headings: Sequence[str]
    rows: Sequence[Row]

    @cached_property
    def figures(self) -> list[int]:
        """Those with a figure in some row."""
        return sorted({at for _, cells in self.rows for at, cell in enumerate(cells) if is_figure(cell)})

    @cached_property
    def name(self) -> int:
        """By its heading, or else the first that is filled, unless that only numbers the rows."""
        keys = list(map(_key, self.headings))
        if (word := next((word for word in _NAMES if word in keys), None)) is not None:
            return keys.index(word)
        first = min((next((at for at, cell in enumerate(cells) if cell), 0) for _, cells in self.rows), default=0)
        numbered = all(cell.isdigit() for cell in self._cells(first)) and first + 1 not in self.figures
        return first + 1 if numbered and any(self._cells(first + 1)) and self.figures[-1:] > [first + 1] else first

    def value(self) -> int:
        figures = [at for at in self.figures if at != self.name]
        ranks = {at: rank for at, heading in enumerate(self.headings) if (rank := _rank(heading)) is not None}
        ranks = {at: rank for at, rank in ranks.items() if at != self.name and not self._says_if_proven(at)}
        ranks = {at: rank for at, rank in ranks.items() if at in figures} or ranks
        if ranks:
            best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
            if all(self._cells(at) == self._cells(best[0]) for at in best):
                return best[0]
            raise self._doubt("several columns could hold the best-known value", best)
        possible = [at for at in figures if not _is_other(self._heading(at))]
        if len(possible) == 1 and (len(figures) == 1 or possible == [self.name + 1]):
            return possible[0]
        if not figures:
            return self.name + 1
        if len(figures) == 1:
            raise self._doubt("its only column of numbers is not headed as a best-known value", figures)
        raise self._doubt(f"has {len(figures)} columns of numbers, and no heading says which holds the value", figures)

    def chosen(self, column: str) -> int:
        """The one with this heading, or else with this number."""
        for spell in str.casefold, _key:
            found = [at for at, heading in enumerate(self.headings) if spell(heading) == spell(column) != ""]
            if len(found) == 1:
                return found[0]
        width = max((len(cells) for _, cells in self.rows), default=0)
        if re.fullmatch("[0-9]{1,6}", column) and 0 < int(column) <= width and int(column) - 1 != self.name:
            return int(column) - 1
        raise self._doubt(f"{column!r} is not one column of values", [at for at in self.figures if at != self.name])

    def _says_if_proven(self, at: int) -> bool:
        """As a column "optimal" of yes and no does, or of 1 and 0, beside that of the values."""
        marks = all(cell in ("0", "1") or not is_figure(cell) for cell in self._cells(at))
        return _rank(self.headings[at]) == 1 and marks and bool(set(self.figures) - {at, self.name})

    def _cells(self, at: int) -> list[str]:
        return [cells[at] if at < len(cells) and cells[at].lower() not in ABSENT else "" for _, cells in self.rows]

    def _heading(self, at: int) -> str:
        return self.headings[at] if at < len(self.headings) else ""

    def _doubt(self, complaint: str, among: Sequence[int]) -> InputError:
        choices = [f"{at + 1} ({(self._heading(at) or next(filter(None, self._cells(at)), ''))[:40]})" for at in among]
        cure = f"Choose one by its number or heading with --best-known {self.path}:COLUMN, or head it best_known."
        return InputError(f"{self.path}: {complaint}. Columns: {some(choices, 12) or 'none with numbers'}. {cure}")


def _key(heading: str) -> str:
    """Its letters, without a unit in brackets."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[^a-z]", "", heading[:200].lower())


def _is_other(heading: str) -> bool:
    return bool(_OTHERS.fullmatch(_key(heading)) or _OTHER_IN_BRACKETS.search(heading[:200].lower()))


def _rank(heading: str) -> int | None:
    key = _key(heading)
    if _is_other(heading):
        return None
    return next((rank for rank, pattern in enumerate(_VALUES) if key and re.fullmatch(pattern, key)), None)
