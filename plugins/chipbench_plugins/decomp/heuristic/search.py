"""The heuristic: rounds of searching for walks with splittable lots, and of packing whole stands along the best ones.

Its course depends only on the seed and on the walks suggested to it, not on the clock.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk, evaluate_walk, new_evaluator
from chipbench_plugins.decomp.heuristic.lots import make_lots, make_year
from chipbench_plugins.decomp.heuristic.packing import CostedPlan, Packing, sort_stands
from chipbench_plugins.decomp.heuristic.walks import anneal_walk, new_walk_search
from chipbench_plugins.decomp.params import HeuristicParams


@dataclass
class Candidate:
    """A walk, its cost with splittable lots, and how packing it has gone."""

    visits: Any
    relaxed_cost: float
    packed_cost: float = math.inf
    attempts: int = 0

    def estimate(self, failure_gap: float) -> float:
        """The cost that another attempt might reach: the more attempts have fallen short, the nearer to their best."""
        failed = math.isinf(self.packed_cost)
        shortfall = failure_gap * self.relaxed_cost + 1.0 if failed else self.packed_cost - self.relaxed_cost
        return self.relaxed_cost + shortfall * self.attempts / (self.attempts + 1)


class Search:
    """``best`` is the best plan so far, or None. Iterate over ``round()`` again and again to improve it."""

    def __init__(
        self, arrays: Arrays, params: HeuristicParams, rng: np.random.Generator, *, size_aware: bool = False
    ) -> None:
        self.best: CostedPlan | None = None
        self.rounds, self._params = 0, params
        self._arrays, self._order = sort_stands(arrays)
        self._rng, self._random = rng, new_random(rng)
        self._lots, self._lot_of = make_lots(self._arrays, params.lots, size_aware=size_aware)
        work = self._lots.unit_time @ self._lots.volume
        self._stand_hours = float(work) / max(int(np.count_nonzero(self._lot_of >= 0)), 1)
        self._evaluator = self._evaluator_with(params.margin)
        self._walks = new_walk_search(self._evaluator, params.walks)
        self._pool: dict[bytes, Candidate] = {}
        self._suggested: list[Sequence[int]] = []
        self._size_aware, self._failures = size_aware, 0
        nearest = np.sort(arrays.move_cost, axis=1)[:, min(1, len(arrays.move_cost) - 1)]
        self._short_move = float(nearest.mean()) or float(arrays.move_cost.mean()) or 1e-3

    def suggest(self, districts: Sequence[int]) -> None:
        """Start a coming round from a walk through these districts, given in order of time."""
        self._suggested.append(districts)

    def round(self) -> Iterator[None]:
        """Search for a walk, then pack the most promising one. Yields every few milliseconds. Rounds grow in length."""
        params = self._params
        effort = (self.rounds / params.doubling_rounds) ** params.effort_exponent
        if self.rounds < params.doubling_rounds:
            effort = min(params.first_effort * 2**self.rounds, 1.0)
        yield from self._search_walks(effort)
        candidate = min(self._pool.values(), key=lambda candidate: candidate.estimate(params.failure_gap))
        # The less that whole stands could still gain, the more of the time goes to walks.
        gain = 1 - candidate.relaxed_cost / self.best.cost if self.best and self.best.cost > 0 else 1.0
        if self._size_aware:
            gain = 1.0  # packing may use the stands that the lots hold back, and so undercut the relaxed cost
        if gain > 1e-7 and self._rng.random() < params.pack_probability + gain / params.pack_gap:
            yield from self._pack(candidate, effort)
        self.rounds += 1

    def _search_walks(self, effort: float) -> Iterator[None]:
        ranked = sorted(self._pool.values(), key=lambda candidate: candidate.relaxed_cost)
        params, scale = self._params, 1.0
        if self._suggested:
            self._start_through(self._suggested.pop(0))
            steps: float = params.suggestion_calls * params.steps_per_call
            yield from self._anneal(self._evaluator, steps, params.polish_temperature, reorder=False)
            scale, effort = params.suggestion_scale, effort * params.suggestion_scale
        elif not ranked or self._rng.random() < self._restart_chance(ranked[0]):
            self._start_through([int(self._rng.integers(len(self._arrays.move_cost)))])
        else:
            self._start_at(ranked[int(self._rng.random() ** 3 * len(ranked))].visits, self._evaluator)
            scale *= self._rng.uniform(*params.reheat_range)
        steps = effort * params.steps_per_district * min(len(self._arrays.move_cost), params.max_districts)
        yield from self._anneal(self._evaluator, steps, scale)
        self._add_to_pool(self._walks.best)
        alternative = self._walks.alternative
        if math.isfinite(alternative.summary["cost"][0]):
            self._start_at(alternative.visits[: alternative.summary["size"][0]], self._evaluator)
            steps /= params.alternative_divisor
            yield from self._anneal(self._evaluator, steps, params.polish_temperature, reorder=False)
            self._add_to_pool(self._walks.best)
        if self.best is not None and ranked:
            # A dearer walk may suit whole stands better, by as much as whole stands now cost extra.
            integrality_gap = max(self.best.cost - ranked[0].relaxed_cost, 0.0)
            temperature = integrality_gap * self._rng.uniform(*params.perturbation_range)
            anneal_walk(self._evaluator, self._walks, self._random, params.steps_per_call, temperature, True)
            self._add_to_pool(self._walks.current)

    def _restart_chance(self, best: Candidate) -> float:
        """Restarts soon find a cheap tour. Where stock is most of the cost, refining the known walks pays better."""
        params, districts = self._params, best.visits["district"]
        moves = self._arrays.move_cost[districts[1:], districts[:-1]].sum()
        stock_dominates = best.relaxed_cost - self._evaluator.year.fixed_holding > params.stock_dominance * moves
        decay = params.restart_decay**self.rounds if stock_dominates else 1.0
        return params.restart_probability * decay + params.restart_floor

    def _pack(self, candidate: Candidate, effort: float) -> Iterator[None]:
        """Pack the walk as it is. After a failure, or now and then, first refit it to another margin of hours."""
        evaluator, params = self._evaluator, self._params
        failed = self.best is None or self._failures
        if failed or (candidate.attempts and self._rng.random() < params.refit_probability):
            largest = params.refit_margin * params.refit_growth ** min(self._failures, params.max_failures)
            evaluator = self._evaluator_with(largest * self._rng.random())
        self._start_at(candidate.visits, evaluator)
        if evaluator is not self._evaluator:
            yield from self._anneal(evaluator, effort * params.refit_steps, params.polish_temperature)
        packing = Packing(self._arrays, params, self._lot_of, evaluator, self._walks.best, self._rng)
        size = len(packing.active) + params.stands_per_week * len(self._arrays.demand)
        steps = effort * params.steps_per_stand * size * min(1 + candidate.attempts, params.max_attempt_factor)
        for _ in packing.anneal(int(steps)):
            self._offer(packing.best)
            yield
        self._offer(packing.best)
        self._failures = 0 if packing.best else self._failures + 1
        candidate.packed_cost = min(candidate.packed_cost, packing.best.cost if packing.best else math.inf)
        candidate.attempts += 1

    def _anneal(self, evaluator: ScheduleEvaluator, steps: float, scale: float, reorder: bool = True) -> Iterator[None]:
        params = self._params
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

    def _evaluator_with(self, margin: float) -> ScheduleEvaluator:
        """``margin`` is the share of a mean stand's hours that each week keeps back."""
        return new_evaluator(self._lots, make_year(self._arrays, self._params.lots, margin * self._stand_hours))

    def _start_through(self, districts: Sequence[int]) -> None:
        room = len(self._walks.current.visits) - 4
        visits = [(district, math.inf, 1.0, 0.0, 0) for district in reversed(districts)][:room]
        self._start_at(np.array(visits, self._walks.current.visits.dtype), self._evaluator)

    def _start_at(self, visits: Any, evaluator: ScheduleEvaluator) -> None:
        for walk in (self._walks.current, self._walks.best):
            walk.visits[: len(visits)], walk.summary["size"] = visits, len(visits)
            evaluate_walk(evaluator, walk, math.inf, 0.0)
        self._walks.alternative.summary["cost"] = math.inf

    def _add_to_pool(self, walk: Walk) -> None:
        visits, relaxed_cost = walk.visits[: walk.summary["size"][0]].copy(), float(walk.summary["cost"][0])
        known = self._pool.setdefault(visits["district"].tobytes(), Candidate(visits, relaxed_cost))
        if relaxed_cost < known.relaxed_cost - 1e-3 * self._short_move:
            known.attempts = 0
        if relaxed_cost <= known.relaxed_cost + 1e-9:
            known.visits, known.relaxed_cost = visits, relaxed_cost
        if len(self._pool) > self._params.pool_size:
            gap = self._params.failure_gap
            del self._pool[max(self._pool, key=lambda key: self._pool[key].estimate(gap))]

    def _offer(self, found: CostedPlan | None) -> None:
        if found is not None and (self.best is None or found.cost < self.best.cost - 1e-9):
            stand_week = np.empty_like(self._order)
            stand_week[self._order] = found.plan.stand_week
            self.best = CostedPlan(found.cost, found.plan._replace(stand_week=stand_week))
