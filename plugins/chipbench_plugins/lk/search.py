"""Kick the tour, repair it with Lin-Kernighan moves, and keep or undo the result.

Only nodes in the queue start moves, and a node joins it when one of its edges changes, so a kick costs little on any
size of tour. Worse tours are kept by the Metropolis rule, in rounds that each cool to zero and grow in length.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared import kernels
from chipbench_plugins._shared.kernels import Flags, Ints, Random, expanded, inlined, kernel, record, subroutine
from chipbench_plugins.lk.graph import ROUND_OFF, Graph, cost, is_fixed
from chipbench_plugins.lk.kicks import choose_cuts, double_bridge
from chipbench_plugins.lk.moves import improve
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.tour import UNDO_CAPACITY, Nodes, Tour, adjacent, new_tour, node_at, undo, wrap


class Search(NamedTuple):
    tour: Tour
    best: Nodes
    queue: Ints
    """A ring, which holds ``waiting`` nodes from ``front`` on."""
    queued: Flags
    sequence: Ints
    cuts: Ints
    ends: Ints
    random: Random
    params: LkParams
    state: Any


def new_search(graph: Graph, order: Ints, rng: np.random.Generator, params: LkParams) -> Search:
    counts = dict.fromkeys(("front", "waiting", "kicks", "best_kick", "round_start", "round_end"), np.int64)
    state = record(length=np.float64, before_kick=np.float64, best_length=np.float64, **counts)
    state["length"] = state["before_kick"] = state["best_length"] = math.inf
    state["waiting"] = size = len(order)
    search = Search(
        tour=new_tour(order),
        best=order.astype(np.uint32),
        queue=rng.permutation(size),
        queued=np.ones(size, np.bool_),
        sequence=np.zeros((params.max_depth, 6), np.int64),
        cuts=np.zeros(4, np.int64),
        ends=np.zeros(8, np.int64),
        random=kernels.new_random(rng),
        params=params.as_record(),
        state=state,
    )
    advance(graph, search, 0, 0)  # measures the tour
    return search


@inlined
def _enqueue(search: Search, node: int) -> None:
    state = search.state[0]
    if not search.queued[node]:
        search.queued[node] = True
        search.queue[(state.front + state.waiting) % len(search.queue)] = node
        state.waiting += 1


@expanded
def _repair_next(graph: Graph, search: Search) -> None:
    state, tour = search.state[0], search.tour
    node = search.queue[state.front]
    state.front, state.waiting = (state.front + 1) % len(search.queue), state.waiting - 1
    search.queued[node] = False
    if tour.state[0].logged > UNDO_CAPACITY - 3 * len(search.sequence):  # too much to undo, so this kick will be kept
        tour.state[0].logged, state.before_kick = 0, math.inf
    for direction in (1, -1):
        other = adjacent(tour, node, direction)
        if not is_fixed(graph, node, other):
            gain, depth = improve(graph, tour, search.sequence, node, other, ROUND_OFF * abs(state.length))
            state.length -= gain
            for k in range(6 * depth):
                _enqueue(search, search.sequence[k // 6, k % 6])
            if depth:
                return


@inlined
def _accept_or_undo(search: Search) -> None:
    state, params, size = search.state[0], search.params, len(search.best)
    if state.kicks >= state.round_end:
        state.round_start = state.kicks
        state.round_end = state.kicks + min(max(state.kicks, size), params.longest_round * size)
    remaining = (state.round_end - state.kicks) / (state.round_end - state.round_start) if state.round_start else 0.0
    temperature = params.initial_temperature * remaining * state.best_length / size
    if state.length > state.before_kick + kernels.tolerance(search.random, temperature):
        undo(search.tour, 0)
        state.length = state.before_kick
    search.tour.state[0].logged, state.before_kick = 0, state.length


@inlined
def _is_best(search: Search) -> bool:
    return bool(search.state[0].length < search.state[0].best_length * (1 - 100 * ROUND_OFF))


@subroutine
def _recompute_length(graph: Graph, search: Search) -> None:
    """Sum the length afresh, since rounding errors gather in it, and save the tour if it is the best."""
    state, tour = search.state[0], search.tour
    state.length = 0.0
    for place in range(len(tour.order)):
        state.length += cost(graph, node_at(tour, place), node_at(tour, wrap(tour, place + 1)))
    if _is_best(search):
        state.best_length, state.best_kick = state.length, state.kicks
        for place in range(len(tour.order)):
            search.best[place] = tour.order[place]


@kernel
def advance(graph: Graph, search: Search, steps: int, last_kick: int) -> bool:
    """Take this many steps, each a kick or the moves from one node. Return False once ``last_kick`` is repaired."""
    state = search.state[0]
    for _ in range(steps):
        if state.waiting:
            _repair_next(graph, search)
            continue
        if _is_best(search):
            _recompute_length(graph, search)
        if state.kicks >= last_kick:
            return False
        _accept_or_undo(search)
        state.kicks += 1
        if choose_cuts(graph, search.tour, search.cuts, search.random, search.params):
            state.length += double_bridge(graph, search.tour, search.cuts, search.ends)
            for node in search.ends:
                _enqueue(search, node)
    _recompute_length(graph, search)
    return True
