"""The judge of yearly plans. It works from the documents alone and shares no code with any solver or formulation."""

import math

from chipbench import Verdict, Violation
from chipbench.problems.planning.schema import Instance, Solution, Visit, Week, WeekPlan

TOLERANCE = 1e-6
"""On hours and m³, absolute."""


def check(instance: Instance, solution: Solution) -> Verdict:
    """Every rule that the plan breaks, and its cost split into holding, moves and purchases."""
    return _Audit(instance).of(solution)


class _Audit:
    """Follows the chipper through the year, noting what it costs and what goes wrong."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.stands = {stand.id: stand for stand in instance.stands}
        self.districts = {district.id: index for index, district in enumerate(instance.districts)}
        self.chipped_in: dict[str, int] = {}
        self.stock = instance.initial_inventory
        self.costs = {"holding": 0.0, "moves": 0.0, "purchases": 0.0}
        self.violations: list[Violation] = []

    def of(self, solution: Solution) -> Verdict:
        plans, weeks = solution.weeks, self.instance.weeks
        if len(plans) != len(weeks):
            self.flag("weeks", f"the plan has {len(plans)} weeks, not {len(weeks)}", abs(len(plans) - len(weeks)))
        start = self.instance.chipper.start_district
        if start is not None and plans and plans[0].visits and (first := plans[0].visits[0].district) != start:
            self.flag("start_district", f"the year starts in {first!r}, not in {start!r}", week=1, district=first)
        for number, (week, plan) in enumerate(zip(weeks, plans, strict=False), start=1):
            following = plans[number].visits[:1] if number < min(len(plans), len(weeks)) else []
            self.close_stock(number, week, self.work(number, week, plan, following) + self.buy(number, plan))
        for stand in self.instance.stands:
            if stand.due_week is not None and stand.id not in self.chipped_in:
                message = f"stand {stand.id!r} is due but never chipped"
                self.flag("due_week", message, stand.volume, week=stand.due_week, stand=stand.id)
        return Verdict(sum(self.costs.values()), self.violations, self.costs)

    def number(self, week: int) -> int:
        return self.instance.calendar.number(week) if self.instance.calendar else week

    def flag(self, rule: str, message: str, amount: float | None = None, **where: int | str) -> None:
        prefix = f"week {self.number(int(where['week']))}: " if "week" in where else ""
        self.violations.append(Violation(rule, prefix + message, where, amount))

    def work(self, number: int, week: Week, plan: WeekPlan, following: list[Visit]) -> float:
        """Check a week's visits and moves, the move into the next week included. Returns the volume chipped."""
        if not plan.visits:
            self.flag("no_visit", "there is no visit; a parked chipper is a visit with no stands", week=number)
        seen: set[str] = set()
        hours = volume = 0.0
        for visit in plan.visits:
            name = visit.district
            if name not in self.districts:
                self.flag("unknown_district", f"there is no district {name!r}", week=number, district=name)
            elif name in seen:
                self.flag("repeated_district", f"district {name!r} is visited twice", week=number, district=name)
            seen.add(name)
            hours += self.instance.chipper.stand_move_hours * max(len(visit.stands) - 1, 0)
            for id_ in visit.stands:
                if stand := self.stands.get(id_):
                    self.chip(number, name, id_)
                    hours += stand.volume / stand.rate
                    volume += stand.volume
                else:
                    self.flag("unknown_stand", f"there is no stand {id_!r}", week=number, stand=id_)
        for here, there in zip(plan.visits, plan.visits[1:] + following, strict=False):
            hours += self.move(here.district, there.district)
        if hours > week.hours + TOLERANCE:
            over = hours - week.hours
            self.flag("hours", f"the work takes {hours:.2f} of {week.hours:g} hours, {over:g} over", over, week=number)
        return volume

    def chip(self, number: int, district: str, id_: str) -> None:
        stand = self.stands[id_]
        if id_ in self.chipped_in:
            message = f"stand {id_!r} was already chipped in week {self.number(self.chipped_in[id_])}"
            self.flag("repeated_stand", message, stand.volume, week=number, stand=id_)
        self.chipped_in.setdefault(id_, number)
        if stand.district != district:
            message = f"stand {id_!r} lies in district {stand.district!r}, not in {district!r}"
            self.flag("wrong_district", message, week=number, stand=id_, district=district)
        if stand.earliest_week is not None and number < stand.earliest_week:
            message = f"stand {id_!r} may not be chipped before week {self.number(stand.earliest_week)}"
            self.flag("earliest_week", message, stand.earliest_week - number, week=number, stand=id_)
        if stand.due_week is not None and number > stand.due_week:
            message = f"stand {id_!r} was due in week {self.number(stand.due_week)}"
            self.flag("due_week", message, number - stand.due_week, week=number, stand=id_)

    def move(self, origin: str, target: str) -> float:
        """Pay for a move. Returns its hours."""
        if origin == target or origin not in self.districts or target not in self.districts:
            return 0.0
        row, column = self.districts[origin], self.districts[target]
        if self.instance.district_km is not None:
            km = self.instance.district_km[row][column]
        else:
            a, b = self.instance.districts[row], self.instance.districts[column]
            km = math.hypot((a.x or 0.0) - (b.x or 0.0), (a.y or 0.0) - (b.y or 0.0))
        chipper = self.instance.chipper
        self.costs["moves"] += km / chipper.speed_kmh * chipper.cost_per_hour
        return km / chipper.speed_kmh + chipper.load_hours + chipper.unload_hours

    def buy(self, number: int, plan: WeekPlan) -> float:
        """Pay for a week's purchase. Returns the volume bought."""
        if self.instance.purchase_price is not None:
            self.costs["purchases"] += self.instance.purchase_price * plan.purchase
            return plan.purchase
        if plan.purchase > TOLERANCE:
            message = f"{plan.purchase:g} m³ are bought, but the instance has no purchase_price"
            self.flag("purchase", message, plan.purchase, week=number)
            return plan.purchase
        return 0.0

    def close_stock(self, number: int, week: Week, supply: float) -> None:
        self.stock += supply - week.demand
        stock, capacity = self.stock, self.instance.storage_capacity
        floor = (self.instance.safety_stock or 0.0) if week.safety_stock is None else week.safety_stock
        self.costs["holding"] += self.instance.holding_cost * max(stock, 0.0)
        if stock < -TOLERANCE:
            self.flag("shortage", f"the stock is {-stock:g} m³ short", -stock, week=number)
        elif stock < floor - TOLERANCE:
            message = f"the stock is {floor - stock:g} m³ below the safety stock of {floor:g}"
            self.flag("safety_stock", message, floor - stock, week=number)
        if capacity is not None and stock > capacity + TOLERANCE:
            message = f"the stock is {stock - capacity:g} m³ above the storage capacity of {capacity:g}"
            self.flag("storage_capacity", message, stock - capacity, week=number)
