"""The bound that keeps stands whole never passes the optimum, and sees the stock that split stands hide."""

import functools
import itertools
import math

import numpy as np
import pytest

from chipbench.problems.planning import Instance, to_arrays
from chipbench.problems.planning.generator import generate
from chipbench_plugins.decomp.bound import BoundSearch
from chipbench_plugins.decomp.bound.patterns import PatternRelaxation, applies, knapsack, sets
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.params import BoundParams, PatternParams
from tests.support.tiny_planning import brute_force, tiny_instance

CASES = [(seed, rules) for seed in range(60) for rules in (False, True)]


@functools.cache
def tiny(seed, rules):
    """Every other case has hours to spare, so that the relaxation comes close and an error would show."""
    data = tiny_instance(seed, rules=rules).model_dump()
    data["weeks"] = [week | {"hours": week["hours"] * (100 if seed % 2 else 1)} for week in data["weeks"]]
    instance = Instance.model_validate(data | {"holding_cost": data["holding_cost"] or 1})
    return to_arrays(instance), brute_force(instance)


def year(volumes, demands, **rules):
    """A district for each list of volumes, 10 apart in cost, and hours to spare."""
    chipper = {"speed_kmh": 1, "cost_per_hour": 1, "load_hours": 0, "unload_hours": 0, "stand_move_hours": 0}
    stands = [(d, volume) for d, sizes in enumerate(volumes) for volume in sizes]
    data = {
        "name": "year",
        "holding_cost": 1,
        "initial_inventory": 0,
        "chipper": chipper,
        "weeks": [{"demand": demand, "hours": 999} for demand in demands],
        "districts": [
            {
                "id": f"D{d}",
            }
            for d in range(len(volumes))
        ],
        "district_km": (10 - 10 * np.eye(len(volumes))).tolist(),
        "stands": [{"id": f"S{s}", "district": f"D{d}", "volume": v, "rate": 9} for s, (d, v) in enumerate(stands)],
    }
    return Instance.model_validate(data | rules)


def proven(arrays, upper=math.inf, known=0.0, **changes):
    params = PatternParams(**{"cells": 2000, "max_visits": 6, "lookahead": 1, "min_stock": 0.2} | changes)
    relaxation = PatternRelaxation(arrays, params, BoundState(known, upper), 0.0)
    list(relaxation.steps())
    return relaxation


@pytest.mark.parametrize(("cells", "least_met"), [(7, 3), (2000, 12)])
def test_the_bound_never_passes_the_optimum_on_a_coarse_grid_or_a_fine_one(cells, least_met):
    met = 0
    for case in CASES:
        arrays, optimum = tiny(*case)
        if optimum < math.inf:
            bound = proven(arrays, 2 * optimum + 1, cells=cells, max_stock=4).bound
            assert bound <= optimum + 1e-9, case
            met += bound > 0.95 * optimum > 0
    assert met >= least_met


def test_without_a_plan_the_search_ends_and_refutes_only_what_is_infeasible():
    bounds = [(proven(tiny(*case)[0], cells=50, max_visits=3).bound, tiny(*case)[1]) for case in CASES[:60]]
    assert all(bound <= optimum + 1e-9 for bound, optimum in bounds)
    assert any(bound == math.inf for bound, _ in bounds)


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        (year([[60, 60, 90]], [100, 110]), 20),
        (year([[250], [100, 100]], [100, 100]), 0),
        (year([[250, 100], [100]], [100, 100]), 10),
        (year([[50, 100], [70]], [50, 70, 100]), 20),
        (year([[90, 90]], [100, 100], purchase_price=2), 40),
        (year([[130, 110]], [100, 100], safety_stock=20), 70),
    ],
    ids=["no sum fits", "another district", "a move saves stock", "a revisit", "buying", "safety stock"],
)
def test_the_bound_meets_the_optimum_where_whole_stands_decide(instance, optimum):
    assert brute_force(instance) == pytest.approx(optimum)
    assert 0.97 * optimum - 0.1 <= proven(to_arrays(instance)).bound <= optimum


def test_a_plan_that_holds_only_by_the_checkers_tolerance_is_not_lost():
    instance = year([[100 - 9e-7, 100, 150]], [100, 100])
    assert proven(to_arrays(instance)).bound <= brute_force(instance) == 0


def test_the_search_shares_its_time_with_the_patterns_and_suggests_their_walk():
    arrays = to_arrays(year([[50, 100], [70]], [50, 70, 100]))
    split, whole = (
        BoundSearch(arrays, BoundParams(patterns={"max_stands": most}), itertools.count().__next__) for most in (0, 9)
    )
    assert split.advance(math.inf, 99) == pytest.approx(10, abs=0.01)
    assert whole.advance(math.inf, 99) == pytest.approx(20, abs=0.01)
    assert [0, 1, 0] in whole.walks()


def test_no_walk_is_priced_out_of_reach_of_another_methods_bound():
    arrays = to_arrays(year([[60, 60, 60, 60]], [100, 100]))
    assert proven(arrays).prices and not proven(arrays, known=500).prices


def test_a_walk_with_too_many_legs_keeps_its_quick_bound():
    relaxation = proven(to_arrays(year([[60, 60], [90]], [100, 110])), max_legs=1)
    assert not relaxation.prices and relaxation.bound == pytest.approx(10, abs=1e-4)


@pytest.mark.parametrize("options", [{"districts": 17}, {"stands": 900}, {"holding_cost": 0}])
def test_years_too_large_or_with_free_stock_are_left_to_the_other_methods(options):
    assert applies(to_arrays(generate(0)), PatternParams())
    assert not applies(to_arrays(generate(0, **options)), PatternParams())


def test_a_stand_forces_what_its_best_week_leaves_over():
    assert sets.forced_holding(to_arrays(year([[80, 150]], [10, 100, 30, 5]))) == pytest.approx([0, 85], abs=1e-4)


def test_the_knapsack_finds_the_cheapest_set_with_each_stand_rounded_either_way():
    rng = np.random.default_rng(0)
    size, price = rng.integers(0, 12, 6), rng.integers(0, 50, 6).astype(np.float32)
    cost, choice = np.array([0] + [np.inf] * 39, np.float32), np.empty((6, 40), np.uint8)
    knapsack.fill(size, price, cost, np.empty(41, np.float32), choice)
    ways = np.array(list(itertools.product(range(3), repeat=6)))
    volumes, costs = ((ways > 0) * (size + ways - 1)).sum(axis=1), (ways > 0) @ price
    assert cost.tolist() == [costs[volumes == cells].min(initial=np.inf) for cells in range(40)]
    reached = np.flatnonzero(np.isfinite(cost))
    left, chosen = reached.copy(), np.zeros((len(reached), 6), np.bool_)
    knapsack.trace(size, choice, left, chosen)
    assert not left.any() and (chosen @ price).tolist() == cost[reached].tolist()
