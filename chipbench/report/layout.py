"""A table as text, which every format lays out in its own way."""

import re
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from chipbench.io.escaping import one_line

_WORD = re.compile(r"[^\s:=/]+[\s:=/]*|[\s:=/]+")
_LONGEST_WORD = 28
_CELL_WIDTHS = 40, 20, 13
_LEAST_HEADER = 7
_BETWEEN = 2


@dataclass(frozen=True)
class Table:
    name: str
    """For its label."""
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    note: str = ""
    spans: Sequence[str] = ()
    """A heading above each column's own, shared by neighbours that have the same. Empty for a table with none."""
    bold: Collection[tuple[int, int]] = ()
    """Rows and columns of the best values."""
    rules: Collection[int] = ()
    """The rows that have a line above them."""
    leading: int = 1
    """How many columns say what a row is about, and are repeated in each part of a table that is too wide."""

    @property
    def over(self) -> Sequence[str]:
        return self.spans or [""] * len(self.headers)

    def blocks(self, columns: Sequence[int] = ()) -> list[tuple[str, list[int]]]:
        """Each span with its columns, of these or of all. A column under no span is a block of its own."""
        blocks: list[tuple[str, list[int]]] = []
        over = self.over
        for column in columns or range(len(over)):
            if over[column] and blocks and blocks[-1][0] == over[column]:
                blocks[-1][1].append(column)
            else:
                blocks.append((over[column], [column]))
        return blocks


@dataclass(frozen=True)
class Fitted:
    """A table's texts as lines, and its columns in parts that each fit the room. Widths are in characters."""

    headers: Sequence[Sequence[str]]
    cells: Sequence[Sequence[Sequence[str]]]
    widths: Sequence[int]
    panels: Sequence[Sequence[int]]


def fit(table: Table, room: int) -> Fitted:
    """Names are broken over lines only as far as that saves a part."""
    best = _fitted(table, room, _CELL_WIDTHS[0])
    for width in _CELL_WIDTHS[1:]:
        if len(best.panels) > 1:
            best = min(best, _fitted(table, room, width), key=lambda fitted: len(fitted.panels))
    return best


def unbroken(table: Table) -> Fitted:
    """For where there is room without end."""
    cells = [[[one_line(cell)] for cell in row] for row in table.rows]
    return Fitted([[one_line(header)] for header in table.headers], cells, (), [range(len(table.headers))])


def table_of(
    name: str, title: str, columns: Mapping[str, Sequence[str]], *, words: Collection[str], note: str, leading: int
) -> Table:
    """Without the columns that have nothing to show. All but ``words`` hold numbers."""
    shown = {header: cells for header, cells in columns.items() if header in words or set(cells) != {"-"}}
    rows, numeric = list(zip(*shown.values(), strict=True)), [header not in words for header in shown]
    return Table(name, title, list(shown), rows, numeric, note, leading=leading)


def wrap(text: str, width: int) -> list[str]:
    """Lines that break after a space or between a solver's options, and within a word only if it is very long."""
    if len(text := one_line(text)) <= width:
        return [text]
    lines = [""]
    for word in _WORD.findall(text):
        for piece in (word[start : start + _LONGEST_WORD] for start in range(0, len(word), _LONGEST_WORD)):
            if lines[-1] and len((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def _fitted(table: Table, room: int, text_width: int) -> Fitted:
    most = [_CELL_WIDTHS[0] if numeric else text_width for numeric in table.numeric]
    cells = [list(map(wrap, row, most)) for row in table.rows]
    widths = [max((len(line) for row in cells for line in row[c]), default=0) for c in range(len(most))]
    headers = [wrap(header, max(width, _LEAST_HEADER)) for header, width in zip(table.headers, widths, strict=True)]
    widths = [_BETWEEN + max(width, *map(len, lines)) for width, lines in zip(widths, headers, strict=True)]
    for span, block in table.blocks():
        widths[block[0]] += max(_BETWEEN + max(map(len, wrap(span, 0))) - sum(widths[c] for c in block), 0)
    return Fitted(headers, cells, widths, _even_panels(table, widths, room + _BETWEEN))


def _even_panels(table: Table, widths: Sequence[int], room: int) -> list[list[int]]:
    """The fewest parts, with the leading columns in each. A span is divided only if it does not fit alone."""
    leading = list(range(table.leading))

    def width(columns: Sequence[int]) -> int:
        return sum(widths[column] for column in (*leading, *columns))

    blocks = [block for _, block in table.blocks()[table.leading :]]
    pieces = [piece for block in blocks for piece in ([block] if width(block) <= room else [[c] for c in block])]

    def panels(most: int) -> list[list[int]]:
        parts: list[list[int]] = [[]]
        for piece in pieces:
            if parts[-1] and width([*parts[-1], *piece]) > most:
                parts.append([])
            parts[-1] += piece
        return [[*leading, *part] for part in parts]

    fewest = len(panels(room))
    return panels(bisect_left(range(room), True, key=lambda most: len(panels(most)) <= fewest))
