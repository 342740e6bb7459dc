"""Compiling kernels with numba, with a cache that survives a read-only install."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

F = TypeVar("F", bound=Callable[..., Any])


@overload
def jit(function: F, /) -> F: ...
@overload
def jit(**options: Any) -> Callable[[F], F]: ...
def jit(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """``numba.njit``, releasing the GIL and cached on disk wherever a cache can be written.

    Call the kernel once in the solver's ``warm_up``, so that compiling it stays off the clock.
    """

    def compile_(kernel: F) -> F:
        import numba

        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return cast(F, numba.njit(cache=True, **settings)(kernel))
        except RuntimeError:  # neither the package's folder nor the user's cache can be written
            return cast(F, numba.njit(**settings)(kernel))

    return compile_ if function is None else compile_(function)
