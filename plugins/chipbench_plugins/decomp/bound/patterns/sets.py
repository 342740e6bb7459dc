"""Quick bounds for sets of districts, written as bits: the stock that their largest stands force, and the way on."""

from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins.decomp.bound.patterns.grid import least_supply
from chipbench_plugins.decomp.bound.yield_classes import allowed_weeks


def forced_holding(arrays: Arrays) -> Floats:
    """By stand: the least cost of holding what is left of it, week after week; infinite if no week allows it.

    These costs add up, since stands that share a week's demand leave more over than each would alone.
    """
    least, cost = least_supply(arrays), np.zeros((len(arrays.volume), len(arrays.demand)))
    for week, before in enumerate([0, *least[:-1]]):
        room = np.maximum(least[week:] - before, 0)
        room = room[room < arrays.volume.max(initial=0)]
        cost[:, week] = arrays.holding_cost * np.maximum(arrays.volume[:, None] - room, 0).sum(axis=1)
    return np.asarray(np.where(allowed_weeks(arrays), cost, np.inf).min(axis=1))


def by_set(values: NDArray[Any]) -> Floats:
    """The sum over each set of districts."""
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def supply_costs(arrays: Arrays, forced: Floats) -> Generator[None, None, Floats]:
    """By set: the least forced holding and purchases with which it meets the year's demand, by the cheapest m³."""
    free = np.bincount(arrays.district, arrays.volume * (forced == 0), len(arrays.move_cost))
    lacking = np.maximum(least_supply(arrays).max() - by_set(free), 0)
    sets, cost, rate = np.arange(len(lacking)), np.zeros(len(lacking)), forced / arrays.volume
    dear = np.flatnonzero((forced > 0) & (rate < arrays.purchase_price))
    for stand in dear[np.argsort(rate[dear])]:
        taken = np.minimum(lacking, arrays.volume[stand] * (sets >> arrays.district[stand] & 1))
        lacking, cost = lacking - taken, cost + taken * rate[stand]
        yield
    cost[lacking > 0] += arrays.purchase_price * lacking[lacking > 0]
    return cost


def completion_costs(move_cost: Floats, supply: Floats) -> Generator[None, None, Floats]:
    """By set visited and district reached: the least cost of further moves and of supply (Held and Karp)."""
    sets, district = np.arange(len(supply)), np.arange(len(move_cost))
    cost, sizes = np.repeat(supply[:, None], len(district), axis=1), by_set(np.ones(len(district)))
    for size in reversed(district):
        layer = sets[sizes == size]
        for target in district:
            without = layer[layer >> target & 1 == 0]
            onward = move_cost[:, target] + cost[without | 1 << target, target, None]
            cost[without] = np.minimum(cost[without], onward)
        yield
    return cost
