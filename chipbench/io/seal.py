"""Tells a workbook that is just as chipbench wrote it from one that may hold somebody's entries.

The seal is the zip archive's comment, and holds a digest of the rest. Saving the file in any program breaks it.
"""

import hashlib
import io
import zipfile
from pathlib import Path

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def sealed(workbook: bytes) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(workbook), "a") as archive:
        archive.comment = _seal_of(archive)
    return buffer.getvalue()


def may_hold_entries(path: Path) -> bool:
    """Whether an existing file is a workbook that another program has made or saved."""
    with path.open("rb") as file:
        if file.read(len(_OLD_WORKBOOK)) == _OLD_WORKBOOK:
            return True
        try:
            with zipfile.ZipFile(file) as archive:
                return not _WORKBOOK_PARTS.isdisjoint(archive.namelist()) and archive.comment != _seal_of(archive)
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return False


def _seal_of(archive: zipfile.ZipFile) -> bytes:
    parts = [(part.filename, part.CRC, part.file_size) for part in archive.infolist()]
    return b"chipbench " + hashlib.sha256(ascii(parts).encode()).hexdigest().encode()
