"""Instances and plans as NumPy arrays, for solvers. Stands, districts and weeks are indices from 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning.schema import Instance, Solution

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Arrays(NamedTuple):
    """An instance as numbers. A numba kernel can take it whole."""

    volume: Floats
    """By stand."""
    chip_hours: Floats
    """By stand: volume / rate."""
    district: Ints
    """By stand."""
    earliest: Ints
    """By stand: its first allowed week, which may lie past the year's end."""
    latest: Ints
    """By stand: its due week, or else the last week."""
    required: NDArray[np.bool_]
    """By stand: whether it has a due week, and so must be chipped."""
    demand: Floats
    """By week."""
    hours: Floats
    """By week."""
    safety_stock: Floats
    """By week: the least closing stock."""
    move_hours: Floats
    """From district to district, with loading and unloading; 0 on the diagonal."""
    move_cost: Floats
    """From district to district; 0 on the diagonal."""
    stand_move_hours: float
    """For each stand of a visit after its first."""
    holding_cost: float
    """Per m³ of closing stock per week."""
    initial_inventory: float
    storage_capacity: float
    """Infinite if storage is unlimited."""
    purchase_price: float
    """Infinite if nothing can be bought."""
    start_district: int
    """-1 if the year starts anywhere."""


class Plan(NamedTuple):
    """A solution as numbers."""

    route: Sequence[Sequence[int]]
    """By week: the districts visited, in order."""
    stand_week: Ints
    """By stand: the week in which it is chipped, or -1."""
    purchase: Floats | None = None
    """By week: the m³ bought. None stands for nothing."""


def to_arrays(instance: Instance) -> Arrays:
    """The numbers of an instance."""
    chipper, stands, weeks = instance.chipper, instance.stands, instance.weeks
    index = {district.id: number for number, district in enumerate(instance.districts)}
    driving = _kilometres(instance) / chipper.speed_kmh
    moves = 1.0 - np.eye(len(index))
    floor = instance.safety_stock or 0.0
    return Arrays(
        volume=np.array([stand.volume for stand in stands], np.float64),
        chip_hours=np.array([stand.volume / stand.rate for stand in stands], np.float64),
        district=np.array([index[stand.district] for stand in stands], np.int64),
        earliest=np.array([(stand.earliest_week or 1) - 1 for stand in stands], np.int64),
        latest=np.array([(stand.due_week or len(weeks)) - 1 for stand in stands], np.int64),
        required=np.array([stand.due_week is not None for stand in stands], np.bool_),
        demand=np.array([week.demand for week in weeks], np.float64),
        hours=np.array([week.hours for week in weeks], np.float64),
        safety_stock=np.array([floor if w.safety_stock is None else w.safety_stock for w in weeks], np.float64),
        move_hours=(driving + chipper.load_hours + chipper.unload_hours) * moves,
        move_cost=driving * chipper.cost_per_hour * moves,
        stand_move_hours=float(chipper.stand_move_hours),
        holding_cost=float(instance.holding_cost),
        initial_inventory=float(instance.initial_inventory),
        storage_capacity=np.inf if instance.storage_capacity is None else float(instance.storage_capacity),
        purchase_price=np.inf if instance.purchase_price is None else float(instance.purchase_price),
        start_district=-1 if chipper.start_district is None else index[chipper.start_district],
    )


def from_plan(instance: Instance, plan: Plan) -> Solution:
    """The solution that a plan stands for. Raises ``ValueError`` if a stand's district is not visited in its week."""
    visits: list[dict[str, list[str]]] = [{instance.districts[d].id: [] for d in week} for week in plan.route]
    if any(len(week) < len(districts) for week, districts in zip(visits, plan.route, strict=True)):
        raise ValueError("the route visits a district twice in one week")
    for stand, week in zip(instance.stands, np.asarray(plan.stand_week).tolist(), strict=True):
        if week >= 0:
            if stand.district not in visits[week]:
                raise ValueError(f"stand {stand.id!r} has week index {week}, but the route is not in its district then")
            visits[week][stand.district].append(stand.id)
    purchase = np.zeros(len(visits)) if plan.purchase is None else plan.purchase
    weeks = [
        {"visits": [{"district": id_, "stands": ids} for id_, ids in week.items()], "purchase": float(bought)}
        for week, bought in zip(visits, purchase, strict=True)
    ]
    return Solution.model_validate({"instance": instance.name, "weeks": weeks})


def to_plan(instance: Instance, solution: Solution) -> Plan:
    """The numbers of a solution."""
    districts = {district.id: number for number, district in enumerate(instance.districts)}
    chipped = {id_: t for t, week in enumerate(solution.weeks) for visit in week.visits for id_ in visit.stands}
    return Plan(
        route=[[districts[visit.district] for visit in week.visits] for week in solution.weeks],
        stand_week=np.array([chipped.get(stand.id, -1) for stand in instance.stands], np.int64),
        purchase=np.array([week.purchase for week in solution.weeks], np.float64),
    )


def _kilometres(instance: Instance) -> Floats:
    if instance.district_km is not None:
        return np.array(instance.district_km, np.float64)
    x, y = np.array([(district.x or 0.0, district.y or 0.0) for district in instance.districts]).T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))
