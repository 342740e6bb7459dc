"""The best quantities for given routes and set-ups, as a circulation.

Chips flow from the root to the terminal's node of a period, on to a later period or a truck, and from the truck to a
visit. The arc from a visit to the plant's next one, or at last to the root, carries all that the plant has had so
far. Overloads and breaches of the terminal's limits have dear arcs of their own, so any schedule is a feasible start.
"""

import math

from chipbench_plugins._shared.kernels import Ints, inlined, subroutine
from chipbench_plugins.supply.flow import ROOT, Graph, add_arc, add_leaf, clear, minimise, new_graph
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule


def graph_for(net: Network) -> Graph:
    periods, routes, visits = len(net.periods), len(net.periods) * len(net.home), net.low.size
    return new_graph(1 + 2 * periods + routes + visits, 5 * periods + 2 * routes + 2 * visits)


@inlined
def _loading_node(plan: Schedule, period: int) -> int:
    return 2 * (len(plan.periods) - period)


@inlined
def _add_terminal(net: Network, plan: Schedule, graph: Graph, harsh: float) -> None:
    """Two nodes a period, the last period first: trucks load at one, and the closing stock leaves the other."""
    for period in range(len(plan.periods) - 1, -1, -1):
        now, rules, loading = plan.periods[period], net.periods[period], _loading_node(plan, period)
        closing, following = loading - 1, loading - 2
        kept = add_arc(graph, closing, following, rules.least, rules.most, rules.holding, now.stock - now.spilt)
        add_leaf(graph, following, kept)
        unshipped = now.stock - (now.made + rules.given if net.lead else 0.0)
        add_leaf(graph, closing, add_arc(graph, loading, closing, 0.0, math.inf, 0.0, unshipped))
        add_arc(graph, closing, following, 0.0, math.inf, rules.holding + harsh, now.spilt)
        add_arc(graph, ROOT, loading, 0.0, math.inf, rules.unit + harsh, now.short)
        if now.open:
            add_arc(graph, ROOT, closing if net.lead else loading, 0.0, rules.capacity, rules.unit, now.made)


@inlined
def _add_routes(net: Network, plan: Schedule, graph: Graph, node_of: Ints, penalty: float) -> None:
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            node = node_of[index] = graph.used[0].nodes
            terminal, room = _loading_node(plan, index // len(net.home)), net.room
            within = add_arc(graph, terminal, node, 0.0, room, 0.0, min(route.load, room))
            beyond = add_arc(graph, terminal, node, 0.0, math.inf, penalty, max(route.load - room, 0.0))
            add_leaf(graph, terminal, beyond if route.load > room else within)


@inlined
def _add_plant(net: Network, plan: Schedule, graph: Graph, node_of: Ints, plant: int) -> None:
    """One arc for the first visit, which needs no node, and two for each later one."""
    periods, last, tail, level = len(plan.periods), NONE, ROOT, 0.0
    for period in range(periods + 1):
        if period < periods and plan.route_of[plant, period] == NONE:
            continue
        head = graph.used[0].nodes if period < periods else ROOT
        if last != NONE:
            holding = net.holding[plant] * (period - last)
            add_arc(graph, tail, head, net.low[plant, period - 1], net.high[plant, last], holding, level)
        if period < periods:
            tail, quantity = node_of[plan.route_of[plant, period]], plan.quantity[plant, period]
            if last != NONE:
                add_leaf(graph, tail, add_arc(graph, tail, head, 0.0, math.inf, 0.0, quantity))
                tail = head
            last, level = period, level + quantity


@subroutine
def settle(net: Network, plan: Schedule, graph: Graph, node_of: Ints, penalty: float, harsh: float) -> None:
    """Give a measured schedule its best quantities, and its trucks their rents. It must then be measured again."""
    clear(graph)
    _add_terminal(net, plan, graph, harsh)
    _add_routes(net, plan, graph, node_of, penalty)
    arc = graph.used[0].arcs
    for plant in range(len(net.low)):
        _add_plant(net, plan, graph, node_of, plant)
    minimise(graph)
    for plant in range(len(net.low)):
        first = True
        for period in range(len(plan.periods)):
            if plan.route_of[plant, period] != NONE:
                plan.quantity[plant, period] = graph.arcs[arc].flow
                arc, first = arc + (1 if first else 2), False
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            terminal = graph.nodes[_loading_node(plan, index // len(net.home))]
            route.rent = min(max(graph.nodes[node_of[index]].potential - terminal.potential, 0.0), penalty)
            route.touched = True


@subroutine
def hope(net: Network, plan: Schedule) -> float:
    """About the least that ``settle`` could make the schedule cost: prices and rents stand in for shared limits."""
    cost: float = plan.total[0].cost
    periods = len(plan.periods)
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            cost += route.rent * (route.load - net.room)
    for plant in range(len(net.low)):
        last, last_price, level = NONE, 0.0, 0.0
        for period in range(periods + 1):
            price = quantity = 0.0
            if period < periods:
                if plan.route_of[plant, period] == NONE:
                    continue
                price = plan.periods[period].price + plan.routes[plan.route_of[plant, period]].rent
                quantity = plan.quantity[plant, period]
            if last != NONE:
                slope = last_price - price + net.holding[plant] * (period - last)
                cost += slope * ((net.low[plant, period - 1] if slope > 0 else net.high[plant, last]) - level)
            last, last_price, level = period, price, level + quantity
    return cost
