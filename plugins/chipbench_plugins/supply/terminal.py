"""The terminal's side of a schedule: given set-ups and shipments, each need in turn is met from the cheapest source."""

import math

from chipbench_plugins._shared.kernels import inlined, subroutine
from chipbench_plugins.supply.network import TINY, Network
from chipbench_plugins.supply.schedule import NONE, Schedule


@inlined
def _cover(net: Network, plan: Schedule, last: int, need: float) -> float:
    """Raise the closing stock of period ``last`` by producing in it or earlier. Returns the need that is left."""
    while need > TINY:
        source, outlay, amount, headroom = NONE, math.inf, 0.0, need
        for period in range(last, -1, -1):
            now, rules = plan.periods[period], net.periods[period]
            headroom = min(headroom, rules.most - now.stock)
            if headroom <= TINY or outlay <= rules.best_outlay:
                break
            if now.open and rules.capacity - now.made > TINY and rules.outlay < outlay:
                source, outlay, amount = period, rules.outlay, min(headroom, rules.capacity - now.made)
        if source == NONE:
            break
        plan.periods[source].made += amount
        for period in range(source, last + 1):
            plan.periods[period].stock += amount
        need -= amount
    return max(need, 0.0)


@subroutine
def produce(net: Network, plan: Schedule) -> tuple[float, float]:
    """Set production and stocks. Returns their cost, and the sum of what is missing and what does not fit."""
    stock = net.initial
    for period in range(len(plan.periods)):
        now, rules = plan.periods[period], net.periods[period]
        now.made = now.short = 0.0
        if net.lead and now.shipped > stock:
            now.short, stock = _cover(net, plan, period - 1, now.shipped - stock), now.shipped
        now.stock = stock + rules.given - now.shipped
        missing = _cover(net, plan, period, rules.least - now.stock)
        now.short += missing
        now.stock = stock = now.stock + missing
    cost = breach = 0.0
    for period in range(len(plan.periods)):
        now, rules = plan.periods[period], net.periods[period]
        now.spilt = max(now.stock - rules.most, 0.0)
        cost += rules.holding * now.stock + rules.unit * (now.made + now.short) + rules.setup * now.open
        breach += now.short + now.spilt
    return cost, breach


@subroutine
def add_terminal(net: Network, plan: Schedule) -> None:
    """Complete the totals that ``measure`` began."""
    cost, plan.total[0].breach = produce(net, plan)
    plan.total[0].cost += cost


@subroutine
def set_prices(net: Network, plan: Schedule, step: float, penalty: float) -> None:
    """Find what a unit costs the terminal in each period, by shipping ``step`` more."""
    cost, breach = produce(net, plan)
    for period in range(len(plan.periods)):
        now = plan.periods[period]
        shipped = now.shipped
        now.shipped += step
        new_cost, new_breach = produce(net, plan)
        now.shipped, now.price = shipped, (new_cost - cost + penalty * (new_breach - breach)) / step
    produce(net, plan)
