"""Splits a TSPLIB file into its keywords, each with its value or its lines of numbers."""

import codecs
import math
import re
import reprlib
from array import array
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from chipbench import InputError
from chipbench.toolkit.documents import LARGEST, did_you_mean, read_bytes

_KEYWORD = re.compile(r"([A-Za-z_]\w*)\s*:?\s*(.*)")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_WORD = re.compile(r"\S+")
_LINE = re.compile(r"([^\r\n]*)(?:\r?\r?\n|\r|$)")
_UNSUPPORTED = {
    "FIXED_EDGES_SECTION": "fixed edges",
    "EDGE_DATA_FORMAT": "a list of allowed edges",
    "EDGE_DATA_SECTION": "a list of allowed edges",
    "CAPACITY": "a vehicle's capacity",
    "DEMAND_SECTION": "demands",
    "DEPOT_SECTION": "depots",
}


@dataclass
class Entry:
    """One keyword. A section has ``rows`` of text, and the numbers of their ``lines``; any other has a ``value``."""

    path: Path
    keyword: str
    line: int
    value: str = ""
    rows: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("i"))

    def add_row(self, line: int, text: str) -> None:
        self.lines.append(line)
        self.rows.append(text)

    def fault(self, complaint: str, line: int = 0) -> InputError:
        return InputError(f"{self.path}: line {line or self.line}: {self.keyword}: {complaint}")

    def choice(self, known: Collection[str]) -> str:
        """The value, which a remark in brackets may follow."""
        word = self.value.partition("(")[0].strip().upper()
        if word not in known:
            raise self.fault(f"{reprlib.repr(self.value)} is not supported. Choose from {', '.join(known)}.")
        return word

    def count(self, most: int) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", self.value) or not 1 <= int(self.value) <= most:
            raise self.fault(f"is {reprlib.repr(self.value)}. Give a whole number from 1 to {most:,}.")
        return int(self.value)

    def numbers(self) -> Iterator[tuple[int, "array[float]"]]:
        """Each row's line and numbers."""
        for line, text in zip(self.lines, self.rows, strict=True):
            yield line, array("d", (self._number(word[0], line) for word in _WORD.finditer(text)))

    def _number(self, word: str, line: int) -> float:
        number = float(word) if _NUMBER.fullmatch(word) else math.inf
        if abs(number) > LARGEST:
            cure = f"Give numbers of up to {LARGEST:g}, such as 12.5, with spaces between them."
            raise self.fault(f"has {reprlib.repr(word)}. {cure}", line)
        return number


class Keywords(dict[str, Entry]):
    """A file's entries up to its ``EOF``. Comments are dropped, and a keyword that is not ``known`` is refused."""

    def __init__(self, path: Path, known: Collection[str]) -> None:
        self.path = path
        section = None
        for line, text in _lines(path):
            if found := _KEYWORD.fullmatch(text):
                entry = Entry(path, found[1].upper()[:80], line, found[2])
                if entry.keyword == "EOF":
                    break
                if entry.keyword != "COMMENT":
                    self._add(entry, known)
                    section = entry if entry.keyword.endswith("_SECTION") else None
                    if section and section.value:
                        section.add_row(line, section.value)
            elif section:
                section.add_row(line, text)
            else:
                found_text = f"{reprlib.repr(text)} is in no section"
                raise InputError(f"{path}: line {line}: {found_text}. Remove it, or put its keyword before it.")

    def __missing__(self, keyword: str) -> Entry:
        raise InputError(f"{self.path}: {keyword}: is missing. Add it, or fetch the file again if it was cut short.")

    def _add(self, entry: Entry, known: Collection[str]) -> None:
        keyword = entry.keyword
        if keyword in _UNSUPPORTED:
            raise entry.fault(f"routing cannot honour {_UNSUPPORTED[keyword]}. Remove it to solve the plain tour.")
        if keyword not in known:
            raise entry.fault(f"is not a keyword of this kind of file. {did_you_mean(keyword, known)}")
        if keyword in self:
            raise entry.fault(f"stands on line {self[keyword].line} too. Keep one of them.")
        self[keyword] = entry


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. The format names no encoding, and only names and comments depend on it."""
    content = read_bytes(path)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")
    for number, found in enumerate(_LINE.finditer(text), start=1):
        if line := found[1].strip():
            yield number, line
