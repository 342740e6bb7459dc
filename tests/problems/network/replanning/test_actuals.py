"""What the entries in a workbook mean."""

import pytest

from chipbench import InputError
from chipbench.problems._forest.entries.reading import read_entries
from chipbench.problems.network.replanning.books import chipped
from chipbench.problems.network.replanning.settling import forest_of, settle
from chipbench.problems.network.replanning.sheets import entries_of
from chipbench.problems.network.replanning.split import Split
from tests.support.small_network import DRY
from tests.support.small_year import PLAN, VOLUMES, year


def settled(book, done=None, **changes):
    """Also holds each case to this: written to a workbook again and left alone, the plan stays as it is."""
    entries = read_entries(book.path, book.grids(), forest_of(instance := year(**changes)))
    plan, notes = settle(instance, PLAN, entries, done := entries.last_week if done is None else done)
    assert settle(instance, plan, entries_of(instance, plan), done)[0] == plan
    return Split(instance, plan), " ".join(notes)


def standing(split):
    return {id_: stand.volume for id_, stand in split.standing.items()}


def trail(split, chipper="C1"):
    return [(step.week, step.stand or step.move) for step in split.plan.chippers.get(chipper, [])]


@pytest.mark.parametrize("done", range(7))
def test_blank_rows_are_done_as_planned(book, done):
    split, _ = settled(book, done)
    assert split.plan.model_copy(update={"record": None}) == PLAN and split.verdict.feasible


def test_a_stand_that_was_not_chipped_returns_to_the_pool_and_its_chipper_has_not_moved_on(book):
    split, _ = settled(book.enter("work", {"Done": "No"}, Stand="a2"))
    assert split.done == 1 and standing(split)["a2"] == 300 and "a1" not in standing(split)
    assert split.positions["C1"] == "A" and trail(split)[1] == (2, "B")


def test_ticks_beside_blanks_draw_a_note(book):
    assert "TAKEN AS DONE too: a2" in settled(book.enter("work", {"Done": "x"}, Stand="a1"))[1]


@pytest.mark.parametrize("actual", [250, 420])
def test_a_stand_is_finished_whatever_it_yields(book, actual):
    split, _ = settled(book.enter("work", {"Actual m³": actual}, Stand="a1"))
    assert chipped(split.plan, 1)["a1"] == actual and "a1" not in standing(split)
    assert split.stocks["P"][1] == pytest.approx((actual + 100) * DRY - 200)


def test_a_begun_stand_goes_on_with_what_is_left(book):
    split, _ = settled(book.enter("work", {"Done": "partly", "Actual m³": 500}, Stand="b1", Week=52))
    assert split.rest.chippers[0].begun == "b1" and standing(split)["b1"] == 700
    assert split.future.chippers["C1"][0].to == {"P": 700}


def test_a_begun_stand_may_get_a_new_estimate(book):
    split, _ = settled(book.enter("work", {"Actual m³": 1300, "m³ left": 150}, Stand="b1", Week=52))
    assert standing(split)["b1"] == 150 and split.verdict.feasible


def test_a_stand_that_is_finished_early_leaves_the_plan(book):
    split, _ = settled(book.enter("work", {"Done": "finished"}, Stand="b1", Week=52), done=3)
    assert chipped(split.plan, 6)["b1"] == 800 and "b1" not in standing(split)


def test_a_missed_week_of_a_long_stand_is_not_lost(book):
    split, _ = settled(book.enter("work", {"Done": "no"}, Stand="b1", Week=52), done=3)
    assert standing(split)["b1"] == 800


@pytest.mark.parametrize(
    ("sheet", "row"), [("hours", {"Changed hours": 0, "Week": 53}), ("hours", {"Is in district": "A", "Week": 52})]
)
def test_a_begun_stand_returns_to_the_pool_if_its_chipper_breaks_down_or_has_gone(book, sheet, row):
    split, _ = settled(book.enter(sheet, row, Chipper="C1", Week=row["Week"]), done=2)
    assert split.rest.chippers[0].begun is None and standing(split)["b1"] == 400


def test_a_chipper_without_hours_has_not_chipped_the_blank_rows(book):
    split, _ = settled(book.enter("hours", {"Changed hours": 0}, Chipper="C1", Week=53), done=3)
    assert standing(split)["b1"] == 400


def test_a_chipper_that_has_not_worked_is_placed_without_its_fixed_cost(book):
    split, _ = settled(book.enter("hours", {"Is in district": "B"}, Chipper="C2", Week=51))
    assert [(each.start_district, each.fixed_cost) for each in split.rest.chippers] == [("B", 0), ("B", 700)]


