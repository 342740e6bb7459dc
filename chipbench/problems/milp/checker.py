"""The judge of points. It works from the documents alone and shares no code with any engine or formulation."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from chipbench import Verdict, Violation
from chipbench.problems.milp.schema import Constraints, Instance, Solution, Variables

_TOLERANCE = 1e-6
"""As a share of the larger of 1 and the terms compared."""
_LARGEST_FRACTION = 0.01
"""Or every number above half a million would count as whole."""
_MOST_LISTED = 1_000

_Floats = NDArray[np.float64]


def check(instance: Instance, solution: Solution) -> Verdict:
    """The rules that the point breaks, and its objective over the variables that exist."""
    variables, values = instance.variables, solution.values
    point = np.array([values.get(name, 0.0) for name in variables.names])
    objective = math.fsum([instance.constant, *(np.array(variables.objective) * point).tolist()])
    known = set(variables.names)
    unknown = [name for name in values if name not in known]

    def stranger(at: int) -> Violation:
        return Violation("unknown_variable", f"there is no variable {unknown[at]!r}", {"variable": unknown[at]})

    violations = [
        *_listed(range(len(unknown)), stranger),
        *_variable_faults(variables, point),
        *_row_faults(instance.constraints, point),
    ]
    return Verdict(objective, violations)


def _variable_faults(variables: Variables, point: _Floats) -> Iterator[Violation]:
    kinds, size = np.frombuffer(variables.kinds.encode(), "S1"), np.abs(point)
    semi = np.isin(kinds, [b"S", b"N"])
    nearest, outside = _nearest(point, size, variables.lower, variables.upper)
    fraction = np.abs(point - np.round(point))
    broken = fraction > np.minimum(_TOLERANCE * np.maximum(size, 1.0), _LARGEST_FRACTION)

    def beyond(at: int) -> Violation:
        name, rule = variables.names[at], "semi_continuous" if semi[at] else "bound"
        message = f"the variable {name} is {_versus(point[at], nearest[at])}{', and is not 0' if semi[at] else ''}"
        return Violation(rule, message, {"variable": name}, float(abs(point[at] - nearest[at])))

    def fractional(at: int) -> Violation:
        message = f"the variable {variables.names[at]} is {point[at]:.12g}, which is not whole"
        return Violation("integrality", message, {"variable": variables.names[at]}, float(fraction[at]))

    yield from _listed(np.flatnonzero(outside & ~(semi & (size <= _TOLERANCE))).tolist(), beyond)
    yield from _listed(np.flatnonzero(broken & np.isin(kinds, [b"I", b"N"])).tolist(), fractional)


def _row_faults(constraints: Constraints, point: _Floats) -> Iterator[Violation]:
    """A row compares three terms: the sum of its positive products, that of its negative ones, and its limit."""
    height = len(constraints.names)
    rows = np.repeat(np.arange(height), np.array(constraints.lengths, np.int64))
    products = np.array(constraints.coefficients, np.float64) * point[np.array(constraints.columns, np.int64)]
    plus, minus = (np.bincount(rows, np.maximum(side, 0), height).astype(np.float64) for side in (products, -products))
    activity = plus - minus
    nearest, outside = _nearest(activity, np.maximum(plus, minus), constraints.lower, constraints.upper)

    def broken(at: int) -> Violation:
        message = f"the constraint {constraints.names[at]} comes to {_versus(activity[at], nearest[at])}"
        where = {"constraint": constraints.names[at]}
        return Violation("constraint", message, where, float(abs(activity[at] - nearest[at])))

    return _listed(np.flatnonzero(outside).tolist(), broken)


def _nearest(
    values: _Floats, sizes: _Floats, lower: Sequence[float | None], upper: Sequence[float | None]
) -> tuple[_Floats, NDArray[np.bool_]]:
    """The limit that each value breaks, if it does, and whether it does. None becomes NaN, which nothing breaks."""
    least, most = np.array(lower, np.float64), np.array(upper, np.float64)
    below = least - values > _TOLERANCE * np.maximum(np.maximum(sizes, np.abs(least)), 1.0)
    above = values - most > _TOLERANCE * np.maximum(np.maximum(sizes, np.abs(most)), 1.0)
    return np.where(below, least, most), below | above


def _versus(value: float, limit: float) -> str:
    return f"{value:.12g}, {'below its lower' if value < limit else 'above its upper'} limit of {limit:.12g}"


def _listed(places: Sequence[int], describe: Callable[[int], Violation]) -> Iterator[Violation]:
    yield from map(describe, islice(places, _MOST_LISTED))
    if (more := len(places) - _MOST_LISTED) > 0:
        yield Violation(describe(places[-1]).rule, f"and {more:,} more of this kind")
