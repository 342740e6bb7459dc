"""Solutions of the 12th DIMACS challenge, ``out_<instance>.txt``: each day's routes, four costs, processor, seconds."""

import re
import reprlib
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from chipbench import InputError, Skip
from chipbench.problems.pidrp.checker import TOLERANCE, check
from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.toolkit.documents import InputWarning, validate

_STOP = re.compile(r"([0-9]{1,9}) ?\( ?([^\s()]+) ?\) ?- ?")
_ROUTE = re.compile(rf"Route ?(?P<number>[0-9]{{1,9}}) ?: ?0 ?- ?(?P<stops>(?:{_STOP.pattern})*)0", re.IGNORECASE)
_WHOLE = re.compile(r"[0-9]{1,15}(?:\.0*)?")
_COSTS = "travel cost", "holding cost at customers", "holding cost at the depot", "total cost"
_HALF_A_CENT = 0.005 + 1e-6


def is_solution(path: Path) -> bool:
    """By its first word, or by its name unless it is JSON. A pipe can be read only once, so its name decides."""
    named = path.name.lower().startswith("out_")
    with suppress(InputError, OSError):
        if path.is_file():
            lines = Lines(path)
            return lines.starts_with("DAY") or (named and not lines.starts_with("{"))
    return named


def read_solution(path: Path, instance: Instance) -> Solution:
    """Warns of each stated cost that is not the checker's. The processor and the seconds are passed over."""
    if misfit := _misfit(instance):
        raise InputError(f"{path}: cannot be for {instance.name}, since {misfit}. Give the instance that it is for.")
    lines = Lines(path, "Complete the file, or give the instance that it is for.")
    periods = [
        {"production": period.fixed_production, "routes": _read_day(lines, day, instance)}
        for day, period in enumerate(instance.periods, start=1)
    ]
    if lines.starts_with("DAY"):
        lines.take_text("")
        raise lines.fault(f"{instance.name} ends with day {len(periods)}. Give the instance that this file is for.")
    stated = [(lines.take(f"the {name}", "<cost>")["cost"], lines.line) for name in _COSTS]
    for _ in ("processor", "seconds"):
        if lines.ahead:
            lines.take_text("")
    if lines.ahead:
        lines.take_text("")
        raise lines.fault("comes after the four costs, the processor and the seconds. Remove it.")
    solution = validate(Solution, {"instance": instance.name, "periods": periods}, str(path))
    for name, (claim, line), cost in zip(_COSTS, stated, _costs(instance, solution), strict=True):
        if abs(claim - cost) > _HALF_A_CENT:
            found = f"states a {name} of {claim:,.2f}, but the checker finds {cost:,.2f}, which is what counts."
            warnings.warn(f"{path}: line {line}: {found}", InputWarning, stacklevel=2)
    return solution


def _read_day(lines: Lines, day: int, instance: Instance) -> list[dict[str, Any]]:
    """The routes of the vehicles that are used. Whether there are too many is for the checker to say."""
    if (text := lines.take_text(f"day {day}")).upper().replace(" ", "").removesuffix(":") != f"DAY{day}":
        wanted = f"Write 'Day {day}' here: {instance.name} has {len(instance.periods)} days."
        raise lines.fault(f"is {reprlib.repr(text)}. {wanted}")
    routes: list[list[dict[str, Any]]] = []
    while lines.starts_with("ROUTE"):
        number = len(routes) + 1
        found = _ROUTE.fullmatch(lines.take_text(""))
        if not found or int(found["number"]) != number:
            form = f"Route {number}: 0 - <customer> ( <quantity> ) - 0"
            raise lines.fault(f"is not route {number} of day {day}. Write it as '{form}', or 'Route {number}: 0 - 0'.")
        routes.append([_stop(lines, instance, int(c), quantity) for c, quantity in _STOP.findall(found["stops"])])
    return [{"depot": instance.depots[0].id, "stops": stops} for stops in routes if stops]


def _stop(lines: Lines, instance: Instance, customer: int, quantity: str) -> dict[str, Any]:
    if not 1 <= customer <= len(instance.plants):
        raise lines.fault(f"{instance.name} has no customer {customer}. Give one from 1 to {len(instance.plants)}.")
    if not _WHOLE.fullmatch(quantity):
        raise lines.fault(f"customer {customer} gets {reprlib.repr(quantity)}. Give a whole number of at least 0.")
    return {"plant": instance.plants[customer - 1].id, "amount": float(quantity)}


def write_solution(instance: Instance, solution: Solution, *, seconds: float = 0.0, processor: str = "") -> str:
    if misfit := _misfit(instance):
        raise Skip(misfit)
    solution = _rounded(instance, solution)
    customers = {plant.id: number for number, plant in enumerate(instance.plants, start=1)}
    lines = []
    for day, period in enumerate(solution.periods, start=1):
        routes = ["".join(f"{customers[s.plant]} ( {s.amount:.0f} ) - " for s in r.stops) for r in period.routes]
        routes += [""] * ((instance.depots[0].trucks or 0) - len(routes))
        lines += [f"Day {day}", *(f"Route {number}: 0 - {stops}0" for number, stops in enumerate(routes, start=1))]
    travel, *others = _costs(instance, solution)
    lines += [f"{travel:.0f}", *(f"{cost:.2f}" for cost in others), processor or "unknown", f"{seconds:.2f}"]
    return "\n".join(lines) + "\n"


def _rounded(instance: Instance, solution: Solution) -> Solution:
    """Without a solver's round-off. A real fraction is refused, as is round-off that a limit depends on."""
    data = solution.model_dump()
    for stop in (stop for period in data["periods"] for route in period["routes"] for stop in route["stops"]):
        if abs(stop["amount"] - round(stop["amount"])) <= TOLERANCE:
            stop["amount"] = float(round(stop["amount"]))
    rounded = Solution.model_validate(data)
    if faults := check(instance.model_copy(update={"whole_amounts": True}), rounded).violations:
        cure = "Solve again with :whole after the name of the .dat file, or with whole_amounts in a JSON instance."
        raise InputError(f"The DIMACS format takes whole quantities only, but in {faults[0].message}. {cure}")
    return rounded


def _costs(instance: Instance, solution: Solution) -> tuple[float, float, float, float]:
    """The checker's, in the order of the file."""
    verdict, free_depot = check(instance, solution), instance.terminal.model_copy(update={"holding_cost": 0.0})
    customers = check(instance.model_copy(update={"terminal": free_depot}), solution).costs["holding"]
    return verdict.costs["routing"], customers, max(verdict.costs["holding"] - customers, 0.0), verdict.objective


def _misfit(instance: Instance) -> str:
    """Why the format cannot hold this instance's solutions; empty if it can."""
    if any(p.fixed_production is None or p.setup_cost or p.unit_cost for p in instance.periods):
        return "the DIMACS format needs production that is fixed and free"
    if len(instance.depots) > 1 or instance.depots[0].trucks is None:
        return "the DIMACS format needs one depot with a given number of trucks"
    if not (instance.round_distances and instance.cost_per_distance.is_integer()):
        return "the DIMACS format needs whole travel costs"
    return ""
