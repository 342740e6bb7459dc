"""Demand that is given as a meter's readings or as a running total."""

import math
import re
from collections import Counter
from datetime import date, datetime, time
from itertools import pairwise
from statistics import median

import numpy as np

from chipbench.problems._forest.sheets.readings import WEEK, monday_of, report_partial_weeks
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold

_LABEL = re.compile(
    r"[ck]umul|a[ck]{2}umul|running (?:total|sum)|meter (?:read|stand|index)|\bytd\b|to date|counter|totali[sz]er|"
    r"maaler ?(?:stand|aflaes)|z(?:ä|ae)hlerstand|mätarst|mittarilukema|meterstand"
)
_MOST_STEPS = 5
"""Across a reset, the use is at most this many times the largest other."""


def in_order(moments: dict[int, datetime], values: dict[int, float]) -> list[int]:
    """The rows with a value, by time. Within an hour that the clock shows twice, the lower value is the earlier."""
    rows = [row for row in moments if row in values]
    counts = Counter(moments[row] for row in rows)
    twice = {moment.replace(minute=0, second=0) for moment, count in counts.items() if count > 1}

    def key(row: int) -> tuple[datetime, float]:
        hour = moments[row].replace(minute=0, second=0) if twice else None
        return hour if hour in twice else moments[row], values[row]

    return sorted(rows, key=key)


def is_meter(table: Table, readings: list[float]) -> bool:
    """The flag decides, or else the header. Figures that only look like readings get a warning."""
    if (flag := table.account.settings.meter) is not None:
        return flag
    steps = list(pairwise(readings))
    rises, falls = sum(b > a for a, b in steps), sum(b < a for a, b in steps)
    if _LABEL.search(fold(table.title("demand"))):
        if falls <= max(1, len(steps) // 10) and rises > falls:
            return True
        doubt = "is headed as a meter's readings, but does not keep rising, so each figure counts in full."
        table.warn(table.header, f"{table.title('demand')!r} {doubt} Give --meter or --no-meter.")
    elif _only_rises(readings, rises, falls):
        span = f"from {min(readings):,.10g} to {max(readings):,.10g}" + " but for a reset" * bool(falls)
        cure = "Each figure counts in full. Give --meter to use the differences, or --no-meter if this is right."
        table.warn(table.header, f"{table.title('demand')!r} only rises, {span}, like a meter reading. {cure}")
    return False


def _only_rises(readings: list[float], rises: int, falls: int) -> bool:
    if falls:
        resets = sum(b < a / 2 for a, b in pairwise(readings))
        return falls == resets <= 1 + len(readings) // 50 and rises >= 5 * falls
    barely = rises >= 2 and readings[-1] < 1.05 * readings[0]
    return barely or rises >= max(3, len(readings) / 3)


def differences(table: Table, readings: dict[int, float]) -> dict[int, float]:
    """What was used up to each row since the one before. The first row is there only if the count starts from 0."""
    rows = list(readings)
    used = {row: readings[row] - readings[before] for before, row in pairwise(rows)}
    rises = [step for step in used.values() if step > 0]
    for index, (before, row) in enumerate(pairwise(rows)):
        if used[row] < 0:
            after = readings[rows[index + 2]] if index + 2 < len(rows) else None
            used[row] = _across_reset(table, row, readings[before], readings[row], after, max(rises, default=0))
    if rises and 0 < readings[rows[0]] <= 2 * median(rises[:5]):
        table.account.understood.append("Demand: a running total from 0; each row takes its rise over the row before")
        used = {rows[0]: readings[rows[0]]} | used
    else:
        table.account.understood.append("Demand: a meter's readings; the rise from each to the next is used")
    table.account.derived.append("Demand is the differences of cumulative readings.")
    return used


def _across_reset(table: Table, row: int, old: float, new: float, after: float | None, largest: float) -> float:
    fall, most = f"falls from {old:,.10g} to {new:,.10g}", _MOST_STEPS * largest
    full = 10 ** math.ceil(math.log10(old + 1))
    recovers = after is not None and after >= old > new + largest / 2
    if recovers or new > most or new > old / 2:
        cure = "Mend or delete the row. If the meter was changed, add the old one's last reading to the new one's."
        table.fault(row, "demand", f"{fall}, which is no reset to 0. {cure}")
        return 0.0
    rolls_over = full - old + new <= 1.5 * largest < old / 20
    used = full - old + new if rolls_over else new
    cause = f"rolled over at {full:,}" if rolls_over else "been reset to 0"
    table.warn(row, f"the reading {fall}. The meter is taken to have {cause}, so {used:,.10g} was used.")
    return used


def spread_to_weeks(table: Table, moments: dict[int, datetime], used: dict[int, float]) -> dict[date, float]:
    """The sum for each Monday. What was ``used`` between two of the ``moments`` is spread evenly over that time."""
    start, end = min(moments.values()), max(moments.values())
    first = datetime.combine(monday_of(start), time())
    edges = range(math.ceil((end - first) / WEEK) + 1)
    weeks = np.maximum.accumulate([(moment - first) / WEEK for moment in moments.values()])
    totals = np.interp(edges, weeks, np.cumsum([used.get(row, 0.0) for row in moments]))
    table.account.understood.append(f"Dates: {len(moments):,} readings, with the use between them spread evenly")
    report_partial_weeks(table, start, end)
    return {first.date() + index * WEEK: amount for index, amount in enumerate(np.diff(totals).tolist())}
