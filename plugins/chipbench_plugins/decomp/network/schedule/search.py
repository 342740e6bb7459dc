"""From an outline, or from another plan, to a plan with whole stands that keeps every rule."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.network.baseline import Baseline, change_cost
from chipbench_plugins.decomp.network.heuristic.costing import keeps_limits, plan_cost
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline
from chipbench_plugins.decomp.network.heuristic.wood import Wood
from chipbench_plugins.decomp.network.schedule.annealer import Annealer
from chipbench_plugins.decomp.network.schedule.completion import complete, without_idle_steps
from chipbench_plugins.decomp.network.schedule.draft import draft_of
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.schedule.start import from_outline, from_plan
from chipbench_plugins.decomp.network.schedule.tables import Schedule
from chipbench_plugins.decomp.sharing import until


class StandSearch:
    """``cost`` and ``plan`` are the best so far. Each search aims to be done by ``end``, and says if it beat them."""

    def __init__(
        self,
        arrays: Arrays,
        wood: Wood,
        baseline: Baseline | None,
        params: ScheduleParams,
        rng: np.random.Generator,
        clock: Callable[[], float],
    ) -> None:
        self.cost = math.inf
        self.plan: Plan | None = None
        self.program_seconds = 0.0
        """About what the last linear program takes."""
        self._arrays, self._wood, self._baseline, self._params = arrays, wood, baseline, params
        self._rng, self._random, self._clock = rng, new_random(rng), clock

    def fill(self, outline: Outline, end: float) -> Generator[None, None, bool]:
        return self._anneal(partial(from_outline, self._arrays, outline, self._baseline), outline.design, end)

    def improve(self, plan: Plan, design: Design, end: float) -> Generator[None, None, bool]:
        start = partial(from_plan, self._arrays, design, plan, self._baseline, self._wood.price)
        return self._anneal(start, design, end)

    def _anneal(self, start: Callable[[], Schedule], design: Design, end: float) -> Generator[None, None, bool]:
        """Once, or with ample time again and hotter."""
        params, cost = self._params, self.cost
        tries = max(int((end - self._clock()) / (params.ample_seconds * len(self._arrays.volume))), 1)
        for left in range(tries, 0, -1):
            heat = min(params.max_heat, tries**2) ** (self._rng.random() if left < tries else 0.0)
            yield from self._finish(start(), design, heat, self._clock() + (end - self._clock()) / left)
        return self.cost < cost

    def _finish(self, schedule: Schedule, design: Design, heat: float, end: float) -> Iterator[None]:
        """Anneal the stands, and repair them ever more strictly. A valid draft counts before the program has ended."""
        arrays, params, baseline = self._arrays, self._params, self._baseline
        annealer, now = Annealer(arrays, self._wood, params, self._random, schedule), self._clock()
        seconds = max(end - now - params.program_reserve * self.program_seconds, (end - now) / 2)
        yield from annealer.anneal(
            itertools.chain([0.0], until(self._clock, now + (1 - 2 * params.repair_share) * seconds)), heat
        )
        penalty = 2 * self._wood.penalty + (2 * baseline.load_cost.max() / arrays.energy.min() if baseline else 0.0)
        for attempt in range(params.repairs):
            end = self._clock() + params.repair_share * seconds * 2**attempt
            yield from annealer.repair(itertools.chain([0.0], until(self._clock, end)), attempt)
            if annealer.is_valid or (attempt and not annealer.has_faults):
                before, draft = self._clock(), draft_of(arrays, annealer.schedule)
                if valid := annealer.is_valid:
                    self._offer(without_idle_steps(arrays, draft, baseline))
                    yield
                plan = yield from complete(arrays, draft, design.opened, baseline, params.lanes, penalty)
                if self._offer(plan) or valid:
                    self.program_seconds = self._clock() - before
                    return

    def _offer(self, plan: Plan | None) -> bool:
        """Returns whether it keeps the limits."""
        if plan is None or not keeps_limits(self._arrays, plan):
            return False
        arrays, baseline = self._arrays, self._baseline
        cost = plan_cost(arrays, plan) + (change_cost(arrays, baseline, plan) if baseline else 0.0)
        if cost < self.cost:
            self.cost, self.plan = cost, plan
        return True
