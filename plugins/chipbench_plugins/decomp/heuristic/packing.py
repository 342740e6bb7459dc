"""From a timed walk to a plan: round its lots to whole stands, then anneal until the stock is all but gone."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats, Ints, new_random
from chipbench_plugins.decomp.heuristic.evaluation import Timer, Walk, time_walk
from chipbench_plugins.decomp.heuristic.exchanges import anneal_stands
from chipbench_plugins.decomp.heuristic.repartition import new_subsets, resplit_weeks
from chipbench_plugins.decomp.heuristic.schedule import SLACK, Schedule, new_schedule, recount

_STAGES = 100
_HOT, _COLD = (0.05, 0.3), 0.0007
"""Temperatures, as shares of what it costs to keep a mean stand in stock. Each attempt draws its first one, lower
where stock lies long: there the lots have already chosen the stands well."""
_SETTLED = 0.7
"""From this share of the cooling on, no price falls, and a week that is short pays more."""
_STEPS_PER_RESPLIT = 250


class Found(NamedTuple):
    cost: float
    plan: Plan


def sort_stands(arrays: Arrays) -> tuple[Arrays, Ints]:
    """The instance with its stands in order of district and volume, and the original number of each."""
    order = np.lexsort((arrays.volume, arrays.district))
    by_stand = ("volume", "chip_hours", "district", "earliest", "latest", "required")
    return arrays._replace(**{name: getattr(arrays, name)[order] for name in by_stand}), order


class Packing:
    """One attempt at a walk. The stands of ``arrays`` must be sorted."""

    def __init__(self, arrays: Arrays, lot_of: Ints, timer: Timer, walk: Walk, rng: np.random.Generator) -> None:
        time_walk(timer, walk, np.inf, 0.0)
        visits = walk.visits[: walk.head["size"][0]][::-1]
        stop, arrival = visits["district"].copy(), np.append(visits["arrival"], len(arrays.demand) - 1)
        self.arrays, self.rng, self.random = arrays, rng, new_random(rng)
        self.moves = float(walk.head["moves"][0])
        # With free storage any stock will do, but a small price on it still shows the search where to go.
        unit = arrays.holding_cost or (min(arrays.purchase_price, 1.0) or 1.0) * 1e-3 / len(arrays.demand)
        self.guide = arrays._replace(holding_cost=unit)
        self.first = np.searchsorted(arrays.district, np.arange(len(arrays.move_cost) + 1))
        self.active = np.flatnonzero(np.isin(arrays.district, stop) & (lot_of >= 0))
        work = arrays.chip_hours[self.active] + arrays.stand_move_hours
        self.stand_hours = float(work.sum()) / max(len(work), 1) or 1.0
        self.schedule = new_schedule(arrays, _round_lots(arrays, lot_of, timer, rng), stop, arrival)
        self.wood_price = unit * _weeks_in_stock(timer.backlog)
        self.best: Found | None = None

    def anneal(self, steps: int) -> Iterator[None]:
        """Cool once through about ``steps`` steps, and on while a rule is broken. Yields between stages."""
        self._keep_if_best()
        if len(self.active) == 0:
            return
        arrays, schedule, subsets = self.guide, self.schedule, new_subsets()
        volume = float(arrays.volume[self.active].mean()) or 1.0
        schedule.hour_price[:-1] = least_hour_price = (
            volume / self.stand_hours * self.wood_price * self.rng.uniform(1, 2)
        )
        schedule.spill_price[:-1] = 2 * self.wood_price
        schedule.heat[:-1] = volume * self.wood_price
        hot = float(np.exp(self.rng.uniform(*np.log(_HOT))) / np.sqrt(self.wood_price.mean() / arrays.holding_cost))
        shifts_from, steps = self.rng.choice([0.0, 0.4, 1.0]), max(steps // _STAGES, _STEPS_PER_RESPLIT)
        for stage in range(2 * _STAGES):
            progress = min(stage / _STAGES, 1.0)
            temperature = hot * (_COLD / hot) ** progress
            self._reprice(progress, least_hour_price)
            recount(arrays, schedule)
            shifts = bool(progress >= shifts_from)
            anneal_stands(arrays, schedule, self.first, self.active, self.random, steps, temperature, shifts)
            if progress > 0.3:
                resplits = steps // _STEPS_PER_RESPLIT
                resplit_weeks(arrays, schedule, self.first, subsets, self.random, resplits, temperature)
            feasible = self._keep_if_best()
            yield
            if feasible and stage >= _STAGES:
                return

    def _reprice(self, progress: float, least_hour_price: Floats) -> None:
        """Raise the price of each breach. Shortage has one rising price at first, so that it flows to spare wood."""
        schedule = self.schedule
        rise, relief = (1.12, 0.9) if progress < _SETTLED else (1.3, 1.0)
        short, overtime, spill = (np.where(breach > 2 * SLACK, rise, relief) for breach in self._breaches())
        schedule.overtime_fee[:-1] = least_hour_price * self.stand_hours * progress / 3
        schedule.hour_price[:-1] = np.maximum(schedule.hour_price[:-1] * overtime, least_hour_price)
        schedule.spill_price[:-1] = np.maximum(schedule.spill_price[:-1] * spill, 2 * self.wood_price)
        if progress < _SETTLED:
            short_price = self.wood_price * 1.2 * 6 ** (progress / _SETTLED)
        else:
            short_price = schedule.short_price[:-1] * short
        schedule.short_price[:-1] = np.minimum(short_price, self.arrays.purchase_price)

    def _breaches(self) -> tuple[Floats, Floats, Floats]:
        """By week: shortage, overtime and stock above the capacity."""
        arrays, schedule = self.arrays, self.schedule
        return schedule.short[:-1], schedule.used[:-1] - arrays.hours, schedule.stock[:-1] - arrays.storage_capacity

    def _keep_if_best(self) -> bool:
        """Returns whether the schedule is feasible."""
        arrays, schedule = self.arrays, self.schedule
        short, overtime, spill = self._breaches()
        can_buy = np.isfinite(arrays.purchase_price)
        missed = (schedule.week_of[arrays.required] == len(arrays.demand)).any()
        if missed or max(overtime.max(), spill.max(), 0.0 if can_buy else short.sum()) > 2 * SLACK:
            return False
        cost = self.moves + arrays.holding_cost * float(schedule.stock[:-1].sum())
        cost += arrays.purchase_price * float(short.sum()) if can_buy else 0.0
        if self.best is None or cost < self.best.cost:
            stand_week = np.where(schedule.week_of < len(arrays.demand), schedule.week_of, -1)
            self.best = Found(cost, Plan(_route(schedule), stand_week, short.copy() if can_buy else None))
        return True


def _round_lots(arrays: Arrays, lot_of: Ints, timer: Timer, rng: np.random.Generator) -> Ints:
    """Hand out each lot's stands in random order, so that cumulative production follows that of the lots."""
    ledger, weeks = timer.ledger, len(arrays.demand)
    waiting: dict[int, list[int]] = {}
    for stand in rng.permutation(len(lot_of)).tolist():
        waiting.setdefault(int(lot_of[stand]), []).append(stand)
    entries = [column[: ledger.now["entries"][0]][::-1].tolist() for column in (ledger.lot, ledger.week, ledger.amount)]
    last_week = dict(zip(entries[0], entries[1], strict=True))
    volume, week_of = arrays.volume.tolist(), np.full(len(lot_of), weeks, np.int64)
    owed = 0.0
    for lot, week, amount in zip(*entries, strict=True):
        owed += amount
        stands = waiting[lot]
        last_chance = week == last_week[lot] and (ledger.left[lot] < 1e-6 or (stands and arrays.required[stands[0]]))
        while stands and (last_chance or owed > volume[stands[-1]] / 2):
            owed -= volume[stands[-1]]
            week_of[stands.pop()] = week
    return week_of


def _weeks_in_stock(backlog: Floats) -> Floats:
    """By week: how many weeks one more m³ of demand would have to lie in stock, and one more.

    After a spell in stock the figure falls off gradually, as those weeks still compete for the same stands.
    """
    waited = np.ones(len(backlog))
    for week in range(1, len(backlog)):
        waited[week] = waited[week - 1] + 1 if backlog[week - 1] > 1e-6 else max(0.6 * waited[week - 1], 1.0)
    return waited


def _route(schedule: Schedule) -> list[list[int]]:
    """By week, the districts visited. A week's last move, if it leads back to one of them, opens the next week."""
    stop, arrival = schedule.stop.tolist(), schedule.arrival.tolist()
    route: list[list[int]] = [[] for _ in range(arrival[-1] + 1)]
    for visit, district in enumerate(stop):
        for week in route[arrival[visit] : arrival[visit + 1] + 1]:
            if district not in week:
                week.append(district)
    return route
