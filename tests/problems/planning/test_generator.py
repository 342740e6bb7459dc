import json
import random

import numpy as np
import pytest

import chipbench
from chipbench.problems.planning import from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate, generate_with_plan
from chipbench.problems.planning.generator.kinds import KINDS
from chipbench.problems.planning.schema import rules_used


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


@pytest.mark.parametrize("seed", range(108))
def test_every_instance_is_feasible(seed):
    choose = random.Random(seed).choice
    instance, plan = generate_with_plan(
        seed,
        kind="plain" if seed < 60 else list(KINDS)[seed % len(KINDS)],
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


def test_a_plain_year_is_the_one_that_was_bundled():
    assert generate(0, "gen-4x16x4", districts=4, stands=16, weeks=4) == chipbench.load_instance("gen-4x16x4")


def figures(instance):
    data = to_arrays(instance)
    sizes = len(data.volume), len(data.move_cost), data.hours.sum(), data.holding_cost
    windows = data.required.sum(), data.earliest.mean(), data.latest.mean()
    return *sizes, *windows, np.median(data.volume), data.chip_hours.sum(), data.demand.sum(), data.move_cost.mean()


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_is_like_its_year_in_the_suite(kind):
    bundled, drawn = chipbench.load_instance(f"hard-{kind}"), [generate(seed, kind=kind) for seed in range(3)]
    assert all(rules_used(instance) == rules_used(bundled) for instance in drawn)
    assert np.mean([figures(instance) for instance in drawn], axis=0) == pytest.approx(figures(bundled), rel=0.25)


def test_a_flag_overrides_its_kind_even_with_the_plain_default(cli):
    made = json.loads(cli("generate", "--kind", "dear", "--stands", 120).stdout)
    assert (made["name"], made["holding_cost"]) == ("dear-12x120x52-s0", 20)
