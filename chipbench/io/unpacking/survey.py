"""What calamine does not tell of a sheet: it gives a failed formula as blank or as 0, and no merged cells of ods."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from chipbench.io.allowance import Allowance
from chipbench.io.unpacking.answer import Unreadable

UNCOMPUTED = "#UNCOMPUTED!"
ERROR = re.compile(r"#[A-ZÄÅÆÖØÜ/0_.¡¿]+[!?]|#N/A|#I/T|#NV|#N/B|#N/D|#{3,}|Err:\d{3}")
_ALWAYS_SURVEYED = 200_000
"""Bytes of XML. In a sheet this small, finding a stray cell by name costs no time to speak of."""
_CHUNK = 2**20


@dataclass
class Survey:
    failed: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    last_row: int = 0
    last_column: int = 0

    def note(self, row: int, column: int) -> None:
        """A cell that is not blank."""
        self.last_row, self.last_column = max(self.last_row, row), max(self.last_column, column)

    def check_reach(self, name: str, allowance: Allowance) -> None:
        if (self.last_row + 1) * (self.last_column + 1) > allowance.area:
            from xlsxwriter.utility import xl_col_to_name

            corner = f"{xl_col_to_name(self.last_column)}{self.last_row + 1}"
            raise Unreadable(f"sheet {name!r}: reaches {corner}. Delete stray cells far from the table.")


def as_error(shown: str | None) -> str:
    return shown if shown and ERROR.fullmatch(shown) else "#ERROR!"


def worth_surveying(archive: zipfile.ZipFile, part: str, signs: re.Pattern[bytes]) -> bool:
    if archive.getinfo(part).file_size < _ALWAYS_SURVEYED:
        return True
    with archive.open(part) as stream:
        before = b""
        while chunk := stream.read(_CHUNK):
            if signs.search(before + chunk):
                return True
            before = chunk[-40:]
    return False


def elements(archive: zipfile.ZipFile, part: str, *names: str) -> Iterator[tuple[str, Element]]:
    """Each element with one of the ``names``, in any namespace, once it is complete. Its content is then dropped."""
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if (name := element.tag.rpartition("}")[2]) in names:
                yield name, element
                element.clear()
