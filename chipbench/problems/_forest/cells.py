"""Typed, formatted cells and printable sheets for the workbook of a plan."""

from collections.abc import Collection, Sequence
from typing import Any

from chipbench.problems._forest.tables import Column, Table
from chipbench.toolkit.workbooks import write_cell

BLUE = "#0067a1"
HEADER = {"bold": True, "font_color": "white", "bg_color": "#1b2430", "text_wrap": True, "valign": "vcenter"}
RULED = {"bottom": 1, "bottom_color": "#d9dee5", "valign": "top"}
_LINK = {"font_color": BLUE, "underline": 1}
_NUMBER_FORMATS = {"count": "#,##0", "amount": "#,##0.00", "whole": "#,##0", "share": "0%"}
_NUMBER_FORMATS |= {"date": "yyyy-mm-dd", "time": "hh:mm", "degrees": "0.00000"}
_WIDTHS = {"count": 10, "amount": 12, "whole": 13, "share": 9, "date": 12, "time": 8, "moment": 18}
_WIDTHS |= {"degrees": 11, "link": 8}
_MOST_LINKS = 65_000
"""A sheet holds little more."""
_WIDEST, _LETTERS_IN_WIDEST = 60, 48
_WRAPPED, _WIDEST_NOTE = ("list", "note"), 32
_A4 = 9


class Cells:
    """Writes into an XlsxWriter workbook. Text is never taken for a number, a formula or a link."""

    def __init__(self, book: Any, *, dated: bool) -> None:
        self.book, self.dated = book, dated
        self._formats: dict[tuple[Any, ...], Any] = {}

    def sheet(self, name: str, *, landscape: bool = False) -> Any:
        """One A4 page wide."""
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        if landscape:
            sheet.set_landscape()
        return sheet

    def style(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def styles(self, columns: Sequence[Column], **properties: Any) -> list[Any]:
        formats = _NUMBER_FORMATS | {"moment": "ddd d mmm hh:mm" if self.dated else "ddd hh:mm"}
        return [
            self.style(
                num_format=formats.get(column.kind, "General" if column.kind in _WRAPPED else "@"),
                text_wrap=column.kind in _WRAPPED,
                **_alignment(column) | RULED | (_LINK if column.kind == "link" else {}) | properties,
            )
            for column in columns
        ]

    def write(self, sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
        write_cell(sheet, row, column, value, style or self.style())

    def write_row(self, sheet: Any, row: int, values: Sequence[Any], styles: Sequence[Any]) -> None:
        for column, (value, style) in enumerate(zip(values, styles, strict=True)):
            self.write(sheet, row, column, value, style)

    def head(self, sheet: Any, table: Table) -> None:
        """The widths, and a header that stays in view and is printed on every page."""
        for place, column in enumerate(table.columns):
            width = _WIDTHS.get(column.kind) or 4 + max(
                map(len, [column.header, *(r[place] or "" for r in table.rows)])
            )
            sheet.set_column(place, place, min(width, _WIDEST_NOTE if column.kind == "note" else _WIDEST))
            self.write(sheet, 0, place, column.header, self.style(**HEADER, **_alignment(column)))
        sheet.set_row(0, 32)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)

    def table(self, name: str, table: Table, *, landscape: bool = False, tops: Collection[int] = ()) -> Any:
        """Returns the sheet, which has a line above each of the rows ``tops``."""
        sheet, styles = self.sheet(name, landscape=landscape), self.styles(table.columns)
        lined = self.styles(table.columns, top=2)
        links = [place for place, column in enumerate(table.columns) if column.kind == "link"]
        self.head(sheet, table)
        lists = [place for place, column in enumerate(table.columns) if column.kind == "list"]
        for row, values in enumerate(table.rows, start=1):
            self.write_row(sheet, row, values, own := lined if row in tops else styles)
            for place in links:
                if values[place] and row <= _MOST_LINKS:
                    sheet.write_url(row, place, values[place], own[place], "Map")
            if (letters := max((len(values[place]) for place in lists), default=0)) > _WIDEST - 4:
                sheet.set_row(row, min(15 * (1 + letters // _LETTERS_IN_WIDEST), 400))
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        return sheet


def _alignment(column: Column) -> dict[str, Any]:
    return {"align": "right"} if column.numeric else {"align": "left", "indent": 1}
