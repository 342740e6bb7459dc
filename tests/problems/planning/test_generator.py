import random

import pytest

from chipbench.problems.planning import from_plan
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate, generate_with_plan


def test_the_seed_decides_the_instance():
    assert generate(3) == generate(3)
    assert generate(3).stands != generate(4).stands


def test_size_and_holding_cost_are_as_asked():
    instance = generate(stands=50, districts=4, weeks=9, holding_cost=7.5)
    assert (len(instance.stands), len(instance.districts), len(instance.weeks)) == (50, 4, 9)
    assert instance.holding_cost == 7.5


def test_winter_hours_fall_in_the_quarter_of_highest_demand():
    weeks = generate(winter_hours=16, season=1).weeks
    winter = [week.demand for week in weeks if week.hours == 16]
    assert len(winter) == 3
    assert min(winter) > sum(week.demand for week in weeks) / len(weeks)


def test_holidays_have_no_hours_and_spare_the_first_week():
    hours = [week.hours for week in generate(holidays=4).weeks]
    assert hours.count(0) == 4
    assert hours[0] > 0


def test_demand_takes_the_share_of_the_wood_that_is_asked():
    instance = generate(harvest=0.5)
    share = sum(week.demand for week in instance.weeks) / sum(stand.volume for stand in instance.stands)
    assert 0.49 < share <= 0.5


@pytest.mark.parametrize("seed", range(60))
def test_every_instance_is_feasible(seed):
    choose = random.Random(seed).choice
    instance, plan = generate_with_plan(
        seed,
        stands=choose([1, 5, 60, 300]),
        districts=choose([1, 2, 8, 30]),
        weeks=choose([1, 2, 12, 52]),
        season=choose([0, 0.6, 1]),
        hours=choose([0, 3, 40, 40, 500]),
        winter_hours=choose([-1, 0, 16]),
        holidays=choose([0, 2, 100]),
        harvest=choose([0, 0.7, 0.7, 1]),
    )
    assert check(instance, from_plan(instance, plan)).violations == []
