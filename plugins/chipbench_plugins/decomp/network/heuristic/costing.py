"""The hours, stocks and cost of a plan, so that none is handed in on a linear program's word."""

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats, Ints

TOLERANCE = 5e-7
"""Half the checker's."""


def fixed_work(arrays: Arrays, chipper: Ints, week: Ints, stand: Ints, move: Ints) -> tuple[Floats, float]:
    """The hours of moves and set-ups, by chipper and week, and the cost of the kilometres."""
    spent, travel, place, before = np.zeros(arrays.hours.shape), 0.0, arrays.start_district.copy(), -1
    for by, when, what, to in zip(chipper.tolist(), week.tolist(), stand.tolist(), move.tolist(), strict=True):
        if what < 0:
            spent[by, when] += arrays.move_hours[by, place[by], to]
            travel += arrays.cost_per_km[by] * arrays.move_km[place[by], to]
            place[by] = to
        elif what not in (before, arrays.begun[by]):
            spent[by, when] += arrays.setup_hours[by]
        before = what
    return spent, travel


def hours_used(arrays: Arrays, plan: Plan) -> Floats:
    """By chipper and week."""
    (hours, _), works = fixed_work(arrays, plan.chipper, plan.week, plan.stand, plan.move), plan.stand >= 0
    rate = arrays.rate[plan.stand[works]] * arrays.rate_factor[plan.chipper[works]]
    np.add.at(hours, (plan.chipper[works], plan.week[works]), plan.volume[works].sum(axis=1) / rate)
    return hours


def _stocks(arrays: Arrays, plan: Plan) -> Floats:
    """By week and site."""
    works, stocks = plan.stand >= 0, -arrays.demand.T
    energy = arrays.energy[arrays.drying[plan.stand[works]], plan.week[works]]
    np.add.at(stocks, plan.week[works], plan.volume[works] * energy[:, None])
    stocks += np.hstack([-plan.transfers.sum(axis=2), plan.transfers.sum(axis=1) + plan.purchases])
    for week in range(len(stocks)):
        stocks[week] += (stocks[week - 1] if week else arrays.initial_stock) * (1 - arrays.loss)
    return stocks


def keeps_limits(arrays: Arrays, plan: Plan) -> bool:
    """Of hours and stocks."""
    stocks, overtime = _stocks(arrays, plan), hours_used(arrays, plan) - arrays.hours
    excesses = (overtime - arrays.overtime_hours, arrays.safety_stock.T - stocks, stocks - arrays.capacity)
    return all((excess < TOLERANCE).all() for excess in excesses)


def purchases(arrays: Arrays, plan: Plan) -> float:
    bought = plan.purchases > 0
    return float(plan.purchases[bought] @ arrays.purchase_price[arrays.terminals :].T[bought])


def plan_cost(arrays: Arrays, plan: Plan) -> float:
    works, hours = plan.stand >= 0, hours_used(arrays, plan)
    stand, loads = plan.stand[works], plan.volume[works]
    curve, moved = (arrays.drying[stand], plan.week[works]), plan.transfers.sum(axis=0)
    costs = (
        fixed_work(arrays, plan.chipper, plan.week, plan.stand, plan.move)[1],
        hours.sum(axis=1) @ arrays.cost_per_hour,
        np.maximum(hours - arrays.hours, 0.0).sum(axis=1) @ arrays.overtime_cost,
        arrays.tonnes[curve] @ (loads * arrays.haul_cost[arrays.district[stand]]).sum(axis=1),
        arrays.energy[curve] @ loads @ arrays.handling_cost,
        moved[moved > 0] @ arrays.transfer_cost[moved > 0],
        _stocks(arrays, plan).sum(axis=0) @ arrays.holding_cost,
        purchases(arrays, plan),
        arrays.chipper_fixed_cost[np.unique(plan.chipper)].sum(),
        arrays.site_fixed_cost @ loads.any(axis=0),
    )
    return float(sum(costs))
