"""Declared options of solvers and generators, and the validation of what users type for them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from chipbench.errors import InputError, did_you_mean

Value = bool | int | float | str
PARAM = "param."
"""What the name of an engine's own parameter begins with."""

_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Option:
    """One setting, typed as ``solver:name=value``. It takes the type of its default.

    ``refers_to`` marks a text option whose value, unless empty, names another solver or a formulation. The name is
    checked before any run starts, its source joins the run's source hash, and a solver so named is warmed up too.
    In place of a solver, users may name a solution file or a folder of them, which ``run.delegate`` takes as well.

    As a flag of ``generate`` or ``show``, it is typed as ``--name value``. There, ``metavar`` stands for the value in
    the help, and ``parse(value)`` gives what is passed on, or raises a ``ValueError`` that says what to give instead.

    ``presets`` maps some of its values to the defaults that other options then have.
    """

    name: str
    default: Value
    help: str = ""
    _: KW_ONLY
    choices: Sequence[Value] = ()
    minimum: float | None = None
    maximum: float | None = None
    refers_to: Literal["solver", "formulation"] | None = None
    metavar: str | None = None
    parse: Callable[[Any], object] | None = None
    presets: Mapping[Any, Mapping[str, Value]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not (self.name.isidentifier() or self.name.startswith(PARAM)):
            raise ValueError(f"option name {self.name!r} must consist of letters, digits and underscores")
        if not isinstance(self.default, Value):
            raise TypeError(f"the default of option {self.name!r} must be a bool, int, float or str")
        convert(self, self.default)


def resolve_options(owner: str, declared: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value for each declared option: the one given, converted and checked, or else its default."""
    by_name = {option.name: option for option in declared}
    values = {option.name: option.default for option in declared}
    for name, raw in given.items():
        if name not in by_name:
            raise InputError(f"{owner} has no option {name!r}. {did_you_mean(name, by_name)}")
        try:
            values[name] = convert(by_name[name], raw)
        except ValueError as error:
            raise InputError(f"{owner}: {error}") from None
    for option in declared:
        preset = option.presets.get(values[option.name], {})
        values |= {name: convert(by_name[name], value) for name, value in preset.items() if name not in given}
    return values


def resolve_flags(command: str, declared: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """As ``resolve_options``, and then each value as its option parses it."""
    values = resolve_options(command, declared, given)
    for option in declared:
        try:
            if option.parse:
                values[option.name] = option.parse(values[option.name])
        except ValueError as error:
            raise InputError(f"{flag_of(option.name)}: {error}") from None
    return values


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def convert(option: Option, raw: Any) -> Value:
    value = _typed(option, str(raw))
    if option.choices and value not in option.choices:
        advice = did_you_mean(str(raw), map(str, option.choices))
        raise ValueError(f"option {option.name} cannot be {raw!r}. {advice}")
    if not isinstance(value, str):
        if option.minimum is not None and value < option.minimum:
            raise ValueError(f"option {option.name} must be at least {option.minimum:g}, not {raw}.")
        if option.maximum is not None and value > option.maximum:
            raise ValueError(f"option {option.name} must be at most {option.maximum:g}, not {raw}.")
    return value


def _typed(option: Option, text: str) -> Value:
    if isinstance(option.default, str):
        return text
    if isinstance(option.default, bool):
        if text.lower() not in _TRUTH:
            raise ValueError(f"option {option.name} must be true or false, not {text!r}.")
        return _TRUTH[text.lower()]
    whole = isinstance(option.default, int)
    try:
        number = int(text) if whole else float(text)
        if whole or not math.isnan(number):
            return number
    except ValueError:
        pass
    raise ValueError(f"option {option.name} must be a {'whole number' if whole else 'number'}, not {text!r}.")
