"""Every command imports the module that declares a solver, so that module must not import the solver's libraries."""

from collections.abc import Callable
from pkgutil import resolve_name


def lazy(target: str) -> Callable[..., object]:
    """The function ``module:name``, imported when it is called. Only the solver's own package is in its source hash."""
    return lambda *arguments: resolve_name(target)(*arguments)
