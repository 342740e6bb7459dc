from itertools import combinations

import numpy as np
import pytest

from chipbench_plugins import tabu, tsp
from chipbench_plugins._shared.paths import length, paths_of
from chipbench_plugins.tabu.search import iterate, new_search
from tests.support.tiny_routing import ENDS, brute_force, random_case, route


def table_6_1(matrix, path, tenure):
    """Yields each route, with every neighbour measured in full, and whether it took aspiration."""
    entered, shortest = {}, length(matrix, path)
    for iteration in range(60):
        allowed = []
        for i, j in combinations(range(len(path) - 1), 2):
            route = np.concatenate([path[: i + 1], path[j:i:-1], path[j + 1 :]])
            forbidden = any(iteration - entered.get(frozenset(path[k : k + 2]), -99) <= tenure for k in (i, j))
            if j > i + 1 and (not forbidden or length(matrix, route) < shortest - 1e-9):
                allowed.append((length(matrix, route), i, j, forbidden, route))
        cost, i, j, forbidden, path = min(allowed)
        entered |= {frozenset(path[k : k + 2]): iteration for k in (i, j)}
        shortest = min(shortest, cost)
        yield path, forbidden


@pytest.mark.parametrize("kind", ["plane", "asymmetric"])
def test_each_move_is_that_of_the_thesis(kind):
    matrix = paths_of(random_case(16, "fixed", kind, seed=1)).matrix
    search, aspirations = new_search(matrix, np.arange(16), 4, False), 0
    for iteration, (expected, aspired) in enumerate(table_6_1(matrix, np.arange(16), 4)):
        iterate(search, iteration, 1)
        assert search.path.tolist() == expected.tolist()
        aspirations += aspired
    assert aspirations


def test_eight_stands_are_enumerated():
    instance = random_case(8, "free", "asymmetric")
    run = route(tabu, instance, {"iterations": 1})
    assert run.objective == pytest.approx(brute_force(instance)) == run.best_bound


@pytest.mark.parametrize("ends", ENDS)
def test_it_comes_close_to_the_optimum_from_a_random_start(ends):
    instance = random_case(13, ends, "plane")
    run = route(tabu, instance, {"iterations": 300, "start": "random", "tenure": 4})
    assert run.objective <= 1.02 * route(tsp, instance).objective < run.objectives[0]
    assert (run.message, run.bounds) == ("300 iterations", [])


def test_the_seed_decides_a_random_start():
    instance, options = random_case(20, "closed", "plane"), {"iterations": 5, "start": "random"}
    first, again, other = (route(tabu, instance, options, seed=seed).solutions for seed in (1, 1, 2))
    assert first == again != other
