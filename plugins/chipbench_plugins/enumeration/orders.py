"""Walks through the paths in lexicographic order. ``reach[k]`` is the length of the current path up to place k."""

from collections.abc import Iterator

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel, reverse
from chipbench_plugins._shared.paths import length

_BATCH = 2_000_000
_ROUND_OFF = 1e-12


def improvements(matrix: Floats) -> Iterator[tuple[Ints, float | None]]:
    """The best path after each batch of orders; with the last comes a proven bound."""
    path, best, prefix = np.arange(len(matrix)), np.arange(len(matrix)), np.zeros(len(matrix))
    while _enumerate(matrix, path, prefix, best, length(matrix, best), _BATCH):
        yield best, None
    yield best, length(matrix, best) * (1 - _ROUND_OFF)


@kernel
def _enumerate(matrix: Floats, path: Ints, prefix: Floats, best: Ints, shortest: float, count: int) -> bool:
    """Returns whether orders remain."""
    changed = 1
    for _ in range(count):
        for k in range(changed, len(path)):
            prefix[k] = prefix[k - 1] + matrix[path[k - 1], path[k]]
        if prefix[-1] < shortest:
            shortest = prefix[-1]
            for k in range(len(path)):
                best[k] = path[k]
        changed = _next_permutation(path)
        if changed < 1:
            return False
    return True


@inlined
def _next_permutation(path: Ints) -> int:
    """Step to the next order. Returns the first place that changed, or 0 after the last order."""
    last = len(path) - 2
    pivot = last - 1
    while pivot >= 1 and path[pivot] > path[pivot + 1]:
        pivot -= 1
    if pivot < 1:
        return 0
    larger = last
    while path[larger] < path[pivot]:
        larger -= 1
    path[pivot], path[larger] = path[larger], path[pivot]
    reverse(path, pivot + 1, last)
    return pivot
