"""Numbers as people write them. Only a form like ``1,234`` needs to know the decimal mark."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from chipbench.toolkit.documents import LARGEST
from chipbench.toolkit.workbooks import Cell, as_text, damage

_BLANK = frozenset(("", "-", "–", "—", "na", "n/a", "nan", "null", "none"))
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_DURATION = re.compile(
    r"(?i)(\d{1,4})(?::([0-5]\d)(?::([0-5]\d))?(?: ?[ht])?| ?(?:h|hrs?|hours?|t|timer)(?: ?([0-5]?\d) ?(?:m|min)?)?)"
)
_ODS_DURATION = re.compile(r"PT(\d{1,4})H(\d\d)M(\d\d(?:\.\d+)?)S")
_DAY_ZERO = datetime(1899, 12, 31)
"""A spreadsheet keeps 37:00 as 13:00 on its first day."""
_PLAIN = str.maketrans("\u2212\u00a0\u202f\u2009\u2019\uff0e\uff0c", "-   '.,")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANK


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that the cells prove to be in use."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and len(marks := _marks(cell.translate(_PLAIN))) == 1:
            shown.update(marks)
    return shown


def to_number(cell: Cell, mark: str | None) -> float | None:
    """None for a blank. A ``ValueError`` holds the complaint and its cure."""
    if is_blank(cell):
        return None
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError(
            f"holds {as_text(cell)}, which is not a number. Format the cell as a number and type it again."
        )
    value = _parse(cell, mark) if isinstance(cell, str) else float(cell)
    if not math.isfinite(value) or abs(value) > LARGEST:
        raise ValueError(f"{as_text(cell)[:40]} is too large. Give a number below {LARGEST:g}.")
    return value


def clock_hours(cell: Cell) -> float | None:
    """The hours in a cell that is written as a time, such as 37:30 or 37 h 30 min, or formatted as one."""
    if isinstance(cell, date) and cell.year == 1900 and cell.month == 1:
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_ZERO
    if isinstance(cell, str) and (found := _ODS_DURATION.fullmatch(cell)):
        cell = timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 3600
    if isinstance(cell, str | time) and (found := _DURATION.fullmatch(str(cell))):
        return int(found[1]) + int(found[2] or found[4] or 0) / 60 + int(found[3] or 0) / 3600
    return None


def _marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _parse(cell: str, mark: str | None) -> float:
    text = cell.translate(_PLAIN).removeprefix("'")
    if not (marks := _marks(text)):
        raise ValueError(damage(cell) or f"{cell[:40]!r} is not a number. Give one number, with no unit or remark.")
    if not _AMBIGUOUS.fullmatch(text):
        mark = marks[0]
    elif mark is None:
        both = f"{text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
        raise ValueError(f"{cell!r} may be {both}. Give --decimal comma or --decimal point.")
    return float(re.sub("[, ']" if mark == "." else "[. ']", "", text).replace(",", "."))
