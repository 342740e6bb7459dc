import functools
import math

import pytest

from chipbench.problems.planning import Instance, Solution
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.replanning.changes import in_a_sentence, week_changes
from chipbench.problems.planning.replanning.count import corrections, with_counted_stock
from chipbench.problems.planning.replanning.outcome import choose
from chipbench.problems.planning.replanning.split import Split
from chipbench_plugins import decomp
from tests.support.exact import small_year
from tests.support.recording_run import record
from tests.support.tiny_planning import brute_force, tiny_instance

KM = [[0, 1], [1, 0]]
STANDS = [(0, 10), (1, 10), (1, 12), (0, 10)]
YEAR = small_year(KM, STANDS, [(10, 2), (10, 2), (10, 2)])


def plan(*weeks):
    visits = [{"visits": [{"district": district, "stands": stands}]} for district, *stands in weeks]
    return Solution(instance="small", weeks=visits)


OLD = plan(("0", "S0"), ("1", "S1"), ("1", "S2"))


@functools.cache
def optimal_plans():
    cases = [tiny_instance(seed, rules=True) for seed in range(30)]
    (solver,) = decomp.chipbench_solvers()
    return [(case, record(solver, case).best) for case in cases if math.isfinite(brute_force(case))]


def test_the_weeks_done_and_the_best_rest_of_an_optimal_plan_add_up_to_its_cost():
    assert len(optimal_plans()) > 10
    for instance, best in optimal_plans():
        for week in range(1, len(instance.weeks) + 1):
            split = Split(instance, best, week)
            rest = Instance.model_validate(split.rest().model_dump())
            assert not split.faults()
            assert split.past.objective + brute_force(rest) == pytest.approx(check(instance, best).objective, abs=1e-4)


@pytest.mark.parametrize("counted", [0.0, 3.5, 500.0])
def test_the_books_end_with_the_counted_stock_and_break_no_rule(counted):
    for instance, best in optimal_plans():
        stock = min(counted, instance.storage_capacity or counted)
        for week in range(1, len(instance.weeks) + 1):
            corrected = with_counted_stock(instance, best.weeks[: week - 1], stock)
            split = Split(Instance.model_validate(corrected.model_dump()), best, week)
            assert split.stock == pytest.approx(stock, abs=1e-7) and not split.faults()
            assert corrected.weeks[week - 1 :] == instance.weeks[week - 1 :]


def test_the_corrections_are_told():
    done = OLD.weeks[:2]
    assert corrections(YEAR, with_counted_stock(YEAR, done, 13), done) == [
        "By the books the stock was 0.00 m³.",
        "The demand of weeks 1 to 2 is corrected by -13.00 m³.",
    ]


def test_the_rest_starts_where_the_last_move_led():
    assert Split(YEAR, OLD, 2).rest().chipper.start_district == "1"


@pytest.mark.parametrize(
    ("updated", "words"),
    [
        (small_year(KM, STANDS, [(10, 1.5), (10, 2), (10, 2)]), "hours that were worked"),
        (small_year(KM, STANDS, [(11, 2), (10, 2), (10, 2)]), "1 m³ short. Give the stock that was counted"),
        (small_year(KM, STANDS, [(10, 2)] * 3, due_week=1), "'S1' is overdue"),
        (small_year(KM, [], [(0, 2)] * 3), "Keep the stands that were chipped"),
    ],
)
def test_a_fault_of_the_weeks_done_comes_with_its_cure(updated, words):
    assert words in Split(updated, OLD, 2).faults()[0].message


@pytest.mark.parametrize("rest", [None, plan(("1", "S2"), ("1", "S1")).weeks, plan(("1",), ("1",)).weeks])
def test_the_old_plan_is_kept_over_none_a_dearer_one_and_a_broken_one(rest):
    outcome = choose(Split(YEAR, OLD, 2), rest, None)
    assert outcome.kept_old and outcome.plan == OLD and not outcome.changes


def test_a_cheaper_rest_replaces_the_old_and_its_bound_counts_the_weeks_done():
    outcome = choose(Split(YEAR, OLD, 2), plan(("1", "S1"), ("0", "S3")).weeks, 0.5)
    assert (outcome.old.objective, outcome.verdict.objective, outcome.bound) == (3, 2, 1.5)


def test_changes_tell_moved_new_and_dropped_stands_apart():
    changes = week_changes(OLD, plan(("0", "S0"), ("1", "S2"), ("0", "S3")))
    assert [(c.week, c.added, c.removed) for c in changes] == [(2, ["S2"], ["S1"]), (3, ["S3"], ["S2"])]
    assert "1 in another week, 1 new to the plan, 1 no longer in it" in in_a_sentence(changes)
