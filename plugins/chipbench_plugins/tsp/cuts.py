"""Finds inequalities that every tour obeys and a given point, with a value for each edge, breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from chipbench_plugins._shared.kernels import Flags, Floats, Ints

_TRACE = 1e-7
_VIOLATED = 2 - 1e-4
_DOUBTS = (1e-6, 0.1, 0.2, 0.3, 0.4)


class Cut(NamedTuple):
    """The edges within each of the sets, added up over the sets, are at most ``limit``."""

    sets: Flags
    """By set and node."""
    limit: int


def subtours(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Cut]:
    """A set of k nodes holds at most k − 1 edges. Its complement makes the same cut, so the smaller stands for both."""
    sides = _thin_sides(size, tails, heads, values)
    smaller = [~nodes if 2 * nodes.sum() + nodes[0] > size else nodes for nodes in sides]
    return [Cut(nodes[None], int(nodes.sum()) - 1) for nodes in smaller]


def blossoms(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Cut]:
    """A handle of k nodes and an odd number t of teeth, edges that leave it, hold at most k + (t − 1) / 2 edges.

    The handles tried are the pieces that the clearly fractional edges form. Direction is ignored.
    """
    used = values > _TRACE
    ends = (np.minimum(tails, heads)[used], np.maximum(tails, heads)[used])
    edges = coo_array((values[used], ends), (size, size)).tocsr().tocoo()
    a, b, share, nodes = edges.row, edges.col, edges.data, np.arange(size)
    doubt, cuts = np.minimum(share, 1 - share), []
    for threshold in _DOUBTS:
        _, piece = _pieces(size, a[doubt > threshold], b[doubt > threshold])
        for handle in piece == np.flatnonzero(np.bincount(piece) > 2)[:, None]:
            leaving = handle[a] != handle[b]
            teeth = np.flatnonzero(leaving & (share > 0.5))
            if len(teeth) % 2 and doubt[leaving].sum() < 0.95:
                pairs = (nodes == a[teeth, None]) | (nodes == b[teeth, None])
                cuts.append(Cut(np.vstack([handle, pairs]), int(handle.sum()) + len(teeth) // 2))
    return cuts


def _thin_sides(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Flags]:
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
