import math

import pytest

import chipbench
from chipbench.mip.model import Compiled
from chipbench.mip.polisher import Polisher
from chipbench.plugin.selection import why_skipped
from chipbench.problems.pidrp import Instance, Solution, hooks
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.formulations import FORMULATIONS
from chipbench_plugins import highs
from tests.support.exact import assert_proves
from tests.support.tiny_pidrp import CONVENTIONS, best_solution, supply, whole_case

[HIGHS] = highs.chipbench_solvers()
CASES = [(convention, seed) for convention in CONVENTIONS for seed in range(3)]


def faults(made, sent, period=None, **keys):
    plant, depot = {"id": "p", "x": 1, "y": 0, "demand": [1]}, {"id": "d", "x": 0, "y": 0}
    data = {"name": "one", "truck_capacity": 9, "periods": [period or {}], "depots": [depot], "plants": [plant]}
    plan = {"production": made, "routes": [{"depot": "d", "stops": [{"plant": "p", "amount": sent}]}]}
    solution = Solution.model_validate({"instance": "one", "periods": [plan]})
    return [(v.rule, v.where.get("plant")) for v in check(Instance.model_validate(data | keys), solution).violations]


def test_fractions_break_only_the_rule():
    assert faults(2.5, 1.5) == []
    assert faults(2.5, 1.5, whole_amounts=True) == [("whole_amounts", None), ("whole_amounts", "p")]


def test_round_off_and_fixed_production_are_no_fractions():
    assert faults(2.5, 2 - 1e-8, {"fixed_production": 2.5}, whole_amounts=True) == []


def test_a_truck_must_hold_a_whole_amount():
    with pytest.raises(ValueError, match="holds no whole amount"):
        faults(1, 1, whole_amounts=True, truck_capacity=0.5)


@pytest.mark.parametrize(("convention", "seed"), CASES)
def test_the_optimum_is_that_of_brute_force(convention, seed):
    instance, optimum = whole_case(convention, seed)
    for formulation in FORMULATIONS:
        assert_proves(supply(HIGHS, instance, {"formulation": formulation.name}), optimum)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_rule_costs_something_in_the_random_cases(convention):
    instance, optimum = next(case for seed in range(3) if (case := whole_case(convention, seed))[1] < math.inf)
    assert supply(HIGHS, instance.model_copy(update={"whole_amounts": False})).objective < optimum - 0.01


@pytest.mark.parametrize("formulation", FORMULATIONS, ids=lambda formulation: formulation.name)
def test_a_start_keeps_its_amounts(formulation):
    instance, optimum = whole_case("prp", 0)
    compiled = Compiled(formulation.build(instance))
    point = Polisher(compiled.matrix)(compiled.encode(best_solution(instance)))
    assert check(instance, compiled.decode(point)).objective == pytest.approx(optimum)


def test_a_solver_that_does_not_declare_the_rule_is_skipped():
    solver, [problem] = chipbench.Solver("mine", ["pidrp"], print), hooks.chipbench_problems()
    assert why_skipped(solver, problem, whole_case("irp", 0)[0]) == "it cannot honour whole_amounts"
