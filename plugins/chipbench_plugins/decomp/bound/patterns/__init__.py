"""A bound that keeps stands whole, for years in which they are few and large.

A best-first search lists the walks through the districts where wood is chipped, at shortest-path costs, and column
generation bounds the stock of each. Hours are left out, except that a stand must fit in its week, and so is the duty to
chip a due stand.
"""

import difflib
import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Flags
from chipbench_plugins.decomp.bound.patterns import sets
from chipbench_plugins.decomp.bound.patterns.grid import Grid, floor_cost, least_supply
from chipbench_plugins.decomp.bound.patterns.master import ColumnGeneration
from chipbench_plugins.decomp.bound.patterns.pricing import Prices, Pricing, join, no_patterns
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.params import PatternParams


class Node(NamedTuple):
    """The plans whose walk begins so or, if it is `complete`, is just that. Nodes sort by bound."""

    bound: float
    number: int
    walk: tuple[int, ...]
    moves: float
    complete: bool = False
    final: bool = False
    """Whether its bound can rise no further."""


def applies(arrays: Arrays, params: PatternParams) -> bool:
    small = len(arrays.move_cost) <= params.max_districts and 0 < len(arrays.volume) <= params.max_stands
    return small and len(arrays.demand) <= params.max_weeks and arrays.holding_cost > 0


class PatternRelaxation:
    """The search. `stock_bound` is a bound on holding and purchases alone."""

    def __init__(self, arrays: Arrays, params: PatternParams, state: BoundState, stock_bound: float) -> None:
        self.arrays, self.params, self.state, self.stock_bound, self.bound = arrays, params, state, stock_bound, 0.0
        self.floor, self.grid = floor_cost(arrays), Grid(arrays, params.cells)
        self.open: list[Node] = []
        self.numbers = itertools.count()
        self.pool = no_patterns(len(arrays.volume))
        self.prices: dict[tuple[int, ...], Prices] = {}
        """The best of each walk priced so far."""

    def steps(self) -> Iterator[None]:
        """Work in short steps, until the least node can rise no further, or not as far as another method has."""
        yield from self._prepare()
        for count in itertools.count(1):
            self.bound = max(self.bound, min(self.open[0].bound if self.open else math.inf, self.state.upper))
            self.state.raise_to(self.bound)
            if self.state.closed or self.open[0].final or len(self.open) > self.params.max_nodes:
                return
            node = heapq.heappop(self.open)
            if node.complete:
                for _ in self._price(node):
                    if self._reach(node) < self.state.bound:
                        return
                    yield
            else:
                self._extend(node)
            if count % self.params.nodes_per_step == 0:
                yield

    def _prepare(self) -> Iterator[None]:
        arrays = self.arrays
        self.move_cost = csgraph.floyd_warshall(csgraph.csgraph_from_dense(arrays.move_cost, null_value=np.inf))
        self.forced = sets.forced_holding(arrays)
        self.supply = np.maximum((yield from sets.supply_costs(arrays, self.forced)) + self.floor, self.stock_bound)
        self.completion = yield from sets.completion_costs(self.move_cost, self.supply)
        for start in range(len(self.move_cost)) if arrays.start_district < 0 else [int(arrays.start_district)]:
            self._push(Node(self.completion[1 << start, start], 0, (start,), 0.0))

    def _push(self, node: Node) -> None:
        if node.bound < self.state.upper:
            heapq.heappush(self.open, node._replace(bound=float(node.bound), number=-next(self.numbers)))

    def _extend(self, node: Node) -> None:
        visited, here = sum(1 << district for district in set(node.walk)), node.walk[-1]
        for target, moves in enumerate(node.moves + self.move_cost[here]):
            if target != here:
                bound = moves + self.completion[visited | 1 << target, target]
                final = len(node.walk) >= self.params.max_visits
                self._push(Node(bound, 0, (*node.walk, target), moves, final=final))
        self._push(node._replace(bound=node.moves + self.supply[visited], complete=True))

    def _reach(self, node: Node) -> float:
        """The most that can be proven of a walk."""
        return self.floor + node.moves + self.params.max_stock * self.arrays.holding_cost * self.grid.span

    def _price(self, node: Node) -> Iterator[None]:
        """Put a complete walk back with a better bound. It aims only a little higher, which keeps the tables short."""
        params, fixed = self.params, self.floor + node.moves
        rise = max(params.lookahead * self.bound, params.min_stock * self.arrays.holding_cost * self.grid.span)
        target = min(self.bound + rise, self.state.upper, self._reach(node))
        legs = self._legs(node.walk, target - fixed)
        if target <= node.bound or legs.sum() > params.max_legs:
            self._push(node._replace(final=True))
            return
        if legs.any(axis=(1, 2)).all():
            generation = ColumnGeneration(self.grid, params, node.walk, legs, target - fixed)
            nearest = difflib.get_close_matches(node.walk, self.prices, 1, 0)
            yield from generation.solve(self.pool, self.prices[tuple(nearest[0])] if nearest else None)
            self.pool = join([self.pool, generation.used()]).select(slice(-params.pool_size, None))
            if generation.prices is not None:
                self.prices[node.walk] = generation.prices
            if generation.bound < generation.budget:
                self._push(node._replace(bound=(bound := max(node.bound, fixed + generation.bound)), final=True))
                self.state.add_walk(math.inf, bound, list(node.walk))
                return
        self._push(node._replace(bound=target))

    def _legs(self, walk: tuple[int, ...], budget: float) -> Flags:
        """By week, first visit and last: whether the visits so far, and those to come, have wood for their weeks."""
        arrays, least = self.arrays, np.append(0, least_supply(self.arrays))[:, None]
        wood = sets.by_set(np.bincount(arrays.district, arrays.volume * (self.forced <= budget), len(self.move_cost)))
        wood += budget / arrays.purchase_price if arrays.purchase_price > 0 else np.inf
        bits = 1 << np.array(walk)
        before, after = wood[np.bitwise_or.accumulate(bits)], wood[np.bitwise_or.accumulate(bits[::-1])[::-1]]
        places = (before >= least) & (after + budget / arrays.holding_cost >= least[-1] - least)
        places[0, 1:] = places[-1, :-1] = False
        return np.asarray(np.triu(places[:-1, :, None] & places[1:, None, :]))


def warm_up(arrays: Arrays, params: PatternParams) -> None:
    """Compile the kernels, on a tiny instance."""
    first, free = np.zeros(1, np.int64), Prices(np.zeros(len(arrays.volume)), np.zeros(len(arrays.demand) + 1))
    list(Pricing(Grid(arrays, params.cells), first, first + 1, 1).price(free))
