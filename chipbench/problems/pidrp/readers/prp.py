"""Reads production routing files: Type 1 after Archetti and others, and Type 2 after Boudia, Louly and Prins."""

import warnings
from typing import Any

from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.schema import MAX_PERIODS, MAX_PLANTS
from chipbench.toolkit.documents import InputWarning

_UNLIMITED = 1e10
_SINGLE_VEHICLE_SET = 14
"""The Type 1 files with this many customers are published for one vehicle."""
_INFERENCE = "Type 2 is read with no holding cost at customers, which is an inference from the published totals."
_OTHER_READING = "For the files' own costs, and for results that were made with them, put :literal after the name."


def parse_prp(lines: Lines, *, literal: bool) -> dict[str, Any]:
    def value(key: str, name: str) -> float:
        return lines.take(f"the line {key!r}", f"{key} <{name}>")[name]

    kind = lines.whole("the type", value("Type", "type"), 1, 2)
    size = lines.whole("n", value("n", "customers"), 1, MAX_PLANTS)
    periods = lines.whole("l", value("l", "periods"), 1, MAX_PERIODS)
    costs = {"unit_cost": value("u", "unit_cost"), "setup_cost": value("f", "setup_cost")}
    capacity = limit(value("C", "production_capacity"))
    truck_capacity = lines.above_zero("Q", value("Q", "vehicle_capacity"))
    vehicles = lines.whole("k", value("k", "vehicles"), 1, int(_UNLIMITED))
    cost_per_distance = value("mc", "cost_per_distance") if kind == 2 else 1.0
    terminal, *plants = (_node(lines, number) for number in range(size + 1))
    lines.take("the line 'd'", "d")
    for number, plant in enumerate(plants, start=1):
        plant["demand"] = lines.take_row(f"the demand of customer {number}", number, periods)
    lines.finish(size)
    depot = {key: terminal.pop(key) for key in ("id", "x", "y")}
    data = {
        "production_lead": kind - 1,
        "truck_capacity": truck_capacity,
        "cost_per_distance": cost_per_distance,
        "round_distances": kind == 1,
        "terminal": terminal,
        "periods": [{**costs, "capacity": capacity}] * periods,
        "depots": [depot | {"trucks": _fleet(kind, size, vehicles)}],
        "plants": plants,
    }
    return data if kind == 1 or literal else _as_published(data)


def _as_published(data: dict[str, Any]) -> dict[str, Any]:
    """Production is usable a period later and pays no holding until then, so it is booked in that later period."""
    warnings.warn(f"{_INFERENCE} {_OTHER_READING}", InputWarning, stacklevel=2)
    first, *later = data["periods"]
    return data | {
        "origin": _INFERENCE,
        "production_lead": 0,
        "round_distances": True,
        "periods": [first | {"capacity": 0.0}, *later],
        "plants": [plant | {"holding_cost": 0.0} for plant in data["plants"]],
    }


def _node(lines: Lines, number: int) -> dict[str, Any]:
    values = lines.take(f"node {number}", f"{number} <x> <y> : h <holding_cost> L <max_stock> L0 <initial_stock>")
    if values["initial_stock"] > values["max_stock"]:
        raise lines.fault(f"L0 is above the max stock L of {values['max_stock']:g}. Change one of the two.")
    return {**values, "id": str(number), "max_stock": limit(values["max_stock"])}


def limit(value: float) -> float | None:
    return None if value >= _UNLIMITED else value


def _fleet(kind: int, customers: int, vehicles: int) -> int | None:
    """More vehicles than customers are a placeholder."""
    if vehicles <= customers:
        return vehicles
    return 1 if (kind, customers) == (1, _SINGLE_VEHICLE_SET) else None
