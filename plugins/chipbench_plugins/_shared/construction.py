"""Yearly plans made in one pass through the weeks, with nothing to compile.

Each week the chipper takes the fastest stands where it is, and drives to the nearest district with wood when they run
out. It stops once the stock covers the next few weeks. Every combination of how far to look ahead and how many slow
stands to leave gives a plan.

Stands with a due week are chipped whenever the chipper is in their district. One that is due within the weeks looked
ahead calls it there, as soon as the week's own demand is met.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

import chipbench
from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins._shared.plans import cost_of, validated

WEEKS_AHEAD = (0, 1, 2, 4, 8, 16, 1000)
SPARE_WOOD_LEFT = (0.0, 0.5, 0.9)


def greedy_plans(data: Arrays, run: chipbench.Run) -> Iterator[tuple[float, Plan]]:
    """Ever cheaper plans with their costs, while the run has time."""
    least = math.inf
    for ahead, left in product(WEEKS_AHEAD, SPARE_WOOD_LEFT):
        if not run.remaining():
            return
        plan = _work_through_year(data, ahead, left)
        if plan and (plan := validated(data, plan)) and (cost := cost_of(data, plan)) < least:
            least = cost
            yield cost, plan


def _work_through_year(data: Arrays, ahead: int, left: float) -> Plan | None:
    """A plan, or None if the stock runs short or over, or a stand is overdue."""
    forest = _Forest(data, left)
    richest = np.bincount(data.district, data.volume, len(data.move_cost)).argmax()
    here, stock = int(data.start_district if data.start_district >= 0 else richest), data.initial_inventory
    route = []
    for week, hours in enumerate(data.hours.tolist()):
        visits = [here]
        stock -= float(data.demand[week])
        floor = float(data.safety_stock[week])
        wanted = floor + float(data.demand[week + 1 : week + 1 + ahead].sum())
        while True:
            stock, hours = forest.chip(here, week, stock, hours, floor)
            there = forest.nearest(forest.due_by(week + ahead), visits, week, stock, hours)
            if there is None:
                stock, hours = forest.chip(here, week, stock, hours, wanted)
                there = forest.nearest(forest.every, visits, week, stock, hours) if stock < wanted else None
            if there is None:
                break
            hours -= float(data.move_hours[here, there])
            visits.append(here := there)
        if math.isfinite(data.purchase_price):
            stock += max(floor - stock, 0.0)
        if not floor - 1e-7 <= stock <= data.storage_capacity + 1e-7 or len(forest.due_by(week)):
            return None
        route.append(visits)
    return Plan(route, forest.stand_week)


class _Forest:
    """What still stands. Of the wood that the year can spare, the slowest share ``left`` is never chipped."""

    def __init__(self, data: Arrays, left: float) -> None:
        self._data, self._work = data, data.chip_hours + data.stand_move_hours
        self.stand_week = np.full(len(data.volume), -1)
        speed = data.volume / np.maximum(self._work, 1e-9)
        slowest_first = np.argsort(speed)
        spare = data.initial_inventory + data.volume.sum() - data.demand.sum() - data.safety_stock[-1]
        self._standing = data.volume > 0
        self._standing[slowest_first[np.cumsum(data.volume[slowest_first]) < left * spare]] = False
        self._standing |= data.required
        self.every, self._required = np.arange(len(speed)), np.flatnonzero(data.required)
        self._by_district = np.lexsort((-speed, data.latest, ~data.required, data.district))
        self._first = np.searchsorted(data.district[self._by_district], np.arange(len(data.move_cost) + 1))

    def due_by(self, week: int) -> NDArray[np.int64]:
        return self._required[self._standing[self._required] & (self._data.latest[self._required] <= week)]

    def chip(self, district: int, week: int, stock: float, hours: float, wanted: float) -> tuple[float, float]:
        """Take the due stands that fit, then the fastest until the stock is as wanted. Returns stock and hours."""
        data, stands = self._data, self._by_district[self._first[district] : self._first[district + 1]]
        stands = stands[self._standing[stands] & (data.earliest[stands] <= week)]
        rows = zip(stands.tolist(), data.volume[stands].tolist(), self._work[stands].tolist(), strict=True)
        for stand, volume, work in rows:
            if stock >= wanted and not data.required[stand]:
                break
            if work <= hours and stock + volume <= data.storage_capacity:
                self._standing[stand], self.stand_week[stand] = False, week
                stock, hours = stock + volume, hours - work
        return stock, hours

    def nearest(
        self, stands: NDArray[np.int64], visits: list[int], week: int, stock: float, hours: float
    ) -> int | None:
        """Of the districts that are new to the week and in which one of these stands fits, the cheapest to drive to."""
        if not len(stands):
            return None
        data, here = self._data, visits[-1]
        driving = data.move_hours[here].copy()
        driving[visits] = math.inf
        stands = stands[self._standing[stands] & (self._work[stands] + driving[data.district[stands]] <= hours)]
        stands = stands[(data.earliest[stands] <= week) & (stock + data.volume[stands] <= data.storage_capacity)]
        districts = data.district[stands]
        return int(districts[data.move_cost[here][districts].argmin()]) if len(districts) else None
