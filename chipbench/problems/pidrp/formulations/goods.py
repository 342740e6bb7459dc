"""What the formulations share: production, deliveries and the stocks that follow, and routes as arcs.

Amounts get finite limits that some optimal plan respects, whatever its routes and set-ups. No cost is negative, so
nothing is produced by choice unless a demand or a least stock needs it. And a plant that holds no cheaper than an
unlimited terminal gets nothing that it will not need.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, permutations, product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from chipbench.problems.pidrp.arrays import Plan, from_plan, to_arrays, to_plan
from chipbench.problems.pidrp.formulations.lots import Lots
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.problems.pidrp.units import skip_if_out_of_range

Value = Callable[[Any], float]
Assignment = Iterator[tuple[Any, float]]

_NOTHING = 1e-6
"""The checker charges no set-up for this much."""


def rows(constraints: Iterable[Any]) -> Any:
    """A family of constraints."""
    return pyo.ConstraintList(rule=(constraint for constraint in constraints))


class Goods:
    """A Pyomo model of the amounts, to which routes are to be added. Its depots and plants are nodes, depots first."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.data = data = to_arrays(instance)
        skip_if_out_of_range(data)
        self.periods, self.depots = range(len(data.demand)), range(len(data.trucks))
        self.plants = range(len(data.trucks), len(data.cost))
        self.lots = {i: self._plant_lots(column) for column, i in enumerate(self.plants)}
        self.net = [sum(lots.net[t] for lots in self.lots.values()) for t in self.periods]
        """By period: the net demand of all plants."""
        self.most_made = [self._most_made(t) for t in self.periods]
        self.model = pyo.ConcreteModel(name="pidrp")
        self._add_production()
        self._add_terminal()
        self._add_plants()
        if data.whole_amounts:
            self._make_whole()

    def _plant_lots(self, column: int) -> Lots:
        data = self.data
        lots = Lots(
            float(data.plant_initial[column]), data.demand[:, column].tolist(), data.plant_min[:, column].tolist()
        )
        unwanted = data.terminal_initial + float(data.production_min.sum() + data.terminal_min.sum())
        if data.plant_holding[column] >= data.terminal_holding and np.isinf(data.terminal_max).all():
            unwanted = 0.0
        lots.limit(data.plant_max[:, column].tolist(), [data.truck_capacity] * len(self.periods), unwanted)
        return lots

    def _most_made(self, t: int) -> float:
        data = self.data
        useful = sum(self.net[t + data.production_lead :]) + data.terminal_min[t:].max()
        if data.whole_amounts:
            useful = np.ceil(useful - _NOTHING)
        return float(np.clip(useful, data.production_min[t], data.production_max[t]))

    def _add_production(self) -> None:
        model, least, most = self.model, self.data.production_min.tolist(), self.most_made
        model.make = pyo.Var(self.periods, bounds=lambda _, t: (least[t], most[t]))
        model.setup = pyo.Var(self.periods, domain=pyo.Binary)
        model.capacity = rows(model.make[t] <= most[t] * model.setup[t] for t in self.periods if least[t] < most[t])
        for t in self.periods:
            if least[t] == most[t]:
                model.setup[t].fix(int(least[t] > _NOTHING))

    def _add_terminal(self) -> None:
        model, data, periods = self.model, self.data, self.periods
        model.deliver = pyo.Var(self.plants, periods, domain=pyo.NonNegativeReals)
        model.terminal = pyo.Var(periods, bounds=lambda _, t: (float(data.terminal_min[t]), None))
        opening = [data.terminal_initial, *model.terminal.values()]
        shipped = [pyo.quicksum(model.deliver[i, t] for i in self.plants) for t in periods]
        model.terminal_balance = rows(model.terminal[t] == opening[t] + model.make[t] - shipped[t] for t in periods)
        model.terminal_max = rows(
            model.terminal[t] <= most for t, most in enumerate(data.terminal_max.tolist()) if most < np.inf
        )
        if data.production_lead:
            model.lead = rows(shipped[t] <= opening[t] for t in periods)

    def _add_plants(self) -> None:
        model, data, first = self.model, self.data, self.plants.start
        model.stock = pyo.Var(self.plants, self.periods, bounds=lambda _, i, t: (self.lots[i].floor[t], None))

        def balance(i: int, t: int) -> Any:
            opening = model.stock[i, t - 1] if t else float(data.plant_initial[i - first])
            return model.stock[i, t] == opening + model.deliver[i, t] - float(data.demand[t, i - first])

        most = {(i, t): float(data.plant_max[t, i - first]) for i, t in model.stock}
        model.plant_balance = rows(balance(i, t) for i, t in most)
        model.plant_max = rows(model.stock[key] <= most[key] for key in most if most[key] < np.inf)

    def _make_whole(self) -> None:
        for delivery in self.model.deliver.values():
            delivery.domain = pyo.NonNegativeIntegers
        for t, period in enumerate(self.instance.periods):
            if period.fixed_production is None:
                self.model.make[t].domain = pyo.NonNegativeIntegers

    def arcs(self, depots: Iterable[int]) -> list[tuple[int, int]]:
        """The arcs between plants, and between them and these depots."""
        outward = list(product(depots, self.plants))
        return [*outward, *((i, k) for k, i in outward), *permutations(self.plants, 2)]

    def minimise(self, driven: Iterable[tuple[int, int, Any]]) -> None:
        """Set the objective. ``driven`` holds the ends and the binary of each arc."""
        model, data, cost = self.model, self.data, self.data.cost.tolist()
        terms = [cost[i][j] * arc for i, j, arc in driven]
        terms += [float(data.setup_cost[t]) * setup for t, setup in model.setup.items()]
        terms += [float(data.unit_cost[t]) * made for t, made in model.make.items()]
        terms += [data.terminal_holding * stock for stock in model.terminal.values()]
        terms += [float(data.plant_holding[i - self.plants.start]) * stock for (i, _), stock in model.stock.items()]
        model.cost = pyo.Objective(expr=pyo.quicksum(terms))

    def solution(self, value: Value, driven: Iterable[tuple[int, int, int]]) -> Solution:
        """The plan that drives these arcs ``(i, j, t)``. A loop without a depot delivers nothing, and is left out."""
        model, first, arcs = self.model, self.plants.start, list(driven)
        successor = {(i, t): j for i, j, t in arcs}
        routes: list[list[tuple[int, list[int]]]] = [[] for _ in self.periods]
        for depot, stop, t in arcs:
            if depot in self.depots:
                stops = [stop]
                while (there := successor[stops[-1], t]) in self.plants:
                    stops.append(there)
                routes[t].append((depot, [i - first for i in stops]))
        production = np.array([value(made) for made in model.make.values()])
        delivery = np.array([[value(model.deliver[i, t]) for i in self.plants] for t in self.periods])
        return from_plan(self.instance, Plan(production, delivery, routes))

    def goods(self, solution: Solution) -> Assignment:
        """The set-ups of a solution, and its amounts if they are integer variables."""
        model, plan = self.model, to_plan(self.instance, solution)
        yield from ((model.setup[t], 1) for t in self.periods if plan.production[t] > _NOTHING)
        if self.data.whole_amounts:
            yield from ((made, round(plan.production[t])) for t, made in model.make.items() if made.is_integer())
            yield from (
                (sent, round(plan.delivery[t, i - self.plants.start])) for (i, t), sent in model.deliver.items()
            )

    def legs(self, solution: Solution) -> Iterator[tuple[int, int, int, int]]:
        """Each ``(depot, i, j, t)`` that a solution drives."""
        for t, routes in enumerate(to_plan(self.instance, solution).routes):
            for depot, stops in routes:
                walk = [depot, *(self.plants[stop] for stop in stops), depot]
                yield from ((depot, i, j, t) for i, j in pairwise(walk))
