"""Column generation for one walk: a pattern for each week, with each stand used once and stock handed on.

A unit of flow runs through the year from the walk's first visit to its last. A leg carries it through one week, and may
chip in the visits from the one where it begins to the one where it ends. HiGHS only suggests prices; the bound is the
shortest path over the legs at those prices.
"""

import math
from collections.abc import Generator

import highspy
import numpy as np

from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins._shared.simplex import run_simplex
from chipbench_plugins.decomp.bound.model import Rows, Term
from chipbench_plugins.decomp.bound.patterns.grid import Grid
from chipbench_plugins.decomp.bound.patterns.pricing import Patterns, Prices, Pricing, join, no_patterns
from chipbench_plugins.decomp.params import PatternParams

_ROUND_OFF = 1e-10
_NEGLIGIBLE = 1e-6
_OPTIONS = {"output_flag": False, "presolve": "off", "simplex_strategy": 4, "simplex_scale_strategy": 0, "threads": 1}
"""The primal simplex method, which takes up new columns where it stopped."""


class ColumnGeneration:
    """`legs` says, by week and two visits, whether the week can begin in the one and end in the other.

    Only plans whose stock and purchases cost at most `budget` are bounded.
    """

    def __init__(self, grid: Grid, params: PatternParams, walk: tuple[int, ...], legs: Flags, budget: float) -> None:
        self.grid, self.params, self.visits, self.budget = grid, params, len(walk), budget
        self.week, self.first, self.last = np.nonzero(legs)
        onward = np.triu(np.ones((len(walk), len(walk)), np.bool_))
        self.districts = np.bitwise_or.accumulate(onward * (1 << np.array(walk)), axis=1)[self.first, self.last]
        pairs, self.pair = np.unique(np.column_stack([self.week, self.districts]), axis=0, return_inverse=True)
        self.pricing = Pricing(grid, pairs[:, 0].copy(), pairs[:, 1], grid.top(budget))
        self.bound, self.value = -math.inf, math.inf
        """What is proven, and the LP's cost so far, which no bound here can pass."""
        self.prices: Prices | None = None
        """Those that prove the bound."""
        places = np.vstack([legs.any(axis=2), np.zeros(len(walk), np.bool_)])
        places[1:] |= legs.any(axis=1)
        self.place_row = len(grid.size) + (np.cumsum(places) - 1).reshape(places.shape)
        count = len(grid.size) + int(places.sum())
        self.stock_row = count + np.arange(len(places))
        self._start(params.shortage_penalty * budget)

    def solve(self, pool: Patterns, hint: Prices | None) -> Generator[None, None, None]:
        """Raise the bound to the budget, or nearly as far as it goes."""
        params, target = self.params, self.budget
        if hint is not None:
            found = yield from self._evaluate(hint)
            if self.bound >= target:
                return
            self._add(found, None)
        fits = self._fits(pool).any(axis=1) & (np.maximum(pool.opening, pool.closing) <= self.pricing.top)
        self._add(pool.select(np.flatnonzero(fits)[-params.seed_size :]), None)
        smoothing = params.smoothing
        for _ in range(params.max_rounds):
            duals = yield from self._solve_lp()
            if duals is None or self.value - self.bound <= params.tolerance * self.value + _NEGLIGIBLE:
                return
            prices = Prices(np.maximum(-duals[: len(self.grid.size)], 0), duals[self.stock_row])
            prices.stock[[0, -1]] = 0
            if (best := self.prices) is not None:
                prices = Prices._make(new + smoothing * (old - new) for new, old in zip(prices, best, strict=True))
            found = yield from self._evaluate(prices)
            added = self.bound < target and self._add(found, duals)
            if self.bound >= target or not (added or smoothing):
                return
            smoothing = params.smoothing if added else 0.0

    def used(self) -> Patterns:
        """The patterns of the last LP's solution."""
        return join(self.patterns).select(np.flatnonzero(self.values[len(self.week) :] > _NEGLIGIBLE))

    def _start(self, penalty: float) -> None:
        """The rows, and for each leg a column that chips nothing and pays the penalty."""
        self.highs, stands = highspy.Highs(), len(self.grid.size)
        for name, value in (_OPTIONS | {"simplex_iteration_limit": self.params.pivots_per_step}).items():
            self.highs.setOptionValue(name, value)
        lower, upper = np.zeros((2, self.stock_row[-1] + 1))
        lower[:stands], upper[:stands] = -np.inf, 1
        lower[stands], upper[stands] = 1, 1
        ends = [self.place_row[-1, -1], self.stock_row[-1]]
        lower[ends], upper[ends] = -np.inf, np.inf
        self.highs.addRows(len(lower), lower, upper, 0, [], [], [])
        self.patterns, self.values = [no_patterns(stands)], np.zeros(0)
        none, legs = np.zeros_like(self.week), np.arange(len(self.week))
        idle = Patterns(
            self.week, none, none, none, np.full(len(legs), penalty), np.zeros((len(legs), stands), np.bool_)
        )
        self._pass(idle, legs)

    def _evaluate(self, prices: Prices) -> Generator[None, None, Patterns]:
        """Work out the bound at these prices. Returns the best patterns."""
        least, found = yield from self.pricing.price(prices)
        legs = np.full((len(self.grid.need), self.visits, self.visits), np.inf)
        legs[self.week, self.first, self.last] = least[self.pair.ravel()]
        reach = legs[0, 0]
        for week in legs[1:]:
            reach = (reach[:, None] + week).min(axis=0)
        size = prices.stand.sum() + np.abs(prices.stock).sum() * self.pricing.top * self.grid.cell
        bound = reach[-1] * (1 - _ROUND_OFF) - prices.stand.sum() - _ROUND_OFF * size
        if bound > self.bound:
            self.bound, self.prices = float(bound), prices
        yield
        return found

    def _fits(self, patterns: Patterns) -> Flags:
        """By pattern and leg."""
        return np.asarray((patterns.week[:, None] == self.week) & (patterns.districts[:, None] & ~self.districts == 0))

    def _add(self, patterns: Patterns, duals: Floats | None) -> bool:
        """Add each pattern on the leg where it gains most, if it gains; without duals, on its shortest leg."""
        if duals is None:
            reduced, by_leg = np.full(len(patterns.week), -np.inf), (self.last - self.first).astype(np.float64)
        else:
            stock = duals[self.stock_row] * self.grid.cell
            handed = stock[patterns.week] * patterns.opening - stock[patterns.week + 1] * patterns.closing
            reduced = patterns.cost - patterns.stands @ duals[: len(self.grid.size)] + handed
            by_leg = duals[self.place_row[self.week + 1, self.last]] - duals[self.place_row[self.week, self.first]]
        legs = np.where(self._fits(patterns), by_leg, np.inf).argmin(axis=1)
        gains = reduced + by_leg[legs] < -_NEGLIGIBLE
        self.patterns.append(patterns.select(gains))
        self._pass(self.patterns[-1], legs[gains])
        return bool(gains.any())

    def _pass(self, patterns: Patterns, legs: Ints) -> None:
        count, week, cell = len(legs), patterns.week, self.grid.cell
        column, stand = np.nonzero(patterns.stands)
        each = np.arange(count)
        terms: list[Term] = [
            (stand, column, 1.0),
            (self.place_row[week, self.first[legs]], each, 1.0),
            (self.place_row[week + 1, self.last[legs]], each, -1.0),
            (self.stock_row[week], each, -cell * patterns.opening),
            (self.stock_row[week + 1], each, cell * patterns.closing),
        ]
        rows = Rows()
        rows.add(self.highs.getNumRow(), terms)
        matrix = rows.matrix(count).tocsc()
        box = (np.zeros(count), np.full(count, np.inf))
        self.highs.addCols(count, patterns.cost, *box, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def _solve_lp(self) -> Generator[None, None, Floats | None]:
        """The duals, unless HiGHS fails."""
        for _ in range(self.params.max_rounds):
            run_simplex(self.highs)
            yield
            if (status := self.highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                break
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self.highs.getSolution()
        self.value, self.values = self.highs.getObjectiveValue(), np.array(solution.col_value)
        return np.array(solution.row_dual)
