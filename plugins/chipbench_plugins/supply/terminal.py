"""The terminal's side of a schedule: given set-ups and shipments, each need in turn is met from the cheapest source."""

import math

from chipbench_plugins._shared.kernels import inlined, subroutine
from chipbench_plugins.supply.network import EPSILON, Network
from chipbench_plugins.supply.schedule import NONE, Schedule


@inlined
def _cover(net: Network, plan: Schedule, last: int, need: float) -> float:
    """Raise the closing stock of period ``last`` by producing in it or earlier. Returns the need that is left."""
    while need > EPSILON:
        source, cheapest, amount, slack = NONE, math.inf, 0.0, need
        for period in range(last, -1, -1):
            now, data = plan.periods[period], net.periods[period]
            slack = min(slack, data.max_stock - now.stock)
            if slack <= EPSILON or cheapest <= data.min_cost_to_end:
                break
            if now.has_setup and data.capacity - now.produced > EPSILON and data.cost_to_end < cheapest:
                source, cheapest, amount = period, data.cost_to_end, min(slack, data.capacity - now.produced)
        if source == NONE:
            break
        plan.periods[source].produced += amount
        for period in range(source, last + 1):
            plan.periods[period].stock += amount
        need -= amount
    return max(need, 0.0)


@subroutine
def produce(net: Network, plan: Schedule) -> tuple[float, float]:
    """Set production and stocks. Returns their cost, and the sum of shortages and overflows."""
    stock = net.initial_stock
    for period in range(len(plan.periods)):
        now, data = plan.periods[period], net.periods[period]
        now.produced = now.shortage = 0.0
        if net.has_lead_time and now.shipped > stock:
            now.shortage, stock = _cover(net, plan, period - 1, now.shipped - stock), now.shipped
        now.stock = stock + data.fixed - now.shipped
        missing = _cover(net, plan, period, data.min_stock - now.stock)
        now.shortage += missing
        now.stock = stock = now.stock + missing
    cost = violation = 0.0
    for period in range(len(plan.periods)):
        now, data = plan.periods[period], net.periods[period]
        now.overflow = max(now.stock - data.max_stock, 0.0)
        cost += data.holding * now.stock + data.unit_cost * (now.produced + now.shortage) + data.setup * now.has_setup
        violation += now.shortage + now.overflow
    return cost, violation


@subroutine
def evaluate_terminal(net: Network, plan: Schedule) -> None:
    """Complete the totals that ``evaluate_routes`` began."""
    cost, plan.total[0].stock_violation = produce(net, plan)
    plan.total[0].cost += cost


@subroutine
def set_prices(net: Network, plan: Schedule, step: float, penalty: float) -> None:
    """Find what a unit costs the terminal in each period, by shipping ``step`` more."""
    cost, violation = produce(net, plan)
    for period in range(len(plan.periods)):
        now = plan.periods[period]
        shipped = now.shipped
        now.shipped += step
        new_cost, new_violation = produce(net, plan)
        now.shipped, now.price = shipped, (new_cost - cost + penalty * (new_violation - violation)) / step
    produce(net, plan)
