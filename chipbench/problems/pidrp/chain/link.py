"""From a yearly plan to the network that delivers it. A period is a week of the plan.

The yearly plan uses chips in the week in which they are made, so production has no lead here. Producing all of each
week's capacity and delivering each week's demand then repeats the plan's stocks, and is feasible if the trucks suffice.
A plant gets one delivery a period, so one that needs more than a truck can bring in a week is split into equal parts.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from chipbench import InputError
from chipbench.problems import planning
from chipbench.problems.pidrp.loading import first_fit
from chipbench.problems.pidrp.schema import MAX_PLANTS, Instance
from chipbench.toolkit.documents import validate


@dataclass(frozen=True)
class Network:
    """Places in their JSON form, still without demand and trucks. The ``shares`` are by plant, and add up to 1."""

    depots: list[dict[str, Any]]
    plants: list[dict[str, Any]]
    shares: list[float]


@dataclass(frozen=True)
class Fleet:
    load: float
    """m³ in one truckload."""
    trips: int
    """How often in a week a truck drives its route."""
    cost_per_km: float
    trucks: int | None
    """At each depot."""


def loads_needed(year: planning.Instance, share: float, load: float) -> int:
    """For this share of the busiest week's demand."""
    return max(1, math.ceil(max(week.demand for week in year.weeks) * share / load))


def link(year: planning.Instance, plan: planning.Solution, network: Network, fleet: Fleet, name: str) -> Instance:
    """``plan`` must be feasible."""
    plants = _plants(year, network, fleet.load * fleet.trips)
    split = 'A name that ends in "#1", "#2" and so on is a part of a plant. ' * (len(plants) > len(network.plants))
    driving = f"A truck drives its route {fleet.trips:,} times a week" if fleet.trips > 1 else "A route is driven once"
    origin = (
        f"Made from a yearly plan for {year.name}; a period is a week. {driving}, with up to {fleet.load:g} m³ each "
        f"time. Loads and costs are the week's, and distances are straight lines in km. {split}{year.origin or ''}"
    )
    data = {
        "name": name,
        "origin": origin.strip()[:10_000],
        "truck_capacity": fleet.load * fleet.trips,
        "cost_per_distance": fleet.cost_per_km * fleet.trips,
        "terminal": {
            "initial_stock": year.initial_inventory,
            "max_stock": year.storage_capacity,
            "holding_cost": year.holding_cost,
        },
        "periods": _periods(year, plan),
        "depots": [depot | {"trucks": fleet.trucks} for depot in network.depots],
        "plants": plants,
    }
    return validate(Instance, data, "The plan, the sheet and the flags give no valid instance")


def trucks_that_suffice(instance: Instance) -> int:
    """At each depot, to deliver every period's demand in that period."""
    demands = zip(*(plant.demand for plant in instance.plants), strict=True)
    return math.ceil(max(len(first_fit(week, instance.truck_capacity)) for week in demands) / len(instance.depots))


def _plants(year: planning.Instance, network: Network, capacity: float) -> list[dict[str, Any]]:
    counts = [loads_needed(year, share, capacity) for share in network.shares]
    if sum(counts) > MAX_PLANTS:
        found = f"The busiest week takes {sum(counts):,} deliveries, and an instance holds {MAX_PLANTS:,}"
        raise InputError(f"{found}. Raise --trips or --truck-load, or list fewer plants.")
    return [
        {
            **plant,
            "id": plant["id"] if count == 1 else f"{plant['id'][:190]} #{part}",
            "max_stock": plant["max_stock"] / count,
            "demand": [share * week.demand / count for week in year.weeks],
        }
        for plant, share, count in zip(network.plants, network.shares, counts, strict=True)
        for part in range(1, count + 1)
    ]


def _periods(year: planning.Instance, plan: planning.Solution) -> list[dict[str, float]]:
    """What is bought counts as production, and its price is spread over the week's supply."""
    volumes = {stand.id: stand.volume for stand in year.stands}
    supply = [sum(volumes[id_] for visit in week.visits for id_ in visit.stands) + week.purchase for week in plan.weeks]
    return [
        {
            "capacity": amount,
            "setup_cost": setup,
            "unit_cost": (year.purchase_price or 0.0) * done.purchase / amount if amount else 0.0,
            "safety_stock": (year.safety_stock or 0.0) if week.safety_stock is None else week.safety_stock,
        }
        for week, done, amount, setup in zip(year.weeks, plan.weeks, supply, _setups(year, plan, supply), strict=True)
    ]


def _setups(year: planning.Instance, plan: planning.Solution, supply: list[float]) -> list[float]:
    """A move is charged to the first week with a supply once it has arrived, or else to the last such week."""
    cost = planning.to_arrays(year).move_cost
    stays = [(t, district) for t, week in enumerate(planning.to_plan(year, plan).route) for district in week]
    working = [t for t, amount in enumerate(supply) if amount > 0] or [0]
    setups = [0.0] * len(supply)
    for (_, origin), (arrival, target) in pairwise(stays):
        setups[next((t for t in working if t >= arrival), working[-1])] += float(cost[origin, target])
    return setups
