"""From an outline, or from another plan, to a plan with whole stands that keeps every rule."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.network.baseline import Baseline, change_cost
from chipbench_plugins.decomp.network.heuristic.costing import plan_cost
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline
from chipbench_plugins.decomp.network.heuristic.wood import Wood
from chipbench_plugins.decomp.network.schedule.annealer import Annealer
from chipbench_plugins.decomp.network.schedule.completion import complete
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
        """Anneal the stands, and repair them ever more strictly until they have flows."""
        arrays, params, baseline = self._arrays, self._params, self._baseline
        annealer, now = Annealer(arrays, self._wood, params, self._random, schedule), self._clock()
        seconds = max(end - now - params.program_reserve * self.program_seconds, (end - now) / 2)
        yield from annealer.anneal(
            itertools.chain([0.0], until(self._clock, now + (1 - 2 * params.repair_share) * seconds)), heat
        )
        penalty = 2 * self._wood.penalty + (2 * baseline.load_cost.max() / arrays.energy.min() if baseline else 0.0)
        for attempt in range(params.repairs):
            progress = itertools.chain([0.0], until(self._clock, self._clock() + params.repair_share * seconds))
            if attempt or not annealer.keeps_hours:
                yield from annealer.repair(progress, attempt)
            before, draft = self._clock(), annealer.draft()
            if plan := draft and (yield from complete(arrays, draft, design.opened, baseline, params.lanes, penalty)):
                self.program_seconds = self._clock() - before
                cost = plan_cost(arrays, plan) + (change_cost(arrays, baseline, plan) if baseline else 0.0)
                if cost < self.cost:
                    self.cost, self.plan = cost, plan
                return
