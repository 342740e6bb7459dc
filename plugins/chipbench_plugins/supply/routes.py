"""Changes to the routes of one period, which leave every plant its quantity."""

import math

from chipbench_plugins._shared.kernels import Floats, Ints, below, inlined, reverse, subroutine, uniform
from chipbench_plugins.supply.insertion import ROUTE_WORK, Inserter, cheapest_insertion
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, place_of, remove

_MIN_GAIN = 1e-7


@inlined
def _two_opt(cost: Floats, tour: Ints, stops: int) -> bool:
    """One pass of 2-opt. ``reversal`` is what driving the string backwards adds."""
    improved = False
    for first in range(1, stops):
        before, head, reversal = tour[first - 1], tour[first], 0.0
        for last in range(first + 1, stops + 1):
            tail, after = tour[last], tour[last + 1]
            reversal += cost[tail, tour[last - 1]] - cost[tour[last - 1], tail]
            if cost[before, tail] + cost[head, after] + reversal < cost[before, head] + cost[tail, after] - _MIN_GAIN:
                reverse(tour, first, last)
                improved = True
                break
    return improved


@inlined
def _or_opt(cost: Floats, tour: Ints, stops: int, longest: int) -> bool:
    """One pass of Or-opt, with strings of up to ``longest`` stops."""
    improved = False
    for first in range(1, stops + 1):
        for last in range(first, min(first + longest, stops + 1)):
            before, head, tail, after = tour[first - 1], tour[first], tour[last], tour[last + 1]
            saving = cost[before, head] + cost[tail, after] - cost[before, after] - _MIN_GAIN
            for gap in range(stops + 1):
                left, right = tour[gap], tour[gap + 1]
                if cost[left, head] + cost[tail, right] - cost[left, right] < saving and not first - 1 <= gap <= last:
                    start, middle, end = (gap + 1, first - 1, last) if gap < first else (first, last, gap)
                    reverse(tour, start, middle)
                    reverse(tour, middle + 1, end)
                    reverse(tour, start, end)
                    improved = True
                    break
    return improved


@subroutine
def improve_route(net: Network, plan: Schedule, route: int, tour: Ints, max_or_opt_length: int) -> None:
    """Shorten a route to a local optimum of 2-opt and Or-opt. ``tour`` is scratch space."""
    stops = plan.routes[route].stops
    tour[0] = tour[stops + 1] = net.depot[route % len(net.depot)]
    for place in range(stops):
        tour[place + 1] = plan.stops[route, place]
    for _ in range(stops):
        if not (_two_opt(net.cost, tour, stops) or _or_opt(net.cost, tour, stops, max_or_opt_length)):
            break
    for place in range(stops):
        plan.stops[route, place] = tour[place + 1]


@subroutine
def remove_strings(net: Network, plan: Schedule, inserter: Inserter, seed: int, period: int, removed: Ints) -> int:
    """Take strings of stops off a few routes near a plant. Returns how many plants it put in ``removed``."""
    count, routes = 0, 1 + below(inserter.random, min(inserter.params.max_ruined_routes, len(net.depot)))
    for plant in net.neighbours[seed]:
        route = plan.route_of[plant, period]
        if route == NONE or plan.routes[route].modified:
            continue
        stops = plan.routes[route].stops
        length = 1 + below(inserter.random, min(stops, inserter.params.max_string_length))
        first = min(max(place_of(plan.stops, route, plant) - below(inserter.random, length), 0), stops - length)
        for _ in range(length):
            removed[count] = plan.stops[route, first]
            remove(plan, removed[count], period)
            count += 1
        routes -= 1
        if routes == 0:
            break
    return count


@subroutine
def insert_cheapest(net: Network, plan: Schedule, inserter: Inserter, plant: int, period: int, quantity: float) -> None:
    """Put a delivery on the route of this period where it costs least."""
    weights, least, best_route, best_place = inserter.weights[0], math.inf, 0, 0
    for truck in range(len(net.depot)):
        route = period * len(net.depot) + truck
        cost, place = cheapest_insertion(net, plan, plant, route, net.depot[truck])
        noise = 1 + inserter.params.insertion_noise * uniform(inserter.random)
        cost *= (1.0 if plan.routes[route].stops else weights.new_route_factor) * noise
        cost += weights.relaxed_penalty * min(max(plan.routes[route].load + quantity - net.capacity, 0.0), quantity)
        weights.work += plan.routes[route].stops + ROUTE_WORK
        if cost < least:
            least, best_route, best_place = cost, route, place
    insert(plan, plant, best_route, best_place, quantity)


@subroutine
def swap_tails(plan: Schedule, previous: Schedule, period: int, one: int, cut: int, other: int, other_cut: int) -> None:
    """Two routes trade their stops from these places on. ``previous`` is a copy of the schedule."""
    for route, first in ((one, cut), (other, other_cut)):
        for place in range(first, previous.routes[route].stops):
            remove(plan, previous.stops[route, place], period)
    for route, first, target in ((one, cut, other), (other, other_cut, one)):
        for place in range(first, previous.routes[route].stops):
            plant = previous.stops[route, place]
            insert(plan, plant, target, plan.routes[target].stops, previous.quantity[plant, period])
