"""The dates and the coarse cost of a walk through the districts.

The year is filled backwards, so all wood is chipped as late as it can be: what a week cannot chip is a backlog for
the week before, and so stock. A walk is therefore listed from the year's end. The chipper stays in a district while
it can meet the need there; two dials on each visit, its quota and its patience, let the search decide otherwise.
A walk that is too short is extended, and one that is too long is cut.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel, record, subroutine
from chipbench_plugins.decomp.heuristic.allocation import (
    DUST,
    Ledger,
    chip_at_pace,
    chip_due,
    chip_fastest,
    is_open,
    least_hours,
    new_ledger,
)
from chipbench_plugins.decomp.heuristic.lots import Lots, Year

VISIT = np.dtype([("district", int), ("quota", float), ("patience", float), ("got", float), ("arrival", int)])
"""``quota`` is the most m³ to take. ``patience`` is the slowest pace worth falling behind for, as a multiple of the
week's usual pace. ``got`` and ``arrival``, the week of the move to here, are results."""


class Walk(NamedTuple):
    visits: Any
    head: Any
    """The number of visits in use, and the cost: in all, and of the moves alone."""


class Timer(NamedTuple):
    """An instance, and the working memory for timing walks in it."""

    lots: Lots
    year: Year
    ledger: Ledger
    entered: Ints
    """By district: the last week filled in which the chipper left it."""
    backlog: Floats
    """By week: the stock that later weeks need from before its end."""
    layer_week: Ints
    """The backlog as a stack: the week that needs each layer, and in ``layer`` its volume."""
    layer: Floats
    stack: Any


def new_walk(lots: Lots, year: Year) -> Walk:
    longest = 4 * len(lots.first) + 2 * len(year.need)
    return Walk(np.zeros(longest, VISIT), record(size=int, cost=float, moves=float))


def new_timer(lots: Lots, year: Year) -> Timer:
    weeks = len(year.need)
    return Timer(
        lots,
        year,
        ledger=new_ledger(lots, weeks, len(new_walk(lots, year).visits)),
        entered=np.zeros(len(lots.first), np.int64),
        backlog=np.zeros(weeks),
        layer_week=np.zeros(weeks, np.int64),
        layer=np.zeros(weeks),
        stack=record(bottom=int, top=int, volume=float, visit=int),
    )


@inlined
def set_visit(walk: Walk, index: int, district: int) -> None:
    visit = walk.visits[index]
    visit.district, visit.quota, visit.patience, visit.got, visit.arrival = district, np.inf, 1.0, 0.0, 0


@kernel
def time_walk(timer: Timer, walk: Walk, cutoff: float, least_moves: float) -> float:
    """Date the walk's visits and return its cost, or infinity as soon as that must exceed ``cutoff``.

    ``least_moves`` is what the moves are taken to cost at least.
    """
    lots, year, ledger = timer.lots, timer.year, timer.ledger
    now, stack, head = ledger.now[0], timer.stack[0], walk.head[0]
    for lot in range(len(lots.volume)):
        ledger.left[lot] = lots.volume[lot]
    for district in range(len(timer.entered)):
        timer.entered[district] = -1
    timer.entered[walk.visits[0].district] = len(year.need) - 1
    now.got, now.due, now.entries = 0.0, lots.due_volume, 0
    stack.bottom, stack.top, stack.volume, stack.visit = 0, 0, 0.0, 0
    head.moves, head.cost = 0.0, np.inf
    other = year.fixed_holding
    for week in range(len(year.need) - 1, -1, -1):
        timer.backlog[week] = stack.volume
        now.week, now.need, now.hours = week, stack.volume + year.need[week], year.hours[week]
        now.whole_need = now.need
        if week == 0 and year.start >= 0:
            here = walk.visits[stack.visit].district
            now.hours -= year.move_hours[year.start, here] + (year.free_hours if here != year.start else 0.0)
            other += year.fault_cost if here != year.start and now.hours < year.free_hours else 0.0
        while now.hours > 0 and _work_and_move(timer, walk):
            pass
        other += _carry_backlog(timer)
        if max(head.moves, least_moves) + other > cutoff:
            return np.inf
    _close_walk(timer, walk)
    head.cost = head.moves + other + _unmet_cost(timer)
    return float(head.cost)


@inlined
def _work_and_move(timer: Timer, walk: Walk) -> bool:
    """Work in the current visit for this week. Returns whether the chipper came here during the week."""
    lots, year, ledger = timer.lots, timer.year, timer.ledger
    now, index = ledger.now[0], timer.stack[0].visit
    visit = walk.visits[index]
    here = visit.district
    if not chip_due(lots, ledger, here) or now.need <= DUST:
        return False
    limit = now.got + min(now.need, visit.quota - now.got, now.need + year.need_before[now.week] - now.due)
    if limit - now.got >= now.need - DUST:
        hours, missing = least_hours(lots, ledger, here, now.need)
        if missing <= DUST and hours <= now.hours:
            chip_at_pace(lots, ledger, here, now.need, now.hours / now.need)
            return False
    before = _previous_district(timer, walk)
    move = _move_hours(timer, before, here)
    if move + year.free_hours <= now.hours:
        _finish_visit(timer, visit, before, now.hours - move, limit)
    if now.need > DUST and move + year.free_hours <= now.hours + 1e-9:
        visit.got, visit.arrival = now.got, now.week
        now.got, now.hours = 0.0, now.hours - move
        timer.entered[before] = now.week
        timer.stack[0].visit = index + 1
        walk.head[0].moves += year.move_cost[before, here]
        return True
    chip_fastest(lots, ledger, here, min(now.need, limit - now.got), np.inf, np.inf, 0.0)
    return False


