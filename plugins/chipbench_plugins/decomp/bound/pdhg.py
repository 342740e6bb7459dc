"""A bound from a linear program too large for the simplex method, by a first-order method.

The method is the primal-dual hybrid gradient of Chambolle and Pock, with Halpern's anchor and restarts as in Lu and
Yang's variant. Rows and columns come and go at each restart. Its duals are never exact, and need not be: the bound is
worked out from them, over all columns, by weak duality.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.bound.model import dual_bound, stack_cuts, usable_duals
from chipbench_plugins.decomp.bound.relaxation import PhaseRelaxation
from chipbench_plugins.decomp.params import PdhgParams

Matrix = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]
"""Compressed rows: their starts, columns and values."""


class Iterate(NamedTuple):
    """The primal or the dual half of the iteration, scaled."""

    matrix: Matrix
    """With a row for each entry of this half."""
    lower: Floats
    upper: Floats
    anchor: Floats
    point: Floats
    stepped: Floats


class PrimalDualHybridGradient:
    """Solves a relaxation's LP, with its lazy rows and cuts. `scale` is a guess at the optimum, above zero."""

    def __init__(self, relaxation: PhaseRelaxation, params: PdhgParams, scale: float) -> None:
        self.relaxation, self.model, self.params, self.scale = relaxation, relaxation.model, params, scale
        width = len(self.model.cost)
        self.rows, self.lazy = self.model.rows.matrix(width), self.model.lazy.matrix(width)
        self.cuts = stack_cuts([], width)
        self.origin, self.idle = np.zeros((2, 0), np.int64)
        """By cut: its number as a lazy row, or -1; and the rounds for which it has been slack."""
        self.values, self.duals, self.reduced = self.model.lower, np.zeros(self.rows.shape[0]), self.model.cost
        self.weight, self.iterations, self.bound = scale / params.weight_divisor, 0, -math.inf

    def steps(self, tolerance: float) -> Iterator[None]:
        """Work in steps, until the bound stays near the point's cost and rises by less than the share `tolerance`.

        One round is not enough to tell: a point that is far from feasible may pass the bound on its way up.
        """
        params, history, rounds_near = self.params, [-math.inf] * self.params.stall_rounds, 0
        for _ in range(params.max_rounds):
            yield from self._round()
            history.append(self.bound)
            gap = abs(self.model.cost @ self.values - self.bound)
            rounds_near = rounds_near + 1 if gap <= (params.stop_gap + tolerance) * abs(self.bound) + 1e-3 else 0
            rise = self.bound - history[-1 - params.stall_rounds]
            if rounds_near >= params.stop_rounds and rise <= tolerance * abs(self.bound) + 1e-3:
                return
            yield
            self._renew_cuts()
            yield

    def _round(self) -> Iterator[None]:
        """Iterate from the present point, restart, and work out a bound."""
        model, params, matrix = self.model, self.params, sparse.vstack([self.rows, self.cuts], format="csr")
        row_lower = np.append(model.rows.lower, np.full(len(self.idle), -np.inf))
        row_upper = np.append(model.rows.upper, np.zeros(len(self.idle)))
        columns = self._priced_columns()
        scaled, by_row, by_column = _equilibrate(matrix[:, columns], model.upper[columns], params)
        box = (model.lower[columns] / by_column, model.upper[columns] / by_column)
        primal = _new_iterate(scaled.T.tocsr(), *box, self.values[columns] / by_column)
        dual = _new_iterate(scaled, row_lower * by_row, row_upper * by_row, self.duals / by_row)
        cost = params.cost_discount * model.cost[columns] * by_column
        yield
        count = params.first_iterations + self.iterations // params.iteration_divisor
        chunk = 1 + params.entries_per_step // (scaled.nnz + 1)
        for first in range(0, count, chunk):
            with metered("matrix_entries", scaled.nnz * min(chunk, count - first)):
                _iterate(primal, dual, cost, self.weight, first, min(first + chunk, count))
            yield
        self.iterations += count
        self._update_weight(*(float(np.linalg.norm(side.stepped - side.anchor)) for side in (primal, dual)))
        self.values = np.zeros(len(model.cost))
        self.values[columns] = primal.stepped * by_column
        self.duals = usable_duals(dual.stepped * by_row, row_lower, row_upper)
        self.reduced = model.cost - self.duals @ matrix
        bound = dual_bound(self.duals, (row_lower, row_upper), self.reduced, (model.lower, model.upper))
        self.bound = max(self.bound, bound)

    def _priced_columns(self) -> Ints:
        """All but the unused moves that cost far more than they bring."""
        params, moves, wanted = self.params, self.relaxation.walk.move, self.model.upper > 0
        cheap = self.reduced[moves] < params.pricing_share * self.model.cost[moves] + params.pricing_floor * self.scale
        wanted[moves] &= cheap | (self.values[moves] > 0)
        return np.flatnonzero(wanted)

    def _update_weight(self, primal_change: float, dual_change: float) -> None:
        """Balance the two step sizes by how far each half has moved."""
        if min(primal_change, dual_change) > 1e-9:
            update, (low, high) = self.params.weight_update, self.params.weight_divisor_range
            weight = self.weight ** (1 - update) * (dual_change / primal_change) ** update
            self.weight = min(max(weight, self.scale / high), self.scale / low)

    def _renew_cuts(self) -> None:
        """Drop the cuts that have long been slack, and add the lazy rows and cuts that the point breaks."""
        fixed, of_cuts = np.split(self.duals, [self.rows.shape[0]])
        idle = np.where((of_cuts == 0) & (self.cuts @ self.values < -self.params.min_violation / 2), self.idle + 1, 0)
        keep, excess = idle < self.params.idle_rounds, self.lazy @ self.values
        excess[self.origin[self.origin >= 0]] = 0
        violated = np.flatnonzero(excess > self.params.min_violation)
        violated = violated[np.argsort(-excess[violated], kind="stable")[: self.params.rows_per_round]]
        found = stack_cuts(self.relaxation.cuts(self.values), len(self.values))
        self.cuts = sparse.vstack([self.cuts[keep], self.lazy[violated], found], format="csr")
        fresh = np.zeros(len(violated) + found.shape[0], np.int64)
        self.origin = np.concatenate([self.origin[keep], violated, np.full(found.shape[0], -1)])
        self.idle, self.duals = np.append(idle[keep], fresh), np.concatenate([fixed, of_cuts[keep], fresh])


