"""The cheapest deliveries for one plant while all others keep theirs, by dynamic programming over its level.

A level is all that the plant has had so far. Few levels are worth reaching: just enough to last until some period,
as much as the plant or the terminal allows, and whatever fills a truck. The plant's own limits are always kept; those
of the trucks and the terminal are kept at a price.
"""

import math
from typing import Any, NamedTuple

from chipbench_plugins._shared.kernels import Random, as_int, inlined, record, subroutine, uniform
from chipbench_plugins.supply.network import TINY, Network, spliced, table
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, remove

_LABELS = 24
"""The most levels kept for a period."""
_AHEAD = 9
"""The most levels of the kind that last until some period."""
_BLINK = 0.02
"""The chance of overlooking a route, for variety."""


class Planner(NamedTuple):
    labels: Any
    """[period + 1, label]: a level, its cost, the label that it came from, and the offer that was taken."""
    offers: Any
    """[period, offer]: places on routes, none both dearer and on a fuller truck than another."""
    stages: Any
    """[period + 1]: how many labels and offers there are, and the levels between which the terminal is content."""
    terms: Any
    """Prices of a unit: ``guide`` on a full truck, ``penalty`` beyond a whole truckload, ``harsh`` at the terminal.
    A visit in period ``marked`` costs ``surcharge`` more, and a new route ``opening`` times its length."""
    room: float
    random: Random


def new_planner(net: Network, random: Random) -> Planner:
    periods = len(net.periods)
    return Planner(
        table((periods + 1, _LABELS), level=float, cost=float, parent=int, offer=int),
        table((periods, len(net.home)), cost=float, spare=float, route=int, place=int),
        table(periods + 1, labels=int, offers=int, least=float, most=float),
        record(guide=float, penalty=float, harsh=float, marked=int, surcharge=float, opening=float, work=int),
        net.room,
        random,
    )


@inlined
def cheapest_place(net: Network, plan: Schedule, plant: int, route: int, home: int) -> tuple[float, int]:
    """The least detour that takes a route past the plant, and where."""
    least, best, last, stops = math.inf, 0, home, plan.routes[route].stops
    for place in range(stops + 1):
        following = plan.stops[route, place] if place < stops else home
        detour = net.cost[last, plant] + net.cost[plant, following] - net.cost[last, following]
        if detour < least:
            least, best = detour, place
        last = following
    return least, best


@spliced
def _gather_offers(net: Network, plan: Schedule, planner: Planner, plant: int, period: int, wanted: float) -> int:
    terms, offers, count, idle = planner.terms[0], planner.offers[period], 0, NONE
    for truck in range(len(net.home)):
        route, home = period * len(net.home) + truck, net.home[truck]
        stops = plan.routes[route].stops
        if (stops == 0 and home == idle) or (stops > 0 and count > 0 and uniform(planner.random) < _BLINK):
            continue
        cost, place = cheapest_place(net, plan, plant, route, home)
        terms.work += stops + 4
        if stops == 0:
            cost, idle = cost * terms.opening, home
        cost += terms.surcharge if period == terms.marked else 0.0
        spare, kept, beaten = min(max(net.room - plan.routes[route].load, 0.0), wanted), 0, False
        for other in range(count):
            as_good = offers[other].cost <= cost and offers[other].spare >= spare
            beaten |= as_good
            if as_good or offers[other].cost < cost or offers[other].spare > spare:
                offers[kept] = offers[other]
                kept += 1
        count = kept
        if not beaten:
            new = offers[count]
            new.cost, new.spare, new.route, new.place = cost, spare, route, place
            count += 1
    return count


@inlined
def _note(planner: Planner, stage: int, level: float, cost: float, parent: int, offer: int) -> None:
    """Record a way to reach a level, if it is the cheapest and there is space."""
    labels, count, index = planner.labels[stage], planner.stages[stage].labels, 0
    while index < count and abs(labels[index].level - level) > TINY:
        index += 1
    if index == _LABELS or (index < count and labels[index].cost <= cost):
        return
    planner.stages[stage].labels = max(count, index + 1)
    label = labels[index]
    label.level, label.cost, label.parent, label.offer = level, cost, parent, offer


