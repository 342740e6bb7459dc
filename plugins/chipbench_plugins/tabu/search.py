"""Best-improvement 2-opt with tabu edges.

The move (i, j) replaces the edges that leave places i and j, and reverses the places between them. It is tabu while
either edge is, unless it gives the shortest path so far. Each iteration makes the best move that is allowed, be it for
the worse. On asymmetric distances, reversing a segment changes its length too.
"""

import math
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel, reverse

_ROUND_OFF = 1e-11


class Search(NamedTuple):
    matrix: Floats
    path: Ints
    best: Ints
    tabu_until: Ints
    """By place: the first iteration at which the edge that leaves it is not tabu."""
    leg: Floats
    """By place: the length of the edge that leaves it."""
    reversal: Floats
    """By place: how much longer the path up to it is when driven backwards."""
    tenure: int
    span: int
    """The largest j − i. Reversing all of a symmetric loop would be no move."""


def new_search(matrix: Floats, path: Ints, tenure: int, loop: bool) -> Search:
    size = len(path)
    span = size - 3 if loop and np.array_equal(matrix, matrix.T) else size
    return Search(
        matrix=matrix,
        path=path,
        best=path.copy(),
        tabu_until=np.zeros(size, np.int64),
        leg=np.zeros(size),
        reversal=np.zeros(size),
        tenure=tenure,
        span=span,
    )


@kernel
def iterate(search: Search, done: int, count: int) -> bool:
    """Make ``count`` iterations after the first ``done``. Returns whether the best path has changed."""
    shortest, improved = _evaluate(search, search.best), False
    current = _evaluate(search, search.path)
    for iteration in range(done, done + count):
        to_beat = shortest * (1 - _ROUND_OFF)
        i, j = _best_move(search, iteration, to_beat - current)
        if i < 0:
            continue
        reverse(search.path, i + 1, j)
        reverse(search.tabu_until, i + 1, j - 1)
        search.tabu_until[i] = search.tabu_until[j] = iteration + 1 + search.tenure
        current = _evaluate(search, search.path)
        if current < to_beat:
            shortest, improved = current, True
            for place in range(len(search.path)):
                search.best[place] = search.path[place]
    return improved


@inlined
def _evaluate(search: Search, path: Ints) -> float:
    """Fill ``leg`` and ``reversal`` for a path, and return its length."""
    total = 0.0
    for place in range(len(path) - 1):
        search.leg[place] = search.matrix[path[place], path[place + 1]]
        extra = search.matrix[path[place + 1], path[place]] - search.leg[place]
        search.reversal[place + 1] = search.reversal[place] + extra
        total += search.leg[place]
    return total


@inlined
def _best_move(search: Search, iteration: int, aspiration: float) -> tuple[int, int]:
    """(-1, -1) if none is allowed. A change in length below ``aspiration`` overrides a tabu."""
    matrix, path, tabu_until = search.matrix, search.path, search.tabu_until
    least, move = math.inf, (-1, -1)
    for i in range(len(path) - 3):
        for j in range(i + 2, min(i + search.span + 1, len(path) - 1)):
            change = matrix[path[i], path[j]] + matrix[path[i + 1], path[j + 1]] - search.leg[i] - search.leg[j]
            change += search.reversal[j] - search.reversal[i + 1]
            if change < least and (change < aspiration or max(tabu_until[i], tabu_until[j]) <= iteration):
                least, move = change, (i, j)
    return move
