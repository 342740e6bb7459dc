"""Whole stands in weeks along a fixed walk, and the cost of exchanging stands between two weeks.

Stands are renumbered by district and volume. The week after the last means "left standing". Overtime, shortage and an
overfull store are allowed at a penalty for each week, so that the search can cross tight spots. A shortage is made good
in its own week, as a purchase is, and so does not carry over into later weeks.

Invariant: all other arrays of a schedule follow from ``week_of``, ``visit_district``, ``arrival`` and the penalties.
"""

from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats, Ints, inlined, kernel
from chipbench_plugins.decomp.params import MAX_EXCHANGED

TOLERANCE = 2e-7
"""A violation this small is round-off, well inside the checker's tolerance."""


class Schedule(NamedTuple):
    week_of: Ints
    """By stand."""
    visit_district: Ints
    """By visit, in order of time: its district."""
    arrival: Ints
    """By visit, and one more for the year's end: the week whose hours the move to it uses."""
    exchanged: Ints
    """The stands of the exchange under test."""
    present: Ints
    """By week and district: the visits that cover it."""
    chipped: Ints
    """By week and district: the stands chipped."""
    production: Floats
    """This and the rest are by week."""
    used: Floats
    stock: Floats
    shortage: Floats
    penalty: Floats
    """By week: what shortage and an overfull store cost from then on."""
    shortage_penalty: Floats
    overtime_penalty: Floats
    overtime_fixed: Floats
    """Due for any overtime at all, or a minute of it would outlast every penalty."""
    overflow_penalty: Floats
    temperature_scale: Floats
    """By week: the unit of temperature, as wood is worth far more at the end of a long spell in stock."""


class CostedPlan(NamedTuple):
    cost: float
    plan: Plan


def new_schedule(arrays: Arrays, week_of: Ints, visit_district: Ints, arrival: Ints) -> Schedule:
    weeks, districts = len(arrays.demand), len(arrays.move_cost)
    arrays_by_week = {name: np.zeros(weeks + 1) for name in Schedule._fields[Schedule._fields.index("production") :]}
    schedule = Schedule(
        week_of=week_of,
        visit_district=visit_district,
        arrival=arrival,
        exchanged=np.zeros(MAX_EXCHANGED, np.int64),
        present=np.zeros((weeks + 1, districts), np.int64),
        chipped=np.zeros((weeks + 1, districts), np.int64),
        **arrays_by_week,
    )
    recount(arrays, schedule)
    return schedule


def violations(arrays: Arrays, schedule: Schedule) -> tuple[Floats, Floats, Floats]:
    """By week: shortage, overtime and stock above the capacity."""
    return schedule.shortage[:-1], schedule.used[:-1] - arrays.hours, schedule.stock[:-1] - arrays.storage_capacity


def is_feasible(arrays: Arrays, schedule: Schedule) -> bool:
    shortage, overtime, overflow = violations(arrays, schedule)
    missed = (schedule.week_of[arrays.required] == len(arrays.demand)).any()
    worst = max(overtime.max(), overflow.max(), 0.0 if np.isfinite(arrays.purchase_price) else shortage.sum())
    return bool(not missed and worst <= 2 * TOLERANCE)


def costed_plan(arrays: Arrays, schedule: Schedule, cutoff: float = np.inf) -> CostedPlan | None:
    """None unless the schedule is feasible and costs less than ``cutoff``."""
    districts, bought = schedule.visit_district, schedule.shortage[:-1].copy()
    can_buy = np.isfinite(arrays.purchase_price)
    cost = arrays.move_cost[districts[:-1], districts[1:]].sum() + arrays.holding_cost * schedule.stock[:-1].sum()
    cost += arrays.purchase_price * bought.sum() if can_buy else 0.0
    if cost >= cutoff or not is_feasible(arrays, schedule):
        return None
    stand_week = np.where(schedule.week_of < len(arrays.demand), schedule.week_of, -1)
    return CostedPlan(float(cost), Plan(_route(schedule), stand_week, bought if can_buy else None))


def _route(schedule: Schedule) -> list[list[int]]:
    """By week, the districts visited. A week's last move, if it leads back to one of them, opens the next week."""
    visit_district, arrival = schedule.visit_district.tolist(), schedule.arrival.tolist()
    route: list[list[int]] = [[] for _ in range(arrival[-1] + 1)]
    for visit, district in enumerate(visit_district):
        for week in route[arrival[visit] : arrival[visit + 1] + 1]:
            if district not in week:
                week.append(district)
    return route


