"""What runs can be grouped by or plotted against: a parameter, a field of the record, a metric or an option."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter

from chipbench.errors import InputError, did_you_mean
from chipbench.plugin.options import Value
from chipbench.results.record import RunRecord
from chipbench.results.scores import Group

_NESTED = {"parameters", "options", "metrics", "machine", "costs", "trace", "solution", "log"}
_FIELDS = [entry.name for entry in fields(RunRecord) if entry.name not in _NESTED]
_MODEL_SIZE = "nonzeros"


@dataclass(frozen=True)
class Attribute:
    name: str
    of: Callable[[RunRecord], Value | None]

    def sizes(self, runs: Iterable[RunRecord]) -> dict[str, float]:
        """By instance, where it is a number. If the runs of an instance differ, the least."""
        sizes: dict[str, float] = {}
        for run in runs:
            if isinstance(value := self.of(run), int | float) and not isinstance(value, bool) and abs(value) < 1e100:
                sizes[run.instance] = min(value, sizes.get(run.instance, value))
        return sizes


def by_kind(runs: Sequence[RunRecord]) -> dict[str, list[Mapping[str, Value]]]:
    """The named values of each run."""
    parameters = _parameters(runs)
    return {
        "metric": [run.metrics for run in runs],
        "parameter": [parameters(run) for run in runs],
        "option": [run.options for run in runs],
    }


def attribute_named(name: str, runs: Sequence[RunRecord], flag: str) -> Attribute:
    """The first of a parameter, a field, a metric and an option, unless a prefix as in ``option.gap`` says which."""
    parameters = _parameters(runs)
    kinds: dict[str, Callable[[RunRecord], Mapping[str, Value]]] = {
        "parameter": parameters,
        "field": vars,
        "metric": attrgetter("metrics"),
        "option": attrgetter("options"),
    }
    keys = {
        kind: dict.fromkeys(_FIELDS if kind == "field" else (key for run in runs for key in values(run)))
        for kind, values in kinds.items()
    }
    prefix, _, rest = name.partition(".")
    for kind, key in [(prefix, rest), *((kind, name) for kind in kinds)]:
        if key in keys.get(kind, ()):
            return Attribute(name, _entry(kinds[kind], key))
    known = [key for kind in ("parameter", "metric", "option", "field") for key in keys[kind]]
    raise InputError(
        f"{flag}: no run has a parameter, field, metric or option {name!r}. {did_you_mean(name, known, 30)}"
    )


def default_size(group: Group) -> Attribute | None:
    """The only whole-numbered parameter that varies; or else the model's nonzeros; or else the one that varies most."""
    runs = [entry.run for solver in group.cells for entry in group.scores(solver)]
    parameters = _parameters(runs)
    values: dict[str, set[Value]] = {}
    for run in runs:
        for name, value in run.parameters.items():
            values.setdefault(name, set()).add(value)
    varying = [n for n, own in values.items() if n != "seed" and len(own) > 1 and all(type(v) is int for v in own)]
    model = Attribute(f"{_MODEL_SIZE} of the smallest model", _entry(attrgetter("metrics"), _MODEL_SIZE))
    if len(varying) != 1 and len(set(model.sizes(runs).values())) > 1:
        return model
    widest = max(varying, key=lambda name: len(values[name]), default=None)
    return Attribute(widest, _entry(parameters, widest)) if widest else None


def order(value: Value | None) -> tuple[int, float, list[tuple[int, str]]]:
    """Numbers by size, then texts with the digits in them as numbers, and last no value."""
    if isinstance(value, str):
        pieces = re.split("([0-9]+)", value)
        return 1, 0, [(len(p.lstrip("0")), p.lstrip("0")) if place % 2 else (0, p) for place, p in enumerate(pieces)]
    return (2, 0, []) if value is None else (0, value, [])


def spell(value: Value | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return "(none)" if value is None else "(empty)" if value == "" else str(value)


def _entry(values: Callable[[RunRecord], Mapping[str, Value]], key: str) -> Callable[[RunRecord], Value | None]:
    return lambda run: values(run).get(key)


def _parameters(runs: Iterable[RunRecord]) -> Callable[[RunRecord], Mapping[str, Value]]:
    """They describe the instance, so a run that has none, such as an outside result, takes another's."""
    known = {run.instance: run.parameters for run in runs if run.parameters}
    return lambda run: run.parameters or known.get(run.instance, {})
