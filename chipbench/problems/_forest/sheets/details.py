"""The columns that no rule reads, as text for the work lists."""

from datetime import datetime, time
from itertools import islice

from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.workbooks import Cell, as_text, damage

_MOST_COLUMNS, _LONGEST_HEADING, _LONGEST_TEXT = 200, 190, 10_000


def read_details(table: Table) -> dict[int, dict[str, str]]:
    """By row and heading. A heading that is repeated gets its column's number."""
    headings: dict[str, int] = {}
    for at, title in islice(table.unused().items(), _MOST_COLUMNS):
        heading = title[:_LONGEST_HEADING]
        headings[f"{heading} ({at + 1})" if heading in headings else heading] = at
    details = {}
    for row in table.rows:
        if own := {heading: text for heading, at in headings.items() if (text := _text(table.grid.cell(row, at)))}:
            details[row] = own
    return details


def _text(cell: Cell) -> str:
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return "" if damage(cell) else as_text(cell)[:_LONGEST_TEXT]
