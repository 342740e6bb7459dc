"""The survey of an ods file."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice, product
from xml.etree.ElementTree import Element

from chipbench.io.unpacking.survey import ERROR, UNCOMPUTED, Survey, as_error, elements, worth_surveying

_CONTENT = "content.xml"
_SIGNS = re.compile(rb""":formula=|rows-spanned=|value-type=["']error""")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_MOST_REPEATS = 10_000
"""Of one failed cell. These are enough to refuse the sheet."""


def survey(archive: zipfile.ZipFile) -> Iterator[tuple[str, Survey]]:
    if _CONTENT not in archive.namelist() or not worth_surveying(archive, _CONTENT, _SIGNS):
        return
    found, row = Survey(), 0
    for name, element in elements(archive, _CONTENT, "table", "table-row"):
        if name == "table":
            yield element.get(f"{_TABLE}name", ""), found
            found, row = Survey(), 0
        else:
            rows = range(row, row := row + _number(element, "rows-repeated"))
            _survey_row(element, rows, found)


def _survey_row(cells: Element, rows: range, found: Survey) -> None:
    column = 0
    for cell in cells:
        columns = range(column, column := column + _number(cell, "columns-repeated"))
        kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
        if error := _failure(cell, kinds):
            places = product(rows[:_MOST_REPEATS], columns[:_MOST_REPEATS])
            found.failed |= dict.fromkeys(islice(places, _MOST_REPEATS), error)
        if error or kinds:
            found.note(rows[-1], columns[-1])
        if (span := _number(cell, "rows-spanned")) > 1:
            found.merged.append(((rows[0], columns[0]), (rows[0] + span - 1, columns[0])))


def _failure(cell: Element, kinds: list[str]) -> str | None:
    """Some programs mark an error as one, and others store 0 and only show it."""
    if "error" not in kinds and f"{_TABLE}formula" not in cell.attrib:
        return None
    paragraph = cell.find("{*}p")
    shown = "" if paragraph is None else "".join(paragraph.itertext()).strip()
    if "error" in kinds or (ERROR.fullmatch(shown) and shown.strip("#")):
        return as_error(shown)
    return UNCOMPUTED if paragraph is None and not kinds else None


def _number(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))
