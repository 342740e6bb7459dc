"""The cheapest deliveries for one plant while all others keep theirs, by a labelling algorithm.

The state is the plant's cumulative delivery. Few values are worth reaching: just enough to last until some period, as
much as the plant or the terminal allows, and whatever fills a truck. The plant's own limits are hard constraints;
those of the trucks and the terminal are penalised. A label is dropped if another has as much stock and costs no more,
even after the most that its further stock can come to cost.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Random, as_int, inlined, record, subroutine, table, uniform
from chipbench_plugins.supply.network import EPSILON, Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, remove

ROUTE_WORK, _EXTENSION_WORK = 4, 8
"""The work of trying a route, beyond its stops, and of an extension, beyond its labels."""
_LABEL = {"cumulative": float, "cost": float, "key": float, "option": np.int32, "parent": np.int16, "rival": np.int16}


class Inserter(NamedTuple):
    labels: Any
    """[period + 1, label]: a cumulative delivery, its cost, the ``key`` that it is compared by, the label that it
    extends, and the option taken. Its ``rival`` is the next label that is cheaper to top up."""
    proposals: Any
    """The labels of the period in hand, dominated ones too. The last row takes those that do not fit."""
    ranked: NDArray[np.uint32]
    """Their numbers, by falling cumulative delivery."""
    options: Any
    """[period, option]: places on routes, none dearer than another for every quantity."""
    stages: Any
    """[period + 1]: how many labels and options there are, the most that the plant can take, and the terminal's bounds
    on the cumulative delivery."""
    weights: Any
    """Penalties for a unit: ``relaxed_penalty`` on a full truck, and ``load_penalty`` beyond a whole truckload.
    A visit in ``surcharged_period`` costs ``surcharge`` more, and a new route ``new_route_factor`` times its length."""
    capacity: float
    random: Random
    params: SupplyParams


def new_inserter(net: Network, random: Random, params: SupplyParams) -> Inserter:
    periods, penalties = len(net.periods), dict.fromkeys(("relaxed_penalty", "load_penalty", "stock_penalty"), float)
    return Inserter(
        labels=table((periods + 1, params.max_labels), **_LABEL),
        proposals=table(4 * params.max_labels + 1, **_LABEL),
        ranked=np.zeros(4 * params.max_labels, np.uint32),
        options=table((periods, len(net.depot)), cost=float, spare=float, route=int, place=int),
        stages=table(periods + 1, labels=int, options=int, max_quantity=float, lower=float, upper=float),
        weights=record(surcharged_period=int, surcharge=float, new_route_factor=float, work=int, **penalties),
        capacity=net.capacity,
        random=random,
        params=params.as_record(),
    )


@inlined
def cheapest_insertion(net: Network, plan: Schedule, plant: int, route: int) -> tuple[float, int]:
    """The least detour that takes a route past the plant, and after which place."""
    there, onward, stops, legs = net.cost_to[plant], net.cost[plant], plan.stops[route], plan.legs[route]
    least, best = math.inf, 0
    for place in range(plan.routes[route].stops + 1):
        detour = there[stops[place]] + onward[stops[np.uint64(place + 1)]] - legs[place]
        best, least = place if detour < least else best, min(least, detour)
    return least, best


@inlined
def _find_options(net: Network, plan: Schedule, inserter: Inserter, plant: int, period: int) -> int:
    max_quantity = net.upper[plant, period] - (net.lower[plant, period - 1] if period else 0.0)
    inserter.stages[period].max_quantity = max_quantity
    weights, options, count, empty_depot, work = inserter.weights[0], inserter.options[period], 0, NONE, 0
    surcharge = weights.surcharge if period == weights.surcharged_period else 0.0
    penalty, blinked = weights.relaxed_penalty, uniform(inserter.random) / inserter.params.blink_rate
    for truck in range(len(net.depot)):
        route, depot = period * len(net.depot) + truck, net.depot[truck]
        stops = plan.routes[np.uint64(route)].stops
        if depot == empty_depot if stops == 0 else truck <= blinked < truck + 1 and count > 0:
            continue
        cost, place = cheapest_insertion(net, plan, plant, route)
        work += stops + ROUTE_WORK
        if stops == 0:
            cost, empty_depot = cost * weights.new_route_factor, depot
        cost += surcharge
        spare, kept, dominated = min(max(net.capacity - plan.routes[route].load, 0.0), max_quantity), 0, False
        for other in range(count):
            dominated |= options[other].cost + penalty * max(spare - options[other].spare, 0.0) <= cost
        if dominated:
            continue
        for other in range(count):
            stays = options[other].cost < cost + penalty * max(options[other].spare - spare, 0.0)
            options[np.uint64(kept)] = options[other]
            kept += stays
        new, count = options[kept], kept + 1
        new.cost, new.spare, new.route, new.place = cost, spare, route, place
    weights.work += work
    return count


@inlined
def _propose(inserter: Inserter, count: int, cumulative: float, cost: float, parent: int, option: int) -> int:
    """Add a way to end the period with this cumulative delivery to the ``count`` so far, if there is space."""
    label = inserter.proposals[np.uint64(count)]
    label.cumulative, label.cost, label.parent, label.option = cumulative, cost, parent, option
    return min(count + 1, len(inserter.proposals) - 1)


@inlined
def _propose_total(inserter: Inserter, count: int, period: int, cumulative: float, price: float) -> int:
    """Propose the cheapest delivery that brings the plant's total to ``cumulative``."""
    weights, stage, labels = inserter.weights[0], inserter.stages[period], inserter.labels[period]
    relaxed, beyond = weights.relaxed_penalty, weights.load_penalty - weights.relaxed_penalty
    least, best_parent, best_option = math.inf, as_int(0), as_int(0)
    parent, work = as_int(0), _EXTENSION_WORK
    while parent < stage.labels and labels[np.uint64(parent)].cumulative >= cumulative - EPSILON:
        parent += 1
    while parent < stage.labels:
        label = labels[np.uint64(parent)]
        quantity = cumulative - label.cumulative
        base = label.cost + price * quantity + beyond * max(quantity - inserter.capacity, 0.0)
        for index in range(stage.options):
            option = inserter.options[period, index]
            cost = base + option.cost + relaxed * max(quantity - option.spare, 0.0)
            if cost < least:
                least, best_parent, best_option = cost, parent, index
        parent, work = label.rival, work + stage.options
    weights.work += work
    return _propose(inserter, count, cumulative, least, best_parent, best_option) if least < math.inf else count


