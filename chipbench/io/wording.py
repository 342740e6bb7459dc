"""Numbers and lists in words."""

from collections.abc import Iterable

UNBOUNDED = "the model is unbounded"
"""How the message of such a run begins, since no status says it."""


def count(number: int, noun: str) -> str:
    """As in "1 run" and "1,200 runs"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def some(names: Iterable[str], most: int = 4) -> str:
    """The first few distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most:,} more" if len(distinct) > most else "")


def number(value: float | None) -> str:
    """With two decimals and commas for thousands, unless it is tiny or huge. None is a dash."""
    if value is None:
        return "-"
    return f"{value:z,.2f}" if abs(value) < 1e12 and not 1e-9 < abs(value) < 0.1 else f"{value:.3g}"


def percent(fraction: float | None) -> str:
    """A fraction in per cent. None is a dash."""
    if fraction is None:
        return "-"
    return f"{fraction:z.2%}" if abs(fraction) < 100 else f"{100 * fraction:.1e}%"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
