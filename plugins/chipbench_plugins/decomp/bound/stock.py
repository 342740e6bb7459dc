"""Stock, demand and purchases, week by week: the part that all relaxations share."""

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.model import Model, Term
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE


def add_stock(model: Model, arrays: Arrays, chipped: Term) -> None:
    """Balance each week, given the volume `chipped` as a term with weeks for rows."""
    week = np.arange(len(arrays.hours))
    # Buying more than all demand and safety stock is never of use, so some best plan stays under these limits.
    needed = arrays.demand.sum() + arrays.safety_stock.max() + 1
    ceiling = min(arrays.storage_capacity + TOLERANCE, arrays.initial_inventory + arrays.volume.sum() + needed)
    floor = np.minimum(arrays.safety_stock - TOLERANCE, ceiling)
    price, most = (arrays.purchase_price, needed) if np.isfinite(arrays.purchase_price) else (0.0, TOLERANCE)
    stock = model.columns(len(week), cost=arrays.holding_cost, lower=floor, upper=ceiling)
    bought = model.columns(len(week), cost=price, upper=most)
    net = arrays.demand - arrays.initial_inventory * (week == 0)
    model.rows.add(len(week), [chipped, (week, bought, 1), (week[1:], stock[:-1], 1), (week, stock, -1)], net, net)
