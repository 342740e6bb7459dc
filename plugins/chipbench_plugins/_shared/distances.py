"""Distances between the nodes of a routing instance, for the bundled solvers."""

import math

import numpy as np

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.kernels import Floats, inlined, kernel, subroutine

MATRIX, EUCLIDEAN, EUC_2D, CEIL_2D, ATT, GEO, MAN_2D, MAX_2D = range(8)
"""The values of ``Arrays.metric``."""

_EARTH_KM = 6378.388


@inlined
def distance(arrays: Arrays, i: int, j: int) -> float:
    """From node i to node j; 0 from a node to itself. Only kernels can call it."""
    if arrays.metric == MATRIX:
        return float(arrays.matrix[i, j])
    dx = arrays.points[i, 0] - arrays.points[j, 0]
    dy = arrays.points[i, 1] - arrays.points[j, 1]
    if arrays.metric == EUCLIDEAN:
        return math.sqrt(dx * dx + dy * dy)
    if arrays.metric == EUC_2D:
        return float(math.floor(math.sqrt(dx * dx + dy * dy) + 0.5))
    return 0.0 if i == j else _rare(arrays.metric, dx, dy, arrays.points[i, 0] + arrays.points[j, 0])


@subroutine
def _rare(metric: int, dx: float, dy: float, x_sum: float) -> float:
    """The metrics that are not worth inlining."""
    if metric == CEIL_2D:
        return float(math.ceil(math.sqrt(dx * dx + dy * dy)))
    if metric == ATT:
        return float(math.ceil(math.sqrt((dx * dx + dy * dy) / 10.0)))
    if metric == MAN_2D:
        return float(math.floor(abs(dx) + abs(dy) + 0.5))
    if metric == MAX_2D:
        return float(math.floor(max(abs(dx), abs(dy)) + 0.5))
    cosine = 0.5 * ((1.0 + math.cos(dy)) * math.cos(dx) - (1.0 - math.cos(dy)) * math.cos(x_sum))
    return float(math.floor(_EARTH_KM * math.acos(max(-1.0, min(cosine, 1.0))) + 1.0))


@kernel
def _fill(arrays: Arrays, matrix: Floats) -> None:
    for i in range(arrays.size):
        for j in range(arrays.size):
            matrix[i, j] = distance(arrays, i, j)


def full_matrix(arrays: Arrays) -> Floats:
    """All distances, as a new n × n array. Call it once in ``warm_up``."""
    matrix = np.empty((arrays.size, arrays.size))
    _fill(arrays, matrix)
    return matrix
