"""The dates of a walk through the districts, and its cost with splittable lots.

The year is filled backwards, so all wood is chipped as late as it can be: what a week cannot chip is a backlog for
the week before, and so stock. A walk is therefore listed from the year's end. The chipper stays in a district while
it can meet the requirement there; each visit's quota and threshold let the search decide otherwise. It also
stays until the district's due lots are in time, if it has no earlier visit there: so lateness costs stock, by degrees.
A walk that is too short is extended, and one that is too long is cut.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel, record, subroutine
from chipbench_plugins.decomp.heuristic import allocation as allocate
from chipbench_plugins.decomp.heuristic.allocation import EPSILON, Allocation, is_open, least_hours, new_allocation
from chipbench_plugins.decomp.heuristic.lots import Lots, Year

VISIT = np.dtype([("district", int), ("quota", float), ("threshold", float), ("chipped", float), ("arrival", int)])
"""``quota`` is the most m³ to take. ``threshold`` is the longest unit time worth falling behind for, as a multiple of
the week's usual one. ``chipped`` and ``arrival``, the week of the move to here, are results."""


class Walk(NamedTuple):
    visits: Any
    summary: Any
    """The number of visits in use, and the cost: in all, and of the moves alone."""


class ScheduleEvaluator(NamedTuple):
    """An instance, and the working memory for evaluating walks in it."""

    lots: Lots
    year: Year
    allocation: Allocation
    last_left: Ints
    """By district: the last week filled in which the chipper left it."""
    last_visit: Ints
    """By district of the walk: its last visit to be filled."""
    backlog: Floats
    """By week: the stock that later weeks need from before its end."""
    layer_week: Ints
    """The backlog as a stack: the week that needs each layer, and in ``layer`` its volume."""
    layer: Floats
    stack: Any


def new_walk(lots: Lots, year: Year) -> Walk:
    longest = 4 * len(lots.first) + 2 * len(year.requirement)
    return Walk(np.zeros(longest, VISIT), record(size=int, cost=float, moves=float))


def new_evaluator(lots: Lots, year: Year) -> ScheduleEvaluator:
    weeks = len(year.requirement)
    return ScheduleEvaluator(
        lots=lots,
        year=year,
        allocation=new_allocation(lots, weeks, len(new_walk(lots, year).visits)),
        last_left=np.zeros(len(lots.first), np.int64),
        last_visit=np.zeros(len(lots.first), np.int64),
        backlog=np.zeros(weeks),
        layer_week=np.zeros(weeks, np.int64),
        layer=np.zeros(weeks),
        stack=record(bottom=int, top=int, volume=float, visit=int),
    )


@inlined
def set_visit(walk: Walk, index: int, district: int) -> None:
    visit = walk.visits[index]
    visit.district, visit.quota, visit.threshold, visit.chipped, visit.arrival = district, np.inf, 1.0, 0.0, 0


@kernel
def evaluate_walk(evaluator: ScheduleEvaluator, walk: Walk, cutoff: float, least_moves: float) -> float:
    """Date the walk's visits and return its cost, or infinity as soon as that must exceed ``cutoff``.

    ``least_moves`` is what the moves are taken to cost at least.
    """
    lots, year, allocation = evaluator.lots, evaluator.year, evaluator.allocation
    state, stack, summary = allocation.state[0], evaluator.stack[0], walk.summary[0]
    for lot in range(len(lots.volume)):
        allocation.remaining[lot] = lots.volume[lot]
    for district in range(len(evaluator.last_left)):
        evaluator.last_left[district] = -1
    for index in range(summary.size):
        evaluator.last_visit[walk.visits[index].district] = index
    evaluator.last_left[walk.visits[0].district] = len(year.requirement) - 1
    state.chipped, state.due, state.forced_stock, state.entries = 0.0, lots.due_volume, 0.0, 0
    stack.bottom, stack.top, stack.volume, stack.visit = 0, 0, 0.0, 0
    summary.moves, summary.cost = 0.0, np.inf
    other = year.fixed_holding
    for week in range(len(year.requirement) - 1, -1, -1):
        evaluator.backlog[week] = stack.volume
        state.week, state.unmet, state.hours = week, stack.volume + year.requirement[week], year.hours[week]
        state.requirement = state.unmet
        if week == 0 and year.start >= 0:
            here = walk.visits[stack.visit].district
            state.hours -= year.move_hours[year.start, here] + (year.free_hours if here != year.start else 0.0)
            other += year.violation_penalty if here != year.start and state.hours < year.free_hours else 0.0
        while state.hours > 0 and _work_and_move(evaluator, walk):
            pass
        other += _carry_backlog(evaluator)
        if max(summary.moves, least_moves) + other + year.holding_cost * state.forced_stock > cutoff:
            return np.inf
    _close_walk(evaluator, walk)
    summary.cost = summary.moves + other + year.holding_cost * state.forced_stock + _unmet_cost(evaluator)
    return float(summary.cost)


