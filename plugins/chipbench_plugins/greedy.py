"""A plain baseline for the yearly plan, and an example of a plugin.

Each week the chipper takes the fastest stands where it is, and drives to the nearest district with wood when they run
out. It stops once the stock covers the next few weeks. Every combination of how far to look ahead and how many slow
stands to leave gives a plan, and the harness keeps the cheapest.
"""

from itertools import product

import numpy as np

import chipbench
from chipbench.problems.planning import Arrays, Instance, Plan, from_plan, to_arrays

WEEKS_AHEAD = (0, 1, 2, 4, 8, 16, 1000)
SPARE_WOOD_LEFT = (0.0, 0.5, 0.9)


def solve(instance: Instance, run: chipbench.Run) -> None:
    data = to_arrays(instance)
    for ahead, left in product(WEEKS_AHEAD, SPARE_WOOD_LEFT):
        if run.remaining() and (plan := work_through_year(data, ahead, left)):
            run.submit(from_plan(instance, plan))


def work_through_year(data: Arrays, ahead: int, left: float) -> Plan | None:
    """A plan, or None if the stock runs short or over."""
    work = data.chip_hours + data.stand_move_hours
    speed = data.volume / np.maximum(work, 1e-9)
    slowest_first = np.argsort(speed)
    standing = data.volume > 0
    spare = data.initial_inventory + data.volume.sum() - data.demand.sum() - data.safety_stock[-1]
    standing[slowest_first[np.cumsum(data.volume[slowest_first]) < left * spare]] = False

    richest = np.bincount(data.district, data.volume, len(data.move_cost)).argmax()
    here, stock = int(data.start_district if data.start_district >= 0 else richest), data.initial_inventory
    route, stand_week, purchase = [], np.full(len(work), -1), np.zeros(len(data.demand))
    for week, hours in enumerate(data.hours):
        visits = [here]
        stock -= data.demand[week]
        while stock < data.safety_stock[week] + data.demand[week + 1 : week + 1 + ahead].sum():
            ready = standing & (data.earliest <= week) & (stock + data.volume <= data.storage_capacity)
            ready &= (work + data.move_hours[here, data.district] <= hours) & ~np.isin(data.district, visits[:-1])
            local = ready & (data.district == here)
            if local.any():
                stand = np.where(local, speed, -1).argmax()
                standing[stand], stand_week[stand] = False, week
                stock, hours = stock + data.volume[stand], hours - work[stand]
            elif ready.any():
                there = int(data.district[np.where(ready, data.move_cost[here, data.district], np.inf).argmin()])
                hours -= data.move_hours[here, there]
                visits.append(here := there)
            else:
                break
        if np.isfinite(data.purchase_price):
            purchase[week] = max(data.safety_stock[week] - stock, 0.0)
        stock += purchase[week]
        if not data.safety_stock[week] - 1e-7 <= stock <= data.storage_capacity + 1e-7:
            return None
        route.append(visits)
    return Plan(route, stand_week, purchase)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="greedy",
            problems=["planning"],
            solve=solve,
            description="A baseline: the fastest stands first, then the nearest district",
            # An instance with a rule that is not listed, here due_week, is skipped.
            rules=["start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week"],
            formulations=[],
        )
    ]
