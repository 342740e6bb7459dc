"""The terminals and plants during one pass through the year: what they order, and what they get."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.network_construction.params import Policy

Floats = NDArray[np.float64]
DUST = 1e-8
"""Of hours, m³ or MWh: far below what the checker allows."""


class Orders(NamedTuple):
    amount: Floats
    """By site, in MWh."""
    worth: Floats | None
    """By site: the most that a MWh may cost. None if the orders are to be filled at any cost."""


class Stocks:
    """``level`` is each site's closing stock if nothing more arrives or leaves this week."""

    def __init__(self, data: Arrays, policy: Policy) -> None:
        self.data, self.policy, self.week = data, policy, 0
        sites, weeks = data.demand.shape
        self.level = data.initial_stock.copy()
        self.is_plant = np.arange(sites) >= data.terminals
        self.can_buy = np.isfinite(data.purchase_price[:, 0])
        self.used = np.zeros(sites, np.bool_)
        self.transfers = np.zeros((weeks, data.terminals, sites - data.terminals))
        self.purchases = np.zeros((weeks, sites - data.terminals))
        self.cost = 0.0
        self.targets = _targets(data, policy.ahead)
        by_cost = np.argsort(data.transfer_cost, axis=None, kind="stable")[: np.isfinite(data.transfer_cost).sum()]
        self.links = [divmod(link, sites - data.terminals) for link in by_cost.tolist()]

    def open_week(self, week: int) -> None:
        self.week = week
        self.level = self.level * (1 - self.data.loss) - self.data.demand[:, week]
        self._transfer(self.data.capacity, keep=self.data.capacity)

    def room(self) -> Floats:
        return self.data.capacity - self.level

    def orders(self, buyers: bool, stock_up: bool) -> Orders:
        """Of the plants that can buy, or of all other sites; for this week alone, or for the weeks ahead too.

        Terminals first pass on what they can spare.
        """
        data, asking = self.data, self.can_buy == buyers
        target = self.targets[:, self.week] if stock_up else data.safety_stock[:, self.week]
        if not stock_up:
            self.draw(buyers)
        amount = np.where(asking, np.minimum(target, data.capacity) - self.level, 0.0)
        holding = data.holding_cost * self.policy.ahead * stock_up
        return Orders(amount, np.where(asking, data.purchase_price[:, self.week] - holding, 0.0) if buyers else None)

    def terminal_orders(self, buyers: bool, stock_up: bool) -> Orders:
        """What those plants still lack, ordered by the terminals nearest to them that have room."""
        data, first = self.data, self.data.terminals
        lack = (self.targets if stock_up else data.safety_stock)[:, self.week] - self.level
        space = np.full(first, np.inf) if not stock_up else data.capacity[:first] - data.safety_stock[:first, self.week]
        amount, worth = np.zeros_like(lack), np.zeros_like(lack)
        for terminal, plant in self.links:
            if self.can_buy[site := first + plant] == buyers and (part := min(lack[site], space[terminal])) > DUST:
                lack[site], space[terminal] = lack[site] - part, space[terminal] - part
                amount[terminal] += part
                price = data.purchase_price[site, self.week] if buyers else 0.0
                worth[terminal] += part * (price - data.transfer_cost[terminal, plant])
        worth = worth / np.maximum(amount, DUST) - data.holding_cost * self.policy.ahead * stock_up
        weeks = min(self.policy.ahead, data.demand.shape[1] - 1 - self.week) * stock_up
        amount[:first] += np.minimum(
            amount[:first] * (1 / np.maximum((1 - data.loss[:first]) ** weeks, DUST) - 1), space
        )
        ordered = np.where(amount > 0, amount + data.safety_stock[:, self.week] - self.level, 0.0)
        return Orders(ordered, worth if buyers else None)

    def receive(self, site: int, energy: float) -> None:
        self.level[site] += energy
        self.cost += energy * self.data.handling_cost[site] + self.data.site_fixed_cost[site] * (not self.used[site])
        self.used[site] = True

    def draw(self, buyers: bool) -> None:
        """Cover this week's needs of those plants from the terminals."""
        floor = self.data.safety_stock[:, self.week]
        if buyers and self.policy.caution == "needs only":
            return
        keep = np.minimum(self.targets[:, self.week], self.data.capacity) if buyers else floor
        self._transfer(np.where(self.can_buy == buyers, floor, -np.inf), keep)

    def close_week(self) -> bool:
        """Buy what is missing. Returns whether every stock is within its limits."""
        data, floor = self.data, self.data.safety_stock[:, self.week]
        self.draw(buyers=False)
        self.draw(buyers=True)
        bought = np.where(self.can_buy, (floor - self.level).clip(0), 0.0)
        self.level += bought
        self.purchases[self.week] = bought[data.terminals :]
        self.cost += (
            bought[self.can_buy] @ data.purchase_price[self.can_buy, self.week] + self.level @ data.holding_cost
        )
        return bool((self.level >= floor - 10 * DUST).all() and (self.level <= data.capacity + 10 * DUST).all())

    def _transfer(self, up_to: Floats, keep: Floats) -> None:
        """Fill plants from terminals, by the cheapest links first."""
        data, level = self.data, self.level
        if not (level - keep)[: data.terminals].max(initial=0.0) > DUST:
            return
        for terminal, plant in self.links:
            site = data.terminals + plant
            if (amount := min(level[terminal] - keep[terminal], up_to[site] - level[site])) > DUST:
                level[terminal], level[site] = level[terminal] - amount, level[site] + amount
                self.transfers[self.week, terminal, plant] += amount
                self.cost += amount * data.transfer_cost[terminal, plant]


def _targets(data: Arrays, ahead: int) -> Floats:
    """By site and week: the closing stock that would last so many weeks more, whatever the capacity."""
    targets, kept = data.safety_stock.copy(), np.maximum(1 - data.loss, DUST)[:, None]
    for _ in range(min(ahead, targets.shape[1] - 1)):
        needed = np.minimum((targets + data.demand)[:, 1:], 1 / DUST**2) / kept
        targets[:, :-1] = np.maximum(data.safety_stock[:, :-1], needed)
    return targets
