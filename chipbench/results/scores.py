"""Runs as figures that can be compared, in groups with the same problem and limits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean
from typing import Literal

from chipbench.io.wording import count
from chipbench.results import measures
from chipbench.results.record import RunRecord

TARGET_GAP = 0.01
Measure = Literal["primal_gap", "time_to_proof", "primal_integral", "time_to_target", "primal_dual_integral"]


@dataclass(frozen=True)
class Score:
    """A run's figures. A wrong run scores as if it had found nothing. What was never reached costs the limit."""

    run: RunRecord
    wrong: bool
    primal_gap: float
    primal_integral: float
    time_to_proof: float
    time_to_target: float
    primal_dual_integral: float
    excess: float | None = None
    """Over the best solution seen or known. No value stands for a failure, so a run with no solution has none."""
    root_gap: float | None = None

    @property
    def feasible(self) -> bool:
        return not self.wrong and self.run.objective is not None

    @property
    def proven(self) -> bool:
        return self.feasible and self.run.status == "optimal"

    @property
    def on_target(self) -> bool:
        return self.primal_gap <= TARGET_GAP

    @property
    def status(self) -> str:
        return "refuted" if self.wrong and self.run.status != "invalid" else self.run.status


def score(run: RunRecord, best: float | None, refuted: bool) -> Score:
    limit = run.time_limit
    if refuted or run.status == "invalid":
        return Score(run, True, 1.0, limit, limit, limit, limit)
    reached = measures.time_to_target(run, best, TARGET_GAP)
    gap = measures.gap_of(run, run.objective, best)
    return Score(
        run,
        wrong=False,
        primal_gap=gap,
        primal_integral=measures.primal_integral(run, best),
        time_to_proof=measures.time_to_proof(run),
        time_to_target=limit if reached is None else reached,
        primal_dual_integral=measures.primal_dual_integral(run),
        excess=measures.excess(run, best) if gap else 0.0,
        root_gap=measures.root_gap(run, best),
    )


def by_seed(scores: Iterable[Score], measure: Measure) -> list[float]:
    """A value for each seed, which is the mean of its repeats."""
    repeats = defaultdict(list)
    for entry in scores:
        repeats[entry.run.seed].append(getattr(entry, measure))
    return [values[0] if len(values) == 1 else fmean(values) for values in repeats.values()]


@dataclass(frozen=True)
class Group:
    """Runs that may be pooled. It leaves out a solver that skipped everything, and an instance that all skipped."""

    problem: str
    time_limit: float
    memory_limit: float | None
    threads: int
    shift: float
    """Of the geometric means of times, in seconds."""
    cells: Mapping[str, Mapping[str, Sequence[Score]]]
    """By solver, then by instance."""
    _means: dict[tuple[str, Measure], dict[str, float]] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def instances(self) -> list[str]:
        return list(dict.fromkeys(instance for own in self.cells.values() for instance in own))

    @cached_property
    def outside(self) -> set[str]:
        """The solvers whose results were added from outside, and whose times therefore mean nothing here."""
        return {solver for solver in self.cells if any(entry.run.outside for entry in self.scores(solver))}

    @cached_property
    def timed(self) -> "Group":
        """Without those."""
        return replace(self, cells={solver: own for solver, own in self.cells.items() if solver not in self.outside})

    @property
    def title(self) -> str:
        if not self.time_limit:
            return f"{self.problem}, outside results"
        memory = f", {self.memory_limit:,g} MB" if self.memory_limit else ""
        return f"{self.problem}, {self.time_limit:,g} s{memory}, {count(self.threads, 'thread')}"

    def scores(self, solver: str) -> list[Score]:
        return [entry for cell in self.cells[solver].values() for entry in cell]

    def means(self, solver: str, measure: Measure) -> Mapping[str, float]:
        """The mean over seeds, for each instance that the solver was run on."""
        if (solver, measure) not in self._means:
            cells = self.cells[solver].items()
            self._means[solver, measure] = {instance: fmean(by_seed(cell, measure)) for instance, cell in cells}
        return self._means[solver, measure]

    def charged(self, solver: str, measure: Measure) -> list[float]:
        """``means`` for every instance, with the worst value where the solver was not run."""
        means, worst = self.means(solver, measure), 1.0 if measure == "primal_gap" else self.time_limit
        return [means.get(instance, worst) for instance in self.instances]

    def average(self, values: Iterable[float], measure: Measure) -> float:
        """Times have a shifted geometric mean, and the rest a plain one."""
        return measures.shifted_geometric_mean(values, self.shift) if measure.startswith("time") else fmean(values)


def mean_by_seed(scores: Iterable[Score], value: Callable[[Score], float | None]) -> float | None:
    """Over the runs that have a value, with the repeats of a seed averaged first."""
    repeats = defaultdict(list)
    for entry in scores:
        if (found := value(entry)) is not None:
            repeats[entry.run.seed].append(found)
    means = [values[0] if len(values) == 1 else measures.mean(values) for values in repeats.values()]
    return measures.mean(means) if means else None


def make_groups(scores: Iterable[Score], shift: float | None = None) -> list[Group]:
    """Without a ``shift``, each group takes a hundredth of its time limit, and at most 10 s.

    An outside result joins every group that has its instance. Those that join none form a group with no limits.
    """
    alike: dict[tuple[str, float, float | None, int], list[Score]] = defaultdict(list)
    outside: list[Score] = []
    for entry in scores:
        run = entry.run
        (outside if run.outside else alike[run.problem, run.time_limit, run.memory_limit, run.threads]).append(entry)
    homes = defaultdict(set)
    for key, own in alike.items() if outside else ():
        for entry in own:
            if entry.run.status != "skipped":
                homes[entry.run.instance].add(key)
    for entry in outside:
        for key in homes[entry.run.instance] or [(entry.run.problem, 0.0, None, 1)]:
            alike[key].append(entry)
    groups = (Group(*key, shift or min(max(key[1] / 100, 0.001), 10.0), _cells(own)) for key, own in alike.items())
    return [group for group in groups if group.cells]


def _cells(scores: Sequence[Score]) -> dict[str, dict[str, list[Score]]]:
    scores = _fairly_timed(scores)
    tried = [entry.run for entry in scores if entry.run.status != "skipped"]
    solvers, instances = {run.solver for run in tried}, {run.instance for run in tried}
    cells: dict[str, dict[str, list[Score]]] = {}
    for entry in scores:
        if entry.run.solver in solvers and entry.run.instance in instances:
            cells.setdefault(entry.run.solver, {}).setdefault(entry.run.instance, []).append(entry)
    return cells


def _fairly_timed(scores: Sequence[Score]) -> Sequence[Score]:
    """Without the disturbed runs that have a clean repeat or were paused, unless they are wrong.

    An instance on which that leaves a solver no run is left out for all, or it would count as that solver's failure.
    """
    if not any(entry.run.disturbed for entry in scores):
        return scores
    clean = {entry.run.job for entry in scores if not entry.run.disturbed and entry.run.status != "skipped"}

    def counts(entry: Score) -> bool:
        run = entry.run
        return not run.disturbed or entry.wrong or not (run.job in clean or run.paused)

    kept = list(filter(counts, scores))
    emptied = {(s.run.instance, s.run.solver) for s in scores} - {(s.run.instance, s.run.solver) for s in kept}
    lost = {instance for instance, _ in emptied}
    return [entry for entry in kept if entry.run.instance not in lost]
