"""Moves of decomp's kernels, each timed from a state that a real run reaches."""

import dataclasses
import inspect
import itertools
import math

import pytest

from chipbench_plugins import decomp
from chipbench_plugins.decomp.heuristic import annealer, beam, packer, packing, tours
from chipbench_plugins.decomp.heuristic.evaluation import evaluate_walk
from chipbench_plugins.decomp.heuristic.schedule import recount
from tests.support.recording_run import record

MOVES = 10_000
[DECOMP] = decomp.chipbench_solvers()


class Intercepted(Exception):
    pass


def arguments_of_call(number, caller, name, instance):
    """Run the solver until the module ``caller`` makes this call of a kernel, and return its arguments by name."""
    kernel, calls, caught = getattr(caller, name), itertools.count(1), {}

    def intercept(*arguments):
        if next(calls) < number:
            return kernel(*arguments)
        caught.update(inspect.signature(kernel.py_func).bind(*arguments).arguments)
        raise Intercepted

    DECOMP.warm_up()
    with pytest.MonkeyPatch.context() as patch, pytest.raises(Intercepted):
        patch.setattr(caller, name, intercept)
        record(dataclasses.replace(DECOMP, warm_up=None), instance, {"rounds": 10}, time_limit=600)
    return caught | {"steps": MOVES}


@pytest.mark.benchmark(group=f"{MOVES:,} moves")
def test_annealing_a_walk(benchmark, year):
    given = arguments_of_call(2, annealer, "anneal_walk", year[0])
    walks = given["search"].current, given["search"].best
    before = [walk.summary["cost"][0] for walk in walks]
    benchmark.pedantic(annealer.anneal_walk, kwargs=given, rounds=10)
    after = [walk.summary["cost"][0] for walk in walks]
    assert after != before and after[1] <= before[1]
    assert after == pytest.approx([evaluate_walk(given["evaluator"], walk, math.inf, 0.0) for walk in walks])


@pytest.mark.benchmark(group=f"{MOVES:,} moves")
def test_annealing_a_tour(benchmark, year):
    given = arguments_of_call(10, tours, "anneal_tour", year[0])
    benchmark.pedantic(tours.anneal_tour, kwargs=given, rounds=50)
    tour = given["tour"]
    order = tour.order[: tour.state["size"][0] + 1]
    assert tour.cost[order[:-1], order[1:]].sum() == pytest.approx(tour.state["cost"][0])


def test_filling_a_week_of_the_beam(benchmark, year):
    given = arguments_of_call(5, beam, "fill_week", year[0])
    del given["steps"]
    benchmark.pedantic(beam.fill_week, kwargs=given, rounds=50)
    scores = given["children"].ranking.key
    assert math.isfinite(scores[0]) and (scores[:-1] <= scores[1:]).all()


@pytest.mark.benchmark(group=f"{MOVES:,} moves")
def test_annealing_stands(benchmark, year, monkeypatch):
    monkeypatch.setattr(packer.Packer, "_search_beam", lambda *_: iter(()))
    given = arguments_of_call(30, packing, "anneal_stands", year[0])
    schedule = given["schedule"]
    before = schedule.week_of.copy()
    benchmark.pedantic(packing.anneal_stands, kwargs=given, rounds=50)
    assert (schedule.week_of != before).any()
    incremental = {name: getattr(schedule, name)[:-1].copy() for name in ("production", "used", "stock")}
    recount(given["arrays"], schedule)
    for name, values in incremental.items():
        assert values == pytest.approx(getattr(schedule, name)[:-1], abs=1e-5), name
