"""Each node's candidates: its nearest nodes, then the nearest that lie in new directions, which join clusters."""

import math

import numpy as np
from scipy.spatial import KDTree

from chipbench.problems.routing import Arrays
from chipbench_plugins.distances import MATRIX, distance
from chipbench_plugins.kernels import Floats, Ints, kernel

WIDTH = 6
"""Candidates for each node. A short row is filled up with the node itself, at an infinite cost."""
NEAREST = 3
_POOL = 16
_THINNING = 6
_SMALL = 400


def find_candidates(arrays: Arrays, width: int = WIDTH, nearest: int = NEAREST) -> tuple[Ints, Floats]:
    """By node: where to go from it, nearest first, and how far that is."""
    pool = _pool(arrays)
    candidates = np.repeat(np.arange(arrays.size), width).reshape(-1, width)
    costs = np.full(candidates.shape, math.inf)
    _choose(arrays, pool, np.empty(pool.shape[1]), nearest, candidates, costs)
    return candidates, costs


def _pool(arrays: Arrays) -> Ints:
    """By node: those worth a look. They are its nearest in ever thinner samples, so some are in other clusters."""
    sample = np.arange(arrays.size)
    if arrays.size <= _SMALL:
        return np.tile(sample, (arrays.size, 1))
    sample, parts = np.random.default_rng(0).permutation(sample), []
    while len(sample) > _POOL:
        if arrays.metric == MATRIX:
            nearest = np.argpartition(arrays.matrix[:, sample], _POOL, axis=1)[:, :_POOL]
        else:
            nearest = KDTree(arrays.points[sample]).query(arrays.points, _POOL)[1]
        parts.append(sample[np.minimum(nearest, len(sample) - 1)])
        sample = sample[::_THINNING]
    return np.ascontiguousarray(np.hstack([*parts, np.tile(sample, (arrays.size, 1))]))


@kernel
def _choose(arrays: Arrays, pool: Ints, away: Floats, nearest: int, candidates: Ints, costs: Floats) -> None:
    """After the ``nearest``, pass over a node if a candidate lies in the circle whose diameter is the way to it."""
    for node in range(arrays.size):
        for k in range(len(away)):
            away[k] = math.inf if pool[node, k] == node else distance(arrays, node, pool[node, k])
        for slot in range(candidates.shape[1]):
            for earlier in range(0 if slot == nearest else slot - 1, slot if slot >= nearest else 0):
                chosen, near = candidates[node, earlier], costs[node, earlier]
                for k in range(len(away)):
                    if away[k] == 0 or (
                        away[k] < math.inf
                        and near > 0
                        and near**2 + distance(arrays, chosen, pool[node, k]) ** 2 < away[k] ** 2
                    ):
                        away[k] = math.inf
            for k in range(len(away)):
                if away[k] < costs[node, slot]:
                    candidates[node, slot], costs[node, slot] = pool[node, k], away[k]
            for k in range(len(away)):
                if pool[node, k] == candidates[node, slot]:
                    away[k] = math.inf
