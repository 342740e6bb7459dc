import itertools
import math

import pytest

import chipbench
from chipbench.problems.network import Instance, Solution, from_plan, to_arrays
from chipbench.problems.network.checker import check
from chipbench.problems.network.generator import generate_with_plan
from chipbench_plugins.decomp.network.bound import BoundSearch
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams, RelaxationParams
from tests.problems.network.test_formulations import CORNERS, small
from tests.support.brute_network import brute_force
from tests.support.tiny_network import tiny_case

OPTIMA = {"net-tiny-1": 272_633.27, "net-tiny-2": 613_293.63, "net-tiny-3": 1_835_972.72}
PER_KM = {"per_tonne": 0, "per_tonne_km": 1}
COARSER = {
    "as it is": {},
    "one fleet, class and lot": {"max_moves": 32 * 16, "max_classes": 1, "lot_weeks": 1},
    "no walks": {"max_moves": 1},
    "no program": {"max_hauls": 1},
}


def searched(instance, steps, upper=math.inf, **sizes):
    params = NetworkBoundParams(relaxation=RelaxationParams(**sizes))
    search = BoundSearch(to_arrays(instance), params, itertools.count().__next__)
    return search, search.advance(steps, upper)


@pytest.mark.parametrize("sizes", COARSER.values(), ids=COARSER)
def test_no_plan_costs_less_than_the_bound(sizes):
    for seed in range(15):
        instance, optimum = tiny_case(seed)
        assert searched(instance, 80, **sizes)[1] <= optimum + 1e-9, seed


@pytest.mark.parametrize(("name", "share"), [("net-tiny-1", 0.99), ("net-tiny-2", 0.97), ("net-tiny-3", 0.83)])
def test_the_bound_is_near_the_known_optima_and_below_them(name, share):
    assert share * OPTIMA[name] < searched(chipbench.load_instance(name), 600)[1] <= OPTIMA[name]


@pytest.mark.parametrize("corner", CORNERS)
def test_the_bound_holds_in_the_corners_of_the_rules(corner):
    instance, optimum = CORNERS[corner]
    assert searched(instance, 80)[1] <= optimum


def test_a_plant_without_a_store_has_the_chipper_come_to_it_every_week():
    """Two plants, 5 km apart, each beside a district. A move costs 5, and so would the week's haul of a tonne."""
    km = [[0, 5, 0, 5], [5, 0, 5, 0]] * 2
    plants = [{"id": name, "demand": 16 / 3, "capacity": 0} for name in "PQ"]
    base = small([[0, 5], [5, 0]], [(0, 99, {}), (1, 99, {})], [99] * 4, 0).model_dump(exclude_none=True)
    instance = Instance.model_validate(base | {"km": km, "plants": plants, "haulage": PER_KM})
    chipping, optimum = 4 * 2 * 16 / 3, brute_force(instance)
    assert optimum == pytest.approx(chipping + 4 * 5)
    assert searched(instance, 100, near_weeks=0)[1] < chipping + 3 * 5
    assert optimum * 0.995 < searched(instance, 100)[1] <= optimum


def test_a_shortage_is_proven():
    search, bound = searched(small([[0, 4], [4, 0]], [(1, 9, {})], [5, 5], [2, 0]), 200)
    assert bound == math.inf and search.finished


def test_a_plan_that_needs_the_tolerances_is_not_ruled_out():
    instance = small([[0]], [(0, 5, {})], [5], 5 + 1.8e-6)
    steps = {"C": [{"week": 1, "stand": "S0", "to": {"P": 5 + 0.9e-6}}]}
    verdict = check(instance, Solution.model_validate({"instance": "small", "chippers": steps}))
    assert not verdict.violations
    assert 4.99 < searched(instance, 400)[1] <= verdict.objective


def test_the_search_ends_when_it_meets_a_plan():
    search, bound = searched(chipbench.load_instance("net-tiny-1"), 10_000, upper=260_000)
    assert search.finished and bound == pytest.approx(260_000)


def test_the_first_choice_is_that_of_the_optimum():
    instance = chipbench.load_instance("net-tiny-3")
    assert searched(instance, 1)[0].choices() == []
    used, opened = searched(instance, 300)[0].choices()[0]
    assert (used.tolist(), opened.tolist()) == ([True, True], [True])


def test_the_bound_of_a_longer_year_rises_and_stays_below_a_plan():
    instance, plan = generate_with_plan(1, kind="quarter", weeks=30)
    search, first = searched(instance, 1)
    bounds = [first, *(search.advance(20, math.inf) for _ in range(5))]
    assert bounds == sorted(bounds) and 0 < first < bounds[-1] < check(instance, from_plan(instance, plan)).objective
