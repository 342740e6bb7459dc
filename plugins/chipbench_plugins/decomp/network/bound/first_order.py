"""Duals of the relaxation, in rounds of a first-order method on the series that matter at the time.

Each round gives the longest steps to the series that have lately moved most. Its duals are never exact, and need not
be: the bound is worked out from them in double precision, over all columns.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.bound.model import usable_duals
from chipbench_plugins.decomp.network.bound.iteration import Half, iterate, single
from chipbench_plugins.decomp.network.bound.relaxation import Relaxation
from chipbench_plugins.decomp.network.bound.series import Axis, Entries, Matrix, Table, compress, product
from chipbench_plugins.decomp.network.bound_params import FirstOrderParams

Box = tuple[Floats, Floats]
_TINY = 1e-9
_NEGLIGIBLE = 1e-6
"""Of a column's size. The checker's tolerance lets a little be hauled even in a week without hours."""
_LEAST_LOAD = 1e-3
"""Limits the step of a series that has next to no entries."""


class Side(NamedTuple):
    """The values or the duals of some series; those of the others are 0."""

    series: Ints
    table: Table
    moved: Floats
    """By series, of all: how far it has moved in the last rounds."""

    def whole(self) -> Floats:
        table = np.zeros((len(self.moved), self.table.shape[1]))
        table[self.series] = self.table
        return table


class Point(NamedTuple):
    """All that a round starts from."""

    values: Side
    duals: Side
    welcome: Ints
    """By column: the rounds for which it still takes part."""
    weight: float


class Round(NamedTuple):
    point: Point
    bound: float
    """Infinite if the box holds no plan."""
    cost: float
    """Of the point, which need not be feasible, less what single stands save on lots. The bound tends to it."""


class FirstOrder:
    def __init__(self, relaxation: Relaxation, params: FirstOrderParams) -> None:
        self.relaxation, self.params, self.model = relaxation, params, relaxation.model
        self.rows, self.columns, entries = self.model.row_axis, self.model.column_axis, self.model.entries
        self.patterns = single(self.model.patterns)
        self.mean = single((np.arange(self.model.width) < self.model.weeks) / self.model.weeks)
        self.column_size = _usual(self.columns.upper).clip(_TINY)
        patterns = _usual(abs(self.model.patterns).reshape(-1, self.model.width))
        largest = np.zeros(self.rows.count)
        np.maximum.at(
            largest, entries.row, abs(entries.factor) * patterns[entries.pattern] * self.column_size[entries.column]
        )
        self.row_size = 1 / np.where(largest > _TINY, largest, 1)
        self.binding = np.isfinite(self.rows.lower) | np.isfinite(self.rows.upper)
        self.binding[:, self.model.weeks :] = self.binding[[0, -1]] = False
        self.unmet = ((self.rows.lower > 0) | (self.rows.upper < 0)).any(axis=1)
        """By row: whether it needs a dual even if it has no columns."""
        self.first_weight = 1.0

    def start(self) -> Point:
        """Nothing done and nothing priced, with the cheapest moves and hauls."""
        welcome, cost = np.ones(self.columns.count, np.int64), self.columns.cost
        for block in self.relaxation.optional:
            cheapest = self._few(np.where(self.columns.upper[block] > 0, cost[block], np.inf).min(axis=2), np.inf)
            welcome[block] = cheapest * self.params.idle_rounds
        usual = float((cost.max(axis=1) * self.column_size)[welcome > 0].mean())
        self.first_weight = self.params.weight * (usual or 1.0)
        empty = (np.zeros(0, np.int64), np.zeros((0, self.model.width)))
        return Point(
            Side(*empty, np.zeros(len(cost))), Side(*empty, np.zeros(self.rows.count)), welcome, self.first_weight
        )

    def round(self, point: Point, box: Box, count: int) -> Generator[None, None, Round]:
        """Iterate `count` times."""
        model, params = self.model, self.params
        wanted = (point.welcome > 0) & ((box[0] != 0) | (box[1] != 0)).any(axis=1)
        entries = Entries(*(part[wanted[model.entries.column]] for part in model.entries))
        needed = self.unmet | (np.bincount(entries.row, minlength=self.rows.count) > 0)
        wanted[[0, -1]] = needed[[0, -1]] = True
        columns, rows = np.flatnonzero(wanted), np.flatnonzero(needed)
        entries = entries._replace(row=needed.cumsum()[entries.row] - 1, column=wanted.cumsum()[entries.column] - 1)
        by_column = compress(entries, model.patterns, len(columns), model.width, transposed=True)
        by_row = compress(entries, model.patterns, len(rows), model.width, transposed=False)

        lower, upper = box[0][columns], box[1][columns]
        column_pace = self._pace(self.column_size[columns], point.values.moved[columns]) * (upper > lower)
        row_pace = self._pace(self.row_size[rows], point.duals.moved[rows]) * self.binding[rows]
        step = column_pace / np.maximum(
            self._load(by_column, row_pace, self.columns, columns), _LEAST_LOAD / self.column_size[columns, None]
        )
        dual_step = row_pace / np.maximum(
            self._load(by_row, column_pace, self.rows, rows), _LEAST_LOAD / self.row_size[rows, None]
        )
        values = point.values.whole()[columns].clip(lower, upper)
        primal = self._half(by_column, self.columns.yearly[columns], lower, upper, step / point.weight, values)
        sides = (self.rows.lower[rows], self.rows.upper[rows])
        dual = self._half(by_row, self.rows.yearly[rows], *sides, dual_step * point.weight, point.duals.whole()[rows])
        cost = single(self.columns.cost[columns])
        scratch, work = (single(cost), single(self.mean)), (len(entries.row) + len(columns) + len(rows)) * model.width
        yield
        chunk = 1 + params.entries_per_step // work
        for first in range(0, count, chunk):
            with metered("weekly_entries", work * min(chunk, count - first)):
                iterate(primal, dual, cost, *scratch, first, min(first + chunk, count), count)
            yield
        primal_side, primal_distance = self._side(primal, columns, point.values.moved, step)
        dual_side, dual_distance = self._side(dual, rows, point.duals.moved, dual_step)
        result = yield from self._assess(Point(primal_side, dual_side, point.welcome, point.weight), box)
        weight = self._weight(point.weight, primal_distance, dual_distance)
        # Near the optimum, round-off swallows short primal steps, and a weight that answered that would run away.
        if abs(result.cost - result.bound) < params.steady_gap * abs(result.cost):
            weight = min(weight, point.weight)
        return result._replace(point=result.point._replace(weight=weight))

    def _assess(self, point: Point, box: Box) -> Generator[None, None, Round]:
        """Work out the bound, and choose the next round's columns."""
        relaxation, values = self.relaxation, point.values
        duals = usable_duals(point.duals.whole(), self.rows.lower, self.rows.upper)
        reduced = relaxation.reduced_costs(duals)
        stands = relaxation.stand_costs(duals)
        bound = relaxation.bound(duals, stands, reduced, *box)
        cost = float((values.table * self.columns.cost[values.series]).sum())
        yield
        if bound > cost and relaxation.bound(duals, stands, reduced - self.columns.cost, *box) > 0:
            bound = math.inf
        elif math.isfinite(bound):
            cost += (stands - relaxation.lot_costs(reduced)) @ values.whole()[relaxation.reached, 0]
        used, welcome = np.zeros(self.columns.count, np.bool_), point.welcome.copy()
        used[values.series] = values.table.max(axis=1) > _NEGLIGIBLE * self.column_size[values.series]
        share = np.where(
            box[1] > _NEGLIGIBLE * self.column_size[:, None], reduced / (self.columns.cost + _TINY), np.inf
        ).min(axis=1)
        for block in relaxation.optional:
            promising = self._few(np.where(used[block], np.inf, share[block]), self.params.pricing_share)
            welcome[block] = np.where(used[block] | promising, self.params.idle_rounds, welcome[block] - 1)
        return Round(point._replace(welcome=welcome), bound + relaxation.constant, cost + relaxation.constant)

    def _few(self, score: Floats, limit: float) -> Flags:
        """Those below the limit that are among the lowest of their origin or their target."""
        rank = np.minimum(*(score.argsort(axis=axis).argsort(axis=axis) for axis in (0, 1)))
        return np.asarray((rank < self.params.priced) & (score < limit))

    def _pace(self, size: Floats, moved: Floats) -> Floats:
        share = moved / size
        usual = math.sqrt((share**2).mean())
        return (size * (share / usual + self.params.step_floor) if usual else size)[:, None]

    def _load(self, matrix: Matrix, pace: Floats, axis: Axis, series: Ints) -> Floats:
        """With a step of its pace over its load for each series, the method converges (Pock and Chambolle)."""
        sizes = matrix._replace(factor=abs(matrix.factor), patterns=abs(matrix.patterns))
        return product(sizes, pace, axis.yearly[series], self.model.weeks)

    def _half(self, matrix: Matrix, yearly: Flags, lower: Floats, upper: Floats, step: Floats, start: Floats) -> Half:
        matrix = matrix._replace(factor=single(matrix.factor), patterns=self.patterns)
        return Half(matrix, yearly, self.mean, single(lower), single(upper), single(step), single(start), single(start))

    def _side(self, half: Half, series: Ints, moved: Floats, step: Floats) -> tuple[Side, float]:
        """Where a half has ended, and how far it has come in the norm of its steps."""
        table = np.nan_to_num(half.point.reshape(step.shape), posinf=0, neginf=0)
        squares, moved = (table - half.anchor.reshape(step.shape)).astype(np.float64) ** 2, moved * self.params.memory
        moved[series] += np.sqrt(squares.sum(axis=1))
        return Side(series, table, moved), math.sqrt((squares / np.where(step > 0, step, np.inf)).sum())

    def _weight(self, weight: float, primal_distance: float, dual_distance: float) -> float:
        """Balance the two halves' steps by how far each has moved."""
        update, span = self.params.weight_update, self.params.weight_span
        if dual_distance > _TINY:
            weight = weight ** (1 - update) * (dual_distance / max(primal_distance, _TINY)) ** update
        return min(max(weight, self.first_weight / span), self.first_weight * span)


def _usual(table: Floats) -> Floats:
    """By series: the mean of its positive members."""
    return np.asarray(table.clip(0).sum(axis=1) / (table > 0).sum(axis=1).clip(1))
