"""The exact search agrees with brute force and with the checker."""

import itertools
import json
import math
import random
from pathlib import Path

import pytest

from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate
from chipbench_plugins.decomp.driver import warm_up
from chipbench_plugins.decomp.exact import ExactSearch, applies
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.exact.passes import Passes
from chipbench_plugins.decomp.exact.tree import explore
from chipbench_plugins.decomp.params import ExactParams
from tests.support.tiny_planning import brute_force, tiny_instance

PARAMS = ExactParams()
INSTANCES = Path(__file__).parents[4] / "instances" / "planning"


def thesis(name):
    return Instance.model_validate(json.loads((INSTANCES / f"{name}.json").read_text(encoding="utf-8")))


def solved(instance, upper=math.inf):
    search = ExactSearch(to_arrays(instance), PARAMS)
    search.advance(math.inf, upper)
    assert search.finished
    return search


def checked_cost(instance, plan):
    verdict = check(instance, from_plan(instance, plan))
    assert verdict.feasible, verdict.violations
    return verdict.objective


def assert_proves(instance, optimum):
    search = solved(instance)
    assert search.bound == search.cost == pytest.approx(optimum, abs=1e-6), instance.name
    if optimum < math.inf:
        assert checked_cost(instance, search.plan) == pytest.approx(search.cost, abs=1e-6)
    else:
        assert search.plan is None


def cost_in_order(instance, order, probe=False):
    passes = Passes(Model(to_arrays(instance), PARAMS), PARAMS)
    passes.begin(order, probe, math.inf)
    passes.work(10**12, math.inf)
    return passes.cost


def one_week(demand, hours, volumes, **more):
    chipper = {"speed_kmh": 30, "cost_per_hour": 300, "load_hours": 1, "unload_hours": 2, "stand_move_hours": 1}
    stands = [{"id": f"S{s}", "district": "A", "volume": volume, "rate": 10} for s, volume in enumerate(volumes)]
    data = {"name": "one-week", "holding_cost": 1, "initial_inventory": 0, "chipper": chipper, "stands": stands}
    weeks = [{"demand": demand, "hours": hours}]
    return Instance.model_validate({**data, "weeks": weeks, "districts": [{"id": "A"}], **more})


@pytest.mark.parametrize("rules", [False, True])
def test_it_proves_what_brute_force_finds(rules):
    instances = [tiny_instance(seed, rules=rules) for seed in range(200)]
    optima = [brute_force(instance) for instance in instances]
    assert 10 < optima.count(math.inf) < 150
    for instance, optimum in zip(instances, optima, strict=True):
        assert_proves(instance, optimum)


@pytest.mark.parametrize("rules", [False, True])
def test_every_order_of_the_weeks_gives_the_optimum(rules):
    for seed in range(1000, 1030):
        instance = tiny_instance(seed, rules=rules, stands=5, weeks=4)
        optimum = brute_force(instance)
        for order in itertools.permutations(range(len(instance.weeks))):
            assert cost_in_order(instance, order) == pytest.approx(optimum, abs=1e-6), (seed, order)
        assert cost_in_order(instance, order, probe=True) == pytest.approx(optimum, abs=1e-6), seed


def test_orders_agree_beyond_the_reach_of_brute_force():
    for seed in range(60):
        instance = tiny_instance(seed, rules=seed % 2, stands=10, districts=4, weeks=5)
        weeks = list(range(len(instance.weeks)))
        optimum = cost_in_order(instance, weeks)
        random.Random(seed).shuffle(weeks)
        for probe in (False, True):
            assert cost_in_order(instance, weeks, probe) == pytest.approx(optimum, abs=1e-6), seed
        assert_proves(instance, optimum)


@pytest.mark.parametrize(("name", "optimum"), [("thesis-h0", 18.8), ("thesis-h10", 44.9), ("thesis-h200", 188.3)])
def test_it_proves_the_optima_of_the_thesis(name, optimum):
    assert_proves(thesis(name), optimum)


def test_the_bound_rises_to_the_optimum_over_many_instalments():
    search, bounds = ExactSearch(to_arrays(thesis("thesis-h200")), PARAMS), []
    while not search.finished:
        search.advance(0, math.inf)
        bounds.append(search.bound)
    assert bounds == sorted(bounds) and len(set(bounds)) > 3
    assert bounds[-1] == pytest.approx(188.3)


def test_an_optimum_known_elsewhere_is_proven_without_a_plan():
    search = solved(thesis("thesis-h10"), upper=44.9)
    assert (search.bound, search.plan) == (44.9, None)


def test_a_plan_known_elsewhere_is_beaten():
    assert solved(thesis("thesis-h10"), upper=44.91).cost == pytest.approx(44.9)


@pytest.mark.parametrize(("excess", "feasible"), [(0.9e-6, True), (1.1e-6, False)])
def test_its_tolerances_are_the_checkers(excess, feasible):
    assert_proves(one_week(30 + excess, 40, [10, 20]), 0 if feasible else math.inf)
    assert_proves(one_week(30, 4 - excess, [10, 20]), 0 if feasible else math.inf)
    assert_proves(one_week(25, 40, [10, 20], storage_capacity=5 - excess), 5 if feasible else math.inf)


def test_a_year_without_stands_buys_its_demand():
    assert_proves(one_week(30, 40, [], purchase_price=2), 60)


def test_a_large_instance_is_refused():
    arrays = to_arrays(generate(stands=120))
    assert not applies(arrays, PARAMS)
    with pytest.raises(ValueError, match="too large"):
        ExactSearch(arrays, PARAMS)


def test_warming_up_compiles_the_only_signature():
    warm_up()
    solved(thesis("thesis-h0"))
    assert len(explore.signatures) == 1
