"""A plan that chips as much as it can, as early as it can, whatever that costs."""

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning.arrays import Arrays, Plan

_NOTICE = 0.15
"""The share of the year before its due week in which a stand calls the chipper."""


def witness(arrays: Arrays, harvest: float) -> Plan:
    """It keeps to the hours, the earliest weeks and the store, and buys if it may. It can miss demand and due weeks."""
    weeks, work = len(arrays.demand), arrays.chip_hours + arrays.stand_move_hours
    due = np.where(arrays.required, arrays.latest, np.inf)
    slowest_first = np.argsort(arrays.volume / work)
    standing = np.ones(len(work), np.bool_)
    standing[slowest_first] = np.cumsum(arrays.volume[slowest_first]) >= (1 - harvest) / 2 * arrays.volume.sum()
    standing |= arrays.required
    order = np.lexsort((work / arrays.volume, due))
    here = arrays.start_district if arrays.start_district >= 0 else int(np.bincount(arrays.district).argmax())
    route, stand_week, purchase, stock = [], np.full(len(work), -1), np.zeros(weeks), arrays.initial_inventory
    for week, hours in enumerate(arrays.hours):
        visits, stock = [here], stock - arrays.demand[week]
        while True:
            ready = standing & (arrays.earliest <= week)
            elsewhere = ready & ~np.isin(arrays.district, visits)
            calling = elsewhere & (due <= week + _NOTICE * weeks)
            for stand in order[(ready & (arrays.district == here))[order]].tolist():
                worth_staying = arrays.required[stand] or stock < 0 or not calling.any()
                if worth_staying and work[stand] <= hours and stock + arrays.volume[stand] <= arrays.storage_capacity:
                    standing[stand], stand_week[stand] = False, week
                    stock, hours = stock + arrays.volume[stand], hours - work[stand]
            elsewhere &= work + arrays.move_hours[here, arrays.district] <= hours
            elsewhere &= stock + arrays.volume <= arrays.storage_capacity
            if not elsewhere.any():
                break
            if (calling & elsewhere).any():
                there = int(arrays.district[np.where(elsewhere, due, np.inf).argmin()])
            else:
                there = _most_productive(arrays, here, elsewhere)
            hours -= arrays.move_hours[here, there]
            visits.append(here := there)
        if np.isfinite(arrays.purchase_price):
            purchase[week] = max(arrays.safety_stock[week] - stock, 0.0)
        stock += purchase[week]
        route.append(visits)
    return Plan(route, stand_week, purchase)


def _most_productive(arrays: Arrays, here: int, stands: NDArray[np.bool_]) -> int:
    """The district in which these stands give the most wood for an hour of driving and work."""
    district, districts = arrays.district[stands], len(arrays.move_hours)
    wood = np.bincount(district, arrays.volume[stands], districts)
    work = np.bincount(district, arrays.chip_hours[stands] + arrays.stand_move_hours, districts)
    return int((wood / np.maximum(work + arrays.move_hours[here], 1e-9)).argmax())
