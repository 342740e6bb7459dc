import pytest

import chipbench
from chipbench.mip.writing import write
from chipbench.problems.milp import Solution
from chipbench.problems.milp.formulations import build
from chipbench.problems.milp.generator import generate


@pytest.fixture(scope="module", params=[10**4, pytest.param(10**6, marks=pytest.mark.timed_only)])
def model(request):
    """With so many nonzeros."""
    return generate(name="model", columns=request.param // 10, rows=request.param // 20, row_length=20)


@pytest.mark.benchmark(group="reading a model")
@pytest.mark.parametrize(("suffix", "kind"), [("mps", "mps"), ("lp", "cpxlp")], ids=["mps", "lp"])
def test_reading_a_model(benchmark, model, tmp_path, suffix, kind):
    write(build(model), path := tmp_path / f"model.{suffix}", kind)
    read = benchmark.pedantic(chipbench.load_instance, [path], rounds=3)
    assert (read.variables, read.constraints) == (model.variables, model.constraints)


@pytest.mark.benchmark(group="checking a point")
def test_checking_a_point(benchmark, model):
    solution = Solution(instance="model", values=dict.fromkeys(model.variables.names, 1))
    verdict = benchmark.pedantic(chipbench.check, [model, solution], rounds=3)
    assert verdict.objective == sum(model.variables.objective) and not verdict.feasible
