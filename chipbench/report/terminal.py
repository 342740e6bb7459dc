"""Printing in which no text acts as markup or as a terminal escape, and which is plain when piped."""

import io
from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from chipbench.io.escaping import one_line
from chipbench.report import layout

_PIPED_WIDTH = 10_000
_NUMBER_WIDTH = 9
"""A heading above numbers is wrapped to this, so that it takes no room from names."""


def open_console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


def plain(text: object, style: str = "") -> Text:
    """One line of literal text, with control characters spelt out."""
    return Text(one_line(text), style)


def say(console: Console, text: str, style: str = "") -> None:
    """Print lines of literal text, leaving it to the terminal to wrap them."""
    for line in text.split("\n"):
        console.print(plain(line, style), soft_wrap=True)


def print_table(
    console: Console, headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Collection[str] = ()
) -> None:
    """Cells that do not fit are folded, never cut. The ``numeric`` columns are aligned right."""
    right = [header in numeric for header in headers]
    widths = (_NUMBER_WIDTH if narrow and console.is_terminal else _PIPED_WIDTH for narrow in right)
    _print_columns(console, [Text("\n".join(lines)) for lines in map(layout.wrap, headers, widths)], rows, right)


def print_panels(console: Console, table: layout.Table) -> None:
    """One that is too wide for the terminal comes in parts, each with the leading columns."""
    fitted = layout.fit(table, console.width) if console.is_terminal else layout.unbroken(table)
    for place, columns in enumerate(fitted.panels):
        height = max(len(fitted.headers[column]) for column in columns)
        headers = {c: [*[""] * (height - len(fitted.headers[c])), *fitted.headers[c]] for c in columns}
        for span, block in table.blocks(columns):
            if span:
                headers[block[0]][:0] = layout.wrap(
                    span, fitted.widths[block[0]] - 2 if fitted.widths else _PIPED_WIDTH
                )
        rows = (
            [Text("\n".join(cells[c]), "bold" if (row, c) in table.bold else "") for c in columns]
            for row, cells in enumerate(fitted.cells)
        )
        if place:
            console.print()
        _print_columns(
            console, [Text("\n".join(lines)) for lines in headers.values()], rows, [table.numeric[c] for c in columns]
        )


def _print_columns(
    console: Console, headers: Sequence[Text], rows: Iterable[Sequence[object]], numeric: Sequence[bool]
) -> None:
    table = Table(box=box.SIMPLE_HEAD if console.is_terminal else None, show_edge=False, pad_edge=False)
    table.collapse_padding = console.is_terminal
    for header, right in zip(headers, numeric, strict=True):
        table.add_column(header, justify="right" if right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    for line in console.render_lines(table, pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def text_table(headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Collection[str] = ()) -> str:
    """A table as plain text, with the ``numeric`` columns aligned right."""
    console = Console(file=(buffer := io.StringIO()), width=10 * _PIPED_WIDTH, force_terminal=False, color_system=None)
    print_table(console, headers, rows, numeric)
    return buffer.getvalue().rstrip("\n")
