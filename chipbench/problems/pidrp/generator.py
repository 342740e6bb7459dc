"""Random wood-chip networks: heating plants around a terminal, with a demand that peaks in the middle of winter.

Each is built around a witness, the plan that produces and delivers just in time, and so is feasible.
"""

import math
from itertools import cycle
from typing import Any

import numpy as np

from chipbench import Option
from chipbench.problems._names import name_suffix
from chipbench.problems.pidrp.arrays import Floats, Plan, from_plan
from chipbench.problems.pidrp.loading import first_fit
from chipbench.problems.pidrp.schema import MAX_DEPOTS, MAX_PERIODS, MAX_PLANTS, Instance, Solution

OPTIONS = (
    Option("plants", 10, "Number of heating plants.", minimum=1, maximum=MAX_PLANTS),
    Option("periods", 6, "Number of periods.", minimum=1, maximum=MAX_PERIODS),
    Option("depots", 1, "Number of depots.", minimum=1, maximum=MAX_DEPOTS),
    Option("convention", "thesis", "Whose rules apply.", choices=("thesis", "irp", "prp")),
    Option("stops", 4.0, "A truck holds this many plants' mean demand in a period.", minimum=1, maximum=MAX_PLANTS),
)
_RULES: dict[str, dict[str, Any]] = {
    "thesis": {"production_lead": 1, "end_empty": True},
    "irp": {"max_stock_after": "delivery", "round_distances": True},
    "prp": {"round_distances": True},
}
_SIDE_KM, _COST_PER_KM = 120.0, 10.0


def generate(seed: int = 0, name: str = "", **options: Any) -> Instance:
    """An instance; the keywords are those of ``OPTIONS``."""
    return with_witness(seed, name, **options)[0]


def with_witness(seed: int = 0, name: str = "", **options: Any) -> tuple[Instance, Solution]:
    """An instance and a feasible solution."""
    given: dict[str, Any] = {option.name: option.default for option in OPTIONS} | options
    size, periods, depots, convention = (given[key] for key in ("plants", "periods", "depots", "convention"))
    rng = np.random.default_rng(seed)
    demand = _winter_demand(rng, periods, size)
    plants = _plants(rng, demand, convention)
    initial = np.array([plant["initial_stock"] for plant in plants])
    delivery = np.diff(np.maximum(demand.cumsum(axis=0) - initial, 0), axis=0, prepend=0)
    capacity = float(max(demand.max(), math.ceil(given["stops"] * demand.mean())))
    loads = [first_fit(amounts, capacity) for amounts in delivery.tolist()]
    trucks = max(1, math.ceil(max(map(len, loads)) / depots))
    production, source = _source(rng, delivery.sum(axis=1), convention)
    suffix = name_suffix(OPTIONS, given, ("plants", "periods", "depots", "convention"))
    instance = Instance.model_validate(
        {
            "name": name or f"chain-{size}x{periods}x{depots}-{convention}-s{seed}{suffix}",
            "origin": "Generated.",
            "truck_capacity": capacity,
            "cost_per_distance": _COST_PER_KM,
            "depots": _depots(rng, depots, trucks),
            "plants": plants,
            **source,
            **_RULES[convention],
        }
    )
    routes = [list(zip(cycle(range(depots)), period)) for period in loads]
    return instance, from_plan(instance, Plan(production, delivery, routes))


def _winter_demand(rng: np.random.Generator, periods: int, size: int) -> Floats:
    """Whole m³ by period and plant. The weather is the same for all."""
    season = 0.6 + 0.6 * np.sin(np.pi * (np.arange(periods) + 0.5) / periods)
    weather = season * rng.uniform(0.9, 1.1, periods)
    return np.asarray(np.ceil(weather[:, None] * rng.uniform(8, 40, size) * rng.uniform(0.9, 1.1, (periods, size))))


def _plants(rng: np.random.Generator, demand: Floats, convention: str) -> list[dict[str, Any]]:
    size = demand.shape[1]
    storage = np.ceil(demand.max(axis=0) * rng.uniform(1.5, 3.5, size))
    initial = np.floor(np.minimum(storage, demand.sum(axis=0)) * rng.uniform(0, 0.6, size))
    holding = np.round(rng.uniform(0.5, 3, size), 2) * (convention != "thesis")
    x, y = rng.uniform(0, _SIDE_KM, (2, size)).round(1)
    columns = {"x": x, "y": y, "demand": demand.T, "initial_stock": initial, "max_stock": storage}
    columns["holding_cost"] = holding
    return [{"id": f"P{i + 1}"} | {key: values[i].tolist() for key, values in columns.items()} for i in range(size)]


def _depots(rng: np.random.Generator, count: int, trucks: int) -> list[dict[str, Any]]:
    """The first lies near the middle."""
    points = np.vstack([rng.uniform(0.35, 0.65, (1, 2)), rng.uniform(0, 1, (count - 1, 2))]) * _SIDE_KM
    return [{"id": f"D{k}", "x": x, "y": y, "trucks": trucks} for k, (x, y) in enumerate(points.round(1).tolist(), 1)]


def _source(rng: np.random.Generator, shipped: Floats, convention: str) -> tuple[Floats, dict[str, Any]]:
    """The witness's production, and the instance's terminal and periods."""
    count, mean, most = len(shipped), math.ceil(shipped.mean()), float(shipped.max())
    terminal = {"holding_cost": round(rng.uniform(1, 2), 2)}
    if convention == "irp":
        terminal["initial_stock"] = float((shipped - mean).cumsum().max() + 2 * mean)
        return np.full(count, float(mean)), {"terminal": terminal, "periods": [{"fixed_production": mean}] * count}
    setups = (mean * terminal["holding_cost"] * rng.uniform(1.5, 4, count)).round().tolist()
    if convention == "prp":
        return shipped, {"terminal": terminal, "periods": [{"setup_cost": cost, "unit_cost": 5} for cost in setups]}
    terminal |= {"initial_stock": float(shipped[0]), "max_stock": 3 * most}
    capacities = np.ceil(most * rng.uniform(1.2, 2.5, count)).tolist()
    periods = [{"capacity": limit, "setup_cost": cost} for limit, cost in zip(capacities, setups, strict=True)]
    return np.append(shipped[1:], 0.0), {"terminal": terminal, "periods": periods}
