"""A depth-first search for the walks, with revisits, that could belong to a plan cheaper than a threshold.

It is pruned by completion bounds: a table of the least cost to finish from each set of districts visited.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, kernel, subroutine
from chipbench_plugins.decomp.bound import yield_classes
from chipbench_plugins.decomp.bound.propagation import Calendar, Domains, Segments, least_holding
from chipbench_plugins.decomp.bound.walk import shortest
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, allowed_weeks, changeover_hours
from chipbench_plugins.decomp.params import EnumerationParams

Units = NDArray[np.int32]
_MAX_UNITS = 60_000
"""The table counts cost in whole units, rounded down, and stops at this many."""
_NODE_EFFORT = 1e-4
"""The work of one node, where bounding a whole walk is 1."""


class Network(NamedTuple):
    """The districts and the moves between them."""

    cost: Floats
    """Infinite for a move that fits in no week, and on the diagonal."""
    hours: Floats
    """Less the changeover that an arrival saves."""
    surplus: Floats
    """By district and price of an hour: the volume of the stands that pay, less the price of their hours."""
    completion: NDArray[np.uint16]
    """By set of districts visited and district reached: the least further cost of reaching enough wood, in units."""
    unit: float
    start: int
    price: float


class PartialWalk(NamedTuple):
    """The walk in hand, by visit, in a depth-first search."""

    district: Ints
    visited: Ints
    cost: Floats
    segments: Segments


def new_walk(longest: int, levels: int) -> PartialWalk:
    segments = Segments(surplus=np.zeros((longest, longest, levels)), moving=np.zeros(longest))
    visited = np.zeros(longest, np.int64)
    return PartialWalk(district=np.full(longest + 1, -1), visited=visited, cost=np.zeros(longest), segments=segments)


def new_calendar(arrays: Arrays, level_count: int) -> Calendar:
    work = arrays.chip_hours + changeover_hours(arrays)
    hours = yield_classes.week_hours(arrays)
    return Calendar(
        demand=np.cumsum([0, *arrays.demand]),
        hours=np.cumsum([0, *hours]),
        floor=np.array([0, *arrays.safety_stock]) - TOLERANCE,
        ceiling=np.array([arrays.initial_inventory, *[min(arrays.storage_capacity, 1e20)] * len(hours)]) + TOLERANCE,
        levels=np.append(0.0, yield_classes.yield_levels(arrays.volume / work, work, level_count - 1)),
        holding_cost=arrays.holding_cost,
    )


def new_network(arrays: Arrays, levels: Floats, max_threshold: float) -> Network:
    count, changeover = len(arrays.move_cost), changeover_hours(arrays)
    usable = (arrays.move_hours <= arrays.hours.max() + TOLERANCE) & ~np.eye(count, dtype=bool)
    by_stand = arrays.volume[:, None] - (arrays.chip_hours + changeover)[:, None] * levels
    surplus = np.zeros((count, len(levels)))
    np.add.at(surplus, arrays.district, np.maximum(by_stand, 0) * allowed_weeks(arrays).any(axis=1, keepdims=True))
    return Network(
        cost=np.where(usable, arrays.move_cost, np.inf),
        hours=np.maximum(arrays.move_hours - changeover, 0),
        surplus=surplus,
        completion=np.zeros((1 << count, count), np.uint16),
        unit=max_threshold / _MAX_UNITS,
        start=arrays.start_district,
        price=arrays.purchase_price,
    )


def fill_completion_bounds(arrays: Arrays, params: EnumerationParams, network: Network, limit: float) -> Iterator[None]:
    quota = (np.cumsum(arrays.demand) + arrays.safety_stock).max() - arrays.initial_inventory
    quota -= _most_bought(network, limit, len(arrays.demand)) + TOLERANCE
    due = sum(1 << district for district in set(arrays.district[arrays.required].tolist()))
    units = np.minimum(shortest(network.cost[None])[0].T / network.unit, _MAX_UNITS).astype(np.int32, order="C")
    best = np.empty(len(units), np.int32)
    for stop in range(len(network.completion), 0, -params.sets_per_step):
        _fill_sets(network, units, best, quota, due, max(stop - params.sets_per_step, 1), stop)
        yield


@kernel
def _most_bought(network: Network, budget: float, weeks: int) -> float:
    return weeks * TOLERANCE + (max(budget, 0.0) / network.price if network.price > 0 else 1e20)


@kernel
def _fill_sets(network: Network, units_to: Units, best: Units, quota: float, due: int, first: int, stop: int) -> None:
    """Held and Karp's recursion, for the sets from `stop - 1` down to `first`. Sets with enough wood keep zeros."""
    count = len(units_to)
    for visited in range(stop - 1, first - 1, -1):
        volume = 0.0
        for district in range(count):
            volume += network.surplus[district, 0] * (visited >> district & 1)
            best[district] = _MAX_UNITS
        if volume >= quota and visited & due == due:
            continue
        for there in range(count):
            if not visited >> there & 1:
                onward = np.int32(network.completion[visited | 1 << there, there])
                for here in range(count):
                    best[here] = min(best[here], np.int32(units_to[there, here] + onward))
        for here in range(count):
            network.completion[visited, here] = best[here]


@kernel
def next_walk(
    calendar: Calendar,
    network: Network,
    walk: PartialWalk,
    domains: Domains,
    depth: int,
    stock_bound: float,
    threshold: float,
    params: EnumerationParams,
) -> tuple[int, float]:
    """Search on for a while, or to the next walk under `threshold`. Returns the depth and that walk's bound."""
    tested = 0.0
    while depth >= 0 and tested < params.walks_per_step:
        tested += _NODE_EFFORT
        walk.district[depth] += 1
        there = walk.district[depth]
        if there == len(network.cost):
            depth -= 1
            continue
        cost, visited = 0.0 if network.start in (-1, there) else np.inf, 1 << there
        if depth > 0:
            cost = walk.cost[depth - 1] + network.cost[walk.district[depth - 1], there]
            visited |= walk.visited[depth - 1]
        least = cost + network.completion[visited, there] * network.unit + stock_bound
        if least >= threshold:
            continue
        walk.cost[depth], walk.visited[depth] = cost, visited
        _extend(calendar, network, walk, depth)
        if depth + 1 == len(walk.cost):  # too long to follow further
            return depth, least
        depth += 1
        walk.district[depth] = -1
        if network.completion[visited, there] == 0:
            tested += 1
            bought = _most_bought(network, threshold - cost, len(calendar.demand))
            holding = least_holding(
                calendar, walk.segments, depth, bought, threshold - cost, domains, params.propagation_rounds
            )
            if holding < threshold - cost:
                return depth, cost + max(holding, stock_bound)
    return depth, threshold


@subroutine
def _extend(calendar: Calendar, network: Network, walk: PartialWalk, j: int) -> None:
    """Work out every segment that ends at the new visit `j`. A district counts once in a segment."""
    surplus, moving, there = walk.segments.surplus, walk.segments.moving, walk.district[j]
    hours = network.hours[walk.district[j - 1], there] if j > 0 else 0.0
    moving[j] = moving[j - 1] + hours if j > 0 else 0.0
    for level in range(len(calendar.levels)):
        surplus[j, j, level] = network.surplus[there, level]
    fresh = 1.0
    for i in range(j - 1, -1, -1):
        fresh = 0.0 if walk.district[i] == there else fresh
        for level in range(len(calendar.levels)):
            gained = fresh * network.surplus[there, level]
            surplus[i, j, level] = surplus[i, j - 1, level] + gained - calendar.levels[level] * hours
