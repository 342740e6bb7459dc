"""Any routing instance as a closed tour on an undirected graph, in which some edges are fixed.

An open route is closed through a dummy node, equally far from all others, with fixed edges to the given ends.
Asymmetric distances become a round trip whose stop i is split into an entrance 2i and an exit 2i + 1, joined by a fixed
edge. Candidates then join only exits to entrances, so no move reverses a segment.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chipbench.problems.routing import Arrays, Instance, to_arrays
from chipbench_plugins._shared.distances import EUC_2D, MATRIX, distance, full_matrix
from chipbench_plugins._shared.kernels import Floats, Ints, inlined
from chipbench_plugins._shared.paths import Paths, paths_of
from chipbench_plugins.lk.candidates import find_candidates
from chipbench_plugins.lk.construction import random_insertion
from chipbench_plugins.lk.params import LkParams

ROUND_OFF = 1e-13
"""A gain below this share of a tour's length may be a rounding error."""


class Graph(NamedTuple):
    arrays: Arrays
    candidates: Ints
    costs: Floats
    """Of the edges to the candidates, rising along each row."""
    partner: Ints
    """By node: the other end of its fixed edge, or -1. The dummy's are written at their other ends."""
    directed: bool = False
    dummy: int = -1
    """-1 if there is none."""
    dummy_cost: float = 0.0


class Transformation(NamedTuple):
    graph: Graph
    draw: Callable[[np.random.Generator], Ints]
    """Makes a first tour, another each time."""
    route: Callable[[Ints], Ints]
    """Turns a tour of the graph into an order of the instance's nodes."""


@inlined
def is_fixed(graph: Graph, a: int, b: int) -> bool:
    return bool((graph.partner[np.uint64(a)] == b) | (graph.partner[np.uint64(b)] == a))


@inlined
def cost(graph: Graph, a: int, b: int) -> float:
    if graph.directed:
        a, b = (a >> 1, b >> 1) if a & 1 else (b >> 1, a >> 1)
    elif a == graph.dummy or b == graph.dummy:
        return graph.dummy_cost
    return distance(graph.arrays, np.uint32(a), np.uint32(b))  # type: ignore[arg-type]  # unsigned indexes faster


def build_graph(instance: Instance, params: LkParams) -> Transformation:
    arrays = to_arrays(instance)
    if not np.array_equal(arrays.matrix, arrays.matrix.T):
        return _directed(paths_of(instance, arrays), params)
    candidates, costs = find_candidates(arrays, params)
    max_tabulated = params.max_tabulated if arrays.metric <= EUC_2D else params.max_tabulated_slow
    if arrays.metric != MATRIX and arrays.size <= max_tabulated:
        arrays = arrays._replace(matrix=full_matrix(arrays), metric=MATRIX)
    if not arrays.start == arrays.end >= 0:
        return _open(arrays, candidates, costs, params)
    return Transformation(
        Graph(arrays=arrays, candidates=candidates, costs=costs, partner=np.full(arrays.size, -1)),
        lambda rng: random_insertion(arrays, candidates, 0, -1, rng, params.insertion_neighbours),
        lambda tour: tour,
    )


def _open(arrays: Arrays, near: Ints, costs: Floats, params: LkParams) -> Transformation:
    dummy, start, end = arrays.size, arrays.start, arrays.end
    partner = np.full(dummy + 1, -1)
    partner[[node for node in (start, end) if node >= 0]] = dummy
    dummy_cost = params.dummy_cost * float(np.median(costs[np.isfinite(costs)]))
    most_isolated = np.resize(np.argsort(-costs[:, 0], kind="stable"), near.shape[1])
    candidates = np.vstack((near, most_isolated))
    costs = np.vstack((costs, np.full(len(most_isolated), dummy_cost)))
    if start < 0 or end < 0:  # any node may become an end
        candidates = np.column_stack((candidates, np.full(dummy + 1, dummy)))
        costs = np.column_stack((costs, np.append(np.full(dummy, dummy_cost), math.inf)))
        rising = np.argsort(costs, axis=1, kind="stable")
        candidates, costs = np.take_along_axis(candidates, rising, 1), np.take_along_axis(costs, rising, 1)

    def draw(rng: np.random.Generator) -> Ints:
        first = start if start >= 0 else (end + 1 + int(rng.integers(dummy - (end >= 0)))) % dummy
        return np.append(random_insertion(arrays, near, first, end, rng, params.insertion_neighbours), dummy)

    def route(tour: Ints) -> Ints:
        order = np.roll(tour, -int(tour.argmax()))[1:]
        return order[::-1] if order[-1] == start or order[0] == end else order

    graph = Graph(arrays, candidates=candidates, costs=costs, partner=partner, dummy=dummy, dummy_cost=dummy_cost)
    return Transformation(graph, draw, route)


def _directed(paths: Paths, params: LkParams) -> Transformation:
    matrix = paths.round_trip()
    stops = Arrays(size=len(matrix), points=np.zeros((0, 2)), matrix=matrix, metric=MATRIX, start=0, end=0)
    onward, onward_costs = find_candidates(stops, params)
    back, back_costs = find_candidates(stops._replace(matrix=matrix.T.copy()), params)
    size = 2 * stops.size
    candidates = np.hstack((2 * back + 1, 2 * onward)).reshape(size, -1)
    costs = np.hstack((back_costs, onward_costs)).reshape(size, -1)

    def draw(rng: np.random.Generator) -> Ints:
        path = random_insertion(stops, onward, 0, -1, rng, params.insertion_neighbours)
        return np.column_stack((2 * path, 2 * path + 1)).ravel()

    def route(tour: Ints) -> Ints:
        tour = np.roll(tour, -int(tour.argmin()))
        return paths.order([0, *(tour[2::2] if tour[1] == 1 else tour[-2:1:-2]) // 2, -1])

    graph = Graph(arrays=stops, candidates=candidates, costs=costs, partner=np.arange(size) ^ 1, directed=True)
    return Transformation(graph, draw, route)
