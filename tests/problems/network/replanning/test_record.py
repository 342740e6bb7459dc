import json

import pytest

from chipbench.problems.network import Solution
from chipbench.problems.network.checker import check
from chipbench.problems.network.replanning.books import closing_stocks
from chipbench.problems.network.replanning.split import Split
from tests.support.small_network import DRY, NETWORK, PLAN, WET, network, verdict_of


def recorded(plan=None, **record):
    return Solution.model_validate(PLAN | (plan or {}) | {"record": {"weeks": 1} | record})


def rules(plan, **changes):
    return [violation.rule for violation in Split(network(**changes), plan).verdict.violations]


@pytest.mark.parametrize("weeks", [0, 1, 2])
def test_a_year_that_went_as_planned_costs_the_same_wherever_it_is_cut(weeks):
    verdict = Split(network(), recorded(weeks=weeks)).verdict
    assert verdict.feasible and verdict.costs == pytest.approx(verdict_of().costs)


def test_the_ordinary_check_takes_nobodys_word():
    assert [violation.rule for violation in check(network(), recorded()).violations] == ["record"]


def test_the_past_may_break_a_rule_and_the_future_may_not():
    assert rules(recorded(), chippers={"hours": [1, 8]}) == []
    assert rules(recorded(hours=[{"week": 2, "chipper": "C", "hours": 1}])) == ["hours"]


def test_a_count_replaces_the_books():
    plan = recorded(counts=[{"week": 1, "site": "P", "amount": 0}])
    assert closing_stocks(network(), plan)["P"] == pytest.approx([0, 200 * DRY + 120 - 300])
    assert closing_stocks(network(), recorded())["P"][0] == pytest.approx(300 * WET - 150)
    (found,) = Split(network(), plan).verdict.violations
    assert (found.rule, found.where["week"], found.message[:7]) == ("shortage", 2, "week 2:")


def test_a_plant_above_its_capacity_takes_nothing_until_there_is_room():
    full, idle = [{"week": 1, "site": "P", "amount": 900}], {"transfers": [], "purchases": []}
    assert rules(recorded(idle, counts=full), plants={"capacity": 100}) == ["capacity"]
    idle["chippers"] = {"C": PLAN["chippers"]["C"][:3]}
    assert rules(recorded(idle, counts=full), plants={"capacity": 100}) == []


def test_what_is_left_of_a_stand_stays_unless_it_is_finished():
    larger = network(stands={"volume": 700})
    assert {s.id: s.volume for s in Split(larger, recorded()).rest.stands} == {"a": 100, "b": 200}
    assert [s.id for s in Split(larger, recorded(finished=["a"])).rest.stands] == ["b"]


@pytest.mark.parametrize(
    ("pin", "rule"),
    [({"forbid": True}, "closed_week"), ({"forbid": True, "chipper": "C"}, "chippers"), ({"last_week": 1}, "due_week")],
)
def test_pins_and_bans_bind_the_future(pin, rule):
    assert rules(recorded(pins=[{"stand": "b"} | pin])) == [rule]


def test_check_and_show_say_which_weeks_they_took_as_recorded_and_add_refuses(cli, tmp_path):
    (year := tmp_path / "year.json").write_text(json.dumps(NETWORK))
    (plan := tmp_path / "plan.json").write_text(recorded().model_dump_json(exclude_none=True))
    for command in "check", "show":
        result = cli(command, year, plan)
        assert result.exit_code == 0 and "Week 1 is taken as recorded" in result.output
    result = cli("add", tmp_path / "runs.sqlite", year, plan, "--solver", "mine")
    assert result.exit_code == 1 and "record" in result.output
