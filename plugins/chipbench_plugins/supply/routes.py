"""Changes to the routes of one period, which leave every plant its quantity."""

import math

from chipbench_plugins._shared.kernels import Ints, below, subroutine, uniform
from chipbench_plugins.supply.insertion import ROUTE_WORK, Inserter, cheapest_insertion
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, place_of, remove, stop_at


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
        first = min(max(place_of(plan, route, plant) - below(inserter.random, length), 1), stops + 1 - length)
        for _ in range(length):
            removed[count] = stop_at(plan, route, first)
            remove(net, plan, removed[count], period)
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
        cost, place = cheapest_insertion(net, plan, plant, route)
        noise = 1 + inserter.params.insertion_noise * uniform(inserter.random)
        cost *= (1.0 if plan.routes[route].stops else weights.new_route_factor) * noise
        cost += weights.relaxed_penalty * min(max(plan.routes[route].load + quantity - net.capacity, 0.0), quantity)
        weights.work += plan.routes[route].stops + ROUTE_WORK
        if cost < least:
            least, best_route, best_place = cost, route, place
    insert(net, plan, plant, best_route, best_place, quantity)


@subroutine
def swap_tails(
    net: Network, plan: Schedule, previous: Schedule, one: int, cut: int, other: int, other_cut: int
) -> None:
    """Two routes trade their stops from these places on. ``previous`` is a copy of the schedule."""
    period = plan.routes[one].period
    for route, first in ((one, cut), (other, other_cut)):
        for place in range(previous.routes[route].stops, first - 1, -1):
            remove(net, plan, stop_at(previous, route, place), period)
    for route, first, target in ((one, cut, other), (other, other_cut, one)):
        for place in range(first, previous.routes[route].stops + 1):
            plant = stop_at(previous, route, place)
            insert(net, plan, plant, target, plan.routes[target].stops, previous.quantity[plant, period])
