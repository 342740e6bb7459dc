"""Whole stands in weeks along a fixed walk, and the cost of exchanging stands between two weeks.

Stands are renumbered by district and volume. The week after the last means "left standing". Overtime, shortage and an
overfull store are allowed at a price for each week, so that the search can cross tight spots. A shortage is made good
in its own week, as a purchase is, and so does not spill into later weeks.

Invariant: all other arrays of a schedule follow from ``week_of``, ``stop``, ``arrival`` and the prices.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel

SLACK = 2e-7
"""A breach this small is round-off, well inside the checker's tolerance."""
MOST_EXCHANGED = 20


class Schedule(NamedTuple):
    week_of: Ints
    """By stand."""
    stop: Ints
    """By visit, in order of time: its district."""
    arrival: Ints
    """By visit, and one more for the year's end: the week whose hours the move to it uses."""
    exchanged: Ints
    """The stands of the exchange under test."""
    present: Ints
    """By week and district: the visits that cover it."""
    chipped: Ints
    """By week and district: the stands chipped."""
    made: Floats
    """This and the rest are by week."""
    used: Floats
    stock: Floats
    short: Floats
    penalty: Floats
    """By week: what shortage and an overfull store cost from then on."""
    short_price: Floats
    hour_price: Floats
    overtime_fee: Floats
    """Due for any overtime at all, or a minute of it would outlast every price."""
    spill_price: Floats
    heat: Floats
    """By week: the unit of temperature, as wood is worth far more at the end of a long spell in stock."""


def new_schedule(arrays: Arrays, week_of: Ints, stop: Ints, arrival: Ints) -> Schedule:
    weeks, districts = len(arrays.demand), len(arrays.move_cost)
    present, chipped = np.zeros((2, weeks + 1, districts), np.int64)
    by_week: dict[str, Any] = {name: np.zeros(weeks + 1) for name in Schedule._fields[6:]}
    schedule = Schedule(week_of, stop, arrival, np.zeros(MOST_EXCHANGED, np.int64), present, chipped, **by_week)
    recount(arrays, schedule)
    return schedule


@kernel
def recount(arrays: Arrays, schedule: Schedule) -> None:
    """Establish the invariant from scratch, which also clears accumulated round-off."""
    weeks = len(arrays.demand)
    for week in range(weeks + 1):
        schedule.made[week] = schedule.used[week] = 0.0
        for district in schedule.stop:
            schedule.present[week, district] = schedule.chipped[week, district] = 0
    for visit in range(len(schedule.stop)):
        district = schedule.stop[visit]
        for week in range(schedule.arrival[visit], schedule.arrival[visit + 1] + 1):
            schedule.present[week, district] += 1
        if visit > 0:
            schedule.used[schedule.arrival[visit]] += arrays.move_hours[schedule.stop[visit - 1], district]
    for stand in range(len(arrays.volume)):
        if schedule.week_of[stand] < weeks:
            _book(arrays, schedule, stand, schedule.week_of[stand], 1)
    _restock(arrays, schedule, 0)


@inlined
def allowed(arrays: Arrays, schedule: Schedule, stand: int, week: int) -> bool:
    if week == len(arrays.demand):
        return not arrays.required[stand]
    if schedule.present[week, arrays.district[stand]] == 0:
        return False
    return bool(arrays.earliest[stand] <= week <= arrays.latest[stand])


@inlined
def overtime_cost(arrays: Arrays, schedule: Schedule, week: int, used: float) -> float:
    if week == len(arrays.demand) or used <= arrays.hours[week] + SLACK:
        return 0.0
    return float(schedule.hour_price[week] * (used - arrays.hours[week]) + schedule.overtime_fee[week])


