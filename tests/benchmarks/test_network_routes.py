"""The network's search for routes, and its linear program, from routes that have had a short annealing."""

import numpy as np
import pytest

from chipbench.problems.network import to_arrays
from chipbench.problems.network.generator import generate
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.network.heuristic.designs import first_design
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.routes import idle_weeks
from chipbench_plugins.decomp.network.heuristic.routing import Routing
from chipbench_plugins.decomp.network.heuristic.wood import Wood

CALLS = 10
PARAMS = HeuristicParams()


@pytest.fixture(params=["quarter", pytest.param("fld", marks=pytest.mark.timed_only)])
def routing(request):
    arrays = to_arrays(generate(kind=request.param))
    wood, random = Wood(arrays, PARAMS.wood), new_random(np.random.default_rng(0))
    design = first_design(arrays, wood, PARAMS.peak_weeks)
    routing = Routing(arrays, wood, PARAMS, design, idle_weeks(arrays), wood.first_market(), random)
    routing.idle_cost = routing.cost
    list(routing.anneal([0.5] * 3 * CALLS, *PARAMS.route_range))
    return routing


@pytest.mark.benchmark(group=f"{CALLS * PARAMS.steps_per_call:,} changes to a network's routes")
def test_annealing_routes(benchmark, routing):
    benchmark.pedantic(lambda: list(routing.anneal([0.5] * CALLS, *PARAMS.route_range)), rounds=10)
    assert routing.cost < 0.9 * routing.idle_cost


@pytest.mark.benchmark(group="the linear program of a network's routes")
def test_outlining(benchmark, routing):
    def outline():
        outlines.append((yield from routing.outline()))

    outlines = []
    benchmark.pedantic(lambda: list(outline()), rounds=5)
    assert outlines[-1].cost == pytest.approx(routing.cost, rel=0.25)
