"""Shortens one route with the Lin-Kernighan moves of ``lk``, started only from the edges that a move has changed.

They take each leg to cost the mean of its two directions. The route is then driven the cheaper way round, and stays as
it was unless that is shorter.
"""

import math
from typing import NamedTuple

import numpy as np

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import MATRIX
from chipbench_plugins._shared.kernels import Flags, Ints, as_int, inlined, subroutine
from chipbench_plugins.lk.graph import ROUND_OFF, Graph
from chipbench_plugins.lk.moves import improve
from chipbench_plugins.lk.tour import Tour, adjacent, new_tour
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import NONE, Schedule, stop_at

_STOP_WORK, _MOVE_WORK = 10, 60


class Shortener(NamedTuple):
    graph: Graph
    """Its candidates are those on the route in hand."""
    tour: Tour
    near: Ints
    """[node, rank]: the nearest other nodes, depots included."""
    on_route: Flags
    successor: Ints
    """[node]: the next one before the move, or ``NONE``."""
    stack: Ints
    stacked: Flags
    sequence: Ints


def new_shortener(net: Network, params: SupplyParams) -> Shortener:
    size, mean = len(net.cost), net.cost if net.is_symmetric else (net.cost + net.cost_to) / 2
    near = np.argsort(mean + np.diag(np.full(size, math.inf)), axis=1, kind="stable")[
        :, : min(params.neighbours, size - 1)
    ]
    arrays = Arrays(size=size, points=np.zeros((0, 2)), matrix=mean, metric=MATRIX, start=0, end=0)
    shape = size, params.lk_candidates
    return Shortener(
        graph=Graph(arrays, candidates=np.zeros(shape, np.int64), costs=np.zeros(shape), partner=np.full(size, NONE)),
        tour=new_tour(np.arange(size)),
        near=np.ascontiguousarray(near),
        on_route=np.zeros(size, np.bool_),
        successor=np.full(size, NONE),
        stack=np.zeros(size, np.int64),
        stacked=np.zeros(size, np.bool_),
        sequence=np.zeros((params.lk_depth, 6), np.int64),
    )


@inlined
def _find_candidates(shortener: Shortener, tour: Tour) -> None:
    graph, wanted = shortener.graph, shortener.graph.candidates.shape[1]
    for node in tour.order:
        shortener.on_route[node] = True
    for node in tour.order:
        candidates, near, found, rank = graph.candidates[node], shortener.near[node], 0, 0
        while found < min(wanted, len(tour.order) - 1) and rank < len(near):
            other = candidates[np.uint64(found)] = near[np.uint64(rank)]
            found, rank = found + shortener.on_route[np.uint64(other)], rank + 1
        for k in range(wanted):
            graph.costs[node, k] = graph.arrays.matrix[node, np.uint64(candidates[k])] if k < found else math.inf
    for node in tour.order:
        shortener.on_route[node] = False


@inlined
def _push(shortener: Shortener, count: int, node: int) -> int:
    if shortener.stacked[node]:
        return count
    shortener.stack[count], shortener.stacked[node] = node, True
    return count + 1


@inlined
def _push_new_edges(shortener: Shortener, plan: Schedule, previous: Schedule, route: int) -> int:
    count = as_int(0)
    for place in range(previous.routes[route].stops + 1):
        shortener.successor[previous.stops[route, place]] = previous.stops[route, place + 1]
    for place in range(plan.routes[route].stops + 1):
        tail, head = stop_at(plan, route, place), stop_at(plan, route, place + 1)
        if shortener.successor[tail] != head:
            count = _push(shortener, _push(shortener, count, tail), head)
    for place in range(previous.routes[route].stops + 1):
        shortener.successor[previous.stops[route, place]] = NONE
    return count


@inlined
def _keep_if_shorter(net: Network, plan: Schedule, route: int, tour: Tour) -> None:
    forwards = backwards = 0.0
    for node in tour.order:
        following = adjacent(tour, node, 1)
        forwards, backwards = forwards + net.cost[node, following], backwards + net.cost_to[node, following]
    if min(forwards, backwards) < plan.routes[route].length:
        for place in range(len(tour.order)):
            node = stop_at(plan, route, place)
            following = plan.stops[route, place + 1] = adjacent(tour, node, 1 if forwards <= backwards else -1)
            plan.legs[route, place] = net.cost[node, following]


@subroutine
def shorten(net: Network, plan: Schedule, previous: Schedule, shortener: Shortener, route: int) -> int:
    """Bring an evaluated route to a local optimum. It must then be evaluated again. Returns the work done."""
    graph, whole, size = shortener.graph, shortener.tour, plan.routes[route].stops + 1
    tour, epsilon = (
        Tour(whole.order[:size], whole.place, whole.undo_log, whole.state),
        ROUND_OFF * plan.routes[route].length,
    )
    for place in range(size):
        tour.order[place], tour.place[plan.stops[route, place]] = plan.stops[route, place], place
    _find_candidates(shortener, tour)
    waiting, work, changed = _push_new_edges(shortener, plan, previous, route), _STOP_WORK * size, False
    while waiting:
        waiting, work = waiting - 1, work + _MOVE_WORK
        node = shortener.stack[waiting]
        shortener.stacked[node] = False
        for direction in (1, -1):
            tour.state[0].logged = 0
            _, depth = improve(graph, tour, shortener.sequence, node, adjacent(tour, node, direction), epsilon)
            for k in range(6 * depth):
                waiting, changed = _push(shortener, waiting, shortener.sequence[k // 6, k % 6]), True
    if changed or not net.is_symmetric:
        _keep_if_shorter(net, plan, route, tour)
    return int(work)
