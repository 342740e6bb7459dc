"""Instances and routes as NumPy arrays, for solvers. Nodes are indices from 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.routing.schema import Instance, Solution

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_CODES = {"euclidean": 1, "euc_2d": 2, "ceil_2d": 3, "att": 4, "geo": 5, "man_2d": 6, "max_2d": 7}
_TSPLIB_PI = 3.141592


class Arrays(NamedTuple):
    """An instance as numbers. A numba kernel can take it whole."""

    size: int
    points: Floats
    """By node: x and y, or for geo its latitude and longitude in radians. 0 × 2 unless every node has a position."""
    matrix: Floats
    """From node to node, with 0 on the diagonal. 0 × 0 when distances come from the points."""
    metric: int
    """0 the matrix, 1 euclidean, 2 euc_2d, 3 ceil_2d, 4 att, 5 geo, 6 man_2d, 7 max_2d. Only 0 can be asymmetric."""
    start: int
    """-1 if the route starts anywhere."""
    end: int
    """-1 if the route ends anywhere; equal to a fixed start for a closed tour."""


def to_arrays(instance: Instance) -> Arrays:
    """The numbers of an instance."""
    nodes = instance.nodes
    index: dict[str | None, int] = {node.id: number for number, node in enumerate(nodes)}
    placed = all(node.x is not None for node in nodes)
    points = np.array([(node.x, node.y) for node in nodes] if placed else [], np.float64).reshape(-1, 2)
    if instance.metric == "geo":
        degrees = np.trunc(points)
        points = _TSPLIB_PI * (degrees + 5.0 * (points - degrees) / 3.0) / 180.0
    matrix = np.zeros((0, 0)) if instance.distances is None else np.array(instance.distances, np.float64)
    np.fill_diagonal(matrix, 0.0)
    metric = 0 if matrix.size else _CODES[instance.metric or "euclidean"]
    return Arrays(len(nodes), points, matrix, metric, index.get(instance.start, -1), index.get(instance.end, -1))


def from_order(instance: Instance, indices: Sequence[int] | NDArray[np.integer]) -> Solution:
    """The solution that visits the nodes in this order. A closed tour is turned to begin at its start."""
    order = [instance.nodes[index].id for index in np.asarray(indices).tolist()]
    if instance.start is not None and instance.start == instance.end and instance.start in order:
        first = order.index(instance.start)
        order = order[first:] + order[:first]
    return Solution(instance=instance.name, order=order)


def to_order(instance: Instance, solution: Solution) -> Ints:
    """The indices of a solution's nodes, in its order."""
    index = {node.id: number for number, node in enumerate(instance.nodes)}
    return np.array([index[id_] for id_ in solution.order], np.int64)
