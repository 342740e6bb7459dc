"""A bound by counting out every cheap walk, for years in which moves are most of the cost.

A pass lists all walks, with revisits, that could belong to a plan cheaper than a goal, and bounds the holding cost of
each. If none stays under the goal, the goal is proven and the next pass aims higher. The list is kept short by a table
of the least cost to finish from each set of districts seen, which limits the method to some twenty districts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.dates import Calendar, Cases, Reach, least_holding, new_cases
from chipbench_plugins.decomp.bound.tree import Tree
from chipbench_plugins.decomp.bound.timetable import Timetable
from chipbench_plugins.decomp.bound.wood import classify
from chipbench_plugins.decomp.bound.walk import shortest
from chipbench_plugins.decomp.bound.wood import TOLERANCE, allowed_weeks, changeover_hours, week_hours, yield_levels
from chipbench_plugins.kernels import Floats, Ints, kernel, subroutine

MOST_DISTRICTS = 23
_FAR = 60_000
"""The table counts cost in whole units, rounded down, and stops at this many."""
_SETS_PER_STEP = 1 << 17
_WALKS_PER_STEP = 40
_LEVELS = 24
_MOST_PASSES = 60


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


class Census:
    """The passes. `base` is a bound on holding and purchases alone, and `bound` one on the whole cost."""

    def __init__(self, arrays: Arrays, base: float, bound: float, upper: float) -> None:
        self.arrays, self.base, self.bound, self.upper = arrays, base, bound, upper
        self.stats = []
        self.wood = classify(arrays, list(range(len(arrays.hours) + 1)), 20)
        self.walks: list[tuple[float, list[int]]] = []

    def steps(self) -> Iterator[None]:
        """Work in short steps, until a walk cannot be ruled out or the bound reaches `upper`."""
        ceiling = min(self.upper, 2 * self.bound + 1)
        calendar, map_ = _calendar(self.arrays), _map(self.arrays, ceiling)
        yield from _fill_table(self.arrays, map_, ceiling)
        rise, effort = 0.005 * ceiling / 2, 0
        for _ in range(_MOST_PASSES):
            goal, earlier, effort = min(self.bound + rise, self.upper, ceiling), effort, 0
            for _ in self._pass(calendar, map_, goal):
                effort += 1
                yield
            print(round(self.bound), effort, len(self.stats), np.mean(self.stats or [0],axis=0), end="; ") if DEBUG else None
            if self.bound < goal or self.bound >= min(self.upper, ceiling):
                return
            rise *= float(np.clip(math.log(2.5) / math.log(max((effort + 2) / (earlier + 2), 1.1)), 0.5, 1.5))

    def _pass(self, calendar: Calendar, map_: Map, goal: float) -> Iterator[None]:
        longest, weeks = 2 * len(map_.cost) + 12, len(calendar.demand)
        reach = Reach(np.zeros((longest, longest, len(calendar.levels))), np.zeros(longest))
        trail = Trail(np.full(longest + 1, -1), np.zeros(longest, np.int64), np.zeros(longest), reach)
        cases, depth = new_cases(weeks, longest), 0
        while depth >= 0:
            goal = min(goal, self.upper)
            depth, cost = _search(calendar, map_, trail, cases, depth, self.base, goal)
            if cost < goal and depth + 1 < longest:
                cost = yield from self._time(map_, trail, cases, depth, cost, goal)
            if cost < goal:
                goal = cost
                self.walks.append((cost, trail.district[:depth].tolist()))
            yield
        self.bound = max(self.bound, goal)

    def _time(self, map_, trail, cases, depth, bound, goal):
        first, last = np.maximum.accumulate(cases.first), np.minimum.accumulate(cases.stop[::-1])[::-1] - 1
        if (first > last).any():
            return goal
        moving, cost = np.diff(trail.reach.moving[:depth], prepend=0), trail.cost[depth - 1]
        tree = Tree(Timetable(self.arrays, self.wood, trail.district[:depth], moving, first, last), goal - cost)
        yield from tree.steps()
        self.stats.append((tree.nodes, tree.program.pivots, len(tree.program.cost)))
        return goal if tree.bound >= tree.upper else max(bound, cost + tree.bound)

DEBUG=False

def _calendar(arrays: Arrays) -> Calendar:
    work = arrays.chip_hours + changeover_hours(arrays)
    hours = week_hours(arrays)
    pace = np.convolve(arrays.demand, [1, 1]) / np.convolve(hours, [1, 1])
    return Calendar(
        demand=np.cumsum([0, *arrays.demand]),
        hours=np.cumsum([0, *hours]),
        floor=np.array([0, *arrays.safety_stock]) - TOLERANCE,
        ceiling=np.array([arrays.initial_inventory, *[min(arrays.storage_capacity, 1e20)] * len(hours)]) + TOLERANCE,
        tightest=np.argsort(-pace, kind="stable"),
        levels=np.append(0.0, yield_levels(arrays.volume / work, work, _LEVELS - 1)),
        holding_cost=arrays.holding_cost,
    )


def _map(arrays: Arrays, ceiling: float) -> Map:
    count, changeover = len(arrays.move_cost), changeover_hours(arrays)
    usable = (arrays.move_hours <= arrays.hours.max() + TOLERANCE) & ~np.eye(count, dtype=bool)
    surplus = arrays.volume[:, None] - (arrays.chip_hours + changeover)[:, None] * _calendar(arrays).levels
    worth = np.zeros((count, surplus.shape[1]))
    np.add.at(worth, arrays.district, np.maximum(surplus, 0) * allowed_weeks(arrays).any(axis=1)[:, None])
    cost, hours = np.where(usable, arrays.move_cost, np.inf), np.maximum(arrays.move_hours - changeover, 0)
    finish = np.zeros((1 << count, count), np.uint16)
    return Map(cost, hours, worth, finish, ceiling / _FAR, arrays.start_district, arrays.purchase_price)


def _fill_table(arrays: Arrays, map_: Map, ceiling: float) -> Iterator[None]:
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
def _fill_sets(map_: Map, units_to: NDArray[np.int32], best: NDArray[np.int32], quota: float, duty: int, first: int, stop: int) -> None:
    """Held and Karp's recursion, for the sets from `stop - 1` down to `first`. A set with enough wood keeps its zeros."""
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
def _search(
    calendar: Calendar, map_: Map, trail: Trail, cases: Cases, depth: int, base: float, goal: float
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
            holding = least_holding(calendar, trail.reach, depth, bought, goal - cost, cases)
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
            worth[i, j, level] = worth[i, j - 1, level] + fresh * map_.worth[there, level] - calendar.levels[level] * hours
