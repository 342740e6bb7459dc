"""A bound by enumerating every cheap walk, for years in which moves are most of the cost.

Iterative deepening: a pass lists all walks, with revisits, that could belong to a plan cheaper than a threshold, and
bounds the holding cost of each. If none stays under the threshold, that is proven and the next pass aims higher.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound import depth_first
from chipbench_plugins.decomp.bound.propagation import new_domains
from chipbench_plugins.decomp.bound.scheduling import WalkScheduling
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.bound.tree import BranchAndCut
from chipbench_plugins.decomp.bound.visits import due_windows, new_windows
from chipbench_plugins.decomp.bound.yield_classes import classify
from chipbench_plugins.decomp.params import BoundParams


class WalkEnumeration:
    """The passes. `stock_bound` is a bound on holding and purchases alone."""

    def __init__(self, arrays: Arrays, params: BoundParams, state: BoundState, stock_bound: float) -> None:
        self.params, self.tree_params, self.abandon_ratio = params.enumeration, params.tree, params.abandon_ratio
        self.arrays, self.state, self.stock_bound, self.bound = arrays, state, stock_bound, state.bound
        self.max_threshold = min(state.upper, self.params.max_threshold_ratio * state.bound + 1)
        chains = due_windows(arrays)
        windows = new_windows(chains, len(arrays.hours), self.params.max_states)
        self.calendar = depth_first.new_calendar(arrays, chains, self.params.levels)
        self.network = depth_first.new_network(arrays, self.calendar, windows, self.max_threshold)
        self.classes = classify(arrays, list(range(len(arrays.hours) + 1)), self.params.levels)
        self.longest = self.params.visits_per_district * len(arrays.move_cost) + self.params.extra_visits
        self.domains = new_domains(len(arrays.hours) + 1, self.longest)

    def steps(self) -> Iterator[None]:
        """Work in short steps, until a walk cannot be ruled out, or another method is far ahead."""
        yield from depth_first.fill_completion_bounds(self.arrays, self.params, self.network, self.max_threshold)
        self.bound = max(self.bound, min(depth_first.least_cost(self.network) + self.stock_bound, self.max_threshold))
        self.state.raise_to(self.bound)
        params, rise, effort = self.params, self.params.first_step * self.max_threshold, 0
        while self.bound < (max_threshold := min(self.max_threshold, self.state.upper)):
            threshold, earlier, effort = min(self.bound + rise, max_threshold), effort, 0
            for _ in self._pass(threshold):
                if self.bound < self.abandon_ratio * self.state.bound:  # passes only get slower
                    return
                effort += 1
                yield
            if self.bound < threshold:
                return
            growth = max((effort + params.effort_offset) / (earlier + params.effort_offset), params.min_growth)
            ratio = math.log(params.effort_growth) / math.log(growth)
            rise *= min(max(ratio, params.min_step_ratio), params.max_step_ratio)

    def _pass(self, threshold: float) -> Iterator[None]:
        """Raise the bound to `threshold`, or to the least bound of a walk that stays under it."""
        longest, depth, solved, params = self.longest, 0, False, self.params.as_record()
        walk = depth_first.new_walk(self.network, longest)
        while depth >= 0:
            threshold = float(min(threshold, self.state.upper))
            depth, cost = depth_first.next_walk(
                self.calendar, self.network, walk, self.domains, depth, self.stock_bound, threshold, params
            )
            if cost < threshold and depth + 1 == longest:
                threshold, solved = cost, False
            elif cost < threshold:
                scheduled, exact = yield from self._schedule(walk, depth, threshold)
                if (cost := max(cost, scheduled)) < threshold:
                    threshold, solved = cost, exact
                    self.state.add_walk(math.inf, cost, walk.district[:depth].tolist())
            yield
        self.bound, self.state.split_solved = max(self.bound, threshold), solved
        self.state.raise_to(threshold)

    def _schedule(
        self, walk: depth_first.PartialWalk, visits: int, threshold: float
    ) -> Generator[None, None, tuple[float, bool]]:
        """A bound, up to `threshold`, on the walk in hand; and whether it is the least cost with splittable wood."""
        first = np.maximum.accumulate(self.domains.first)
        last = np.minimum.accumulate(self.domains.stop[::-1])[::-1] - 1
        if (first > last).any():
            return threshold, True
        moving, cost = np.diff(walk.segments.moving[:visits], prepend=0), float(walk.cost[visits - 1])
        reward = self.params.reward_share * threshold
        model = WalkScheduling(self.arrays, self.classes, walk.district[:visits], moving, first, last, reward)
        yield
        tree, risen_at, proven = BranchAndCut(model, self.tree_params, threshold - cost, reward), 0, -math.inf
        while not tree.done and tree.nodes <= 2 * risen_at + self.params.stall_nodes:
            yield from tree.expand()
            if tree.bound > proven + reward:
                risen_at, proven = tree.nodes, tree.bound
        return threshold if tree.bound >= tree.upper else cost + tree.bound, tree.done
