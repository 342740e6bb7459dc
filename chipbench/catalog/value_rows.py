"""The cells of a table of best-known values: CSV and its relatives, or lines such as ``a280 : 2579 (EUC_2D)``."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from chipbench.errors import InputError
from chipbench.io.delimited import parse_delimited
from chipbench.io.files import read_bytes

ABSENT = "", "-", "--", "–", "—", "?", "na", "n/a"
_MAX_LINES, _MAX_COLUMNS, _MAX_CELLS = 200_000, 1_000, 2_000_000
_BRACKETS = r"\[[^\[\]]*+\]|\([^()]*+\)"
_WORD = re.compile(rf"(?:{_BRACKETS}|[^\s:])+(?:\s*+\([^()]*+\))?")
_NAME_AND_COLON = re.compile(r"([^:,;|\t]+):\s*(?=[\d\[+-])")
_FIGURE = re.compile(r"[\[+-]?\s*+[.,]?\d(?:[\d\s.,;'\]*]|[eE][+-]?|(?<=[,;\s])-)*+(\(.*\))?")
_SPLIT_NUMBER = re.compile(r"[\s:][+-]?\d+$")
"""A first cell that a decimal comma has ended, as in ``a280 2579,5``."""
_RULE = re.compile(r"[-=:+|\s]*|```\w*")
_SOLU_TAG = re.compile(r"=\w+=")


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_figure(cell: str) -> bool:
    """Whether it is meant as a number or a range, however badly it is written."""
    return bool(_FIGURE.fullmatch(cell))


def read_rows(path: Path) -> tuple[list[Row], bool, list[str]]:
    """The rows that are not blank, comments or rules, and whether their cells are set apart only by spaces.

    Last come the instances that the table calls infeasible or unbounded.
    """
    content = read_bytes(path)
    if max(content.count(b"\n"), content.count(b"\r")) > _MAX_LINES:
        raise InputError(f"{path}: has more than the limit of {_MAX_LINES:,} lines. Keep the rows that you need.")
    table = parse_delimited(content, path)
    rows = [
        Row(line, _rejoined(cells, table.separator))
        for line, cells in enumerate(table.rows, 1)
        if not _RULE.fullmatch("".join(cells)) and not cells[0].startswith("#")
    ]
    spaced = 2 * sum(
        len(cells) == 1 or (": " in cells[0] and is_figure(cells[0].split()[-1])) for _, cells in rows
    ) > len(rows)
    spaced &= not any(
        len(cells) > 1 and is_figure(cells[1]) and not _SPLIT_NUMBER.search(cells[0]) for _, cells in rows
    )
    kept, width, without_optimum = [], 0, []
    for line, cells in rows:
        if spaced or (table.separator == "\t" and len(cells) == 1 and is_figure(cells[0].split()[-1])):
            cells = _words(table.separator.join(cells))
        if (width := max(width, len(cells))) > _MAX_COLUMNS or width * len(rows) > _MAX_CELLS:
            raise InputError(f"{path}: line {line}: has too many columns. Keep the names and the values.")
        if cells and _SOLU_TAG.fullmatch(cells[0]):  # MIPLIB's .solu files
            without_optimum += cells[1:2] if cells[0] in ("=inf=", "=unbd=") else []
            cells = cells[1:] if cells[0] in ("=opt=", "=best=") else []
        if cells:
            kept.append(Row(line, [cells[0].removesuffix(":").rstrip(), *(cell for cell in cells[1:] if cell != ":")]))
    return kept, spaced, without_optimum


def usual_width(rows: list[Row]) -> int:
    """That of most rows with a figure after their first cell."""
    widths = Counter(len(cells) for _, cells in rows if any(map(is_figure, cells[1:])))
    return max(widths, key=lambda width: (widths[width], width), default=2)


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """A separator within brackets sets nothing apart."""
    joined: list[str] = []
    for cell in cells[: _MAX_COLUMNS + 1]:
        if joined and re.search(r"[\[(][^\[\]()]*+$", joined[-1]) and re.match(r"[^\[\]()]*+[\])]", cell):
            joined[-1] += separator + cell
        else:
            joined.append(cell)
    return joined


def _words(text: str) -> list[str]:
    """A name before a colon may hold spaces. A remark in brackets stays with the word before it."""
    name = _NAME_AND_COLON.match(text)
    if name is None and not any(map(is_figure, text.split()[:_MAX_COLUMNS])) and re.search(r"\S  +\S", text):
        return re.split(r" *: +| {2,}", text, maxsplit=_MAX_COLUMNS)  # headings of several words
    return [name[1].strip(), *_WORD.findall(text, name.end())] if name else _WORD.findall(text)
