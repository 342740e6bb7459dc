import itertools
import math

import numpy as np
import pytest

from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.heuristic.tours import new_tour, search_tour
from chipbench_plugins.decomp.params import HeuristicParams


def test_the_cheapest_path_to_a_quota_is_that_of_brute_force():
    rng, params = np.random.default_rng(0), HeuristicParams().tours
    for start in (-1, 0, 3, -1, 5):
        cost, volume = rng.uniform(1, 9, (6, 6)) * (1 - np.eye(6)), rng.uniform(1, 3, 6)
        neighbours, quota = np.argsort(cost, axis=1)[:, 1:].copy(), 0.6 * volume.sum()

        def length(path, cost=cost, start=start):
            return sum(cost[move] for move in itertools.pairwise([start] * (start >= 0) + list(path)))

        paths = (path for size in range(1, 7) for path in itertools.permutations(range(6), size))
        least = min(length(path) for path in paths if volume[list(path)].sum() >= quota)
        steps = search_tour(new_tour(cost, volume, neighbours, start, 2, quota), params, new_random(rng), 2.0, 1.0)
        with pytest.raises(StopIteration) as end:
            while True:
                next(steps)
        assert volume[end.value.value].sum() >= quota
        assert math.isclose(length(end.value.value), least)