@inlined
def _work_and_move(evaluator: ScheduleEvaluator, walk: Walk) -> bool:
    """Work in the current visit for this week. Returns whether the chipper came here during the week."""
    lots, year, allocation = evaluator.lots, evaluator.year, evaluator.allocation
    state, index = allocation.state[0], evaluator.stack[0].visit
    visit = walk.visits[index]
    here = visit.district
    if not allocate.chip_due(lots, allocation, here, year.requirement) or state.unmet <= EPSILON:
        return False
    optional = state.unmet + year.earlier_requirement[state.week] - state.due
    waits = evaluator.last_visit[here] <= index and allocate.awaits_due_week(lots, allocation, here)
    limit = state.chipped + min(state.unmet, np.inf if waits else visit.quota - state.chipped, optional)
    if len(lots.dated) > 0:
        allocate.chip_dated(lots, allocation, here, limit - state.chipped, state.hours / state.unmet)
        if state.unmet <= EPSILON:
            return False
    if limit - state.chipped >= state.unmet - EPSILON:
        hours, missing = least_hours(lots, allocation, here, state.unmet)
        if missing <= EPSILON and hours <= state.hours:
            allocate.chip_blend(lots, allocation, here, state.unmet, state.hours / state.unmet)
            return False
    before = -1 if waits else _previous_district(evaluator, walk)
    move = _move_hours(evaluator, before, here)
    if move + year.free_hours <= state.hours:
        _finish_visit(evaluator, visit, before, state.hours - move, limit)
    if state.unmet > EPSILON and move + year.free_hours <= state.hours + 1e-9:
        visit.chipped, visit.arrival = state.chipped, state.week
        state.chipped, state.hours = 0.0, state.hours - move
        evaluator.last_left[before] = state.week
        evaluator.stack[0].visit = index + 1
        walk.summary[0].moves += year.move_cost[before, here]
        return True
    allocate.chip_fastest(lots, allocation, here, min(state.unmet, limit - state.chipped), np.inf, np.inf, 0.0)
    return False


@inlined
def _finish_visit(evaluator: ScheduleEvaluator, visit: Any, before: int, spare: float, limit: float) -> None:
    """Take what is worth taking here, given ``spare`` hours to share with the district ``before``."""
    lots, year, allocation = evaluator.lots, evaluator.year, evaluator.allocation
    state = allocation.state[0]
    move = state.hours - spare
    allocate.chip_blend(lots, allocation, visit.district, limit - state.chipped, spare / state.unmet)
    if state.unmet > EPSILON:
        hours, missing = least_hours(lots, allocation, before, state.unmet)
        slack = state.hours - move - hours
        if slack < 0 or missing > EPSILON:
            slack = np.inf  # stock is needed either way, so the threshold alone decides
        slowest = visit.threshold * year.usual_unit_time[state.week]
        allocate.chip_fastest(
            lots, allocation, visit.district, limit - state.chipped, slowest, slack, hours / state.unmet
        )


@inlined
def _move_hours(evaluator: ScheduleEvaluator, before: int, here: int) -> float:
    """The hours that a move adds to this week; infinite if the week would visit a district twice."""
    year, week = evaluator.year, evaluator.allocation.state[0].week
    if before < 0 or evaluator.last_left[before] == week:
        return np.inf
    hours = year.move_hours[before, here]
    if week == 0 and year.start >= 0:
        if evaluator.last_left[year.start] == 0:
            return np.inf
        hours += year.move_hours[year.start, before] - year.move_hours[year.start, here]
    return float(hours)


