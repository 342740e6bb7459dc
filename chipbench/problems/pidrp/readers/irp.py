"""Reads the inventory routing files of the 12th DIMACS challenge."""

from pathlib import Path
from typing import Any

from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.schema import MAX_PERIODS, MAX_PLANTS, MAX_TRUCKS, Instance
from chipbench.toolkit.documents import validate

_CUSTOMER = "<x> <y> <initial_stock> <max_stock> <min_stock> <demand> <holding_cost>"


def read_irp(path: Path) -> Instance:
    lines = Lines(path)
    header = lines.take("the header", "<nodes> <periods> <vehicle_capacity> <vehicles>")
    nodes = lines.whole("nodes", header["nodes"], 2, MAX_PLANTS + 1)
    periods = lines.whole("periods", header["periods"], 1, MAX_PERIODS)
    capacity = lines.above_zero("vehicle_capacity", header["vehicle_capacity"])
    trucks = lines.whole("vehicles", header["vehicles"], 1, MAX_TRUCKS)
    depot = lines.take("the depot", "0 <x> <y> <initial_stock> <production> <holding_cost>")
    plants = [_customer(lines, number, periods) for number in range(1, nodes)]
    lines.finish(len(plants))
    data = {
        "name": path.stem,
        "max_stock_after": "delivery",
        "truck_capacity": capacity,
        "round_distances": True,
        "terminal": {"initial_stock": depot["initial_stock"], "holding_cost": depot["holding_cost"]},
        "periods": [{"fixed_production": depot["production"]}] * periods,
        "depots": [{"id": "0", "x": depot["x"], "y": depot["y"], "trucks": trucks}],
        "plants": plants,
    }
    return validate(Instance, data, str(path))


def _customer(lines: Lines, number: int, periods: int) -> dict[str, Any]:
    values = lines.take(f"customer {number}", f"{number} {_CUSTOMER}")
    for key in "initial_stock", "min_stock":
        if values[key] > values["max_stock"]:
            raise lines.fault(f"{key} is above the max_stock of {values['max_stock']:g}. Change one of the two.")
    return {**values, "id": str(number), "demand": [values["demand"]] * periods}
