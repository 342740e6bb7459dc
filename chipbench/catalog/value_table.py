"""Anyone's CSV table of best-known values."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from chipbench.errors import InputError
from chipbench.io.delimited import parse_delimited
from chipbench.io.files import read_bytes
from chipbench.io.wording import some

_NAMES = "instance", "instancename", "name"
_VALUES = "bestknown", "bestknownvalue", "bks", "optimum", "opt", "best", "value", "objective", "upperbound", "ub"
_ABSENT = "", "-", "na", "n/a"
_SUFFIX = re.compile(r"\.[a-z]{3,4}$")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_values(path: Path) -> dict[str, float]:
    """Columns are found by their headings, or else are the first two. A row with no value is passed over."""
    rows = list(_rows(path))
    name_at, value_at = 0, 1
    if rows and _is_heading(rows[0][1]):
        headings = [re.sub("[^a-z]", "", cell.lower()) for cell in rows.pop(0)[1]]
        name_at = next((headings.index(word) for word in _NAMES if word in headings), 0)
        value_at = next((headings.index(word) for word in _VALUES if word in headings), int(name_at == 0))
    values: dict[str, float] = {}
    for line, row in rows:
        if len(row) <= max(name_at, value_at):
            raise InputError(f"{path}: line {line}: has too few columns. Give an instance and a value.")
        if row[value_at].lower() not in _ABSENT:
            value = _number(row[value_at], f"{path}: line {line}")
            if values.setdefault(row[name_at], value) != value:
                raise InputError(f"{path}: line {line}: {row[name_at]!r} has another value above. Keep one of them.")
    if not values:
        raise InputError(f"{path}: holds no values. Give a row with an instance and a value for each instance.")
    return values


def match_values(tables: Sequence[Mapping[str, float]], instances: Iterable[str]) -> tuple[dict[str, float], list[str]]:
    """The least value of each instance, and a warning if some have none. Names may differ in case and suffix."""
    names = list(dict.fromkeys(instances))
    matched: dict[str, float] = {}
    for values in tables:
        loosely: dict[str, set[float]] = {}
        for name, value in values.items():
            loosely.setdefault(_loose(name), set()).add(value)
        for name in names:
            found = {values[name]} if name in values else loosely.get(_loose(name), set())
            if len(found) == 1:
                matched[name] = min(*found, matched.get(name, math.inf))
    absent = [name for name in names if name not in matched]
    return matched, [f"The table of best-known values has none for {some(absent)}."] if tables and absent else []


def _loose(name: str) -> str:
    return _SUFFIX.sub("", name.lower())


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    width = 0
    for line, cells in enumerate(parse_delimited(read_bytes(path), path).rows, 1):
        if not any(cells) or cells[0].startswith("#"):
            continue
        if any(cells[(width := width or len(cells)) :]):
            cure = "Put quotes around a name or a number with a comma in it."
            raise InputError(f"{path}: line {line}: has more columns than the first row. {cure}")
        yield line, cells


def _is_heading(row: Sequence[str]) -> bool:
    return len(row) > 1 and row[1].lower() not in _ABSENT[1:] and not re.match(r"[+-]?[.\d]", row[1])


def _number(text: str, place: str) -> float:
    """A comma is a decimal comma, unless it could as well mark thousands."""
    if _AMBIGUOUS.fullmatch(text):
        raise InputError(f"{place}: {text!r} can be read in two ways. Use a decimal point, and no other mark.")
    try:
        if math.isfinite(value := float(text.replace(",", "."))):
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: {text!r} is not a number. Write it as in 1234.5, or name the column 'value'.")
