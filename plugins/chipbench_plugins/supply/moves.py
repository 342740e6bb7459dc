"""The moves. Each keeps every plant within its stock limits, and may overload trucks or violate the terminal's.

``previous`` is the schedule as it was before the move.
"""

from chipbench_plugins._shared.kernels import Ints, Random, as_bool, as_int, below, expanded, subroutine, uniform
from chipbench_plugins.supply.insertion import Inserter, insert_plant, remove_plant
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.routes import insert_cheapest, remove_strings, swap_tails
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, place_of, remove, stop_at


@subroutine
def _shuffle(random: Random, items: Ints, count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]


@expanded
def _reinsert_each(net: Network, plan: Schedule, inserter: Inserter, removed: Ints, count: int) -> None:
    _shuffle(inserter.random, removed, count)
    for index in range(count):
        remove_plant(net, plan, removed[index])
        insert_plant(net, plan, inserter, removed[index])


@subroutine
def _random_visit(plan: Schedule, random: Random) -> tuple[int, int]:
    """A plant, and a period in which it is visited if there is one."""
    plants, periods = plan.route_of.shape
    plant, period = below(random, plants), below(random, periods)
    for _ in range(2 * periods):
        if plan.route_of[plant, period] != NONE:
            break
        period = below(random, periods)
    return plant, period


@expanded
def reinsert_all(net: Network, plan: Schedule, inserter: Inserter, removed: Ints) -> None:
    for plant in range(len(net.lower)):
        removed[plant] = plant
    _reinsert_each(net, plan, inserter, removed, len(net.lower))


@expanded
def ruin_and_recreate(net: Network, plan: Schedule, inserter: Inserter, removed: Ints) -> None:
    """Remove neighbours, strings of stops or any few plants from all periods, and reinsert them one by one.

    Sometimes a period has a surcharge for all of them, or a discount for the first, so that they change it together.
    """
    random, weights, params = inserter.random, inserter.weights[0], inserter.params
    seed, period = _random_visit(plan, random)
    kind, draw = uniform(random), uniform(random)
    count = 1 + int(uniform(random) ** 2 * min(params.max_removed_plants, net.neighbours.shape[1]))
    if kind < params.string_removal_rate:
        count = remove_strings(net, plan, inserter, seed, period, removed)
    else:
        related = kind < params.string_removal_rate + params.related_removal_rate
        for rank in range(count):
            removed[rank] = net.neighbours[seed, rank if related else below(random, net.neighbours.shape[1])]
    for index in range(count):
        remove_plant(net, plan, removed[index])
    if count == 0:
        return
    _shuffle(random, removed, count)
    sign = 1 if draw < params.surcharge_rate else -1 if draw < params.surcharge_rate + params.discount_rate else 0
    weights.surcharged_period = period if sign > 0 else below(random, len(plan.periods))
    weights.surcharge = params.max_surcharge * uniform(random) * net.cost[net.depot[0], seed] * sign
    for index in range(count):
        remove_plant(net, plan, removed[index])  # it may have been drawn twice
        insert_plant(net, plan, inserter, removed[index])
        weights.surcharge = max(weights.surcharge, 0.0)


@expanded
def reroute(net: Network, plan: Schedule, previous: Schedule, inserter: Inserter, removed: Ints) -> None:
    """Remove strings of stops from the routes of one period, and reinsert them."""
    seed, period = _random_visit(plan, inserter.random)
    count = remove_strings(net, plan, inserter, seed, period, removed)
    _shuffle(inserter.random, removed, count)
    for index in range(count):
        insert_cheapest(net, plan, inserter, removed[index], period, previous.quantity[removed[index], period])


@expanded
def two_opt_star(net: Network, plan: Schedule, previous: Schedule, random: Random, params: SupplyParams) -> None:
    """Two routes trade their ends where they come close, or two trucks trade whole routes."""
    plant, period = _random_visit(plan, random)
    neighbour = net.neighbours[plant, below(random, min(params.max_removed_plants, net.neighbours.shape[1]))]
    one, other = plan.route_of[plant, period], plan.route_of[neighbour, period]
    if one == NONE:
        return
    if other in (NONE, one):
        other, other_cut = period * len(net.depot) + below(random, len(net.depot)), 1
        cut = place_of(plan, one, plant) if below(random, 2) else 1
    else:
        cut, other_cut = place_of(plan, one, plant) + 1, place_of(plan, other, neighbour)
    if other != one:
        swap_tails(net, plan, previous, one, cut, other, other_cut)


@subroutine
def _copy_route(net: Network, plan: Schedule, previous: Schedule, source: int, target: int) -> None:
    """Append the stops that a route had to a route of another period, in place of their visits there."""
    for place in range(1, previous.routes[source].stops + 1):
        plant = stop_at(previous, source, place)
        remove(net, plan, plant, plan.routes[target].period)
        insert(
            net, plan, plant, target, plan.routes[target].stops, previous.quantity[plant, plan.routes[source].period]
        )


@subroutine
def _collect_plants(
    net: Network, plan: Schedule, previous: Schedule, route: int, removed: Ints, count: int, emptied: bool
) -> int:
    """Add a route's plants to the ``count`` in ``removed``, and perhaps take them off it. Returns the new count."""
    for place in range(previous.routes[route].stops):
        removed[count + place] = stop_at(previous, route, place + 1)
        if emptied:
            remove(net, plan, removed[count + place], plan.routes[route].period)
    return int(count + previous.routes[route].stops)


@expanded
def move_route(net: Network, plan: Schedule, previous: Schedule, inserter: Inserter, removed: Ints) -> None:
    """Copy a route to another period, swap it with one there, or cancel it. Then let the plants on both adapt."""
    random, params, trucks = inserter.random, inserter.params, len(net.depot)
    plant, period = _random_visit(plan, random)
    source, kind = plan.route_of[plant, period], uniform(random)
    other = period + (1 + int(uniform(random) ** 2 * params.max_period_shift)) * (2 * below(random, 2) - 1)
    if source == NONE:
        return
    count = _collect_plants(net, plan, previous, source, removed, as_int(0), kind > params.route_copy_rate)
    if 0 <= other < len(plan.periods):
        target = other * trucks + below(random, trucks)
        count = _collect_plants(net, plan, previous, target, removed, count, as_bool(True))
        _copy_route(net, plan, previous, source, target)
        if kind > 1 - params.route_swap_rate:
            _copy_route(net, plan, previous, target, source)
    for _ in range(params.reinsertion_passes):
        _reinsert_each(net, plan, inserter, removed, count)
