"""Reads the multi-vehicle production routing files (MVPRP) of Adulyasak, Cordeau and Jans."""

from typing import Any

from chipbench.problems.pidrp.readers.irp import customer
from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.readers.prp import limit
from chipbench.problems.pidrp.schema import MAX_PERIODS, MAX_PLANTS, MAX_TRUCKS

FIRST_WORDS = "COMMENT", "NAME", "DIMENSION"
_SUPPLIER = "<x> <y> <initial_stock> <holding_cost> <unit_cost> <setup_cost> <capacity> <max_stock>"
_OF_FILE = "of a multi-vehicle production routing file (MVPRP)"


def parse_mvprp(lines: Lines) -> dict[str, Any]:
    """The rules are those of a PRP file of Type 1. Columns are known by their order, whatever their headings say."""
    lines.skip("COMMENT", "NAME")

    def value(key: str) -> float:
        return lines.take_keyword(f"the line {key!r} {_OF_FILE}", key)

    nodes = lines.whole("DIMENSION", value("DIMENSION"), 2, MAX_PLANTS + 1)
    periods = lines.whole("HORIZON", value("HORIZON"), 1, MAX_PERIODS)
    trucks = lines.whole("NUMBER OF VEHICLES", value("NUMBER OF VEHICLES"), 1, MAX_TRUCKS)
    capacity = lines.above_zero("VEHICLE CAPACITY", value("VEHICLE CAPACITY"))
    lines.skip_headings()
    first = lines.first_number()
    supplier = lines.take(f"the supplier {_OF_FILE}", f"{first} {_SUPPLIER}")
    lines.skip_headings()
    plants = [customer(lines, number, first, periods) for number in range(1, nodes)]
    lines.finish(len(plants))
    costs = {key: supplier[key] for key in ("unit_cost", "setup_cost")}
    stock = {key: supplier[key] for key in ("initial_stock", "holding_cost")}
    return {
        "truck_capacity": capacity,
        "round_distances": True,
        "terminal": {**stock, "max_stock": limit(supplier["max_stock"])},
        "periods": [{**costs, "capacity": limit(supplier["capacity"])}] * periods,
        "depots": [{"id": "0", "x": supplier["x"], "y": supplier["y"], "trucks": trucks}],
        "plants": [{**plant, "max_stock": limit(plant["max_stock"])} for plant in plants],
    }
