"""Each depot has its own arcs, so a truck returns to where it started, and the load flows along the arcs.

A stop may deliver nothing, as a short cut. A loop without a depot has no source of load, so it delivers nothing and
never lowers the cost.
"""

from collections import Counter
from itertools import accumulate, combinations, product

import pyomo.environ as pyo

from chipbench.mip import Model
from chipbench.problems.pidrp.formulations.goods import Assignment, Goods, Value, rows
from chipbench.problems.pidrp.formulations.lots import Lots, lots_for
from chipbench.problems.pidrp.schema import Instance, Solution


def build(instance: Instance) -> Model:
    flow = _Flow(instance)
    return Model(flow.model, flow.decode, flow.encode)


class _Flow(Goods):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        model, depots, periods = self.model, self.depots, self.periods
        self.others = {i: [j for j in self.plants if j != i] for i in self.plants}
        arcs = [(k, i, j, t) for k in depots for i, j in self.arcs([k]) for t in periods]
        model.drive = pyo.Var(arcs, domain=pyo.Binary)
        model.visit = pyo.Var(self.plants, periods, domain=pyo.Binary)
        model.serve = pyo.Var(depots, self.plants, periods, bounds=(0, 1))
        model.trucks = pyo.Var(depots, periods, domain=pyo.NonNegativeIntegers)
        self._add_routes()
        self._add_fleet()
        self._add_loads()
        self._add_visit_cuts()
        self._add_setup_cuts()
        self.minimise((i, j, arc) for (_, i, j, _), arc in model.drive.items())

    def _add_routes(self) -> None:
        model, drive, serve, others = self.model, self.model.drive, self.model.serve, self.others
        model.one_depot = rows(
            pyo.quicksum(serve[k, i, t] for k in self.depots) == model.visit[i, t] for i, t in model.visit
        )
        model.arrive = rows(
            pyo.quicksum(drive[k, j, i, t] for j in (k, *others[i])) == serve[k, i, t] for k, i, t in serve
        )
        model.leave = rows(
            pyo.quicksum(drive[k, i, j, t] for j in (k, *others[i])) == serve[k, i, t] for k, i, t in serve
        )
        model.no_shuttle = rows(
            drive[k, i, j, t] + drive[k, j, i, t] <= serve[k, end, t]
            for k, t in model.trucks
            for i, j in combinations(self.plants, 2)
            for end in (i, j)
        )

    def _add_fleet(self) -> None:
        model, trucks, fleet = self.model, self.model.trucks, self.data.trucks.tolist()
        model.set_out = rows(
            pyo.quicksum(model.drive[k, k, i, t] for i in self.plants) == trucks[k, t] for k, t in trucks
        )
        model.fleet = rows(trucks[k, t] <= fleet[k] for k, t in trucks)
        model.needs_truck = rows(model.serve[k, i, t] <= trucks[k, t] for k, i, t in model.serve)
        model.enough_trucks = rows(
            pyo.quicksum(trucks[key] for key in product(self.depots, range(t + 1)))
            >= lots_for(need, self.data.truck_capacity)
            for t, need in enumerate(accumulate(self.net))
        )

    def _add_loads(self) -> None:
        model, depots, lots = self.model, self.depots, self.lots
        sources = {j: [*depots, *self.others[j]] for j in self.plants}
        laden = [(i, j, t) for j, t in model.visit for i in sources[j]]
        full = [min(self.data.truck_capacity, sum(lots[i].largest[t] for i in self.plants)) for t in self.periods]
        model.cargo = cargo = pyo.Var(laden, domain=pyo.NonNegativeReals)
        model.carried = rows(
            cargo[i, j, t] <= full[t] * pyo.quicksum(model.drive[k, i, j, t] for k in ([i] if i in depots else depots))
            for i, j, t in laden
        )
        model.unload = rows(
            pyo.quicksum(cargo[j, i, t] for j in sources[i])
            == model.deliver[i, t] + pyo.quicksum(cargo[i, j, t] for j in self.others[i])
            for i, t in model.visit
        )
        model.needs_visit = rows(model.deliver[i, t] <= lots[i].largest[t] * model.visit[i, t] for i, t in model.visit)

    def _add_visit_cuts(self) -> None:
        model, periods = self.model, self.periods
        model.visit_cuts = rows(
            cut
            for i, lots in self.lots.items()
            for cut in lots.cuts([model.stock[i, t] for t in periods], [model.visit[i, t] for t in periods])
        )

    def _add_setup_cuts(self) -> None:
        """The terminal and what the plants hold above their floors are one stock, which production fills."""
        model, data, plants = self.model, self.data, self.lots.items()
        if all(setup.fixed for setup in model.setup.values()):
            return
        due_next = [data.production_lead * net for net in (*self.net[1:], 0.0)]
        network = Lots(data.terminal_initial, self.net, list(map(max, data.terminal_min.tolist(), due_next)))
        most = [float(data.terminal_max[t]) + sum(lots.room[t] for _, lots in plants) for t in self.periods]
        network.limit(most, self.most_made, float("inf"))
        stock = [
            model.terminal[t] + pyo.quicksum(model.stock[i, t] - lots.floor[t] for i, lots in plants)
            for t in self.periods
        ]
        model.setup_cuts = rows(network.cuts(stock, list(model.setup.values())))

    def decode(self, value: Value) -> Solution:
        return self.solution(value, (key[1:] for key, arc in self.model.drive.items() if value(arc)))

    def encode(self, solution: Solution) -> Assignment:
        model, legs = self.model, list(self.legs(solution))
        yield from self.goods(solution)
        yield from ((model.drive[leg], 1) for leg in legs)
        yield from ((model.visit[j, t], 1) for k, _, j, t in legs if j != k)
        yield from ((model.trucks[key], n) for key, n in Counter((k, t) for k, i, _, t in legs if i == k).items())
