"""From ``NAME=A,B,C`` to the settings of each case."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from chipbench import InputError
from chipbench.problems._forest.calendar import Clock
from chipbench.problems._forest.real_world import Calendar
from chipbench.toolkit.documents import did_you_mean

MAX_CASES = 200
_LARGEST_FACTOR = 10
_WEEKDAYS = 5
_ALIASES = {"storage_capacity": "storage", "capacity": "storage"}
_VALUE = re.compile(r"(?P<sign>[+-]?)(?P<number>(\d+\.?\d*|\.\d+)(e[+-]?\d+)?) ?(?P<percent>%?)", re.ASCII)


class Variable(NamedTuple):
    """Something that can be varied, and the values that it takes."""

    values: str
    """In words."""
    plain: Literal["amount", "factor", "count", "points", "id"] = "amount"
    """What a value without a per cent sign is. Only amounts and factors may have one."""
    signed: bool = False
    """Whether +5 and -5 are changes."""
    removable: bool = False
    """Whether it may be none."""
    targeted: bool = False
    """Whether NAME:ID confines it to one part of the instance."""
    each: Sequence[str] = ()
    """The ids that the value each stands for."""


@dataclass(frozen=True)
class Setting:
    """One value of one name. ``text`` is how it was written."""

    name: str
    text: str
    how: Literal["set", "add", "scale", "remove"]
    number: float = 0.0
    target: str = ""

    @property
    def key(self) -> str:
        return f"{self.name}:{self.target}" if self.target else self.name

    def __str__(self) -> str:
        return f"{self.key}={self.text}"

    def applied_to(self, old: float | None) -> float | None:
        if self.how in ("set", "remove"):
            return self.number if self.how == "set" else None
        if old is None:
            raise InputError(f"--vary {self}: the instance has no {self.key} to change. Give a plain number.")
        return max(old + self.number, 0.0) if self.how == "add" else old * self.number

    def hours_of(self, week: int, old: float, calendar: Calendar | None) -> float:
        """A week off stays one. A number of hours is for a full week, so a week with holidays gets its share."""
        if not old or self.how == "scale":
            return old * self.number
        days = Clock(calendar or Calendar()).holidays(week)
        share = 1 - sum(day.weekday() < _WEEKDAYS for day in days) / _WEEKDAYS
        return max(old * (self.how == "add") + self.number * share, 0.0)


def grid(
    options: Sequence[str], variables: Mapping[str, Variable], separately: bool = False
) -> list[tuple[Setting, ...]]:
    """Every combination of the values, with the last name changing fastest; or else each value alone."""
    axes = [_axis(option, variables) for option in options]
    keys = [axis[0].key for axis in axes]
    if repeated := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"--vary {repeated[0]}: is given twice. List all its values in one --vary.")
    if (count := sum(map(len, axes)) if separately else math.prod(map(len, axes))) > MAX_CASES:
        raise InputError(f"--vary: that makes {count:,} cases. Give fewer values, for at most {MAX_CASES}.")
    return [(setting,) for axis in axes for setting in axis] if separately else list(itertools.product(*axes))


def title(settings: Sequence[Setting]) -> str:
    return ", ".join(map(str, settings)) or "as it is"


def _axis(option: str, variables: Mapping[str, Variable]) -> list[Setting]:
    key, _, values = option.partition("=")
    written, _, target = key.partition(":")
    name = written.strip().lower().replace("-", "_")
    name = _ALIASES.get(name, name)
    if name not in variables:
        raise InputError(f"--vary {option}: {written!r} cannot be varied. {did_you_mean(name, variables)}")
    variable = variables[name]
    if target.strip() and not variable.targeted:
        raise InputError(f"--vary {option}: {name} is varied for the whole instance. Leave out :{target}.")
    texts = [text for value in values.split(",") if (text := value.strip())]
    if variable.plain == "id":
        if "each" in texts and not variable.each:
            raise InputError(f"--vary {option}: each stands for nothing in this instance. Give {variable.values}.")
        texts = [id_ for text in texts for id_ in (variable.each if text == "each" else [text])]
    if not texts:
        raise InputError(f"--vary {option}: has no values. Write {name}=A,B,C, each {variable.values}.")
    return [Setting(name, text, *_meaning(name, text, variable), target.strip()) for text in dict.fromkeys(texts)]


def _meaning(name: str, text: str, variable: Variable) -> tuple[Literal["set", "add", "scale", "remove"], float]:
    if text.lower() == "none" and variable.removable and text not in variable.each:
        return "remove", 0.0
    if variable.plain == "id":
        return "set", 0.0
    refusal = InputError(f"--vary {name}: {text!r} is not a value for it. Give {variable.values}.")
    found = _VALUE.fullmatch(text.lower())
    if not found or not math.isfinite(number := float(found["sign"] + found["number"])):
        raise refusal
    if found["percent"]:
        if number < -100 or variable.plain not in ("amount", "factor"):
            raise refusal
        return "scale", (number + 100 * bool(found["sign"])) / 100
    if found["sign"] and not variable.signed:
        raise refusal
    if (variable.plain == "factor" and number > _LARGEST_FACTOR) or (variable.plain == "count" and number % 1):
        raise refusal
    return "add" if found["sign"] else "scale" if variable.plain == "factor" else "set", number
