"""What a reader must know before trusting a comparison."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from chipbench.io.wording import count, some
from chipbench.results.record import RunRecord, clearly_above
from chipbench.results.scores import Group


def cautions(runs: Sequence[RunRecord], groups: Sequence[Group], table: Mapping[str, float]) -> Iterator[str]:
    measured = [run for run in runs if run.status != "skipped"]
    machines = Counter(hardware(run) for run in measured if run.machine)
    if len(machines) > 1:
        shares = some(f"{count(number, 'run')} on {machine}" for machine, number in machines.items())
        yield f"These runs were made on mixed hardware, so their times may not be comparable: {shares}."
    if len(groups) > len({group.problem for group in groups}):
        yield "Runs with different limits are ranked and tested apart."
    ranked = {(group.problem, solver) for group in groups for solver in group.cells}
    if groups and (idle := [f"{r.solver} on {r.problem}" for r in runs if (r.problem, r.solver) not in ranked]):
        yield f"Not ranked, since every run was skipped: {some(idle)}."
    if uneven := [instance for group in groups for instance in _with_uneven_seeds(group)]:
        yield f"The solvers were not run with the same seeds on {some(uneven)}. Each is averaged over its own."
    if above := [r.instance for r in measured if r.status != "invalid" and _bound_exceeds(r, table.get(r.instance))]:
        yield f"A bound lies above the table's value on {some(above)}. The bound or the table is wrong."


def origins(runs: Iterable[RunRecord]) -> list[str]:
    """Where the instances come from, so that made-up data is never taken for real."""
    names: dict[str, list[str]] = {}
    for run in runs:
        names.setdefault(run.origin, []).append(run.instance)
    return [f"Origin of {some(instances, 12)}: {origin}" for origin, instances in names.items() if origin]


def hardware(run: RunRecord) -> str:
    """Hosts that differ only in name, kernel or the cores that they lend are the same hardware."""
    return str(run.machine.get("cpu") or "an unknown processor")


def _bound_exceeds(run: RunRecord, value: float | None) -> bool:
    return run.bound is not None and value is not None and clearly_above(run.bound, value)


def _with_uneven_seeds(group: Group) -> Iterator[str]:
    for instance in group.instances:
        cells = [own[instance] for own in group.cells.values() if instance in own]
        if len({frozenset(entry.run.seed for entry in cell) for cell in cells}) > 1:
            yield instance
