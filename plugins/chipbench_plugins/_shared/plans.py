"""Tries a yearly plan in the instance's own numbers, for solvers that search in others."""

import math
from itertools import pairwise

import numpy as np

from chipbench.problems.planning import Arrays, Plan

TOLERANCE = 1e-6
"""The checker's, on hours and m³."""


def validated(data: Arrays, plan: Plan) -> Plan | None:
    """The plan with its purchases, or None if its stocks or hours do not hold in real numbers."""
    weeks, chipped = len(data.demand), plan.stand_week >= 0
    week, district = plan.stand_week[chipped], data.district[chipped]
    stock = data.initial_inventory + np.cumsum(np.bincount(week, data.volume[chipped], weeks) - data.demand)
    bought = np.zeros(weeks)
    if math.isfinite(data.purchase_price):
        bought = np.maximum.accumulate(np.maximum(data.safety_stock - stock, 0.0))
    hours = np.zeros(weeks) + np.bincount(week, data.chip_hours[chipped] + data.stand_move_hours, weeks)
    for t, path in enumerate(plan.route):
        onward = [*path, plan.route[t + 1][0]] if t + 1 < weeks else path
        hours[t] += sum(data.move_hours[move] for move in pairwise(onward))
        hours[t] -= data.stand_move_hours * len(set(district[week == t].tolist()))
    excess = (data.safety_stock - stock - bought, stock + bought - data.storage_capacity, hours - data.hours)
    return plan._replace(purchase=np.diff(bought, prepend=0.0)) if np.max(excess) < 0.999 * TOLERANCE else None


def cost_of(data: Arrays, plan: Plan) -> float:
    """Of a feasible plan."""
    weeks, chipped = len(data.demand), plan.stand_week >= 0
    bought = np.zeros(weeks) if plan.purchase is None else plan.purchase
    supply = np.bincount(plan.stand_week[chipped], data.volume[chipped], weeks) + bought
    stock = data.initial_inventory + np.cumsum(supply - data.demand)
    walk = np.concatenate(plan.route)
    purchases = data.purchase_price * bought.sum() if bought.any() else 0.0
    return float(data.holding_cost * stock.sum() + data.move_cost[walk[:-1], walk[1:]].sum() + purchases)
