"""Chipping splittable lots in one district and one week, and the record of what has been chipped.

Weeks are filled from the last to the first. A week takes the slowest wood that still meets its requirement, which
keeps fast wood for the weeks that have yet to be filled.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, record
from chipbench_plugins.decomp.heuristic.lots import Lots

EPSILON = 1e-7
"""A volume that counts as none."""


class Allocation(NamedTuple):
    remaining: Floats
    """By lot."""
    lot: Ints
    """By entry, as are ``week`` and ``amount``: what was chipped when."""
    week: Ints
    amount: Floats
    state: Any
    """The week being filled, its whole and its unmet requirement, its unused hours, this visit's volume, and totals."""


def new_allocation(lots: Lots, weeks: int, visits: int) -> Allocation:
    size = 2 * len(lots.volume) + 6 * (weeks + visits)
    totals = {"due": float, "forced_stock": float, "entries": int}
    state = record(week=int, requirement=float, unmet=float, hours=float, chipped=float, **totals)
    lot, week = np.zeros((2, size), np.int64)
    return Allocation(remaining=lots.volume.copy(), lot=lot, week=week, amount=np.zeros(size), state=state)


@inlined
def _chip(lots: Lots, allocation: Allocation, lot: int, amount: float) -> None:
    state = allocation.state[0]
    allocation.remaining[lot] -= amount
    state.unmet -= amount
    state.hours -= amount * lots.unit_time[lot]
    state.chipped += amount
    entry = min(state.entries, len(allocation.lot) - 1)
    allocation.lot[entry], allocation.week[entry], allocation.amount[entry] = lot, state.week, amount
    state.entries = entry + 1


@inlined
def is_open(lots: Lots, allocation: Allocation, lot: int) -> bool:
    state = allocation.state[0]
    usable = allocation.remaining[lot] > EPSILON and lots.earliest[lot] <= state.week
    return bool(usable and lots.min_requirement[lot] <= state.requirement)


@inlined
def chip_due(lots: Lots, allocation: Allocation, district: int, requirement: Floats) -> bool:
    """Chip the due lots that this week allows. Returns whether none of them is left over."""
    state, done = allocation.state[0], True
    for lot in range(lots.first_due[district], lots.first[district + 1]):
        if is_open(lots, allocation, lot) and state.week <= lots.latest[lot]:
            remaining = allocation.remaining[lot]
            wanted = remaining if state.week == lots.earliest[lot] else min(remaining, state.unmet)
            amount = min(wanted, state.hours / lots.unit_time[lot])
            if amount > EPSILON:
                _chip(lots, allocation, lot, amount)
                state.due -= amount
                week, surplus = state.week, lots.due_size[lot] - state.requirement
                while surplus > 0 and week < len(requirement):
                    state.forced_stock += surplus * amount / lots.due_size[lot]
                    week += 1
                    surplus -= requirement[min(week, len(requirement) - 1)]
            done &= allocation.remaining[lot] <= EPSILON
    return done


@inlined
def awaits_due_week(lots: Lots, allocation: Allocation, district: int) -> bool:
    """Whether the district has a due lot for which this week is too late."""
    late = False
    for lot in range(lots.first_due[district], lots.first[district + 1]):
        late |= lots.latest[lot] < allocation.state[0].week and allocation.remaining[lot] > EPSILON
    return late


@inlined
def chip_dated(lots: Lots, allocation: Allocation, district: int, volume: float, slowest: float) -> None:
    """Chip up to ``volume`` of the lots that open last, as earlier weeks cannot, but none slower than ``slowest``."""
    for index in range(lots.first_dated[district], lots.first_dated[district + 1]):
        lot = lots.dated[index]
        if volume > EPSILON and lots.unit_time[lot] <= slowest and is_open(lots, allocation, lot):
            amount = min(allocation.remaining[lot], volume)
            _chip(lots, allocation, lot, amount)
            volume -= amount


@inlined
def least_hours(lots: Lots, allocation: Allocation, district: int, volume: float) -> tuple[float, float]:
    """The hours that the district's fastest wood takes, up to ``volume``, and how much is then still missing."""
    hours = 0.0
    for lot in range(lots.first[district], lots.first_due[district]):
        if is_open(lots, allocation, lot):
            amount = min(allocation.remaining[lot], volume)
            hours += amount * lots.unit_time[lot]
            volume -= amount
            if volume <= EPSILON:
                break
    return hours, volume


@inlined
def chip_blend(lots: Lots, allocation: Allocation, district: int, volume: float, unit_time: float) -> None:
    """Chip up to ``volume`` at a mean of at most ``unit_time``, blending the lots nearest to it on either side."""
    first, end = lots.first[district], lots.first_due[district]
    slow = first
    while slow < end and lots.unit_time[slow] <= unit_time:
        slow += 1
    fast = slow - 1
    while volume > EPSILON:
        while fast >= first and not is_open(lots, allocation, fast):
            fast -= 1
        while slow < end and not is_open(lots, allocation, slow):
            slow += 1
        if fast < first:
            return
        amount = min(volume, allocation.remaining[fast])
        if slow < end and lots.unit_time[slow] > unit_time:
            slow_share = (unit_time - lots.unit_time[fast]) / (lots.unit_time[slow] - lots.unit_time[fast])
            most_slow = allocation.remaining[slow] / max(slow_share, 1e-300)
            amount = min(volume, allocation.remaining[fast] / (1 - slow_share), most_slow)
            _chip(lots, allocation, slow, amount * slow_share)
            _chip(lots, allocation, fast, amount * (1 - slow_share))
        else:
            _chip(lots, allocation, fast, amount)
        volume -= amount


@inlined
def chip_fastest(
    lots: Lots, allocation: Allocation, district: int, volume: float, slowest: float, slack: float, next_time: float
) -> None:
    """Chip up to ``volume``, fastest first, no lot slower than ``slowest``.

    At most ``slack`` hours are lost against chipping the same volume at ``next_time``.
    """
    state = allocation.state[0]
    for lot in range(lots.first[district], lots.first_due[district]):
        unit_time = lots.unit_time[lot]
        if unit_time > slowest or volume <= EPSILON or state.hours <= 1e-9:
            return
        if is_open(lots, allocation, lot):
            amount = min(allocation.remaining[lot], volume, state.hours / unit_time)
            if unit_time > next_time:
                amount = min(amount, slack / (unit_time - next_time))
            if amount <= EPSILON:
                return
            _chip(lots, allocation, lot, amount)
            volume -= amount
            slack -= amount * (unit_time - next_time)
