"""The exceptions that cross the public API, and the wording that their messages share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or input. The message names the file, the place and the cure; commands print it and exit 2."""


class InputWarning(UserWarning):
    """Input that is valid, but unlikely to be meant. Commands print it as one line, and go on."""


class Skip(Exception):
    """Raised by a solver that cannot take an instance. The run is recorded as ``skipped``, with this reason."""


def did_you_mean(word: str, known: Iterable[str], listed: int = 12) -> str:
    """A sentence that names the nearest of ``known``, or else the first few of them."""
    names = {name.casefold(): name for name in known}
    if close := difflib.get_close_matches(word[:200].casefold(), names, n=1):
        return f"Did you mean {names[close[0]]!r}?"
    if not names:
        return "There are none to choose from."
    more = ", ..." if len(names) > listed else "."
    return "Choose from " + ", ".join(list(names.values())[:listed]) + more