def _equilibrate(matrix: Any, upper: Floats, params: PdhgParams) -> tuple[Any, Floats, Floats]:
    """The matrix scaled to a norm of at most 1, and the factors of its rows and columns."""
    size, by_column = abs(matrix), np.clip(upper * params.column_scale, 1, params.max_column_scale)
    largest = (size @ sparse.diags_array(by_column)).max(axis=1).toarray().ravel()
    by_row = 1 / np.where(largest > 0, largest, 1)
    row_sums, column_sums = by_row * (size @ by_column), by_column * (by_row @ size)
    by_row, by_column = by_row / np.sqrt(row_sums.clip(1e-3)), by_column / np.sqrt(column_sums.clip(1e-3))
    matrix.data *= np.repeat(by_row, np.diff(matrix.indptr)) * by_column[matrix.indices]
    return matrix, by_row, by_column


def _new_iterate(matrix: Any, lower: Floats, upper: Floats, start: Floats) -> Iterate:
    rows = (matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)
    return Iterate(matrix=rows, lower=lower, upper=upper, anchor=start, point=start.copy(), stepped=start.copy())


@kernel
def _iterate(primal: Iterate, dual: Iterate, cost: Floats, weight: float, first: int, stop: int) -> None:
    """Each iteration reflects the point in its gradient step, then pulls it a little back to the anchor."""
    x, y, step = primal.point, dual.point, 1 / weight
    for iteration in range(first, stop):
        pull = 1 / (iteration + 2)
        for j in range(len(x)):
            moved = x[j] - step * (cost[j] - _product(primal.matrix, j, y))
            primal.stepped[j] = min(max(moved, primal.lower[j]), primal.upper[j])
            x[j] = 2 * primal.stepped[j] - x[j]
        for i in range(len(y)):
            moved = y[i] - weight * _product(dual.matrix, i, x)
            dual.stepped[i] = max(moved + weight * dual.lower[i], 0) + min(moved + weight * dual.upper[i], 0)
            y[i] = (1 - pull) * (2 * dual.stepped[i] - y[i]) + pull * dual.anchor[i]
        for j in range(len(x)):
            x[j] += pull * (primal.anchor[j] - x[j])


@inlined
def _product(matrix: Matrix, row: int, vector: Floats) -> float:
    starts, columns, values = matrix
    total = 0.0
    for entry in range(starts[row], starts[row + 1]):
        total += values[entry] * vector[columns[entry]]
    return total
