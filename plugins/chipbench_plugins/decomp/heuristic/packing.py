"""Packing by annealing: round an evaluated walk's lots to whole stands, then exchange them under rising penalties."""

from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk
from chipbench_plugins.decomp.heuristic.exchanges import anneal_stands
from chipbench_plugins.decomp.heuristic.repartition import new_subsets, repartition_weeks
from chipbench_plugins.decomp.heuristic.schedule import (
    TOLERANCE,
    CostedPlan,
    costed_plan,
    is_feasible,
    new_schedule,
    recount,
    violations,
)
from chipbench_plugins.decomp.params import HeuristicParams


class Packing:
    """One attempt at a walk. The stands of ``arrays`` must be sorted. ``surrogate`` has a price on stock."""

    def __init__(
        self,
        arrays: Arrays,
        surrogate: Arrays,
        params: HeuristicParams,
        lot_of: Ints,
        evaluator: ScheduleEvaluator,
        walk: Walk,
        rng: np.random.Generator,
    ) -> None:
        visits = walk.visits[: walk.summary["size"][0]][::-1]
        visit_district, arrival = visits["district"].copy(), np.append(visits["arrival"], len(arrays.demand) - 1)
        self.arrays, self.rng, self.random = arrays, rng, new_random(rng)
        self.params, self.exchanges = params.packing, params.exchanges.as_record()
        self.surrogate = surrogate
        self.first = np.searchsorted(arrays.district, np.arange(len(arrays.move_cost) + 1))
        self.active = np.flatnonzero(np.isin(arrays.district, visit_district) & (lot_of >= 0))
        work = arrays.chip_hours[self.active] + arrays.stand_move_hours
        self.stand_hours = float(work.sum()) / max(len(work), 1) or 1.0
        self.schedule = new_schedule(arrays, _round_lots(arrays, lot_of, evaluator, rng), visit_district, arrival)
        self.shadow_price = surrogate.holding_cost * _weeks_in_stock(evaluator.backlog, self.params.price_decay)
        self.best: CostedPlan | None = None

    def anneal(self, steps: int) -> Iterator[None]:
        """Cool once through about ``steps`` steps, and on while a rule is broken. Yields between stages."""
        self._keep_if_best()
        if len(self.active) == 0:
            return
        arrays, schedule, params, subsets = self.surrogate, self.schedule, self.params, new_subsets()
        exchanges, first, random = self.exchanges, self.first, self.random
        volume = float(arrays.volume[self.active].mean()) or 1.0
        min_overtime = volume / self.stand_hours * self.shadow_price * self.rng.uniform(*params.overtime_range)
        schedule.overtime_penalty[:-1] = min_overtime
        schedule.overflow_penalty[:-1] = params.overflow_penalty * self.shadow_price
        schedule.temperature_scale[:-1] = volume * self.shadow_price
        # Cooler where stock lies long: there the lots have already chosen the stands well.
        start_temperature = float(np.exp(self.rng.uniform(*np.log(params.start_range))))
        start_temperature /= float(np.sqrt(self.shadow_price.mean() / arrays.holding_cost))
        shifts_from = self.rng.choice([0.0, params.shift_start, 1.0])
        steps = max(steps // params.stages, params.steps_per_repartition)
        for stage in range(params.max_coolings * params.stages):
            progress = min(stage / params.stages, 1.0)
            temperature = start_temperature * (params.end_temperature / start_temperature) ** progress
            self._update_penalties(progress, min_overtime)
            recount(arrays, schedule)
            shifts = bool(progress >= shifts_from)
            with metered("stand_steps", steps):
                anneal_stands(arrays, schedule, exchanges, first, self.active, random, steps, temperature, shifts)
            if progress > params.repartition_start:
                repartitions = steps // params.steps_per_repartition
                with metered("repartitions", repartitions):
                    repartition_weeks(arrays, schedule, exchanges, first, subsets, random, repartitions, temperature)
            feasible = self._keep_if_best()
            yield
            if feasible and stage >= params.stages:
                return

    def _update_penalties(self, progress: float, min_overtime: Floats) -> None:
        """Raise each violation's penalty. That of shortage first rises alike everywhere, so it flows to spare wood."""
        schedule, params, repairing = self.schedule, self.params, progress >= self.params.repair_start
        increase = params.repair_increase if repairing else params.penalty_increase
        decrease = 1.0 if repairing else params.penalty_decrease
        shortage, overtime, overflow = (
            np.where(by > 2 * TOLERANCE, increase, decrease) for by in violations(self.arrays, schedule)
        )
        schedule.overtime_fixed[:-1] = min_overtime * self.stand_hours * progress / params.overtime_fixed_divisor
        schedule.overtime_penalty[:-1] = np.maximum(schedule.overtime_penalty[:-1] * overtime, min_overtime)
        least_overflow = params.overflow_penalty * self.shadow_price
        schedule.overflow_penalty[:-1] = np.maximum(schedule.overflow_penalty[:-1] * overflow, least_overflow)
        if repairing:
            shortage_penalty = schedule.shortage_penalty[:-1] * shortage
        else:
            growth = params.shortage_growth ** (progress / params.repair_start)
            shortage_penalty = self.shadow_price * params.shortage_penalty * growth
        schedule.shortage_penalty[:-1] = np.minimum(shortage_penalty, self.arrays.purchase_price)

    def _keep_if_best(self) -> bool:
        """Returns whether the schedule is feasible."""
        found = costed_plan(self.arrays, self.schedule, self.best.cost if self.best else np.inf)
        self.best = found or self.best
        return is_feasible(self.arrays, self.schedule)


def _round_lots(arrays: Arrays, lot_of: Ints, evaluator: ScheduleEvaluator, rng: np.random.Generator) -> Ints:
    """Hand out each lot's stands in random order, so that cumulative production follows that of the lots."""
    allocation, weeks = evaluator.allocation, len(arrays.demand)
    waiting: dict[int, list[int]] = {}
    for stand in rng.permutation(len(lot_of)).tolist():
        waiting.setdefault(int(lot_of[stand]), []).append(stand)
    size = allocation.state["entries"][0]
    entries = [column[:size][::-1].tolist() for column in (allocation.lot, allocation.week, allocation.amount)]
    last_week = dict(zip(entries[0], entries[1], strict=True))
    volume, week_of = arrays.volume.tolist(), np.full(len(lot_of), weeks, np.int64)
    deficit = 0.0
    for lot, week, amount in zip(*entries, strict=True):
        deficit += amount
        stands = waiting[lot]
        exhausted = allocation.remaining[lot] < 1e-6 or (stands and arrays.required[stands[0]])
        last_chance = week == last_week[lot] and exhausted
        while stands and (last_chance or deficit > volume[stands[-1]] / 2):
            deficit -= volume[stands[-1]]
            week_of[stands.pop()] = week
    return week_of


def _weeks_in_stock(backlog: Floats, decay: float) -> Floats:
    """By week: how many weeks one more m³ of demand would have to lie in stock, and one more.

    After a spell in stock the figure falls off gradually, as those weeks still compete for the same stands.
    """
    waited = np.ones(len(backlog))
    for week in range(1, len(backlog)):
        waited[week] = waited[week - 1] + 1 if backlog[week - 1] > 1e-6 else max(decay * waited[week - 1], 1.0)
    return waited
