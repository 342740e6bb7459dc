import numpy as np
import pytest

from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate
from chipbench_plugins.decomp.heuristic.search import Search
from chipbench_plugins.decomp.params import HeuristicParams
from tests.support.tiny_planning import tiny_instance


def searched(instance, rounds, **settings):
    search = Search(to_arrays(instance), HeuristicParams(), np.random.default_rng(0), **settings)
    for _ in range(rounds):
        list(search.round())
    return search.best


def test_the_heuristic_costs_its_plans_as_the_checker_does():
    planned = 0
    for seed in range(60):
        instance = tiny_instance(seed, rules=seed % 2 == 1, stands=7, districts=4, weeks=4)
        if found := searched(instance, 1):
            verdict = check(instance, from_plan(instance, found.plan))
            assert verdict.feasible and verdict.objective == pytest.approx(found.cost, abs=1e-5), seed
            planned += 1
    assert planned > 30


def test_a_size_aware_search_drives_to_small_stands_rather_than_store_a_giant():
    instance = generate(7, stands=100, districts=4, weeks=10)
    giant = {"id": "giant", "district": "D1", "volume": sum(week.demand for week in instance.weeks), "rate": 1e4}
    instance = Instance.model_validate(instance.model_dump() | {"stands": [giant, *instance.stands]})
    found = searched(instance, 2, size_aware=True)
    assert found.plan.stand_week[0] == -1
    assert found.cost < searched(instance, 1).cost / 2
