"""Instances and plans as NumPy arrays, for solvers. Periods, depots and plants are indices from 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.pidrp.schema import Instance, Solution

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Arrays(NamedTuple):
    """An instance as numbers. A numba kernel can take it whole. An upper limit that does not exist is infinite.

    In period ``t`` the terminal gains the production and loses the deliveries, and a plant gains its delivery and
    loses its demand. Each closing stock pays for holding and lies within its limits, which have ``max_stock_after``
    and ``end_empty`` folded in. The terminal's is also at least ``production_lead * production[t]``.
    With ``whole_amounts``, capacities and stock limits are drawn in to the nearest that whole amounts can reach.
    """

    cost: Floats
    """From node to node; 0 on the diagonal. The depots come first, so plant ``i`` is node ``len(trucks) + i``."""
    trucks: Ints
    """By depot: the most routes in a period, and never more than the number of plants."""
    truck_capacity: float
    production_min: Floats
    """By period."""
    production_max: Floats
    """By period."""
    setup_cost: Floats
    """By period."""
    unit_cost: Floats
    """By period."""
    production_lead: int
    """1 if a period's deliveries are limited to the terminal's opening stock, or else 0."""
    terminal_initial: float
    terminal_min: Floats
    """By period: the least closing stock."""
    terminal_max: Floats
    """By period: the most closing stock."""
    terminal_holding: float
    demand: Floats
    """By period and plant."""
    plant_initial: Floats
    """By plant."""
    plant_min: Floats
    """By period and plant: the least closing stock."""
    plant_max: Floats
    """By period and plant: the most closing stock."""
    plant_holding: Floats
    """By plant."""
    whole_amounts: bool = False
    """Whether deliveries, and production that is not fixed, must be whole numbers."""


class Plan(NamedTuple):
    """A solution as numbers."""

    production: Floats
    """By period."""
    delivery: Floats
    """By period and plant."""
    routes: Sequence[Sequence[tuple[int, Sequence[int]]]]
    """By period: each route's depot, and its plants in driving order. These are plant indices, not nodes."""


_NOISE = 1e-6
_ROUND_OFF = 5e-7
"""A limit this near to a whole amount admits it, as the checker does."""


def to_arrays(instance: Instance) -> Arrays:
    """The numbers of an instance."""
    periods, plants, terminal = instance.periods, instance.plants, instance.terminal
    demand = np.array([plant.demand for plant in plants], np.float64).T.copy()
    plant_min = np.zeros_like(demand) + [plant.min_stock for plant in plants]
    plant_max = np.zeros_like(demand) + [_limit(plant.max_stock) for plant in plants]
    terminal_min = np.array([period.safety_stock for period in periods], np.float64)
    terminal_max = np.full(len(periods), _limit(terminal.max_stock))
    if instance.max_stock_after == "delivery":
        plant_max -= demand
    if instance.end_empty:
        plant_min[-1] = terminal_min[-1] = terminal_max[-1] = 0.0
        plant_max[-1] = np.minimum(plant_max[-1], 0.0)
    arrays = Arrays(
        cost=_distances(instance) * instance.cost_per_distance,
        trucks=np.array([min(_limit(depot.trucks), len(plants)) for depot in instance.depots], np.int64),
        truck_capacity=float(instance.truck_capacity),
        production_min=np.array([period.fixed_production or 0.0 for period in periods], np.float64),
        production_max=np.array([min(_limit(p.capacity), _limit(p.fixed_production)) for p in periods], np.float64),
        setup_cost=np.array([period.setup_cost for period in periods], np.float64),
        unit_cost=np.array([period.unit_cost for period in periods], np.float64),
        production_lead=instance.production_lead,
        terminal_initial=float(terminal.initial_stock),
        terminal_min=terminal_min,
        terminal_max=terminal_max,
        terminal_holding=float(terminal.holding_cost),
        demand=demand,
        plant_initial=np.array([plant.initial_stock for plant in plants], np.float64),
        plant_min=plant_min,
        plant_max=plant_max,
        plant_holding=np.array([plant.holding_cost for plant in plants], np.float64),
    )
    return _for_whole_amounts(arrays) if instance.whole_amounts else arrays


def _for_whole_amounts(data: Arrays) -> Arrays:
    """A stock differs by a whole number from the level that it would have with no deliveries and no free production."""

    def down(limit: Floats, level: Floats) -> Floats:
        return level + np.floor(limit - level + _ROUND_OFF)

    terminal = data.terminal_initial + data.production_min.cumsum()
    plants = data.plant_initial - data.demand.cumsum(axis=0)
    return data._replace(
        whole_amounts=True,
        truck_capacity=float(np.floor(data.truck_capacity + _ROUND_OFF)),
        production_max=down(data.production_max, data.production_min),
        terminal_min=0.0 - down(-data.terminal_min, -terminal),
        terminal_max=down(data.terminal_max, terminal),
        plant_min=0.0 - down(-data.plant_min, -plants),
        plant_max=down(data.plant_max, plants),
    )


def from_plan(instance: Instance, plan: Plan) -> Solution:
    """The solution that a plan stands for. Empty routes are dropped, and rounding errors below 0 become 0.

    Raises ``ValueError`` if an amount is negative, or if a plant gets a delivery in a period when no route visits it.
    """
    production, delivery = np.asarray(plan.production, np.float64), np.asarray(plan.delivery, np.float64)
    if min(production.min(), delivery.min()) < -_NOISE:
        raise ValueError("the plan produces or delivers a negative amount")
    made, sent = np.maximum(production, 0.0).tolist(), np.maximum(delivery, 0.0).tolist()
    periods = []
    for t, (amount, amounts, routes) in enumerate(zip(made, sent, plan.routes, strict=True)):
        visited = {int(i) for _, stops in routes for i in stops}
        if missed := [i for i, load in enumerate(amounts) if load > _NOISE and i not in visited]:
            raise ValueError(f"plant {instance.plants[missed[0]].id!r} has a delivery but no route in period index {t}")
        listed = [
            {
                "depot": instance.depots[depot].id,
                "stops": [{"plant": instance.plants[i].id, "amount": amounts[i]} for i in stops],
            }
            for depot, stops in routes
            if len(stops)
        ]
        periods.append({"production": amount, "routes": listed})
    return Solution.model_validate({"instance": instance.name, "periods": periods})


def to_plan(instance: Instance, solution: Solution) -> Plan:
    """The numbers of a solution."""
    depots = {depot.id: number for number, depot in enumerate(instance.depots)}
    plants = {plant.id: number for number, plant in enumerate(instance.plants)}
    delivery = np.zeros((len(solution.periods), len(plants)))
    for t, period in enumerate(solution.periods):
        for route in period.routes:
            for stop in route.stops:
                delivery[t, plants[stop.plant]] += stop.amount
    return Plan(
        production=np.array([period.production for period in solution.periods], np.float64),
        delivery=delivery,
        routes=[
            [(depots[route.depot], [plants[stop.plant] for stop in route.stops]) for route in period.routes]
            for period in solution.periods
        ],
    )


def _limit(value: float | None) -> float:
    return np.inf if value is None else float(value)


def _distances(instance: Instance) -> Floats:
    if instance.distances is not None:
        distances = np.array(instance.distances, np.float64)
        np.fill_diagonal(distances, 0.0)
    else:
        x, y = np.array([(d.x, d.y) for d in instance.depots] + [(p.x, p.y) for p in instance.plants], np.float64).T
        distances = np.hypot(x[:, None] - x, y[:, None] - y)
    return np.floor(distances + 0.5) if instance.round_distances else distances
