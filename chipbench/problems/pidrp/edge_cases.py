"""Small, odd instances for the conformance kit, each with a cheapest solution."""

from collections.abc import Iterator
from typing import Any

from chipbench.problems.pidrp.schema import Instance, Solution

_Routes = dict[str, dict[str, float]]
"""One route for each of some depots: the amount for each plant, in driving order."""


def edge_cases() -> Iterator[tuple[Instance, Solution]]:
    yield _case("no-demand", [(0, {})], plants=[_plant("A", 3, [0])])
    yield _case(
        "one-period-late-and-empty-at-the-end",
        [(7.5, {}), (0, {"D": {"A": 7.5}}), (0, {})],
        production_lead=1,
        end_empty=True,
        terminal={"holding_cost": 1},
        periods=[{"setup_cost": 20, "capacity": 9}] * 3,
        plants=[_plant("A", 3, [1, 4.5, 3], initial_stock=1, max_stock=3)],
    )
    yield _case(
        "full-after-delivery",
        [(4, {"D": {"A": 5}}), (4, {"D": {"A": 4}})],
        max_stock_after="delivery",
        round_distances=True,
        terminal={"initial_stock": 1, "holding_cost": 0.5},
        periods=[{"fixed_production": 4}] * 2,
        plants=[_plant("A", 2.5, [4, 4], min_stock=1, max_stock=5, holding_cost=1)],
    )
    yield _case(
        "the-nearest-depot-has-no-truck",
        [(12, {"D": {"A": 6}, "far": {"B": 6}})],
        depots=[{"id": id_, "x": x, "y": 0, "trucks": k} for id_, x, k in (("near", 3, 0), ("D", 0, 1), ("far", 9, 1))],
        plants=[_plant("A", 3, [6]), _plant("B", 4, [6])],
    )
    yield _case(
        "one-way-matrix-without-positions",
        [(5, {"D": {"B": 3, "A": 2}})],
        depots=[{"id": "D"}],
        plants=[{"id": "A", "demand": [2]}, {"id": "B", "demand": [3]}],
        distances=[[0, 9, 1], [1, 0, 9], [9, 1, 0]],
    )
    yield _case(
        "a-holiday-and-a-safety-stock",
        [(6, {"D": {"A": 4}}), (0, {})],
        periods=[{"unit_cost": 1}, {"capacity": 0, "safety_stock": 2}],
        plants=[_plant("A", 3, [2, 2])],
    )


def _plant(id_: str, x: float, demand: list[float], **rest: float) -> dict[str, Any]:
    return {"id": id_, "x": x, "y": 0, "demand": demand, **rest}


def _case(name: str, plan: list[tuple[float, _Routes]], **given: Any) -> tuple[Instance, Solution]:
    usual = {"truck_capacity": 10, "periods": [{}] * len(plan), "depots": [{"id": "D", "x": 0, "y": 0}]}
    periods = [{"production": made, "routes": [_route(*each) for each in routes.items()]} for made, routes in plan]
    return (
        Instance.model_validate({"name": name} | usual | given),
        Solution.model_validate({"instance": name, "periods": periods}),
    )


def _route(depot: str, amounts: dict[str, float]) -> dict[str, Any]:
    return {"depot": depot, "stops": [{"plant": plant, "amount": amount} for plant, amount in amounts.items()]}
