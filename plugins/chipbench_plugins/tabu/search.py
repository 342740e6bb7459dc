"""Best-improvement 2-opt with tabu edges.

The move (i, j) replaces the edges that leave places i and j, and reverses the places between them. It is tabu while
either edge is, unless it gives the shortest path so far. Each iteration makes the best move that is allowed, be it for
the worse. On asymmetric distances, reversing a stretch changes its length too.
"""

import math
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel

_ROUND_OFF = 1e-11


class Search(NamedTuple):
    matrix: Floats
    path: Ints
    best: Ints
    free_from: Ints
    """By place: the first iteration at which the edge that leaves it is not tabu."""
    leg: Floats
    """By place: the length of the edge that leaves it."""
    turning: Floats
    """By place: how much longer the path up to it is when driven backwards."""
    tenure: int
    span: int
    """The largest j − i. Reversing all of a symmetric loop would be no move."""


def new_search(matrix: Floats, path: Ints, tenure: int, loop: bool) -> Search:
    size = len(path)
    span = size - 3 if loop and np.array_equal(matrix, matrix.T) else size
    return Search(matrix, path, path.copy(), np.zeros(size, np.int64), np.zeros(size), np.zeros(size), tenure, span)


@kernel
def iterate(search: Search, done: int, count: int) -> bool:
    """Make ``count`` iterations after the first ``done``. Returns whether the best path has changed."""
    shortest, improved = _measure(search, search.best), False
    current = _measure(search, search.path)
    for iteration in range(done, done + count):
        record = shortest * (1 - _ROUND_OFF)
        i, j = _best_move(search, iteration, record - current)
        if i < 0:
            continue
        _reverse(search.path, i + 1, j)
        _reverse(search.free_from, i + 1, j - 1)
        search.free_from[i] = search.free_from[j] = iteration + 1 + search.tenure
        current = _measure(search, search.path)
        if current < record:
            shortest, improved = current, True
            for place in range(len(search.path)):
                search.best[place] = search.path[place]
    return improved


@inlined
def _measure(search: Search, path: Ints) -> float:
    """Fill ``leg`` and ``turning`` for a path, and return its length."""
    total = 0.0
    for place in range(len(path) - 1):
        search.leg[place] = search.matrix[path[place], path[place + 1]]
        search.turning[place + 1] = search.turning[place] + (
            search.matrix[path[place + 1], path[place]] - search.leg[place]
        )
        total += search.leg[place]
    return total


@inlined
def _best_move(search: Search, iteration: int, aspiration: float) -> tuple[int, int]:
    """(-1, -1) if none is allowed. A change in length below ``aspiration`` overrides a tabu."""
    matrix, path, free_from = search.matrix, search.path, search.free_from
    least, move = math.inf, (-1, -1)
    for i in range(len(path) - 3):
        for j in range(i + 2, min(i + search.span + 1, len(path) - 1)):
            change = matrix[path[i], path[j]] + matrix[path[i + 1], path[j + 1]] - search.leg[i] - search.leg[j]
            change += search.turning[j] - search.turning[i + 1]
            if change < least and (change < aspiration or max(free_from[i], free_from[j]) <= iteration):
                least, move = change, (i, j)
    return move


@inlined
def _reverse(values: Ints, first: int, last: int) -> None:
    for k in range((last - first + 1) // 2):
        values[first + k], values[last - k] = values[last - k], values[first + k]
