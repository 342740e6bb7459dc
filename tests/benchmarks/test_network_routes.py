"""The network's searches for routes and stands, and its linear program, after a short annealing of the routes."""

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
from chipbench_plugins.decomp.network.schedule.annealer import Annealer
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.schedule.start import from_outline

CALLS = 10
PARAMS, STAND_PARAMS = HeuristicParams(), ScheduleParams()


def outline_of(routing):
    def steps():
        yield (yield from routing.outline())

    return list(steps())[-1]


@pytest.fixture(params=["quarter", pytest.param("fld", marks=pytest.mark.timed_only)])
def routing(request):
    arrays = to_arrays(generate(kind=request.param))
    wood, random = Wood(arrays, PARAMS.wood), new_random(np.random.default_rng(0))
    design = first_design(arrays, wood, PARAMS.peak_weeks)
    routing = Routing(arrays, wood, PARAMS, design, idle_weeks(arrays), wood.first_market(), random)
    routing.idle_cost, routing.parts = routing.cost, (arrays, wood, STAND_PARAMS, random)
    list(routing.anneal([0.5] * 3 * CALLS, *PARAMS.route_range))
    return routing


@pytest.mark.benchmark(group=f"{CALLS * PARAMS.steps_per_call:,} changes to a network's routes")
def test_annealing_routes(benchmark, routing):
    benchmark.pedantic(lambda: list(routing.anneal([0.5] * CALLS, *PARAMS.route_range)), rounds=10)
    assert routing.cost < 0.9 * routing.idle_cost


@pytest.mark.benchmark(group="the linear program of a network's routes")
def test_outlining(benchmark, routing):
    outline = benchmark.pedantic(lambda: outline_of(routing), rounds=5)
    assert outline.cost == pytest.approx(routing.cost, rel=0.25)


@pytest.mark.benchmark(group=f"{CALLS * STAND_PARAMS.steps_per_call:,} changes to a network's stands and loads")
def test_annealing_stands(benchmark, routing):
    annealer = Annealer(*routing.parts, from_outline(routing.parts[0], outline_of(routing), None))
    benchmark.pedantic(lambda: list(annealer.anneal([0.8] * CALLS)), rounds=10, warmup_rounds=1)
    assert (annealer.schedule.sources["chipper"] >= 0).mean() > 0.2
