"""What the formulations share: which stand is chipped when, and the stock that follows."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from chipbench.problems.planning.arrays import Plan, from_plan, to_arrays
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.problems.planning.units import skip_if_out_of_range

Value = Callable[[Any], float]
Assignment = Iterator[tuple[Any, float]]

SLACK = 1e-6
"""What is ruled out before solving must miss by more than this, the checker's tolerance."""
NEGLIGIBLE = 1e-4
"""An amount below this share of its constraint's M could vanish in an engine's tolerances."""


class Harvest:
    """A Pyomo model with ``chip[stand, week]``, ``stock[week]`` and ``buy[week]``, to which a route is to be added."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.data = data = to_arrays(instance)
        skip_if_out_of_range(data)
        self.weeks, self.districts = range(len(data.demand)), range(len(data.move_cost))
        self.volume: list[float] = data.volume.tolist()
        self.work: list[float] = (data.chip_hours + data.stand_move_hours).tolist()
        """By stand: its hours, with the move to it. The first stand of a visit gets that move back."""
        self.hours: list[float] = np.minimum(data.hours, sum(self.work) + data.move_hours.max(axis=1).sum()).tolist()
        """By week: its hours, or fewer if no week could use them all."""
        self.weeks_of = [self._open_weeks(stand) for stand in range(len(self.volume))]
        self.stands_in: dict[tuple[int, int], list[int]] = {(d, t): [] for t in self.weeks for d in self.districts}
        """By district and week: the stands that can be chipped there and then."""
        for stand, district in enumerate(data.district.tolist()):
            for week in self.weeks_of[stand]:
                self.stands_in[district, week].append(stand)
        self.model = pyo.ConcreteModel(name="planning")
        self.model.zero = pyo.Var(bounds=(0, 0))
        self._add_stands()
        self._add_stock()

    def total(self, terms: Iterable[Any]) -> Any:
        """A sum that stays an expression when it is empty."""
        listed = list(terms)
        return pyo.quicksum(listed) if listed else self.model.zero

    def add(self, name: str, rows: Iterable[Any]) -> None:
        """Add a named family of constraints."""
        family = pyo.ConstraintList()
        self.model.add_component(name, family)
        for row in rows:
            family.add(row)

    def chipped(self, district: int, week: int, weight: Sequence[float] | None = None) -> Any:
        """The number of stands chipped in a visit, or the sum of their weights."""
        chip, stands = self.model.chip, self.stands_in[district, week]
        return self.total(chip[s, week] if weight is None else weight[s] * chip[s, week] for s in stands)

    def minimise(self, moves: Any) -> None:
        """Set the objective: the cost of the moves, of holding and of purchases."""
        model, data = self.model, self.data
        cost = moves + data.holding_cost * self.total(model.stock.values())
        if math.isfinite(data.purchase_price):
            cost += data.purchase_price * self.total(model.buy.values())
        model.cost = pyo.Objective(expr=cost)

    def solution(self, value: Value, route: Sequence[Sequence[int]]) -> Solution:
        """The plan with these stands. Purchases are recomputed: what is short is bought, as late as can be."""
        data = self.data
        stand_week = np.full(len(self.volume), -1, np.int64)
        supply = np.zeros(len(self.weeks))
        for (stand, week), variable in self.model.chip.items():
            if value(variable):
                stand_week[stand] = week
                supply[week] += self.volume[stand]
        if not math.isfinite(data.purchase_price):
            return from_plan(self.instance, Plan(route, stand_week))
        short = data.safety_stock - data.initial_inventory - np.cumsum(supply - data.demand)
        bought = np.diff(np.maximum.accumulate(np.maximum(short, 0.0)), prepend=0.0)
        return from_plan(self.instance, Plan(route, stand_week, bought))

    def assignment(self, plan: Plan) -> Assignment:
        """The plan's values of ``chip`` and of the route's ``works[district, week]``."""
        for stand, week in enumerate(plan.stand_week.tolist()):
            if week >= 0:
                yield self.model.chip[stand, week], 1
                yield self.model.works[int(self.data.district[stand]), week], 1

    def _open_weeks(self, stand: int) -> list[int]:
        data = self.data
        hours = float(data.chip_hours[stand]) - SLACK
        return [week for week in self.weeks[data.earliest[stand] : data.latest[stand] + 1] if hours <= self.hours[week]]

    def _add_stands(self) -> None:
        model = self.model
        model.chip = pyo.Var([(s, t) for s, weeks in enumerate(self.weeks_of) for t in weeks], domain=pyo.Binary)
        times = (self.total(model.chip[s, t] for t in weeks) for s, weeks in enumerate(self.weeks_of))
        self.add("once", (n == 1 if due else n <= 1 for n, due in zip(times, self.data.required, strict=True)))

    def _add_stock(self) -> None:
        model, data = self.model, self.data
        model.stock = pyo.Var(self.weeks, bounds=lambda _, t: (float(data.safety_stock[t]), None))
        model.buy = pyo.Var(self.weeks, bounds=(0, None if math.isfinite(data.purchase_price) else 0))
        if math.isfinite(data.storage_capacity):
            self.add("storage", (model.stock[t] <= data.storage_capacity for t in self.weeks))

        def balance(week: int) -> Any:
            opening = model.stock[week - 1] if week else data.initial_inventory
            supply = self.total(self.chipped(district, week, self.volume) for district in self.districts)
            return model.stock[week] == opening + supply + model.buy[week] - float(data.demand[week])

        self.add("balance", map(balance, self.weeks))


def follow(start: int, successor: Mapping[int, int]) -> list[int]:
    """The districts from ``start`` on, until the moves end or lead back to one of them."""
    path = [start]
    while (there := successor.get(path[-1], start)) not in path:
        path.append(there)
    return path
