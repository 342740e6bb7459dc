"""Hands the plans and bounds of all parts of the solver to the harness."""

import math
import threading

import chipbench
from chipbench.problems.planning import Instance, Plan, from_plan
from chipbench_plugins._shared.construction import greedy_plans
from chipbench_plugins.decomp.params import DecompParams
from chipbench_plugins.decomp.units import Units

_GAP_TOLERANCE = 5e-7
"""A gap this small ends the run."""


class Incumbent:
    """The best ``plan``, its ``cost`` and the best ``bound`` of all tasks, all in ``units``."""

    def __init__(self, instance: Instance, units: Units, run: chipbench.Run, params: DecompParams) -> None:
        self.cost, self.bound = math.inf, -math.inf
        self.plan: Plan | None = None
        self._instance, self._units, self._run = instance, units, run
        self._lock = threading.Lock()
        reserve = params.reserve_seconds + params.reserve_per_stand * len(instance.stands)
        self._reserve = min(reserve, params.max_reserve_share * run.time_limit)

    @property
    def closed(self) -> bool:
        return self.bound >= self.cost * (1 - _GAP_TOLERANCE)

    def remaining(self) -> float:
        """Seconds of work left: none once the bound meets the plan. Some time is kept to hand in the last plan."""
        return 0.0 if self.closed else max(self._run.remaining() - self._reserve, 0.0)

    def elapsed(self) -> float:
        return self._run.time_limit - self._run.remaining()

    def construct(self) -> None:
        """Begin with the plans of ``greedy``, which take no set-up."""
        for cost, plan in greedy_plans(self._units.real, self._run):
            self.cost = cost / self._units.money
            self.plan = self._units.scaled_plan(plan)
            self._run.submit(from_plan(self._instance, plan))

    def offer(self, cost: float, plan: Plan | None) -> None:
        with self._lock:
            if plan is not None and cost < self.cost and (real := self._units.real_plan(plan)):
                self.cost, self.plan = cost, plan
                self._run.submit(from_plan(self._instance, real))

    def raise_bound(self, value: float) -> None:
        with self._lock:
            if value <= self.bound:
                return
            self.bound = value
            if math.isinf(value):
                self._run.infeasible("no plan meets the demand within the hours and the rules")
            else:
                self._run.bound(self._units.money * max(value - 1e-9 * max(value, 1.0), 0.0))
