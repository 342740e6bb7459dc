"""Figures of merit of one run, given the best objective that is known, and their mean."""

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from chipbench.results.record import RunRecord, clearly_above, signed

ROOT_BOUND = "root_bound"
"""The metric that holds the bound at the end of the root node."""
COUNT_SHIFT = 100.0
"""Of geometric means of nodes and iterations."""


def primal_gap(objective: float | None, best: float | None, unit: float | None = None) -> float:
    """Berthold's gap: between 0 and 1, and 1 with no solution. What beats ``best`` has none."""
    if objective is None or best is None:
        return 1.0
    if not clearly_above(objective, best, unit):
        return 0.0
    if best > 0:
        return (objective - best) / objective
    return (objective - best) / -best if objective < 0 else 1.0


def gap_of(run: RunRecord, objective: float | None, best: float | None) -> float:
    """The primal gap of an objective of the run's instance, in its sense."""
    return primal_gap(signed(objective, run.sign), signed(best, run.sign), run.cost_unit)


def excess(run: RunRecord, reference: float | None) -> float | None:
    """As papers give the gap to a published value: by how much the run is worse, relative to that value."""
    if run.objective is None or reference is None:
        return None
    return _share(run.sign * (run.objective - reference), reference)


def root_gap(run: RunRecord, best: float | None) -> float | None:
    """By how much the bound at the root falls short of ``best``, relative to it. A bound beyond it has no gap."""
    root = run.metrics.get(ROOT_BOUND)
    if root is None or best is None or run.clearly_worse(root, best):
        return None
    return _share(run.sign * (best - root), best) if run.clearly_worse(best, root) else 0.0


def _share(difference: float, whole: float) -> float | None:
    """None if it has no finite value."""
    if not difference:
        return 0.0
    return share if whole and abs(share := difference / abs(whole)) < 1e300 else None


def incumbents(run: RunRecord) -> Iterator[tuple[float, float]]:
    """The time and objective of each improvement. An invalid run has none; one with no trace has one, at its end."""
    if run.status == "invalid" or run.objective is None:
        return
    last, sign, limit = math.inf, run.sign, run.time_limit
    for seconds, objective, _ in (*run.trace, (run.seconds, run.objective, None)):
        if objective is not None and sign * objective < last:
            last = sign * objective
            yield seconds if seconds < limit else limit, objective


def _primal_gaps(run: RunRecord, best: float | None) -> Iterator[tuple[float, float]]:
    """The time and primal gap of each improvement."""
    sign, unit, target = run.sign, run.cost_unit, signed(best, run.sign)
    return ((seconds, primal_gap(sign * objective, target, unit)) for seconds, objective in incumbents(run))


def primal_integral(run: RunRecord, best: float | None) -> float:
    """The area under the primal gap up to the time limit, in seconds."""
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, reached in _primal_gaps(run, best):
        area += gap * (seconds - since)
        since, gap = seconds, reached
    return area + gap * (run.time_limit - since)


def primal_dual_integral(run: RunRecord) -> float:
    """The area up to the time limit under the primal gap's formula, taken between the run's incumbent and its bound.

    Where either is missing, the gap is 1.
    """
    limit, sign = run.time_limit, run.sign
    if run.status == "invalid" or run.objective is None or run.bound is None:
        return limit
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, objective, bound in (*run.trace, (run.seconds, run.objective, run.bound)):
        if objective is not None and bound is not None and seconds < limit:
            if seconds > since:
                area, since = area + gap * (seconds - since), seconds
            gap = primal_gap(sign * objective, sign * bound, run.cost_unit)
    return area + gap * (limit - since)


def time_to_target(run: RunRecord, best: float | None, gap: float = 0.0) -> float | None:
    """When the primal gap first fell to ``gap``, if it ever did."""
    return next((seconds for seconds, reached in _primal_gaps(run, best) if reached <= gap), None)


def time_to_proof(run: RunRecord) -> float:
    """A run that proved nothing is charged the limit."""
    return min(run.seconds, run.time_limit) if run.status == "optimal" else run.time_limit


def mean(values: Sequence[float]) -> float:
    """Also of numbers whose sum would overflow."""
    return math.fsum([value / len(values) for value in values])


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float:
    """``exp(mean(ln(v + shift))) − shift``, for a shift above 0."""
    return shift * math.expm1(fmean(math.log1p(value / shift) for value in values))
