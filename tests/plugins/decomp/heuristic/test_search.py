import numpy as np
import pytest

from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate
from chipbench_plugins.decomp.heuristic.search import Search
from chipbench_plugins.decomp.params import HeuristicParams
from tests.support.tiny_planning import tiny_instance


def searched(instance, rounds):
    search = Search(to_arrays(instance), HeuristicParams(), np.random.default_rng(0))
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


def test_it_drives_to_small_stands_rather_than_store_a_giant():
    instance = generate(7, stands=100, districts=4, weeks=10)
    giant = {"id": "giant", "district": "D1", "volume": sum(week.demand for week in instance.weeks), "rate": 1e4}
    with_giant = Instance.model_validate(instance.model_dump() | {"stands": [giant, *instance.stands]})
    found = searched(with_giant, 2)
    assert found.plan.stand_week[0] == -1
    assert found.cost < 1.5 * searched(instance, 2).cost


def test_it_plans_a_year_whose_every_stand_exceeds_a_weeks_demand():
    year = generate(7, stands=60, districts=3, weeks=12).model_dump()
    least = min(stand["volume"] for stand in year["stands"])
    instance = Instance.model_validate(year | {"weeks": [{"demand": least / 2, "hours": 40}] * 12})
    found = searched(instance, 2)
    assert check(instance, from_plan(instance, found.plan)).feasible
    assert found.cost < 12 * least * instance.holding_cost


def test_searches_with_one_pool_share_their_walks_and_their_plan():
    arrays, params = to_arrays(generate(3, stands=80, districts=6, weeks=8)), HeuristicParams()
    first = Search(arrays, params, np.random.default_rng(0))
    second = Search(arrays, params, np.random.default_rng(1), first.pool)
    list(first.round())
    before = first.best.cost
    assert second.best.cost == before
    for _ in range(3):
        list(second.round())
    assert first.best.cost < before
