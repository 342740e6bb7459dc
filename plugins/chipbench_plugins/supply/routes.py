"""Changes to the routes of one period, which leave every plant its quantity."""

import math

from chipbench_plugins._shared.kernels import Floats, Ints, below, inlined, subroutine, uniform
from chipbench_plugins.supply.insertion import Planner, cheapest_place
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, place_of, remove

_STRING = 12
"""The most stops cut from one route."""
_GAIN = 1e-7


@inlined
def _reverse(tour: Ints, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first, last = first + 1, last - 1


@inlined
def _reverse_strings(cost: Floats, tour: Ints, stops: int) -> bool:
    """One pass of 2-opt. ``turning`` is what driving the string backwards adds."""
    improved = False
    for first in range(1, stops):
        before, head, turning = tour[first - 1], tour[first], 0.0
        for last in range(first + 1, stops + 1):
            tail, after = tour[last], tour[last + 1]
            turning += cost[tail, tour[last - 1]] - cost[tour[last - 1], tail]
            if cost[before, tail] + cost[head, after] + turning < cost[before, head] + cost[tail, after] - _GAIN:
                _reverse(tour, first, last)
                improved = True
                break
    return improved


@inlined
def _move_strings(cost: Floats, tour: Ints, stops: int) -> bool:
    """One pass that moves strings of up to three stops elsewhere."""
    improved = False
    for first in range(1, stops + 1):
        for last in range(first, min(first + 3, stops + 1)):
            before, head, tail, after = tour[first - 1], tour[first], tour[last], tour[last + 1]
            saved = cost[before, head] + cost[tail, after] - cost[before, after] - _GAIN
            for gap in range(stops + 1):
                left, right = tour[gap], tour[gap + 1]
                if cost[left, head] + cost[tail, right] - cost[left, right] < saved and not first - 1 <= gap <= last:
                    start, middle, end = (gap + 1, first - 1, last) if gap < first else (first, last, gap)
                    _reverse(tour, start, middle)
                    _reverse(tour, middle + 1, end)
                    _reverse(tour, start, end)
                    improved = True
                    break
    return improved


@subroutine
def polish(net: Network, plan: Schedule, route: int, tour: Ints) -> None:
    """Shorten a route until neither reversing nor moving a string helps. ``tour`` is scratch space."""
    stops = plan.routes[route].stops
    tour[0] = tour[stops + 1] = net.home[route % len(net.home)]
    for place in range(stops):
        tour[place + 1] = plan.stops[route, place]
    for _ in range(stops):
        if not (_reverse_strings(net.cost, tour, stops) or _move_strings(net.cost, tour, stops)):
            break
    for place in range(stops):
        plan.stops[route, place] = tour[place + 1]


@subroutine
def cut_strings(net: Network, plan: Schedule, planner: Planner, seed: int, period: int, chosen: Ints) -> int:
    """Take strings of stops off up to three routes near a plant. Returns how many plants it put in ``chosen``."""
    count, routes = 0, 1 + below(planner.random, min(3, len(net.home)))
    for plant in net.near[seed]:
        route = plan.route_of[plant, period]
        if route == NONE or plan.routes[route].touched:
            continue
        stops = plan.routes[route].stops
        length = 1 + below(planner.random, min(stops, _STRING))
        first = min(max(place_of(plan.stops, route, plant) - below(planner.random, length), 0), stops - length)
        for _ in range(length):
            chosen[count] = plan.stops[route, first]
            remove(plan, chosen[count], period)
            count += 1
        routes -= 1
        if routes == 0:
            break
    return count


@subroutine
def reinsert(net: Network, plan: Schedule, planner: Planner, plant: int, period: int, quantity: float) -> None:
    """Put a delivery on the route of this period where it costs least."""
    terms, least, best_route, best_place = planner.terms[0], math.inf, 0, 0
    for truck in range(len(net.home)):
        route = period * len(net.home) + truck
        cost, place = cheapest_place(net, plan, plant, route, net.home[truck])
        cost *= (1.0 if plan.routes[route].stops else terms.opening) * (1 + 0.2 * uniform(planner.random))
        cost += terms.guide * min(max(plan.routes[route].load + quantity - net.room, 0.0), quantity)
        terms.work += plan.routes[route].stops + 4
        if cost < least:
            least, best_route, best_place = cost, route, place
    insert(plan, plant, best_route, best_place, quantity)


@subroutine
def swap_tails(plan: Schedule, saved: Schedule, period: int, one: int, cut: int, other: int, other_cut: int) -> None:
    """Two routes trade their stops from these places on. ``saved`` is a copy of the schedule."""
    for route, first in ((one, cut), (other, other_cut)):
        for place in range(first, saved.routes[route].stops):
            remove(plan, saved.stops[route, place], period)
    for route, first, target in ((one, cut, other), (other, other_cut, one)):
        for place in range(first, saved.routes[route].stops):
            plant = saved.stops[route, place]
            insert(plan, plant, target, plan.routes[target].stops, saved.quantity[plant, period])
