import random
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import pytest

import chipbench
from chipbench.problems._forest.calendar import Clock
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.planning import Solution
from tests.support.shown import awkward_case, year_of
from tests.support.tiny_planning import tiny_instance

MONDAY = date(2027, 1, 4)


def careless_plan(instance, rng):
    """With unknown and repeated stands and districts, and missing, extra and empty weeks."""
    districts, stands = ([each.id for each in group] + ["?"] for group in (instance.districts, instance.stands))

    def visit():
        return {"district": rng.choice(districts), "stands": rng.choices(stands, k=rng.randint(0, 3))}

    length = len(instance.weeks) + rng.choice([-1, 0, 0, 1])
    weeks = [{"visits": [visit() for _ in range(rng.randint(0, 3))]} for _ in range(length)]
    return Solution(instance=instance.name, weeks=weeks)


def test_hours_and_moves_agree_with_the_checker_on_any_plan():
    for seed in range(200):
        instance = tiny_instance(seed)
        instance = instance.model_copy(update={"weeks": [w.model_copy(update={"hours": 0}) for w in instance.weeks]})
        plan = careless_plan(instance, random.Random(seed))
        verdict, year = chipbench.check(instance, plan), year_of(instance, plan)
        over = {v.where["week"]: v.amount for v in verdict.violations if v.rule == "hours"}
        assert {week.number: week.hours() for week in year.weeks if week.hours()} == pytest.approx(over)
        driving = sum(step.task.hours for step in year.drives)
        assert driving * instance.chipper.cost_per_hour == pytest.approx(verdict.costs["moves"])


def test_a_week_runs_from_monday_morning_to_the_unloading_in_next_weeks_district():
    year = year_of(*awkward_case(), start_date=MONDAY)
    assert [f"{s.task.activity} {s.start:%a %H}-{s.end:%a %H}" for s in year.weeks[0].steps[4:]] == [
        "chip Mon 14-Mon 16",
        "next stand Tue 08-Tue 09",
        "chip Tue 09-Tue 11",
        "load Tue 11-Tue 12",
        "drive Tue 12-Tue 13",
        "unload Tue 13-Tue 15",
    ]
    assert year.weeks[1].steps[0].start == datetime(2027, 1, 11, 8)


def test_a_stand_carries_over_to_the_next_morning():
    step = year_of(*awkward_case(), start_date=MONDAY, day_start=time(6, 30), day_hours=7.5).weeks[0].steps[4]
    assert (step.start, step.end) == (datetime(2027, 1, 4, 12, 30), datetime(2027, 1, 5, 7))


@pytest.mark.parametrize("hours", [0.001, 56, 57.3, 100, 168, 1e12])
def test_a_week_of_any_length_keeps_its_order_and_ends_before_the_next(hours):
    moments = [Clock().working_week(1, hours).moment(hours * share / 50) for share in range(51)]
    assert all(a <= b for a, b in pairwise(moments))
    assert moments[-1] - moments[0] <= timedelta(7)


def test_days_grow_when_seven_are_too_few():
    assert Clock(Calendar(start_date=MONDAY)).working_week(1, 70).moment(70, ending=True) == datetime(2027, 1, 10, 18)
