"""Small, odd instances for the conformance kit, each with a cheapest plan unless it has none."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from chipbench.problems.planning.arrays import Plan, from_plan
from chipbench.problems.planning.schema import Instance, Solution

_CHIPPER = {"speed_kmh": 30, "cost_per_hour": 60, "load_hours": 1, "unload_hours": 1, "stand_move_hours": 1}


def edge_cases() -> Iterator[tuple[Instance, Solution | None]]:
    yield _solved(_instance("no-stands", [(5, 8)], [], initial_inventory=7), [[0]], [])
    yield _solved(_instance("exact-fit", [(100, 3)], [_stand("A", 50), _stand("A", 50)]), [[0]], [0, 0])
    stands = [_stand("A", 0), _stand("A", 60), _stand("A", 25)]
    yield _solved(_instance("holiday", [(0, 8), (50, 0), (30, 8)], stands), [[0], [0], [0]], [-1, 0, 2])

    roads = {"districts": [{"id": id_} for id_ in "ABC"], "district_km": [[0, 15, 900], [900, 0, 15], [900, 900, 0]]}
    detour = _instance("one-way-detour", [(40, 8), (50, 8)], [_stand("A", 40), _stand("C", 50)], **roads)
    yield _solved(detour, [[0, 1], [1, 2]], [0, 1])

    stands = [_stand("A", 50, earliest_week=2), _stand("B", 20, due_week=1)]
    rules = {"storage_capacity": 15, "purchase_price": 9, "safety_stock": 5}
    roads = {"districts": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 30, "y": 0}]}
    chipper = _CHIPPER | {"start_district": "B"}
    every_rule = _instance("every-rule", [(30, 8), (45, 8)], stands, chipper=chipper, **rules, **roads)
    yield _solved(every_rule, [[1], [1, 0]], [1, 0], [15, 0])

    yield _instance("too-little-wood", [(40, 8), (40, 8)], [_stand("A", 50)]), None


def _instance(name: str, weeks: Sequence[tuple[int, int]], stands: Sequence[dict[str, Any]], **keys: Any) -> Instance:
    """Each week is a demand and its hours."""
    return Instance.model_validate(
        {
            "name": name,
            "holding_cost": 2,
            "initial_inventory": 0,
            "chipper": _CHIPPER,
            "weeks": [{"demand": demand, "hours": hours} for demand, hours in weeks],
            "districts": [{"id": "A"}],
            "stands": [{"id": f"stand {number}", **stand} for number, stand in enumerate(stands, start=1)],
            **keys,
        }
    )


def _stand(district: str, volume: float, **keys: int) -> dict[str, Any]:
    return {"district": district, "volume": volume, "rate": 50, **keys}


def _solved(
    instance: Instance, route: list[list[int]], stand_week: list[int], purchase: Sequence[float] = ()
) -> tuple[Instance, Solution]:
    plan = Plan(route, np.array(stand_week, np.int64), np.array(purchase, np.float64) if purchase else None)
    return instance, from_plan(instance, plan)
