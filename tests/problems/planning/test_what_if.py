import pytest

from chipbench import InputError
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.what_if import settings
from chipbench.problems._forest.what_if.settings import title
from chipbench.problems._forest.what_if.study import Row, best_row
from chipbench.problems.planning import Solution
from chipbench.problems.planning.what_if import SUBJECT, VARIABLES, varied
from chipbench.results.record import RunRecord
from tests.support.exact import small_year

YEAR = small_year([[0]], [(0, 10), (0, 12)], [(10, 40), (0, 0)], storage_capacity=50, safety_stock=2)


def grid(options):
    return settings.grid(options, VARIABLES)


def under(option):
    return varied(YEAR, *grid([option]))


@pytest.mark.parametrize("value", ["1.1", "110%", "+10%"])
def test_demand_takes_a_factor_or_a_percentage(value):
    assert under(f"demand={value}").weeks[0].demand == pytest.approx(11)


@pytest.mark.parametrize(("value", "hours"), [("45", 45), ("+5", 45), ("-5", 35), ("-50%", 20)])
def test_hours_change_and_a_holiday_stays_one(value, hours):
    assert [week.hours for week in under(f"hours={value}").weeks] == [hours, 0]


@pytest.mark.parametrize(("value", "hours"), [("45", 27), ("+5", 43), ("50%", 20)])
def test_a_week_with_two_holidays_gets_three_fifths_of_a_number_of_hours(value, hours):
    calendar = Calendar(start_date="2027-03-22", holidays={"2027-03-25": "", "2027-03-26": "", "2027-03-28": ""})
    year = varied(YEAR.model_copy(update={"calendar": calendar}), *grid([f"hours={value}"]))
    assert year.weeks[0].hours == pytest.approx(hours)


def test_the_optional_rules_can_be_set_scaled_and_removed():
    assert under("storage=50%").storage_capacity == 25 and under("Storage-Capacity=none").storage_capacity is None
    assert under("safety_stock=7").safety_stock == 7 and under("purchase_price=3").purchase_price == 3


def test_several_names_make_a_grid():
    titles = [title(settings) for settings in grid(["hours=1,2", "demand=3, 4"])]
    assert titles == ["hours=1, demand=3", "hours=1, demand=4", "hours=2, demand=3", "hours=2, demand=4"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["holdingcost=1"], "Did you mean 'holding_cost'"),
        (["hours"], "has no values"),
        (["hours=nan"], "not a value"),
        (["hours=1e999"], "not a value"),
        (["holding_cost=-1"], "not a value"),
        (["holding_cost=none"], "not a value"),
        (["holding_cost=1e13"], "at most"),
        (["demand=110"], "percentage"),
        (["demand=-150%"], "not a value"),
        (["purchase_price=50%"], "has no purchase_price"),
        (["hours=1", "hours=2"], "given twice"),
        (["hours=" + ",".join(map(str, range(201)))], "201 cases"),
    ],
)
def test_a_bad_variation_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        varied(YEAR, grid(options)[0])


@pytest.mark.parametrize(("status", "expected"), [("no_solution", "feasible"), ("infeasible", "invalid")])
def test_a_case_takes_the_cheapest_plan_that_works_for_it(status, expected):
    def chipping(*stands):
        weeks = [{"visits": [{"district": "0", "stands": list(ids)}]} for ids in (stands, ())]
        return Solution(instance="small", weeks=weeks)

    run = RunRecord(instance="small", solver="any", seed=0, status=status)
    row = best_row(Row(SUBJECT, (), status), YEAR, YEAR, run, [chipping("S0"), chipping("S0", "S1"), chipping("S1")])
    assert (row.status, row.cost, row.stock) == (expected, 4, [2, 2])
