"""Rounds of the network's bound, from a point some way into the search."""

import pytest

from chipbench.problems.network import to_arrays
from chipbench.problems.network.generator import generate
from chipbench_plugins.decomp.network.bound.first_order import FirstOrder
from chipbench_plugins.decomp.network.bound.relaxation import Relaxation
from chipbench_plugins.decomp.network.bound_params import FirstOrderParams, RelaxationParams

ITERATIONS = 200
KINDS = ["quarter", *(pytest.param(kind, marks=pytest.mark.timed_only) for kind in ("fld", "region"))]


def built(arrays):
    relaxation = Relaxation(arrays, RelaxationParams())
    list(relaxation.build())
    return relaxation


@pytest.mark.benchmark(group="building a network's relaxation")
@pytest.mark.parametrize("kind", KINDS)
def test_building_the_relaxation(benchmark, kind):
    arrays = to_arrays(generate(kind=kind))
    relaxation = benchmark.pedantic(built, [arrays], rounds=5, warmup_rounds=1)
    assert len(relaxation.reached) == len(arrays.haul_cost) and len(relaxation.places)


@pytest.mark.benchmark(group=f"{ITERATIONS} iterations of a network's bound, with the proof")
@pytest.mark.parametrize("kind", KINDS)
def test_a_round_of_the_first_order_method(benchmark, kind):
    relaxation = built(to_arrays(generate(kind=kind)))
    method, columns = FirstOrder(relaxation, FirstOrderParams()), relaxation.model.column_axis
    points, bounds = [method.start()], []

    def one_round():
        point, bound, _ = yield from method.round(points.pop(), (columns.lower, columns.upper), ITERATIONS)
        points.append(point)
        bounds.append(bound)

    for _ in range(5):
        list(one_round())
    benchmark.pedantic(lambda: list(one_round()), rounds=10)
    assert max(bounds[1:]) > bounds[0]
