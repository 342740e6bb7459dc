"""The judge of supply plans. It works from the documents alone and shares no code with any solver or formulation."""

import math
from collections import Counter
from itertools import pairwise

from chipbench import Verdict, Violation
from chipbench.problems.pidrp.schema import Instance, Period, PeriodPlan, Plant, Route, Solution

TOLERANCE = 1e-6
"""On amounts, absolute."""


def check(instance: Instance, solution: Solution) -> Verdict:
    """Every rule that the plan breaks, and its cost split into production, set-ups, holding and routing."""
    return _Audit(instance).of(solution)


class _Audit:
    """Follows the goods through the periods, noting what they cost and what goes wrong."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.depots = {depot.id: row for row, depot in enumerate(instance.depots)}
        self.plants = {plant.id: row for row, plant in enumerate(instance.plants, start=len(instance.depots))}
        self.positions = [(d.x or 0.0, d.y or 0.0) for d in instance.depots]
        self.positions += [(p.x or 0.0, p.y or 0.0) for p in instance.plants]
        self.terminal_stock = instance.terminal.initial_stock
        self.stocks = {plant.id: plant.initial_stock for plant in instance.plants}
        self.costs = {"production": 0.0, "setups": 0.0, "holding": 0.0, "routing": 0.0}
        self.violations: list[Violation] = []
        self.number = 0

    def of(self, solution: Solution) -> Verdict:
        plans, periods = solution.periods, self.instance.periods
        if len(plans) != len(periods):
            message = f"the plan has {len(plans)} periods, not {len(periods)}"
            self.violations.append(Violation("periods", message, {}, abs(len(plans) - len(periods))))
        for period, plan in zip(periods, plans, strict=False):
            self.number += 1
            self.produce(period, plan.production)
            delivered = self.deliver(plan)
            self.close_terminal(period, plan.production, math.fsum(delivered.values()))
            for plant in self.instance.plants:
                self.close_plant(plant, delivered.get(plant.id, 0.0))
        return Verdict(sum(self.costs.values()), self.violations, self.costs)

    def flag(self, rule: str, message: str, amount: float | None = None, **where: int | str) -> None:
        self.violations.append(
            Violation(rule, f"period {self.number}: {message}", {"period": self.number, **where}, amount)
        )

    def produce(self, period: Period, amount: float) -> None:
        self.costs["production"] += period.unit_cost * amount
        if amount > TOLERANCE:
            self.costs["setups"] += period.setup_cost
        if period.capacity is not None and (over := amount - period.capacity) > TOLERANCE:
            self.flag("capacity", f"production is {over:g} above the capacity of {period.capacity:g}", over)
        if period.fixed_production is not None and (off := abs(amount - period.fixed_production)) > TOLERANCE:
            self.flag("fixed_production", f"production is {amount:g}, not the fixed {period.fixed_production:g}", off)
        if period.fixed_production is None:
            self.require_whole("production is", amount)

    def require_whole(self, what: str, amount: float, **where: int | str) -> None:
        if self.instance.whole_amounts and (off := abs(amount - round(amount))) > TOLERANCE:
            self.flag("whole_amounts", f"{what} {amount:.15g}, which is not a whole number", off, **where)

    def deliver(self, plan: PeriodPlan) -> dict[str, float]:
        """Check a period's routes. Returns the amount left at each stop."""
        delivered: dict[str, float] = {}
        for number, route in enumerate(plan.routes, start=1):
            self.drive(number, route)
            for stop in route.stops:
                id_ = stop.plant
                if id_ not in self.plants:
                    self.flag("unknown_plant", f"there is no plant {id_!r}", route=number, plant=id_)
                elif id_ in delivered:
                    self.flag("repeated_plant", f"plant {id_!r} is visited twice", route=number, plant=id_)
                self.require_whole(f"plant {id_!r} gets", stop.amount, route=number, plant=id_)
                delivered[id_] = delivered.get(id_, 0.0) + stop.amount
        started = Counter(route.depot for route in plan.routes)
        for depot in self.instance.depots:
            if depot.trucks is not None and (over := started[depot.id] - depot.trucks) > 0:
                message = f"depot {depot.id!r} sends out {started[depot.id]} of its {depot.trucks} trucks"
                self.flag("trucks", message, over, depot=depot.id)
        return delivered

    def drive(self, number: int, route: Route) -> None:
        capacity = self.instance.truck_capacity
        if (over := math.fsum(stop.amount for stop in route.stops) - capacity) > TOLERANCE:
            message = f"route {number} carries {over:g} more than the truck capacity of {capacity:g}"
            self.flag("truck_capacity", message, over, route=number)
        if route.depot not in self.depots:
            self.flag("unknown_depot", f"there is no depot {route.depot!r}", route=number, depot=route.depot)
            return
        home = self.depots[route.depot]
        walk = [home, *(self.plants[stop.plant] for stop in route.stops if stop.plant in self.plants), home]
        length = math.fsum(self.distance(a, b) for a, b in pairwise(walk) if a != b)
        self.costs["routing"] += self.instance.cost_per_distance * length

    def distance(self, row: int, column: int) -> float:
        matrix = self.instance.distances
        exact = math.dist(self.positions[row], self.positions[column]) if matrix is None else matrix[row][column]
        return math.floor(exact + 0.5) if self.instance.round_distances else exact

    def close_terminal(self, period: Period, made: float, shipped: float) -> None:
        terminal, opening = self.instance.terminal, self.terminal_stock
        stock = self.terminal_stock = opening + made - shipped
        self.costs["holding"] += terminal.holding_cost * max(stock, 0.0)
        if stock < -TOLERANCE:
            self.flag("shortage", f"the terminal is {-stock:g} short", -stock)
        elif self.instance.production_lead and (early := shipped - opening) > TOLERANCE:
            self.flag("production_lead", f"{early:g} are shipped in the period in which they are produced", early)
        if self.must_be_empty():
            if stock > TOLERANCE:
                self.flag("end_empty", f"{stock:g} are left at the terminal", stock)
            return
        if stock >= -TOLERANCE and (under := period.safety_stock - stock) > TOLERANCE:
            message = f"the terminal is {under:g} below its safety stock of {period.safety_stock:g}"
            self.flag("safety_stock", message, under)
        if terminal.max_stock is not None and (over := stock - terminal.max_stock) > TOLERANCE:
            self.flag("max_stock", f"the terminal is {over:g} above its max stock of {terminal.max_stock:g}", over)

    def close_plant(self, plant: Plant, delivered: float) -> None:
        id_ = plant.id
        filled = self.stocks[id_] + delivered
        stock = self.stocks[id_] = filled - plant.demand[self.number - 1]
        self.costs["holding"] += plant.holding_cost * max(stock, 0.0)
        if stock < -TOLERANCE:
            self.flag("shortage", f"plant {id_!r} is {-stock:g} short", -stock, plant=id_)
        elif self.must_be_empty():
            if stock > TOLERANCE:
                self.flag("end_empty", f"{stock:g} are left at plant {id_!r}", stock, plant=id_)
        elif (under := plant.min_stock - stock) > TOLERANCE:
            message = f"plant {id_!r} is {under:g} below its min stock of {plant.min_stock:g}"
            self.flag("min_stock", message, under, plant=id_)
        measured = filled if self.instance.max_stock_after == "delivery" else stock
        if plant.max_stock is not None and (over := measured - plant.max_stock) > TOLERANCE:
            message = f"plant {id_!r} is {over:g} above its max stock of {plant.max_stock:g}"
            self.flag("max_stock", message, over, plant=id_)

    def must_be_empty(self) -> bool:
        return self.instance.end_empty and self.number == len(self.instance.periods)
