"""A depth-first listing of the walks, with revisits, that could belong to a plan cheaper than a goal.

The list is kept short by a table of the least cost to finish from each set of districts seen.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, kernel, subroutine
from chipbench_plugins.decomp.bound.propagation import Calendar, Choices, Reach, least_holding
from chipbench_plugins.decomp.bound.walk import shortest
from chipbench_plugins.decomp.bound.yield_classes import (
    TOLERANCE,
    allowed_weeks,
    changeover_hours,
    week_hours,
    yield_levels,
)

_FAR = 60_000
"""The table counts cost in whole units, rounded down, and stops at this many."""
_SETS_PER_STEP = 1 << 17
_WALKS_PER_STEP = 40
_LEVELS = 24


class Map(NamedTuple):
    """The districts and the moves between them."""

    cost: Floats
    """Infinite for a move that fits in no week, and on the diagonal."""
    hours: Floats
    """Less the changeover that an arrival saves."""
    worth: Floats
    """By district and price of an hour: the volume of the stands that pay, less the price of their hours."""
    finish: NDArray[np.uint16]
    """By set of districts seen and district reached: the least further cost of seeing enough wood, in units."""
    unit: float
    start: int
    price: float


class Trail(NamedTuple):
    """The walk in hand, by visit, in a depth-first search."""

    district: Ints
    seen: Ints
    cost: Floats
    reach: Reach


def new_calendar(arrays: Arrays) -> Calendar:
    work = arrays.chip_hours + changeover_hours(arrays)
    hours = week_hours(arrays)
    return Calendar(
        demand=np.cumsum([0, *arrays.demand]),
        hours=np.cumsum([0, *hours]),
        floor=np.array([0, *arrays.safety_stock]) - TOLERANCE,
        ceiling=np.array([arrays.initial_inventory, *[min(arrays.storage_capacity, 1e20)] * len(hours)]) + TOLERANCE,
        levels=np.append(0.0, yield_levels(arrays.volume / work, work, _LEVELS - 1)),
        holding_cost=arrays.holding_cost,
    )


def new_map(arrays: Arrays, ceiling: float) -> Map:
    count, changeover = len(arrays.move_cost), changeover_hours(arrays)
    usable = (arrays.move_hours <= arrays.hours.max() + TOLERANCE) & ~np.eye(count, dtype=bool)
    surplus = arrays.volume[:, None] - (arrays.chip_hours + changeover)[:, None] * new_calendar(arrays).levels
    worth = np.zeros((count, surplus.shape[1]))
    np.add.at(worth, arrays.district, np.maximum(surplus, 0) * allowed_weeks(arrays).any(axis=1, keepdims=True))
    cost, hours = np.where(usable, arrays.move_cost, np.inf), np.maximum(arrays.move_hours - changeover, 0)
    finish = np.zeros((1 << count, count), np.uint16)
    return Map(cost, hours, worth, finish, ceiling / _FAR, arrays.start_district, arrays.purchase_price)


def fill_table(arrays: Arrays, map_: Map, ceiling: float) -> Iterator[None]:
    quota = (np.cumsum(arrays.demand) + arrays.safety_stock).max() - arrays.initial_inventory
    quota -= _most_bought(map_, ceiling, len(arrays.demand)) + TOLERANCE
    duty = sum(1 << district for district in set(arrays.district[arrays.required].tolist()))
    units = np.minimum(shortest(map_.cost[None])[0].T / map_.unit, _FAR).astype(np.int32, order="C")
    best = np.empty(len(units), np.int32)
    for stop in range(len(map_.finish), 0, -_SETS_PER_STEP):
        _fill_sets(map_, units, best, quota, duty, max(stop - _SETS_PER_STEP, 1), stop)
        yield


@kernel
def _most_bought(map_: Map, money: float, weeks: int) -> float:
    return weeks * TOLERANCE + (max(money, 0.0) / map_.price if map_.price > 0 else 1e20)


@kernel
def _fill_sets(
    map_: Map, units_to: NDArray[np.int32], best: NDArray[np.int32], quota: float, duty: int, first: int, stop: int
) -> None:
    """Held and Karp's recursion, for the sets from `stop - 1` down to `first`. Sets with enough wood keep zeros."""
    count = len(units_to)
    for seen in range(stop - 1, first - 1, -1):
        volume = 0.0
        for district in range(count):
            volume += map_.worth[district, 0] * (seen >> district & 1)
            best[district] = _FAR
        if volume >= quota and seen & duty == duty:
            continue
        for there in range(count):
            if not seen >> there & 1:
                onward = np.int32(map_.finish[seen | 1 << there, there])
                for here in range(count):
                    best[here] = min(best[here], np.int32(units_to[there, here] + onward))
        for here in range(count):
            map_.finish[seen, here] = best[here]


@kernel
def next_walk(
    calendar: Calendar, map_: Map, trail: Trail, choices: Choices, depth: int, base: float, goal: float
) -> tuple[int, float]:
    """Go on with the search for a while, or to the next walk under `goal`. Returns the depth and that walk's bound."""
    tested = 0.0
    while depth >= 0 and tested < _WALKS_PER_STEP:
        tested += 1e-4
        trail.district[depth] += 1
        there = trail.district[depth]
        if there == len(map_.cost):
            depth -= 1
            continue
        cost, seen = 0.0 if map_.start in (-1, there) else np.inf, 1 << there
        if depth > 0:
            cost = trail.cost[depth - 1] + map_.cost[trail.district[depth - 1], there]
            seen |= trail.seen[depth - 1]
        least = cost + map_.finish[seen, there] * map_.unit + base
        if least >= goal:
            continue
        trail.cost[depth], trail.seen[depth] = cost, seen
        _extend(calendar, map_, trail, depth)
        if depth + 1 == len(trail.cost):  # too long to follow further
            return depth, least
        depth += 1
        trail.district[depth] = -1
        if map_.finish[seen, there] == 0:
            tested += 1
            bought = _most_bought(map_, goal - cost, len(calendar.demand))
            holding = least_holding(calendar, trail.reach, depth, bought, goal - cost, choices)
            if holding < goal - cost:
                return depth, cost + max(holding, base)
    return depth, goal


@subroutine
def _extend(calendar: Calendar, map_: Map, trail: Trail, j: int) -> None:
    """Work out the reach of every stretch that ends at the new visit `j`. A district counts once in a stretch."""
    worth, moving, there = trail.reach.worth, trail.reach.moving, trail.district[j]
    hours = map_.hours[trail.district[j - 1], there] if j > 0 else 0.0
    moving[j] = moving[j - 1] + hours if j > 0 else 0.0
    for level in range(len(calendar.levels)):
        worth[j, j, level] = map_.worth[there, level]
    fresh = 1.0
    for i in range(j - 1, -1, -1):
        fresh = 0.0 if trail.district[i] == there else fresh
        for level in range(len(calendar.levels)):
            worth[i, j, level] = (
                worth[i, j - 1, level] + fresh * map_.worth[there, level] - calendar.levels[level] * hours
            )
