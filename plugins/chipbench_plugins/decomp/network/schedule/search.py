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

_CHECKPOINT = 0.7
"""The share of an annealing after which its schedule is good enough to fall back on."""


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
        arrays, params = self._arrays, self._params
        annealer, now = Annealer(arrays, self._wood, params, self._random, schedule), self._clock()
        seconds = max(end - now - params.program_reserve * self.program_seconds, (end - now) / 2)
        progress = self._for((1 - params.repair_share) * seconds)
        yield from annealer.anneal(itertools.takewhile(lambda share: share < _CHECKPOINT, progress), heat)
        yield from self._save_hastily(annealer.copy(), params.repair_share * seconds / params.repairs)
        yield from annealer.anneal(progress, heat)
        for attempt in range(params.repairs):
            # The linear program mends stocks more cheaply than a repair, and hours only within a stay.
            if attempt or not annealer.keeps_hours:
                yield from annealer.repair(self._for(params.repair_share * seconds * 2**attempt), attempt)
            yield from self._offer_if_valid(annealer)
            hopeful = annealer.keeps_hours or (attempt > 1 and not annealer.has_faults)
            if (hopeful and (yield from self._complete(draft_of(arrays, schedule), design))) or annealer.is_valid:
                return

    def _save_hastily(self, annealer: Annealer, seconds: float) -> Iterator[None]:
        """A plan in case the last one comes too late. Each attempt gets the seconds."""
        for attempt in range(self._params.repairs):
            yield from annealer.repair(
                itertools.takewhile(lambda _: not annealer.is_valid, self._for(seconds)), attempt
            )
        yield from self._offer_if_valid(annealer)

    def _for(self, seconds: float) -> Iterator[float]:
        """The share that has passed of them, at least once."""
        return itertools.chain([0.0], until(self._clock, self._clock() + seconds))

    def _offer_if_valid(self, annealer: Annealer) -> Iterator[None]:
        if annealer.is_valid:
            self._offer(without_idle_steps(self._arrays, draft_of(self._arrays, annealer.schedule), self._baseline))
            yield

    def _complete(self, draft: Plan, design: Design) -> Generator[None, None, bool]:
        arrays, baseline, before = self._arrays, self._baseline, self._clock()
        penalty = 2 * self._wood.penalty + (2 * baseline.load_cost.max() / arrays.energy.min() if baseline else 0.0)
        plan = yield from complete(arrays, draft, design.opened, baseline, self._params.lanes, penalty)
        self.program_seconds = self._clock() - before
        return self._offer(plan)

    def _offer(self, plan: Plan | None) -> bool:
        """Returns whether it keeps the limits."""
        if plan is None or not keeps_limits(self._arrays, plan):
            return False
        arrays, baseline = self._arrays, self._baseline
        cost = plan_cost(arrays, plan) + (change_cost(arrays, baseline, plan) if baseline else 0.0)
        if cost < self.cost:
            self.cost, self.plan = cost, plan
        return True
