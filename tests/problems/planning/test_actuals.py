import json
from pathlib import Path

import pytest

from chipbench.problems._forest.entries.reading import read_entries
from chipbench.problems._forest.workbook import workbook
from chipbench.problems.planning import Instance, Solution
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.replanning.actuals import corrected
from chipbench.problems.planning.replanning.sheets import edited, entry_sheets, forest_of
from chipbench.problems.planning.replanning.split import Split
from tests.support.entries import Workbook
from tests.support.no_workers import solve_in_process

CHIPPER = {"speed_kmh": 10, "cost_per_hour": 0, "load_hours": 0, "unload_hours": 0, "stand_move_hours": 0}
YEAR = Instance.model_validate(
    {
        "name": "year",
        "holding_cost": 1,
        "initial_inventory": 0,
        "purchase_price": 50,
        "chipper": CHIPPER,
        "calendar": {"week_numbers": [51, 52, 1]},
        "weeks": [{"demand": 100, "hours": 4}] * 3,
        "districts": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 10, "y": 0}],
        "stands": [{"id": f"S{n}", "district": "AAB"[n - 1], "volume": 100, "rate": 100} for n in (1, 2, 3)],
    }
)
VISITS = [("A", ["S1", "S2"]), ("B", []), ("B", ["S3"])]
PLAN = Solution(instance="year", weeks=[{"visits": [{"district": d, "stands": stands}]} for d, stands in VISITS])


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    (path := tmp_path_factory.mktemp("book") / "a.xlsx").write_bytes(workbook([entry_sheets(YEAR, PLAN)], dated=False))
    return Workbook(path)


@pytest.fixture
def book(blank, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solve_in_process(monkeypatch)
    Path("year.json").write_text(YEAR.model_dump_json(exclude_none=True))
    Path("plan.json").write_text(PLAN.model_dump_json())
    return blank.copy(tmp_path / "schedule.xlsx")


def after_a_week(book):
    entries = read_entries(book.path, book.grids(), forest := forest_of(YEAR))
    split, _ = corrected(Split(YEAR, edited(YEAR, PLAN, entries, 1), 2), entries, forest)
    assert not split.faults()
    return split, {stand.id: stand for stand in Instance.model_validate(split.rest().model_dump()).stands}


def replan(cli, *flags):
    files = "--out", "new.json", "--instance-out", "counted.json", "--json", "-"
    result = cli("replan", "year.json", "plan.json", "--solver", "greedy", *files, *flags)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout), result.stderr


def test_a_low_count_points_to_the_flag_that_returns_a_stand_to_the_pool(cli, book):
    told, said = replan(cli, "--from-week", 52, "--stock", 0)
    assert "--not-chipped" in said and "Week 52 begins" in said and told["from_week"] == 2
    told, said = replan(cli, "--from-week", 52, "--stock", 0, "--not-chipped", "S2")
    assert told["objective"] == 0 and "corrected by" not in said


def test_the_workbook_says_how_far_the_year_has_come_and_the_next_week_can_be_kept(cli, book):
    path = book.enter("work", {"Actual m³": 130}, Stand="S1").save()
    told, said = replan(cli, "--actuals", path, "--freeze", 1)
    assert "Nothing changes in week 52" in said and told["objective"] == 130 + 30 + 30
    assert cli("check", "counted.json", "new.json").exit_code == 0


def test_what_is_left_of_a_stand_returns_and_the_chipper_has_not_moved_on(book):
    split, stands = after_a_week(book.enter("work", {"Done": "partly", "Actual m³": 30}, Stand="S2"))
    assert (stands["S2"].volume, split.stock, split.start) == (70, 30, "A")


def test_the_past_is_a_fact_even_if_it_broke_a_rule(book):
    book.enter("work", {"Actual m³": 900}, Stand="S1").enter("stock", {"Counted m³": 800}, Week=51)
    split, _ = after_a_week(book.enter("hours", {"Changed hours": 1}, Week=52))
    assert split.stock == 800 and [week.hours for week in split.instance.weeks] == [11, 1, 4]


@pytest.mark.parametrize(
    ("row", "weeks"),
    [({"Pin or forbid": "pin", "Week": 52}, (1, 1)), ({"Pin or forbid": "forbid", "Week": 52}, (2, None))],
)
def test_a_stand_can_be_pinned_or_held_back(book, row, weeks):
    stand = after_a_week(book.add("pins", {"Stand": "S3"} | row))[1]["S3"]
    assert (stand.earliest_week, stand.due_week) == weeks


def test_an_edited_plan_is_checked_and_priced(cli, book):
    result = cli("check", "year.json", book.enter("work", {"Week": 52}, Stand="S2").save(), "--json", "-")
    assert result.exit_code == 0 and json.loads(result.stdout)["objective"] == 0 < check(YEAR, PLAN).objective


def test_findings_have_the_planners_week_numbers():
    short = YEAR.model_copy(update={"stands": [*YEAR.stands[:2], YEAR.stands[2].model_copy(update={"volume": 1.0})]})
    (found,) = check(short, PLAN).violations
    assert found.message.startswith("week 1:") and found.where["week"] == 3


def test_a_chipped_stand_that_a_new_import_has_lost_is_put_back(cli, book):
    Path("year.json").write_text(YEAR.model_copy(update={"stands": YEAR.stands[1:]}).model_dump_json(exclude_none=True))
    told, said = replan(cli, "--actuals", book.enter("work", {"Done": "yes"}, Week=51).save())
    assert "no longer among the stands: S1" in said and told["costs"]["purchases"] == 0
    assert cli("check", "counted.json", "new.json").exit_code == 0
