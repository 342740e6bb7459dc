"""Wilcoxon's signed-rank tests between solvers, paired across instances, with Holm's correction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from chipbench.results import measures
from chipbench.results.scores import Group, Measure

LEVEL = 0.05
_SAME_TIME = 1e-3
TESTED: Mapping[Measure, float] = {"primal_gap": 1e-9, "time_to_proof": _SAME_TIME, "primal_integral": _SAME_TIME}
"""In the order in which they decide, each with the largest difference that is a tie."""
_MOST_TO_ENUMERATE = 14
Values = tuple[str, Mapping[str, float]]
"""A solver, and its value on each instance."""


@dataclass(frozen=True)
class PairedTest:
    """Two solvers on the instances that both were run on. Lower values are better."""

    measure: str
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
    def ties(self) -> int:
        return self.instances - self.wins - self.losses

    @property
    def significant(self) -> bool:
        return self.p_holm <= LEVEL


def paired_tests(group: Group, solvers: Sequence[str]) -> list[PairedTest]:
    """For each measure, the pairs that differ on it anywhere. These are one family for Holm's correction."""
    tests = []
    for measure in TESTED:
        eligible = [solver for solver in solvers if measure == "primal_gap" or solver not in group.outside]
        family = (on_measure(group, measure, first, second) for first, second in combinations(eligible, 2))
        tests += corrected([test for test in family if test and test.ties < test.instances])
    return tests


def on_measure(group: Group, measure: Measure, first: str, second: str) -> PairedTest | None:
    own, other = group.means(first, measure), group.means(second, measure)
    shift = group.shift if measure.startswith("time") else None
    return paired_test(measure, (first, own), (second, other), tie=TESTED.get(measure, _SAME_TIME), shift=shift)


def paired_test(measure: str, first: Values, second: Values, *, tie: float, shift: float | None) -> PairedTest | None:
    """None if the two share no instance. With a ``shift``, values are compared by ratio and means are geometric."""
    (name, own), (other_name, other) = first, second
    if not (pairs := [(value, other[instance]) for instance, value in own.items() if instance in other]):
        return None
    leads = [_lead(a, b, shift) for a, b in pairs if abs(a - b) > tie]
    lean, p = signed_rank_test(leads) if leads else (0.0, 1.0)
    mean, other_mean = (
        measures.shifted_geometric_mean(values, shift) if shift else fmean(values)
        for values in zip(*pairs, strict=True)
    )
    wins, favours = sum(lead > 0 for lead in leads), name if lean > 0 else other_name if lean < 0 else None
    return PairedTest(measure, name, other_name, mean, other_mean, len(pairs), wins, len(leads) - wins, favours, p)


def corrected(family: Sequence[PairedTest]) -> list[PairedTest]:
    """With Holm's correction."""
    adjusted = holm([test.p for test in family])
    at_best = holm([2.0 ** (1 - test.wins - test.losses) for test in family])
    return [
        replace(test, p_holm=p_holm, too_few=least > LEVEL)
        for test, p_holm, least in zip(family, adjusted, at_best, strict=True)
    ]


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


def _lead(own: float, other: float, shift: float | None) -> float:
    """Rounding keeps equal leads tied."""
    return round(math.log((other + shift) / (own + shift)) if shift else other - own, 12)
