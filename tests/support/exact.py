"""What an exact planning solver must do on a tiny instance."""

import functools
import math
import random

import pytest

from chipbench.problems.planning import Instance
from tests.support.tiny_planning import brute_force, tiny_instance


@functools.cache
def tiny_case(seed):
    """An instance and its optimum. Odd seeds have optional rules, and every third has moves that take no time."""
    data = tiny_instance(seed, rules=seed % 2 == 1, districts=4 if seed % 3 == 0 else 3).model_dump()
    if seed % 3 == 0:
        rng = random.Random(seed)
        data["chipper"] |= {"load_hours": 0, "unload_hours": 0}
        data["district_km"] = [[rng.choice([0, km]) for km in row] for row in data["district_km"]]
    instance = Instance.model_validate(data)
    return instance, brute_force(instance)


def small_year(km, stands, weeks, due_week=None, **keys):
    """An instance that starts in district 0, where a km takes an hour and costs 1.

    ``stands`` are ``(district, volume)`` and take an hour each; ``weeks`` are ``(demand, hours)``.
    """
    chipper = {"speed_kmh": 1, "cost_per_hour": 1, "load_hours": 0, "unload_hours": 0, "stand_move_hours": 0}
    return Instance.model_validate(
        {
            "name": "small",
            "holding_cost": 1,
            "initial_inventory": 0,
            "chipper": {**chipper, "start_district": "0"},
            "weeks": [{"demand": demand, "hours": hours} for demand, hours in weeks],
            "districts": [{"id": str(d)} for d in range(len(km))],
            "district_km": km,
            "stands": [
                {"id": f"S{s}", "district": str(d), "volume": volume, "rate": volume or 1, "due_week": due_week}
                for s, (d, volume) in enumerate(stands)
            ],
            **keys,
        }
    )


CORNERS = {
    "a loop of instant moves is no way in": (
        small_year([[0, 5, 5], [9, 0, 0], [9, 0, 0]], [(1, 10), (2, 10)], [(20, 6), (0, 9)]),
        math.inf,
    ),
    "passing through beats the direct road": (
        small_year([[0, 1, 9], [9, 0, 1], [9, 9, 0]], [(2, 10)], [(10, 20)]),
        2,
    ),
    "a hub is not passed twice in a week": (
        small_year([[0, 1, 1], [1, 0, 9], [1, 9, 0]], [(1, 10), (2, 10)], [(20, 20)]),
        10,
    ),
    "a week may end with the move back to its start": (
        small_year([[0, 1], [1, 0]], [(1, 10), (0, 7)], [(10, 3), (0, 0), (7, 1)]),
        2,
    ),
    "a due stand with no wood needs its visit": (
        small_year([[0, 3], [3, 0]], [(1, 0)], [(0, 9)], due_week=1),
        3,
    ),
    "no stands and no demand": (small_year([[0]], [], [(0, 0)]), 0),
    "no stands for the demand": (small_year([[0]], [], [(1, 9)]), math.inf),
    "everything is bought": (small_year([[0]], [], [(2, 0), (3, 0)], purchase_price=2, safety_stock=1), 14),
    "the safety stock does not fit": (
        small_year([[0]], [(0, 5)], [(0, 9)], safety_stock=5, storage_capacity=4),
        math.inf,
    ),
}


def assert_proves(run, optimum):
    """The run found the optimum and closed the gap, or rightly claimed that there is no plan."""
    assert run.claimed_infeasible == math.isinf(optimum)
    assert run.objective == pytest.approx(optimum, rel=1e-6, abs=1e-9)
    if math.isfinite(optimum):
        assert optimum * (1 - 1e-6) - 1e-9 <= run.best_bound <= min(optimum, run.objective)
