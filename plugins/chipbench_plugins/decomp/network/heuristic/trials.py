"""Trials of other chippers and terminals."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins.decomp.network.heuristic.designs import handed_over, indispensable, other_fleets, other_terminals
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline, Routing
from chipbench_plugins.decomp.sharing import until

Found = Generator[None, None, tuple[Routing, Outline]]


class DesignSearch:
    def __init__(
        self, arrays: Arrays, params: HeuristicParams, rng: np.random.Generator, clock: Callable[[], float]
    ) -> None:
        self.suggested: dict[bytes, Design] = {}
        """They are tried first."""
        self._arrays, self._params, self._rng, self._clock = arrays, params, rng, clock
        self._needed = indispensable(arrays)
        self._untried: Iterator[Design] = iter(())

    def improve(self, routing: Routing, outline: Outline, end: float) -> Found:
        """Other designs get a short while to adapt the routes. So does this one first, lest that alone beat it."""
        params = self._params
        seconds = (end - self._clock()) / params.trials
        yield from routing.anneal(until(self._clock, self._clock() + seconds / 2), *params.trial_range)
        outline = (yield from routing.outline()) or outline
        routing, outline = yield from self._choose_terminals(routing, outline, (self._clock() + end) / 2)
        tried = {routing.design.key}
        while self._clock() + seconds / 2 < end and (design := self._next(routing.design, tried)):
            tried.add(design.key)
            trial = routing.with_design(design, handed_over(self._arrays, routing.routes.weeks, routing.design, design))
            yield
            yield from trial.anneal(until(self._clock, self._clock() + seconds), *params.trial_range)
            found = (yield from trial.outline()) if trial.cost < routing.cost * (1 + params.flow_error) else None
            if found and found.cost < outline.cost * (1 - params.least_gain):
                self._untried = iter(())
                routing, outline = yield from self._choose_terminals(trial, found, end)
        return routing, outline

    def _next(self, design: Design, tried: set[bytes]) -> Design | None:
        hints = (hint for key, hint in list(self.suggested.items()) if self.suggested.pop(key))
        for fresh in False, True:
            self._untried = other_fleets(design, self._rng) if fresh else self._untried
            for other in (each for source in (hints, self._untried) for each in source):
                if other.key not in tried and not (self._needed & ~other.used).any():
                    return other
        return None

    def _choose_terminals(self, routing: Routing, outline: Outline, end: float) -> Found:
        """A descent on the routes as they are. The flow ranks the changes, and the linear program judges the best."""
        arrays, params, improved = self._arrays, self._params, True
        while improved:
            ranked: list[tuple[float, Routing]] = []
            for design in other_terminals(routing.design, self._rng):
                if self._clock() < end:
                    trial = routing.with_design(design, routing.routes.weeks)
                    ranked = sorted([*ranked, (trial.cost, trial)], key=lambda pair: pair[0])[: params.finalists]
                    yield
            improved, missed = False, None
            for _, trial in ranked:
                if (found := (yield from trial.outline())) is None:
                    continue
                stake = arrays.site_fixed_cost[: arrays.terminals] @ (trial.design.opened & ~routing.design.opened)
                if found.cost < outline.cost:
                    routing, outline, improved = trial, found, True
                elif found.cost < outline.cost + params.terminal_doubt * stake:
                    missed = missed or trial.design
            if missed and not improved:
                self.suggested[missed.key] = missed
        return routing, outline
