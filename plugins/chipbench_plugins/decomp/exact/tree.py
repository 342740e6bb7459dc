"""One depth-first pass over all plans that cost less than a limit.

Each level decides the set of stands of one week, in any order of the weeks: first the districts that it works in, its
area, then the stands. Routes are never branched on. A node is cut off when the bounds on stock and on moves together
reach the limit, and the limit falls to the cost of each plan found. The pass can stop at any step and resume.
"""

import math

from chipbench import jit
from chipbench_plugins.decomp.exact import route, stock, subsets
from chipbench_plugins.decomp.exact.layout import MAX_WEEKS, Record, kernel

MARGIN = 1e-9
"""A plan must be cheaper by this fraction to count as better, so that rounding errors do not break ties."""
_SCATTER = 0x2545F4914F6CDD1D


@jit(_nrt=False, no_cfunc_wrapper=True)
def explore(
    models: Record,
    paths: Record,
    states: Record,
    weeks: Record,
    frames: Record,
    heads: Record,
    tails: Record,
    seen: Record,
    until: int,
) -> None:
    """Go on with the pass until it is over or its effort has reached ``until``."""
    model, state = models[0], states[0]
    while state.level >= 0 and state.effort < until:
        level = state.level
        frame = frames[level]
        if state.fresh:
            state.fresh = False
            if not _enter(model, state, weeks, frame, seen):
                _leave(model, state, weeks, frames)
        elif frame.depth < 0 or frame.stock_cost + frame.route_cost >= state.limit:
            if not _next_area(model, paths, state, weeks, frame, heads[level], tails[level]):
                _leave(model, state, weeks, frames)
        elif _next_set(model, paths, state, weeks, frame, heads[level], tails[level]):
            state.scopes += 1
            child = frames[level + 1]
            child.used = frame.used | weeks[frame.week].chosen
            child.scope = frame.scope if frame.in_sequence else state.scopes
            weeks[frame.week].decided = True
            state.level, state.fresh = level + 1, True


@kernel
def _enter(model: Record, state: Record, weeks: Record, frame: Record, seen: Record) -> bool:
    """Bound a new node. Returns whether it has children worth trying."""
    state.effort += 30 + model.weeks * model.districts**2 * (1 << model.districts) // 40
    elsewhere = 0
    for week in range(model.weeks):
        if not weeks[week].decided:
            weeks[week].most = frame.yields[week] = stock.most_volume(model, ~frame.used, week)
            elsewhere |= model.allowed[week] if week != frame.week else 0
    opening = stock.least_stock(model, weeks, frame.week)
    frame.stock_cost = stock.stock_cost(model, weeks)
    budget = state.limit - frame.stock_cost
    if opening == math.inf or budget <= 0:
        return False
    route.set_quotas(model, weeks, frame, state.limit)
    moves = route.sweep_forward(model, weeks, frame, state.table, budget)
    if moves >= budget:
        return False
    if frame.week == model.weeks:
        _keep_plan(model, state, weeks, frame.stock_cost + moves)
        return False
    frame.forced = model.required & ~frame.used & ~elsewhere
    stock.set_feasible_yields(model, weeks, frame)
    if frame.fewest > frame.most or frame.forced & ~model.allowed[frame.week]:
        return False
    if frame.in_sequence and _seen_cheaper(model, state, frame, seen, opening):
        return False
    route.sweep_backward(model, weeks, frame, state.table, budget)
    frame.area = frame.depth = -1
    return bool(frame.live_count)


@kernel
def _leave(model: Record, state: Record, weeks: Record, frames: Record) -> None:
    """Go back to the parent, and put the weeks as they were there."""
    weeks[frames[state.level].week].least = 0.0
    state.level -= 1
    if state.level >= 0:
        parent = frames[state.level]
        weeks[parent.week].decided = False
        for week in range(model.weeks):
            if not weeks[week].decided:
                weeks[week].most = parent.yields[week]


@kernel
def _keep_plan(model: Record, state: Record, weeks: Record, cost: float) -> None:
    state.cost, state.limit = cost, cost - MARGIN * (1 + cost)
    for week in range(model.weeks):
        state.best[week] = weeks[week].chosen


@kernel
def _seen_cheaper(model: Record, state: Record, frame: Record, seen: Record, opening: float) -> bool:
    """Whether nodes with the same future have been searched, and reached every district at no greater cost."""
    scope = frame.scope * (MAX_WEEKS + 1) + state.level
    entry = seen[((frame.used + scope * _SCATTER) * _SCATTER >> 40) & (len(seen) - 1)]
    known = entry.used == frame.used and entry.scope == scope and abs(entry.stock - opening) < 1e-10
    entry.used, entry.scope, entry.stock = frame.used, scope, opening
    beaten = known
    for district in range(model.districts):
        cost = frame.stock_cost + frame.before[district, 0]
        if not known or cost < min(entry.cost[district] - 1e-10, state.limit):
            entry.cost[district], beaten = cost, False
    return bool(beaten)


@kernel
def _next_area(
    model: Record, paths: Record, state: Record, weeks: Record, frame: Record, heads: Record, tails: Record
) -> bool:
    """Start on the next set of districts that the week can afford to work in. Returns whether there is one."""
    week = frame.week
    free = model.allowed[week] & ~frame.used
    possible, needed = route.districts_of(model, free), route.districts_of(model, frame.forced)
    fewest, most = _window(model, weeks, frame, state.limit - frame.least_route)
    while fewest <= most and frame.area + 1 < 1 << model.districts:
        frame.area += 1
        if frame.area & ~possible or needed & ~frame.area or frame.wood[frame.area] < fewest:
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
    low = stock.affordable_edge(model, weeks, frame.week, frame.fewest, frame.most, budget)
    if math.isnan(low):
        return low, low
    return low, stock.affordable_edge(model, weeks, frame.week, frame.most, low, budget)


@kernel
def _next_set(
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
        if stock.stock_cost(model, weeks) + frame.route_cost < state.limit:
            idle = frame.hours - hours - route.set_crossing(model, paths, week, frame.area, frame.hours - hours)
            if not (_more_is_better(model, frame) and _one_more_fits(model, frame.stands & ~chosen, idle)):
                return True
    state.effort += 5
    subsets.next_head(model, frame, heads, tails)
    return False


@kernel
def _more_is_better(model: Record, frame: Record) -> bool:
    """If stock is free and unlimited, a stand that fits into the first open week is as well there as anywhere."""
    return bool(frame.in_sequence and model.holding_cost == 0 and model.storage_capacity == math.inf)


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
    spare = frame.hours - route.set_crossing(model, paths, weeks[frame.week], frame.area, model.hours[frame.week])
    for stand in range(model.stands):
        spare -= (frame.stands >> stand & 1) * (model.chip_hours[stand] + model.stand_move_hours)
    return bool(spare > 0)
