"""Printing in which no text acts as markup or as a terminal escape, and which is plain when piped."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from chipbench.io.escaping import one_line

_PIPED_WIDTH = 10_000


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
    table = Table(box=box.SIMPLE_HEAD if console.is_terminal else None, show_edge=False, pad_edge=False)
    table.collapse_padding = console.is_terminal
    for header in headers:
        right = header in numeric
        table.add_column(plain(header), justify="right" if right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    for line in console.render_lines(table, pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:z,.2f}" if abs(value) < 1e12 and not 1e-9 < abs(value) < 0.1 else f"{value:.3g}"


def percent(fraction: float | None) -> str:
    if fraction is None:
        return "-"
    return f"{fraction:z.2%}" if abs(fraction) < 100 else f"{100 * fraction:.1e}%"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