@inlined
def try_exchange(arrays: Arrays, schedule: Schedule, early: int, late: int, size: int, limit: float) -> None:
    """Send each of the first ``size`` exchanged stands to the other of two weeks, if that costs little enough."""
    limit *= max(schedule.heat[early], schedule.heat[late])
    volume = early_hours = late_hours = 0.0
    for index in range(size):
        stand = schedule.exchanged[index]
        sign = 1 if schedule.week_of[stand] == late else -1
        volume += sign * arrays.volume[stand]
        early_hours += _count(arrays, schedule, stand, early, sign)
        late_hours += _count(arrays, schedule, stand, late, -sign)
    for week, hours in ((early, early_hours), (late, late_hours)):
        limit += overtime_cost(arrays, schedule, week, schedule.used[week])
        limit -= overtime_cost(arrays, schedule, week, schedule.used[week] + hours)
    accepted = _stock_cost(arrays, schedule, early, late, volume, limit) <= limit
    for index in range(size):
        stand = schedule.exchanged[index]
        sign = 1 if schedule.week_of[stand] == late else -1
        if accepted:
            schedule.week_of[stand] = early if sign > 0 else late
        else:
            schedule.chipped[early, arrays.district[stand]] -= sign
            schedule.chipped[late, arrays.district[stand]] += sign
    if accepted:
        schedule.made[early] += volume
        schedule.made[late] -= volume
        schedule.used[early] += early_hours
        schedule.used[late] += late_hours
        _restock(arrays, schedule, early)


@inlined
def _count(arrays: Arrays, schedule: Schedule, stand: int, week: int, sign: int) -> float:
    """Count a stand into a week or out of it, and return the change in hours. A visit's first stand needs no move."""
    before = schedule.chipped[week, arrays.district[stand]]
    schedule.chipped[week, arrays.district[stand]] = before + sign
    alone = min(before, before + sign) == 0
    return float(sign * (arrays.chip_hours[stand] + (0.0 if alone else arrays.stand_move_hours)))


@inlined
def _book(arrays: Arrays, schedule: Schedule, stand: int, week: int, sign: int) -> None:
    schedule.made[week] += sign * arrays.volume[stand]
    schedule.used[week] += _count(arrays, schedule, stand, week, sign)


@inlined
def _stock_cost(arrays: Arrays, schedule: Schedule, early: int, late: int, volume: float, limit: float) -> float:
    """What it costs to chip ``volume`` in the early week rather than in the late one; infinity if above ``limit``."""
    cost, extra = 0.0, volume
    for week in range(early, len(arrays.demand)):
        if week == late:
            extra -= volume
        if week >= late and abs(extra) < 1e-10:
            break
        if cost - schedule.penalty[week] - _most_holding_saved(arrays, week, late, volume, extra) > limit:
            return np.inf
        stock, floor = schedule.stock[week], arrays.safety_stock[week]
        level = stock - schedule.short[week] + extra
        closing = max(level, floor)
        extra = closing - stock
        cost += arrays.holding_cost * extra + schedule.short_price[week] * (closing - level - schedule.short[week])
        if max(closing, stock) > arrays.storage_capacity:
            spill = max(closing, arrays.storage_capacity) - max(stock, arrays.storage_capacity)
            cost += schedule.spill_price[week] * spill
    return cost


@inlined
def _most_holding_saved(arrays: Arrays, week: int, late: int, volume: float, extra: float) -> float:
    """From this week on, given the ``extra`` stock so far. A shortage on the way only ever brings that nearer to 0."""
    weeks = len(arrays.demand)
    if week >= late:
        return float(-min(extra, 0.0) * (weeks - week) * arrays.holding_cost)
    return float((-min(extra, 0.0) * (late - week) + max(volume - extra, 0.0) * (weeks - late)) * arrays.holding_cost)


@inlined
def _restock(arrays: Arrays, schedule: Schedule, start: int) -> None:
    stock = schedule.stock[start - 1] if start > 0 else arrays.initial_inventory
    for week in range(start, len(arrays.demand)):
        level = stock + schedule.made[week] - arrays.demand[week]
        stock = max(level, arrays.safety_stock[week])
        schedule.stock[week], schedule.short[week] = stock, stock - level
    for week in range(len(arrays.demand) - 1, -1, -1):
        spill = schedule.spill_price[week] * max(schedule.stock[week] - arrays.storage_capacity, 0.0)
        schedule.penalty[week] = schedule.penalty[week + 1] + schedule.short_price[week] * schedule.short[week] + spill
