"""An exact search for small instances, which finds the optimum and proves it.

Passes through a branch-and-bound tree (``tree``) run under a cost threshold that grows; each pass that ends proves its
threshold to be a lower bound. ``strategy`` picks the thresholds and the order in which weeks are decided.
"""

import math
import time

import numpy as np

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.exact.passes import Passes
from chipbench_plugins.decomp.exact.records import MARGIN, MAX_DISTRICTS, MAX_STANDS, MAX_WEEKS
from chipbench_plugins.decomp.exact.strategy import Outcome, schedule

__all__ = ["ExactSearch", "applies", "is_wide", "warm_up"]

_SLICE = 50_000
"""The effort between two looks at the clock: about a millisecond."""
_WIDE_DISTRICTS, _WIDE_STANDS, _WIDE_WEEKS = 8, 30, 6


def applies(arrays: Arrays) -> bool:
    """Whether the instance is small enough for the search to be worth trying."""
    stands, weeks = (_WIDE_STANDS, _WIDE_WEEKS) if is_wide(arrays) else (MAX_STANDS, MAX_WEEKS)
    return len(arrays.volume) <= stands and len(arrays.move_cost) <= MAX_DISTRICTS and len(arrays.demand) <= weeks


def is_wide(arrays: Arrays) -> bool:
    """With so many districts, the table of paths takes up to a second to make, and the search often does not end."""
    return len(arrays.move_cost) >= _WIDE_DISTRICTS


class ExactSearch:
    """A search that works in instalments.

    ``plan`` is the best plan that it found itself and ``cost`` its cost. No plan costs less than ``bound``.
    """

    def __init__(self, arrays: Arrays) -> None:
        if not applies(arrays):
            raise ValueError("the instance is too large for the exact search")
        self.plan: Plan | None = None
        self.cost = math.inf
        self.bound = 0.0
        self.finished = False
        self._upper = math.inf
        self._model = Model(arrays)
        self._passes = Passes(self._model)
        self._schedule = schedule(arrays)
        self._task = next(self._schedule)
        self._passes.begin(*self._task.order, self._task.threshold)

    def advance(self, seconds: float, upper: float) -> None:
        """Work on for about that long. ``upper`` is the cost of the best plan known elsewhere, or infinity."""
        deadline = time.perf_counter() + seconds
        self._upper = min(self._upper, upper)
        while not self.finished:
            self._step()
            if time.perf_counter() >= deadline:
                break

    def _step(self) -> None:
        passes = self._passes
        passes.work(min(_SLICE, math.ceil(self._task.allowance) - passes.effort), self._target())
        if passes.cost < self.cost:
            self.cost, self.plan = passes.cost, self._model.plan(passes.best)
        if passes.over:
            self.bound = max(self.bound, passes.limit)
        if self.bound >= self._target():
            self.bound, self.finished = min(self._upper, self.cost), True
        elif passes.over or passes.effort >= self._task.allowance:
            self._task = self._schedule.send(Outcome(passes.over, passes.effort, self._target()))
            passes.begin(*self._task.order, self._task.threshold)

    def _target(self) -> float:
        """The bound that ends the search."""
        best = min(self._upper, self.cost)
        return best - MARGIN * (1 + best) if best < math.inf else best


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    one, index, move = np.ones(1), np.zeros(1, np.int64), np.zeros((1, 1))
    arrays = Arrays(one, one, index, index, index, one > 0, one, one, 0 * one, move, move, 0, 0, 0, np.inf, np.inf, -1)
    ExactSearch(arrays).advance(0, math.inf)
