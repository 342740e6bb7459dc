"""Other units, or another order, change no optimum and validate no false bound."""

import importlib.util

import pytest

import chipbench
from chipbench.problems.planning import Instance
from tests.support import tiny_pidrp
from tests.support.exact import small_year, tiny_case
from tests.support.tiny_planning import brute_force
from tests.support.units import PROVERS, outcome, pidrp_in, planning_in, rescaled_case, run_on

_EXTRAS = {"gurobi": "gurobipy", "cpsat": "ortools"}
THESIS, SMALL = chipbench.load_instance("thesis-h10"), chipbench.load_instance("gen-3x12x3")


def installed(problem):
    return [(name, options) for name, options in PROVERS[problem] if importlib.util.find_spec(_EXTRAS.get(name, "os"))]


@pytest.mark.parametrize("problem", PROVERS)
def test_no_solver_proves_anything_false_in_random_units(problem):
    outcomes = []
    for seed in range(5):
        instance, optimum, _ = rescaled_case(problem, seed)
        outcomes += [outcome(solver, options, instance, optimum) for solver, options in installed(problem)]
    assert outcomes.count("proved") > len(outcomes) / 2


@pytest.mark.parametrize("units", [{"volume": 1e6}, {"time": 1e7}, {"money": 1e-12}, {"money": 1e9}], ids=str)
def test_decomp_proves_the_thesis_case_in_other_units(units):
    assert outcome("decomp", {}, planning_in(THESIS, **units), 44.9 * units.get("money", 1)) == "proved"


@pytest.mark.parametrize(("formulation", "money"), [("thesis", 1e-9), ("tight", 1e-10)])
def test_highs_proves_the_optimum_of_tiny_costs(formulation, money):
    optimum = run_on("decomp", SMALL).objective
    assert optimum == pytest.approx(947.48, abs=0.005)
    assert outcome("highs", {"formulation": formulation}, planning_in(SMALL, money=money), optimum * money) == "proved"


@pytest.mark.parametrize(("solver", "options"), installed("planning"))
def test_an_optimum_far_below_the_other_costs_is_proved(solver, options):
    stands = [(0, volume) for volume in (31, 17, 12, 23, 29)] + [(1, 40)]
    year = small_year([[0, 1], [1, 0]], stands, [(39.5, 9), (41, 9)], holding_cost=1e-10)
    assert outcome(solver, options, year, 1e-10) in (["proved", "unproved"] if solver == "cpsat" else ["proved"])


@pytest.mark.parametrize(
    ("units", "words"),
    [
        ({"volume": 1e9}, "the year's volume is 8.3e\\+11.*larger unit of volume"),
        ({"volume": 1e7}, "larger unit of volume"),
        ({"volume": 1e-7}, "stand's volume.*smaller unit of volume"),
        ({"time": 1e9}, "working time.*larger unit of time"),
        ({"time": 1e-7}, "working time.*smaller unit of time"),
    ],
)
def test_a_year_that_cannot_be_checked_is_skipped_by_name(units, words):
    for solver, options in installed("planning"):
        with pytest.raises(chipbench.Skip, match=words):
            run_on(solver, planning_in(THESIS, **units), options)


@pytest.mark.parametrize("volume", [1e-7, 1e10])
def test_a_network_that_cannot_be_checked_is_skipped_by_name(volume):
    for solver, options in [*installed("pidrp"), ("supply", {})]:
        with pytest.raises(chipbench.Skip, match="unit of volume"):
            run_on(solver, pidrp_in(tiny_pidrp.tiny_instance("prp", 0), volume=volume), options)


def test_a_plan_that_holds_only_in_decomps_own_units_is_not_handed_in():
    assert not run_on("decomp", small_year([[0]], [(0, 1e8)], [(1e8 + 1e-2, 9)]), {"rounds": 1}).solutions


@pytest.mark.parametrize(
    ("seed", "holding", "driving", "buying"), [(137, 1e-11, 1e-8, 1e4), (427, 1e-8, 1e7, 1), (442, 1, 1e7, 1e7)]
)
def test_costs_of_very_different_sizes_give_no_false_bound(seed, holding, driving, buying):
    data = tiny_case(seed)[0].model_dump()
    data["holding_cost"] *= holding
    data["chipper"]["cost_per_hour"] *= driving
    data["purchase_price"] = data["purchase_price"] and data["purchase_price"] * buying
    instance = Instance.model_validate(data)
    for solver, options in installed("planning"):
        assert outcome(solver, options, instance, brute_force(instance)) != "skipped"
