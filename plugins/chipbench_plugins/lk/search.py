"""Kick the tour, repair it with chains, and keep or undo the result.

Only nodes in the queue start chains, and a node joins it when one of its edges changes, so a kick costs little on any
size of tour. Worse tours are kept by the Metropolis rule, in rounds that each cool to zero and grow in length.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import chipbench
from chipbench_plugins._shared.kernels import (
    Flags,
    Ints,
    Random,
    inlined,
    kernel,
    new_random,
    record,
    subroutine,
    tolerance,
)
from chipbench_plugins.lk.graph import Graph, cost, locked
from chipbench_plugins.lk.kicks import choose_cuts, double_bridge
from chipbench_plugins.lk.moves import DEPTH, improve
from chipbench_plugins.lk.tour import JOURNAL, Nodes, Tour, beside, new_tour, node_at, undo, wrap

HEAT = 0.7
"""The temperature at the start of a round, in mean edges."""
LONGEST_ROUND = 64
"""In kicks for each node."""
NOISE = 1e-13
"""A gain below this share of the tour's length may be a rounding error."""


class Search(NamedTuple):
    tour: Tour
    best: Nodes
    queue: Ints
    """A ring, which holds ``waiting`` nodes from ``front`` on."""
    queued: Flags
    links: Ints
    cuts: Ints
    ends: Ints
    random: Random
    head: Any


def new_search(graph: Graph, order: Ints, rng: np.random.Generator) -> Search:
    counts = dict.fromkeys(("front", "waiting", "kicks", "best_kick", "round_start", "round_end"), np.int64)
    head = record(length=np.float64, before_kick=np.float64, best=np.float64, **counts)
    head["length"] = head["before_kick"] = head["best"] = math.inf
    head["waiting"] = size = len(order)
    links, cuts, ends = np.zeros((DEPTH, 6), np.int64), np.zeros(4, np.int64), np.zeros(8, np.int64)
    queue, queued = rng.permutation(size), np.ones(size, np.bool_)
    search = Search(new_tour(order), order.astype(np.uint32), queue, queued, links, cuts, ends, new_random(rng), head)
    advance(graph, search, 0, 0)  # measures the tour
    return search


@inlined
def _enqueue(search: Search, node: int) -> None:
    head = search.head[0]
    if not search.queued[node]:
        search.queued[node] = True
        search.queue[(head.front + head.waiting) % len(search.queue)] = node
        head.waiting += 1


@chipbench.jit(inline="always")  # pasted into its caller, or the chains would be optimised once more
def _repair_next(graph: Graph, search: Search) -> None:
    head, tour = search.head[0], search.tour
    node = search.queue[head.front]
    head.front, head.waiting = (head.front + 1) % len(search.queue), head.waiting - 1
    search.queued[node] = False
    if tour.head[0].written > JOURNAL - 3 * DEPTH:  # too much to undo, so this kick will be kept
        tour.head[0].written, head.before_kick = 0, math.inf
    for way in (1, -1):
        other = beside(tour, node, way)
        if not locked(graph, node, other):
            gain, depth = improve(graph, tour, search.links, node, other, NOISE * abs(head.length))
            head.length -= gain
            for k in range(6 * depth):
                _enqueue(search, search.links[k // 6, k % 6])
            if depth:
                return


@inlined
def _keep_or_undo(search: Search) -> None:
    head, size = search.head[0], len(search.best)
    if head.kicks >= head.round_end:
        head.round_start, head.round_end = head.kicks, head.kicks + min(max(head.kicks, size), LONGEST_ROUND * size)
    warmth = (head.round_end - head.kicks) / (head.round_end - head.round_start) if head.round_start else 0.0
    if head.length > head.before_kick + tolerance(search.random, HEAT * warmth * head.best / size):
        undo(search.tour, 0)
        head.length = head.before_kick
    search.tour.head[0].written, head.before_kick = 0, head.length


@inlined
def _is_best(search: Search) -> bool:
    return bool(search.head[0].length < search.head[0].best * (1 - 100 * NOISE))


@subroutine
def _measure(graph: Graph, search: Search) -> None:
    """Sum the length afresh, since rounding errors gather in it, and save the tour if it is the best."""
    head, tour = search.head[0], search.tour
    head.length = 0.0
    for place in range(len(tour.order)):
        head.length += cost(graph, node_at(tour, place), node_at(tour, wrap(tour, place + 1)))
    if _is_best(search):
        head.best, head.best_kick = head.length, head.kicks
        for place in range(len(tour.order)):
            search.best[place] = tour.order[place]


@kernel
def advance(graph: Graph, search: Search, steps: int, last_kick: int) -> bool:
    """Take this many steps, each a kick or the chains from one node. Return False once ``last_kick`` is repaired."""
    head = search.head[0]
    for _ in range(steps):
        if head.waiting:
            _repair_next(graph, search)
            continue
        if _is_best(search):
            _measure(graph, search)
        if head.kicks >= last_kick:
            return False
        _keep_or_undo(search)
        head.kicks += 1
        if choose_cuts(graph, search.tour, search.cuts, search.random):
            head.length += double_bridge(graph, search.tour, search.cuts, search.ends)
            for node in search.ends:
                _enqueue(search, node)
    _measure(graph, search)
    return True