@inlined
def _previous_district(evaluator: ScheduleEvaluator, walk: Walk) -> int:
    """Where the chipper is before the current visit, or -1 if it has been here since the year began."""
    index, summary = evaluator.stack[0].visit + 1, walk.summary[0]
    if index == summary.size:
        district = _best_extension(evaluator, walk.visits[index - 1].district) if index + 1 < len(walk.visits) else -1
        if district < 0:
            return -1
        set_visit(walk, index, district)
        summary.size += 1
    return int(walk.visits[index].district)


@subroutine
def _best_extension(evaluator: ScheduleEvaluator, here: int) -> int:
    """The district with the cheapest move per m³ that it can still give, or -1 if buying is cheaper."""
    lots, year, allocation = evaluator.lots, evaluator.year, evaluator.allocation
    state = allocation.state[0]
    wanted = state.unmet + year.earlier_requirement[state.week]
    only_due = wanted - state.due <= EPSILON
    best, best_rate = -1, year.price if year.can_buy and state.due <= EPSILON else np.inf
    for district in range(len(lots.first_due)):
        cost = year.move_cost[district, here] + 1e-9
        if district == here or cost >= best_rate * min(lots.district_volume[district], wanted):
            continue
        volume = 0.0
        for lot in range(lots.first_due[district] if only_due else lots.first[district], lots.first[district + 1]):
            volume += allocation.remaining[lot] if is_open(lots, allocation, lot) else 0.0
        if volume >= wanted and year.start >= 0:
            cost += year.move_cost[year.start, district]
        if cost < best_rate * min(volume, wanted):
            best, best_rate = district, cost / min(volume, wanted)
    return best


@inlined
def _carry_backlog(evaluator: ScheduleEvaluator) -> float:
    """Pass the week's unmet requirement on to the week before, and return what that costs.

    Chipping serves the newest layer first. A layer is bought once holding it has cost its price, or if it cannot be
    stored.
    """
    year, state, stack = evaluator.year, evaluator.allocation.state[0], evaluator.stack[0]
    cost = -min(state.unmet, 0.0) * year.holding_cost
    if state.unmet <= EPSILON:
        stack.bottom, stack.top, stack.volume = 0, 0, 0.0
        return float(cost)
    change = state.unmet - stack.volume
    if change > 0:
        evaluator.layer[stack.top], evaluator.layer_week[stack.top] = change, state.week
        stack.top += 1
    while change < 0 and stack.top > stack.bottom:
        served = min(-change, evaluator.layer[stack.top - 1])
        evaluator.layer[stack.top - 1] -= served
        change += served
        stack.top -= 1 if evaluator.layer[stack.top - 1] <= 0 else 0
    stack.volume = state.unmet
    room = year.free_storage[state.week - 1] if state.week > 0 else 0.0
    while stack.top > stack.bottom:
        unpaid = year.price - year.holding_cost * (evaluator.layer_week[stack.bottom] - state.week)
        bought = evaluator.layer[stack.bottom]
        if unpaid > year.holding_cost:
            bought = min(bought, stack.volume - room)
        if bought <= 0:
            break
        fixed = 0.0 if year.can_buy else year.violation_penalty * min(bought, 1.0) / year.shortages_per_violation
        cost += bought * unpaid + fixed
        stack.volume -= bought
        evaluator.layer[stack.bottom] -= bought
        if evaluator.layer[stack.bottom] > 0:
            break
        stack.bottom += 1
    return float(cost + year.holding_cost * stack.volume)


@inlined
def _close_walk(evaluator: ScheduleEvaluator, walk: Walk) -> None:
    """Cut the visits that were not needed, and lead the walk from the start district."""
    year, summary, index = evaluator.year, walk.summary[0], evaluator.stack[0].visit
    first = walk.visits[index]
    first.chipped, first.arrival = evaluator.allocation.state[0].chipped, 0
    summary.size = index + 1
    if year.start >= 0 and first.district != year.start:
        set_visit(walk, summary.size, year.start)
        summary.size += 1
        summary.moves += year.move_cost[year.start, first.district]


@inlined
def _unmet_cost(evaluator: ScheduleEvaluator) -> float:
    """The penalty for due lots that were missed."""
    lots, remaining, cost = evaluator.lots, evaluator.allocation.remaining, 0.0
    if evaluator.allocation.state[0].due > EPSILON:
        for district in range(len(lots.first_due)):
            for lot in range(lots.first_due[district], lots.first[district + 1]):
                if remaining[lot] > EPSILON:
                    cost += evaluator.year.violation_penalty * (1 + remaining[lot] / lots.volume[lot])
    return cost
