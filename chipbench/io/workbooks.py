"""Reads a workbook or a CSV file as grids of cells, and writes workbooks."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import xlsxwriter
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from chipbench.errors import InputError
from chipbench.io.delimited import parse_delimited
from chipbench.io.escaping import one_line
from chipbench.io.files import read_bytes

Cell = object
"""Text, a number, a truth value, a date or a time. A blank cell is the empty text."""

UNCOMPUTED = "#UNCOMPUTED!"
_ERROR = re.compile(r"#[A-ZÆØÅ/0_.]+[!?]|#N/A|#I/T|#{3,}|Err:\d{3}")
_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs"}
_MOST_CELLS = 30_000_000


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
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return f"holds the error {cell}. Mend the formula, or type the value."
    return None


def read_grids(path: Path) -> list[Grid]:
    """The sheets of a CSV, xlsx, xls or ods file. The content decides the kind of file, whatever its suffix."""
    content = read_bytes(path)
    if not content.startswith(_WORKBOOK_MARKS):
        text = parse_delimited(content, path)
        form = f"{text.encoding}, {_SEPARATOR_NAMES.get(text.separator, repr(text.separator))}"
        return [Grid(path, None, [list(row) for row in text.rows], form, text.separator)]
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        grids = {name: _grid(path, book.get_sheet_by_name(name)) for name in names}
        for name, row, column, error in _failed_cells(content):
            if name in grids:
                _put(grids[name].rows, row, column, error)
    except InputError:
        raise
    except Exception as error:
        cure = "If it has a password, remove it; otherwise save it again as xlsx."
        raise InputError(f"{path}: cannot be read as a workbook ({error}). {cure}") from None
    return list(grids.values())


def workbook_bytes(fill: Callable[[Any], object]) -> bytes:
    """The content of an xlsx file. ``fill`` is given an empty XlsxWriter workbook."""
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True, "nan_inf_to_errors": True}) as book:
        fill(book)
    return buffer.getvalue()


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


def _grid(path: Path, sheet: CalamineSheet) -> Grid:
    height, width = sheet.end or (0, 0)
    if height * width > _MOST_CELLS:
        cure = "Delete stray cells far from the table."
        raise InputError(f"{path}: sheet {sheet.name!r}: reaches {xl_col_to_name(width)}{height + 1}. {cure}")
    cells = sheet.to_python(skip_empty_area=False)
    grid = Grid(path, sheet.name, [[cell.strip() if isinstance(cell, str) else cell for cell in row] for row in cells])
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(cells))):
            grid.merged[row, left] = grid.cell(top, left)
    return grid


def _put(rows: list[list[Cell]], row: int, column: int, value: Cell) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def _failed_cells(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The errors and uncomputed formulas of an xlsx file, which calamine gives as blank or as 0.

    A program that writes formulas without working them out stores nothing or 0, and asks for a calculation on loading.
    """
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        stale = any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iterfind("{*}calcPr"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            for address, error in _failed_in_sheet(xml, stale):
                row, column = xl_cell_to_rowcol(address)
                yield sheet.get("name", ""), row, column, error


def _failed_in_sheet(xml: bytes, stale: bool) -> Iterator[tuple[str, str]]:
    if not re.search(rb'[<:]f[ >/]|t="e"', xml):
        return
    for cell in ElementTree.fromstring(xml).iterfind(".//{*}c[@r]"):
        value, kind = cell.findtext("{*}v"), cell.get("t")
        if kind == "e":
            yield cell.attrib["r"], value if value and damage(value) else "#ERROR!"
        elif kind != "str" and cell.find("{*}f") is not None and (not value or (stale and value == "0")):
            yield cell.attrib["r"], UNCOMPUTED
