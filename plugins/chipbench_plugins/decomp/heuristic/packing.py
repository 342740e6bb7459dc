"""From an evaluated walk to a plan: round its lots to whole stands, then anneal until the stock is all but gone."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats, Ints, new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk, evaluate_walk
from chipbench_plugins.decomp.heuristic.exchanges import anneal_stands
from chipbench_plugins.decomp.heuristic.repartition import new_subsets, repartition_weeks
from chipbench_plugins.decomp.heuristic.schedule import TOLERANCE, Schedule, new_schedule, recount
from chipbench_plugins.decomp.params import HeuristicParams


class CostedPlan(NamedTuple):
    cost: float
    plan: Plan


def sort_stands(arrays: Arrays) -> tuple[Arrays, Ints]:
    """The instance with its stands in order of district and volume, and the original number of each."""
    order = np.lexsort((arrays.volume, arrays.district))
    by_stand = ("volume", "chip_hours", "district", "earliest", "latest", "required")
    return arrays._replace(**{name: getattr(arrays, name)[order] for name in by_stand}), order


class Packing:
    """One attempt at a walk. The stands of ``arrays`` must be sorted."""

    def __init__(
        self,
        arrays: Arrays,
        params: HeuristicParams,
        lot_of: Ints,
        evaluator: ScheduleEvaluator,
        walk: Walk,
        rng: np.random.Generator,
    ) -> None:
        evaluate_walk(evaluator, walk, np.inf, 0.0)
        visits = walk.visits[: walk.summary["size"][0]][::-1]
        visit_district, arrival = visits["district"].copy(), np.append(visits["arrival"], len(arrays.demand) - 1)
        self.arrays, self.rng, self.random = arrays, rng, new_random(rng)
        self.params, self.exchanges = params.packing, params.exchanges.as_record()
        self.moves = float(walk.summary["moves"][0])
        # With free storage any stock will do, but a small price on it still shows the search where to go.
        yearly = (min(arrays.purchase_price, 1.0) or 1.0) * self.params.surrogate_holding
        unit = arrays.holding_cost or yearly / len(arrays.demand)
        self.surrogate = arrays._replace(holding_cost=unit)
        self.first = np.searchsorted(arrays.district, np.arange(len(arrays.move_cost) + 1))
        self.active = np.flatnonzero(np.isin(arrays.district, visit_district) & (lot_of >= 0))
        work = arrays.chip_hours[self.active] + arrays.stand_move_hours
        self.stand_hours = float(work.sum()) / max(len(work), 1) or 1.0
        self.schedule = new_schedule(arrays, _round_lots(arrays, lot_of, evaluator, rng), visit_district, arrival)
        self.shadow_price = unit * _weeks_in_stock(evaluator.backlog, self.params.price_decay)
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
        shortage, overtime, overflow = (np.where(by > 2 * TOLERANCE, increase, decrease) for by in self._violations())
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

    def _violations(self) -> tuple[Floats, Floats, Floats]:
        """By week: shortage, overtime and stock above the capacity."""
        arrays, schedule = self.arrays, self.schedule
        return schedule.shortage[:-1], schedule.used[:-1] - arrays.hours, schedule.stock[:-1] - arrays.storage_capacity

    def _keep_if_best(self) -> bool:
        """Returns whether the schedule is feasible."""
        arrays, schedule = self.arrays, self.schedule
        shortage, overtime, overflow = self._violations()
        can_buy = np.isfinite(arrays.purchase_price)
        missed = (schedule.week_of[arrays.required] == len(arrays.demand)).any()
        if missed or max(overtime.max(), overflow.max(), 0.0 if can_buy else shortage.sum()) > 2 * TOLERANCE:
            return False
        cost = self.moves + arrays.holding_cost * float(schedule.stock[:-1].sum())
        cost += arrays.purchase_price * float(shortage.sum()) if can_buy else 0.0
        if self.best is None or cost < self.best.cost:
            stand_week = np.where(schedule.week_of < len(arrays.demand), schedule.week_of, -1)
            self.best = CostedPlan(cost, Plan(_route(schedule), stand_week, shortage.copy() if can_buy else None))
        return True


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


def _route(schedule: Schedule) -> list[list[int]]:
    """By week, the districts visited. A week's last move, if it leads back to one of them, opens the next week."""
    visit_district, arrival = schedule.visit_district.tolist(), schedule.arrival.tolist()
    route: list[list[int]] = [[] for _ in range(arrival[-1] + 1)]
    for visit, district in enumerate(visit_district):
        for week in route[arrival[visit] : arrival[visit + 1] + 1]:
            if district not in week:
                week.append(district)
    return route
