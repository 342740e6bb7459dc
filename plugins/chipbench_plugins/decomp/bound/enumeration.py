"""A bound by counting out every cheap walk, for years in which moves are most of the cost.

A pass lists all walks, with revisits, that could belong to a plan cheaper than a goal, and bounds the holding cost of
each. If none stays under the goal, the goal is proven and the next pass aims higher.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.depth_first import Trail, fill_table, new_calendar, new_map, next_walk
from chipbench_plugins.decomp.bound.propagation import Reach, new_choices
from chipbench_plugins.decomp.bound.scheduling import Timetable
from chipbench_plugins.decomp.bound.state import Knowledge
from chipbench_plugins.decomp.bound.tree import Tree
from chipbench_plugins.decomp.bound.yield_classes import (
    classify,
)

MOST_DISTRICTS = 23
"""The listing keeps a table by set of districts, of up to 400 MB."""
_LEVELS = 24
_GROWTH = 2.5


class Census:
    """The passes. `base` is a bound on holding and purchases alone."""

    def __init__(self, arrays: Arrays, known: Knowledge, base: float) -> None:
        self.arrays, self.known, self.base, self.bound = arrays, known, base, known.bound
        self.settled = False
        """Whether the best plan with splittable wood is known, which no finer relaxation of this kind can pass."""
        self.ceiling = min(known.upper, 2 * known.bound + 1)
        self.calendar, self.map = new_calendar(arrays), new_map(arrays, self.ceiling)
        self.wood = classify(arrays, list(range(len(arrays.hours) + 1)), _LEVELS)
        self.longest = 2 * len(arrays.move_cost) + 12
        self.choices = new_choices(len(arrays.hours) + 1, self.longest)

    def steps(self) -> Iterator[None]:
        """Work in short steps, until a walk cannot be ruled out. Each pass aims to take `_GROWTH` times the last."""
        yield from fill_table(self.arrays, self.map, self.ceiling)
        rise, effort = 0.0025 * self.ceiling, 0
        while self.bound < (ceiling := min(self.ceiling, self.known.upper)):
            goal, earlier, effort = min(self.bound + rise, ceiling), effort, 0
            for _ in self._pass(goal):
                effort += 1
                yield
            if self.bound < goal:
                return
            growth = max((effort + 5) / (earlier + 5), 1.1)
            rise *= min(max(math.log(_GROWTH) / math.log(growth), 0.5), 1.5)

    def _pass(self, goal: float) -> Iterator[None]:
        """Raise the bound to `goal`, or to the least bound of a walk that stays under it."""
        longest, depth, settled = self.longest, 0, False
        reach = Reach(np.zeros((longest, longest, len(self.calendar.levels))), np.zeros(longest))
        trail = Trail(np.full(longest + 1, -1), np.zeros(longest, np.int64), np.zeros(longest), reach)
        while depth >= 0:
            goal = float(min(goal, self.known.upper))
            depth, cost = next_walk(self.calendar, self.map, trail, self.choices, depth, self.base, goal)
            if cost < goal and depth + 1 == longest:
                goal, settled = cost, False
            elif cost < goal and (cost := max(cost, (yield from self._time(trail, depth, goal)))) < goal:
                goal, settled = cost, True
                self.known.add_walk(math.inf, cost, trail.district[:depth].tolist())
            yield
        self.bound, self.settled = max(self.bound, goal), settled
        self.known.raise_to(goal)

    def _time(self, trail: Trail, visits: int, goal: float) -> Generator[None, None, float]:
        """The least cost of the walk in hand with splittable wood, or `goal` if that is less."""
        first = np.maximum.accumulate(self.choices.first)
        last = np.minimum.accumulate(self.choices.stop[::-1])[::-1] - 1
        if (first > last).any():
            return goal
        moving, cost = np.diff(trail.reach.moving[:visits], prepend=0), float(trail.cost[visits - 1])
        tree = Tree(Timetable(self.arrays, self.wood, trail.district[:visits], moving, first, last), goal - cost)
        while not tree.done:
            yield from tree.expand()
        return goal if tree.bound >= tree.upper else cost + tree.bound
