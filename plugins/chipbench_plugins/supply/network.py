"""An instance as the search sees it. Plants are nodes from 0, and the depots follow.

A plant's stock limits become bounds on its cumulative delivery: all that it has received since the first period.
Every quantity that the search chooses is a sum or difference of limits, so whole limits give whole amounts.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.pidrp import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, table
from chipbench_plugins.supply.params import SupplyParams

EPSILON = 1e-8
"""Amounts that differ by less are the same."""
_ROUND_OFF = 5e-7
"""A stock this little below a whole number counts as that number, within the checker's tolerance."""


class Network(NamedTuple):
    cost: Floats
    cost_to: Floats
    """The same transposed, so that the costs of reaching a node lie side by side."""
    neighbours: Ints
    """[plant, rank]: the plant itself, then its nearest neighbours."""
    depot: Ints
    """[truck]: the node of its depot."""
    capacity: float
    """Of a truck."""
    lower: Floats
    """[plant, period]: the least cumulative delivery. It never falls."""
    upper: Floats
    """[plant, period]: the highest. It never falls."""
    holding: Floats
    periods: Any
    """The terminal's data: production is ``fixed``, or chosen up to ``capacity``. A unit produced and held to the
    end costs ``cost_to_end``, and ``min_cost_to_end`` is the lowest of these so far. The plants
    ``need`` this much to have been produced by choice by the end of the period."""
    initial_stock: float
    """At the terminal."""
    has_lead_time: bool
    is_symmetric: bool


def build_network(arrays: Arrays, params: SupplyParams) -> Network:
    if arrays.whole_amounts:
        arrays = _without_fractions(arrays)
    depots, plants = len(arrays.trucks), len(arrays.plant_initial)
    order = np.roll(np.arange(depots + plants), -depots)
    cost = np.ascontiguousarray(arrays.cost[np.ix_(order, order)])
    round_trip = cost[:plants, :plants] + cost[:plants, :plants].T
    np.fill_diagonal(round_trip, -1.0)
    (lower, upper), is_symmetric = _cumulative_bounds(arrays), np.array_equal(cost, cost.T)
    return Network(
        cost=cost,
        cost_to=cost if is_symmetric else cost.T.copy(),
        neighbours=np.ascontiguousarray(np.argsort(round_trip, axis=1, kind="stable")[:, : params.neighbours]),
        depot=plants + _depots_of_trucks(arrays, lower, upper),
        capacity=arrays.truck_capacity,
        lower=lower,
        upper=upper,
        holding=arrays.plant_holding,
        periods=_periods(arrays, lower),
        initial_stock=arrays.terminal_initial,
        has_lead_time=bool(arrays.production_lead),
        is_symmetric=is_symmetric,
    )


def _without_fractions(arrays: Arrays) -> Arrays:
    """The same choices in whole numbers: each stock is counted without the fraction that no whole amount changes."""
    terminal = np.append(0.0, arrays.production_min.cumsum()) + arrays.terminal_initial
    plants = arrays.plant_initial - np.pad(arrays.demand.cumsum(axis=0), ((1, 0), (0, 0)))
    whole_terminal, whole_plants = np.floor(terminal + _ROUND_OFF), np.floor(plants + _ROUND_OFF)
    terminal_fraction, plant_fraction = (terminal - whole_terminal)[1:], (plants - whole_plants)[1:]
    fixed = np.diff(whole_terminal)
    return arrays._replace(
        production_min=fixed,
        production_max=fixed + np.rint(arrays.production_max - arrays.production_min),
        terminal_initial=float(whole_terminal[0]),
        terminal_min=np.rint(arrays.terminal_min - terminal_fraction),
        terminal_max=np.rint(arrays.terminal_max - terminal_fraction),
        demand=-np.diff(whole_plants, axis=0),
        plant_initial=whole_plants[0],
        plant_min=np.rint(arrays.plant_min - plant_fraction),
        plant_max=np.rint(arrays.plant_max - plant_fraction),
    )


def _cumulative_bounds(arrays: Arrays) -> tuple[Floats, Floats]:
    """The bounds on cumulative deliveries, tightened since a period brings between nothing and one truckload."""
    used = np.cumsum(arrays.demand, axis=0) - arrays.plant_initial
    lower, upper = np.maximum.accumulate(np.maximum(used + arrays.plant_min, 0.0)), used + arrays.plant_max
    unavoidable = arrays.terminal_initial + arrays.production_min.sum() + arrays.terminal_min.max()
    load = arrays.truck_capacity if arrays.trucks.any() else 0.0
    upper = np.minimum(upper, lower[-1] + unavoidable)
    for period in range(len(lower)):
        upper[period] = np.minimum(upper[period], load + (upper[period - 1] if period else 0.0))
    for period in reversed(range(len(lower) - 1)):
        lower[period] = np.maximum(lower[period], lower[period + 1] - load)
        upper[period] = np.minimum(upper[period], upper[period + 1])
    upper = np.where(upper > lower - 10 * EPSILON, np.maximum(upper, lower), upper)
    return lower.T.copy(), upper.T.copy()


def _depots_of_trucks(arrays: Arrays, lower: Floats, upper: Floats) -> Ints:
    """No more trucks than any period's deliveries can half fill, and at least one, if only to stand idle."""
    most = np.clip(upper - np.pad(lower[:, :-1], ((0, 0), (1, 0))), 0.0, arrays.truck_capacity).sum(axis=0).max()
    trucks = np.minimum(arrays.trucks, int(2 * most / arrays.truck_capacity) + 2)
    return np.repeat(np.arange(len(trucks)), trucks) if trucks.any() else np.zeros(1, np.int64)


def _periods(arrays: Arrays, lower: Floats) -> Any:
    count, capacity = len(arrays.setup_cost), arrays.production_max - arrays.production_min
    cost_to_end = arrays.unit_cost + arrays.terminal_holding * np.arange(count, 0, -1)
    lacking = lower.sum(axis=0) - arrays.terminal_initial - arrays.production_min.cumsum()
    if arrays.production_lead:
        lacking = np.append(lacking[1:] + arrays.production_min[1:], lacking[-1])
    columns = {
        "fixed": arrays.production_min,
        "capacity": capacity,
        "need": np.maximum.accumulate(lacking),
        "setup": np.where(capacity > 0, arrays.setup_cost, 0.0),
        "unit_cost": arrays.unit_cost,
        "holding": arrays.terminal_holding,
        "min_stock": arrays.terminal_min,
        "max_stock": arrays.terminal_max,
        "cost_to_end": cost_to_end,
        "min_cost_to_end": np.minimum.accumulate(cost_to_end),
    }
    periods = table(count, **dict.fromkeys(columns, float))
    for name, column in columns.items():
        periods[name] = column
    return periods
