"""Reads CSV and its relatives as people save them, in any usual encoding and with any usual separator; writes CSV."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal

from chipbench.errors import InputError
from chipbench.io.allowance import MOST_COLUMNS, Allowance
from chipbench.io.escaping import one_line

_SEPARATORS = "\t;|,"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LEGACY = "windows-1252", "mac-roman", "cp850"
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_MOST_BLANK_ROWS = 2**21


@dataclass(frozen=True)
class Delimited:
    rows: list[list[str]]
    """Every row, blank ones too, so that they are numbered as a spreadsheet shows them."""
    separator: str
    encoding: str


def parse_delimited(content: bytes, path: Path) -> Delimited:
    """The rows of ``content``. A ``sep=`` line counts as a blank row."""
    text, encoding = _decode(content, path)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'(?i)"?sep=(.)"?[,;\t ]*(?=\n|\Z)', text):
        separator, text = declared[1], text[declared.end() :] or "\n"
    else:
        separator = _separator(text)
    return Delimited(_rows(text, separator, path, Allowance.of(path, content)), separator, encoding)


def _rows(text: str, separator: str, path: Path, allowance: Allowance) -> list[list[str]]:
    """Blank rows of the same width are one and the same list."""
    rows: list[list[str]] = []
    blanks: dict[int, list[str]] = {}
    most_rows, most_cells, filled, cells = allowance.rows, allowance.cells, 0, 0
    has_open_quote = text.count('"') % 2 == 1  # lenient reading would let it swallow every row after it
    try:
        lines = _narrow_lines(text, separator, path)
        for found in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=has_open_quote):
            row = [cell.strip() for cell in found]
            if any(row):
                filled += 1
            else:
                row = blanks.setdefault(len(row), row)
            rows.append(row)
            cells += len(row)
            if filled > most_rows or cells > most_cells or len(rows) - filled > _MOST_BLANK_ROWS:
                cure = "Delete the rows that are blank or only repeat."
                raise InputError(f"{path}: line {len(rows)}: is far more than a sound table of its size holds. {cure}")
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        cure = "Look there for a quote that is not closed, or save the file as CSV again."
        raise InputError(f"{path}: line {len(rows) + 1}: is not CSV ({error}). {cure}") from None
    return rows


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _narrow_lines(text: str, separator: str, path: Path) -> Iterator[str]:
    for number, line in enumerate(_lines(text), 1):
        if len(line) > MOST_COLUMNS and (width := line.count(separator) + 1) > MOST_COLUMNS:
            cure = f"Give at most {MOST_COLUMNS:,}, with each row on a line of its own."
            raise InputError(f"{path}: line {number}: has {width:,} columns. {cure}")
        yield line


def csv_text(
    headers: Iterable[str],
    rows: Iterable[Iterable[object]],
    *,
    quote: Literal["rows", "all", "minimal"] = "rows",
    for_excel: bool = False,
) -> str:
    """A table as CSV. Text is quoted in the rows, in the headers too, or only where it must be. None is empty.

    Text that a spreadsheet would take for a formula gets a leading apostrophe. With ``for_excel``, numbers are rounded
    to six decimals, and a byte-order mark says so if there are letters beyond ASCII.
    """

    def cell(value: object) -> object:
        if isinstance(value, str):
            text = one_line(value)
            return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
        return round(value, 6) + 0.0 if for_excel and isinstance(value, float) else value

    buffer = io.StringIO()
    for lines, quoted in (([headers], quote == "all"), (rows, quote != "minimal")):
        writer = csv.writer(buffer, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if quoted else csv.QUOTE_MINIMAL)
        writer.writerows(map(cell, line) for line in lines)
    text = buffer.getvalue()
    return "\ufeff" + text if for_excel and not text.isascii() else text


def _decode(content: bytes, path: Path) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:40].count(0) > 1:
        encoding = "utf-16-le" if content[1:40:2].count(0) > content[:40:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(f"{path}: is not text, or is damaged. Save it again as CSV or xlsx.") from None
        encoding = max(_LEGACY, key=lambda name: sum(map(content.decode(name, "replace").count, "æøåäöü³")))
        text = content.decode(encoding, "replace")
    if "\0" in text:
        raise InputError(f"{path}: is not text, or is damaged. Save it again as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding or "utf-8"


def _separator(text: str) -> str:
    """The one in most lines. A comma comes last, since it also stands in numbers and titles."""
    filled = (line for line in _lines(text) if line.strip() and not line.startswith("#"))
    sample = re.sub('"[^"]*"', "", "".join(islice(filled, 200))).split("\n")
    counts = {sign: sum(sign in line for line in sample) for sign in _SEPARATORS}
    return next((sign for sign, count in counts.items() if count > 0.7 * max(counts.values())), ",")
