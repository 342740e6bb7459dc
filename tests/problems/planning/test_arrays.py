import math

import numpy as np
import pytest

from chipbench.problems.planning import Instance, Plan, from_plan, to_arrays, to_plan

YEAR = {
    "name": "year",
    "holding_cost": 2,
    "initial_inventory": 5,
    "chipper": {"speed_kmh": 30, "cost_per_hour": 100, "load_hours": 1, "unload_hours": 2, "stand_move_hours": 1},
    "weeks": [{"demand": 30, "hours": 40}, {"demand": 40, "hours": 0, "safety_stock": 1}, {"demand": 0, "hours": 8}],
    "districts": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 9, "y": 12}],
    "stands": [
        {"id": "b", "district": "B", "volume": 40, "rate": 10, "earliest_week": 2, "due_week": 2},
        {"id": "a", "district": "A", "volume": 10, "rate": 20},
    ],
}
INSTANCE = Instance.model_validate(YEAR)


def test_stands_are_indexed_from_zero():
    data = to_arrays(INSTANCE)
    assert (data.district.tolist(), data.chip_hours.tolist()) == ([1, 0], [4, 0.5])
    assert (data.earliest.tolist(), data.latest.tolist(), data.required.tolist()) == ([1, 0], [1, 2], [True, False])


def test_absent_rules_have_neutral_values():
    data = to_arrays(INSTANCE)
    assert (data.storage_capacity, data.purchase_price, data.start_district) == (math.inf, math.inf, -1)


def test_a_weeks_safety_stock_replaces_that_of_the_instance():
    assert to_arrays(Instance.model_validate({**YEAR, "safety_stock": 4})).safety_stock.tolist() == [4, 1, 4]


def test_moves_follow_straight_lines_by_default():
    assert to_arrays(INSTANCE).move_cost.tolist() == [[0, 50], [50, 0]]


def test_moves_include_loading_and_staying_is_free():
    data = to_arrays(Instance.model_validate({**YEAR, "district_km": [[7, 30], [60, 7]]}))
    assert (data.move_hours.tolist(), data.move_cost.tolist()) == ([[0, 4], [5, 0]], [[0, 100], [200, 0]])


def test_a_plan_survives_the_round_trip():
    plan = Plan([[1, 0], [1], [1]], np.array([-1, 0]), np.array([0, 2.5, 0]))
    solution = from_plan(INSTANCE, plan)
    assert [(visit.district, visit.stands) for visit in solution.weeks[0].visits] == [("B", []), ("A", ["a"])]
    back = to_plan(INSTANCE, solution)
    assert (back.route, back.stand_week.tolist(), back.purchase.tolist()) == (plan.route, [-1, 0], [0, 2.5, 0])


@pytest.mark.parametrize(
    ("route", "fault"), [([[1], [1], [1]], "not in its district"), ([[0, 1, 0], [1], [1]], "twice")]
)
def test_a_plan_that_no_solution_can_express_is_refused(route, fault):
    with pytest.raises(ValueError, match=fault):
        from_plan(INSTANCE, Plan(route, np.array([-1, 0])))
