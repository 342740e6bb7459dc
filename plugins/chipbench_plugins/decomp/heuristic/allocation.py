"""Chipping splittable lots in one district and one week, and the ledger of what has been chipped.

Weeks are filled from the last to the first. A week takes the slowest wood that still meets its need, which keeps fast
wood for the weeks that have yet to be filled.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, record
from chipbench_plugins.decomp.heuristic.lots import Lots

DUST = 1e-7
"""A volume that counts as none."""


class Ledger(NamedTuple):
    left: Floats
    """By lot."""
    lot: Ints
    """By entry, as are ``week`` and ``amount``: what was chipped when."""
    week: Ints
    amount: Floats
    now: Any
    """The week being filled, its whole and its unmet need, its unused hours, what this visit has got, and totals."""


def new_ledger(lots: Lots, weeks: int, visits: int) -> Ledger:
    size = 2 * len(lots.volume) + 6 * (weeks + visits)
    now = record(week=int, whole_need=float, need=float, hours=float, got=float, due=float, entries=int)
    return Ledger(lots.volume.copy(), np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size), now)


@inlined
def _chip(lots: Lots, ledger: Ledger, lot: int, amount: float) -> None:
    now = ledger.now[0]
    ledger.left[lot] -= amount
    now.need -= amount
    now.hours -= amount * lots.pace[lot]
    now.got += amount
    entry = min(now.entries, len(ledger.lot) - 1)
    ledger.lot[entry], ledger.week[entry], ledger.amount[entry] = lot, now.week, amount
    now.entries = entry + 1


@inlined
def is_open(lots: Lots, ledger: Ledger, lot: int) -> bool:
    now = ledger.now[0]
    return bool(ledger.left[lot] > DUST and lots.earliest[lot] <= now.week and lots.least_need[lot] <= now.whole_need)


@inlined
def chip_due(lots: Lots, ledger: Ledger, district: int) -> bool:
    """Chip the due lots that this week allows. Returns whether none of them is left over."""
    now, done = ledger.now[0], True
    for lot in range(lots.first_due[district], lots.first[district + 1]):
        if is_open(lots, ledger, lot) and now.week <= lots.latest[lot]:
            wanted = ledger.left[lot] if now.week == lots.earliest[lot] else min(ledger.left[lot], now.need)
            amount = min(wanted, now.hours / lots.pace[lot])
            if amount > DUST:
                _chip(lots, ledger, lot, amount)
                now.due -= amount
            done &= ledger.left[lot] <= DUST
    return done


@inlined
def least_hours(lots: Lots, ledger: Ledger, district: int, volume: float) -> tuple[float, float]:
    """The hours that the district's fastest wood takes, up to ``volume``, and how much is then still missing."""
    hours = 0.0
    for lot in range(lots.first[district], lots.first_due[district]):
        if is_open(lots, ledger, lot):
            amount = min(ledger.left[lot], volume)
            hours += amount * lots.pace[lot]
            volume -= amount
            if volume <= DUST:
                break
    return hours, volume


@inlined
def chip_at_pace(lots: Lots, ledger: Ledger, district: int, volume: float, pace: float) -> None:
    """Chip up to ``volume`` at a mean pace of at most ``pace``, blending the lots nearest to it on either side."""
    first, end = lots.first[district], lots.first_due[district]
    slow = first
    while slow < end and lots.pace[slow] <= pace:
        slow += 1
    fast = slow - 1
    while volume > DUST:
        while fast >= first and not is_open(lots, ledger, fast):
            fast -= 1
        while slow < end and not is_open(lots, ledger, slow):
            slow += 1
        if fast < first:
            return
        amount = min(volume, ledger.left[fast])
        if slow < end and lots.pace[slow] > pace:
            slow_share = (pace - lots.pace[fast]) / (lots.pace[slow] - lots.pace[fast])
            amount = min(volume, ledger.left[fast] / (1 - slow_share), ledger.left[slow] / max(slow_share, 1e-300))
            _chip(lots, ledger, slow, amount * slow_share)
            _chip(lots, ledger, fast, amount * (1 - slow_share))
        else:
            _chip(lots, ledger, fast, amount)
        volume -= amount


@inlined
def chip_fastest(
    lots: Lots, ledger: Ledger, district: int, volume: float, slowest: float, slack: float, next_pace: float
) -> None:
    """Chip up to ``volume``, fastest first, no lot slower than ``slowest``.

    At most ``slack`` hours are lost against chipping the same volume at ``next_pace``.
    """
    now = ledger.now[0]
    for lot in range(lots.first[district], lots.first_due[district]):
        pace = lots.pace[lot]
        if pace > slowest or volume <= DUST or now.hours <= 1e-9:
            return
        if is_open(lots, ledger, lot):
            amount = min(ledger.left[lot], volume, now.hours / pace)
            if pace > next_pace:
                amount = min(amount, slack / (pace - next_pace))
            if amount <= DUST:
                return
            _chip(lots, ledger, lot, amount)
            volume -= amount
            slack -= amount * (pace - next_pace)
