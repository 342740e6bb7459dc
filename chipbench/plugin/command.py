"""A command that a plugin adds to ``chipbench``."""

import pkgutil
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

CommandFunction = Callable[..., int | None]


@dataclass(frozen=True)
class Command:
    """``chipbench NAME``.

    ``run(call, ...)`` is given a ``chipbench.toolkit.commands.Invocation``. Its other parameters are the command's
    arguments and flags, as Typer reads them; ``--plugins-dir`` is added. It returns the exit code, or None for 0, and
    raises ``InputError`` on bad input.
    """

    name: str
    run: CommandFunction | str
    """The function, or its address as ``"module:function"``, which is imported only when the command is typed."""
    summary: str
    """One line for ``chipbench --help``."""
    _: KW_ONLY
    audience: str = "everyone"
    """Its heading in ``chipbench --help``, such as "researchers", "planners" or "plugin authors"."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w-]*", self.name):
            raise ValueError(f"command name {self.name!r} must consist of letters, digits and hyphens")
        if not callable(self.run) and not isinstance(self.run, str):
            raise TypeError(f"command {self.name!r}: run must be a function, or its address as 'module:function'")


def load_function(run: CommandFunction | str) -> CommandFunction:
    function: CommandFunction = pkgutil.resolve_name(run) if isinstance(run, str) else run
    return function
