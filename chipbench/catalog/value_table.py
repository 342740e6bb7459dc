"""Anyone's table of best-known values."""

import math
import re
import reprlib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from chipbench.catalog.labels import file_labels
from chipbench.catalog.value_columns import Columns, knows, names_instances
from chipbench.catalog.value_rows import ABSENT, Row, is_figure, read_rows, usual_width
from chipbench.errors import InputError
from chipbench.io.wording import some

_MAX_TITLES = 100
_SUFFIX = re.compile(r"(\.[a-z]{3,4})?(\.gz)?$")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_REMARK = re.compile(r"\*?(\([^()]*\))?$")
_RANGE = re.compile(r"\[([^;]*);([^;]*)\]|\[([^,]*),([^,]*)\]")


def read_values(path: Path, column: str = "") -> dict[str, float]:
    """``column`` is the heading or number of the values, if the table leaves a doubt. A row with none is left out.

    An instance that is listed as having no optimum gets infinity.
    """
    rows, spaced, without_optimum = read_rows(path)
    headings, rows = _split_headings(rows, spaced)
    columns = Columns(path, headings, rows)
    name_at, value_at = columns.name, columns.chosen(column) if column else columns.value()
    width = len(headings or (rows[0].cells if rows else ()))
    values: dict[str, float] = {}
    for line, cells in rows:
        place = f"{path}: line {line}"
        if not spaced and any(cells[width:]):
            cure = "Put quotes around a name or a number with a comma in it."
            raise InputError(f"{place}: has more columns than the first row. {cure}")
        if spaced and sum(at >= len(cells) for at in columns.figures) and len(columns.figures) > 1:
            raise InputError(f"{place}: has fewer columns than other rows. Write - in each empty one.")
        if len(cells) <= max(name_at, value_at):
            raise InputError(f"{place}: has too few columns. Give an instance and a value.")
        if cells[name_at] and cells[value_at].lower() not in ABSENT:
            value = _value(cells[value_at], place)
            if values.setdefault(cells[name_at], value) != value:
                raise InputError(f"{place}: {reprlib.repr(cells[name_at])} has another value above. Keep one of them.")
    values = dict.fromkeys(without_optimum, math.inf) | values
    if not values:
        raise InputError(f"{path}: holds no values. Give a row with an instance and a value for each instance.")
    return values


def match_values(
    tables: Sequence[Mapping[str, float]], files: Mapping[str, str], maximised: Collection[str] = ()
) -> tuple[dict[str, float], list[str]]:
    """The best value of each instance, and warnings. ``files`` has the ``instance_file`` of each instance's label.

    An instance is sought by its file, unless another shares that, and then by its label. Case and suffix may differ.
    """
    uses = Counter(name for file in files.values() for name in set(file_labels(file)))
    matched: dict[str, float] = {}
    listed, warnings = set(), []
    for values in tables:
        loosely: dict[str, set[float]] = {}
        for name, value in values.items():
            loosely.setdefault(_loose(name), set()).add(value)
        for label, file in files.items():
            names = [*(name for name in reversed(file_labels(file)) if uses[name] == 1), label]
            found = [(name, values[name]) for name in names if name in values]
            for name in names:
                if name not in values and uses[name.rpartition(".")[0]] < 2 and len(loosely.get(_loose(name), ())) == 1:
                    found.append((name, min(loosely[_loose(name)])))
            if found:
                name, value = found[0]
                listed.add(label)
                if math.isinf(value):
                    continue
                matched[label] = (max if label in maximised else min)(value, matched.get(label, value))
                if dict(found).get(label, value) != value:
                    warnings.append(f"The table has other values for {label} and its file. That of {name} is taken.")
    if tables and (absent := [label for label in files if label not in listed]):
        warnings.append(f"The table of best-known values has none for {some(absent)}.")
    return matched, warnings


def _loose(name: str) -> str:
    return _SUFFIX.sub("", name.lower(), count=1)


def _split_headings(rows: list[Row], spaced: bool) -> tuple[list[str], list[Row]]:
    """The headings, if there are any, and the rows below them. Titles above them are dropped."""
    width = usual_width(rows)
    above = []
    for _, cells in rows:
        if not names_instances(cells[0]) and len(cells) >= min(width, 2) and any(map(is_figure, cells[1:])):
            break
        above.append(cells)
    fitting = [
        at for at, cells in enumerate(above[:_MAX_TITLES]) if _could_head(cells) and (len(cells) == width or not spaced)
    ]
    if not fitting:
        if spaced and width == 2 and above and knows(heading := " ".join(above[-1][1:])):
            return [above[-1][0], heading], rows[len(above) :]
        return [], rows[len(above) :] or rows
    best = max(fitting, key=lambda at: (sum(map(knows, above[at])), len(above[at]) >= width, sum(map(bool, above[at]))))
    return above[best], rows[best + 1 :]


def _could_head(cells: Sequence[str]) -> bool:
    return any(cell.lower() not in ABSENT for cell in cells[1:])


def _value(text: str, place: str) -> float:
    """A remark in brackets is passed over, and ``[lower, upper]`` gives the upper value."""
    text = _REMARK.sub("", text, count=1).strip() or text
    if not (found := _RANGE.fullmatch(text)):
        return _number(text, place)
    lower, upper = (_number(end.strip(), place) for end in found.groups() if end is not None)
    if lower > upper:
        raise InputError(f"{place}: {reprlib.repr(text)} ends below its start. Write [lower, upper].")
    return upper


def _number(text: str, place: str) -> float:
    """A comma is a decimal comma, unless it could as well mark thousands."""
    if _AMBIGUOUS.fullmatch(text):
        raise InputError(f"{place}: {text!r} can be read in two ways. Use a decimal point, and no other mark.")
    try:
        if math.isfinite(value := float(text.replace(",", "."))):
            return value
    except ValueError:
        pass
    raise InputError(
        f"{place}: {reprlib.repr(text)} is not a number. Write it as in 1234.5, or name the column 'value'."
    )
