"""What the screens of both formats share."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from chipbench import InputError
from chipbench.toolkit.documents import read_bytes

_MASK = 0xF0000
"""The start of a private-use plane. The parser takes its characters for letters."""
_UNMASK = {_MASK + code: code for code in range(128)}


@dataclass
class Screened:
    """A file as the parser is to read it, and what the parser is known to lose of it."""

    text: str
    maximise: bool = False
    integers: set[str] = field(default_factory=set)
    binaries: set[str] = field(default_factory=set)


class Fault(Exception):
    """What is wrong in a line, and the cure."""

    def __init__(self, line: int, complaint: str) -> None:
        super().__init__(f"line {line}: {complaint}")
        self.line = line


def unsupported(line: int, what: str) -> Fault:
    return Fault(line, f"{what} are not supported. Give a linear model, with one objective and plain constraints.")


def read_lines(path: Path) -> list[str]:
    content = read_bytes(path)
    if b"\0" in content:
        raise InputError(f"{path}: is UTF-16 or binary, not plain text. Save it as UTF-8, or pack it with gzip alone.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:  # old files have accents in their comments
        text = content.decode("latin-1")
    if not text.strip():
        raise InputError(f"{path}: is empty. Write or fetch it again.")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def to_number(word: str) -> float | None:
    """Fortran's ``1D3`` is read too."""
    try:
        value = float(word)
    except ValueError:
        return to_number(word.lower().replace("d", "e")) if "d" in word.lower() else None
    return None if math.isnan(value) or "_" in word or not word.isascii() else value


def masked(text: str) -> str:
    """For a part of a name that the parser would take for an operator or a keyword."""
    return "".join(chr(_MASK + ord(letter)) if letter.isascii() else letter for letter in text)


def unmasked(text: str) -> str:
    return text if text.isascii() else text.translate(_UNMASK)
