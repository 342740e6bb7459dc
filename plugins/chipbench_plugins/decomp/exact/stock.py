"""A lower bound on the cost of holding and buying.

An open week may yield any volume from nothing up to a fractional knapsack of the unused stands. What remains is a
linear programme, which a greedy rule solves: cover each shortfall from the latest open week that has volume to spare,
or buy if that is cheaper. Its value is convex in the yield of any one week, and exact once all weeks are decided.
"""

import math

from chipbench_plugins.decomp.exact.records import TOLERANCE, Record, kernel

_PROBE = 1e-3
"""In m³: the step that measures a slope, and the precision of a window's edge."""


@kernel
def most_volume(model: Record, stands: int, week: int) -> float:
    """At least what the week can yield from these stands."""
    hours, volume = model.hours[week] + model.least_gap, 0.0
    for place in range(model.stands):
        stand = model.fastest_first[place]
        if (stands & model.allowed[week]) >> stand & 1:
            work = model.chip_hours[stand] + model.least_gap
            if work > hours:
                return float(volume + model.volume[stand] * hours / work)
            hours -= work
            volume += model.volume[stand]
    return volume


@kernel
def stock_cost(model: Record, weeks: Record) -> float:
    """The bound. A shortfall that nothing covers is left out: ``set_feasible_yields`` rules those out."""
    stock, cost = model.initial_inventory, 0.0
    for week in range(model.weeks):
        weeks[week].spare = weeks[week].most - weeks[week].least
        stock += weeks[week].least - model.demand[week]
        floor, source = model.safety_stock[week], week
        while stock < floor and source >= 0 and model.holding_cost * (week - source) < model.purchase_price:
            taken = min(floor - stock, weeks[source].spare)
            weeks[source].spare -= taken
            cost += taken * model.holding_cost * (week - source)
            stock += taken
            source -= 1
        if stock < floor and model.purchase_price < math.inf:
            cost += (floor - stock) * model.purchase_price
            stock = floor
        cost += model.holding_cost * max(stock, 0.0)
    return cost


@kernel
def least_stock(model: Record, weeks: Record, week: int) -> float:
    """The least stock at the start of a week, or infinity if the store overflows before then."""
    stock = model.initial_inventory
    for earlier in range(week):
        stock += weeks[earlier].least - model.demand[earlier]
        if model.purchase_price < math.inf:
            stock = max(stock, model.safety_stock[earlier])
        else:
            stock = max(stock, model.safety_stock[earlier] - TOLERANCE)
        if stock > model.storage_capacity + TOLERANCE:
            return math.inf
    return float(stock)


@kernel
def set_feasible_yields(model: Record, weeks: Record, frame: Record) -> None:
    """Find the yields of the frame's week that lead to neither a shortage nor an overflow."""
    frame.min_yield, frame.max_yield = 0.0, weeks[frame.week].most + TOLERANCE  # sums in another order round otherwise
    lowest = highest = model.initial_inventory
    for week in range(model.weeks):
        lowest += weeks[week].least - model.demand[week]
        highest += (0.0 if week == frame.week else weeks[week].most) - model.demand[week]
        short = model.safety_stock[week] - TOLERANCE - highest
        if short > 0 and model.purchase_price == math.inf:
            frame.min_yield = max(frame.min_yield, short if week >= frame.week else math.inf)
        if week >= frame.week:
            frame.max_yield = min(frame.max_yield, model.storage_capacity + TOLERANCE - lowest)


@kernel
def affordable_edge(model: Record, weeks: Record, week: int, start: float, stop: float, budget: float) -> float:
    """How far from ``start`` the week's yield is sure to cost the budget or more; NaN if all the way to ``stop``.

    Secants of a convex function, extended, stay below it, so steps along them never pass the true edge.
    """
    direction = 1.0 if stop > start else -1.0
    behind = start + direction * TOLERANCE
    excess_behind = _cost_at(model, weeks, week, behind) - budget
    if excess_behind < 0 or abs(stop - start) < 2 * _PROBE:
        return start
    step = _PROBE
    while True:
        ahead = behind + direction * step
        if (stop - ahead) * direction < -TOLERANCE:
            return math.nan
        excess = _cost_at(model, weeks, week, ahead) - budget
        if excess < 0:
            return behind
        if excess >= excess_behind:
            return math.nan
        step *= 0.9999 * excess / (excess_behind - excess)
        if step < _PROBE:
            return ahead
        behind, excess_behind = ahead, excess


@kernel
def _cost_at(model: Record, weeks: Record, week: int, volume: float) -> float:
    weeks[week].least = weeks[week].most = volume
    return stock_cost(model, weeks)
