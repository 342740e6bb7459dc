"""Each node's candidates: its nearest nodes, then the nearest that lie in new directions, which join clusters."""

import math

import numpy as np
from scipy.spatial import KDTree

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import MATRIX, distance
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel
from chipbench_plugins.lk.params import LkParams


def find_candidates(arrays: Arrays, params: LkParams) -> tuple[Ints, Floats]:
    """By node: where to go from it, nearest first, and how far. A short row is padded with the node, at infinity."""
    pool = _pool(arrays, params)
    candidates = np.repeat(np.arange(arrays.size)[:, None], params.candidates, axis=1)
    costs = np.full(candidates.shape, math.inf)
    _choose(arrays, params.nearest_candidates, pool, np.empty(pool.shape[1]), candidates, costs)
    return candidates, costs


def _pool(arrays: Arrays, params: LkParams) -> Ints:
    """By node: those to choose from. They are its nearest in ever thinner samples, so some are in other clusters."""
    sample = np.arange(arrays.size)
    if arrays.size <= params.max_full_pool:
        return np.tile(sample, (arrays.size, 1))
    sample, parts = np.random.default_rng(0).permutation(sample), []
    while len(sample) > params.pool_size:
        if arrays.metric == MATRIX:
            nearest = np.argpartition(arrays.matrix[:, sample], params.pool_size, axis=1)[:, : params.pool_size]
        else:
            nearest = KDTree(arrays.points[sample]).query(arrays.points, params.pool_size)[1]
        parts.append(sample[np.minimum(nearest, len(sample) - 1)])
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
