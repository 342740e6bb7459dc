"""The children of a node: each affordable area of the frame's week, and each affordable set of stands in it."""

import math

from chipbench_plugins.decomp.exact import route, stock, subsets
from chipbench_plugins.decomp.exact.records import Record, kernel


@kernel
def open_week(model: Record, state: Record, weeks: Record, frame: Record) -> bool:
    """Prepare to list the choices for the frame's week. Returns whether there may be any."""
    state.effort += 30 + model.weeks * model.districts**2 * (1 << model.districts) // 40
    frame.forced = model.required & ~frame.used
    for week in range(model.weeks):
        if not weeks[week].decided and week != frame.week:
            frame.forced &= ~model.allowed[week]
    stock.set_feasible_yields(model, weeks, frame)
    if frame.min_yield > frame.max_yield or frame.forced & ~model.allowed[frame.week]:
        return False
    budget = state.limit - frame.stock_cost
    if route.sweep_forward(model, weeks, frame, state.table, budget) >= budget:
        return False
    route.sweep_backward(model, weeks, frame, state.table, budget)
    frame.area = frame.depth = -1
    return bool(frame.live_count)


@kernel
def next_area(
    model: Record, paths: Record, state: Record, weeks: Record, frame: Record, heads: Record, tails: Record
) -> bool:
    """Start on the next set of districts that the week can afford to work in. Returns whether there is one."""
    week = frame.week
    free = model.allowed[week] & ~frame.used
    possible, needed = route.districts_of(model, free), route.districts_of(model, frame.forced)
    min_yield, most = _window(model, weeks, frame, state.limit - frame.least_route)
    while min_yield <= most and frame.area + 1 < 1 << model.districts:
        frame.area += 1
        if frame.area & ~possible or needed & ~frame.area or frame.unused_volume[frame.area] < min_yield:
            continue
        state.effort += 10 + frame.live_count
        quickest = route.price_area(model, paths, frame, state.around, state.limit - frame.stock_cost)
        if quickest == math.inf:
            continue
        frame.low, frame.high = _window(model, weeks, frame, state.limit - frame.route_cost)
        if frame.low <= frame.high:
            stands, visits = 0, 0
            for district in range(model.districts):
                if frame.area >> district & 1:
                    stands, visits = stands | model.stands_in[district] & free, visits + 1
            frame.hours = model.hours[week] + visits * model.stand_move_hours
            frame.work_hours, frame.stands = frame.hours - quickest, stands
            forced = stands if _all_fit(model, paths, weeks, frame) else frame.forced
            state.effort += 20 + subsets.start_listing(model, frame, heads, tails, forced)
            return True
    return False


@kernel
def _window(model: Record, weeks: Record, frame: Record, budget: float) -> tuple[float, float]:
    """The yields of the frame's week outside which the stock costs at least the budget. NaN if there are none."""
    low = stock.affordable_edge(model, weeks, frame.week, frame.min_yield, frame.max_yield, budget)
    if math.isnan(low):
        return low, low
    return low, stock.affordable_edge(model, weeks, frame.week, frame.max_yield, low, budget)


@kernel
def next_set(
    model: Record, paths: Record, state: Record, weeks: Record, frame: Record, heads: Record, tails: Record
) -> bool:
    """Try the partners of the current head until one makes a child; if none is left, go on to the next head."""
    head, week = heads[frame.depth], weeks[frame.week]
    while frame.cursor >= 0 and head.volume + tails[frame.cursor].volume >= frame.low:
        tail = tails[frame.cursor]
        frame.cursor -= 1
        state.effort += 1
        chosen, hours = head.stands | tail.stands, head.hours + tail.hours
        if hours > frame.work_hours or route.districts_of(model, chosen) != frame.area:
            continue
        state.effort += 10
        week.chosen, week.least = chosen, head.volume + tail.volume
        week.most = week.least
        frame.child_bound = stock.stock_cost(model, weeks) + frame.route_cost
        if frame.child_bound < state.limit:
            idle = frame.hours - hours - route.set_transition(model, paths, week, frame.area, frame.hours - hours)
            if not (_more_is_better(model, frame) and _one_more_fits(model, frame.stands & ~chosen, idle)):
                return True
    state.effort += 5
    subsets.next_head(model, frame, heads, tails)
    return False


@kernel
def _more_is_better(model: Record, frame: Record) -> bool:
    """If stock is free and unlimited, a stand that fits into the first open week is as well there as anywhere."""
    return bool(frame.week == frame.first_open and model.holding_cost == 0 and model.storage_capacity == math.inf)


@kernel
def _one_more_fits(model: Record, stands: int, hours: float) -> bool:
    for stand in range(model.stands):
        if stands >> stand & 1 and model.chip_hours[stand] + model.stand_move_hours < hours:
            return True
    return False


@kernel
def _all_fit(model: Record, paths: Record, weeks: Record, frame: Record) -> bool:
    """Whether the whole area can be chipped at no extra cost, and that is best."""
    if not _more_is_better(model, frame):
        return False
    spare = frame.hours - route.set_transition(model, paths, weeks[frame.week], frame.area, model.hours[frame.week])
    for stand in range(model.stands):
        spare -= (frame.stands >> stand & 1) * (model.chip_hours[stand] + model.stand_move_hours)
    return bool(spare > 0)
