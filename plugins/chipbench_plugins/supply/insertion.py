"""The cheapest deliveries for one plant while all others keep theirs, by a labelling algorithm.

The state is the plant's cumulative delivery. Few values are worth reaching: just enough to last until some period, as
much as the plant or the terminal allows, and whatever fills a truck. The plant's own limits are hard constraints;
those of the trucks and the terminal are penalised.
"""

import math
from typing import Any, NamedTuple

from chipbench_plugins._shared.kernels import Random, as_int, expanded, inlined, record, subroutine, table, uniform
from chipbench_plugins.supply.network import EPSILON, Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, remove

ROUTE_WORK, _EXTENSION_WORK = 4, 8
"""The work of trying a route, beyond its stops, and of an extension, beyond its labels."""


class Inserter(NamedTuple):
    labels: Any
    """[period + 1, label]: a cumulative delivery, its cost, the label that it extends, and the option taken."""
    options: Any
    """[period, option]: places on routes, none dominated in both cost and spare capacity."""
    stages: Any
    """[period + 1]: how many labels and options there are, and the terminal's bounds on the cumulative delivery."""
    weights: Any
    """Penalties for a unit: ``relaxed_penalty`` on a full truck, and ``load_penalty`` beyond a whole truckload.
    A visit in ``surcharged_period`` costs ``surcharge`` more, and a new route ``new_route_factor`` times its length."""
    capacity: float
    random: Random
    params: SupplyParams


def new_inserter(net: Network, random: Random, params: SupplyParams) -> Inserter:
    periods, penalties = len(net.periods), dict.fromkeys(("relaxed_penalty", "load_penalty", "stock_penalty"), float)
    return Inserter(
        labels=table((periods + 1, params.max_labels), cumulative=float, cost=float, parent=int, option=int),
        options=table((periods, len(net.depot)), cost=float, spare=float, route=int, place=int),
        stages=table(periods + 1, labels=int, options=int, lower=float, upper=float),
        weights=record(surcharged_period=int, surcharge=float, new_route_factor=float, work=int, **penalties),
        capacity=net.capacity,
        random=random,
        params=params.as_record(),
    )


@inlined
def cheapest_insertion(net: Network, plan: Schedule, plant: int, route: int, depot: int) -> tuple[float, int]:
    """The least detour that takes a route past the plant, and where."""
    least, best, last, stops = math.inf, 0, depot, plan.routes[route].stops
    for place in range(stops + 1):
        following = plan.stops[route, place] if place < stops else depot
        detour = net.cost[last, plant] + net.cost[plant, following] - net.cost[last, following]
        if detour < least:
            least, best = detour, place
        last = following
    return least, best


@expanded
def _find_options(net: Network, plan: Schedule, inserter: Inserter, plant: int, period: int) -> int:
    max_quantity = net.upper[plant, period] - (net.lower[plant, period - 1] if period else 0.0)
    weights, options, count, empty_depot = inserter.weights[0], inserter.options[period], 0, NONE
    for truck in range(len(net.depot)):
        route, depot = period * len(net.depot) + truck, net.depot[truck]
        stops = plan.routes[route].stops
        blinks = stops > 0 and count > 0 and uniform(inserter.random) < inserter.params.blink_rate
        if blinks or (stops == 0 and depot == empty_depot):
            continue
        cost, place = cheapest_insertion(net, plan, plant, route, depot)
        weights.work += stops + ROUTE_WORK
        if stops == 0:
            cost, empty_depot = cost * weights.new_route_factor, depot
        cost += weights.surcharge if period == weights.surcharged_period else 0.0
        spare, kept, dominated = min(max(net.capacity - plan.routes[route].load, 0.0), max_quantity), 0, False
        for other in range(count):
            dominates = options[other].cost <= cost and options[other].spare >= spare
            dominated |= dominates
            if dominates or options[other].cost < cost or options[other].spare > spare:
                options[kept] = options[other]
                kept += 1
        count = kept
        if not dominated:
            new = options[count]
            new.cost, new.spare, new.route, new.place = cost, spare, route, place
            count += 1
    return count


@inlined
def _add_label(inserter: Inserter, stage: int, cumulative: float, cost: float, parent: int, option: int) -> None:
    """Record a way to reach a cumulative delivery, if it is the cheapest and there is space."""
    labels, count, index = inserter.labels[stage], inserter.stages[stage].labels, 0
    while index < count and abs(labels[index].cumulative - cumulative) > EPSILON:
        index += 1
    if index == len(labels) or (index < count and labels[index].cost <= cost):
        return
    inserter.stages[stage].labels = max(count, index + 1)
    label = labels[index]
    label.cumulative, label.cost, label.parent, label.option = cumulative, cost, parent, option