@subroutine
def _reach(planner: Planner, period: int, level: float, price: float) -> None:
    """Record the cheapest delivery that brings the plant to a level."""
    terms, stage = planner.terms[0], planner.stages[period]
    least, best_parent, best_offer = math.inf, as_int(0), as_int(0)
    for parent in range(stage.labels):
        label = planner.labels[period, parent]
        quantity = level - label.level
        if quantity > TINY:
            for index in range(stage.offers):
                offer = planner.offers[period, index]
                cost = label.cost + price * quantity + offer.cost + terms.guide * max(quantity - offer.spare, 0.0)
                cost += (terms.penalty - terms.guide) * max(quantity - planner.room, 0.0)
                if cost < least:
                    least, best_parent, best_offer = cost, parent, index
    terms.work += stage.labels * stage.offers + 8
    if least < math.inf:
        _note(planner, period + 1, level, least, best_parent, best_offer)


@spliced
def _extend(net: Network, planner: Planner, plant: int, period: int, price: float) -> None:
    """Find the labels at the end of a period from those at its start."""
    low, high, stage = net.low[plant, period], net.high[plant, period], planner.stages[period]
    _reach(planner, period, high, price)
    for later in range(period, min(period + _AHEAD, len(net.periods))):
        if net.low[plant, later] < high:
            _reach(planner, period, net.low[plant, later], price)
    for limit in (stage.least, stage.most):
        if low < limit < high:
            _reach(planner, period, limit, price)
    for parent in range(stage.labels):
        label = planner.labels[period, parent]
        if label.level >= low - TINY:
            _note(planner, period + 1, label.level, label.cost, parent, as_int(NONE))
    for index in range(stage.offers):
        offer = planner.offers[period, index]
        for parent in range(stage.labels):
            label = planner.labels[period, parent]
            if offer.spare > TINY and low < label.level + offer.spare < high:
                cost = label.cost + offer.cost + price * offer.spare
                _note(planner, period + 1, label.level + offer.spare, cost, parent, index)
            if offer.cost < 0 and label.level >= low - TINY:  # a stop that delivers nothing, as a short cut
                _note(planner, period + 1, label.level, label.cost + offer.cost, parent, index)


@inlined
def _set_limits(net: Network, plan: Schedule, planner: Planner) -> None:
    """What the terminal can give by each period, and what it must be rid of, after the other plants' shipments."""
    left, capacity = net.initial, 0.0
    for period in range(len(plan.periods)):
        rules, stage = net.periods[period], planner.stages[period]
        left -= plan.periods[period].shipped
        opening = left + capacity if net.lead else math.inf
        left += rules.given
        capacity += rules.capacity if plan.periods[period].open else 0.0
        stage.least, stage.most = left - rules.most, min(left + capacity - rules.least, opening)


@subroutine
def withdraw(plan: Schedule, plant: int) -> None:
    for period in range(len(plan.periods)):
        remove(plan, plant, period)


@subroutine
def replan(net: Network, plan: Schedule, planner: Planner, plant: int) -> None:
    """Replace the plant's deliveries, if it has any, with the cheapest."""
    withdraw(plan, plant)
    _set_limits(net, plan, planner)
    periods, harsh, best = len(plan.periods), planner.terms[0].harsh, 0
    planner.stages[0].labels = 1
    for period in range(periods):
        stage, following, least = planner.stages[period], planner.stages[period + 1], math.inf
        wanted = net.high[plant, period] - (net.low[plant, period - 1] if period else 0.0)
        stage.offers, following.labels = _gather_offers(net, plan, planner, plant, period, wanted), 0
        _extend(net, planner, plant, period, plan.periods[period].price)
        for index in range(following.labels):
            label = planner.labels[period + 1, index]
            breach = max(label.level - max(stage.most, 0.0), 0.0) + max(stage.least - label.level, 0.0)
            label.cost += net.holding[plant] * label.level + harsh * breach
            if label.cost < least:
                least, best = label.cost, index
    for period in range(periods - 1, -1, -1):
        label = planner.labels[period + 1, best]
        best = label.parent
        if label.offer != NONE:
            offer = planner.offers[period, label.offer]
            insert(plan, plant, offer.route, offer.place, label.level - planner.labels[period, best].level)
