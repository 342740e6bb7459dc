"""Section 4.4 of the thesis. Its x is ``drive``, y ``cargo``, w ``deliver``, p ``make`` and z ``setup``.

Constraints (5) to (10) carry its numbers; (1) to (4) and (11) are those of the goods. ``home`` is added: it passes a
route's depot from stop to stop, so that the truck returns to where it started.
"""

from itertools import permutations, product

import numpy as np
import pyomo.environ as pyo

from chipbench.mip import Model
from chipbench.problems.pidrp.formulations.goods import Assignment, Goods, Value, rows
from chipbench.problems.pidrp.schema import Instance, Solution


def build(instance: Instance) -> Model:
    thesis = _Thesis(instance)
    return Model(thesis.model, thesis.decode, thesis.encode)


class _Thesis(Goods):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        model = self.model
        self.stops = list(product(self.plants, self.periods))
        self.hops = [(i, j, t) for i, j in permutations(self.plants, 2) for t in self.periods]
        model.drive = pyo.Var(self.arcs(self.depots), self.periods, domain=pyo.Binary)
        others = {i: [j for j in range(self.plants.stop) if j != i] for i in self.plants}
        self.leave = {(i, t): pyo.quicksum(model.drive[i, j, t] for j in others[i]) for i, t in self.stops}
        self.arrive = {(j, t): pyo.quicksum(model.drive[i, j, t] for i in others[j]) for j, t in self.stops}
        self._add_first_production()
        self._add_routes()
        self._add_loads()
        if len(self.depots) > 1:
            self._add_homes()
        self.minimise((i, j, arc) for (i, j, _), arc in model.drive.items())

    def _add_first_production(self) -> None:
        data = self.data
        short = np.maximum(data.demand[: 1 + data.production_lead].sum(axis=0) - data.plant_initial, 0.0)
        self.model.c5 = rows([self.model.make[0] >= float(short.sum()) - data.terminal_initial])

    def _add_routes(self) -> None:
        model, trucks = self.model, self.data.trucks.tolist()
        model.c6 = rows(self.leave[stop] <= 1 for stop in self.stops)
        model.c7 = rows(self.arrive[stop] == self.leave[stop] for stop in self.stops)
        model.c8 = rows(
            pyo.quicksum(model.drive[k, j, t] for j in self.plants) <= trucks[k]
            for k, t in product(self.depots, self.periods)
        )

    def _add_loads(self) -> None:
        """The thesis limits a delivery to the demand to come. What may be left at the end is added to that."""
        model, capacity = self.model, self.data.truck_capacity
        wanted: dict[tuple[int, int], float] = {}
        for column, (i, lots) in enumerate(self.lots.items()):
            to_come = np.cumsum(self.data.demand[::-1, column])[::-1] + lots.floor[-1] + lots.room[-1]
            wanted |= {(i, t): amount for t, amount in enumerate(to_come.tolist())}
        full = [min(capacity, sum(wanted[i, t] for i in self.plants)) for t in self.periods]
        model.cargo = cargo = pyo.Var(self.plants, self.periods, bounds=lambda _, i, t: (0, full[t]))
        model.c9 = rows(
            cargo[j, t] <= cargo[i, t] - model.deliver[i, t] + full[t] * (1 - model.drive[i, j, t])
            for i, j, t in self.hops
        )
        model.c9_last = rows(model.deliver[stop] <= cargo[stop] for stop in self.stops)
        model.c10 = rows(model.deliver[stop] <= min(capacity, wanted[stop]) * self.leave[stop] for stop in self.stops)

    def _add_homes(self) -> None:
        model, drive = self.model, self.model.drive
        model.home = home = pyo.Var(self.depots, self.plants, self.periods, bounds=(0, 1))
        model.one_home = rows(pyo.quicksum(home[k, i, t] for k in self.depots) == 1 for i, t in self.stops)
        model.from_home = rows(drive[k, i, t] <= home[k, i, t] for k, i, t in home)
        model.same_home = rows(
            home[k, j, t] >= home[k, i, t] + drive[i, j, t] - 1 for k in self.depots for i, j, t in self.hops
        )
        model.to_home = rows(drive[i, k, t] <= home[k, i, t] for k, i, t in home)

    def decode(self, value: Value) -> Solution:
        return self.solution(value, (key for key, arc in self.model.drive.items() if value(arc)))

    def encode(self, solution: Solution) -> Assignment:
        yield from self.goods(solution)
        yield from ((self.model.drive[i, j, t], 1) for _, i, j, t in self.legs(solution))