def test_work_that_was_not_planned_is_chipped_once(book):
    split, _ = settled(book.add("work", {"Week": 51, "Chipper": "c2", "Stand": "b2", "To": "P", "Actual m³": 280}))
    assert trail(split, "C2") == [(1, "B"), (1, "b2")] and chipped(split.plan, 6)["b2"] == 280
    assert "b2" not in standing(split)


def test_a_count_in_m3_becomes_energy(book):
    assert settled(book.enter("stock", {"Counted m³": 100}, Site="P", Week=52))[0].stocks["P"][2] == pytest.approx(
        100 * DRY
    )


def test_no_more_leaves_a_terminal_than_has_entered_it(book):
    split, notes = settled(book.enter("work", {"Actual m³": 50}, Stand="a2", To="T"), done=2)
    assert split.plan.transfers[0].amount == pytest.approx(50 * DRY) and "cut to what there was" in notes


def test_an_overdue_stand_gets_a_new_due_week(book):
    split, notes = settled(book.enter("work", {"Done": "no"}, Stand="a1"), a1={"due_week": 1})
    assert split.standing["a1"].due_week == 6 and "'a1' is now due in week 3" in notes


def test_an_edited_plan_gets_its_moves(book):
    book.enter("work", {"Week": 1, "To": "T"}, Stand="a1").enter("work", {"Chipper": "C2"}, Stand="b2")
    split, _ = settled(book.add("work", {"Week": "2027-W03", "Chipper": "C1", "Stand": "007", "To": "P"}))
    assert trail(split) == [(1, "a2"), (1, "B"), (2, "b1"), (3, "b1"), (4, "A"), (4, "a1"), (6, "007")]
    assert trail(split, "C2") == [(5, "B"), (5, "b2")] and chipped(split.plan, 6)["007"] == VOLUMES["007"]
    assert {found.rule for found in split.verdict.violations} == {"shortage"}


def test_a_stand_that_joins_a_week_does_not_interrupt_a_long_one(book):
    split, _ = settled(book.enter("work", {"Week": 53}, Stand="b2"))
    assert trail(split)[-2:] == [(3, "b1"), (3, "b2")] and split.verdict.feasible


def test_a_pin_lasts_as_long_as_its_stand_takes(book):
    split, notes = settled(book.add("pins", {"Stand": "b1", "Pin or forbid": "pin", "Week": 1, "Chipper": "C2"}))
    stand = split.standing["b1"]
    assert (stand.earliest_week, stand.due_week, stand.chippers) == (4, 5, ["C2"]) and "until week 2" in notes


@pytest.mark.parametrize(
    ("sheet", "row", "words"),
    [
        ("work", {"Done": "maybe"}, r"'Enter work', row 3, column H \(Done\): is 'maybe'. Give one of yes, no"),
        ("work", {"Done": "partly"}, r"column I \(Actual m³\): is blank"),
        ("work", {"Done": "partly", "Actual m³": 400}, "already yielded its estimate"),
        ("work", {"Done": "no", "Actual m³": 5}, "but Done says no"),
        ("work", {"Actual m³": -5}, "at least 0"),
        ("work", {"Actual m³": "1.250"}, "may be 1.250 or 1250. Format the cell"),
        ("work", {"Week": 20}, "the plan has weeks 51 to 3"),
        ("work", {"Stand": "a11"}, "no stand 'a11'. Did you mean 'a1'"),
        ("work", {"To": ""}, r"\(To\): is blank"),
        ("work", {"Week": 2, "Done": "yes"}, "has an entry for week 2, but the new plan begins in week 53"),
        ("stock", {"Counted MWh": 1, "Counted m³": 1}, "Clear one of the two"),
        ("hours", {"Changed hours": 400}, "a week has 168 hours"),
    ],
)
def test_a_faulty_cell_is_named_with_its_cure(book, sheet, row, words):
    book.sheets[sheet][0].update(row)
    with pytest.raises(InputError, match=words):
        settled(book, done=2)


@pytest.mark.parametrize(
    ("sheet", "row", "words"),
    [
        ("work", {"Week": 52, "Chipper": "C2", "Stand": "a1", "To": "P", "Actual m³": 290}, "other rows chip stand"),
        ("pins", {"Stand": "a3", "Pin or forbid": "pin", "Week": 1}, "cannot be chipped as it is pinned"),
        ("pins", {"Stand": "a3", "Pin or forbid": "forbid", "Week": 1, "Chipper": "C1"}, "not both"),
    ],
)
def test_a_row_that_contradicts_the_rest_is_refused(book, sheet, row, words):
    with pytest.raises(InputError, match=words):
        settled(book.add(sheet, row), done=2, a3={"closed_weeks": [4]})
