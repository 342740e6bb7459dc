"""What the search asks of a solver, and which plan it takes. The solver is a stand-in with ready answers."""

import pytest

from chipbench.problems.network import Instance, Solution
from chipbench.problems.network.replanning.changes import stand_changes
from chipbench.problems.network.replanning.search import Search
from chipbench.problems.network.replanning.settling import settle
from chipbench.problems.network.replanning.sheets import entries_of
from chipbench.problems.network.replanning.split import Split
from chipbench.toolkit.commands import Attempt
from tests.support.small_year import PLAN, year


def searched(answer, freeze=2, change_cost=10.0, **changes):
    """After one week. ``answer`` gets each instance, and its baseline as a plan."""
    instance, asked = year(**changes), []

    def solve(rest, seconds):
        asked.append((rest := Instance.model_validate_json(rest.model_dump_json()), seconds))
        plan = answer(
            rest, Solution(instance="year", chippers=rest.baseline.chippers, transfers=rest.baseline.transfers)
        )
        blank = dict.fromkeys(["notice", "message", "advice"], "") | {"objective": None, "bound": None, "reasons": ()}
        return Attempt(solver="ready", status="feasible" if plan else "no_solution", solution=plan, **blank)

    search = Search(
        Split(instance, settle(instance, PLAN, entries_of(instance, PLAN), 1)[0]), freeze, change_cost, solve, 10
    )
    search.run()
    return search, asked


def a_week_later(rest, plan):
    """The last stand, which saves 219.67 of holding."""
    *steps, last = plan.chippers["C1"]
    return plan.model_copy(update={"chippers": {"C1": [*steps, last.model_copy(update={"week": rest.weeks})]}})


def buying(rest, plan):
    return Solution.model_validate(plan.model_dump() | {"purchases": [{"week": 1, "plant": "P", "amount": 2000}]})


def test_the_weeks_that_work_are_not_the_solvers_to_change_and_the_time_is_shared():
    search, asked = searched(a_week_later)
    assert [rest.weeks for rest, _ in asked] == [3, 5] and sum(seconds for _, seconds in asked) == pytest.approx(10)
    assert asked[0][0].calendar.week_numbers == [1, 2, 3] and asked[1][0].baseline.stand_cost == 0
    (change,) = stand_changes(search.old, search.best, {})
    assert (change.stand, change.old_week, change.new_week) == ("b2", 5, 6)


def test_a_change_that_saves_less_than_it_is_charged_is_the_cost_of_stability():
    search, _ = searched(a_week_later, change_cost=500)
    assert search.best.plan == search.old.plan
    assert search.best.verdict.objective - search.free_cost == pytest.approx(219.67, abs=0.01)


def test_the_free_search_never_changes_weeks_that_work():
    def thrifty(rest, plan):
        return plan.model_copy(update={"transfers": []}) if rest.weeks == 5 else None

    search, _ = searched(thrifty, P={"holding_cost": 1, "purchase_price": 0}, T={"x": 900})
    assert search.best.plan == search.old.plan and search.free_cost < search.best.verdict.objective


def test_weeks_that_no_longer_work_are_dear_to_change():
    search, asked = searched(buying, P={"demand": [200, 2000, 200, 200, 200, 200]})
    costs = asked[0][0].baseline.stand_cost
    assert costs[0] == costs[1] > 2000 * 300 and costs[2:] == [10] * 3 and search.best.verdict.feasible


def test_later_stands_that_mending_the_kept_weeks_has_moved_get_their_own_search():
    def careless(rest, plan):
        return buying(rest, a_week_later(rest, plan)) if rest.weeks == 5 else plan

    search, asked = searched(careless, change_cost=500, P={"demand": [200, 2000, 200, 200, 200, 200]})
    assert [rest.weeks for rest, _ in asked] == [5, 3, 5] and search.best.verdict.feasible
    assert search.best.future.chippers == search.old.future.chippers


def test_a_safety_stock_that_cannot_be_kept_is_lowered_only_where_it_must_be():
    search, _ = searched(lambda rest, plan: plan, T={"safety_stock": [0, 100, 0, 0, 0, 0]})
    (floor,) = search.best.record.safety_stocks
    assert (floor.week, floor.site, round(floor.amount)) == (2, "T", 46) and search.best.verdict.feasible
    assert "lowered until week 52" in search.notes[0]


def test_a_solvers_broken_plan_is_never_taken():
    assert searched(lambda rest, plan: plan, P={"demand": 2000})[0].best is None
