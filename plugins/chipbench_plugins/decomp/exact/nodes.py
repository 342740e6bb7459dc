"""Entering and leaving a node of the tree."""

import math

from chipbench_plugins.decomp.exact import route, stock
from chipbench_plugins.decomp.exact.records import MARGIN, MAX_WEEKS, Record, kernel

_HASH_MULTIPLIER = 0x2545F4914F6CDD1D


@kernel
def enter(model: Record, state: Record, weeks: Record, frame: Record, transpositions: Record) -> bool:
    """Bound a new node, and keep it if it is a whole plan. Returns whether to go on below it."""
    state.effort += 40
    frame.first_open = model.weeks
    for week in range(model.weeks - 1, -1, -1):
        if not weeks[week].decided:
            weeks[week].most = frame.yields[week] = stock.most_volume(model, ~frame.used, week)
            frame.first_open = week
    frame.week = frame.first_open
    opening = stock.least_stock(model, weeks, frame.week)
    frame.stock_cost = stock.stock_cost(model, weeks)
    budget = state.limit - frame.stock_cost
    moves = route.sweep_forward(model, weeks, frame, state.table, budget)
    if opening == math.inf or moves >= budget:
        return False
    if frame.week == model.weeks:
        _keep_plan(model, state, weeks, frame.stock_cost + moves)
        return False
    if frame.scope != state.scopes and _is_dominated(model, state, frame, transpositions, opening):
        return False
    route.set_quotas(model, weeks, frame, state.limit)
    return True


@kernel
def reopen(model: Record, weeks: Record, frame: Record) -> None:
    """Put the open weeks back as they were when the frame's node was entered."""
    weeks[frame.week].decided = False
    for week in range(model.weeks):
        if not weeks[week].decided:
            weeks[week].least, weeks[week].most = 0.0, frame.yields[week]


@kernel
def _keep_plan(model: Record, state: Record, weeks: Record, cost: float) -> None:
    state.cost, state.limit = cost, cost - MARGIN * (1 + cost)
    for week in range(model.weeks):
        state.best[week] = weeks[week].chosen


@kernel
def _is_dominated(model: Record, state: Record, frame: Record, transpositions: Record, opening: float) -> bool:
    """Whether nodes with the same future have been searched, and reached every district at no greater cost."""
    scope = frame.scope * (MAX_WEEKS + 1) + state.level
    key = (frame.used + scope * _HASH_MULTIPLIER) * _HASH_MULTIPLIER >> 40
    entry = transpositions[key & (len(transpositions) - 1)]
    known = entry.used == frame.used and entry.scope == scope and abs(entry.stock - opening) < 1e-10
    entry.used, entry.scope, entry.stock = frame.used, scope, opening
    dominated = known
    for district in range(model.districts):
        cost = frame.stock_cost + frame.before[district, 0]
        if not known or cost < min(entry.cost[district] - 1e-10, state.limit):
            entry.cost[district], dominated = cost, False
    return bool(dominated)