@inlined
def _find_rivals(inserter: Inserter, period: int, price: float) -> None:
    labels, count = inserter.labels[period], inserter.stages[period].labels
    for index in range(count - 1, -1, -1):
        label, rival = labels[index], index + 1
        while (
            rival < count and labels[rival].cost + price * (label.cumulative - labels[rival].cumulative) >= label.cost
        ):
            rival = labels[rival].rival
        label.rival = rival


@inlined
def _extend(net: Network, plan: Schedule, inserter: Inserter, plant: int, period: int) -> int:
    """Propose labels for the end of a period from those at its start. Returns how many."""
    lower, upper, stage = net.lower[plant, period], net.upper[plant, period], inserter.stages[period]
    price, count, last = plan.periods[period].price, as_int(0), upper
    _find_rivals(inserter, period, price)
    count = _propose_total(inserter, count, period, upper, price)
    for parent in range(stage.labels):
        label = inserter.labels[period, parent]
        if label.cumulative >= lower - EPSILON:
            count = _propose(inserter, count, label.cumulative, label.cost, parent, as_int(NONE))
    for later in range(min(period + inserter.params.max_periods_covered, len(plan.periods)) - 1, period - 1, -1):
        if 0 < net.lower[plant, later] < last:
            last = net.lower[plant, later]
            count = _propose_total(inserter, count, period, last, price)
    for limit in (stage.lower, stage.upper):
        if lower < limit < upper:
            count = _propose_total(inserter, count, period, limit, price)
    for index in range(stage.options):
        option = inserter.options[period, index]
        if option.cost >= 0 and not EPSILON < option.spare < stage.max_quantity:
            continue
        for parent in range(0 if option.cost < 0 else max(stage.labels - inserter.params.max_fills, 0), stage.labels):
            label = inserter.labels[period, parent]
            if option.spare > EPSILON and lower < label.cumulative + option.spare < upper:
                cost = label.cost + option.cost + price * option.spare
                count = _propose(inserter, count, label.cumulative + option.spare, cost, parent, index)
            if option.cost < 0 and label.cumulative >= lower - EPSILON:  # a stop that delivers nothing, as a short cut
                count = _propose(inserter, count, label.cumulative, label.cost + option.cost, parent, index)
    return count


