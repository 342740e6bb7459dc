"""Matheuristics: variables fixed by name, and an engine for the rest."""

import inspect
import random
from dataclasses import replace

import highspy
import pytest

from chipbench import mip
from chipbench.catalog.instances import Catalog
from chipbench.harness.in_process import run_in_process
from chipbench.harness.job import Limits
from chipbench.harness.schedule import make_jobs
from chipbench.plugin.discovery import load_registry
from chipbench_plugins import fixopt

REGISTRY = load_registry()
SMALL = Catalog(REGISTRY).case("gen-3x12x3")
BEST = SMALL.read_solution(SMALL.path.parent / "best/gen-3x12x3.json")


def run(spec, case=SMALL):
    highspy.Highs.resetGlobalScheduler(True)
    return run_in_process(REGISTRY, case, make_jobs(REGISTRY, {case.name: case}, [spec], [0], Limits(60))[0])


@pytest.fixture
def attempt(monkeypatch):
    """The record of a solver that calls ``steps(subproblem, run)``."""

    def record(steps, case=SMALL):
        def solve(instance, run):
            steps(mip.Subproblem(instance, run), run)

        monkeypatch.setitem(
            REGISTRY.solvers, "lk", replace(REGISTRY.solver("fixopt"), name="lk", problems=["*"], solve=solve)
        )
        return run("lk", case)

    return record


def cost(solution):
    return SMALL.check(solution).objective


@pytest.mark.parametrize("engine", ["highs", "scip:param.limits/nodes=1000"])
def test_fixing_restricts_and_freeing_restores_and_neither_proves_anything(attempt, engine):
    found = []

    def steps(model, run):
        model.fix(model.names("chip"), 0)
        found.append((model.solve(engine, 20, start=BEST), model.solved))
        model.free()
        model.fix(model.names("chip", where=lambda stand, week: (stand, week) == (7, 0)), 0)
        found.append((model.solve(engine, 20, start=BEST), model.solved))
        model.free("chip(7_0)")
        found.append((model.solve(engine, 20), model.solved))

    record = attempt(steps)
    (nothing, dearer, best), solved = zip(*found, strict=True)
    assert nothing is None and all(solved)
    assert "S8" not in [stand for visit in dearer.weeks[0].visits for stand in visit.stands]
    assert cost(dearer) > cost(best) == pytest.approx(cost(BEST))
    assert (record.status, record.bound, record.metrics["subproblems"]) == ("feasible", None, 3)


def test_with_no_time_the_start_comes_back(attempt):
    found = []
    attempt(lambda model, run: found.extend([model.solve("highs", 0, start=BEST), model.solved]))
    assert (cost(found[0]), found[1]) == (pytest.approx(cost(BEST)), False)


def test_what_it_found_stands_if_it_fails_later(attempt):
    record = attempt(lambda model, run: (model.fix(model.names(), BEST), model.solve("highs", 20), 1 / 0))
    assert (record.status, record.ended, record.objective) == ("feasible", "raised", pytest.approx(cost(BEST)))


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (lambda model, run: model.names("chips"), "Did you mean 'chip'"),
        (lambda model, run: model.fix("chip(4,0)", 1), "no variable 'chip(4,0)'. Did you mean"),
        (lambda model, run: model.fix("chip(4_0)", 0.5), "chip(4_0) cannot take the value 0.5"),
        (lambda model, run: model.fix("chip(4_0)", 2), "chip(4_0) cannot take the value 2"),
        (lambda model, run: model.solve("greedy", 1), "greedy is no MIP engine"),
    ],
)
def test_a_mistake_is_named(attempt, steps, words):
    assert words in attempt(steps).message


def test_a_model_from_a_file_has_families_and_keeps_its_sense(attempt, tmp_path):
    (file := tmp_path / "pick.lp").write_text(
        "Maximize\n obj: 5 x(1) + 3 x(2) + y\nSubject To\n c: x(1) + x(2) + y <= 2\nBinary\n x(1) x(2) y\nEnd\n"
    )
    case = Catalog(REGISTRY).case(str(file))
    record = attempt(
        lambda model, run: (model.fix(model.names("x", where=lambda i: i < 2), 0), model.solve("highs", 9)), case
    )
    assert (record.status, record.objective, record.bound) == ("feasible", 4, None)
    assert run("highs", case).metrics["root_bound"] == pytest.approx(8)


def test_fix_and_optimise_improves_on_its_start_and_is_short():
    record = run("fixopt:rounds=3:seconds=20")
    assert record.objective < run("greedy").objective
    assert (record.status, record.bound, record.metrics["subproblems"]) == ("feasible", None, 3)
    assert len(inspect.getsource(fixopt).splitlines()) <= 60


def test_the_stretches_have_the_width_and_reach_every_week():
    for weeks, width in [(1, 2), (3, 3), (12, 1), (12, 5)]:
        drawn = [fixopt.stretches(random.Random(seed), weeks, width) for seed in range(200)]
        assert {len(free) for free in drawn} == {min(width, weeks)}
        assert set().union(*drawn) == set(range(weeks))