@kernel
def recount(arrays: Arrays, schedule: Schedule) -> None:
    """Establish the invariant from scratch, which also clears accumulated round-off."""
    weeks = len(arrays.demand)
    for week in range(weeks + 1):
        schedule.production[week] = schedule.used[week] = 0.0
        for district in schedule.visit_district:
            schedule.present[week, district] = schedule.chipped[week, district] = 0
    for visit in range(len(schedule.visit_district)):
        district = schedule.visit_district[visit]
        for week in range(schedule.arrival[visit], schedule.arrival[visit + 1] + 1):
            schedule.present[week, district] += 1
        if visit > 0:
            schedule.used[schedule.arrival[visit]] += arrays.move_hours[schedule.visit_district[visit - 1], district]
    for stand in range(len(arrays.volume)):
        week = schedule.week_of[stand]
        if week < weeks:
            schedule.production[week] += arrays.volume[stand]
            schedule.used[week] += _count(arrays, schedule, stand, week, 1)
    _update_stock(arrays, schedule, 0)


@inlined
def allowed(arrays: Arrays, schedule: Schedule, stand: int, week: int) -> bool:
    if week == len(arrays.demand):
        return not arrays.required[stand]
    if schedule.present[week, arrays.district[stand]] == 0:
        return False
    return bool(arrays.earliest[stand] <= week <= arrays.latest[stand])


@inlined
def overtime_cost(arrays: Arrays, schedule: Schedule, week: int, used: float) -> float:
    if week == len(arrays.demand) or used <= arrays.hours[week] + TOLERANCE:
        return 0.0
    return float(schedule.overtime_penalty[week] * (used - arrays.hours[week]) + schedule.overtime_fixed[week])


@inlined
def try_exchange(arrays: Arrays, schedule: Schedule, early: int, late: int, size: int, limit: float) -> None:
    """Send each of the first ``size`` exchanged stands to the other of two weeks, if that costs little enough."""
    limit *= max(schedule.temperature_scale[early], schedule.temperature_scale[late])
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
        schedule.production[early] += volume
        schedule.production[late] -= volume
        schedule.used[early] += early_hours
        schedule.used[late] += late_hours
        _update_stock(arrays, schedule, early)


@inlined
def _count(arrays: Arrays, schedule: Schedule, stand: int, week: int, sign: int) -> float:
    """Count a stand into a week or out of it, and return the change in hours. A visit's first stand needs no move."""
    before = schedule.chipped[week, arrays.district[stand]]
    schedule.chipped[week, arrays.district[stand]] = before + sign
    alone = min(before, before + sign) == 0
    return float(sign * (arrays.chip_hours[stand] + (0.0 if alone else arrays.stand_move_hours)))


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
        level = stock - schedule.shortage[week] + extra
        closing = max(level, floor)
        extra = closing - stock
        shortage = closing - level - schedule.shortage[week]
        cost += arrays.holding_cost * extra + schedule.shortage_penalty[week] * shortage
        if max(closing, stock) > arrays.storage_capacity:
            overflow = max(closing, arrays.storage_capacity) - max(stock, arrays.storage_capacity)
            cost += schedule.overflow_penalty[week] * overflow
    return cost


@inlined
def _most_holding_saved(arrays: Arrays, week: int, late: int, volume: float, extra: float) -> float:
    """From this week on, given the ``extra`` stock so far. A shortage on the way only ever brings that nearer to 0."""
    weeks = len(arrays.demand)
    if week >= late:
        return float(-min(extra, 0.0) * (weeks - week) * arrays.holding_cost)
    return float((-min(extra, 0.0) * (late - week) + max(volume - extra, 0.0) * (weeks - late)) * arrays.holding_cost)


@inlined
def _update_stock(arrays: Arrays, schedule: Schedule, start: int) -> None:
    stock = schedule.stock[start - 1] if start > 0 else arrays.initial_inventory
    for week in range(start, len(arrays.demand)):
        level = stock + schedule.production[week] - arrays.demand[week]
        stock = max(level, arrays.safety_stock[week])
        schedule.stock[week], schedule.shortage[week] = stock, stock - level
    for week in range(len(arrays.demand) - 1, -1, -1):
        overflow = schedule.overflow_penalty[week] * max(schedule.stock[week] - arrays.storage_capacity, 0.0)
        shortage = schedule.shortage_penalty[week] * schedule.shortage[week]
        schedule.penalty[week] = schedule.penalty[week + 1] + shortage + overflow
