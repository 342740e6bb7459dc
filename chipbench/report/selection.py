"""The runs that a report shows, under the names that it gives their solvers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from chipbench.errors import InputError, did_you_mean
from chipbench.report.request import ReportRequest
from chipbench.results.record import RunRecord
from chipbench.results.summary import Evidence


def select(request: ReportRequest, evidence: Evidence) -> tuple[Evidence, list[RunRecord]]:
    """The evidence with only the runs to show, and the other runs. A filter knows a solver by both its names."""
    runs = _renamed(evidence.runs, request.rename)
    solvers = {run.solver: request.rename.get(run.solver, run.solver) for run in evidence.runs}
    solvers |= {name: name for name in solvers.values()}
    kept_solvers = _kept(solvers, request.only_solver, request.hide_solver, "solver")
    instances = {run.instance: run.instance for run in runs}
    kept_instances = _kept(instances, request.only_instance, request.hide_instance, "instance")
    shown: list[RunRecord] = []
    hidden: list[RunRecord] = []
    for run in runs:
        (shown if run.solver in kept_solvers and run.instance in kept_instances else hidden).append(run)
    if hidden and not shown:
        raise InputError("Together, the filters on solvers and instances leave no run. Drop one of them.")
    unchecked = [instance for instance in evidence.unchecked if instance in kept_instances]
    return replace(evidence, runs=shown, unchecked=unchecked), hidden


def parse_renames(texts: Iterable[str], solvers: Collection[str]) -> dict[str, str]:
    """From ``OLD=NEW``. Either may hold an equals sign, so OLD is the longest solver that fits."""
    renames: dict[str, str] = {}
    for text in texts:
        fitting = [solver for solver in solvers if text.startswith(f"{solver}=")]
        old = max(fitting, key=len, default=text.rpartition("=")[0])
        if not old or text in solvers:
            raise InputError(f"--rename {text!r} lacks a name. Write OLD=NEW.")
        if old in renames:
            raise InputError(f"--rename: {old!r} is renamed twice. Give it one name.")
        renames[old] = text[len(old) + 1 :]
    return renames


def _renamed(runs: Sequence[RunRecord], names: Mapping[str, str]) -> Sequence[RunRecord]:
    solvers = dict.fromkeys(run.solver for run in runs)
    for old, new in names.items():
        if old not in solvers:
            raise InputError(f"--rename: there is no solver {old!r}. {did_you_mean(old, solvers)}")
        if not new.strip():
            raise InputError(f"--rename: the new name of {old!r} is empty. Write OLD=NEW.")
    owners: dict[tuple[str, str], str] = {}
    for problem, old in dict.fromkeys((run.problem, run.solver) for run in runs):
        if (owner := owners.setdefault((problem, new := names.get(old, old)), old)) != old:
            raise InputError(f"--rename: {owner!r} and {old!r} would both be called {new!r}. Give each its own name.")
    return [replace(run, solver=names[run.solver]) if run.solver in names else run for run in runs]


def _kept(names: Mapping[str, str], only: Sequence[str], hide: Sequence[str], noun: str) -> set[str]:
    """``names`` maps what a pattern may match to what is then meant."""

    def matching(patterns: Sequence[str], flag: str) -> set[str]:
        return {names[name] for pattern in patterns for name in _matches(pattern, names, f"--{flag}-{noun}", noun)}

    return (matching(only, "only") if only else set(names.values())) - matching(hide, "hide")


def _matches(pattern: str, names: Collection[str], flag: str, noun: str) -> list[str]:
    """A name is never taken for a pattern, nor for a list of patterns with commas."""
    if pattern in names:
        return [pattern]
    if found := [name for name in names if fnmatchcase(name, pattern)]:
        return found
    if "," in pattern:
        return [name for part in pattern.split(",") for name in _matches(part.strip(), names, flag, noun)]
    longer = pattern and any(name.startswith(pattern) for name in names)
    advice = f"Did you mean '{pattern}*'?" if longer else did_you_mean(pattern, names)
    raise InputError(f"{flag}: no {noun} matches {pattern!r}. {advice}")
