"""The chippers during one pass through the year: where they are, what they do and what it costs."""

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.network_construction.stocks import DUST, Floats, Stocks

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def first_legs(data: Arrays) -> Ints:
    """By chipper, origin and target: where to move. That is the target, unless no week is long enough to get there."""
    via = np.broadcast_to(np.arange(len(data.move_km)), data.move_hours.shape)
    too_long = data.move_hours > (data.hours + data.overtime_hours).max(axis=1)[:, None, None]
    if too_long.any():
        from scipy.sparse.csgraph import dijkstra

        via = via.copy()
        for chipper, barred in enumerate(too_long):
            before = dijkstra(np.where(barred, 0.0, data.move_hours[chipper] + DUST**0.5).T, return_predecessors=True)[
                1
            ].T
            via[chipper] = np.where(barred & (before >= 0), before, via[chipper])
    return via


class Fleet:
    """``current`` is each chipper's unfinished stand or -1, and ``hours`` what is left of its week with overtime."""

    def __init__(self, data: Arrays, stocks: Stocks, hired: Flags) -> None:
        self.data, self.stocks, self.hired, self.week = data, stocks, hired, 0
        self.chippers = np.arange(len(hired))
        self.here = data.start_district.copy()
        self.current = np.where(np.append(data.volume, 0.0)[data.begun] > DUST, data.begun, -1)
        self.left = data.volume.copy()
        self.begun = np.isin(np.arange(len(data.volume)), data.begun)
        self.hours = np.zeros(len(hired))
        self.entered = np.zeros((len(hired), len(data.move_km)), np.bool_)
        self.steps: list[list[tuple[int, int, int, Floats]]] = [[] for _ in hired]
        self.via = first_legs(data)
        self.output = np.zeros(len(hired))
        self.cost = 0.0

    def open_week(self, week: int) -> None:
        self.week = week
        self.hours = np.where(self.hired, self.data.hours[:, week] + self.data.overtime_hours[:, week], -1.0)
        self.entered[:] = False
        self.entered[self.chippers, self.here] = True

    def hourly_cost(self) -> Floats:
        """By chipper: of its next hour."""
        data = self.data
        return data.cost_per_hour + data.overtime_cost * (self.hours <= data.overtime_hours[:, self.week] + DUST)

    def approaches(self, districts: Ints) -> tuple[Floats, Floats]:
        """By chipper and entry of ``districts``: the hours and the cost of moving there; infinite hours if it cannot.

        A move that leaves no time to set up is made only as the first work of a week.
        """
        data, here = self.data, self.here[:, None]
        final, districts = districts, self.via[self.chippers[:, None], here, districts]
        hours = data.move_hours[self.chippers[:, None], here, districts]
        cost = hours * self.hourly_cost()[:, None] + data.move_km[here, districts] * data.cost_per_km[:, None]
        fresh = self.hours >= data.hours[:, self.week] + data.overtime_hours[:, self.week]
        moving = districts != here
        needed = hours + data.setup_hours[:, None] * ~(moving & (fresh[:, None] | (districts != final)))
        barred = (
            (needed > self.hours[:, None])
            | (moving & self.entered[self.chippers[:, None], districts])
            | (self.current >= 0)[:, None]
        )
        return np.where(barred, np.inf, hours), cost

    def begin(self, chipper: int, stand: int) -> None:
        """Go to a stand, or the first leg of the way, and set up if it is there and has time."""
        data, origin = self.data, self.here[chipper]
        target = int(self.via[chipper, origin, data.district[stand]])
        if origin != target:
            self._spend(chipper, data.move_hours[chipper, origin, target])
            self.cost += data.move_km[origin, target] * data.cost_per_km[chipper]
            self.here[chipper], self.entered[chipper, target] = target, True
            self._add_step(chipper, -1, target)
        if target == data.district[stand] and data.setup_hours[chipper] <= self.hours[chipper]:
            self._spend(chipper, data.setup_hours[chipper])
            self._add_step(chipper, stand, -1)
            self.begun[stand], self.current[chipper] = True, stand if self.left[stand] > DUST else -1

    def chip(self, chipper: int, site: int, wanted: float) -> float:
        """Deliver up to ``wanted`` MWh of the current stand, stopping where overtime begins. Returns the MWh."""
        data, stand, week = self.data, int(self.current[chipper]), self.week
        rate, energy = data.rate[stand] * data.rate_factor[chipper], data.energy[data.drying[stand], week]
        ordinary = self.hours[chipper] - data.overtime_hours[chipper, week]
        volume = min(self.left[stand], wanted / energy, (ordinary if ordinary > DUST else self.hours[chipper]) * rate)
        self._spend(chipper, volume / rate)
        if not self.steps[chipper] or self.steps[chipper][-1][:2] != (week, stand):
            self._add_step(chipper, stand, -1)
        self.steps[chipper][-1][3][site] += volume
        self.cost += volume * data.tonnes[data.drying[stand], week] * data.haul_cost[data.district[stand], site]
        self.output[chipper] += volume
        self.left[stand] -= volume
        if self.left[stand] <= DUST:
            self.current[chipper] = -1
        self.stocks.receive(site, volume * energy)
        return float(volume * energy)

    def plan(self) -> Plan:
        steps = [(chipper, *step) for chipper, own in enumerate(self.steps) for step in own]
        chipper, week, stand, move = np.array([step[:4] for step in steps], np.int64).reshape(-1, 4).T.copy()
        volume = np.array([step[4] for step in steps]).reshape(-1, len(self.data.demand))
        return Plan(chipper, week, stand, move, volume, self.stocks.transfers, self.stocks.purchases)

    def _add_step(self, chipper: int, stand: int, move: int) -> None:
        self.cost += self.data.chipper_fixed_cost[chipper] * (not self.steps[chipper])
        self.steps[chipper].append((self.week, stand, move, np.zeros(len(self.data.demand))))

    def _spend(self, chipper: int, hours: float) -> None:
        data = self.data
        overtime = max(hours - max(self.hours[chipper] - data.overtime_hours[chipper, self.week], 0.0), 0.0)
        self.cost += hours * data.cost_per_hour[chipper] + overtime * data.overtime_cost[chipper]
        self.hours[chipper] -= hours
