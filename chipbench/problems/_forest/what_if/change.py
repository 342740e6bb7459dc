"""The difference between the costs of two cases, and how far it can be trusted."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from chipbench.toolkit.commands import clearly_above
from chipbench.toolkit.tables import number

NOISE_SEEDS = 3
"""Runs of the instance as it is, whose spread is the solver's noise."""
_SPREADS = 2.0
"""A change counts as noise up to this many spreads, since a few runs understate the spread."""


class Range(NamedTuple):
    """Where a case's optimum lies."""

    bound: float | None
    cost: float


@dataclass(frozen=True)
class Change:
    """``amount`` is between the plans found. That between the optima lies from ``least`` to ``most``."""

    amount: float
    least: float | None
    most: float | None
    evidence: Literal["proven", "not proven", "within noise"]

    def __str__(self) -> str:
        if self.evidence == "within noise":
            return "no difference shows above the solver's noise"
        if not self.amount:
            return "the cost is the same" if self.evidence == "proven" else "the plan found costs the same"
        said = f"{'costs' if self.amount > 0 else 'saves'} {number(abs(self.amount))}{' more' * (self.amount > 0)}"
        if self.evidence == "not proven":
            return f"the plan found {said}, but that is not proven: better plans could undo it"
        sure = self.least if self.amount > 0 else self.most
        return f"it {said}" + (f", of which {number(abs(sure or 0.0))} is proven" if sure != self.amount else "")


def change(base: Range, case: Range, spread: float, unit: float) -> Change:
    """It is proven only if the ranges do not overlap, or are one and the same point."""

    def difference(first: float, second: float) -> float:
        return first - second if clearly_above(max(first, second), min(first, second), unit) else 0.0

    def tight(each: Range) -> float | None:
        return each.cost if each.bound is not None and not difference(each.cost, each.bound) else each.bound

    amount, base_bound, case_bound = difference(case.cost, base.cost), tight(base), tight(case)
    least = None if case_bound is None else difference(case_bound, base.cost)
    most = None if base_bound is None else difference(case.cost, base_bound)
    if (least or 0.0) > 0 or (most or 0.0) < 0 or least == most == 0:
        return Change(amount, least, most, "proven")
    return Change(amount, least, most, "within noise" if 0 < abs(amount) <= _SPREADS * spread else "not proven")
