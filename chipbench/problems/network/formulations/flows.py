"""Where the chips go.

Stands that share a district and a drying curve yield the same chips at the same cost, so they are hauled as one source.
"""

import math
from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np

from chipbench.problems.network.arrays import Floats
from chipbench.problems.network.formulations.builder import ROUND_OFF, Builder, Value
from chipbench.problems.network.formulations.stands import Stands

Source = tuple[int, int, int]
"""A district, a drying curve and a week."""


class Flows:
    """The variables ``haul`` in m³; ``transfer``, ``buy`` and ``stock`` in MWh; and ``opened``."""

    def __init__(self, builder: Builder, stands: Stands) -> None:
        self.builder, self.stands, data = builder, stands, builder.data
        self.sites, self.terminals = range(len(data.capacity)), range(data.terminals)
        plants, weeks = self.sites[data.terminals :], builder.weeks
        wood: dict[Source, list[Any]] = defaultdict(list)
        for key in stands.keys:
            if terms := stands.wood(key):
                wood[self.source(*key[1:])] += [volume * variable for volume, variable in terms]
        takers = {source: np.flatnonzero(data.moisture[source[1:]] <= data.max_moisture).tolist() for source in wood}
        roads = [(k, p) for k, p in product(self.terminals, plants) if self._transfer_cost(k, p) < math.inf]
        self.haul = builder.variables("haul", ((*source, k) for source in wood for k in takers[source]))
        self.transfer = builder.variables("transfer", ((k, p, t) for (k, p), t in product(roads, weeks)))
        self.buy = builder.variables(
            "buy", (key for key in product(plants, weeks) if data.purchase_price[key] < math.inf)
        )
        self.stock = builder.variables("stock", product(self.sites, weeks))
        self.opened = builder.binaries("opened", (k for k in self.terminals if data.site_fixed_cost[k]))
        hauled = {source: builder.total(self.haul[*source, k] for k in takers[source]) for source in wood}
        builder.add("haul_all", (hauled[source] == builder.total(terms) for source, terms in wood.items()))
        self._add_stocks()
        self._open_terminals()
        self._add_costs()

    def source(self, stand: int, week: int) -> Source:
        return self.stands.district[stand], int(self.builder.data.drying[stand]), week

    def _transfer_cost(self, terminal: int, plant: int) -> float:
        return float(self.builder.data.transfer_cost[terminal, plant - len(self.terminals)])

    def _add_stocks(self) -> None:
        builder, data, stock = self.builder, self.builder.data, self.stock
        inflow: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for (_, curve, t, k), haul in self.haul.items():
            inflow[k, t].append(float(data.energy[curve, t]) * haul)
        for (k, p, t), transfer in self.transfer.items():
            inflow[k, t].append(-transfer)
            inflow[p, t].append(transfer)

        def balance(k: int, t: int) -> Any:
            opening = float(1 - data.loss[k]) * (stock[k, t - 1] if t else float(data.initial_stock[k]))
            return stock[k, t] == opening + builder.total(inflow[k, t]) + self.buy.get((k, t), 0) - float(
                data.demand[k, t]
            )

        builder.add("balance", (balance(*key) for key in stock))
        for key, closing in stock.items():
            closing.setlb(float(data.safety_stock[key]))
        limited = ((closing, float(data.capacity[k])) for (k, _), closing in stock.items())
        builder.add("capacity", (closing <= capacity for closing, capacity in limited if capacity < math.inf))

    def _open_terminals(self) -> None:
        """A closed terminal receives nothing, so it holds and ships no more than its initial stock."""
        builder, data, opened = self.builder, self.builder.data, self.opened
        wood: dict[tuple[int, int], float] = defaultdict(float)
        for stand, volume in enumerate(self.stands.volume):
            wood[self.source(stand, 0)[:2]] += volume
        by_source, by_week = defaultdict(list), defaultdict(list)
        for (d, curve, t, k), haul in self.haul.items():
            if k in opened:
                by_source[d, curve, k].append(haul)
                by_week[k, t].append(haul)
        fastest = np.max(self.stands.rate, axis=1, initial=0.0) if builder.chippers else np.zeros(0)
        output = np.minimum(fastest @ np.reshape(self.stands.hours, data.hours.shape), data.volume.sum()).tolist()
        yearly = (builder.total(hauls) <= wood[d, curve] * opened[k] for (d, curve, k), hauls in by_source.items())
        builder.add("open_for_source", yearly)
        builder.add(
            "open_for_week", (builder.total(hauls) <= output[t] * opened[k] for (k, t), hauls in by_week.items())
        )
        supply = float(data.volume @ data.energy.max(axis=1)[data.drying])

        def limit(amount: Any, k: int, most: float) -> Any:
            initial = float(data.initial_stock[k])
            return amount <= initial + float(np.clip(most - initial, 0.0, supply)) * opened[k]

        stocks = (limit(stock, k, data.capacity[k]) for (k, _), stock in self.stock.items() if k in opened)
        builder.add("open_for_stock", stocks)
        floor = np.column_stack([data.initial_stock, data.safety_stock[:, :-1]])
        room = data.demand + data.capacity[:, None] - floor
        shipped = (limit(amount, k, room[p, t]) for (k, p, t), amount in self.transfer.items() if k in opened)
        builder.add("open_for_transfer", shipped)

    def _add_costs(self) -> None:
        data, costs = self.builder.data, self.builder.costs
        for (d, curve, t, k), haul in self.haul.items():
            price = data.tonnes[curve, t] * data.haul_cost[d, k] + data.energy[curve, t] * data.handling_cost[k]
            costs.append(float(price) * haul)
        costs += [self._transfer_cost(k, p) * transfer for (k, p, _), transfer in self.transfer.items()]
        costs += [float(data.purchase_price[key]) * buy for key, buy in self.buy.items()]
        costs += [float(data.holding_cost[k]) * stock for (k, _), stock in self.stock.items()]
        costs += [float(data.site_fixed_cost[k]) * opened for k, opened in self.opened.items()]

    def shares(self, value: Value, stand: int, week: int) -> Floats:
        """By site: its part of what the stand yields in that week."""
        source = self.source(stand, week)
        hauls = np.array([value(self.haul[*source, k]) if (*source, k) in self.haul else 0.0 for k in self.sites])
        hauls[hauls < ROUND_OFF] = 0.0
        return np.asarray(hauls / (hauls.sum() or 1.0))

    def transfers_and_purchases(self, value: Value) -> tuple[Floats, Floats]:
        """As a ``Plan`` has them."""
        weeks, terminals = len(self.builder.weeks), len(self.terminals)
        transfers, purchases = np.zeros((weeks, terminals, len(self.sites))), np.zeros((weeks, len(self.sites)))
        for (k, p, t), transfer in self.transfer.items():
            transfers[t, k, p] = value(transfer)
        for (p, t), buy in self.buy.items():
            purchases[t, p] = value(buy)
        for amounts in (transfers, purchases):
            amounts[amounts < ROUND_OFF] = 0.0
        return transfers[..., terminals:], purchases[..., terminals:]
