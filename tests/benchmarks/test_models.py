import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import chipbench
from chipbench.mip.model import Compiled
from chipbench.problems import network
from chipbench.problems.network import formulations as network_formulations
from chipbench.problems.network import generator as network_generator
from chipbench.problems.planning import from_plan
from chipbench.problems.planning.formulations import FORMULATIONS
from chipbench.problems.planning.generator import generate_with_plan


@pytest.mark.benchmark(group="model building")
@pytest.mark.parametrize("formulation", FORMULATIONS, ids=lambda formulation: formulation.name)
@pytest.mark.parametrize("scale", [pytest.param(1, id="1x"), pytest.param(10, id="10x", marks=pytest.mark.timed_only)])
def test_building_a_matrix(benchmark, formulation, scale):
    instance, plan = generate_with_plan(stands=120 * scale, districts=8, weeks=12, hours=40 * scale)
    compiled = benchmark.pedantic(lambda: Compiled(formulation.build(instance)), rounds=3, warmup_rounds=1)
    solution = from_plan(instance, plan)
    assert cost_in_model(compiled, solution) == pytest.approx(chipbench.check(instance, solution).objective)


@pytest.mark.benchmark(group="model building")
@pytest.mark.parametrize("scale", [pytest.param(1, id="1x"), pytest.param(10, id="10x", marks=pytest.mark.timed_only)])
def test_building_the_matrix_of_a_network(benchmark, scale):
    instance, plan = network_generator.generate_with_plan(kind="quarter", stands=15 * scale)
    [formulation] = network_formulations.FORMULATIONS
    compiled = benchmark.pedantic(lambda: Compiled(formulation.build(instance)), rounds=3, warmup_rounds=1)
    solution = network.from_plan(instance, plan)
    assert 0 < cost_in_model(compiled, solution) <= chipbench.check(instance, solution).objective * (1 + 1e-9)


def cost_in_model(compiled, solution):
    """The optimum with every integer variable fixed as in the solution."""
    matrix, point = compiled.matrix, compiled.encode(solution)
    bounds = Bounds(np.where(matrix.integer, point, matrix.lower), np.where(matrix.integer, point, matrix.upper))
    result = milp(
        matrix.cost, bounds=bounds, constraints=LinearConstraint(matrix.rows, matrix.row_lower, matrix.row_upper)
    )
    assert result.success, result.message
    return result.fun + matrix.offset
