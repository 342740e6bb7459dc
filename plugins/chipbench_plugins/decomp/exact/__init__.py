"""An exact search for small instances, which finds the optimum and proves it.

Passes through a branch-and-bound tree (``tree``) run under a cost threshold that grows; each pass that ends proves its
threshold to be a lower bound. ``strategy`` picks the thresholds and the order in which weeks are decided.
Meanwhile ``neighbourhoods`` uses the same tree to improve the best plan.
"""

import math
import time

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.exact.neighbourhoods import NeighbourhoodSearch
from chipbench_plugins.decomp.exact.passes import Passes
from chipbench_plugins.decomp.exact.records import MARGIN, MAX_DISTRICTS, MAX_STANDS, MAX_VOLUME, MAX_WEEKS
from chipbench_plugins.decomp.exact.strategy import PassResult, schedule
from chipbench_plugins.decomp.params import ExactParams


def applies(arrays: Arrays, params: ExactParams) -> bool:
    """Whether the instance is small enough for the search to be worth trying."""
    if max(arrays.volume.sum(), arrays.demand.sum()) > MAX_VOLUME:
        return False
    stands, weeks = MAX_STANDS, MAX_WEEKS
    if has_many_districts(arrays, params):
        stands, weeks = min(stands, params.max_stands), min(weeks, params.max_weeks)
    return len(arrays.volume) <= stands and len(arrays.move_cost) <= MAX_DISTRICTS and len(arrays.demand) <= weeks


def has_many_districts(arrays: Arrays, params: ExactParams) -> bool:
    """With so many districts, the table of paths takes up to a second to make, and the search often does not end."""
    return len(arrays.move_cost) >= params.many_districts


class ExactSearch:
    """A search that works in instalments.

    ``plan`` is the best plan that it found itself and ``cost`` its cost. No plan costs less than ``bound``.
    """

    def __init__(self, arrays: Arrays, params: ExactParams) -> None:
        if not applies(arrays, params):
            raise ValueError("the instance is too large for the exact search")
        self.plan: Plan | None = None
        self.cost = math.inf
        self.bound = 0.0
        self.finished = False
        self._upper = math.inf
        self._model = Model(arrays, params)
        self._passes = Passes(self._model, params)
        self._neighbourhoods = NeighbourhoodSearch(arrays, self._model, params)
        self._params, self._credit = params, -float(params.proof_head_start)
        self._improved = math.inf, 0
        """The target when it last fell, and the neighbourhoods' effort until then."""
        self._schedule = schedule(arrays, params)
        self._spec = next(self._schedule)
        self._passes.begin(*self._spec.order, self._spec.threshold)

    def advance(self, seconds: float, upper: float, plan: Plan | None = None) -> None:
        """Work on for about that long. ``upper`` is the cost of the best plan known elsewhere, or infinity.

        If that ``plan`` is given too, part of the time goes to improving it.
        """
        deadline = time.perf_counter() + seconds
        self._upper = min(self._upper, upper)
        while not self.finished:
            if plan and self._credit > 0:
                self._improve(self.plan if self.plan and self.cost < upper else plan)
            else:
                self._step()
            if time.perf_counter() >= deadline:
                break

    def _improve(self, plan: Plan) -> None:
        """The longer the neighbourhoods have been in vain, the more of the proof's effort each step has to wait for."""
        search, params, before = self._neighbourhoods, self._params, self._neighbourhoods.effort
        if self._target() < self._improved[0]:
            self._improved = self._target(), before
        search.step(plan, self._target())
        in_vain = (before - self._improved[1]) / params.neighbourhood_patience
        self._credit -= (search.effort - before) * (1 + in_vain) / params.neighbourhood_share
        if search.cost < self.cost:
            self.cost, self.plan = search.cost, search.plan

    def _step(self) -> None:
        passes, before = self._passes, self._passes.effort
        effort = min(self._params.effort_per_step, math.ceil(self._spec.effort_limit) - before)
        passes.work(effort, self._target())
        self._credit = min(self._credit, 0.0) + passes.effort - before
        if passes.cost < self.cost:
            self.cost, self.plan = passes.cost, self._model.plan(passes.best)
        if passes.complete:
            self.bound = max(self.bound, passes.limit)
        if self.bound >= self._target():
            self.bound, self.finished = min(self._upper, self.cost), True
        elif passes.complete or passes.effort >= self._spec.effort_limit:
            self._spec = self._schedule.send(PassResult(passes.complete, passes.effort, self._target()))
            passes.begin(*self._spec.order, self._spec.threshold)

    def _target(self) -> float:
        """The bound that ends the search."""
        best = min(self._upper, self.cost)
        return best - MARGIN * (1 + best) if best < math.inf else best
