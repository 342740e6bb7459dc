"""Wilcoxon's signed-rank tests between solvers, paired across instances, with Holm's correction."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from chipbench.results.scores import Group, Measure

LEVEL = 0.05
TESTED: Mapping[Measure, float] = {"primal_gap": 1e-9, "time_to_proof": 1e-3, "primal_integral": 1e-3}
"""In the order in which they decide, each with the largest difference that is a tie."""
_MOST_TO_ENUMERATE = 14


@dataclass(frozen=True)
class PairedTest:
    """Two solvers on the instances that both were run on. Lower values are better."""

    measure: Measure
    first: str
    second: str
    first_value: float
    second_value: float
    instances: int
    wins: int
    losses: int
    favours: str | None
    """The solver to which the signed ranks lean."""
    p: float
    p_holm: float = 1.0
    too_few: bool = True
    """Whether no outcome on the instances that differ could have been significant."""

    @property
    def significant(self) -> bool:
        return self.p_holm <= LEVEL


def paired_tests(group: Group, solvers: Sequence[str]) -> list[PairedTest]:
    """For each measure, the pairs that differ on it anywhere. These are one family for Holm's correction."""
    tests = []
    for measure in TESTED:
        eligible = [solver for solver in solvers if measure == "primal_gap" or solver not in group.outside]
        family = list(_family(group, eligible, measure))
        corrected = holm([test.p for test in family])
        at_best = holm([2.0 ** (1 - test.wins - test.losses) for test in family])
        for test, p_holm, least in zip(family, corrected, at_best, strict=True):
            tests.append(replace(test, p_holm=p_holm, too_few=least > LEVEL))
    return tests


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, highest = [1.0] * len(p_values), 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def instances_needed(tests: int) -> int:
    """The fewest on which a clean sweep is sure to be significant in a family of this size."""
    return math.ceil(math.log2(2 * tests / LEVEL))


def signed_rank_test(differences: Sequence[float]) -> tuple[float, float]:
    """The sum of the signed ranks of differences that are not 0, and its two-sided p-value."""
    import numpy as np
    from scipy import stats

    signed = np.sign(differences) * stats.rankdata(np.abs(differences))
    size, tied = len(signed), len(set(np.abs(signed))) < len(signed)
    if tied and size <= _MOST_TO_ENUMERATE:
        p = stats.permutation_test((signed,), np.sum, permutation_type="samples", n_resamples=np.inf).pvalue
    else:
        p = stats.wilcoxon(signed, method="approx" if tied or size > 50 else "exact").pvalue
    return float(signed.sum()), float(p)


def _family(group: Group, solvers: Sequence[str], measure: Measure) -> Iterator[PairedTest]:
    means = {solver: group.means(solver, measure) for solver in solvers}
    for first, second in combinations(solvers, 2):
        pairs = [(value, means[second][name]) for name, value in means[first].items() if name in means[second]]
        if not (leads := [_lead(group, measure, a, b) for a, b in pairs if abs(a - b) > TESTED[measure]]):
            continue
        lean, p = signed_rank_test(leads)
        own, other = (group.average(values, measure) for values in zip(*pairs, strict=True))
        wins, favours = sum(lead > 0 for lead in leads), first if lean > 0 else second if lean < 0 else None
        yield PairedTest(measure, first, second, own, other, len(pairs), wins, len(leads) - wins, favours, p)


def _lead(group: Group, measure: Measure, own: float, other: float) -> float:
    """Times are compared by ratio, as in their mean. Rounding keeps equal leads tied."""
    lead = math.log((other + group.shift) / (own + group.shift)) if measure == "time_to_proof" else other - own
    return round(lead, 12)
