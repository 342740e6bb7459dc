"""Corrects the books of the weeks that are done, so that they end with the stock that was counted."""

import math
from collections.abc import Sequence

from chipbench.problems.planning.schema import Instance, WeekPlan
from chipbench.problems.planning.stock import closing_stocks, supplies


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
        changes = {"demand": demand} | ({"safety_stock": closing} if closing < floor - 1e-9 else {})
        weeks[index] = week.model_copy(update=changes)
    return instance.model_copy(update={"weeks": weeks, "initial_inventory": stocks[0]})


def corrections(before: Instance, after: Instance, done: Sequence[WeekPlan]) -> list[str]:
    """What ``with_counted_stock`` changed, in words."""
    figures = [("The opening stock", before.initial_inventory, after.initial_inventory)]
    for number, (old, new) in enumerate(zip(before.weeks, after.weeks, strict=True), start=1):
        figures.append((f"The demand of week {number}", old.demand, new.demand))
        if new.safety_stock is not None:
            floor = (before.safety_stock or 0.0) if old.safety_stock is None else old.safety_stock
            figures.append((f"The safety stock of week {number}", floor, new.safety_stock))
    booked = [f"By the books the stock was {stock:z,.2f} m³." for stock in closing_stocks(before, done)[-1:]]
    return booked + [
        f"{what} is now {new:,.2f} m³, not {old:,.2f}." for what, old, new in figures if abs(new - old) > 1e-6
    ]
