"""Compiling kernels with numba, with a cache that survives a read-only install."""

import fcntl
import glob
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast, overload

from chipbench.plugin.imports import import_names, module_files

F = TypeVar("F", bound=Callable[..., Any])


@overload
def jit(function: F, /) -> F: ...
@overload
def jit(**options: Any) -> Callable[[F], F]: ...
def jit(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """``numba.njit``, releasing the GIL and cached on disk wherever a cache can be written.

    The cache holds until the kernel's file changes, or one that it imports from the same package or folder. Call the
    kernel once in the solver's ``warm_up``, so that compiling it stays off the clock.
    """

    def compile_(kernel: F) -> F:
        import numba

        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            compiled = numba.njit(cache=True, **settings)(kernel)
        except RuntimeError:  # neither the package's folder nor the user's cache can be written
            return cast(F, numba.njit(**settings)(kernel))
        _watch_imports(compiled, kernel)
        _guard_saving(compiled)
        return cast(F, compiled)

    return compile_ if function is None else compile_(function)


class _NotCached(BaseException):
    """No ``except Exception`` on its way out of numba catches it."""


def is_cached(call: Callable[[], object]) -> bool:
    """Make the call, but break it off where it would compile a kernel for the cache."""

    def refuse(kernel: Any) -> None:
        if kernel.stats.cache_path is not None:
            raise _NotCached

    with suppress(_NotCached), on_compiling(before=refuse):
        call()
        return True
    return False


@contextmanager
def on_compiling(
    before: Callable[[Any], object] = lambda kernel: None, after: Callable[[Any], object] = lambda kernel: None
) -> Iterator[None]:
    """Within it, these are called with each kernel that is compiled rather than loaded."""
    from numba.core import event

    methods = {
        "on_start": lambda _, news: before(news.data["dispatcher"]),
        "on_end": lambda _, news: after(news.data["dispatcher"]),
    }
    with event.install_listener("numba:compile", type("Listener", (event.Listener,), methods)()):
        yield


def _guard_saving(compiled: Any) -> None:
    """Numba writes a kernel's index, and then the code that it names. Two processes at once could take the same name,
    and one that is killed in between would leave the new index naming old code."""
    with suppress(AttributeError):
        index = compiled._cache._cache_file
        save, load, folder, pattern = index.save, index._load_index, index._cache_path, index._index_name

        def save_alone(key: object, data: object) -> None:
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                with suppress(OSError):  # some network file systems have no locks
                    fcntl.flock(descriptor, fcntl.LOCK_EX)
                if not load():
                    for old in Path(folder).glob(glob.escape(pattern.removesuffix("nbi")) + "*.nbc"):
                        old.unlink(missing_ok=True)
                save(key, data)
            finally:
                os.close(descriptor)

        index.save = save_alone


def _watch_imports(compiled: Any, kernel: Callable[..., Any]) -> None:
    """Numba watches only a kernel's own file, so it would keep the old code of a function that changed in another."""
    # With NUMBA_DISABLE_JIT there is no cache, and the source of a plugin sent to a cluster may be in no file.
    # The stamp is private to numba: should it go, kernels still run, and the test of this cache fails.
    with suppress(AttributeError, OSError):
        index, package = compiled._cache._cache_file, kernel.__globals__.get("__package__") or ""
        digest = _digest(Path(kernel.__code__.co_filename), len(package.split(".")) if package else 0)
        index._source_stamp = index._source_stamp, digest
        index._load_index = partial(_or_empty, index._load_index)


def _or_empty(load_index: Callable[[], dict[Any, Any]]) -> dict[Any, Any]:
    """Numba unpickles an index before it looks at the stamp, so a type that has since moved or gone would raise."""
    try:
        return load_index()
    except (ImportError, AttributeError):
        return {}


@cache
def _digest(path: Path, depth: int) -> bytes:
    """Of a file that lies ``depth`` packages deep, and all that it imports from its top package or its own folder."""
    root, found, pending = path.absolute().parents[depth], {}, [path.absolute()]
    while pending:
        if (file := pending.pop()) not in found:
            found[file], imported = _read(file, root)
            pending += imported
    return hashlib.sha256(b"".join(sorted(found.values()))).digest()


@cache
def _read(path: Path, root: Path) -> tuple[bytes, list[Path]]:
    code, package = path.read_bytes(), path.relative_to(root).parent.parts
    files = (file for name in import_names(code, package) for file in module_files(root, name))
    own = [file for file in files if file.relative_to(root).parent.parts[:1] == package[:1]]
    return hashlib.sha256(code).digest(), own
