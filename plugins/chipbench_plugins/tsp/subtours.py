"""Finds sets of nodes that a fractional tour enters less than once."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from chipbench_plugins.kernels import Flags, Floats, Ints

_TRACE = 1e-7
_VIOLATED = 2 - 1e-4


def subtours(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Flags]:
    """The pieces of the tour if it falls apart, or else its thin cuts. None are found only if there are none."""
    used = values > _TRACE
    count, piece = _pieces(size, tails[used], heads[used])
    if count > 1:
        return [piece == label for label in range(count)]
    whole = values > 1 - _TRACE  # if there is a thin cut, there is one that crosses no whole edge
    count, piece = _pieces(size, tails[whole], heads[whole])
    weights = coo_array((values[used], (piece[tails[used]], piece[heads[used]])), (count, count)).toarray()
    return [side[piece] for side in _thin_cuts(weights + weights.T)]


def _pieces(size: int, tails: Ints, heads: Ints) -> tuple[int, Ints]:
    count, piece = connected_components(coo_array((np.ones(len(tails)), (tails, heads)), (size, size)), directed=False)
    return count, piece


def _thin_cuts(weights: Floats) -> Iterator[Flags]:
    """Each phase of Stoer and Wagner's minimum cut ends in a cut. All that are thin are of use, not just the least."""
    size = len(weights)
    group, gone = np.arange(size), np.zeros(size)
    for remaining in range(size, 1, -1):
        pull, last = gone.copy(), int(gone.argmax())
        for _ in range(remaining - 1):
            pull += weights[last]
            pull[last] = -np.inf
            previous, last = last, int(pull.argmax())
        if pull[last] < _VIOLATED:
            yield group == last
        weights[previous] += weights[last]
        weights[:, previous] += weights[:, last]
        group[group == last], gone[last] = previous, -np.inf
