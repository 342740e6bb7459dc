"""The syntax of solver strings: ``name:key=value``, where a value in parentheses may hold colons and commas."""

import re
from collections.abc import Mapping

_OPENING = re.compile(r"=\s*\(")
_VALUE_END = re.compile(r"\s*(?:[:,]|$)")


def split_solvers(text: str) -> list[str]:
    """The solver strings of a list with commas between them."""
    return [spec for spec in split(text, ",") if spec.strip()]


def split(text: str, sign: str) -> list[str]:
    """The parts between the signs that are not within a value in parentheses."""
    parts, begin, place = [], 0, 0
    while place < len(text):
        if opening := _OPENING.match(text, place):
            closing = _closing(text, opening.end() - 1)
            if closing and _VALUE_END.match(text, closing + 1):
                place = closing
        elif text[place] == sign:
            parts.append(text[begin:place])
            begin = place + 1
        place += 1
    return [*parts, text[begin:]]


def bare(value: str) -> str:
    """The value without the parentheses that enclose all of it."""
    return value[1:-1].strip() if value.startswith("(") and _closing(value, 0) == len(value) - 1 else value


def spell(name: str, settings: Mapping[str, object]) -> str:
    """The solver string with these settings."""
    return ":".join([name, *(f"{key}={_enclosed(str(value))}" for key, value in settings.items())])


def _enclosed(value: str) -> str:
    return f"({value})" if ":" in value else value


def _closing(text: str, opening: int) -> int | None:
    depth = 0
    for place in range(opening, len(text)):
        depth += {"(": 1, ")": -1}.get(text[place], 0)
        if not depth:
            return place
    return None
