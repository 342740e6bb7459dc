import functools
import math
import random

import pytest

from chipbench.problems.planning import Instance
from chipbench.problems.planning.generator import generate
from chipbench.problems.planning.infeasibility import every_reason, infeasibility
from tests.support.exact import CORNERS, small_year
from tests.support.tiny_planning import brute_force, tiny_instance

RULES = {
    "wood",
    "long_stands",
    "start_district",
    "hours",
    "small_store",
    "due_hours",
    "due_store",
    "safety_stock",
    "opening_stock",
}


def strained(seed):
    """A tiny instance with tight hours, many due stands or a small store."""
    rng, data = random.Random(seed), tiny_instance(seed, rules=True).model_dump()
    data["purchase_price"] = rng.choice([None, None, 5])
    data["initial_inventory"] = rng.choice([0, 12.5, 60])
    data["storage_capacity"] = rng.choice([None, data["storage_capacity"], 10, 25])
    for week in data["weeks"]:
        week["hours"] = rng.choice([week["hours"], week["hours"], 1, 2, 3])
    for stand in data["stands"]:
        if rng.random() < (0.7 if seed % 3 == 0 else 0):
            stand["due_week"] = rng.randint(stand["earliest_week"] or 1, len(data["weeks"]))
    return Instance.model_validate(data)


@functools.cache
def explained():
    cases = [strained(seed) for seed in range(900)]
    return [(instance, reasons) for instance in cases if (reasons := list(every_reason(instance)))]


def mended(instance, remedy):
    """A purchase acts as less demand. It and the hours come as late as the remedy allows."""
    if remedy.kind == "storage":
        return instance.model_copy(update={"storage_capacity": instance.storage_capacity + remedy.amount})
    weeks, last = list(instance.weeks), instance.weeks[remedy.weeks.last - 1]
    change = (
        {"hours": last.hours + remedy.amount} if remedy.kind == "hours" else {"demand": last.demand - remedy.amount}
    )
    weeks[remedy.weeks.last - 1] = last.model_copy(update=change)
    return instance.model_copy(update={"weeks": weeks})


def test_no_reason_is_given_for_an_instance_with_a_plan():
    assert {reason.rule for _, reasons in explained() for reason in reasons} == RULES
    for instance, reasons in explained():
        assert math.isinf(brute_force(instance)), (instance.name, reasons[0])


def test_each_remedy_removes_its_reason():
    for instance, reasons in explained():
        for reason in reasons:
            for remedy in reason.remedies:
                left = {(r.rule, r.weeks, r.stand) for r in every_reason(mended(instance, remedy))}
                assert remedy.amount > 0 and (reason.rule, reason.weeks, reason.stand) not in left, (reason, remedy)


@pytest.mark.parametrize("name", [name for name, (_, optimum) in CORNERS.items() if math.isfinite(optimum)])
def test_corner_cases_with_a_plan_get_no_reason(name):
    assert not infeasibility(CORNERS[name][0])


def test_generated_years_get_no_reason():
    for seed in range(10):
        assert not infeasibility(generate(seed, stands=400, weeks=26, winter_hours=8, holidays=3, harvest=1))


def test_what_the_checker_tolerates_is_no_reason():
    assert not infeasibility(small_year([[0]], [(0, 10)], [(10 + 9e-7, 1 - 9e-7)]))


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (
            small_year([[0]], [(0, 10)] * 4, [(10, 1), (25, 1)]),
            "By week 2 demand is 35 m³, but at most 20 m³ can be chipped in 2 hours. "
            "To mend it, buy at least 15 m³ in weeks 1 to 2 (set a purchase price), "
            "or add at least 1.5 hours to weeks 1 to 2.",
        ),
        (
            small_year([[0]], [(0, 10)] * 4, [(0, 9), (25, 0)], storage_capacity=20),
            "In week 2 demand is 25 m³, but at most 0 m³ can be chipped in 0 hours, and the store holds only 20 m³. "
            "To mend it, buy at least 5 m³ in week 2 (set a purchase price), or add at least 0.5 hours to week 2, "
            "or add at least 5 m³ of storage.",
        ),
        (
            small_year([[0]], [(0, 10)], [(0, 0.5), (0, 0.75)], due_week=2),
            "Stand 'S0' must be chipped in weeks 1 to 2 and needs 1 hour, but no such week has more than 0.75 hours. "
            "To mend it, add at least 0.25 hours to week 2, or split the stand.",
        ),
    ],
)
def test_a_reason_is_worded_for_a_planner(instance, message):
    assert [reason.message for reason in infeasibility(instance)] == [message]


def test_of_many_short_weeks_the_first_and_the_worst_are_named():
    reasons = infeasibility(small_year([[0]], [(0, 10)], [(11, 9), (5, 9), (5, 9), (0, 9)]), first_week=7)
    assert [(reason.where["week"], reason.amount) for reason in reasons] == [(7, 1), (9, 11)]