@subroutine
def _extend_to(inserter: Inserter, period: int, cumulative: float, price: float) -> None:
    """Record the cheapest delivery that brings the plant's total to ``cumulative``."""
    weights, stage = inserter.weights[0], inserter.stages[period]
    least, best_parent, best_option = math.inf, as_int(0), as_int(0)
    for parent in range(stage.labels):
        label = inserter.labels[period, parent]
        quantity = cumulative - label.cumulative
        if quantity > EPSILON:
            for index in range(stage.options):
                option = inserter.options[period, index]
                cost = label.cost + price * quantity + option.cost
                cost += weights.relaxed_penalty * max(quantity - option.spare, 0.0)
                cost += (weights.load_penalty - weights.relaxed_penalty) * max(quantity - inserter.capacity, 0.0)
                if cost < least:
                    least, best_parent, best_option = cost, parent, index
    weights.work += stage.labels * stage.options + _EXTENSION_WORK
    if least < math.inf:
        _add_label(inserter, period + 1, cumulative, least, best_parent, best_option)


@expanded
def _extend(net: Network, inserter: Inserter, plant: int, period: int, price: float) -> None:
    """Find the labels at the end of a period from those at its start."""
    lower, upper, stage = net.lower[plant, period], net.upper[plant, period], inserter.stages[period]
    _extend_to(inserter, period, upper, price)
    for later in range(period, min(period + inserter.params.max_periods_covered, len(net.periods))):
        if net.lower[plant, later] < upper:
            _extend_to(inserter, period, net.lower[plant, later], price)
    for limit in (stage.lower, stage.upper):
        if lower < limit < upper:
            _extend_to(inserter, period, limit, price)
    for parent in range(stage.labels):
        label = inserter.labels[period, parent]
        if label.cumulative >= lower - EPSILON:
            _add_label(inserter, period + 1, label.cumulative, label.cost, parent, as_int(NONE))
    for index in range(stage.options):
        option = inserter.options[period, index]
        for parent in range(stage.labels):
            label = inserter.labels[period, parent]
            if option.spare > EPSILON and lower < label.cumulative + option.spare < upper:
                cost = label.cost + option.cost + price * option.spare
                _add_label(inserter, period + 1, label.cumulative + option.spare, cost, parent, index)
            if option.cost < 0 and label.cumulative >= lower - EPSILON:  # a stop that delivers nothing, as a short cut
                _add_label(inserter, period + 1, label.cumulative, label.cost + option.cost, parent, index)


@inlined
def _set_terminal_bounds(net: Network, plan: Schedule, inserter: Inserter) -> None:
    """What the terminal can give by each period, and what it must ship, after the other plants' shipments."""
    left, capacity = net.initial_stock, 0.0
    for period in range(len(plan.periods)):
        data, stage = net.periods[period], inserter.stages[period]
        left -= plan.periods[period].shipped
        opening = left + capacity if net.has_lead_time else math.inf
        left += data.fixed
        capacity += data.capacity if plan.periods[period].has_setup else 0.0
        stage.lower, stage.upper = left - data.max_stock, min(left + capacity - data.min_stock, opening)


@subroutine
def remove_plant(plan: Schedule, plant: int) -> None:
    for period in range(len(plan.periods)):
        remove(plan, plant, period)


@subroutine
def reinsert_plant(net: Network, plan: Schedule, inserter: Inserter, plant: int) -> None:
    """Replace the plant's deliveries, if it has any, with the cheapest."""
    remove_plant(plan, plant)
    _set_terminal_bounds(net, plan, inserter)
    periods, stock_penalty, best = len(plan.periods), inserter.weights[0].stock_penalty, 0
    inserter.stages[0].labels = 1
    for period in range(periods):
        stage, following, least = inserter.stages[period], inserter.stages[period + 1], math.inf
        stage.options, following.labels = _find_options(net, plan, inserter, plant, period), 0
        _extend(net, inserter, plant, period, plan.periods[period].price)
        for index in range(following.labels):
            label = inserter.labels[period + 1, index]
            violation = max(label.cumulative - max(stage.upper, 0.0), 0.0) + max(stage.lower - label.cumulative, 0.0)
            label.cost += net.holding[plant] * label.cumulative + stock_penalty * violation
            if label.cost < least:
                least, best = label.cost, index
    for period in range(periods - 1, -1, -1):
        label = inserter.labels[period + 1, best]
        best = label.parent
        if label.option != NONE:
            option = inserter.options[period, label.option]
            insert(plan, plant, option.route, option.place, label.cumulative - inserter.labels[period, best].cumulative)
