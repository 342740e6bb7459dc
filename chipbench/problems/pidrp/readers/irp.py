"""Reads inventory routing files: those of the 12th DIMACS challenge, and those of 2007, which have one vehicle."""

from typing import Any

from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.schema import MAX_PERIODS, MAX_PLANTS, MAX_TRUCKS

_HEADER = "<nodes> <periods> <vehicle_capacity>"
_CUSTOMER = "<x> <y> <initial_stock> <max_stock> <min_stock> <demand> <holding_cost>"


def parse_irp(lines: Lines) -> dict[str, Any]:
    header = lines.take("the header", _HEADER if len(lines.ahead) == 3 else f"{_HEADER} <vehicles>")
    nodes = lines.whole("nodes", header["nodes"], 2, MAX_PLANTS + 1)
    periods = lines.whole("periods", header["periods"], 1, MAX_PERIODS)
    capacity = lines.above_zero("vehicle_capacity", header["vehicle_capacity"])
    trucks = lines.whole("vehicles", header.get("vehicles", 1.0), 1, MAX_TRUCKS)
    first = lines.first_number()
    depot = lines.take("the depot", f"{first} <x> <y> <initial_stock> <production> <holding_cost>")
    plants = [customer(lines, number, first, periods) for number in range(1, nodes)]
    lines.finish(len(plants))
    return {
        "max_stock_after": "delivery",
        "truck_capacity": capacity,
        "round_distances": True,
        "terminal": {"initial_stock": depot["initial_stock"], "holding_cost": depot["holding_cost"]},
        "periods": [{"fixed_production": depot["production"]}] * periods,
        "depots": [{"id": "0", "x": depot["x"], "y": depot["y"], "trucks": trucks}],
        "plants": plants,
    }


def customer(lines: Lines, number: int, first: int, periods: int) -> dict[str, Any]:
    """Its id counts from the depot's 0, even if the file calls the depot ``first``."""
    values = lines.take(f"customer {number}", f"{first + number} {_CUSTOMER}")
    for key in "initial_stock", "min_stock":
        if values[key] > values["max_stock"]:
            raise lines.fault(f"{key} is above the max_stock of {values['max_stock']:g}. Change one of the two.")
    return {**values, "id": str(number), "demand": [values["demand"]] * periods}
