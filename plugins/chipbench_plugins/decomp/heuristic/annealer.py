"""The search for walks as its callers see it: where to start, how to cool, and with which margins for whole stands."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.deadlines import anneal_order, new_deadlines
from chipbench_plugins.decomp.heuristic.evaluation import VISIT, ScheduleEvaluator, Walk, evaluate_walk, new_evaluator
from chipbench_plugins.decomp.heuristic.lots import make_lots, make_year, with_margins
from chipbench_plugins.decomp.heuristic.pool import Candidate
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.heuristic.tours import new_tour, search_tour
from chipbench_plugins.decomp.heuristic.walks import anneal_walk, new_walk_search
from chipbench_plugins.decomp.params import HeuristicParams


class WalkAnnealer:
    """The stands of ``arrays`` must be sorted. ``walks`` have been evaluated by ``evaluator``, with ``tactics``."""

    def __init__(self, arrays: Arrays, params: HeuristicParams, rng: np.random.Generator) -> None:
        self._arrays, self._params, self._rng, self._random = arrays, params, rng, new_random(rng)
        self._lots, self.lot_of = make_lots(self._arrays, params.lots)
        stands = max(int(np.count_nonzero(self.lot_of >= 0)), 1)
        self._stand_hours = float(self._lots.unit_time @ self._lots.volume) / stands
        self._stand_volume = float(self._lots.volume.sum()) / stands or 1.0
        self.tactics = Tactics.first(params.tactics)
        if self._lots.volume[self._lots.min_requirement == 0].sum() < params.tactics.ample_wood * arrays.demand.sum():
            self.tactics = replace(self.tactics, surplus=math.inf)
        self.evaluator = self._new_evaluator()
        self.walks = new_walk_search(self.evaluator, params.walks)
        nearest = np.sort(arrays.move_cost, axis=1)[:, min(1, len(arrays.move_cost) - 1)]
        self.short_move = float(nearest.mean()) or float(arrays.move_cost.mean()) or 1e-3

    def use(self, tactics: Tactics) -> None:
        changed, self.tactics = tactics.margins != self.tactics.margins, tactics
        if changed:
            self.evaluator = self._new_evaluator()
            self.walks.cache[:] = 0

    def start_at(self, visits: Any) -> None:
        for walk in (self.walks.current, self.walks.best):
            self._put(walk, visits)
            evaluate_walk(self.evaluator, walk, math.inf, 0.0)
        self.walks.alternative.summary["cost"] = math.inf

    def start_through(self, districts: Sequence[int]) -> float:
        """Returns the cost of that walk."""
        self.start_at(self._through(districts))
        return float(self.walks.best.summary["cost"][0])

    def start_roughly(self, effort: float, suggested: Sequence[int] | None) -> Iterator[None]:
        """Start at the suggested districts, or at the result of a faster and rougher search, and fit the quotas."""
        params = self._params
        if self._lots.due_volume > 0:
            yield from self._start_in_time(effort, suggested)
        else:
            self.start_through(suggested or (yield from self._find_tour(effort)))
        yield from self.anneal(params.suggestion_calls * params.steps_per_call, params.polish_temperature, False)

    def perturb(self, temperature: float) -> None:
        anneal_walk(self.evaluator, self.walks, self._random, self._params.steps_per_call, temperature, True)

    def warm_up(self) -> None:
        list(self._find_tour(self._params.first_effort))
        list(self._start_in_time(self._params.first_effort, [0]))

    def _find_tour(self, effort: float) -> Generator[None, None, list[int]]:
        """A path that holds the year's wood, whichever way round has the better dates."""
        lots, year = self.evaluator.lots, self.evaluator.year
        usable = lots.volume * (lots.min_requirement <= year.requirement.max())
        volume = np.diff(np.append(0.0, np.cumsum(usable))[lots.first])
        first, quota = int(self._rng.integers(len(volume))), float(year.requirement.sum())
        tour = new_tour(year.move_cost, volume, self.walks.neighbours, year.start, first, quota)
        path = yield from search_tour(tour, self._params.tours, self._random, self.short_move, effort)
        return min((path, path[::-1]), key=self.start_through)

    def _start_in_time(self, effort: float, suggested: Sequence[int] | None) -> Iterator[None]:
        """Start at an order that meets the due weeks: a suggested one, or else one that is searched for."""
        params, walks, evaluator = self._params, self.walks, self.evaluator
        deadlines = new_deadlines(evaluator.lots, evaluator.year, self._rng.uniform(*params.revisit_range))
        districts = len(self._arrays.move_cost)
        steps = effort * params.order_steps_per_district * min(districts, params.max_districts)
        calls = 0 if suggested else max(round(steps / params.tours.steps_per_call), params.tours.min_calls)
        self.start_through(suggested or [int(self._rng.integers(districts))])
        if suggested:
            self._put(walks.current, self._through(suggested))
        walks.best.summary["cost"] = math.inf
        penalty = params.order_penalty * self.short_move / float(evaluator.year.requirement.mean())
        for temperature in self.short_move * np.geomspace(*params.order_temperature_range[::-1], calls):
            fault = anneal_order(evaluator, walks, deadlines, self._random, int(steps / calls), temperature, penalty)
            penalty *= params.tours.penalty_step ** (1 if fault > 0 else -1)
            yield
        anneal_order(evaluator, walks, deadlines, self._random, 1, 0.0, penalty)
        found = walks.best if math.isfinite(walks.best.summary["cost"][0]) else walks.current
        self.start_at(self.candidate(found).visits)

    def anneal(self, steps: float, scale: float, reorder: bool = True) -> Iterator[None]:
        params, evaluator = self._params, self.evaluator
        calls = max(round(steps / params.steps_per_call), 1)
        for call in range(1, calls + 1):
            cost, moves = (float(self.walks.best.summary[name][0]) for name in ("cost", "moves"))
            stock = min(cost - moves - evaluator.year.fixed_holding, params.max_stock_ratio * moves)
            start = (self.short_move + params.stock_temperature * stock) * scale
            temperature = start * (params.end_temperature / scale) ** (call / calls)
            temperature *= 1.0 if reorder else params.fixed_order_cooling
            with metered("walk_steps", params.steps_per_call):
                anneal_walk(evaluator, self.walks, self._random, params.steps_per_call, temperature, reorder)
            yield

    def candidate(self, walk: Walk) -> Candidate:
        cost = float(walk.summary["cost"][0])
        return Candidate(walk.visits[: walk.summary["size"][0]].copy(), cost, self.tactics, least_cost=cost)

    def _new_evaluator(self) -> ScheduleEvaluator:
        tactics = self.tactics
        lots = with_margins(self._lots, tactics.waste * self._stand_volume, tactics.surplus * self._stand_volume)
        return new_evaluator(lots, make_year(self._arrays, self._params.lots, tactics.hours_margin * self._stand_hours))

    def _through(self, districts: Sequence[int]) -> Any:
        room = len(self.walks.current.visits) - 4
        return np.array([(district, math.inf, 1.0, 0.0, 0) for district in reversed(districts)][:room], VISIT)

    @staticmethod
    def _put(walk: Walk, visits: Any) -> None:
        walk.visits[: len(visits)], walk.summary["size"] = visits, len(visits)
