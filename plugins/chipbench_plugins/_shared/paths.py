"""Every kind of ends as one problem: the shortest path from the first row of a matrix to its last, through all others.

A free end becomes a row that is at no distance from anywhere, and the start of a closed tour stands at both ends.
Every command imports this module, so it imports no kernel, and with that no numba, until one is needed.
"""

from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import chipbench
from chipbench.problems.routing import Arrays, Instance, Solution, from_order, to_arrays, to_order

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Paths(NamedTuple):
    """A path is an array of all rows, which begins with the first and ends with the last."""

    instance: Instance
    matrix: Floats
    nodes: Ints
    """By row: its node, or -1 for a free end."""

    @property
    def loop(self) -> bool:
        """Whether the first and last rows are one and the same."""
        return bool(self.nodes[0] == self.nodes[-1])

    def order(self, path: Ints | list[int]) -> Ints:
        order = self.nodes[path[:-1] if self.loop else path]
        return order[order >= 0]

    def solution(self, path: Ints | list[int]) -> Solution:
        return from_order(self.instance, self.order(path))

    def round_trip(self) -> Floats:
        """The matrix with both ends as one depot, row 0. The tour ``[0, *stops]`` is the path ``[0, *stops, -1]``."""
        matrix = self.matrix[:-1, :-1].copy()
        matrix[1:, 0] = self.matrix[1:-1, -1]
        return matrix

    def path(self, solution: Solution) -> Ints:
        row = np.zeros(len(self.instance.nodes), np.int64)
        row[self.nodes[1:-1]] = np.arange(1, len(self.nodes) - 1)
        rows = row[to_order(self.instance, solution)]
        return np.concatenate([[0], rows[rows > 0], [len(self.nodes) - 1]])


def skip_above(max_nodes: int, instance: Instance) -> None:
    if (size := len(instance.nodes)) > max_nodes:
        raise chipbench.Skip(f"it needs a full matrix, and takes up to {max_nodes:,} nodes, not {size:,}")


def paths_of(instance: Instance, arrays: Arrays | None = None) -> Paths:
    from chipbench_plugins._shared.distances import full_matrix

    arrays = arrays or to_arrays(instance)
    nodes = rows_for(arrays.size, arrays.start, arrays.end)
    return Paths(instance, rearranged(full_matrix(arrays), nodes), nodes)


def prepare(*modules: str) -> Paths:
    """Import the modules and load the kernel of distances. Returns a case for warming up other kernels."""
    for module in modules:
        import_module(module)
    return paths_of(Instance.model_validate({"name": "warm-up", "nodes": [{"id": "a", "x": 0.0, "y": 0.0}]}))


def rows_for(size: int, start: int, end: int) -> Ints:
    return np.array([start, *(node for node in range(size) if node not in (start, end)), end], np.int64)


def rearranged(distances: Floats, nodes: Ints) -> Floats:
    matrix = distances[np.ix_(nodes, nodes)]
    matrix[nodes < 0] = matrix[:, nodes < 0] = 0.0
    return matrix


def length(matrix: Floats, path: Ints) -> float:
    return float(matrix[path[:-1], path[1:]].sum())


def nearest_neighbour(matrix: Floats) -> Ints:
    """The path that always goes on to the nearest row not yet visited."""
    path = np.arange(len(matrix))
    for place in range(1, len(path) - 2):
        nearest = place + matrix[path[place - 1], path[place:-1]].argmin()
        path[place], path[nearest] = path[nearest], path[place]
    return path


def whole_numbers(matrix: Floats, largest: int) -> Ints:
    """Distances for a library that takes only integers: as they are if they fit, else scaled up to ``largest``.

    A leg that is longer than a whole known tour is in no good tour. It is cut down, so that it does not set the scale.
    """
    matrix = np.minimum(matrix, 2 * _upper_bound(matrix) or 1.0)
    if matrix.max() > largest or (matrix != np.rint(matrix)).any():
        matrix = np.rint(matrix / matrix.max() * largest)
    return matrix.astype(np.int64)


def _upper_bound(matrix: Floats) -> float:
    """The shorter of the stops in their order, and of always going to the nearest."""
    stops, nearest, visited = np.arange(len(matrix)), [0], np.zeros(len(matrix))
    for _ in stops[1:]:
        visited[nearest[-1]] = np.inf
        nearest.append(int((matrix[nearest[-1]] + visited).argmin()))
    return min(float(matrix[np.roll(tour, 1), tour].sum()) for tour in (stops, np.array(nearest)))
