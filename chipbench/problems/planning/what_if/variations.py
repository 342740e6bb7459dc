"""From ``NAME=A,B,C`` to a grid of instances."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from chipbench import InputError
from chipbench.problems.planning.schema import Instance
from chipbench.toolkit.documents import did_you_mean, validate

MAX_CASES = 200
_LARGEST_FACTOR = 10
_ALIASES = {"storage_capacity": "storage"}
NAMES = {
    "holding_cost": "a cost per m³ and week such as 10, or a percentage such as 150%",
    "demand": "a factor such as 1.1, or a percentage such as 110% or +10%",
    "hours": "the hours of a working week such as 45, a change such as +5, or a percentage such as 110%",
    "storage": "m³ such as 500, a percentage such as 50%, or none",
    "safety_stock": "m³ such as 30, or a percentage such as 50%",
    "purchase_price": "a price per m³ such as 200, a percentage such as 150%, or none",
}
_VALUE = re.compile(r"(?P<sign>[+-]?)(?P<number>(\d+\.?\d*|\.\d+)(e[+-]?\d+)?) ?(?P<percent>%?)", re.ASCII)


@dataclass(frozen=True)
class Setting:
    """One value of one name. ``text`` is how it was written."""

    name: str
    text: str
    how: Literal["set", "add", "scale", "remove"]
    number: float = 0.0

    def __str__(self) -> str:
        return f"{self.name}={self.text}"

    def applied_to(self, old: float | None) -> float | None:
        if self.how in ("set", "remove"):
            return self.number if self.how == "set" else None
        if old is None:
            raise InputError(f"--vary {self}: the instance has no {self.name} to change. Give a plain number.")
        return max(old + self.number, 0.0) if self.how == "add" else old * self.number


def grid(options: Sequence[str]) -> list[tuple[Setting, ...]]:
    """Every combination of the values; the last name changes fastest."""
    axes = [_axis(option) for option in options]
    names = [axis[0].name for axis in axes]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"--vary {repeated[0]}: is given twice. List all its values in one --vary.")
    if (count := math.prod(map(len, axes))) > MAX_CASES:
        raise InputError(f"--vary: that makes {count:,} cases. Give fewer values, for at most {MAX_CASES}.")
    return list(itertools.product(*axes))


def title(settings: Sequence[Setting]) -> str:
    return ", ".join(map(str, settings))


def varied(instance: Instance, settings: Sequence[Setting]) -> Instance:
    """It keeps the instance's name."""
    data: dict[str, Any] = dict(instance) | {"weeks": [week.model_dump() for week in instance.weeks]}
    for setting in settings:
        _apply(setting, data)
    return validate(Instance, data, f"--vary {title(settings)}")


def _apply(setting: Setting, data: dict[str, Any]) -> None:
    name = setting.name
    if name in ("demand", "hours"):
        for week in data["weeks"]:
            week[name] = week[name] and setting.applied_to(week[name])  # a holiday stays one
    elif name == "safety_stock":
        for week in data["weeks"]:
            week[name] = None if week[name] is None else setting.applied_to(week[name])
        if any(week[name] is None for week in data["weeks"]):
            data[name] = setting.applied_to(data[name] or 0.0)
    else:
        key = "storage_capacity" if name == "storage" else name
        data[key] = setting.applied_to(data[key])


def _axis(option: str) -> list[Setting]:
    written, _, values = option.partition("=")
    name = written.strip().lower().replace("-", "_")
    name = _ALIASES.get(name, name)
    if name not in NAMES:
        raise InputError(f"--vary {option}: {written!r} cannot be varied. {did_you_mean(name, NAMES)}")
    if not (texts := [text for value in values.split(",") if (text := value.strip())]):
        raise InputError(f"--vary {option}: has no values. Write {name}=A,B,C, each {NAMES[name]}.")
    return [_setting(name, text) for text in dict.fromkeys(texts)]


def _setting(name: str, text: str) -> Setting:
    if text.lower() == "none" and name in ("storage", "purchase_price"):
        return Setting(name, text, "remove")
    refusal = InputError(f"--vary {name}: {text!r} is not a value for it. Give {NAMES[name]}.")
    found = _VALUE.fullmatch(text.lower())
    if not found or not math.isfinite(number := float(found["sign"] + found["number"])):
        raise refusal
    if found["percent"]:
        if number < -100:
            raise refusal
        return Setting(name, text, "scale", (number + 100 * bool(found["sign"])) / 100)
    if (found["sign"] and name != "hours") or (name == "demand" and number > _LARGEST_FACTOR):
        raise refusal
    return Setting(name, text, "add" if found["sign"] else "scale" if name == "demand" else "set", number)
