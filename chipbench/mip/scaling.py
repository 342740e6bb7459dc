"""Puts a matrix into units that suit the engines, whose tolerances are absolute.

Every factor is a power of two, so nothing is rounded, and what is of an ordinary size keeps the factor 1. Rows and
columns are only ever scaled down, which widens the engine's tolerances: it rules out no plan for it.
"""

import math
from dataclasses import replace

import numpy as np

from chipbench.mip.matrix import Floats, Matrix, best_ends

_LARGE, _ORDINARY = 16, 7
"""Exponents of two: a row or column that is larger than the first is brought to the second."""
_ORDINARY_COSTS = (2.0**-3, 2.0**16)
_VISIBLE_COSTS = (1e-4, 1e8)
"""Engines may take a cost below the first for 0, and lose the others in the round-off of one above the second."""
_UNSEEN_COST = 1e-6
"""Near the engines' tolerance for reduced costs."""
_MAX_SWEEPS = 20


class Scaling:
    """``matrix`` is the original with ``x = columns * x_scaled``, and with each row divided by its factor."""

    columns: Floats

    def __init__(self, original: Matrix, *, as_given: bool = False) -> None:
        """With ``as_given``, every factor is 1."""
        self._as_given = as_given
        height, width = original.rows.shape
        self.columns, rows = (np.ones(width), np.ones(height)) if as_given else _factors(original)
        scaled = original.rows.copy()
        scaled.data *= self.columns[scaled.indices] / np.repeat(rows, np.diff(scaled.indptr))
        self.matrix = replace(
            original,
            cost=original.cost * self.columns,
            rows=scaled,
            row_lower=original.row_lower / rows,
            row_upper=original.row_upper / rows,
            lower=original.lower / self.columns,
            upper=original.upper / self.columns,
        )

    def money(self) -> float:
        """The unit of cost to begin with.

        For a matrix as given, or one whose cost has no evident floor, it lets engines see every cost if any unit does.
        Lowering a cost would change the model, and might leave it with no optimum.
        """
        money, (least, most) = money_for(self.matrix.cost), _VISIBLE_COSTS
        sizes = np.abs(self.matrix.cost[self.matrix.cost != 0])
        if not sizes.size or (np.isfinite(best_ends(self.matrix)).all() and not self._as_given):
            return money
        coarsest, finest = unit_for(float(sizes.min()) / least, 1), unit_for(float(sizes.max()) / most, 0)
        return min(max(money, finest), coarsest) if finest <= coarsest else money

    def hides_costs(self, money: float) -> bool:
        """Whether in this unit a cost is too small to be seen, and yet could lower the total by any amount."""
        return bool((np.abs(self.matrix.cost[np.isinf(best_ends(self.matrix))]) < _UNSEEN_COST * money).any())

    def priced_in(self, money: float) -> Matrix:
        """The matrix with its costs in this unit.

        A cost that an engine cannot see is brought nearer to 0, and the rest of it is charged as if its column were at
        its cheaper bound. No point gets dearer by that, so bounds stay valid.
        """
        matrix, (least, most) = self.matrix, _VISIBLE_COSTS
        with np.errstate(over="ignore"):
            cost = matrix.cost / money
        ends = best_ends(matrix)
        movable = np.isfinite(ends) & ((np.abs(cost) < least) | ((np.abs(cost) > most) & (ends == 0)))
        seen = np.where(movable, np.where(np.abs(cost) < least, 0.0, np.clip(cost, -most, most)), cost)
        moved = movable & (ends != 0)
        return replace(matrix, cost=seen, offset=matrix.offset / money + float(cost[moved] @ ends[moved]))


def money_for(cost: Floats) -> float:
    """The unit in which these costs are of an ordinary size."""
    sizes = np.abs(cost[cost != 0])
    if not sizes.size or _ORDINARY_COSTS[0] <= (typical := float(np.median(sizes))) <= _ORDINARY_COSTS[1]:
        return 1.0
    return unit_for(typical, _ORDINARY)


def unit_for(value: float, exponent: int) -> float:
    """The power of two in which the value is just below 2 to this exponent."""
    return math.ldexp(1.0, max(math.frexp(value)[1] - exponent, -1074))


def _factors(matrix: Matrix) -> tuple[Floats, Floats]:
    """For columns and rows.

    An integer column has size 1. A continuous one has the size at which its terms match the others in its rows, on
    the geometric mean; so sizes spread from the integer columns outwards.
    """
    entries, (height, width) = matrix.rows.tocoo(), matrix.rows.shape
    if np.abs(entries.data).max(initial=0.0) <= 2.0**_LARGE:
        return np.ones(width), np.ones(height)
    present = entries.data != 0
    row, column, logs = entries.row[present], entries.col[present], np.log2(np.abs(entries.data[present]))
    size = np.where(matrix.integer, 0.0, np.nan)
    for _ in range(_MAX_SWEEPS):
        if not (unknown := np.isnan(size)).any():
            break
        row_size = _means(row, logs + size[column], height)
        size[unknown] = _means(column, row_size[row] - logs, width)[unknown]
    size = np.where(size > _LARGE - _ORDINARY, size, 0.0)
    row_size = _means(row, logs + size[column], height)
    row_size = np.where(row_size > _LARGE - _ORDINARY, row_size, 0.0)
    return np.exp2(np.maximum(size - _ORDINARY, 0).round()), np.exp2(np.maximum(row_size - _ORDINARY, 0).round())


def _means(group: Floats, values: Floats, count: int) -> Floats:
    """By group, of the values that are not NaN; NaN where there is none."""
    known = ~np.isnan(values)
    members = group[known].astype(np.int64)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.bincount(members, values[known], count) / np.bincount(members, minlength=count))
