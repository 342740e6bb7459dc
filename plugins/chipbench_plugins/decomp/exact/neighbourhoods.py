"""Large neighbourhood search with the exact tree, for plans while the proof is far off. It proves nothing.

A neighbourhood frees some stands of the best plan known, and holds each other one to its week, or standing. The route
is always free. Neighbourhoods grow while their passes end within an effort limit, and shrink when they do not.
"""

import math

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.exact.passes import Passes
from chipbench_plugins.decomp.params import ExactParams

_BY_WEEK, _BY_DISTRICT, _AT_RANDOM = _KINDS = range(3)


class NeighbourhoodSearch:
    """``plan`` is the best plan that it found itself, and ``cost`` its cost. ``effort`` counts that of all passes."""

    def __init__(self, arrays: Arrays, model: Model, params: ExactParams) -> None:
        self.plan: Plan | None = None
        self.cost, self.effort = math.inf, 0
        self._arrays, self._model, self._params, self._rng = arrays, model.copy(), params, np.random.default_rng(0)
        self._passes = Passes(self._model, params)
        self._sizes = [float(params.first_free_stands) for _ in _KINDS]
        self._kind, self._effort_limit, self._running = _BY_WEEK, float(params.neighbourhood_effort), False

    def step(self, best: Plan, limit: float) -> None:
        """Search on for plans under the limit. A new neighbourhood is one of ``best``."""
        passes, params = self._passes, self._params
        if not self._running:
            self._begin(best.stand_week, limit)
        before = passes.effort
        passes.work(params.effort_per_step, limit)
        self.effort += passes.effort - before
        if passes.cost < self.cost:
            self.cost, self.plan = passes.cost, self._model.plan(passes.best)
        if passes.complete or passes.effort >= self._effort_limit:
            size = self._sizes[self._kind] + (1 if passes.complete else -1)
            self._sizes[self._kind] = min(max(size, 1), len(best.stand_week))
            self._effort_limit *= params.neighbourhood_growth
            self.effort += params.effort_per_step // 2  # about what beginning a pass takes
            self._running = False

    def _begin(self, stand_week: NDArray[np.int64], limit: float) -> None:
        self._kind, self._running = (self._kind + 1) % len(_KINDS), True
        free = np.zeros(len(stand_week), np.bool_)
        free[np.argsort(self._ranks(stand_week))[: round(self._sizes[self._kind])]] = True
        self._model.hold(stand_week, ~free)
        weeks = len(self._arrays.demand)
        loose = np.bincount(stand_week[free & (stand_week >= 0)], minlength=weeks)
        self._passes.begin(np.argsort(loose + self._rng.random(weeks)).tolist(), False, limit)

    def _ranks(self, stand_week: NDArray[np.int64]) -> NDArray[np.float64]:
        """By stand; the lowest are freed."""
        arrays, rng = self._arrays, self._rng
        noise = rng.random(len(stand_week))
        if self._kind == _BY_DISTRICT:
            return np.asarray(rng.permutation(len(arrays.move_cost))[arrays.district] + noise)
        if self._kind == _BY_WEEK:
            weeks = len(arrays.demand)
            distance = np.abs(stand_week - rng.uniform(0, weeks - 1)) / weeks
            return np.where(stand_week >= 0, distance + noise / weeks, noise)
        return noise
