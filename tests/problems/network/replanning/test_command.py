import json
from pathlib import Path

import pytest

from tests.support.no_workers import solve_in_process
from tests.support.small_year import PLAN, YEAR, year


@pytest.fixture
def replan(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solve_in_process(monkeypatch)
    Path("year.json").write_text(json.dumps(YEAR))
    Path("plan.json").write_text(PLAN.model_dump_json(exclude_none=True))
    flags = "--solver", "decomp:rounds=1", "--time-limit", 600, "--out", "new.json", "--json", "-"
    return lambda *words, plan="plan.json": cli("replan", "year.json", plan, *flags, *words)


def reimport(**changes):
    Path("year.json").write_text(json.dumps(YEAR | changes))


def test_stands_that_were_not_chipped_can_be_named_in_the_planners_own_weeks(replan, cli):
    result = replan("--from-week", 52, "--not-chipped", "a1,a2")
    told = json.loads(result.stdout)
    assert told["week_numbers"][told["from_week"] - 1] == 52 and "back in the pool: a1, a2" in result.stderr
    assert {"a1", "a2"} <= {change["stand"] for change in told["changes"]} and told["stability_cost"] >= 0
    assert json.loads(cli("check", "year.json", "new.json", "--json", "-").stdout)["objective"] == told["objective"]


def test_a_late_stand_is_caught_up_on_rather_than_bought_for(replan):
    reimport(plants=[YEAR["plants"][0] | {"demand": [0, 1050, 0, 0, 0, 0], "initial_stock": 100}])
    told = json.loads(replan("--from-week", 52, "--not-chipped", "a1").stdout)
    assert told["costs"]["purchases"] == pytest.approx(0, abs=1e-3)
    assert [(each["stand"], each["new_week"]) for each in told["changes"] if each["kind"] == "late"] == [("a1", 2)]


def test_a_pin_and_a_ban_are_obeyed_and_stay_on_record(replan, book):
    book.add("pins", {"Stand": "a3", "Pin or forbid": "pin", "Week": 2, "Chipper": "C2"})
    assert replan(plan=book.add("pins", {"Stand": "b2", "Pin or forbid": "forbid"}).save()).exit_code == 0
    new = json.loads(Path("new.json").read_text())
    work = {(step.get("stand"), chipper, step["week"]) for chipper, steps in new["chippers"].items() for step in steps}
    assert {each for each in work if each[0] in ("a3", "b2")} == {("a3", "C2", 5)} and len(new["record"]["pins"]) == 2


def test_a_new_pin_of_a_stand_that_is_chipped_is_said_to_be_dropped(replan, book, cli):
    book.enter("work", {"Done": "yes"}, Week=51).add("pins", {"Stand": "a1", "Pin or forbid": "pin", "Week": 2})
    assert "The pin of stand 'a1' is dropped" in cli("check", "year.json", book.save()).stderr


def test_a_count_far_below_the_safety_stock_still_gets_a_plan(replan, book):
    reimport(terminals=[YEAR["terminals"][0] | {"safety_stock": 1500}], chippers=YEAR["chippers"][:1])
    book.sheets["hours"] = []
    result = replan("--actuals", book.enter("stock", {"Counted MWh": 0}, Week=51, Site="T").save())
    assert result.exit_code == 0 and "safety stock of 'T', so it is lowered" in result.stderr


def test_without_a_plan_it_says_why_in_the_planners_own_weeks_and_writes_none(replan):
    Path("year.json").write_text(year(P={"purchase_price": None, "demand": 5000}).model_dump_json(exclude_none=True))
    result = replan("--from-week", 53)
    assert result.exit_code == 1 and "In week 53," in result.stderr and not Path("new.json").exists()
    assert json.loads(result.stdout)["reasons"][0]["where"]["week"] == 3


def test_a_stand_that_a_new_import_has_lost_is_dropped_from_the_future_but_needed_for_the_past(replan):
    reimport(stands=[stand for stand in YEAR["stands"] if stand["id"] != "b2"])
    assert replan("--from-week", 52).exit_code == 0
    result = replan("--from-week", 3)
    assert result.exit_code == 1 and "there is no stand 'b2'. Keep" in result.stderr and "--actuals" in result.stderr


def test_chipped_stands_that_a_new_import_has_lost_stay_on_record(replan, book, cli):
    book.enter("work", {"Done": "partly", "Actual m³": 700}, Week=52).save()
    whole = json.loads(replan("--actuals", book.path, "--solver", "greedy").stdout)["solution"]
    reimport(stands=[stand for stand in YEAR["stands"] if stand["id"] not in ("a1", "a2", "b1")])
    result = replan("--actuals", book.path, "--solver", "greedy")
    told = json.loads(result.stdout)
    steps = [step for step in told["solution"]["chippers"]["C1"] if step["week"] <= 2 or step.get("stand") == "b1"]
    assert steps == [step for step in whole["chippers"]["C1"] if step["week"] <= 2]
    assert "no longer among the stands: a1, a2, b1" in result.stderr
    assert cli("show", "year.json", "new.json", "--xlsx", "next.xlsx").exit_code == 0
    assert json.loads(cli("check", "year.json", "next.xlsx", "--json", "-").stdout)["objective"] == pytest.approx(
        told["objective"]
    )


def test_a_begun_stand_that_a_new_import_has_made_smaller_draws_a_warning(replan, book, cli):
    reimport(stands=[stand | {"volume": 900} if stand["id"] == "b1" else stand for stand in YEAR["stands"]])
    book.enter("work", {"Done": "partly", "Actual m³": 300}, Week=52).save()
    assert "fallen from 1,200 to 900 m³" in cli("check", "year.json", book.path).stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"calendar": {"start_date": "2026-12-21"}}, "a year that begins on 2026-12-14"),
        ({"name": "other", "stands": YEAR["stands"][:1]}, "lacks most of its stands"),
    ],
)
def test_a_workbook_for_another_instance_is_refused(replan, book, changes, words):
    reimport(**changes)
    result = replan("--actuals", book.save())
    assert result.exit_code == 2 and words in result.stderr


def test_a_workbook_for_another_plan_is_refused(replan, book):
    Path("plan.json").write_text(PLAN.model_copy(update={"transfers": []}).model_dump_json())
    result = replan("--actuals", book.save())
    assert result.exit_code == 2 and "was made for another plan" in result.stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "give --actuals WORKBOOK, or --from-week"),
        (["--from-week", 4], "from 51 to 3"),
        (["--from-week", 52, "--not-chipped", "b2"], "no stand 'b2' in week 51"),
        (["--from-week", 52, "--stock", 5], "a stock at each site"),
        (["--from-week", 52, "--change-cost", "nan"], "--change-cost: is nan"),
        (["--actuals", "year.json"], "does not say which plan it is for"),
    ],
)
def test_bad_flags_are_refused(replan, flags, words):
    result = replan(*flags)
    assert result.exit_code == 2 and words in result.stderr and not Path("new.json").exists()


def test_an_edited_workbook_is_priced_and_never_overwritten(replan, book, cli):
    path = book.enter("work", {"Week": 3}, Stand="b2").save()
    costs = [
        json.loads(cli("check", "year.json", each, "--json", "-").stdout)["objective"] for each in ("plan.json", path)
    ]
    assert costs[0] - costs[1] == pytest.approx(219.67, abs=0.01)
    content, result = path.read_bytes(), cli("show", "year.json", "plan.json", "--xlsx", path)
    assert result.exit_code == 2 and path.read_bytes() == content
