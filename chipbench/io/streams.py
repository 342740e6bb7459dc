"""The standard streams, which may be closed, broken or full without stopping any work."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

from chipbench.errors import InputError


class _Forgiving(io.FileIO):
    """Drops what cannot be written, and remembers why."""

    failure: OSError | None = None

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.failure = error
            return len(data)


def open_standard_streams() -> None:
    """Put the null device in place of a closed one, whose number the next file or pipe would otherwise take."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def forgive_standard_streams() -> None:
    """From now on, printing raises nothing. ``check_output`` tells whether it all arrived."""
    open_standard_streams()
    for name, descriptor in (("stdout", 1), ("stderr", 2)):
        file = io.BufferedWriter(_Forgiving(descriptor, "w", closefd=False))
        encoding = getattr(getattr(sys, name), "encoding", None)
        setattr(sys, name, io.TextIOWrapper(file, encoding, "backslashreplace", line_buffering=True))


def write_output(data: bytes) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    check_output()


def check_output() -> None:
    """Complain if standard output has failed since the last call, unless its reader left, as ``head`` does."""
    sys.stdout.flush()
    if isinstance(raw := getattr(sys.stdout.buffer, "raw", None), _Forgiving):
        failure, raw.failure = raw.failure, None
        if failure and failure.errno != errno.EPIPE:
            raise InputError(f"Standard output cannot be written ({failure.strerror}). Send it elsewhere.")


@contextlib.contextmanager
def output_to_stderr() -> Iterator[None]:
    """What a plugin prints, from Python or from C, must not mix with a command's JSON."""
    open_standard_streams()
    if sys.stdout:
        sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
