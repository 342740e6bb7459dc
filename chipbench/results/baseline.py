"""Each solver of a group against one of them."""

import math
from collections.abc import Sequence

from chipbench.results.measures import COUNT_SHIFT
from chipbench.results.scores import Group, Measure, mean_by_seed
from chipbench.results.significance import PairedTest, corrected, on_measure, paired_test


def against_baseline(group: Group, solvers: Sequence[str], baseline: str) -> list[PairedTest]:
    """The baseline is each test's second. The tests on one measure are one family for Holm's correction."""
    if baseline not in group.cells:
        return []
    others = [solver for solver in solvers if solver != baseline]
    timed = [solver for solver in others if not group.outside & {solver, baseline}]
    scores = [entry for solver in group.cells for entry in group.scores(solver)]
    rivals: dict[Measure, list[str]] = {
        "primal_gap": others,
        "time_to_proof": timed if any(entry.proven for entry in scores) else [],
        "time_to_target": timed,
        "primal_integral": timed,
        "primal_dual_integral": timed if any(entry.run.bound is not None for entry in scores) else [],
    }
    families = [[on_measure(group, measure, name, baseline) for name in names] for measure, names in rivals.items()]
    nodes = baseline, _nodes(group, baseline)
    families.append([paired_test("nodes", (s, _nodes(group, s)), nodes, tie=0, shift=COUNT_SHIFT) for s in timed])
    return [test for family in families for test in _corrected(list(filter(None, family)))]


def ratio(test: PairedTest) -> float | None:
    """Of the first solver's mean to the second's."""
    quotient = test.first_value / test.second_value if test.second_value else math.inf
    return quotient if math.isfinite(quotient) else None


def _corrected(family: Sequence[PairedTest]) -> list[PairedTest]:
    """A pair that ties everywhere is listed, but is no test."""
    tested = {test.first: test for test in corrected([test for test in family if test.ties < test.instances])}
    return [tested.get(test.first, test) for test in family]


def _nodes(group: Group, solver: str) -> dict[str, float]:
    """Where every run proved the optimum: a search that was cut short has too few."""
    means = {
        instance: mean_by_seed(cell, lambda entry: entry.run.metrics.get("nodes"))
        for instance, cell in group.cells[solver].items()
        if all(entry.proven for entry in cell)
    }
    return {instance: mean for instance, mean in means.items() if mean is not None and mean >= 0}
