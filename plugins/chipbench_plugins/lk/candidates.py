"""Each node's candidates: its nearest nodes, then the nearest that lie in new directions, which join clusters."""

import math

import numpy as np
from scipy.spatial import KDTree

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import MATRIX, distance
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel

WIDTH = 9
"""Candidates for each node. A short row is filled up with the node itself, at an infinite cost."""
NEAREST = 5
_POOL = 16
_THINNING = 6
_SMALL = 400


def find_candidates(arrays: Arrays) -> tuple[Ints, Floats]:
    """By node: where to go from it, nearest first, and how far that is."""
    pool = _pool(arrays)
    candidates = np.repeat(np.arange(arrays.size), WIDTH).reshape(-1, WIDTH)
    costs = np.full(candidates.shape, math.inf)
    _choose(arrays, pool, np.empty(pool.shape[1]), candidates, costs)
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


@inlined
def _drop_hidden(arrays: Arrays, pool: Ints, away: Floats, candidate: int, near: float) -> None:
    """Drop the nodes whose way is the diameter of a circle that holds the candidate, and those at no distance."""
    for k in range(len(away)):
        if away[k] == 0 or (
            away[k] < math.inf and near > 0 and near**2 + distance(arrays, candidate, pool[k]) ** 2 < away[k] ** 2
        ):
            away[k] = math.inf


@kernel
def _choose(arrays: Arrays, pools: Ints, away: Floats, candidates: Ints, costs: Floats) -> None:
    """``away`` is the distance to each node of the pool in hand, or infinity once it is chosen or dropped."""
    for node in range(arrays.size):
        pool = pools[node]
        for k in range(len(pool)):
            away[k] = math.inf if pool[k] == node else distance(arrays, node, pool[k])
        tried = 0
        for slot in range(WIDTH):
            while slot >= NEAREST and tried < slot:
                _drop_hidden(arrays, pool, away, candidates[node, tried], costs[node, tried])
                tried += 1
            for k in range(len(pool)):
                if away[k] < costs[node, slot]:
                    candidates[node, slot], costs[node, slot] = pool[k], away[k]
            for k in range(len(pool)):
                if pool[k] == candidates[node, slot]:
                    away[k] = math.inf
