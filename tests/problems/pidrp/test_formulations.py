import math
import os
from pathlib import Path

import pytest

import chipbench
from chipbench.mip.model import Compiled
from chipbench.mip.polisher import Polisher
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.formulations import FORMULATIONS
from chipbench.problems.pidrp.generator import generate, with_witness
from chipbench_plugins import highs, scip
from tests.support.exact import assert_proves
from tests.support.tiny_pidrp import CONVENTIONS, supply, tiny_case

[HIGHS], [SCIP] = highs.chipbench_solvers(), scip.chipbench_solvers()
SEEDS = range(8)
each_formulation = pytest.mark.parametrize("formulation", FORMULATIONS, ids=lambda formulation: formulation.name)


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_brute_force(convention, seed):
    instance, optimum = tiny_case(convention, seed)
    for formulation in FORMULATIONS:
        assert_proves(supply(SCIP if seed % 4 < 2 else HIGHS, instance, {"formulation": formulation.name}), optimum)


def test_the_random_cases_have_one_depot_or_two_and_some_are_infeasible():
    cases = [(convention, *tiny_case(convention, seed)) for convention in CONVENTIONS for seed in SEEDS]
    solved = {(convention, len(instance.depots)) for convention, instance, optimum in cases if optimum < math.inf}
    assert len(solved) == 2 * len(CONVENTIONS)
    assert any(optimum == math.inf for *_, optimum in cases)


@each_formulation
@pytest.mark.parametrize("convention", ["thesis", "irp", "prp"])
def test_a_solution_is_a_point_that_costs_no_more(formulation, convention):
    instance, solution = with_witness(plants=7, periods=4, depots=2, convention=convention)
    compiled = Compiled(formulation.build(instance))
    point = Polisher(compiled.matrix)(compiled.encode(solution))
    decoded = check(instance, compiled.decode(point))
    assert decoded.feasible
    assert decoded.objective <= compiled.matrix.cost @ point + compiled.matrix.offset + 1e-6
    assert compiled.matrix.cost @ point + compiled.matrix.offset <= check(instance, solution).objective + 1e-6


@each_formulation
def test_a_network_too_large_to_build_is_skipped(formulation):
    with pytest.raises(chipbench.Skip, match="100,000 arcs"):
        formulation.build(generate(plants=150, periods=6))


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="needs the public data")
@pytest.mark.parametrize(("name", "optimum"), [("S_abs1n5_2_H3", 2027.75), ("S_abs2n5_3_H3", 2156.69)])
@pytest.mark.parametrize("solver", [HIGHS, SCIP], ids=["highs", "scip"])
def test_published_optima_are_proved(solver, name, optimum):
    run = supply(solver, chipbench.load_instance(Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "irp", f"{name}.dat")))
    assert run.objective == pytest.approx(optimum)
    assert_proves(run, run.objective)
