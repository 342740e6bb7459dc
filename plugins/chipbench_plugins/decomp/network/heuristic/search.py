"""The heuristic: rounds of choosing chippers and terminals, annealing their routes, and cutting them into stands.

A round is paced by the clock, so that it cools fully in the time that it is given.
"""

import itertools
import math
import time
from collections.abc import Callable, Generator, Iterator

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.network.heuristic.completion import Completed, complete
from chipbench_plugins.decomp.network.heuristic.designs import first_design, handed_over, neighbours
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.rounding import Rounding
from chipbench_plugins.decomp.network.heuristic.routes import idle_weeks
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline, Routing
from chipbench_plugins.decomp.network.heuristic.wood import Wood


class Search:
    """``cost`` and ``plan`` are the best so far. A ``clock`` that counts its calls makes a run repeatable."""

    def __init__(
        self,
        arrays: Arrays,
        params: HeuristicParams,
        rng: np.random.Generator,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.cost = math.inf
        self.plan: Plan | None = None
        self.outline: Outline | None = None
        """That of the best plan; the first one, while there is no plan."""
        self._arrays, self._params, self._rng, self._random, self._clock = arrays, params, rng, new_random(rng), clock
        self._wood = Wood(arrays, params.wood)
        self._suggested: dict[bytes, Design] = {}
        self._untried: Iterator[Design] = iter(())

    def suggest(self, design: Design) -> None:
        self._suggested[design.key] = design

    def adopt(self, other: "Search") -> None:
        """Go on from the other's plan in the next round, if it is better."""
        if other.cost < self.cost:
            self.cost, self.plan, self.outline = other.cost, other.plan, other.outline

    def rounds(self, remaining: Callable[[], float]) -> Iterator[None]:
        """Ever longer ones, of which the last ends with the time that remains. Yields every few milliseconds."""
        params = self._params
        seconds = first = params.first_seconds * self._arrays.hours.size
        while True:
            yield from self.round(
                max(remaining(), first / params.growth) if remaining() < params.growth * seconds else seconds
            )
            seconds = min(seconds * params.growth, first * params.max_growth)

    def round(self, seconds: float) -> Iterator[None]:
        arrays, params, wood, start = self._arrays, self._params, self._wood, self._clock()
        if self.outline:
            routing = Routing(
                arrays, wood, params, self.outline.design, self.outline.weeks, self.outline.market, self._random
            )
        else:
            design = first_design(arrays, wood, params.peak_weeks)
            routing = Routing(arrays, wood, params, design, idle_weeks(arrays), wood.first_market(), self._random)
        yield
        yield from routing.anneal(self._until(start + params.opening_share * seconds), *params.opening_range)
        before = self._clock()
        if (outline := (yield from routing.outline())) is None:
            return
        # Whole stands take a few linear programs like that one.
        left = start + seconds - self._clock()
        cut_from = (
            start
            + seconds
            - min(max(params.cut_share * seconds, params.cut_programs * (self._clock() - before)), left / 2)
        )
        designs_until = self._clock() + params.design_share * (cut_from - self._clock())
        routing, outline = yield from self._try_designs(routing, outline, designs_until)
        outline = yield from self._cool(routing, outline, cut_from)
        yield from self._cut(outline, start + seconds)

    def _cool(self, routing: Routing, best: Outline, end: float) -> Generator[None, None, Outline]:
        """The flow is not quite the linear program, so that has the last word among the routes met towards the end."""
        params, due = self._params, (self._clock() + end) / 2
        for _ in itertools.chain(routing.anneal(self._until(end), *params.route_range), [None]):
            if (before := self._clock()) >= min(due, end):
                found = yield from routing.outline()
                best = found if found and found.cost < best.cost else best
                if before >= end:
                    break
                due = before + (self._clock() - before) / params.outline_share
            yield
        return best

    def _until(self, end: float) -> Iterator[float]:
        """The share that has passed of the time until then."""
        start = now = self._clock()
        while now < end:
            yield (now - start) / (end - start)
            now = self._clock()

    def _try_designs(
        self, routing: Routing, outline: Outline, end: float
    ) -> Generator[None, None, tuple[Routing, Outline]]:
        """A design that is not far behind with the old routes gets a short while to adapt them."""
        arrays, params = self._arrays, self._params
        seconds, tried = (end - self._clock()) / params.trials, {routing.design.key}
        while self._clock() + seconds / 2 < end:
            hints = (design for key, design in list(self._suggested.items()) if self._suggested.pop(key))
            design = next((each for source in (hints, self._untried) for each in source if each.key not in tried), None)
            if design is None:
                self._untried = neighbours(routing.design, self._rng)
                if (design := next((each for each in self._untried if each.key not in tried), None)) is None:
                    break
            tried.add(design.key)
            weeks = handed_over(arrays, routing.routes.weeks, routing.design, design)
            trial = Routing(arrays, self._wood, params, design, weeks, routing.market, self._random)
            yield
            stake = arrays.site_fixed_cost[: arrays.terminals] @ (design.opened ^ routing.design.opened)
            if (design.used != routing.design.used).any() or trial.cost < routing.cost + params.terminal_doubt * stake:
                yield from trial.anneal(self._until(self._clock() + seconds), *params.trial_range)
            found = (yield from trial.outline()) if trial.cost < routing.cost else None
            if found and found.cost < outline.cost:
                routing, outline, self._untried = trial, found, iter(())
        return routing, outline

    def _cut(self, outline: Outline, end: float) -> Iterator[None]:
        """Round again and again. After a shortage the stays aim higher, and after an overflow lower."""
        arrays, params, surplus = self._arrays, self._params, 0.0
        for _ in range(params.max_roundings):
            start = self._clock()
            found = yield from self._round_once(outline, surplus)
            if found and found.cost < self.cost:
                self.cost, self.plan, self.outline = found.cost, found.plan, outline
            elif found and math.isinf(found.cost):
                surplus += params.rounding.surplus_step * arrays.volume.mean() * np.sign(found.violation.sum())
            yield
            if 2 * self._clock() - start > end:
                break
        self.outline = self.outline or outline

    def _round_once(self, outline: Outline, surplus: float) -> Generator[None, None, Completed | None]:
        arrays, params, penalty = self._arrays, self._params, 2 * self._wood.penalty
        rounding = Rounding(arrays, self._wood, outline, params.rounding, self._rng)
        if not rounding.place_due_stands():
            return None
        yield from rounding.fill(0.0)
        for _ in range(params.top_ups):
            extra = rounding.leftovers()
            found = yield from complete(arrays, outline, rounding.stays, extra, params.last_lanes, penalty)
            if found is None or not found.extra.any():
                return found
            rounding.aim_at(extra[0], found.extra, found.used)
            yield from rounding.fill(surplus)
        return (yield from complete(arrays, outline, rounding.stays, None, params.last_lanes, penalty))
