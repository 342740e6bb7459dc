"""Kick the tour, repair it with chains, and keep or undo the result.

Only nodes in the queue start chains, and a node joins it when one of its edges changes, so a kick costs little on any
size of tour. Worse tours are kept by the Metropolis rule, in rounds that each cool to zero and grow in length.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins.kernels import (
    Flags,
    Ints,
    Random,
    below,
    inlined,
    kernel,
    new_random,
    record,
    subroutine,
    tolerance,
)
from chipbench_plugins.lk.chains import DEPTH, improve
from chipbench_plugins.lk.graph import Graph, cost, locked
from chipbench_plugins.lk.tour import JOURNAL, Nodes, Tour, beside, flip, new_tour, undo

WALK = 25
"""The most steps along candidates between the cuts of a kick."""
HEAT = 0.3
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
    random: Random
    head: Any


def new_search(graph: Graph, order: Ints, rng: np.random.Generator) -> Search:
    counts = dict.fromkeys(("front", "waiting", "kicks", "best_kick", "round_start", "round_end"), np.int64)
    head = record(length=np.float64, before_kick=np.float64, best=np.float64, **counts)
    head["length"] = head["before_kick"] = head["best"] = math.inf
    head["waiting"] = size = len(order)
    links, cuts = np.zeros((DEPTH, 6), np.int64), np.zeros(4, np.int64)
    queue, queued = rng.permutation(size), np.ones(size, np.bool_)
    search = Search(new_tour(order), order.astype(np.uint32), queue, queued, links, cuts, new_random(rng), head)
    advance(graph, search, 0, 0)  # measures the tour
    return search


@inlined
def _enqueue(search: Search, node: int) -> None:
    head = search.head[0]
    if not search.queued[node]:
        search.queued[node] = True
        search.queue[(head.front + head.waiting) % len(search.queue)] = node
        head.waiting += 1


@inlined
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
def _choose_cuts(graph: Graph, search: Search) -> bool:
    """Find the places of four edges near one another, in rising order. A tiny tour may not have four."""
    tour, cuts, found = search.tour, search.cuts, 0
    node, reach = below(search.random, len(tour.order)), 1 + below(search.random, WALK)
    for attempt in range(24):
        for _ in range(reach):
            step = graph.candidates[node, below(search.random, graph.candidates.shape[1])]
            node = node if step == graph.hub else step
            node = graph.mate[node] if graph.directed else node
        if attempt >= 12:
            node = below(search.random, len(tour.order))
        tail = beside(tour, node, -1) if locked(graph, node, beside(tour, node, 1)) else node
        place, usable = np.int64(tour.place[tail]), not locked(graph, tail, beside(tour, tail, 1))
        for k in range(found):
            usable &= cuts[k] != place
        if usable:
            for k in range(found):
                cuts[k], place = min(cuts[k], place), max(cuts[k], place)
            cuts[found] = place
            found += 1
            if found == 4:
                return True
    return False


@inlined
def _double_bridge(graph: Graph, search: Search) -> None:
    """Cut the tour into stretches A B C D, and join them as A D C B. No chain can take this back in one link."""
    tour, cuts = search.tour, search.cuts
    for k in range(4):
        tail, across = np.int64(tour.order[cuts[k]]), np.int64(tour.order[cuts[k ^ 2]])
        search.head[0].length += cost(graph, tail, beside(tour, across, 1)) - cost(graph, tail, beside(tour, tail, 1))
        _enqueue(search, tail)
        _enqueue(search, beside(tour, tail, 1))
    a, b = np.int64(tour.order[cuts[0]]), np.int64(tour.order[cuts[1]])
    c, d = np.int64(tour.order[cuts[2]]), np.int64(tour.order[cuts[3]])
    after_a, after_b, after_c = beside(tour, a, 1), beside(tour, b, 1), beside(tour, c, 1)
    flip(tour, a, after_a, d)
    flip(tour, a, d, after_c)
    flip(tour, d, c, after_b)
    flip(tour, c, b, after_a)


@inlined
def _keep_or_undo(search: Search) -> None:
    head, size = search.head[0], len(search.best)
    if head.kicks >= head.round_end:
        head.round_start, head.round_end = head.kicks, head.kicks + min(max(head.kicks, size), LONGEST_ROUND * size)
    warmth = (head.round_end - head.kicks) / (head.round_end - head.round_start) if head.round_start else 0.0
    if head.length > head.before_kick + tolerance(search.random, HEAT * warmth * head.best / size):
        undo(search.tour, np.int64(0))
        head.length = head.before_kick
    search.tour.head[0].written, head.before_kick = 0, head.length


@inlined
def _is_best(search: Search) -> bool:
    return bool(search.head[0].length < search.head[0].best * (1 - 100 * NOISE))


@subroutine
def _measure(graph: Graph, search: Search) -> None:
    """Sum the length afresh, since rounding errors gather in it, and save the tour if it is the best."""
    head, order = search.head[0], search.tour.order
    head.length = 0.0
    for place in range(len(order)):
        head.length += cost(graph, np.int64(order[place - 1]), np.int64(order[place]))
    if _is_best(search):
        head.best, head.best_kick = head.length, head.kicks
        for place in range(len(order)):
            search.best[place] = order[place]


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
        if _choose_cuts(graph, search):
            _double_bridge(graph, search)
    _measure(graph, search)
    return True
