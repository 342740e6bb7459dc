"""Corrects the books of the weeks that are done, so that they end with the stock that was counted."""

import math
from collections.abc import Sequence

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.planning.infeasibility.reason import Weeks
from chipbench.problems.planning.schema import Instance, WeekPlan
from chipbench.problems.planning.stock import closing_stocks, supplies

_NOTICED = 1e-6


def with_counted_stock(instance: Instance, done: Sequence[WeekPlan], counted: float) -> Instance:
    """The difference is booked as demand, as late as it can be. A safety stock that was not kept is lowered."""
    supply = supplies(instance, done)
    capacity = math.inf if instance.storage_capacity is None else instance.storage_capacity
    stocks = [instance.initial_inventory]
    for brought, week in zip(supply, instance.weeks, strict=False):
        stocks.append(min(max(stocks[-1] + brought - week.demand, 0.0), capacity))
    stocks[-1] = counted
    weeks = list(instance.weeks)
    for index in reversed(range(len(done))):
        week, closing = weeks[index], stocks[index + 1]
        stocks[index] = max(stocks[index], closing - supply[index])  # no demand is negative
        demand = max(round(stocks[index] + supply[index] - closing, 9), 0.0)
        floor = (instance.safety_stock or 0.0) if week.safety_stock is None else week.safety_stock
        changes = {"demand": demand} | ({"safety_stock": closing} if closing < floor - _NOTICED / 2 else {})
        weeks[index] = week.model_copy(update=changes)
    return instance.model_copy(update={"weeks": weeks, "initial_inventory": stocks[0]})


def corrections(before: Instance, after: Instance, done: Sequence[WeekPlan]) -> list[str]:
    """What ``with_counted_stock`` changed, in words."""
    said = [f"By the books the stock was {stock:z,.2f} m³." for stock in closing_stocks(before, done)[-1:]]
    if abs(after.initial_inventory - before.initial_inventory) > _NOTICED:
        said.append(f"The opening stock is now {after.initial_inventory:,.2f} m³, not {before.initial_inventory:,.2f}.")
    pairs = dict(enumerate(zip(before.weeks, after.weeks, strict=True), start=1))
    more = {number: new.demand - old.demand for number, (old, new) in pairs.items()}
    if changed := [number for number, change in more.items() if abs(change) > _NOTICED]:
        said.append(f"The demand of {_some_of(changed, before)} is corrected by {sum(more.values()):+z,.2f} m³.")
    if lowered := [number for number, (old, new) in pairs.items() if new.safety_stock != old.safety_stock]:
        said.append(f"The safety stock of {_some_of(lowered, before)} is lowered to the stock that there was.")
    return said


def _some_of(weeks: Sequence[int], instance: Instance) -> str:
    number = (instance.calendar or Calendar()).number
    span = Weeks(number(weeks[0]), number(weeks[-1]))
    return str(span) if len(weeks) > weeks[-1] - weeks[0] else f"{len(weeks)} of {span}"
