"""A reason why there is no plan, its remedies, and their wording."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from chipbench import Violation


class Weeks(NamedTuple):
    """A stretch of weeks by their numbers, both ends included."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"week {self.last}" if self.first == self.last else f"weeks {self.first} to {self.last}"


@dataclass(frozen=True)
class Remedy:
    """So many more m³ bought or hours worked within ``weeks``, or so many more m³ of storage."""

    kind: Literal["purchase", "hours", "storage"]
    needed: float
    weeks: Weeks

    @property
    def amount(self) -> float:
        """Rounded up to what is printed."""
        return math.ceil(self.needed * 100 - 1e-7) / 100

    def __str__(self) -> str:
        return {
            "purchase": f"buy at least {m3(self.amount)} in {self.weeks} (set a purchase price)",
            "hours": f"add at least {hours(self.amount)} to {self.weeks}",
            "storage": f"add at least {m3(self.amount)} of storage",
        }[self.kind]


@dataclass(frozen=True)
class Reason:
    """``amount`` is the m³ or hours that are missing. Any one of ``remedies`` removes this reason."""

    rule: str
    weeks: Weeks
    amount: float
    fact: str
    remedies: Sequence[Remedy]
    stand: str | None = None
    otherwise: str = ""
    """A further way out, which has no figure."""

    def violation(self) -> Violation:
        where: dict[str, int | str] = {"from_week": self.weeks.first, "week": self.weeks.last}
        if self.stand is not None:
            where["stand"] = self.stand
        ways = ", or ".join(filter(None, [*map(str, self.remedies), self.otherwise]))
        return Violation(self.rule, f"{self.fact} To mend it, {ways}.", where, self.amount)


def m3(volume: float) -> str:
    return f"{_figure(volume)} m³"


def hours(amount: float) -> str:
    return f"{_figure(amount)} hour{'s' * (_figure(amount) != '1')}"


def _figure(value: float) -> str:
    return f"{value:z,.2f}".rstrip("0").rstrip(".")