@inlined
def _stock_slopes(net: Network, plan: Schedule, plant: int, period: int) -> tuple[float, float]:
    """The most that a further unit of stock can cost: if it replaces one delivered later, and if it is left over."""
    holding, periods = net.holding[plant], len(plan.periods)
    slope = -math.inf if period + 1 < periods else 0.0
    for later in range(period + 1, periods):
        slope = max(slope, holding * (later - period - 1) - plan.periods[later].price)
        if net.lower[plant, later] >= net.upper[plant, period]:
            break
    return slope, holding * (periods - period - 1)


@inlined
def _keep_undominated(net: Network, plan: Schedule, inserter: Inserter, plant: int, period: int, count: int) -> None:
    """Charge the proposals for their stock, and make labels of the best, from the most stock to the least."""
    proposals, labels, stage, ranked = (
        inserter.proposals,
        inserter.labels[period + 1],
        inserter.stages[period],
        inserter.ranked,
    )
    slope, surplus_slope = _stock_slopes(net, plan, plant, period)
    for index in range(count):
        new, needed, rank = proposals[index], min(proposals[index].cumulative, net.lower[plant, -1]), index
        violation = max(new.cumulative - stage.upper, 0.0) + max(stage.lower - new.cumulative, 0.0)
        new.cost += net.holding[plant] * new.cumulative + inserter.weights[0].stock_penalty * violation
        new.key = new.cost + slope * needed + surplus_slope * (new.cumulative - needed)
        while rank and proposals[ranked[np.uint64(rank - 1)]].cumulative < new.cumulative:
            ranked[np.uint64(rank)] = ranked[np.uint64(rank - 1)]
            rank -= 1
        ranked[np.uint64(rank)] = index
    kept, least, last = 0, math.inf, math.inf
    for rank in range(count):
        new = proposals[ranked[rank]]
        if new.key < least:
            kept -= (new.cumulative > last - EPSILON) | (kept == len(labels))
            labels[np.uint64(kept)] = new
            kept, least, last = kept + 1, new.key, new.cumulative
    inserter.stages[period + 1].labels = kept


@inlined
def _set_terminal_bounds(net: Network, plan: Schedule, inserter: Inserter) -> None:
    """What the terminal can spare from each period on, and what it must ship, after the other plants' shipments."""
    left, capacity, least = net.initial_stock, 0.0, math.inf
    for period in range(len(plan.periods)):
        data, stage = net.periods[period], inserter.stages[period]
        left -= plan.periods[period].shipped
        opening = left + capacity if net.has_lead_time else math.inf
        left += data.fixed
        capacity += data.capacity if plan.periods[period].has_setup else 0.0
        stage.lower, stage.upper = left - data.max_stock, min(left + capacity - data.min_stock, opening)
    for period in range(len(plan.periods) - 1, -1, -1):
        least = inserter.stages[period].upper = max(min(least, inserter.stages[period].upper), 0.0)


@subroutine
def remove_plant(net: Network, plan: Schedule, plant: int) -> None:
    for period in range(len(plan.periods)):
        remove(net, plan, plant, period)


@subroutine
def insert_plant(net: Network, plan: Schedule, inserter: Inserter, plant: int) -> None:
    """Give a plant that has no deliveries the cheapest."""
    _set_terminal_bounds(net, plan, inserter)
    periods, best = len(plan.periods), 0
    inserter.stages[0].labels = 1
    for period in range(periods):
        inserter.stages[period].options = _find_options(net, plan, inserter, plant, period)
        _keep_undominated(net, plan, inserter, plant, period, _extend(net, plan, inserter, plant, period))
    for index in range(inserter.stages[periods].labels):
        best = index if inserter.labels[periods, index].cost < inserter.labels[periods, best].cost else best
    for period in range(periods - 1, -1, -1):
        label = inserter.labels[period + 1, best]
        best = label.parent
        if label.option != NONE:
            option, before = inserter.options[period, label.option], inserter.labels[period, best].cumulative
            insert(net, plan, plant, option.route, option.place, label.cumulative - before)
