"""Any routing instance as a closed tour on an undirected graph, in which some edges are locked.

An open route is closed through a hub, equally far from every node and locked to the fixed ends. Asymmetric distances
become a round trip whose stop i is split into an entrance 2i and an exit 2i + 1, locked together. Candidates then
join only exits to entrances, so no move turns a stretch round.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import EUC_2D, MATRIX, distance, full_matrix
from chipbench_plugins._shared.kernels import Flags, Floats, Ints, inlined, kernel
from chipbench_plugins._shared.round_trip import round_trip
from chipbench_plugins.lk.candidates import find_candidates

_TABULATED = 300
"""Up to this many nodes, looking a distance up is faster than working it out."""
_TABULATED_IF_SLOW = 1500


class Graph(NamedTuple):
    arrays: Arrays
    candidates: Ints
    costs: Floats
    """Of the edges to the candidates, rising along each row."""
    mate: Ints
    """By node: the node that it is locked to, or -1. The hub's locks are written at their other ends."""
    directed: bool
    hub: int
    """-1 if there is none."""
    hub_cost: float


class Layout(NamedTuple):
    graph: Graph
    first_tour: Ints
    route: Callable[[Ints], Ints]
    """Turns a tour of the graph into an order of the instance's nodes."""


@inlined
def locked(graph: Graph, a: int, b: int) -> bool:
    return bool((graph.mate[np.uint64(a)] == b) | (graph.mate[np.uint64(b)] == a))


@inlined
def cost(graph: Graph, a: int, b: int) -> float:
    if graph.directed:
        a, b = (a >> 1, b >> 1) if a & 1 else (b >> 1, a >> 1)
    elif a == graph.hub or b == graph.hub:
        return graph.hub_cost
    return distance(graph.arrays, np.uint32(a), np.uint32(b))  # type: ignore[arg-type]  # unsigned indexes faster


def lay_out(arrays: Arrays, rng: np.random.Generator) -> Layout:
    if not np.array_equal(arrays.matrix, arrays.matrix.T):
        return _directed(arrays)
    if arrays.metric != MATRIX and arrays.size <= (_TABULATED if arrays.metric <= EUC_2D else _TABULATED_IF_SLOW):
        arrays = arrays._replace(matrix=full_matrix(arrays), metric=MATRIX)
    candidates, costs = find_candidates(arrays)
    if arrays.start == arrays.end >= 0:
        graph = Graph(arrays, candidates, costs, np.full(arrays.size, -1), False, -1, 0.0)
        return Layout(graph, _first_path(arrays, candidates, int(rng.integers(arrays.size)), -1), lambda tour: tour)
    return _open(arrays, candidates, costs)


def _open(arrays: Arrays, candidates: Ints, costs: Floats) -> Layout:
    hub, start, end = arrays.size, arrays.start, arrays.end
    path = _first_path(arrays, candidates, start if start >= 0 else int(end == 0), end)
    mate = np.full(hub + 1, -1)
    mate[[node for node in (start, end) if node >= 0]] = hub
    hub_cost = 2 * float(np.median(costs[np.isfinite(costs)]))
    loneliest = np.resize(np.argsort(-costs[:, 0], kind="stable"), candidates.shape[1])
    candidates = np.vstack((candidates, loneliest))
    costs = np.vstack((costs, np.full(len(loneliest), hub_cost)))
    if start < 0 or end < 0:  # any node may become an end
        candidates = np.column_stack((candidates, np.full(hub + 1, hub)))
        costs = np.column_stack((costs, np.append(np.full(hub, hub_cost), math.inf)))
        rising = np.argsort(costs, axis=1, kind="stable")
        candidates, costs = np.take_along_axis(candidates, rising, 1), np.take_along_axis(costs, rising, 1)

    def route(tour: Ints) -> Ints:
        order = np.roll(tour, -int(tour.argmax()))[1:]
        return order[::-1] if order[-1] == start or order[0] == end else order

    return Layout(Graph(arrays, candidates, costs, mate, False, hub, hub_cost), np.append(path, hub), route)


def _directed(arrays: Arrays) -> Layout:
    trip = round_trip(arrays)
    stops = Arrays(len(trip.nodes), np.zeros((0, 2)), trip.matrix, MATRIX, 0, 0)
    onward, onward_costs = find_candidates(stops)
    back, back_costs = find_candidates(stops._replace(matrix=trip.matrix.T.copy()))
    size = 2 * stops.size
    candidates = np.hstack((2 * back + 1, 2 * onward)).reshape(size, -1)
    costs = np.hstack((back_costs, onward_costs)).reshape(size, -1)
    path = _first_path(stops, onward, 0, -1)

    def route(tour: Ints) -> Ints:
        tour = np.roll(tour, -int(tour.argmin()))
        return trip.order((tour[2::2] if tour[1] == 1 else tour[-2:1:-2]) // 2)

    graph = Graph(stops, candidates, costs, np.arange(size) ^ 1, True, -1, 0.0)
    return Layout(graph, np.column_stack((2 * path, 2 * path + 1)).ravel(), route)


def _first_path(arrays: Arrays, candidates: Ints, first: int, last: int) -> Ints:
    """From ``first``, always on to a near node, keeping ``last`` for the end unless it is -1."""
    path, visited = np.full(arrays.size, last), np.arange(arrays.size) == last
    path[0], visited[first] = first, True
    _go_to_nearest(arrays, candidates, path, visited, np.flatnonzero(~visited))
    return path


@kernel
def _go_to_nearest(arrays: Arrays, candidates: Ints, path: Ints, visited: Flags, others: Ints) -> None:
    """``others[:count]`` includes every node not yet visited. It is searched, and weeded, when no candidate is left."""
    count = len(others)
    for step in range(len(others)):
        here, choice, least = path[step], -1, math.inf
        for k in range(candidates.shape[1]):
            if choice < 0 and not visited[candidates[here, k]]:
                choice = candidates[here, k]
        k = 0 if choice < 0 else count
        while k < count:
            if visited[others[k]]:
                count -= 1
                others[k] = others[count]
                continue
            away = distance(arrays, here, others[k])
            if away <= least:
                choice, least = others[k], away
            k += 1
        path[step + 1], visited[choice] = choice, True
