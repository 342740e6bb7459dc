"""A short path on symmetric distances within milliseconds, in plain NumPy, so that nothing has to be compiled.

A small one is exact. Otherwise many paths are built side by side by random insertion, and the best few are improved
by 2-opt and Or-opt moves. ``between[i, j]`` is the distance from place i of the current path to place j.
"""

import numpy as np

from chipbench_plugins._shared.paths import Floats, Ints, length
from chipbench_plugins.driving_order.params import DrivingOrderParams
from chipbench_plugins.tsp.held_karp import shortest_path


def short_path(matrix: Floats, params: DrivingOrderParams | None = None) -> Ints:
    """From the first row to the last. The same matrix always gives the same path."""
    size, params = len(matrix), params or DrivingOrderParams()
    if size <= params.max_exact_rows:
        return shortest_path(matrix)
    built = _random_insertion(matrix, params.starts if size <= params.max_rows_for_starts else params.few_starts)
    count = params.improved_starts if size <= params.max_rows_for_improving else 1
    best = np.argsort(matrix[built[:, :-1], built[:, 1:]].sum(axis=1))[:count]
    return min((_local_search(matrix, path, params) for path in built[best]), key=lambda path: length(matrix, path))


def _random_insertion(matrix: Floats, count: int) -> Ints:
    size = len(matrix)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(1, size - 1), (count, 1)), axis=1)
    paths = np.tile([0, size - 1], (count, 1))
    for new in orders.T[:, :, None]:
        away = matrix[new, paths]
        after = (away[:, :-1] + away[:, 1:] - matrix[paths[:, :-1], paths[:, 1:]]).argmin(axis=1)[:, None]
        places = np.arange(paths.shape[1] + 1)
        paths = np.where(places <= after, np.hstack([paths, new]), np.hstack([new, paths]))
        np.put_along_axis(paths, after + 1, new, axis=1)
    return paths


def _local_search(matrix: Floats, path: Ints, params: DrivingOrderParams) -> Ints:
    min_gain = 1e-9 * length(matrix, path)
    for _ in range(params.max_cells // matrix.size):
        between = matrix[path][:, path]
        moves = [_two_opt(between), *(_or_opt(between, segment) for segment in (1, 2, 3))]
        change, places = min(moves, key=lambda move: move[0])
        if change >= -min_gain:
            break
        path = path[places]
    return path


def _two_opt(between: Floats) -> tuple[float, list[int]]:
    """The best 2-opt move: its change in length, and the places in their new order."""
    legs, places = between.diagonal(1), list(range(len(between)))
    changes = between[:-1, :-1] + between[1:, 1:] - legs[:, None] - legs
    np.fill_diagonal(changes, 0.0)
    i, j = sorted(divmod(int(changes.argmin()), len(legs)))
    places[i + 1 : j + 1] = places[j:i:-1]
    return changes[i, j], places


def _or_opt(between: Floats, segment: int) -> tuple[float, list[int]]:
    """The best move of ``segment`` neighbours into another leg, either way round."""
    legs, places = between.diagonal(1), list(range(len(between)))
    firsts, lasts = between[1:-segment], between[segment:-1]
    saved = legs[:-segment] + legs[segment:] - between.diagonal(segment + 1)
    forward, backward = firsts[:, :-1] + lasts[:, 1:], lasts[:, :-1] + firsts[:, 1:]
    changes = np.minimum(forward, backward) - legs - saved[:, None]
    rows = np.arange(len(saved))[:, None]
    changes[rows, rows + np.arange(segment + 1)] = np.inf  # the legs that touch the segment itself
    before, leg = divmod(int(changes.argmin()), len(legs))
    moved = places[before + 1 : before + 1 + segment]
    del places[before + 1 : before + 1 + segment]
    gap = places.index(leg) + 1
    places[gap:gap] = moved if forward[before, leg] <= backward[before, leg] else moved[::-1]
    return changes[before, leg], places
