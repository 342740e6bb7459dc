"""A solution under search, and the edits that moves are made of.

Route ``period * trucks + truck`` is one truck's trip, and may be empty. A plant is on at most one route a period.
Edits keep loads and shipments current and mark the route as modified; ``evaluate_routes`` updates the rest.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.pidrp import Plan
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, record, subroutine, table
from chipbench_plugins.supply.network import Network

NONE = -1


class Schedule(NamedTuple):
    stops: Ints
    """[route, place]: the plants in driving order."""
    route_of: Ints
    """[plant, period]"""
    quantity: Floats
    """[plant, period]"""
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
    schedule = Schedule(
        stops=np.zeros((routes, plants), np.int64),
        route_of=np.full((plants, periods), NONE),
        quantity=np.zeros((plants, periods)),
        routes=table(routes, stops=int, load=float, length=float, holding=float, dual=float, node=int, modified=bool),
        periods=table(periods, has_setup=bool, **dict.fromkeys(amounts, float)),
        total=record(cost=float, overload=float, stock_violation=float),
    )
    schedule.periods["has_setup"] = net.periods["capacity"] > 0
    return schedule


def to_plan(net: Network, schedule: Schedule) -> Plan:
    routes: list[list[tuple[int, list[int]]]] = [[] for _ in net.periods]
    for route in np.flatnonzero(schedule.routes["stops"]):
        period, truck = divmod(int(route), len(net.depot))
        stops = schedule.stops[route, : schedule.routes[route]["stops"]].tolist()
        routes[period].append((int(net.depot[truck]) - len(net.lower), stops))
    return Plan(net.periods["fixed"] + schedule.periods["produced"], schedule.quantity.T, routes)


def overwrite(target: Schedule, source: Schedule) -> None:
    for old, new in zip(target, source, strict=True):
        old[...] = new


@inlined
def period_of(plan: Schedule, route: int) -> int:
    return int(route * len(plan.periods) // len(plan.routes))


@inlined
def set_quantity(plan: Schedule, plant: int, period: int, quantity: float) -> None:
    route, change = plan.routes[plan.route_of[plant, period]], quantity - plan.quantity[plant, period]
    route.load += change
    route.modified = True
    plan.periods[period].shipped += change
    plan.quantity[plant, period] = quantity


@subroutine
def insert(plan: Schedule, plant: int, route: int, place: int, quantity: float) -> None:
    for later in range(plan.routes[route].stops, place, -1):
        plan.stops[route, later] = plan.stops[route, later - 1]
    plan.stops[route, place] = plant
    plan.routes[route].stops += 1
    period = period_of(plan, route)
    plan.route_of[plant, period] = route
    set_quantity(plan, plant, period, quantity)


@subroutine
def place_of(stops: Ints, route: int, plant: int) -> int:
    place = 0
    while stops[route, place] != plant:
        place += 1
    return place


@subroutine
def remove(plan: Schedule, plant: int, period: int) -> None:
    """Cancel the plant's delivery in this period, if it has one."""
    route = plan.route_of[plant, period]
    if route == NONE:
        return
    set_quantity(plan, plant, period, 0.0)
    plan.routes[route].stops -= 1
    for place in range(place_of(plan.stops, route, plant), plan.routes[route].stops):
        plan.stops[route, place] = plan.stops[route, place + 1]
    plan.route_of[plant, period] = NONE


@subroutine
def evaluate_routes(net: Network, plan: Schedule) -> None:
    """Work out the modified routes and all shipments afresh, and start the totals with what the routes add."""
    total, periods, trucks = plan.total[0], len(plan.periods), len(net.depot)
    total.cost = total.overload = 0.0
    for period in range(periods):
        shipped = 0.0
        for truck in range(trucks):
            index = period * trucks + truck
            route = plan.routes[index]
            if route.modified:
                length, load, holding, last = 0.0, 0.0, 0.0, net.depot[truck]
                for place in range(route.stops):
                    plant = plan.stops[index, place]
                    length += net.cost[last, plant]
                    load += plan.quantity[plant, period]
                    holding += plan.quantity[plant, period] * net.holding[plant]
                    last = plant
                route.length = length + net.cost[last, net.depot[truck]]
                route.load, route.holding = load, holding * (periods - period)
            shipped += route.load
            total.cost += route.length + route.holding
            total.overload += max(route.load - net.capacity, 0.0)
        plan.periods[period].shipped = shipped


@subroutine
def copy_modified(target: Schedule, source: Schedule, marks: Any) -> None:
    """Make two schedules equal that differ only in the routes modified in ``marks``, and clear the marks."""
    for route in range(len(marks)):
        if marks[route].modified:
            period = period_of(target, route)
            for place in range(target.routes[route].stops):
                target.route_of[target.stops[route, place], period] = NONE
                target.quantity[target.stops[route, place], period] = 0.0
    for route in range(len(marks)):
        if marks[route].modified:
            marks[route].modified = False
            period = period_of(target, route)
            target.routes[route] = source.routes[route]
            for place in range(source.routes[route].stops):
                plant = target.stops[route, place] = source.stops[route, place]
                target.route_of[plant, period] = route
                target.quantity[plant, period] = source.quantity[plant, period]
    for period in range(len(source.periods)):
        target.periods[period] = source.periods[period]
    target.total[0] = source.total[0]
