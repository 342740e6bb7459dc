"""The best quantities for given routes and set-ups, as a circulation.

Chips flow from the root to the terminal's node of a period, on to a later period or a truck, and from the truck to a
visit. The arc from a visit to the plant's next one, or at last to the root, carries all that the plant has had so
far. A visit needs a node of its own only to keep its quantity from turning negative; where the plant's limits see to
that, the truck's node serves. Overloads and violations of the terminal's limits have penalty arcs, so any schedule is a
feasible start.
"""

import math
from typing import Any, NamedTuple

from chipbench_plugins._shared.kernels import as_int, inlined, subroutine, table
from chipbench_plugins.supply.flow import ROOT, Graph, add_arc, add_leaf, clear, network_simplex, new_graph
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule, set_quantity

_CELL_WORK = 2
"""Of building the graph, for each plant and period."""


class Flow(NamedTuple):
    graph: Graph
    stocks: Any
    """Arcs that carry a ``plant``'s ``cumulative`` delivery from one ``period`` until its ``following`` visit."""


def new_flow(net: Network) -> Flow:
    periods, routes, visits = len(net.periods), len(net.periods) * len(net.depot), net.lower.size
    return Flow(
        graph=new_graph(1 + 2 * periods + routes + visits, 5 * periods + 2 * routes + 2 * visits),
        stocks=table(visits, arc=int, plant=int, period=int, following=int, cumulative=float),
    )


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
            terminal, capacity = _loading_node(plan, route.period), net.capacity
            within = add_arc(graph, terminal, node, 0.0, capacity, 0.0, min(route.load, capacity))
            beyond = add_arc(graph, terminal, node, 0.0, math.inf, penalty, max(route.load - capacity, 0.0))
            add_leaf(graph, terminal, beyond if route.load > capacity else within)


@inlined
def _add_plant(net: Network, plan: Schedule, flow: Flow, plant: int, count: int) -> int:
    """Add its visits, the last first, to the ``count`` stocks so far. A stock that cannot change needs no arc."""
    graph, following, head, cumulative = flow.graph, len(plan.periods), ROOT, 0.0
    lowers, uppers, routes, quantities = net.lower[plant], net.upper[plant], plan.route_of[plant], plan.quantity[plant]
    first = 0
    while first < following and routes[first] == NONE:
        first += 1
    for period in range(first, following):
        cumulative += quantities[period]
    period = following - 1
    while period >= first and routes[period] == NONE:
        period -= 1
    while period >= first:
        earlier = period - 1
        while earlier >= first and routes[earlier] == NONE:
            earlier -= 1
        tail, lower, upper = plan.routes[routes[period]].node, lowers[following - 1], uppers[period]
        if earlier >= first and uppers[earlier] > lower:
            truck, tail = tail, graph.counts[0].nodes
            add_leaf(graph, truck, add_arc(graph, truck, tail, 0.0, math.inf, 0.0, quantities[period]))
        if lower < upper:
            stock, count = flow.stocks[count], count + 1
            stock.arc = add_arc(graph, tail, head, lower, upper, net.holding[plant] * (following - period), cumulative)
            stock.plant, stock.period, stock.following, stock.cumulative = plant, period, following, cumulative
        head, cumulative, following, period = tail, cumulative - quantities[period], period, earlier
    return count


@inlined
def _read_quantities(plan: Schedule, flow: Flow, count: int) -> None:
    for sign in (1, -1):  # every rise comes first, so that only a rounding error can go below 0
        for index in range(count):
            stock = flow.stocks[index]
            change = flow.graph.arcs[stock.arc].flow - stock.cumulative
            period = stock.period if change * sign > 0 else stock.following
            if change != 0 and period < len(plan.periods):
                set_quantity(
                    plan, stock.plant, period, max(plan.quantity[stock.plant, period] + sign * abs(change), 0.0)
                )


@subroutine
def optimise_quantities(net: Network, plan: Schedule, flow: Flow, weights: Any, pricing_block: int) -> None:
    """Give an evaluated schedule its best quantities, and its trucks their duals. It must then be evaluated again."""
    graph, count = flow.graph, as_int(0)
    clear(graph)
    _add_terminal(net, plan, graph, weights.stock_penalty)
    _add_routes(net, plan, graph, weights.load_penalty)
    for plant in range(len(net.lower)):
        count = _add_plant(net, plan, flow, plant, count)
    network_simplex(graph, pricing_block)
    graph.counts[0].work += _CELL_WORK * net.lower.size
    _read_quantities(plan, flow, count)
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            terminal = graph.nodes[_loading_node(plan, route.period)]
            dual = min(max(graph.nodes[route.node].potential - terminal.potential, 0.0), weights.load_penalty)
            route.modified |= dual != route.dual
            route.dual = dual


@subroutine
def estimate_cost(net: Network, plan: Schedule) -> float:
    """A Lagrangian estimate of the cost after ``optimise_quantities``: prices and duals replace the shared limits.

    Plants that are not modified are taken to have their best quantities.
    """
    cost: float = plan.total[0].cost
    periods = len(plan.periods)
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.stops:
            cost += route.dual * (route.load - net.capacity)
    for plant in range(len(net.lower)):
        if not plan.modified[plant]:
            continue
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
