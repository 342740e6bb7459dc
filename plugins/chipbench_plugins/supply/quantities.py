"""The best quantities for given routes and set-ups, as a circulation.

Chips flow from the root to the terminal's node of a period, on to a later period or a truck, and from the truck to a
visit. The arc from a visit to the plant's next one, or at last to the root, carries all that the plant has had so
far. Overloads and violations of the terminal's limits have penalty arcs, so any schedule is a feasible start.
"""

import math
from typing import Any

from chipbench_plugins._shared.kernels import inlined, subroutine
from chipbench_plugins.supply.flow import ROOT, Graph, add_arc, add_leaf, clear, network_simplex, new_graph
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule


def graph_for(net: Network) -> Graph:
    periods, routes, visits = len(net.periods), len(net.periods) * len(net.depot), net.lower.size
    return new_graph(1 + 2 * periods + routes + visits, 5 * periods + 2 * routes + 2 * visits)


@inlined
def _loading_node(plan: Schedule, period: int) -> int:
    return 2 * (len(plan.periods) - period)


@inlined
def _add_terminal(net: Network, plan: Schedule, graph: Graph, penalty: float) -> None:
    """Two nodes a period, the last period first: trucks load at one, and the closing stock leaves the other."""
    for period in range(len(plan.periods) - 1, -1, -1):
        now, data, loading = plan.periods[period], net.periods[period], _loading_node(plan, period)
        closing, following = loading - 1, loading - 2
        held = now.stock - now.overflow
        arc = add_arc(graph, closing, following, data.min_stock, data.max_stock, data.holding, held)
        add_leaf(graph, following, arc)
        unshipped = now.stock - (now.produced + data.fixed if net.has_lead_time else 0.0)
        add_leaf(graph, closing, add_arc(graph, loading, closing, 0.0, math.inf, 0.0, unshipped))
        add_arc(graph, closing, following, 0.0, math.inf, data.holding + penalty, now.overflow)
        add_arc(graph, ROOT, loading, 0.0, math.inf, data.unit_cost + penalty, now.shortage)
        if now.has_setup:
            arrival = closing if net.has_lead_time else loading
            add_arc(graph, ROOT, arrival, 0.0, data.capacity, data.unit_cost, now.produced)


@inlined
def _add_routes(net: Network, plan: Schedule, graph: Graph, penalty: float) -> None:
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            node = route.node = graph.counts[0].nodes
            terminal, capacity = _loading_node(plan, index // len(net.depot)), net.capacity
            within = add_arc(graph, terminal, node, 0.0, capacity, 0.0, min(route.load, capacity))
            beyond = add_arc(graph, terminal, node, 0.0, math.inf, penalty, max(route.load - capacity, 0.0))
            add_leaf(graph, terminal, beyond if route.load > capacity else within)


@inlined
def _add_plant(net: Network, plan: Schedule, graph: Graph, plant: int) -> None:
    """One arc for the first visit, which needs no node, and two for each later one."""
    periods, last, tail, cumulative = len(plan.periods), NONE, ROOT, 0.0
    for period in range(periods + 1):
        if period < periods and plan.route_of[plant, period] == NONE:
            continue
        head = graph.counts[0].nodes if period < periods else ROOT
        if last != NONE:
            holding = net.holding[plant] * (period - last)
            add_arc(graph, tail, head, net.lower[plant, period - 1], net.upper[plant, last], holding, cumulative)
        if period < periods:
            tail, quantity = plan.routes[plan.route_of[plant, period]].node, plan.quantity[plant, period]
            if last != NONE:
                add_leaf(graph, tail, add_arc(graph, tail, head, 0.0, math.inf, 0.0, quantity))
                tail = head
            last, cumulative = period, cumulative + quantity


@subroutine
def optimise_quantities(net: Network, plan: Schedule, graph: Graph, weights: Any, pricing_block: int) -> None:
    """Give an evaluated schedule its best quantities, and its trucks their duals. It must then be evaluated again."""
    clear(graph)
    _add_terminal(net, plan, graph, weights.stock_penalty)
    _add_routes(net, plan, graph, weights.load_penalty)
    arc = graph.counts[0].arcs
    for plant in range(len(net.lower)):
        _add_plant(net, plan, graph, plant)
    network_simplex(graph, pricing_block)
    for plant in range(len(net.lower)):
        first = True
        for period in range(len(plan.periods)):
            if plan.route_of[plant, period] != NONE:
                plan.quantity[plant, period] = graph.arcs[arc].flow
                arc, first = arc + (1 if first else 2), False
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            terminal = graph.nodes[_loading_node(plan, index // len(net.depot))]
            route.dual = min(max(graph.nodes[route.node].potential - terminal.potential, 0.0), weights.load_penalty)
            route.modified = True


@subroutine
def estimate_cost(net: Network, plan: Schedule) -> float:
    """A Lagrangian estimate of the cost after ``optimise_quantities``: prices and duals replace the shared limits."""
    cost: float = plan.total[0].cost
    periods = len(plan.periods)
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            cost += route.dual * (route.load - net.capacity)
    for plant in range(len(net.lower)):
        last, last_price, cumulative = NONE, 0.0, 0.0
        for period in range(periods + 1):
            price = quantity = 0.0
            if period < periods:
                if plan.route_of[plant, period] == NONE:
                    continue
                price = plan.periods[period].price + plan.routes[plan.route_of[plant, period]].dual
                quantity = plan.quantity[plant, period]
            if last != NONE:
                slope = last_price - price + net.holding[plant] * (period - last)
                cost += slope * ((net.lower[plant, period - 1] if slope > 0 else net.upper[plant, last]) - cumulative)
            last, last_price, cumulative = period, price, cumulative + quantity
    return cost
