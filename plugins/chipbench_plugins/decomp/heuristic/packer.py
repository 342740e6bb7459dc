"""One attempt at turning a walk into a plan: by beam search along its prices, or by annealing."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.heuristic.annealer import WalkAnnealer
from chipbench_plugins.decomp.heuristic.beam import beam_search
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator
from chipbench_plugins.decomp.heuristic.lots import make_lots, with_margins
from chipbench_plugins.decomp.heuristic.packing import Packing
from chipbench_plugins.decomp.heuristic.pool import Candidate, Pool
from chipbench_plugins.decomp.heuristic.prices import DatedWalk, Prices, price_walk
from chipbench_plugins.decomp.heuristic.schedule import CostedPlan, costed_plan, new_schedule
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import HeuristicParams


class Packer:
    """Holds the instance with its stands in order of district and volume, and hands plans to the pool in their own."""

    def __init__(self, arrays: Arrays, params: HeuristicParams, pool: Pool, rng: np.random.Generator) -> None:
        self._order = np.lexsort((arrays.volume, arrays.district))
        by_stand = ("volume", "chip_hours", "district", "earliest", "latest", "required")
        self.arrays = arrays._replace(**{name: getattr(arrays, name)[self._order] for name in by_stand})
        self._params, self._pool, self._rng = params, pool, rng
        # With free storage any stock will do, but a small price on it still shows the search where to go.
        yearly = (min(arrays.purchase_price, 1.0) or 1.0) * params.packing.surrogate_holding
        self._surrogate = self.arrays._replace(holding_cost=arrays.holding_cost or yearly / len(arrays.demand))
        for widening in (1, 2, 4, 8):
            fine = {"unit_time_ratio": params.prices.unit_time_ratio**widening, "date_step": 0}
            self._lots, _ = make_lots(self.arrays, params.lots.model_copy(update=fine))
            if len(self._lots.volume) <= params.prices.max_lots:
                break

    def pack(self, candidate: Candidate, tactics: Tactics, effort: float, annealer: WalkAnnealer) -> Iterator[None]:
        """Annealing steps in for the beam while no plan is known."""
        annealer.use(tactics)
        annealer.start_at(candidate.visits)
        params, evaluator = self._params, annealer.evaluator
        candidate.attempts += 1
        if tactics.method != "anneal" and self._lots.volume.any():
            yield from self._search_beam(candidate, tactics, effort, evaluator)
            if self._pool.best is not None:
                return
        packing = Packing(
            self.arrays, self._surrogate, params, annealer.lot_of, evaluator, annealer.walks.best, self._rng
        )
        size = len(packing.active) + params.stands_per_week * len(self.arrays.demand)
        for _ in packing.anneal(int(effort * params.steps_per_stand * size)):
            self._record(candidate, tactics, packing.best)
            yield
        self._record(candidate, tactics, packing.best)

    def _search_beam(
        self, candidate: Candidate, tactics: Tactics, effort: float, evaluator: ScheduleEvaluator
    ) -> Iterator[None]:
        arrays, params = self._surrogate, self._params
        district, arrival = candidate.visits["district"].copy(), candidate.visits["arrival"].copy()
        walk = DatedWalk(district, arrival, np.append(len(arrays.demand) - 1, arrival[:-1]))
        lots = with_margins(self._lots, 0.0, tactics.surplus * float(arrays.volume.mean()))
        prices = yield from price_walk(arrays, lots, walk, evaluator.backlog, tactics, params)
        moves = float(arrays.move_cost[district[1:], district[:-1]].sum())
        candidate.least_cost = moves + (prices.cost if self.arrays.holding_cost else 0.0)
        if candidate.least_cost >= self._pool.cost and candidate.relaxed_cost >= self._pool.cost:
            return
        if tactics.method is None:
            tactics = replace(tactics, method="backward" if _hours_force_stock(arrays, prices) else "forward")
        width = effort * params.beam_subsets / (tactics.half_size + params.beam.node_overhead)
        width = min(width, params.max_beam_cells / len(arrays.volume))
        if packed := (yield from beam_search(walk, prices, tactics, params, math.ceil(width), self._rng)):
            self._record(candidate, tactics, costed_plan(self.arrays, new_schedule(self.arrays, *packed)))

    def _record(self, candidate: Candidate, tactics: Tactics, found: CostedPlan | None) -> None:
        if found is not None and found.cost < candidate.packed_cost:
            candidate.packed_cost, candidate.tactics = found.cost, tactics
            stand_week = np.empty_like(self._order)
            stand_week[self._order] = found.plan.stand_week
            self._pool.offer(CostedPlan(found.cost, found.plan._replace(stand_week=stand_week)))


def _hours_force_stock(arrays: Arrays, prices: Prices) -> bool:
    """Whether some week's hours are worth a good part of holding its demand for a week."""
    return bool((4 * prices.hour * arrays.hours > arrays.holding_cost * arrays.demand).any())
