"""Each engine on a problem that chipbench has never heard of: cover a weight with the cheapest items."""

import importlib
import math

import pyomo.environ as pyo
import pytest
from pydantic import BaseModel

import chipbench
from chipbench import mip
from tests.support.recording_run import record

WEIGHTS, PRICES, FEE = (5, 4, 3), (7, 5, 4), 100


class Choice(BaseModel):
    items: list[int]


def check(need, choice):
    short = [chipbench.Violation("short", "too light")] * (sum(WEIGHTS[item] for item in choice.items) < need)
    return chipbench.Verdict(FEE + sum(PRICES[item] for item in choice.items), short)


def build(need, edit=None):
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(3), domain=pyo.Binary)
    model.spare = pyo.Var(bounds=(0, None))
    model.enough = pyo.Constraint(expr=sum(w * model.take[i] for i, w in enumerate(WEIGHTS)) == need + model.spare)
    model.cost = pyo.Objective(expr=FEE + sum(price * model.take[i] for i, price in enumerate(PRICES)))
    if edit:
        edit(model)
    return mip.Model(
        model,
        decode=lambda value: Choice(items=[item for item in range(3) if value(model.take[item])]),
        encode=lambda choice: [(model.take[item], 1) for item in choice.items],
    )


def cover(solver, need, options=None, edit=None, **settings):
    problem = chipbench.Problem("cover", Choice, Choice, check)
    formulation = chipbench.Formulation("plain", "cover", lambda need: build(need, edit), default=True)
    return record(solver, need, options, problem=problem, formulations=[formulation], **settings)


def fake(optimise):
    return mip.engine("fake", lambda matrix, search: optimise(search) or "done")


TAKE_ALL = chipbench.Solver("all", ["cover"], lambda need, run: run.submit(Choice(items=[0, 1, 2])))
IDLE = chipbench.Solver("idle", ["cover"], lambda need, run: None)


@pytest.fixture(params=["highs", "scip", "gurobi"])
def engine(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return importlib.import_module(f"chipbench_plugins.{request.param}").chipbench_solvers()[0]


def test_the_optimum_is_proved(engine):
    run = cover(engine, 7)
    assert run.best.items == [1, 2]
    assert 109 * (1 - 1e-6) < run.best_bound <= 109
    assert run.was_built
    assert run.message.lower() == "optimal"


def test_infeasibility_is_claimed_without_a_bound(engine):
    run = cover(engine, 13)
    assert run.claimed_infeasible
    assert not run.solutions


def test_a_model_with_no_integer_column_is_solved(engine):
    run = cover(engine, 7, edit=lambda model: model.take.fix(1))
    assert run.objective == 116
    assert run.best_bound == pytest.approx(116)


def test_with_no_time_nothing_false_is_claimed(engine):
    run = record(engine, chipbench.load_instance("thesis-h10"), time_limit=0)
    assert not run.claimed_infeasible
    assert run.best_bound <= 44.9


def test_a_start_reaches_the_engine(engine):
    instance = chipbench.load_instance("thesis-h10")
    [greedy] = importlib.import_module("chipbench_plugins.greedy").chipbench_solvers()
    plans = record(greedy, instance).solutions
    run = record(engine, instance, {"start": "greedy", "gap": 1, "nodes": 1}, delegates=[greedy])
    assert run.objectives[len(plans)] <= min(run.objectives[: len(plans)]) + 1e-6


def test_a_start_has_its_continuous_columns_worked_out():
    starts = []
    cover(fake(lambda search: starts.append(search.start())), 7, {"start": "all"}, delegates=[TAKE_ALL])
    assert starts[0].tolist() == [1, 1, 1, 5]


def test_a_start_solver_that_finds_nothing_is_noted():
    run = cover(fake(lambda search: search.start()), 7, {"start": "idle"}, delegates=[IDLE])
    assert run.message == "done; no start, as idle found no solution"


def test_a_constant_row_that_cannot_hold_is_infeasible():
    def fix_everything(model):
        model.take.fix(0)
        model.spare.fix(0)

    assert cover(
        fake(lambda search: pytest.fail("there is nothing to search")), 7, edit=fix_everything
    ).claimed_infeasible


def test_nearly_whole_values_are_rounded():
    assert cover(fake(lambda search: search.solution([1e-8, 1 - 1e-8, 1, 0])), 7).best.items == [1, 2]


def test_a_solution_that_rounding_breaks_is_dropped_and_noted():
    run = cover(fake(lambda search: search.solution([1e-5, 1, 1, 0])), 7.00005)
    assert not run.solutions
    assert "infeasible once rounded" in run.message


@pytest.mark.parametrize(("claimed", "believed"), [(109 + 1e-7, False), (110, True)])
def test_only_round_off_is_taken_off_a_bound(claimed, believed):
    def optimise(search):
        search.bound(claimed)
        search.solution([0, 1, 1, 0])

    assert (cover(fake(optimise), 7).best_bound > 109) == believed


@pytest.mark.parametrize("none", [-math.inf, -1e20, -1e100, 1e20, math.inf, math.nan])
def test_an_engines_word_for_no_bound_is_ignored(none):
    assert cover(fake(lambda search: search.bound(none)), 7).bounds == []


def test_the_engine_is_told_to_stop_before_the_limit():
    limits = []
    cover(fake(lambda search: limits.append(search.remaining())), 7, time_limit=600)
    assert 500 < limits[0] < 598


def test_a_fault_in_a_decoder_is_not_lost_in_a_callback(engine, monkeypatch):
    monkeypatch.setattr("chipbench.mip.model.Compiled.decode", lambda self, point: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cover(engine, 7)


def test_a_bound_reported_after_the_engine_has_returned_is_ignored():
    searches = []
    run = cover(fake(searches.append), 7)
    searches[0].bound(116)
    assert run.bounds == []
