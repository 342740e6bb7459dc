"""Every engine on models of each awkward kind."""

import os
from pathlib import Path

import pytest

import chipbench
from chipbench import mip
from chipbench.catalog.value_table import read_values
from chipbench.problems.milp import hooks
from chipbench.problems.milp.edge_cases import _model, edge_cases
from tests.support.recording_run import record

MIPLIB = Path(os.environ.get("CHIPBENCH_PUBLIC_DATA", "absent"), "miplib")
NATURAL = "I", -1, 0, None


def assert_proven(run, optimum):
    best, tightest = (max, min) if run.instance.sense == "maximise" else (min, max)
    assert best(run.objectives) == pytest.approx(optimum, rel=1e-7, abs=1e-9)
    assert tightest(run.bounds) == pytest.approx(optimum, rel=1e-6, abs=1e-9)
    assert not run.claimed_infeasible


@pytest.mark.parametrize(("instance", "best"), list(edge_cases()), ids=lambda value: getattr(value, "name", ""))
def test_the_edge_cases_solutions_are_optimal(solve, instance, best):
    run = solve(instance)
    if best is None:
        assert run.claimed_infeasible and not run.solutions
    else:
        assert_proven(run, chipbench.check(instance, best).objective)


@pytest.mark.parametrize(
    ("variables", "rows", "optimum"),
    [
        pytest.param({"s": ("S", 1, 2, 5), "y": ("C", 3, 0, None)}, [(0.5, [1, 1], None)], 1.5, id="semi at 0"),
        pytest.param({"s": ("N", 1, 2.5, 9), "y": ("C", 9, 0, None)}, [(1, [1, 1], None)], 3, id="semi-integer"),
        pytest.param({"s": ("S", -1, -5, -2)}, [(None, [1], -1)], 2, id="semi below 0"),
        pytest.param({"s": ("S", 1, 2, None), "y": ("C", 0, -3, 0)}, [(1, [1, 1], 4)], 2, id="implied bound"),
        pytest.param({"n": NATURAL}, [(None, [2], 2001)], -1000, id="integer without bounds"),
        pytest.param({"x": ("C", -1e-9, 0, 1e9), "n": ("I", 1, 2, 3)}, [], 1, id="tiny negative cost"),
        pytest.param({"x": ("C", 1e-9, None, None), "n": ("I", 1, 2, 3)}, [(-1e9, [1, 0], None)], 1, id="tiny free"),
        pytest.param({"x": ("C", 1e-7, 1, None), "y": ("C", -300, 0, 4)}, [], -1200 + 1e-7, id="tiny positive cost"),
    ],
)
def test_the_optimum_is_proven(solve, variables, rows, optimum):
    assert_proven(solve(_model("m", variables, rows)), optimum)


@pytest.mark.parametrize("x", [("C", -1e-16, 0, 1e15), ("C", -1e-16, 0, None)])
def test_a_cost_that_no_unit_makes_visible_gives_no_false_bound(solve, x):
    run = solve(_model("m", {"x": x, "m": ("I", 1, 1, 3), "n": ("I", 1, 1, 3)}, [(None, [1, 0, 0], 1e15)]))
    assert run.solutions and run.best_bound <= 1.9


@pytest.mark.parametrize("kind", "CI")
def test_an_unbounded_model_has_a_solution_and_no_bound(solve, kind):
    run = solve(_model("m", {"x": (kind, -1, 0, None), "y": (kind, 0, 0, None)}, [(1, [1, -1], 2)]))
    assert run.solutions and not run.bounds and not run.claimed_infeasible
    assert run.message.startswith("the model is unbounded")


@pytest.mark.parametrize(
    ("variables", "rows"),
    [
        pytest.param({"x": NATURAL, "n": ("I", 0, 0, 9)}, [(3, [0, 2], 3)], id="with an unbounded relaxation"),
        pytest.param({"x": NATURAL}, [(1, [0], None)], id="empty row"),
        pytest.param({"x": ("C", 1, 2, 1)}, [], id="crossed bounds"),
    ],
)
def test_an_infeasible_model_is_not_called_unbounded(solve, variables, rows):
    run = solve(_model("m", variables, rows))
    assert run.claimed_infeasible and not run.solutions and "unb" not in run.message.lower()


def test_a_semi_continuous_variable_that_nothing_bounds_is_refused_by_name(highs):
    with pytest.raises(chipbench.Skip, match="semi-continuous variable s needs a finite bound"):
        highs(_model("m", {"s": ("S", 1, 2, None)}, []))


def reported(instance, *points):
    """The solutions that come of an engine's points."""
    engine = mip.engine("fake", lambda matrix, search: [search.solution(point) for point in points] and "done")
    run = record(engine, instance, problem=hooks.chipbench_problems()[0], formulations=hooks.chipbench_formulations())
    return [solution.values for solution in run.solutions]


def test_feasible_points_are_handed_in_as_they_are_though_their_integers_agree(monkeypatch):
    monkeypatch.setattr("scipy.optimize.milp", lambda *_, **__: pytest.fail("no linear program is needed"))
    instance = _model("m", {"x": ("C", 1, 0, None), "n": ("I", 0, 0, 1)}, [(2, [1, 1], None)])
    assert reported(instance, [5, 1], [3, 1 - 1e-8]) == [{"x": 5, "n": 1}, {"x": 3, "n": 1}]


def test_a_point_that_rounding_breaks_is_repaired():
    instance = _model("m", {"x": ("C", -1, 0, None), "n": ("I", 1, 0, 1)}, [(None, [1, -1e7], 2)])
    assert reported(instance, [3, 1e-7]) == [{"x": 2}]


@pytest.mark.parametrize(("limit", "kept"), [(1e7 - 1, [{"n": 1}]), (1e7 - 11, [])])
def test_a_point_is_kept_if_the_checker_would_take_it(limit, kept):
    assert reported(_model("m", {"n": ("I", -1, 0, 1)}, [(None, [1e7], limit)]), [1]) == kept


@pytest.mark.skipif(not MIPLIB.exists(), reason="needs CHIPBENCH_PUBLIC_DATA")
@pytest.mark.parametrize("file", ["MANN_a9.clq.lp", "egout.mps", "flugpl.mps", "gt2.mps", "semicon1.mps"])
def test_published_optima_are_reached(solve, file):
    instance = chipbench.load_instance(MIPLIB / file)
    assert_proven(solve(instance), read_values(MIPLIB / "optima.solu")[instance.name])


@pytest.mark.skipif(not MIPLIB.exists(), reason="needs CHIPBENCH_PUBLIC_DATA")
def test_a_published_relaxation_is_reached(solve):
    assert round(solve(chipbench.load_instance(MIPLIB / "bell5.mps"), relax=True).best_bound, 2) == 8_608_417.95
