"""Fills a week's orders, always with the cheapest load that any chipper can deliver next."""

import numpy as np

import chipbench
from chipbench_plugins._shared.network_construction.fleet import Flags, Fleet, Ints
from chipbench_plugins._shared.network_construction.stocks import DUST, Floats, Orders


class Dispatcher:
    """For one week. The stands of a district that the same sites would take form a queue, the cheapest per MWh first.

    Only the head of each queue and the chippers' current stands compete for an order. A stand that is not for
    every chipper has a queue of its own.
    """

    def __init__(self, fleet: Fleet, offered: Flags, bias: Floats, move_weeks: float, run: chipbench.Run) -> None:
        data, week = fleet.data, fleet.week
        self.fleet, self.bias, self.move_weeks, self.run = fleet, bias, move_weeks, run
        self.energy, self.moisture = data.energy[data.drying, week], data.moisture[data.drying, week]
        self.weight = data.tonnes[data.drying, week] / self.energy
        wanted = (data.volume > DUST) & (data.allowed @ fleet.hired)
        stands = np.flatnonzero(offered & data.open[:, week] & ~fleet.begun & wanted)
        district, hired = data.district[stands], fleet.hired
        hours = data.chip_hours[stands] / data.rate_factor[hired].mean() + data.setup_hours[hired].mean()
        cost = hours * data.cost_per_hour[hired].mean() / (data.volume * self.energy)[stands]
        cost += self.weight[stands] * data.haul_cost.min(axis=1)[district]
        queue = district * (len(data.demand) + 1) + np.searchsorted(np.sort(data.max_moisture), self.moisture[stands])
        queue = np.where(data.allowed[stands].all(axis=1), queue, -2 - stands)
        order = np.lexsort((hours / data.volume[stands], cost * bias[stands], ~data.required[stands], queue))
        self.stands = stands[order]
        self.heads: Ints = np.flatnonzero(np.diff(queue[order], prepend=-1))
        self.ends: Ints = np.append(self.heads, len(stands))[1:]
        self.standing = np.bincount(district, (data.volume * self.energy)[stands], len(data.move_km))

    def fill(self, orders: Orders, whole: bool = False) -> None:
        """With ``whole``, no stand is begun that would be carried over for want of hours or orders."""
        fleet, amount = self.fleet, orders.amount.copy()
        while len(sites := np.flatnonzero(amount > DUST)) and (fleet.hours > DUST).any() and self.run.remaining():
            live = self.heads < self.ends
            self.heads, self.ends = self.heads[live], self.ends[live]
            stands = np.concatenate([self.stands[self.heads], fleet.current])
            delivery = self._delivery_costs(stands, sites) - (0.0 if orders.worth is None else orders.worth[sites])
            site = sites[delivery.argmin(axis=1)]
            taken = np.isfinite(delivery) @ amount[sites] if whole else None
            cost = self._chipping_costs(stands, amount[site], taken) + delivery.min(axis=1)
            chipper, choice = divmod(int(cost.argmin()), len(stands))
            if not cost[chipper, choice] < (np.inf if orders.worth is None else 0.0):
                return
            if choice < len(self.heads):
                fleet.begin(chipper, stand := stands[choice])
                if not fleet.begun[stand]:
                    fleet.hours[chipper] *= fleet.here[chipper] != fleet.data.district[stand]  # else it waits there
                    continue
                self.heads[choice] += 1
                self.standing[fleet.data.district[stand]] -= fleet.left[stand] * self.energy[stand]
            if fleet.hours[chipper] > DUST:
                amount[site[choice]] -= fleet.chip(chipper, site[choice], amount[site[choice]])

    def _delivery_costs(self, stands: Ints, sites: Ints) -> Floats:
        """By stand and site, per MWh; infinite if the chips are too wet."""
        data = self.fleet.data
        cost = (
            self.weight[stands, None] * data.haul_cost[data.district[stands, None], sites] + data.handling_cost[sites]
        )
        return np.where(self.moisture[stands, None] <= data.max_moisture[sites], cost, np.inf)

    def _chipping_costs(self, stands: Ints, ordered: Floats, taken: Floats | None) -> Floats:
        """By chipper and stand, per MWh, with shares of setting up and moving; infinite if it cannot work there."""
        fleet, data, new = self.fleet, self.fleet.data, len(self.heads)
        hourly, heads, districts = fleet.hourly_cost()[:, None], stands[:new], data.district[stands[:new]]
        running = hourly / (data.rate_factor[:, None] * (data.rate[stands] * self.energy[stands]))
        hours, moving = fleet.approaches(districts)
        size, possible = data.volume[heads] * self.energy[heads], np.isfinite(hours) & data.allowed[heads].T
        if taken is not None:
            work = data.chip_hours[heads] / data.rate_factor[:, None] + data.setup_hours[:, None]
            possible &= (hours + work <= fleet.hours[:, None]) & (size <= taken[:new])
        spread = np.minimum(self.standing[districts], self.move_weeks * ordered[:new]).clip(DUST)
        cost = np.full(running.shape, np.inf)
        beginning = running[:, :new] + hourly * data.setup_hours[:, None] / size + moving / spread
        cost[:, :new] = np.where(possible, beginning * self.bias[heads], np.inf)
        busy = np.flatnonzero((fleet.current >= 0) & data.open[fleet.current, fleet.week])
        cost[busy, new + busy] = running[busy, new + busy]
        cost[fleet.hours <= DUST] = np.inf
        return cost
