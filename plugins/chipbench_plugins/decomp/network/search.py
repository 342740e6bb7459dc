"""The heuristic: rounds of choosing chippers and terminals, annealing their routes, and then whole stands.

A round is paced by the clock, so that it cools fully in the time that it is given.
"""

import itertools
import math
import time
from collections.abc import Callable, Generator, Iterator

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.network.baseline import Baseline
from chipbench_plugins.decomp.network.heuristic.costing import purchases
from chipbench_plugins.decomp.network.heuristic.designs import design_of, first_design, indispensable
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.routes import idle_weeks, weeks_of
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline, Routing
from chipbench_plugins.decomp.network.heuristic.trials import DesignSearch
from chipbench_plugins.decomp.network.heuristic.wood import Wood
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.schedule.search import StandSearch
from chipbench_plugins.decomp.sharing import until


class Search:
    """``cost`` and ``plan`` are the best so far. A ``clock`` that counts its calls makes a run repeatable."""

    def __init__(
        self,
        arrays: Arrays,
        baseline: Baseline | None,
        params: HeuristicParams,
        stand_params: ScheduleParams,
        rng: np.random.Generator,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.outline: Outline | None = None
        """That of the best plan; the first one, while there is no plan."""
        self._arrays, self._params, self._rng, self._random, self._clock = arrays, params, rng, new_random(rng), clock
        self._wood, self._baseline = Wood(arrays, params.wood), baseline
        self._stands = StandSearch(arrays, self._wood, baseline, stand_params, rng, clock)
        self._needed = indispensable(arrays)
        self._old_design = baseline and design_of(arrays, baseline.plan)
        """The baseline's, with any chipper more that has paid."""
        self._rounds, self._first_seconds = 0, params.first_seconds * arrays.hours.size
        self._given: tuple[float, Plan | None] = math.inf, None
        self._stalled = False
        self._designs = DesignSearch(arrays, params, rng, clock)

    @property
    def cost(self) -> float:
        return self._stands.cost

    @property
    def plan(self) -> Plan | None:
        return self._stands.plan

    def suggest(self, design: Design) -> None:
        self._designs.suggested[design.key] = design

    def fall_back_on(self, cost: float, plan: Plan | None) -> None:
        """A plan to improve, should new routes not beat it."""
        self._given = cost, plan

    def adopt(self, other: "Search") -> None:
        """Go on from the other's plan in the next round, if it is better."""
        if other.cost < self.cost:
            self._stands.cost, self._stands.plan, self.outline = other.cost, other.plan, other.outline

    def rounds(self, remaining: Callable[[], float]) -> Iterator[None]:
        """Ever longer ones, of which the last ends with the time that remains. Yields every few milliseconds."""
        params = self._params
        seconds = first = self._first_seconds
        while True:
            yield from self.round(
                max(remaining(), first / params.growth) if remaining() < params.growth * seconds else seconds
            )
            seconds = min(seconds * params.growth, first * params.max_growth)

    def round(self, seconds: float) -> Iterator[None]:
        """From the baseline, if departing from it has a cost and it leads to a plan. Otherwise from new routes, but
        after these have failed, from the best plan."""
        baseline, end, cost = self._baseline, self._clock() + seconds, self.cost
        self._rounds += 1
        if baseline and self._rounds == 1:
            yield from self._mend(baseline, self._params.mending_share * seconds)
        best = self.plan if self.cost < self._given[0] else self._given[1]
        if baseline and self._old_design and self.plan and (baseline.stand_cost.any() or baseline.load_cost.any()):
            yield from self._stands.improve(baseline.plan, self._old_design, end)
        elif self._stalled and best:
            self._stalled = False
            yield from self._stands.improve(best, design_of(self._arrays, best), end)
        else:
            yield from self._plan_anew(end - self._clock(), seconds <= self._first_seconds)
            self._stalled = self._rounds > 1 and self.cost >= min(cost, self._given[0])
        yield

    def _mend(self, baseline: Baseline, seconds: float) -> Iterator[None]:
        """With the baseline's chippers; then with each other one, while that could pay for itself by less buying."""
        arrays, design = self._arrays, self._old_design
        assert design
        idle = np.flatnonzero(~design.used)
        for chipper in [None, *idle[np.argsort(arrays.chipper_fixed_cost[idle])].tolist()]:
            if chipper is not None:
                if self.plan and arrays.chipper_fixed_cost[chipper] >= purchases(arrays, self.plan):
                    break
                design = design._replace(used=design.used | (np.arange(len(design.used)) == chipper))
            if (yield from self._stands.improve(baseline.plan, design, self._clock() + seconds)):
                self._old_design = design
            elif self.plan:
                design = self._old_design or design

    def _plan_anew(self, seconds: float, hasty: bool) -> Iterator[None]:
        """A ``hasty`` round is too short to compare designs, and may overrun."""
        arrays, params, wood, start = self._arrays, self._params, self._wood, self._clock()
        if self.outline:
            design, weeks, market = self.outline.design, self.outline.weeks, self.outline.market
        elif self._baseline and self._old_design and self.plan:
            design, weeks, market = self._old_design, weeks_of(arrays, self.plan), wood.first_market()
        else:
            design = first_design(arrays, wood, params.peak_weeks)
            weeks, market = idle_weeks(arrays), wood.first_market()
        routing = Routing(
            arrays, wood, params, design._replace(used=design.used | self._needed), weeks, market, self._random
        )
        yield
        stands_from = start + (1 - params.stands_share) * seconds
        opening = self._clock() + (params.hasty_share if hasty else params.opening_share) * seconds
        yield from routing.anneal(until(self._clock, opening), *params.opening_range)
        before = self._clock()
        if (outline := (yield from routing.outline())) is None:
            return
        self._stands.program_seconds = self._stands.program_seconds or self._clock() - before
        if not hasty:
            designs_until = self._clock() + params.design_share * (stands_from - self._clock())
            routing, outline = yield from self._designs.improve(routing, outline, designs_until)
            outline = yield from self._cool(routing, outline, stands_from)
        end = max(start + seconds, self._clock() + params.stands_share * seconds) if hasty else start + seconds
        improved = yield from self._stands.fill(outline, end)
        self.outline = outline if improved or not self.outline else self.outline

    def _cool(self, routing: Routing, best: Outline, end: float) -> Generator[None, None, Outline]:
        """The flow is not quite the linear program, so that has the last word among the routes met towards the end."""
        params, due = self._params, (self._clock() + end) / 2
        for _ in itertools.chain(routing.anneal(until(self._clock, end), *params.route_range), [None]):
            if (before := self._clock()) >= min(due, end):
                found = yield from routing.outline()
                best = found if found and found.cost < best.cost else best
                if before >= end:
                    break
                due = before + (self._clock() - before) / params.outline_share
            yield
        return best