@inlined
def _finish_visit(timer: Timer, visit: Any, before: int, spare: float, limit: float) -> None:
    """Take what is worth taking here, given ``spare`` hours to share with the district ``before``."""
    lots, year, ledger = timer.lots, timer.year, timer.ledger
    now = ledger.now[0]
    move = now.hours - spare
    chip_at_pace(lots, ledger, visit.district, limit - now.got, spare / now.need)
    if now.need > DUST:
        hours, missing = least_hours(lots, ledger, before, now.need)
        slack = now.hours - move - hours
        if slack < 0 or missing > DUST:
            slack = np.inf  # stock is needed either way, so patience alone decides
        slowest = visit.patience * year.usual_pace[now.week]
        chip_fastest(lots, ledger, visit.district, limit - now.got, slowest, slack, hours / now.need)


@inlined
def _move_hours(timer: Timer, before: int, here: int) -> float:
    """The hours that a move adds to this week; infinite if the week would visit a district twice."""
    year, week = timer.year, timer.ledger.now[0].week
    if before < 0 or timer.entered[before] == week:
        return np.inf
    hours = year.move_hours[before, here]
    if week == 0 and year.start >= 0:
        if timer.entered[year.start] == 0:
            return np.inf
        hours += year.move_hours[year.start, before] - year.move_hours[year.start, here]
    return float(hours)


@inlined
def _previous_district(timer: Timer, walk: Walk) -> int:
    """Where the chipper is before the current visit, or -1 if it has been here since the year began."""
    index, head = timer.stack[0].visit + 1, walk.head[0]
    if index == head.size:
        district = _best_extension(timer, walk.visits[index - 1].district) if index + 1 < len(walk.visits) else -1
        if district < 0:
            return -1
        set_visit(walk, index, district)
        head.size += 1
    return int(walk.visits[index].district)


@subroutine
def _best_extension(timer: Timer, here: int) -> int:
    """The district with the cheapest move per m³ that it can still give, or -1 if buying is cheaper."""
    lots, year, ledger = timer.lots, timer.year, timer.ledger
    now = ledger.now[0]
    wanted = now.need + year.need_before[now.week]
    only_due = wanted - now.due <= DUST
    best, best_rate = -1, year.price if year.can_buy and now.due <= DUST else np.inf
    for district in range(len(lots.first_due)):
        cost = year.move_cost[district, here] + 1e-9
        if district == here or cost >= best_rate * min(lots.district_volume[district], wanted):
            continue
        volume = 0.0
        for lot in range(lots.first_due[district] if only_due else lots.first[district], lots.first[district + 1]):
            volume += ledger.left[lot] if is_open(lots, ledger, lot) else 0.0
        if volume >= wanted and year.start >= 0:
            cost += year.move_cost[year.start, district]
        if cost < best_rate * min(volume, wanted):
            best, best_rate = district, cost / min(volume, wanted)
    return best


@inlined
def _carry_backlog(timer: Timer) -> float:
    """Pass the week's unmet need on to the week before, and return what that costs.

    Chipping serves the newest layer first. A layer is bought once holding it has cost its price, or if it cannot be
    stored.
    """
    year, now, stack = timer.year, timer.ledger.now[0], timer.stack[0]
    cost = -min(now.need, 0.0) * year.holding_cost
    if now.need <= DUST:
        stack.bottom, stack.top, stack.volume = 0, 0, 0.0
        return float(cost)
    change = now.need - stack.volume
    if change > 0:
        timer.layer[stack.top], timer.layer_week[stack.top] = change, now.week
        stack.top += 1
    while change < 0 and stack.top > stack.bottom:
        served = min(-change, timer.layer[stack.top - 1])
        timer.layer[stack.top - 1] -= served
        change += served
        stack.top -= 1 if timer.layer[stack.top - 1] <= 0 else 0
    stack.volume = now.need
    room = year.room[now.week - 1] if now.week > 0 else 0.0
    while stack.top > stack.bottom:
        unpaid = year.price - year.holding_cost * (timer.layer_week[stack.bottom] - now.week)
        bought = timer.layer[stack.bottom]
        if unpaid > year.holding_cost:
            bought = min(bought, stack.volume - room)
        if bought <= 0:
            break
        cost += bought * unpaid + (0.0 if year.can_buy else year.fault_cost * min(bought, 1.0) / 10)
        stack.volume -= bought
        timer.layer[stack.bottom] -= bought
        if timer.layer[stack.bottom] > 0:
            break
        stack.bottom += 1
    return float(cost + year.holding_cost * stack.volume)


@inlined
def _close_walk(timer: Timer, walk: Walk) -> None:
    """Cut the visits that were not needed, and lead the walk from the start district."""
    year, head, index = timer.year, walk.head[0], timer.stack[0].visit
    first = walk.visits[index]
    first.got, first.arrival = timer.ledger.now[0].got, 0
    head.size = index + 1
    if year.start >= 0 and first.district != year.start:
        set_visit(walk, head.size, year.start)
        head.size += 1
        head.moves += year.move_cost[year.start, first.district]


@inlined
def _unmet_cost(timer: Timer) -> float:
    """The penalty for due lots that were missed."""
    lots, cost = timer.lots, 0.0
    if timer.ledger.now[0].due > DUST:
        for district in range(len(lots.first_due)):
            for lot in range(lots.first_due[district], lots.first[district + 1]):
                if timer.ledger.left[lot] > DUST:
                    cost += timer.year.fault_cost * (1 + timer.ledger.left[lot] / lots.volume[lot])
    return cost
