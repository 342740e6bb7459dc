"""Screens a file in the LP format of CPLEX."""

import re
from collections.abc import Sequence

from chipbench.problems.milp.reading.text import Screened, masked, unmasked, unsupported

_SUBSCRIPT = re.compile(r"(?<=[^\s:+\-<>=\[])(?:\[[^\s\[\]^*]*\])+")
"""As in ``x[1,2]``, which Gurobi writes."""
_FLAGS = re.IGNORECASE | re.MULTILINE
_UNSUPPORTED = {
    "indicator constraints": re.compile(r"->"),
    "SOS constraints": re.compile(r"::"),
    "general constraints": re.compile(r"^[ \t]*(general constr\w*|gencons|g\.c\.)[ \t]*$", _FLAGS),
    "piecewise-linear terms": re.compile(r"^[ \t]*pwl(obj)?[ \t]*$", _FLAGS),
    "user cuts": re.compile(r"^[ \t]*user cuts[ \t]*$", _FLAGS),
    "multiple objectives": re.compile(r"[ \t]multi-objectives", _FLAGS),
    "quadratic terms": re.compile(r"\[[^\[\]^*]*+[\^*]"),
}
_LAZY = re.compile(r"^[ \t]*lazy constraints[ \t]*$", _FLAGS)
_EMPTY_SOS = re.compile(r"^[ \t]*sos[ \t]*$(?=\s*^[ \t]*end\s*\Z)", _FLAGS)
_SECTION = re.compile(
    r"^[ \t]*(bin|binary|binaries|gen|generals?|integers?|semis?|semi-continuous|bounds?"
    r"|subject to|such that|st|s\.t\.|end)(?!\S)(?![ \t]*:)",
    _FLAGS,
)


def screen(lines: Sequence[str]) -> Screened:
    """Raises a ``Fault``."""
    text = "\n".join(line.partition("\\")[0] for line in lines)
    if "[" in text:
        text = _SUBSCRIPT.sub(lambda found: masked(found[0]), text)
    for what, pattern in _UNSUPPORTED.items():
        if found := pattern.search(text):
            raise unsupported(text.count("\n", 0, found.start()) + 1, what)
    text = _EMPTY_SOS.sub("", _LAZY.sub("subject to", text))
    parts = _SECTION.split(text)
    lists = (body for title, body in zip(parts[1::2], parts[2::2], strict=True) if title.lower().startswith("bin"))
    return Screened(text, binaries={unmasked(name) for body in lists for name in body.split()})
