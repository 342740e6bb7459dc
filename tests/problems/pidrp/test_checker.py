import copy

import pytest

from chipbench.problems.pidrp import Instance, Solution
from chipbench.problems.pidrp.checker import check

INSTANCE = {
    "name": "two",
    "truck_capacity": 10,
    "cost_per_distance": 2,
    "terminal": {"initial_stock": 2, "holding_cost": 0.5},
    "periods": [{"capacity": 12, "setup_cost": 100, "unit_cost": 3}, {"setup_cost": 70}],
    "depots": [{"id": "D", "x": 0, "y": 0, "trucks": 1}, {"id": "E", "x": 3, "y": 5}],
    "plants": [
        {"id": "A", "x": 3, "y": 0, "demand": [2, 3], "max_stock": 4, "holding_cost": 1},
        {"id": "B", "x": 3, "y": 4, "demand": [5, 2], "initial_stock": 1},
    ],
}


def route(depot, **amounts):
    return {"depot": depot, "stops": [{"plant": plant, "amount": amount} for plant, amount in amounts.items()]}


PERIODS = [{"production": 10, "routes": [route("D", A=5, B=4)]}, {"routes": [route("E", B=2)]}]


def judge(changes=None):
    """``changes`` are by dotted path, into the instance or, from ``plan``, into the solution's periods."""
    data = copy.deepcopy(INSTANCE | {"plan": PERIODS})
    for path, value in (changes or {}).items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        place = data
        for step in steps:
            place = place[step]
        place[last] = value
    solution = Solution.model_validate({"instance": "two", "periods": data.pop("plan")})
    return check(Instance.model_validate(data), solution)


def test_costs_agree_with_a_sum_by_hand():
    verdict = judge()
    assert verdict.feasible
    assert verdict.costs == {"production": 30, "setups": 100, "holding": 0.5 * (3 + 1) + 3, "routing": 2 * (12 + 2)}
    assert verdict.objective == 163


@pytest.mark.parametrize(
    ("changes", "rule", "period", "amount"),
    [
        ({"periods.0.capacity": 9}, "capacity", 1, 1),
        ({"periods.1.fixed_production": 2}, "fixed_production", 2, 2),
        ({"truck_capacity": 8.5}, "truck_capacity", 1, 0.5),
        ({"plan.0.routes": [route("D", A=5), route("D", B=4)]}, "trucks", 1, 1),
        ({"plan.0.routes": [route("D", A=5, B=2), route("E", B=2)]}, "repeated_plant", 1, None),
        ({"plan.1.routes": [route("F", B=2)]}, "unknown_depot", 2, None),
        ({"plan.1.routes": [route("E", B=2, C=0)]}, "unknown_plant", 2, None),
        ({"plan.0.production": 8}, "shortage", 2, 1),
        ({"plan.1.routes": []}, "shortage", 2, 2),
        ({"production_lead": 1}, "production_lead", 1, 7),
        ({"periods.1.safety_stock": 1.5}, "safety_stock", 2, 0.5),
        ({"terminal.max_stock": 2}, "max_stock", 1, 1),
        ({"plants.0.max_stock": 2}, "max_stock", 1, 1),
        ({"max_stock_after": "delivery"}, "max_stock", 1, 1),
        ({"plants.0.min_stock": 1}, "min_stock", 2, 1),
        ({"end_empty": True}, "end_empty", 2, 1),
        ({"end_empty": True, "plan.1.routes": [route("E", B=3)]}, "end_empty", 2, 1),
        ({"plan": PERIODS[:1]}, "periods", None, 1),
    ],
)
def test_each_rule_is_enforced_alone(changes, rule, period, amount):
    assert [(v.rule, v.where.get("period"), v.amount) for v in judge(changes).violations] == [(rule, period, amount)]


def test_ending_empty_replaces_the_last_minimum():
    changes = {"end_empty": True, "plan.0.production": 9, "plants.0.min_stock": 1, "periods.1.safety_stock": 1}
    assert judge(changes).feasible


def test_halves_are_rounded_up_before_they_are_priced():
    assert judge({"round_distances": True, "depots.1.y": 6.5}).costs["routing"] == 2 * (12 + 3 + 3)


def test_a_matrix_is_read_from_row_to_column():
    matrix = [[row * 10.0**column for column in range(4)] for row in range(4)]
    assert judge({"distances": matrix}).costs["routing"] == 2 * ((0 + 2000 + 3) + (1000 + 30))


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"plants.0.demand": [1]}, r"plants\[0\].demand: has 1 numbers"),
        ({"plants.1.id": "A"}, r"plants\[1\].id"),
        ({"plants.0.min_stock": 5}, r"plants\[0\].min_stock"),
        ({"periods.0.fixed_production": 5}, r"periods\[0\].capacity"),
        ({"depots.0.y": None}, "half a position"),
        ({"depots.0": {"id": "D"}}, "has no position"),
        ({"distances": [[0]]}, "distances: has 1 rows"),
    ],
)
def test_an_inconsistent_instance_is_refused_with_its_place(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        judge(changes)
