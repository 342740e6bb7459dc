import math
from dataclasses import replace

import pytest

from chipbench.problems.planning import Instance
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate
from chipbench_plugins import decomp, greedy
from chipbench_plugins.decomp import driver
from tests.support.recording_run import RecordingRun, record
from tests.support.tiny_planning import brute_force, tiny_instance

(DECOMP,), (GREEDY,) = decomp.chipbench_solvers(), greedy.chipbench_solvers()


def changed(instance, **changes):
    return Instance.model_validate(instance.model_dump() | changes)


@pytest.mark.parametrize("rules", [False, True])
def test_it_stops_at_the_brute_force_optimum_or_claims_infeasibility(rules):
    for seed in range(12):
        instance = tiny_instance(seed, rules=rules)
        optimum, run = brute_force(instance), record(DECOMP, instance)
        assert run.objective == pytest.approx(optimum, abs=1e-4), seed
        assert run.claimed_infeasible == math.isinf(optimum), seed
        assert run.claimed_infeasible or optimum - 1e-3 - 1e-6 * optimum <= run.best_bound <= optimum + 1e-9, seed


def test_a_seed_and_a_number_of_rounds_fix_the_plan():
    instance = generate(1)
    first, again, other = (record(DECOMP, instance, {"rounds": 2}, seed=seed).best for seed in (3, 3, 4))
    assert first == again != other


def test_closing_stocks_come_to_almost_nothing():
    instance = generate(2, stands=300, districts=6, weeks=16)
    costs = check(instance, record(DECOMP, instance, {"rounds": 4}).best).costs
    assert costs["holding"] / instance.holding_cost / 16 < 1.0


def test_short_weeks_and_holidays_are_met_from_stock():
    instance = generate(3, stands=300, districts=8, weeks=20, winter_hours=16, holidays=2)
    assert math.isfinite(record(DECOMP, instance, {"rounds": 3}).objective)


def test_all_optional_rules_at_once():
    instance = generate(4, stands=400, districts=10, weeks=26, holidays=1)
    stands = [stand.model_dump() for stand in instance.stands]
    for number, stand in enumerate(stands[:60]):
        stand.update({"earliest_week": 3 + number % 12} if number % 6 else {"due_week": 8 + number // 4})
    chipper = instance.chipper.model_dump() | {"start_district": "D3"}
    rules = {"storage_capacity": 1500, "purchase_price": 30, "safety_stock": 100}
    run = record(DECOMP, changed(instance, stands=stands, chipper=chipper, **rules), {"rounds": 3})
    assert sum(week.purchase for week in run.best.weeks) < 0.1 * sum(week.demand for week in instance.weeks)


def test_it_buys_rather_than_drives_when_wood_is_cheap():
    instance = changed(generate(5), purchase_price=0.001)
    assert check(instance, record(DECOMP, instance, {"rounds": 2}).best).costs["moves"] == 0


def test_a_year_with_no_stands_is_bought():
    instance = changed(generate(6, weeks=3), stands=[], purchase_price=2)
    assert record(DECOMP, instance).objective == pytest.approx(2 * sum(week.demand for week in instance.weeks))


def test_several_threads_reach_the_same_optimum():
    instance = tiny_instance(1, stands=6)
    assert record(DECOMP, instance, threads=3).objective == pytest.approx(brute_force(instance), abs=1e-4)


def test_with_a_thousand_districts_it_begins_with_greedys_plans(monkeypatch):
    instance = generate(0, stands=2000, districts=1000, weeks=52)
    baseline = record(GREEDY, instance)
    monkeypatch.setattr(driver, "run_tasks", lambda *_: None)  # no search has had a turn
    run = record(replace(DECOMP, warm_up=None), instance, time_limit=60)
    assert run.objectives == baseline.objectives and run.objective <= 539_342.88


@pytest.mark.parametrize(("stands", "proven"), [(12, True), (120, False)])
def test_while_it_is_compiled_it_has_a_plan_and_proves_a_small_one(stands, proven):
    run = RecordingRun(generate(0, stands=stands, districts=3, weeks=3), {"rounds": 0})
    assert driver.solve_while_compiling(run.instance, run) == proven
    assert math.isfinite(run.objective) and (run.best_bound == pytest.approx(run.objective)) == proven
