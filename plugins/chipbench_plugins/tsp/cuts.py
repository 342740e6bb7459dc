"""Separation: finds inequalities that every tour obeys and a given point, with a value for each edge, violates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.tsp.params import TspParams

_EPSILON = 1e-7
_VIOLATED = 2 - 1e-4


class Cut(NamedTuple):
    """The edges within each of the sets, added up over the sets, are at most ``limit``."""

    sets: Flags
    """By set and node."""
    limit: int


def subtours(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Cut]:
    """A set of k nodes holds at most k − 1 edges. Its complement makes the same cut, so the smaller stands for both."""
    sides = _violated_sets(size, tails, heads, values)
    smaller = [~nodes if 2 * nodes.sum() + nodes[0] > size else nodes for nodes in sides]
    return [Cut(nodes[None], int(nodes.sum()) - 1) for nodes in smaller]


def blossoms(size: int, tails: Ints, heads: Ints, values: Floats, params: TspParams) -> list[Cut]:
    """A handle of k nodes and an odd number t of teeth, edges that leave it, hold at most k + (t − 1) / 2 edges.

    The handles tried are the components of the edges more fractional than a threshold. Direction is ignored.
    """
    used = values > _EPSILON
    ends = (np.minimum(tails, heads)[used], np.maximum(tails, heads)[used])
    edges = coo_array((values[used], ends), (size, size)).tocsr().tocoo()
    a, b, value, nodes = edges.row, edges.col, edges.data, np.arange(size)
    fractionality, cuts = np.minimum(value, 1 - value), []
    for threshold in params.handle_thresholds:
        _, component = _components(size, a[fractionality > threshold], b[fractionality > threshold])
        for handle in component == np.flatnonzero(np.bincount(component) > 2)[:, None]:
            leaving = handle[a] != handle[b]
            teeth = np.flatnonzero(leaving & (value > 0.5))
            if len(teeth) % 2 and fractionality[leaving].sum() < 1 - params.min_blossom_violation:
                pairs = (nodes == a[teeth, None]) | (nodes == b[teeth, None])
                cuts.append(Cut(np.vstack([handle, pairs]), int(handle.sum()) + len(teeth) // 2))
    return cuts


def _violated_sets(size: int, tails: Ints, heads: Ints, values: Floats) -> list[Flags]:
    """The components of the support graph, or its cuts below 2 if it is connected. It finds one if there is one."""
    used = values > _EPSILON
    count, component = _components(size, tails[used], heads[used])
    if count > 1:
        return [component == label for label in range(count)]
    at_one = values > 1 - _EPSILON  # if there is a violated cut, there is one that crosses no edge at 1
    count, component = _components(size, tails[at_one], heads[at_one])
    weights = coo_array((values[used], (component[tails[used]], component[heads[used]])), (count, count)).toarray()
    return [side[component] for side in _violated_cuts(weights + weights.T)]


def _components(size: int, tails: Ints, heads: Ints) -> tuple[int, Ints]:
    graph = coo_array((np.ones(len(tails)), (tails, heads)), (size, size))
    count, component = connected_components(graph, directed=False)
    return count, component


def _violated_cuts(weights: Floats) -> Iterator[Flags]:
    """Each phase of Stoer and Wagner's minimum cut ends in a cut. Every violated one is of use, not just the least."""
    size = len(weights)
    group, merged = np.arange(size), np.zeros(size)
    for remaining in range(size, 1, -1):
        connectivity, last = merged.copy(), int(merged.argmax())
        for _ in range(remaining - 1):
            connectivity += weights[last]
            connectivity[last] = -np.inf
            previous, last = last, int(connectivity.argmax())
        if connectivity[last] < _VIOLATED:
            yield group == last
        weights[previous] += weights[last]
        weights[:, previous] += weights[:, last]
        group[group == last], merged[last] = previous, -np.inf
