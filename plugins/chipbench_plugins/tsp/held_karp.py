"""The dynamic programme of Bellman, Held and Karp, over all sets of one size at a time."""

import numpy as np

from chipbench_plugins._shared.paths import Floats, Ints


def shortest_path(matrix: Floats) -> Ints:
    """The best path from the first row to the last. Time and memory double with each row."""
    stops = len(matrix) - 2
    between, bits = matrix[1:-1, 1:-1], 1 << np.arange(stops)
    cost = np.full((1 << stops, stops), np.inf)  # by set of stops visited, and the last of them
    cost[bits, np.arange(stops)] = matrix[0, 1:-1]
    sizes = np.bitwise_count(np.arange(1 << stops))
    for size in range(1, stops):
        sets = np.flatnonzero(sizes == size)
        known, extended = cost[sets], np.full((len(sets), stops), np.inf)
        for last in range(stops):
            np.minimum(extended, known[:, last, None] + between[last], out=extended)
        rows, new = np.nonzero(sets[:, None] & bits == 0)
        cost[sets[rows] | bits[new], new] = extended[rows, new]
    path, visited = np.arange(stops + 2), (1 << stops) - 1
    for place in range(stops, 0, -1):
        last = int((cost[visited] + matrix[1:-1, path[place + 1]]).argmin())
        path[place], visited = last + 1, visited ^ (1 << last)
    return path
