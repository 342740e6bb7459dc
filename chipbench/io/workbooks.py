"""Reads a workbook or a CSV file as grids of cells, and writes workbooks."""

import io
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from chipbench.errors import InputError
from chipbench.io.allowance import Allowance
from chipbench.io.delimited import parse_delimited
from chipbench.io.escaping import one_line
from chipbench.io.files import read_bytes
from chipbench.io.seal import sealed
from chipbench.io.unpacking.answer import Unreadable
from chipbench.io.unpacking.survey import ERROR, UNCOMPUTED
from chipbench.io.unpacking.watch import unpack

Cell = object
"""Text, a number, a truth value, a date or a time. A blank cell is the empty text."""

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs"}


@dataclass
class Grid:
    """One sheet. Rows and columns count from 0."""

    path: Path
    name: str | None
    """The sheet's; None for CSV."""
    rows: list[list[Cell]]
    form: str = ""
    """Of CSV: its encoding and separator, in words."""
    separator: str | None = None
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)
    """The value of each cell that is merged with the one above it."""

    def cell(self, row: int, column: int) -> Cell:
        """A cell's value. Past the end of its row, it is blank."""
        cells = self.rows[row]
        return self.merged.get((row, column), cells[column] if column < len(cells) else "")

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """The file, sheet, row and column as a user would name them, to begin a complaint."""
        steps = [] if self.name is None else [f"sheet {self.name!r}"]
        steps += [] if row is None else [f"row {row + 1}"]
        steps += [] if column is None else [f"column {xl_col_to_name(column)}"]
        return f"{self.path}: {', '.join(steps)}" if steps else str(self.path)

    def filled_rows(self, start: int = 0) -> Iterator[int]:
        """The rows from ``start`` on that are not blank."""
        return (row for row in range(start, len(self.rows)) if self.rows[row].count("") < len(self.rows[row]))


def as_text(cell: Cell) -> str:
    """Text stays as it is, zeros and all; the number 7.0 is ``7``."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return unicodedata.normalize("NFC", str(cell)).strip("\u200b\ufeff")


def damage(cell: Cell) -> str | None:
    """The complaint about a cell whose formula failed or was never worked out."""
    if cell == UNCOMPUTED:
        return "is a formula with no stored value. Open the file in a spreadsheet program, recalculate and save it."
    if isinstance(cell, str) and ERROR.fullmatch(cell):
        return f"holds the error {cell}. Mend the formula, or type the value."
    return None


def read_grids(path: Path) -> list[Grid]:
    """The sheets of a CSV, xlsx, xls or ods file. The content decides the kind of file, whatever its suffix."""
    content = read_bytes(path)
    if not content.startswith(_WORKBOOK_MARKS):
        text = parse_delimited(content, path)
        form = f"{text.encoding}, {_SEPARATOR_NAMES.get(text.separator, repr(text.separator))}"
        return [Grid(path, None, cast("list[list[Cell]]", text.rows), form, text.separator)]
    try:
        sheets = unpack(content, Allowance.of(path, content))
    except Unreadable as refusal:
        raise InputError(f"{path}: {refusal}") from None
    return [Grid(path, sheet.name, sheet.rows, merged=sheet.merged) for sheet in sheets]


def workbook_bytes(fill: Callable[[Any], object]) -> bytes:
    """The content of an xlsx file. ``fill`` is given an empty XlsxWriter workbook.

    Commands may replace the file until another program has saved it.
    """
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True, "nan_inf_to_errors": True}) as book:
        fill(book)
    return sealed(buffer.getvalue())


def write_cell(sheet: Any, row: int, column: int, value: Cell, style: Any) -> None:
    """Write into an XlsxWriter sheet, in one of its formats. Text is never taken for a number, a formula or a link."""
    if row >= sheet.xls_rowmax:
        raise InputError(f"--xlsx: the sheet {sheet.name!r} needs more rows than a workbook has. Use --csv.")
    if not isinstance(value, str):
        sheet.write(row, column, round(value, 9) if isinstance(value, float) else value, style)
    elif (text := one_line(value)).startswith("<r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
