"""The sheets of a workbook to fill in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

LAST_ROW = 5_000
"""How far down the drop-down lists and the checks reach."""
_HEADING = {"bold": True, "bg_color": "#DDE8D5", "bottom": 1, "num_format": "@"}


@dataclass(frozen=True)
class Column:
    title: str
    note: str = ""
    """Shown when the pointer rests on the title."""
    form: str | None = None
    """A number format. Names are ``@``, text, so that a typed 007 keeps its zeros."""
    check: Mapping[str, Any] = field(default_factory=dict)
    """An XlsxWriter data validation."""
    width: int = 0


def add_guide(book: Any, lines: Sequence[tuple[str, str]]) -> None:
    """A line with no text is a heading."""
    sheet, heading = book.add_worksheet("Read me"), book.add_format(_HEADING)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 16, book.add_format({"valign": "top"}))
    sheet.set_column(1, 1, 110, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    for row, cells in enumerate(lines):
        sheet.write_row(row, 0, cells, None if cells[1] else heading)


def add_sheet(book: Any, name: str, columns: Sequence[Column], rows: Sequence[Sequence[object]]) -> Any:
    sheet = book.add_worksheet(name)
    day = book.add_format({"num_format": "yyyy-mm-dd", "align": "center"})
    for at, column in enumerate(columns):
        align = {"align": "left" if column.form == "@" else "center"}
        form = book.add_format(align | {"num_format": column.form or "General"})
        sheet.set_column(at, at, column.width or max(12, len(column.title) + 3), form)
        sheet.write_string(0, at, column.title, book.add_format(_HEADING | align))
        if column.note:
            sheet.write_comment(0, at, column.note, {"width": 300, "height": 40 + len(column.note) // 2})
        if column.check:
            sheet.data_validation(1, at, LAST_ROW, at, dict(column.check))
    for row, cells in enumerate(rows, 1):
        for at, cell in enumerate(cells):
            sheet.write(row, at, cell, day if isinstance(cell, date) else None)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
