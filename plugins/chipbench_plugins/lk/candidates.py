"""Each node's candidates: its nearest nodes, then the nearest that lie in new directions, which join clusters.

With positions those are its neighbours in the Delaunay triangulation. With a matrix, the Gabriel graph stands in.
"""

import math

import numpy as np
from scipy.spatial import Delaunay, KDTree

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import MATRIX, distance
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel
from chipbench_plugins.lk.params import LkParams

_LEAST_TRIANGULATED = 4


def find_candidates(arrays: Arrays, params: LkParams) -> tuple[Ints, Floats]:
    """By node: where to go from it, nearest first, and how far. A short row is padded with the node, at infinity."""
    candidates = np.repeat(np.arange(arrays.size)[:, None], params.candidates, axis=1)
    costs = np.full(candidates.shape, math.inf)
    if arrays.metric == MATRIX:
        pool = _pool(arrays, params)
        _choose(arrays, params.nearest_in_matrix, pool, np.empty(pool.shape[1]), candidates, costs)
    else:
        _take_first(arrays, _planar_edges(arrays.points, params), candidates, costs)
    rising = np.argsort(costs, axis=1, kind="stable")
    return np.take_along_axis(candidates, rising, 1), np.take_along_axis(costs, rising, 1)


def _planar_edges(points: Floats, params: LkParams) -> Ints:
    """Rows of a node and another, in order of preference: the very nearest, Delaunay neighbours, other near ones."""
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    nearest = KDTree(points).query(points, list(range(1, min(params.candidates + 1, len(points)) + 1)))[1]
    near = np.column_stack((np.tile(np.arange(len(points)), nearest.shape[1]), nearest.T.ravel()))
    sure = len(points) * (params.nearest_in_plane + 1)
    return np.vstack((near[:sure], _delaunay_edges(points), near[sure:]))


def _delaunay_edges(points: Floats) -> Ints:
    """Shortest first. Nodes in one place share its edges, which lead to the first node of another place."""
    places, first, place = np.unique(points, axis=0, return_index=True, return_inverse=True)
    if len(places) < _LEAST_TRIANGULATED:
        return np.column_stack((np.repeat(np.arange(len(points)), len(first)), np.tile(first, len(points))))
    joggled = Delaunay(places, qhull_options="QJ Qbb")  # for grids and lines
    starts, neighbours = joggled.vertex_neighbor_vertices
    place = place.ravel()
    degrees = np.diff(starts)[place]
    tails = np.repeat(np.arange(len(points)), degrees)
    heads = first[neighbours[np.arange(len(tails)) + np.repeat(starts[place] - degrees.cumsum() + degrees, degrees)]]
    shortest_first = np.argsort(np.hypot(*(points[tails] - points[heads]).T), kind="stable")
    edges: Ints = np.column_stack((tails, heads))[shortest_first]
    return edges


@kernel
def _take_first(arrays: Arrays, edges: Ints, candidates: Ints, costs: Floats) -> None:
    for row in range(len(edges)):
        node, other = edges[row, 0], edges[row, 1]
        for slot in range(candidates.shape[1]):
            if candidates[node, slot] == node != other:
                candidates[node, slot], costs[node, slot] = other, distance(arrays, node, other)
            if candidates[node, slot] == other:
                break


def _pool(arrays: Arrays, params: LkParams) -> Ints:
    """By node: those to choose from. They are its nearest in ever thinner samples, so some are in other clusters."""
    sample = np.arange(arrays.size)
    if arrays.size <= params.max_full_pool:
        return np.tile(sample, (arrays.size, 1))
    sample, parts = np.random.default_rng(0).permutation(sample), []
    while len(sample) > params.pool_size:
        parts.append(sample[np.argpartition(arrays.matrix[:, sample], params.pool_size, axis=1)[:, : params.pool_size]])
        sample = sample[:: params.pool_thinning]
    return np.ascontiguousarray(np.hstack([*parts, np.tile(sample, (arrays.size, 1))]))


@inlined
def _drop_dominated(arrays: Arrays, pool: Ints, distances: Floats, candidate: int, near: float) -> None:
    """Drop the nodes whose edge the candidate keeps out of the Gabriel graph, and those at no distance."""
    for k in range(len(distances)):
        far = distances[k]
        if far == 0 or (far < math.inf and near > 0 and near**2 + distance(arrays, candidate, pool[k]) ** 2 < far**2):
            distances[k] = math.inf


@kernel
def _choose(arrays: Arrays, nearest: int, pools: Ints, distances: Floats, candidates: Ints, costs: Floats) -> None:
    """``distances`` are to the nodes of the pool in hand, and infinite once one is chosen or dropped."""
    for node in range(arrays.size):
        pool = pools[node]
        for k in range(len(pool)):
            distances[k] = math.inf if pool[k] == node else distance(arrays, node, pool[k])
        tried = 0
        for slot in range(candidates.shape[1]):
            while slot >= nearest and tried < slot:
                _drop_dominated(arrays, pool, distances, candidates[node, tried], costs[node, tried])
                tried += 1
            for k in range(len(pool)):
                if distances[k] < costs[node, slot]:
                    candidates[node, slot], costs[node, slot] = pool[k], distances[k]
            for k in range(len(pool)):
                if pool[k] == candidates[node, slot]:
                    distances[k] = math.inf
