"""Reading files, gzipped or not, within a size limit, and writing them whole or not at all."""

import io
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from chipbench.errors import InputError
from chipbench.io import compression, seal

MAX_BYTES = 128 * 2**20
_RATIO, _RESULTS_RATIO = 100, 300
"""The most that gzip is believed to shrink a file. Results repeat themselves more than other files do."""


def read_bytes(path: Path) -> bytes:
    """The content of a file or pipe, unpacked if gzip. Raises ``InputError`` if it is unreadable or too large."""
    return _read(path, any_size=False)


def read_text(path: Path) -> str:
    """The text of a UTF-8 file, without its byte-order mark. Raises ``InputError`` for any other."""
    return _decode(read_bytes(path), path)


def read_long_text(path: Path) -> str:
    """As ``read_text``, for a file of any size."""
    return _decode(_read(path, any_size=True), path)


@contextmanager
def unpacked(path: Path, *, any_size: bool = False) -> Iterator[Path]:
    """For code that opens the file itself: ``path``, or if it is gzip, an unpacked copy named without ``.gz``.

    An ``InputError`` from the block names ``path`` in place of the copy.
    """
    if compression.plain_name(path) == path.name and not compression.is_gzip(path):
        yield path
        return
    with ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="chipbench-"))
            with (copy := Path(folder, compression.plain_name(path))).open("wb") as file:
                file.writelines(_pieces(_read_raw(path, any_size), path, any_size))
        except OSError as error:
            raise InputError(
                f"{path}: cannot be unpacked ({error.strerror}). Set TMPDIR to a folder with room."
            ) from None
        try:
            yield copy
        except InputError as error:
            error.args = (str(error).replace(str(copy), str(path)),)
            raise


def _read(path: Path, *, any_size: bool) -> bytes:
    content = _read_raw(path, any_size)
    if not content.startswith(compression.MAGIC):
        return content
    for _ in _pieces(content, path, any_size):  # a file that is refused takes no memory
        pass
    buffer = io.BytesIO()
    buffer.writelines(_pieces(content, path, any_size))
    return buffer.getvalue()


def _pieces(content: bytes, path: Path, any_size: bool) -> Iterator[bytes]:
    if not content.startswith(compression.MAGIC):
        yield content
        return
    size = 0
    for piece in compression.unpack(content, path, _RESULTS_RATIO if any_size else _RATIO):
        if (size := size + len(piece)) > MAX_BYTES and not any_size:
            raise InputError(f"{path}: unpacks to more than the limit of {MAX_BYTES // 2**20} MB. Use a smaller file.")
        yield piece


def _read_raw(path: Path, any_size: bool) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            limit = max(size, MAX_BYTES) if any_size else MAX_BYTES
            content = None if size > limit else file.read(size + 1)
            if content is not None and len(content) > size:  # a pipe, whose size is not known
                content += file.read(limit - size)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from None
    if content is None or len(content) > limit:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 2**20} MB. Use a smaller file.")
    return content


def _decode(content: bytes, path: Path) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\0" in content[:4]:
        raise InputError(f"{path}: is UTF-16 or binary, not UTF-8 text. Save it as UTF-8.")
    try:
        return content.decode().removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line}: is not UTF-8 text. Save the file as UTF-8.") from None


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or that would replace an input or output.

    Nor is a workbook replaced that somebody may have written in.
    """
    taken = dict.fromkeys(inputs, "an input")
    for path in outputs:
        if path is None:
            continue
        with _writing(path):
            if path.is_dir():
                raise InputError(f"{path}: is a folder. Name a file to write.")
            if _is_stream(path):
                continue
            for other, role in taken.items():
                if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
                    raise InputError(f"{path}: is also {role} of this command. Choose another file to write.")
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(f"{path}: is read-only. Choose another file to write.")
            if path.exists() and seal.may_hold_entries(path):
                fact = "is a workbook that has been saved in another program, so it may hold your entries"
                cure = "Choose another file to write. If it holds nothing that you need, delete it and try again."
                raise InputError(f"{path}: {fact}. {cure}")
            trial = _draft_for(path.resolve())
            trial.touch(exist_ok=False)
            trial.unlink()
        taken[path] = "another output"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, with the same suffix. It takes the place of ``path`` only if the block succeeds."""
    with _writing(path):
        if _is_stream(path):
            yield path
            return
        target = path.resolve()
        draft = _draft_for(target)
        try:
            yield draft
            with draft.open("rb") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write a UTF-8 file atomically."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")


def keep_somewhere(data: bytes, suffix: str) -> Path | None:
    """A new file with this content, in the first of the usual folders that has room."""
    for folder in (None, ".", os.path.expanduser("~"), "/var/tmp", "/dev/shm"):  # noqa: PTH111 (never raises)
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(suffix, "chipbench-rescued-", folder)
            try:
                with os.fdopen(descriptor, "wb") as file:
                    file.write(data)
                return Path(name).absolute()
            except OSError:
                Path(name).unlink()
    return None


def _draft_for(target: Path) -> Path:
    return target.with_name(f".chipbench-{secrets.token_hex(6)}{target.suffix}")


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written in place, since renaming would destroy it."""
    return path.is_char_device() or path.is_fifo()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written in {path.parent}. Make that folder, or choose another.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None
