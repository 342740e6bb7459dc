"""Small, odd instances for the conformance kit, each with a cheapest plan unless it has none."""

from collections.abc import Iterator, Sequence
from typing import Any

from chipbench.problems.network.schema import Instance, Solution

Row = dict[str, Any]
_MWH = 0.15 / 0.6 * (19.2 - 0.2164 * 40) / 3.6
"""In a m³ at the default moisture and density."""
_CHIPPER = {"id": "C", "start_district": "A", "hours": 8, "speed_kmh": 30, "move_hours": 1, "setup_hours": 1}
_HERE = {"x": 0, "y": 0}


def edge_cases() -> Iterator[tuple[Instance, Solution | None]]:
    nothing = _instance("nothing-to-chip", [5], [], {"purchase_price": 9}, chippers=[])
    yield nothing, _solution(nothing, [], purchases=[{"week": 1, "plant": "P", "amount": 5}])

    long = _instance("three-week-stand", [350 * _MWH, 0, 400 * _MWH], [_stand(900)], chipper={"hours": [8, 0, 8]})
    yield long, _solution(long, [_chip(1, 1, P=350), _chip(3, 1, P=400)])

    stands = [_stand(0, due_week=1), _stand(400, due_week=1)]
    late = _instance("due-in-overtime", [0], stands, chipper={"overtime_hours": 2, "overtime_cost": 5})
    yield late, _solution(late, [_chip(1, 1), _chip(1, 2, P=400)])

    km = [[0, 30, 900, 0], [900, 0, 30, 0], [900, 900, 0, 0], [0, 0, 0, 0]]
    roads: Row = {"districts": [{"id": id_} for id_ in "ABD"], "km": km}
    detour = _instance("one-way-detour", [100 * _MWH], [_stand(100, district="D")], **roads)
    yield detour, _solution(detour, [{"week": 1, "move": "B"}, {"week": 1, "move": "D"}, _chip(1, 1, P=100)])

    wet = 0.15 / 0.5 * (19.2 - 0.2164 * 50) / 3.6
    terminals = [{"id": "T", **_HERE, "fixed_cost": 70, "handling_cost": 1, "loss": 0.5, "holding_cost": 1}]
    stands, plant = [_stand(300, moisture=50, closed_weeks=[2])], {"max_moisture": 40, "capacity": 0}
    through = _instance("dried-in-a-terminal", [0, 100 * wet], stands, plant, terminals=terminals)
    transfers = [{"week": 2, "terminal": "T", "plant": "P", "amount": 100 * wet}]
    yield through, _solution(through, [_chip(1, 1, T=200)], transfers=transfers)

    chippers = [_CHIPPER | {"id": id_, "cost_per_hour": 10, "fixed_cost": 100} for id_ in ("C", "twin")]
    both = _instance("two-chippers-at-once", [700 * _MWH], [_stand(350), _stand(350)], chippers=chippers)
    yield both, _solution(both, [], chippers={"C": [_chip(1, 1, P=350)], "twin": [_chip(1, 2, P=350)]})

    yield _instance("one-stand-for-two", [500 * _MWH], [_stand(900)], chippers=chippers), None


def _instance(
    name: str,
    demand: Sequence[float],
    stands: list[Row],
    plant: Row | None = None,
    chipper: Row | None = None,
    **keys: Any,
) -> Instance:
    return Instance.model_validate(
        {
            "name": name,
            "weeks": len(demand),
            "haulage": {"per_tonne": 2, "per_tonne_km": 1},
            "districts": [{"id": "A", **_HERE}],
            "stands": [{"id": f"stand {number}", **stand} for number, stand in enumerate(stands, start=1)],
            "chippers": [_CHIPPER | {"cost_per_hour": 10} | (chipper or {})],
            "plants": [{"id": "P", **_HERE, "demand": demand, "holding_cost": 1} | (plant or {})],
            **keys,
        }
    )


def _stand(volume: float, **keys: Any) -> Row:
    return {"district": "A", "volume": volume, "rate": 50, **keys}


def _chip(week: int, stand: int, **to: float) -> Row:
    return {"week": week, "stand": f"stand {stand}", "to": to}


def _solution(instance: Instance, steps: list[Row], **keys: Any) -> Solution:
    return Solution.model_validate({"instance": instance.name, "chippers": {"C": steps} if steps else {}, **keys})
