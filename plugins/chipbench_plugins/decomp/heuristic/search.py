"""The heuristic: rounds of searching for walks with splittable lots, and of packing whole stands along the best ones.

On one thread its course depends only on the seed and on the walks suggested to it, not on the clock.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk, evaluate_walk, new_evaluator
from chipbench_plugins.decomp.heuristic.lots import make_lots, make_year, with_margins
from chipbench_plugins.decomp.heuristic.packer import Packer
from chipbench_plugins.decomp.heuristic.pool import Candidate, Pool
from chipbench_plugins.decomp.heuristic.schedule import CostedPlan
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.heuristic.tours import new_tour, search_tour
from chipbench_plugins.decomp.heuristic.walks import anneal_walk, new_walk_search
from chipbench_plugins.decomp.params import HeuristicParams


class Search:
    """Iterate over ``round()`` again and again to improve ``best``. Searches with one ``pool`` work together."""

    def __init__(
        self, arrays: Arrays, params: HeuristicParams, rng: np.random.Generator, pool: Pool | None = None
    ) -> None:
        self.rounds, self.pool, self._params = 0, pool or Pool(params), params
        self._rng, self._random = rng, new_random(rng)
        self._packer = Packer(arrays, params, self.pool, rng)
        self._arrays = self._packer.arrays
        self._lots, self._lot_of = make_lots(self._arrays, params.lots)
        stands = max(int(np.count_nonzero(self._lot_of >= 0)), 1)
        self._stand_hours = float(self._lots.unit_time @ self._lots.volume) / stands
        self._stand_volume = float(self._lots.volume.sum()) / stands or 1.0
        self._tactics = Tactics.first(params.tactics)
        if self._lots.volume[self._lots.min_requirement == 0].sum() < params.tactics.ample_wood * arrays.demand.sum():
            self._tactics = replace(self._tactics, surplus=math.inf)
        self._evaluator = self._new_evaluator()
        self._walks = new_walk_search(self._evaluator, params.walks)
        self._heat = 1.0
        self._suggested: list[Sequence[int]] = []
        nearest = np.sort(arrays.move_cost, axis=1)[:, min(1, len(arrays.move_cost) - 1)]
        self._short_move = float(nearest.mean()) or float(arrays.move_cost.mean()) or 1e-3

    @property
    def best(self) -> CostedPlan | None:
        return self.pool.best

    def suggest(self, districts: Sequence[int]) -> None:
        """Start a coming round from a walk through these districts, given in order of time."""
        self._suggested.append(districts)

    def round(self) -> Iterator[None]:
        """Search for a walk, then work on the elite ones. Yields every few milliseconds. Rounds grow in length."""
        params = self._params
        effort = (self.rounds / params.doubling_rounds) ** params.effort_exponent
        if self.rounds < params.doubling_rounds:
            effort = min(params.first_effort * 2**self.rounds, 1.0)
        for _ in range(max(params.min_districts // len(self._arrays.move_cost), 1) if self.rounds else 1):
            yield from self._explore(effort)
        for _ in range(math.ceil(params.trials * effort)):
            # The less that whole stands could still gain, the more of the time goes to walks.
            candidate = self.pool.draw(self._rng)
            gain = 1 - min(candidate.least_cost, candidate.relaxed_cost) / (self.pool.cost or 1.0)
            if self._rng.random() < gain / params.pack_gap + params.pack_probability * (gain > 1e-7):
                vary = self._rng.random() < params.vary_probability or (self.best is None and candidate.attempts % 2)
                yield from self._vary(candidate, effort) if vary else self._pack_again(candidate, effort)
        self.rounds += 1

    def warm_up(self) -> None:
        """Call every kernel."""
        list(self._suggest_tour(self._params.first_effort))
        list(self._explore(self._params.first_effort))
        list(self._pack(self.pool.ranked()[0], replace(self._tactics, method="anneal"), self._params.first_effort))

    def _explore(self, effort: float) -> Iterator[None]:
        ranked, params, scale = self.pool.ranked(), self._params, 1.0
        restart = not ranked or self._rng.random() < self._restart_chance(ranked[0])
        parent = None if not ranked else ranked[0] if restart else self.pool.draw(self._rng)
        if parent:
            anew = self._rng.random() < params.redraw_margins
            self._use((parent.tactics.draw_margins if anew else parent.tactics.vary_margins)(params.tactics, self._rng))
        has_dates = self._lots.due_volume > 0
        if restart and not (self._suggested or has_dates) and self._rng.random() < params.tour_probability:
            yield from self._suggest_tour(effort)
        if self._suggested:
            self._start_through(self._suggested.pop(0))
            yield from self._anneal(params.suggestion_calls * params.steps_per_call, params.polish_temperature, False)
            scale, effort = params.suggestion_scale, effort * params.suggestion_scale
        elif parent is None or restart:
            self._start_through([int(self._rng.integers(len(self._arrays.move_cost)))])
        else:
            self._start_at(parent.visits)
            scale *= self._rng.uniform(*params.reheat_range)
        steps = effort * params.steps_per_district * min(len(self._arrays.move_cost), params.max_districts)
        yield from self._anneal(steps, scale)
        found, alternative = [self._candidate(self._walks.best)], self._walks.alternative
        if math.isfinite(alternative.summary["cost"][0]):
            self._start_at(alternative.visits[: alternative.summary["size"][0]])
            yield from self._anneal(steps / params.alternative_divisor, params.polish_temperature, reorder=False)
            found.append(self._candidate(self._walks.best))
        for candidate in found:
            yield from self._try(candidate, effort)

    def _suggest_tour(self, effort: float) -> Iterator[None]:
        """A path that holds the year's wood, whichever way round has the better dates."""
        lots, year = self._evaluator.lots, self._evaluator.year
        usable = lots.volume * (lots.min_requirement <= year.requirement.max())
        volume = np.diff(np.append(0.0, np.cumsum(usable))[lots.first])
        first, quota = int(self._rng.integers(len(volume))), float(year.requirement.sum())
        tour = new_tour(year.move_cost, volume, self._walks.neighbours, year.start, first, quota)
        path = yield from search_tour(tour, self._params.tours, self._random, self._short_move, effort)
        self.suggest(min((path, path[::-1]), key=self._start_through))

    def _restart_chance(self, best: Candidate) -> float:
        """Restarts soon find a cheap tour. Where stock is most of the cost, refining the known walks pays better."""
        params, districts = self._params, best.visits["district"]
        moves = self._arrays.move_cost[districts[1:], districts[:-1]].sum()
        stock_dominates = best.relaxed_cost - self._evaluator.year.fixed_holding > params.stock_dominance * moves
        decay = params.restart_decay**self.rounds if stock_dominates or len(districts) > params.long_walk else 1.0
        return params.restart_probability * decay + params.restart_floor

    def _vary(self, parent: Candidate, effort: float) -> Iterator[None]:
        """A dearer walk may suit whole stands better, by as much as whole stands now cost extra."""
        params = self._params
        failed = math.isinf(parent.packed_cost) and parent.attempts
        self._use((parent.tactics.widen_margins if failed else parent.tactics.vary_margins)(params.tactics, self._rng))
        self._start_at(parent.visits)
        gap = max(min(parent.packed_cost, self.pool.cost) - parent.relaxed_cost, 0.0) if self.best else 0.0
        temperature = max(gap / math.sqrt(len(parent.visits)), params.polish_temperature * self._short_move)
        temperature *= self._heat * self._rng.uniform(*params.perturbation_range)
        anneal_walk(self._evaluator, self._walks, self._random, params.steps_per_call, temperature, True)
        if self._rng.random() < params.keep_perturbed:
            self._start_at(self._candidate(self._walks.current).visits)
            yield from self._anneal(params.steps_per_call, params.polish_temperature, reorder=False)
        else:
            yield from self._anneal(params.refit_steps, params.polish_temperature)
        candidate = self._candidate(self._walks.best)
        yield from self._try(candidate, effort)
        heat = self._heat / params.heat_step if candidate.attempts else self._heat * params.heat_step
        self._heat = min(max(heat, 1.0), params.max_heat) if candidate.least_cost < self._hopeless() else 1.0

    def _hopeless(self) -> float:
        fixed = self._evaluator.year.fixed_holding
        return fixed + (self.pool.cost - fixed) * (1 + self._params.hopeless_gap)

    def _try(self, candidate: Candidate, effort: float) -> Iterator[None]:
        """Pack a walk that has not been met before, if it could give a better plan."""
        if self.pool.is_new(candidate):
            if candidate.least_cost < self._hopeless():
                yield from self._pack(candidate, candidate.tactics, min(effort, 1.0))
            self.pool.add(candidate)
        elif not self.pool.ranked():
            self.pool.add(candidate)  # another thread met it first, and is still packing it

    def _pack_again(self, candidate: Candidate, effort: float) -> Iterator[None]:
        params = self._params
        effort *= min(params.attempt_growth**candidate.attempts, params.max_attempt_factor) ** self._rng.random()
        yield from self._pack(candidate, candidate.tactics.vary_packing(params.tactics, self._rng), effort)

    def _pack(self, candidate: Candidate, tactics: Tactics, effort: float) -> Iterator[None]:
        self._use(tactics)
        self._start_at(candidate.visits)
        yield from self._packer.pack(candidate, tactics, effort, self._evaluator, self._walks.best, self._lot_of)

    def _anneal(self, steps: float, scale: float, reorder: bool = True) -> Iterator[None]:
        params, evaluator = self._params, self._evaluator
        calls = max(round(steps / params.steps_per_call), 1)
        for call in range(1, calls + 1):
            cost, moves = (float(self._walks.best.summary[name][0]) for name in ("cost", "moves"))
            stock = min(cost - moves - evaluator.year.fixed_holding, params.max_stock_ratio * moves)
            start = (self._short_move + params.stock_temperature * stock) * scale
            temperature = start * (params.end_temperature / scale) ** (call / calls)
            temperature *= 1.0 if reorder else params.fixed_order_cooling
            with metered("walk_steps", params.steps_per_call):
                anneal_walk(evaluator, self._walks, self._random, params.steps_per_call, temperature, reorder)
            yield

    def _use(self, tactics: Tactics) -> None:
        changed, self._tactics = tactics.margins != self._tactics.margins, tactics
        if changed:
            self._evaluator = self._new_evaluator()
            self._walks.cache[:] = 0

    def _new_evaluator(self) -> ScheduleEvaluator:
        tactics = self._tactics
        lots = with_margins(self._lots, tactics.waste * self._stand_volume, tactics.surplus * self._stand_volume)
        return new_evaluator(lots, make_year(self._arrays, self._params.lots, tactics.hours_margin * self._stand_hours))

    def _start_through(self, districts: Sequence[int]) -> float:
        """Returns the cost of that walk."""
        room = len(self._walks.current.visits) - 4
        visits = [(district, math.inf, 1.0, 0.0, 0) for district in reversed(districts)][:room]
        self._start_at(np.array(visits, self._walks.current.visits.dtype))
        return float(self._walks.best.summary["cost"][0])

    def _start_at(self, visits: Any) -> None:
        for walk in (self._walks.current, self._walks.best):
            walk.visits[: len(visits)], walk.summary["size"] = visits, len(visits)
            evaluate_walk(self._evaluator, walk, math.inf, 0.0)
        self._walks.alternative.summary["cost"] = math.inf

    def _candidate(self, walk: Walk) -> Candidate:
        cost = float(walk.summary["cost"][0])
        return Candidate(walk.visits[: walk.summary["size"][0]].copy(), cost, self._tactics, least_cost=cost)
