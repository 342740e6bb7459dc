"""The survey of an xlsx file, and the repair of its stated size."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from chipbench.io.unpacking.survey import UNCOMPUTED, Survey, as_error, elements, worth_surveying

BOOK = "xl/workbook.xml"
_SIGNS = re.compile(rb"""<f[ >/]|:f[ >/]|t=["']e["']""")
_DIMENSION = re.compile(rb"<((?:\w+:)?dimension)\b[^<>]*>(?:\s*</\1>)?")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?([1-9]\d{0,11})")


def survey(archive: zipfile.ZipFile) -> Iterator[tuple[str, Survey]]:
    """A program that does not work out its formulas stores nothing or 0, and asks for a calculation on loading."""
    book = ElementTree.fromstring(archive.read(BOOK))
    stale = any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iterfind("{*}calcPr"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = targets[next((value for key, value in sheet.items() if key.endswith("}id")), None)]
        part = target[1:] if target.startswith("/") else f"xl/{target}"
        if worth_surveying(archive, part, _SIGNS):
            yield sheet.get("name", ""), _survey_sheet(archive, part, stale)


def without_dimensions(archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy whose sheets do not state their size. It is only a hint, and some exporters get it wrong."""
    with zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for part in dict.fromkeys(archive.namelist()):
            if part.endswith((".xml", ".rels")):
                mended.writestr(part, _DIMENSION.sub(b"", archive.read(part), count=1))
    copy.seek(0)
    return copy


def _survey_sheet(archive: zipfile.ZipFile, part: str, stale: bool) -> Survey:
    """A row or a cell with no address follows the one before it."""
    found, row = Survey(), -1
    for _, cells in elements(archive, part, "row"):
        number, column = cells.get("r", ""), -1
        row = int(number) - 1 if number.isdecimal() else row + 1
        space = cells.tag.removesuffix("row")
        for cell in cells:
            row, column = _position(cell.get("r", "")) or (row, column + 1)
            value, kind = cell.findtext(f"{space}v"), cell.get("t")
            if kind == "e":
                found.failed[row, column] = as_error(value)
            elif kind != "str" and cell.find(f"{space}f") is not None and (not value or (stale and value == "0")):
                found.failed[row, column] = UNCOMPUTED
            elif not value and kind != "inlineStr":
                continue
            found.note(row, column)
    return found


def _position(address: str) -> tuple[int, int] | None:
    if not (match := _ADDRESS.fullmatch(address)):
        return None
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
