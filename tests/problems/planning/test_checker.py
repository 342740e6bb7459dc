import copy
from pathlib import Path

import pytest

import chipbench
from chipbench.problems.planning import Instance, Solution
from chipbench.problems.planning.checker import check

PLANS = Path(__file__).parents[2] / "data" / "thesis" / "plans"

# A to B takes 1 + 0.75 hours and costs 100; B to A takes 2 + 0.75 hours and costs 200.
YEAR = {
    "name": "year",
    "holding_cost": 2,
    "initial_inventory": 5,
    "chipper": {"speed_kmh": 30, "cost_per_hour": 100, "load_hours": 0.25, "unload_hours": 0.5, "stand_move_hours": 1},
    "weeks": [{"demand": 30, "hours": 40}, {"demand": 40, "hours": 40}],
    "districts": [{"id": "A"}, {"id": "B"}],
    "district_km": [[0, 30], [60, 0]],
    "stands": [
        {"id": "a1", "district": "A", "volume": 10, "rate": 10},
        {"id": "a2", "district": "A", "volume": 20, "rate": 10},
        {"id": "b1", "district": "B", "volume": 40, "rate": 10},
        {"id": "b2", "district": "B", "volume": 8, "rate": 10},
    ],
}
PLAN = ({"A": ["a1", "a2"]}, {"B": ["b1"]})


def verdict_of(weeks=PLAN, changes=None, purchases=(0, 0)):
    """Check a plan, given as a district-to-stands mapping (or pairs) per week, after changes given by path."""
    data = copy.deepcopy(YEAR)
    for path, value in (changes or {}).items():
        *parents, key = path.split(".")
        target = data
        for parent in parents:
            target = target[int(parent) if parent.isdigit() else parent]
        target[key] = value
    visits = [[{"district": d, "stands": s} for d, s in (w.items() if isinstance(w, dict) else w)] for w in weeks]
    plan = [{"visits": week, "purchase": bought} for week, bought in zip(visits, purchases, strict=False)]
    return check(Instance.model_validate(data), Solution(instance="year", weeks=plan))


def findings(verdict):
    return [(violation.rule, dict(violation.where), violation.amount) for violation in verdict.violations]


@pytest.mark.parametrize(("name", "cost"), [("thesis-h0", 18.80), ("thesis-h10", 80.70), ("thesis-h200", 294.30)])
def test_the_plans_of_the_thesis_cost_what_it_says(name, cost):
    instance = chipbench.load_instance(name)
    verdict = check(instance, chipbench.load_solution(PLANS / f"{name}.json", instance))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(cost, abs=1e-6)


def test_cost_is_split_into_holding_moves_and_purchases():
    verdict = verdict_of(changes={"purchase_price": 7}, purchases=(0, 3))
    assert verdict.feasible
    assert verdict.costs == {"holding": 2 * (5 + 8), "moves": 100, "purchases": 21}
    assert verdict.objective == 147


def test_distances_run_from_row_to_column():
    assert verdict_of(({"B": ["b1"]}, {"A": ["a1", "a2"]})).costs["moves"] == 200


def test_distances_default_to_straight_lines():
    districts = [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 9, "y": 12}]
    assert verdict_of(changes={"district_km": None, "districts": districts}).costs["moves"] == 50


@pytest.mark.parametrize(
    ("weeks", "week", "hours"),
    [
        pytest.param(PLAN, 0, 3 + 1 + 1.75, id="the move into a week uses the earlier week"),
        pytest.param(PLAN, 1, 4, id="nothing follows the last week"),
        pytest.param(({"B": ["b1"]}, {"B": [], "A": ["a1", "a2"]}), 0, 4, id="staying is free"),
        pytest.param(({"B": ["b1"]}, {"B": [], "A": ["a1", "a2"]}), 1, 2.75 + 4, id="an empty visit takes no time"),
        pytest.param(({"A": ["a1", "a2"], "B": ["b1"]}, {"A": []}), 0, 4 + 1.75 + 4 + 2.75, id="there and back"),
    ],
)
def test_hours_are_counted_exactly(weeks, week, hours):
    assert verdict_of(weeks, {f"weeks.{week}.hours": hours - 9e-7}).feasible
    late = verdict_of(weeks, {f"weeks.{week}.hours": hours - 2e-6})
    assert findings(late) == [("hours", {"week": week + 1}, pytest.approx(2e-6))]


def test_stock_may_fall_short_by_the_tolerance_and_no_more():
    assert verdict_of(changes={"weeks.1.demand": 45 + 9e-7}).feasible
    assert not verdict_of(changes={"weeks.1.demand": 45 + 2e-6}).feasible


def test_a_holiday_allows_parking():
    assert verdict_of(({"A": ["a1", "a2"], "B": ["b1"]}, {"B": []}), {"weeks.1.hours": 0}).feasible


@pytest.mark.parametrize(
    ("changes", "rule", "where", "amount"),
    [
        ({"chipper.start_district": "B"}, "start_district", {"week": 1, "district": "A"}, None),
        ({"weeks.1.demand": 48}, "shortage", {"week": 2}, 3),
        ({"weeks.0.safety_stock": 7}, "safety_stock", {"week": 1}, 2),
        ({"safety_stock": 9, "weeks.0.safety_stock": 0}, "safety_stock", {"week": 2}, 4),
        ({"storage_capacity": 4, "weeks.1.demand": 41}, "storage_capacity", {"week": 1}, 1),
        ({"stands.0.earliest_week": 2}, "earliest_week", {"week": 1, "stand": "a1"}, 1),
        ({"stands.2.due_week": 1}, "due_week", {"week": 2, "stand": "b1"}, 1),
        ({"stands.3.due_week": 2}, "due_week", {"week": 2, "stand": "b2"}, 8),
    ],
)
def test_a_rule_of_the_instance_is_enforced(changes, rule, where, amount):
    assert findings(verdict_of(changes=changes)) == [(rule, where, amount)]


@pytest.mark.parametrize(
    ("weeks", "rule", "where"),
    [
        (PLAN[:1], "weeks", {}),
        (({"A": ["a1", "a2"], "B": ["b1"]}, {}), "no_visit", {"week": 2}),
        (([("A", ["a1"]), ("B", []), ("A", ["a2"])], PLAN[1]), "repeated_district", {"week": 1, "district": "A"}),
        ((PLAN[0], {"B": ["b1"], "C": []}), "unknown_district", {"week": 2, "district": "C"}),
        ((PLAN[0], {"B": ["b1", "c1"]}), "unknown_stand", {"week": 2, "stand": "c1"}),
        ((PLAN[0], {"A": ["a1"], "B": ["b1"]}), "repeated_stand", {"week": 2, "stand": "a1"}),
        ((PLAN[0], {"A": ["b1"]}), "wrong_district", {"week": 2, "stand": "b1", "district": "A"}),
    ],
)
def test_a_malformed_plan_is_refused(weeks, rule, where):
    assert [finding[:2] for finding in findings(verdict_of(weeks))] == [(rule, where)]


def test_buying_needs_a_price():
    assert findings(verdict_of(purchases=(0, 3))) == [("purchase", {"week": 2}, 3)]


def test_all_violations_are_listed():
    changes = {"weeks.0.hours": 1, "weeks.1.hours": 1, "weeks.1.demand": 99, "stands.1.earliest_week": 2}
    found = [(rule, where["week"]) for rule, where, _ in findings(verdict_of(changes=changes))]
    assert found == [("earliest_week", 1), ("hours", 1), ("hours", 2), ("shortage", 2)]
