"""First tours, by random insertion: they differ from one another, and already pass through clusters in a fair order."""

import math

import numpy as np

from chipbench.problems.routing import Arrays
from chipbench_plugins._shared.distances import distance
from chipbench_plugins._shared.kernels import Ints, inlined, kernel

_OUTSIDE = -1


def random_insertion(
    arrays: Arrays, candidates: Ints, first: int, last: int, rng: np.random.Generator, tried: int
) -> Ints:
    """A path from ``first`` to ``last``, or with -1 to any. Each node is tried beside ``tried`` near ones on it."""
    ends, nodes = [first] if last < 0 else [first, last], rng.permutation(arrays.size)
    path = np.append(ends, nodes[(nodes != first) & (nodes != last)])
    links = np.full((arrays.size, 2), _OUTSIDE)
    links[ends] = np.array(ends)[::-1, None]
    _insert_all(arrays, candidates, path, last, tried, links, np.empty(arrays.size, np.int64), np.full(arrays.size, -1))
    return path


@inlined
def _reach(candidates: Ints, links: Ints, node: int, wanted: int, queue: Ints, seen: Ints) -> int:
    """Fill the queue breadth first along candidates, until so many in it are on the tour. Returns its length."""
    queue[0], seen[node], length, front = node, node, 1, 0
    while wanted > 0 and front < length:
        for k in range(candidates.shape[1]):
            other = candidates[queue[front], k]
            if seen[other] != node:
                queue[length], seen[other] = other, node
                length, wanted = length + 1, wanted - (links[other, 0] != _OUTSIDE)
        front += 1
    return length


@kernel
def _insert_all(
    arrays: Arrays, candidates: Ints, path: Ints, last: int, tried: int, links: Ints, queue: Ints, seen: Ints
) -> None:
    """``links`` holds each node's predecessor and successor. ``path`` is the order of insertion, then the result."""
    for step in range(1 + (last >= 0), len(path)):
        node, least, best = path[step], math.inf, path[0]
        few = step * step < tried * len(path)  # then trying them all is quicker than searching
        nearby = path[:step] if few else queue[: _reach(candidates, links, node, tried, queue, seen)]
        for other in nearby:
            for before in (other, links[other, 0]):
                if links[other, 0] != _OUTSIDE and before != last:
                    after = links[before, 1]
                    detour = (
                        distance(arrays, before, node) + distance(arrays, node, after) - distance(arrays, before, after)
                    )
                    if detour < least:
                        least, best = detour, before
        links[node, 0], links[node, 1] = best, links[best, 1]
        links[links[best, 1], 0] = links[best, 1] = node
    for step in range(1, len(path)):
        path[step] = links[path[step - 1], 1]
