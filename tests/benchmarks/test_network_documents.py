from functools import cache
from types import SimpleNamespace

import pytest

import chipbench
from chipbench.problems.network import from_plan, to_arrays
from chipbench.problems.network.generator import generate
from chipbench_plugins._shared.network_construction import greedy_plans

SIZES = {"1x": {}, "10x": {"stands": 17_320, "chippers": 30}}
RUN = SimpleNamespace(seed=0, remaining=lambda: 1.0)


@cache
def _planned(size):
    instance = generate(1, kind="fld", **SIZES[size])
    cost, plan = next(greedy_plans(to_arrays(instance), RUN))
    return instance, from_plan(instance, plan), cost


@pytest.fixture(params=["1x", pytest.param("10x", marks=pytest.mark.timed_only)])
def planned(request):
    return _planned(request.param)


@pytest.mark.benchmark(group="network: reading")
def test_reading(benchmark, planned, tmp_path):
    (path := tmp_path / "network.json").write_text(planned[0].model_dump_json())
    assert benchmark(chipbench.load_instance, path).stands == planned[0].stands


@pytest.mark.benchmark(group="network: checking")
def test_checking(benchmark, planned):
    instance, solution, cost = planned
    verdict = benchmark(chipbench.check, instance, solution)
    assert verdict.feasible and verdict.objective == pytest.approx(cost)


@pytest.mark.benchmark(group="network: the first greedy plan")
def test_greedy(benchmark, planned):
    instance, _, cost = planned
    assert benchmark(lambda: next(greedy_plans(to_arrays(instance), RUN)))[0] == cost
