"""Unpacks gzip, which is known by its content, and refuses what is damaged or swells beyond reason."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from chipbench.errors import InputError

MAGIC = b"\x1f\x8b"
_ANY_RATIO_BYTES = 8 * 2**20
"""Up to this size, a file may be packed however tightly."""
_CHUNK_BYTES = 2**20


def plain_name(path: Path) -> str:
    """The file's name without ``.gz``."""
    return path.stem if path.suffix.lower() == ".gz" else path.name


def is_gzip(path: Path) -> bool:
    """False for a pipe, which could not be read a second time."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(MAGIC)) == MAGIC
    return False


def unpack(packed: bytes, path: Path, most_ratio: int) -> Iterator[bytes]:
    """The content in pieces. It may be ``most_ratio`` times as large as ``packed``."""
    room = max(_ANY_RATIO_BYTES, most_ratio * len(packed))
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
            while chunk := file.read(_CHUNK_BYTES):
                if (room := room - len(chunk)) < 0:
                    cure = "If it is sound, unpack it with gunzip and give the result."
                    raise InputError(f"{path}: unpacks to more than {most_ratio} times its size. {cure}")
                yield chunk
    except EOFError:
        raise InputError(f"{path}: is a gzip file that was cut short. Fetch or pack it again.") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path}: is a damaged gzip file ({error}). Fetch or pack it again.") from None
