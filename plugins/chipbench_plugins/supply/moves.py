"""The moves. Each keeps every plant within its stock limits, and may overload trucks or strain the terminal.

``saved`` is the schedule as it was before the move.
"""

from typing import NamedTuple

from chipbench_plugins._shared.kernels import Ints, Random, as_bool, as_int, below, inlined, subroutine, uniform
from chipbench_plugins.supply.insertion import Planner, replan, withdraw
from chipbench_plugins.supply.network import Network, spliced
from chipbench_plugins.supply.routes import cut_strings, reinsert, swap_tails
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, period_of, place_of, remove

_RUIN = 12
"""The most neighbours that are replanned together."""


class Picks(NamedTuple):
    """Scratch space."""

    plants: Ints
    tour: Ints
    node_of: Ints


@subroutine
def _shuffle(random: Random, items: Ints, count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]


@spliced
def _replan_each(net: Network, plan: Schedule, planner: Planner, chosen: Ints, count: int) -> None:
    _shuffle(planner.random, chosen, count)
    for index in range(count):
        replan(net, plan, planner, chosen[index])


@subroutine
def _some_visit(plan: Schedule, random: Random) -> tuple[int, int]:
    """A plant, and a period in which it is visited if there is one."""
    plants, periods = plan.route_of.shape
    plant, period = below(random, plants), below(random, periods)
    for _ in range(2 * periods):
        if plan.route_of[plant, period] != NONE:
            break
        period = below(random, periods)
    return plant, period


@spliced
def replan_all(net: Network, plan: Schedule, planner: Planner, chosen: Ints) -> None:
    for plant in range(len(net.low)):
        chosen[plant] = plant
    _replan_each(net, plan, planner, chosen, len(net.low))


@spliced
def replan_some(net: Network, plan: Schedule, planner: Planner, chosen: Ints) -> None:
    """Withdraw neighbours, strings of stops or any few plants from all periods, and bring them back one by one.

    Sometimes a period is made dear for all of them, or cheap for the first, so that they can change it together.
    """
    random, terms = planner.random, planner.terms[0]
    seed, period = _some_visit(plan, random)
    kind, push = uniform(random), uniform(random)
    count = 1 + int(uniform(random) ** 2 * min(_RUIN, len(net.low)))
    if kind < 0.25:
        count = cut_strings(net, plan, planner, seed, period, chosen)
    else:
        for rank in range(count):
            chosen[rank] = net.near[seed, rank if kind < 0.75 else below(random, net.near.shape[1])]
    for index in range(count):
        withdraw(plan, chosen[index])
    if count == 0:
        return
    _shuffle(random, chosen, count)
    terms.marked = period if push < 0.2 else below(random, len(plan.periods))
    terms.surcharge = 2 * uniform(random) * net.cost[net.home[0], seed] * (1 if push < 0.2 else -1 if push < 0.4 else 0)
    for index in range(count):
        replan(net, plan, planner, chosen[index])
        terms.surcharge = max(terms.surcharge, 0.0)


@spliced
def reroute(net: Network, plan: Schedule, saved: Schedule, planner: Planner, chosen: Ints) -> None:
    """Cut strings of stops from the routes of one period, and put them back."""
    seed, period = _some_visit(plan, planner.random)
    count = cut_strings(net, plan, planner, seed, period, chosen)
    _shuffle(planner.random, chosen, count)
    for index in range(count):
        reinsert(net, plan, planner, chosen[index], period, saved.quantity[chosen[index], period])


@spliced
def cross(net: Network, plan: Schedule, saved: Schedule, random: Random) -> None:
    """Two routes trade their ends where they come close, or two trucks trade whole routes."""
    plant, period = _some_visit(plan, random)
    neighbour = net.near[plant, below(random, min(_RUIN, len(net.low)))]
    one, other = plan.route_of[plant, period], plan.route_of[neighbour, period]
    if one == NONE:
        return
    if other in (NONE, one):
        other, other_cut = period * len(net.home) + below(random, len(net.home)), 0
        cut = place_of(plan.stops, one, plant) * below(random, 2)
    else:
        cut, other_cut = place_of(plan.stops, one, plant) + 1, place_of(plan.stops, other, neighbour)
    if other != one:
        swap_tails(plan, saved, period, one, cut, other, other_cut)


@subroutine
def _copy_route(plan: Schedule, saved: Schedule, source: int, target: int) -> None:
    """Append the stops that a route had to a route of another period, in place of their visits there."""
    period = period_of(plan, target)
    for place in range(saved.routes[source].stops):
        plant = saved.stops[source, place]
        remove(plan, plant, period)
        insert(plan, plant, target, plan.routes[target].stops, saved.quantity[plant, period_of(plan, source)])


@subroutine
def _vacate(plan: Schedule, saved: Schedule, route: int, chosen: Ints, count: int, emptied: bool) -> int:
    """Add a route's plants to the ``count`` that are chosen, and perhaps take them off it. Returns the new count."""
    for place in range(saved.routes[route].stops):
        chosen[count + place] = saved.stops[route, place]
        if emptied:
            remove(plan, chosen[count + place], period_of(plan, route))
    return int(count + saved.routes[route].stops)


@spliced
def reschedule(net: Network, plan: Schedule, saved: Schedule, planner: Planner, chosen: Ints) -> None:
    """Copy a route to another period, swap it with one there, or cancel it. Then let the plants on both adapt."""
    random, trucks = planner.random, len(net.home)
    plant, period = _some_visit(plan, random)
    source, kind = plan.route_of[plant, period], uniform(random)
    other = period + (1 + int(uniform(random) ** 2 * 3)) * (2 * below(random, 2) - 1)
    if source == NONE:
        return
    count = _vacate(plan, saved, source, chosen, as_int(0), kind > 0.3)
    if 0 <= other < len(plan.periods):
        target = other * trucks + below(random, trucks)
        count = _vacate(plan, saved, target, chosen, count, as_bool(True))
        _copy_route(plan, saved, source, target)
        if kind > 0.5:
            _copy_route(plan, saved, target, source)
    for _ in range(2):
        _replan_each(net, plan, planner, chosen, count)


@inlined
def change_setups(net: Network, plan: Schedule, random: Random) -> None:
    """Add or drop a set-up, or shift one or several to the period before or after."""
    periods, kind = len(plan.periods), uniform(random)
    first = below(random, periods)
    last = first if kind < 0.4 else first + 1 if kind < 0.7 else below(random, periods)
    if first == last or last == periods:
        plan.periods[first].open = not plan.periods[first].open
    else:
        step = 1 if last > first else -1
        for period in range(first, last, step):
            now, following = plan.periods[period], plan.periods[period + step]
            now.open, following.open = following.open, now.open
    for period in range(periods):
        now, rules = plan.periods[period], net.periods[period]
        now.open = rules.capacity > 0 and (now.open or rules.setup == 0)
