"""A route with any ends as a round trip from a depot, which is the form that most routing methods want."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import chipbench
from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import full_matrix
from chipbench_plugins._shared.kernels import Floats, Ints


class RoundTrip(NamedTuple):
    """Stop 0 is the depot: leaving it is leaving the start, and reaching it is reaching the end. A free end costs 0."""

    matrix: Floats
    nodes: Ints
    """The node of each stop; -1 for the depot."""
    start: int
    end: int

    def order(self, stops: Sequence[int] | Ints) -> Ints:
        """The route's nodes, given the stops after the depot."""
        end = -1 if self.end == self.start else self.end
        order = np.concatenate(([self.start], self.nodes[np.asarray(stops, np.int64)], [end]))
        return order[order >= 0]


def round_trip(arrays: Arrays) -> RoundTrip:
    distances = full_matrix(arrays)
    inner = np.setdiff1d(np.arange(arrays.size), [arrays.start, arrays.end])
    matrix = np.zeros((len(inner) + 1, len(inner) + 1))
    matrix[1:, 1:] = distances[np.ix_(inner, inner)]
    if arrays.start >= 0:
        matrix[0, 1:] = distances[arrays.start, inner]
    if arrays.end >= 0:
        matrix[1:, 0] = distances[inner, arrays.end]
    return RoundTrip(matrix, np.concatenate(([-1], inner)), arrays.start, arrays.end)


def whole_numbers(matrix: Floats, largest: int) -> Ints:
    """Distances for a library that takes only integers: as they are if they fit, else scaled up to ``largest``.

    A leg that is longer than a whole known tour is in no good tour. It is cut down, so that it does not set the scale.
    """
    matrix = np.minimum(matrix, 2 * _some_tour_length(matrix) or 1.0)
    if matrix.max() > largest or (matrix != np.rint(matrix)).any():
        matrix = np.rint(matrix / matrix.max() * largest)
    return matrix.astype(np.int64)


def _some_tour_length(matrix: Floats) -> float:
    """The shorter of the stops in their order, and of always going to the nearest."""
    stops, nearest, barred = np.arange(len(matrix)), [0], np.zeros(len(matrix))
    for _ in stops[1:]:
        barred[nearest[-1]] = np.inf
        nearest.append(int((matrix[nearest[-1]] + barred).argmin()))
    return min(float(matrix[np.roll(tour, 1), tour].sum()) for tour in (stops, np.array(nearest)))


def skip_above(largest: int, arrays: Arrays, library: str) -> None:
    if arrays.size > largest:
        raise chipbench.Skip(f"{library} is given a full matrix, for up to {largest:,} nodes; this has {arrays.size:,}")


def warm_up() -> None:
    full_matrix(Arrays(0, np.zeros((0, 2)), np.zeros((0, 0)), 0, -1, -1))
