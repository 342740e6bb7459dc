"""A solution under search, and the edits that moves are made of.

Route ``period * trucks + truck`` is one truck's trip, and may be empty. A plant is on at most one route a period.
Edits keep legs, loads and shipments current, and mark the route and the plant as modified; ``evaluate_routes`` updates
the rest.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.pidrp import Plan
from chipbench_plugins._shared.kernels import Flags, Floats, Ints, inlined, record, subroutine, table
from chipbench_plugins.supply.network import Network

NONE = -1


class Schedule(NamedTuple):
    stops: NDArray[np.uint32]
    """[route, place]: the depot, the plants in driving order from place 1, and the depot again."""
    legs: Floats
    """[route, place]: the cost of driving on from there."""
    route_of: Ints
    """[plant, period]"""
    quantity: Floats
    """[plant, period]"""
    modified: Flags
    """[plant]"""
    routes: Any
    """``dual`` is the dual value of the truck's capacity in the last flow, and ``node`` its node there."""
    periods: Any
    """The terminal's state. ``price`` is the marginal cost of shipping a unit."""
    total: Any
    """``cost`` leaves out the penalties for the trucks' ``overload`` and the terminal's ``stock_violation``."""


def new_schedule(net: Network) -> Schedule:
    """No deliveries, and a set-up wherever one is allowed."""
    plants, periods = net.lower.shape
    routes = periods * len(net.depot)
    amounts = "shipped", "produced", "stock", "shortage", "overflow", "price"
    sums = "load", "length", "holding", "dual"
    schedule = Schedule(
        stops=np.tile(net.depot.astype(np.uint32)[:, None], (periods, plants + 2)),
        legs=np.zeros((routes, plants + 2)),
        route_of=np.full((plants, periods), NONE),
        quantity=np.zeros((plants, periods)),
        modified=np.zeros(plants, np.bool_),
        routes=table(routes, period=int, stops=int, node=int, modified=bool, **dict.fromkeys(sums, float)),
        periods=table(periods, has_setup=bool, **dict.fromkeys(amounts, float)),
        total=record(cost=float, overload=float, stock_violation=float),
    )
    schedule.periods["has_setup"] = net.periods["capacity"] > 0
    schedule.routes["period"] = np.arange(routes) // len(net.depot)
    return schedule


def to_plan(net: Network, schedule: Schedule) -> Plan:
    routes: list[list[tuple[int, list[int]]]] = [[] for _ in net.periods]
    for route in np.flatnonzero(schedule.routes["stops"]):
        period, truck = divmod(int(route), len(net.depot))
        stops = schedule.stops[route, 1 : schedule.routes[route]["stops"] + 1].tolist()
        routes[period].append((int(net.depot[truck]) - len(net.lower), stops))
    return Plan(net.periods["fixed"] + schedule.periods["produced"], schedule.quantity.T, routes)


def overwrite(target: Schedule, source: Schedule) -> None:
    for field in Schedule._fields:
        getattr(target, field)[...] = getattr(source, field)


def copy_of(schedule: Schedule) -> Schedule:
    return Schedule._make(getattr(schedule, field).copy() for field in Schedule._fields)


@inlined
def stop_at(plan: Schedule, route: int, place: int) -> int:
    return int(np.int64(plan.stops[np.uint64(route), np.uint64(place)]))  # an unsigned index is not tested for its sign


@inlined
def place_of(plan: Schedule, route: int, plant: int) -> int:
    place = 1
    while stop_at(plan, route, place) != plant:
        place += 1
    return place


@inlined
def set_quantity(plan: Schedule, plant: int, period: int, quantity: float) -> None:
    route, change = plan.routes[plan.route_of[plant, period]], quantity - plan.quantity[plant, period]
    route.load += change
    route.modified = plan.modified[plant] = True
    plan.periods[period].shipped += change
    plan.quantity[plant, period] = quantity


@inlined
def insert(net: Network, plan: Schedule, plant: int, route: int, after: int, quantity: float) -> None:
    """Add a stop after this place."""
    stops, legs, this = plan.stops[route], plan.legs[route], plan.routes[route]
    this.stops += 1
    for place in range(this.stops, after, -1):
        stops[np.uint64(place + 1)], legs[np.uint64(place + 1)] = stops[np.uint64(place)], legs[np.uint64(place)]
    stops[after + 1] = plant
    legs[after], legs[after + 1] = net.cost_to[plant, stops[after]], net.cost[plant, stops[after + 2]]
    plan.route_of[plant, this.period] = route
    set_quantity(plan, plant, this.period, quantity)


@inlined
def remove(net: Network, plan: Schedule, plant: int, period: int) -> None:
    """Cancel the plant's delivery in this period, if it has one."""
    route = plan.route_of[plant, period]
    if route == NONE:
        return
    set_quantity(plan, plant, period, 0.0)
    stops, legs, this, gap = plan.stops[route], plan.legs[route], plan.routes[route], place_of(plan, route, plant)
    for place in range(gap, this.stops + 1):
        stops[np.uint64(place)], legs[np.uint64(place)] = stops[np.uint64(place + 1)], legs[np.uint64(place + 1)]
    this.stops -= 1
    legs[gap - 1], plan.route_of[plant, period] = net.cost[stops[gap - 1], stops[gap]], NONE


@subroutine
def evaluate_routes(net: Network, plan: Schedule) -> None:
    """Work out the modified routes and all shipments afresh, and start the totals with what the routes add."""
    cost, overload, periods, trucks = 0.0, 0.0, len(plan.periods), len(net.depot)
    for period in range(periods):
        shipped = 0.0
        for index in range(period * trucks, (period + 1) * trucks):
            route = plan.routes[np.uint64(index)]
            if route.modified:
                stops, legs = plan.stops[index], plan.legs[index]
                length, load, holding = legs[0], 0.0, 0.0
                for place in range(1, route.stops + 1):
                    plant = stops[np.uint64(place)]
                    quantity = plan.quantity[plant, np.uint64(period)]
                    length += legs[np.uint64(place)]
                    load += quantity
                    holding += quantity * net.holding[plant]
                route.length, route.load, route.holding = length, load, holding * (periods - period)
            shipped += route.load
            cost += route.length + route.holding
            overload += max(route.load - net.capacity, 0.0)
        plan.periods[period].shipped = shipped
    plan.total[0].cost, plan.total[0].overload = cost, overload


@subroutine
def copy_modified(target: Schedule, source: Schedule, marks: Schedule) -> None:
    """Make two schedules equal that differ only in what is modified in ``marks``, and clear the marks."""
    for plant in range(len(marks.modified)):
        if marks.modified[plant]:
            marks.modified[plant] = False
            for period in range(len(source.periods)):
                target.route_of[plant, period] = source.route_of[plant, period]
                target.quantity[plant, period] = source.quantity[plant, period]
    for route in range(len(marks.routes)):
        if marks.routes[route].modified:
            marks.routes[route].modified = False
            target.routes[route] = source.routes[route]
            for place in range(source.routes[route].stops + 2):
                target.stops[route, place], target.legs[route, place] = (
                    source.stops[route, place],
                    source.legs[route, place],
                )
    for period in range(len(source.periods)):
        target.periods[period] = source.periods[period]
    target.total[0] = source.total[0]
