"""An engine's own parameters, typed as ``solver:param.NAME=value`` or listed in the file ``solver:param_file=FILE``."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from chipbench.errors import InputError, did_you_mean
from chipbench.io.files import read_text
from chipbench.plugin.options import PARAM, Option, Value, convert

PARAM_FILE = "param_file"
_LINE = re.compile(r'([^\s=#]+)\s*[=\s]\s*(?:"([^"]*)"|([^\s"#=][^"#]*?))\s*(?:#.*)?')


def _read_lines(text: str) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if found := _LINE.fullmatch(line):
            yield found[1], found[3] or found[2]
        elif line and not line.startswith("#"):
            raise ValueError(f"line {number}: {line[:80]!r} is no setting. Write a name and its value on each line.")


@dataclass(frozen=True)
class Parameters:
    """What a solver's library lets users set. Those that are given join ``run.options`` as ``param.NAME``.

    The patterns below are a shell's, such as ``limits/*``, and match the name without ``param.``.
    """

    declare: Callable[[], Iterable[Option]]
    """Gives an ``Option`` named ``param.NAME`` for each, whose ``parse`` may refuse a value or respell it. It is
    called only if a parameter is given and the solver's requirements are installed, so it may import them. If it
    raises ``Skip``, so do the runs."""
    _: KW_ONLY
    reserved: Mapping[str, str] = field(default_factory=dict)
    """Patterns of those that are refused, such as the time limit, each with a sentence on what to do instead."""
    unsound: Collection[str] = ()
    """Patterns of those that can falsify a proof. Off its default, one silences bounds and claims of infeasibility."""
    tolerances: Collection[str] = ()
    """Patterns of those that are unsound only above their defaults."""
    read: Callable[[str], Iterable[tuple[str, str]]] = _read_lines
    """The names and values in a file's text, or a ``ValueError``. By default a line has ``name = value`` or
    ``name value``, and ``#`` begins a comment."""

    @cached_property
    def _declared(self) -> dict[str, Option]:
        return {option.name.removeprefix(PARAM): option for option in self.declare()}


def resolve_parameters(owner: str, parameters: Parameters, given: Mapping[str, str]) -> dict[str, Value]:
    """Checked values by ``param.NAME``, from these settings. One that is typed overrides the file's."""
    values: dict[str, Value] = {}
    if file := given.get(PARAM_FILE):
        text = read_text(Path(file))
        try:
            values |= (_checked(parameters, name, value) for name, value in parameters.read(text))
        except ValueError as error:
            raise InputError(f"{file}: {error}") from None
    typed: dict[str, Value] = {}
    for key in (key for key in given if key != PARAM_FILE):
        try:
            name, value = _checked(parameters, key.removeprefix(PARAM), given[key])
        except ValueError as error:
            raise InputError(f"{owner}: {error}") from None
        if name in typed:
            raise InputError(f"{owner}: {name} is set twice. Give it once.")
        typed[name] = value
    return dict(sorted((values | typed).items()))


def unsound_among(parameters: Parameters, options: Mapping[str, Value]) -> list[str]:
    """The keys of the options under which the solver's proofs cannot be trusted."""

    def is_unsound(name: str, value: Value) -> bool:
        if _matching(name, parameters.tolerances):
            return float(value) > float(parameters._declared[name].default)
        return bool(_matching(name, parameters.unsound)) and value != parameters._declared[name].default

    return [key for key in options if key.startswith(PARAM) and is_unsound(key.removeprefix(PARAM), options[key])]


def _checked(parameters: Parameters, written: str, text: str) -> tuple[str, Value]:
    declared = parameters._declared
    name = written if written in declared else {_folded(name): name for name in declared}.get(_folded(written), written)
    if pattern := _matching(name, parameters.reserved):
        raise ValueError(f"the parameter {name} cannot be set. {parameters.reserved[pattern]}")
    if name not in declared:
        raise ValueError(f"there is no parameter {written[:200]!r}. {did_you_mean(written, declared)}")
    option = declared[name]
    if type(option.default) is int and not text.lstrip("+-").isdigit():
        with suppress(ValueError):
            text = str(int(float(text))) if float(text).is_integer() else text
    value = convert(option, text)
    try:
        return option.name, convert(option, option.parse(value)) if option.parse else value
    except ValueError as error:
        raise ValueError(f"option {option.name} cannot be {text!r}: {error}") from None


def _folded(name: str) -> str:
    return name.casefold().replace("_", "")


def _matching(name: str, patterns: Iterable[str]) -> str | None:
    return next((pattern for pattern in patterns if fnmatchcase(name, pattern)), None)
