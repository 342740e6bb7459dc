"""What a reader must know before trusting a comparison."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from chipbench.io.wording import UNBOUNDED, count, some
from chipbench.results.measures import ROOT_BOUND
from chipbench.results.record import RunRecord
from chipbench.results.scores import Group

_MOST_NAMED = 3


def cautions(
    runs: Sequence[RunRecord], groups: Sequence[Group], table: Mapping[str, float], best: Mapping[str, float]
) -> Iterator[str]:
    measured = [run for run in runs if run.status != "skipped"]
    machines = Counter(hardware(run) for run in measured if run.machine)
    if len(machines) > 1:
        shares = some(f"{count(number, 'run')} on {machine}" for machine, number in machines.items())
        yield f"These runs were made on mixed hardware, so their times may not be comparable: {shares}."
    if outside := [run.solver for run in runs if run.outside]:
        yield f"The solutions of {some(outside)} were made elsewhere. They are checked, and ranked by cost alone."
    yield from _disturbances(runs, groups)
    if len(groups) > len({group.problem for group in groups}):
        yield "Runs with different limits are ranked and tested apart."
    ran = {(run.problem, run.solver) for run in measured}
    if groups and (idle := [f"{r.solver} on {r.problem}" for r in runs if (r.problem, r.solver) not in ran]):
        yield f"Not ranked, since every run was skipped: {some(idle)}."
    if uneven := [instance for group in groups for instance in _with_uneven_seeds(group)]:
        yield f"The solvers were not run with the same seeds on {some(uneven)}. Each is averaged over its own."
    yield from _against_the_table(measured, table)
    yield from _without_an_optimum(measured, best)
    if false := [f"{r.solver} on {r.instance}" for r in measured if _root_exceeds(r, best.get(r.instance))]:
        yield f"The metric {ROOT_BOUND} lies beyond the best value, and gives no root gap, for {some(false)}."


def hidden_note(leading: Sequence[RunRecord]) -> list[str]:
    instances, solvers = some(run.instance for run in leading), some(run.solver for run in leading)
    return [f"Gaps on {instances} are measured from better solutions that are not shown, of {solvers}."] * bool(leading)


def unfinished_note(runs: int) -> list[str]:
    return [f"An interruption left {count(runs, 'run')} unfinished."] if runs else []


def unchecked_note(instances: Sequence[str]) -> list[str]:
    why = "since the instance or its problem is not at hand. Give --instances or --plugins-dir"
    return [f"The figures on {some(instances)} are unchecked, {why}."] if instances else []


def origins(runs: Iterable[RunRecord]) -> list[str]:
    """Where the instances come from, so that made-up data is never taken for real."""
    names: dict[str, list[str]] = {}
    for run in runs:
        names.setdefault(run.origin, []).append(run.instance)
    return [f"Origin of {some(instances, 12)}: {origin}" for origin, instances in names.items() if origin]


def hardware(run: RunRecord) -> str:
    """Hosts that differ only in name, kernel or the cores that they lend are the same hardware."""
    return str(run.machine.get("cpu") or "an unknown processor")


def _disturbances(runs: Sequence[RunRecord], groups: Sequence[Group]) -> Iterator[str]:
    if not (disturbed := [run for run in runs if run.disturbed]):
        return
    for run in disturbed[:_MOST_NAMED]:
        yield f"The run of {run.solver} on {run.instance} with seed {run.seed} was disturbed: {run.disturbed}."
    ranked = sum(bool(s.run.disturbed) for group in groups for solver in group.cells for s in group.scores(solver))
    fates = []
    if ranked:
        fates.append(f"the ranking includes {ranked:,}, whose times cannot be trusted")
    if left_out := len(disturbed) - ranked:
        fates.append(f"the ranking leaves out {left_out:,}")
    cure = "Compare again on a quiet machine; a disturbed run is never reused"
    yield f"Of {count(len(disturbed), 'disturbed run')}, {' and '.join(fates)}. {cure}."


def _against_the_table(runs: Sequence[RunRecord], table: Mapping[str, float]) -> Iterator[str]:
    beyond = [run for run in runs if run.status != "invalid" and _bound_exceeds(run, table.get(run.instance))]
    for side, maximise in (("above", False), ("below", True)):
        if instances := [run.instance for run in beyond if run.maximise == maximise]:
            yield f"A bound lies {side} the table's value on {some(instances)}. The bound or the table is wrong."
    if claims := [f"{r.solver} on {r.instance}" for r in runs if r.status == "infeasible" and r.instance in table]:
        yield f"The table has a value where infeasibility is claimed, by {some(claims)}. One of the two is wrong."


def _without_an_optimum(runs: Sequence[RunRecord], best: Mapping[str, float]) -> Iterator[str]:
    """The measures presume an optimum. A claim that there is none cannot be checked, so it changes no figure."""
    cure = "report --hide-instance leaves an instance out"
    if infeasible := [run.instance for run in runs if run.status == "infeasible" and run.instance not in best]:
        yield f"Infeasibility is claimed on {some(infeasible)}, where every run counts as a failure; {cure}."
    if unbounded := [run.instance for run in runs if run.status == "feasible" and run.message.startswith(UNBOUNDED)]:
        yield f"Unboundedness is claimed on {some(unbounded)}, where the ranking compares arbitrary solutions; {cure}."


def _bound_exceeds(run: RunRecord, value: float | None) -> bool:
    return run.bound is not None and value is not None and run.clearly_worse(run.bound, value)


def _root_exceeds(run: RunRecord, best: float | None) -> bool:
    return ROOT_BOUND in run.metrics and best is not None and run.clearly_worse(run.metrics[ROOT_BOUND], best)


def _with_uneven_seeds(group: Group) -> Iterator[str]:
    for instance in group.instances:
        cells = [own[instance] for own in group.timed.cells.values() if instance in own]
        if len({frozenset(entry.run.seed for entry in cell) for cell in cells}) > 1:
            yield instance
