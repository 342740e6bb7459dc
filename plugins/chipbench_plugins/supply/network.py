"""An instance as the search sees it. Plants are nodes from 0, and the depots follow.

A plant's stock limits become limits on its level: all that it has been brought since the first period.
"""

from typing import Any, NamedTuple

import numpy as np

import chipbench
from chipbench.problems.pidrp import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints

TINY = 1e-8
"""Amounts that differ by less are the same."""
_NEIGHBOURS = 100

spliced = chipbench.jit(_nrt=False, inline="always")
"""For functions that mostly call others. Compiled apart, each would have all that it calls compiled once more."""


class Network(NamedTuple):
    cost: Floats
    near: Ints
    """[plant, rank]: the plant itself, then its nearest neighbours."""
    home: Ints
    """[truck]: the node of its depot."""
    room: float
    """On a truck."""
    low: Floats
    """[plant, period]: the least level. It never falls."""
    high: Floats
    """[plant, period]: the highest level. It never falls."""
    holding: Floats
    periods: Any
    """The terminal's rules: production is ``given``, or chosen up to ``capacity``; stock is ``least`` to ``most``.
    A unit made costs ``outlay`` if it is held to the end, and ``best_outlay`` is the lowest of these so far."""
    initial: float
    """The terminal's stock."""
    lead: bool


def table(shape: int | tuple[int, ...], **fields: type) -> Any:
    """An array of zeroed records."""
    return np.zeros(shape, np.dtype(list(fields.items()), align=True))


def lay_out(arrays: Arrays) -> Network:
    depots, plants = len(arrays.trucks), len(arrays.plant_initial)
    order = np.roll(np.arange(depots + plants), -depots)
    cost = np.ascontiguousarray(arrays.cost[np.ix_(order, order)])
    apart = cost[:plants, :plants] + cost[:plants, :plants].T
    np.fill_diagonal(apart, -1.0)
    low, high = _levels(arrays)
    return Network(
        cost,
        np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS]),
        plants + _depots_of_trucks(arrays, low, high),
        arrays.truck_capacity,
        low,
        high,
        arrays.plant_holding,
        _periods(arrays),
        arrays.terminal_initial,
        bool(arrays.production_lead),
    )


def _levels(arrays: Arrays) -> tuple[Floats, Floats]:
    """The limits on levels, tightened by the rule that a period brings between nothing and one truckload."""
    used = np.cumsum(arrays.demand, axis=0) - arrays.plant_initial
    low, high = np.maximum.accumulate(np.maximum(used + arrays.plant_min, 0.0)), used + arrays.plant_max
    unavoidable = arrays.terminal_initial + arrays.production_min.sum() + arrays.terminal_min.max()
    load = arrays.truck_capacity if arrays.trucks.any() else 0.0
    high = np.minimum(high, low[-1] + unavoidable)
    for period in range(len(low)):
        high[period] = np.minimum(high[period], load + (high[period - 1] if period else 0.0))
    for period in reversed(range(len(low) - 1)):
        low[period] = np.maximum(low[period], low[period + 1] - load)
        high[period] = np.minimum(high[period], high[period + 1])
    high = np.where(high > low - 10 * TINY, np.maximum(high, low), high)
    return low.T.copy(), high.T.copy()


def _depots_of_trucks(arrays: Arrays, low: Floats, high: Floats) -> Ints:
    """No more trucks than any period's deliveries can half fill, and at least one, if only to stand idle."""
    most = np.clip(high - np.pad(low[:, :-1], ((0, 0), (1, 0))), 0.0, arrays.truck_capacity).sum(axis=0).max()
    trucks = np.minimum(arrays.trucks, int(2 * most / arrays.truck_capacity) + 2)
    return np.repeat(np.arange(len(trucks)), trucks) if trucks.any() else np.zeros(1, np.int64)


def _periods(arrays: Arrays) -> Any:
    count, capacity = len(arrays.setup_cost), arrays.production_max - arrays.production_min
    outlay = arrays.unit_cost + arrays.terminal_holding * np.arange(count, 0, -1)
    columns = {
        "given": arrays.production_min,
        "capacity": capacity,
        "setup": np.where(capacity > 0, arrays.setup_cost, 0.0),
        "unit": arrays.unit_cost,
        "holding": arrays.terminal_holding,
        "least": arrays.terminal_min,
        "most": arrays.terminal_max,
        "outlay": outlay,
        "best_outlay": np.minimum.accumulate(outlay),
    }
    periods = table(count, **dict.fromkeys(columns, float))
    for name, column in columns.items():
        periods[name] = column
    return periods
