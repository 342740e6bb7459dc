import math
import subprocess
import sys

import pytest

import chipbench
from chipbench.mip.model import Compiled
from chipbench.mip.polisher import Polisher
from chipbench.problems.planning import from_plan
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.formulations import FORMULATIONS
from chipbench.problems.planning.generator import generate_with_plan
from chipbench_plugins import highs, scip
from tests.support.exact import CORNERS, assert_proves, tiny_case
from tests.support.recording_run import record

[HIGHS], [SCIP] = highs.chipbench_solvers(), scip.chipbench_solvers()
TIGHT, THESIS = FORMULATIONS
each_formulation = pytest.mark.parametrize("formulation", FORMULATIONS, ids=lambda formulation: formulation.name)


def assert_round_trip(formulation, instance, solution):
    compiled = Compiled(formulation.build(instance))
    point = Polisher(compiled.matrix)(compiled.encode(solution))
    cost = check(instance, solution).objective
    assert compiled.matrix.cost @ point + compiled.matrix.offset == pytest.approx(cost, abs=1e-6)
    assert check(instance, compiled.decode(point)).objective == pytest.approx(cost)


@each_formulation
@pytest.mark.parametrize("seed", range(80))
def test_the_optimum_is_that_of_brute_force(formulation, seed):
    instance, optimum = tiny_case(seed)
    assert_proves(record(SCIP if seed % 4 < 2 else HIGHS, instance, {"formulation": formulation.name}), optimum)


def test_the_random_cases_include_feasible_and_infeasible_ones():
    assert 10 < sum(math.isinf(tiny_case(seed)[1]) for seed in range(80)) < 40


@each_formulation
@pytest.mark.parametrize("corner", CORNERS)
def test_corner_cases(formulation, corner):
    instance, optimum = CORNERS[corner]
    run = record(HIGHS, instance, {"formulation": formulation.name})
    assert_proves(run, optimum)
    if run.best:
        assert_round_trip(formulation, instance, run.best)


@each_formulation
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_is_a_point_of_the_same_cost(formulation, seed):
    instance, plan = generate_with_plan(seed, stands=40, districts=5, weeks=6, holidays=1)
    assert_round_trip(formulation, instance, from_plan(instance, plan))


@pytest.mark.parametrize("solver", [HIGHS, SCIP], ids=["highs", "scip"])
def test_the_first_case_of_the_thesis_is_proved(solver):
    run = record(solver, chipbench.load_instance("thesis-h0"))
    assert run.objective == pytest.approx(18.80)
    assert_proves(run, run.objective)


def test_the_tight_relaxation_pays_for_the_route_and_that_of_the_thesis_does_not():
    from scipy.optimize import milp

    def relaxation(formulation):
        matrix = Compiled(formulation.build(chipbench.load_instance("gen-8x120x12"))).matrix
        rows = (matrix.rows, matrix.row_lower, matrix.row_upper)
        return milp(matrix.cost, bounds=(matrix.lower, matrix.upper), constraints=[rows]).fun + matrix.offset

    assert relaxation(THESIS) < 100
    assert 1500 < relaxation(TIGHT) < 1556.6


def test_declaring_formulations_and_engines_imports_no_heavy_library():
    modules = "chipbench.problems.planning.hooks, " + ", ".join(
        f"chipbench_plugins.{name}" for name in ("highs", "scip", "gurobi", "cpsat", "greedy")
    )
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pyomo", "scipy", "highspy", "pyscipopt", "gurobipy", "ortools"} & set(loaded)
