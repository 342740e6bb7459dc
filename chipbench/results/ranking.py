"""The solvers of a group in order, and their performance profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from statistics import fmean

from chipbench.results import measures
from chipbench.results.scores import Group, Measure, by_seed, mean_by_seed

INSTANT = 0.01
"""Ratios of shorter times than this are noise."""


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A solver's place in a group. Counts are of runs, except that ``missing`` counts instances.

    An outside result has no times.
    """

    problem: str
    rank: int
    solver: str
    runs: int
    feasible: int
    optimal: int
    wrong: int
    mean_primal_gap: float
    mean_seconds: float | None
    group: int
    skipped: int
    missing: int
    on_target: int
    mean_primal_integral: float | None
    time_to_proof: float | None
    time_to_target: float | None
    seed_spread: float | None
    """The standard deviation of the primal gap over seeds, as a mean over instances."""
    mean_excess: float | None
    """This and the root gap are means over the instances that have one."""
    mean_root_gap: float | None
    mean_primal_dual_integral: float | None


def rank(group: Group, number: int) -> list[Standing]:
    """By mean primal gap, then the share of proofs, then time to proof, then the primal integral.

    Against an outside result only the gap counts.
    """
    standings = [_standing(group, number, solver) for solver in sorted(group.cells)]
    merits = [_merit(group, standing) for standing in standings]
    ranked = [
        replace(s, rank=1 + sum(m[: len(own)] < own[: len(m)] for m in merits))
        for s, own in zip(standings, merits, strict=True)
    ]
    return sorted(ranked, key=lambda standing: (standing.rank, standing.solver in group.outside))


def performance_ratios(group: Group, measure: Measure) -> dict[str, list[float]]:
    """For each solver and instance, its time over the best solver's; infinite unless every seed got there."""
    times = {solver: _times(group, solver, measure) for solver in group.cells}
    fastest = [min(column) for column in zip(*times.values(), strict=True)]
    return {
        solver: [time / best if time < math.inf else math.inf for time, best in zip(own, fastest, strict=True)]
        for solver, own in times.items()
    }


def _times(group: Group, solver: str, measure: Measure) -> list[float]:
    succeeded = {
        instance: max(mean, INSTANT)
        for instance, mean in group.means(solver, measure).items()
        if all(s.proven if measure == "time_to_proof" else s.on_target for s in group.cells[solver][instance])
    }
    return [succeeded.get(instance, math.inf) for instance in group.instances]


def _merit(group: Group, standing: Standing) -> tuple[float, ...]:
    if standing.time_to_proof is None or standing.mean_primal_integral is None:
        return (round(standing.mean_primal_gap, 9),)
    proofs = sum(fmean(entry.proven for entry in cell) for cell in group.cells[standing.solver].values())
    times = round(standing.time_to_proof, 3), round(standing.mean_primal_integral, 3)
    return round(standing.mean_primal_gap, 9), -round(proofs, 9), *times


def _deviation(values: Sequence[float]) -> float:
    """The sample standard deviation. That of ``statistics`` works in fractions, which is slow."""
    if min(values) == max(values):
        return 0.0
    return math.dist(values, [fmean(values)] * len(values)) / math.sqrt(len(values) - 1)


def _standing(group: Group, number: int, solver: str) -> Standing:
    def average(measure: Measure) -> float:
        return group.average(group.charged(solver, measure), measure)

    def where_known(figure: str) -> float | None:
        means = (mean_by_seed(cell, attrgetter(figure)) for cell in group.cells[solver].values())
        return measures.mean(known) if (known := [mean for mean in means if mean is not None]) else None

    def timed(value: float) -> float | None:
        return None if solver in group.outside else value

    scores = group.scores(solver)
    gaps = (by_seed(cell, "primal_gap") for cell in group.cells[solver].values())
    spreads = [_deviation(seeds) for seeds in gaps if len(seeds) > 1]
    return Standing(
        problem=group.problem,
        group=number,
        rank=0,
        solver=solver,
        runs=len(scores),
        feasible=sum(entry.feasible for entry in scores),
        optimal=sum(entry.proven for entry in scores),
        on_target=sum(entry.on_target for entry in scores),
        wrong=sum(entry.wrong for entry in scores),
        skipped=sum(entry.run.status == "skipped" for entry in scores),
        missing=len(group.instances) - len(group.cells[solver]),
        mean_primal_gap=average("primal_gap"),
        mean_excess=where_known("excess"),
        mean_root_gap=where_known("root_gap"),
        mean_primal_integral=timed(average("primal_integral")),
        mean_primal_dual_integral=timed(average("primal_dual_integral")),
        mean_seconds=timed(fmean(group.charged(solver, "time_to_proof"))),
        time_to_proof=timed(average("time_to_proof")),
        time_to_target=timed(average("time_to_target")),
        seed_spread=fmean(spreads) if spreads else None,
    )
