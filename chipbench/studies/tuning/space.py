"""The settings among which tuning searches."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from chipbench.errors import InputError, did_you_mean
from chipbench.plugin.options import Option, Value
from chipbench.studies.grid import read_values

_RANGE_KEYS = "low", "high", "log"
_FORMS = "{ low = 1, high = 50 }, a list of choices, or {} for what the solver declares"
_DIGITS = 3
_LARGEST = 1e15


@dataclass(frozen=True)
class Range:
    """An end that the file leaves open is the solver's. ``whole`` is known once the option is."""

    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False

    @property
    def ends(self) -> tuple[float, float]:
        assert self.low is not None and self.high is not None
        return self.low, self.high

    def rounded(self, value: float) -> float:
        """To three digits of the range, or of the value on a log scale, so that a solver's name stays short."""
        low, high = self.ends
        if self.whole:
            return int(value)
        scale = value if self.log else high - low
        return float(min(max(round(value, _DIGITS - 1 - math.floor(math.log10(scale))), low), high))


Domain = Range | Sequence[Value]
Space = Mapping[str, Domain]


def read_space(given: Any) -> Space:
    """From TOML. Raises a ``ValueError`` that says what to write."""
    if isinstance(given, str):
        given = [given]
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        given = {name: {} for name in given}
    if not isinstance(given, dict) or not given:
        raise ValueError(f"Give a list of options' names, or a table with, for each, {_FORMS}.")
    return _domains(given, "")


def completed(domain: Domain, option: Option | None) -> Domain:
    """With the declared choices or limits wherever the file is silent. With no ``option``, the file says it all."""
    if not isinstance(domain, Range):
        return domain
    if option and (option.choices or isinstance(option.default, bool | str)):
        choices = option.choices or ((False, True) if isinstance(option.default, bool) else ())
        if domain != Range() or not choices:
            raise InputError('has no range of values. List the choices, as in ["a", "b"].')
        return choices
    low = option.minimum if option and domain.low is None else domain.low
    high = option.maximum if option and domain.high is None else domain.high
    if low is None or high is None or max(abs(low), abs(high)) > _LARGEST:
        raise InputError(f"needs two ends, each within ±{_LARGEST:g}, and none is declared. Give low and high.")
    if low >= high:
        raise InputError(f"low is {low:g}, and high is {high:g}. Give a high above the low.")
    if domain.log and low <= 0:
        raise InputError(f"a log scale cannot begin at {low:g}. Give a low above 0.")
    whole = isinstance(option.default, int) if option else isinstance(low, int) and isinstance(high, int)
    if whole and (low % 1 or high % 1):
        raise InputError("takes whole numbers. Give whole numbers as low and high.")
    kind = int if whole else float
    return replace(domain, low=kind(low), high=kind(high), whole=whole)


def _domains(table: Mapping[str, Any], prefix: str) -> dict[str, Domain]:
    """TOML reads ``param.presolve = ...`` as a table in a table."""
    space: dict[str, Domain] = {}
    for key, value in table.items():
        name = prefix + key
        if not isinstance(value, dict):
            space[name] = read_values(name, value)
        elif value and all(isinstance(inner, dict | list) for inner in value.values()):
            space |= _domains(value, f"{name}.")
        else:
            space[name] = _range(name, value)
    return space


def _range(name: str, table: Mapping[str, Any]) -> Range:
    for key, value in table.items():
        if key not in _RANGE_KEYS:
            raise ValueError(f"{name}: {key}: is an unknown key. {did_you_mean(key, _RANGE_KEYS)} Write {_FORMS}.")
        if key == "log" and not isinstance(value, bool):
            raise ValueError(f"{name}: log: Give true or false, without quotes.")
        if key != "log" and (type(value) not in (int, float) or not abs(value) <= _LARGEST):
            raise ValueError(f"{name}: {key}: Give a number within ±{_LARGEST:g}, without quotes.")
    return Range(**table)
