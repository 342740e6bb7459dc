"""Demand by date or hour, summed to ISO weeks. Nothing is made up for a gap or a partial week; both are reported."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from chipbench.problems._forest.sheets.account import spell_rows
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.tables import some

_HOUR, _DAY, WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
SPANS = {"h": _HOUR, "day": _DAY, "week": WEEK}


def monday_of(day: date) -> date:
    return date.fromordinal(day.toordinal() - day.weekday())


def are_months(moments: Collection[datetime]) -> bool:
    return len(set(moments)) > 1 and all(moment.day == 1 and moment.time() == time() for moment in moments)


def sum_to_weeks(
    table: Table, moments: dict[int, datetime], values: dict[int, float], per: str | None, monthly: bool
) -> dict[date, float]:
    """The sum for each Monday from the first to the last. A value ``per`` a span counts for as long as it lasts."""
    times = sorted(set(moments.values()))
    steps = Counter(later - earlier for earlier, later in pairwise(times))
    if per == "h" and not steps and not monthly:
        table.fault(table.header, "demand", "is a power, but one reading has no duration. Give it as MWh.")
    span = SPANS.get(per or "")
    step = steps.most_common(1)[0][0] if steps else span or _DAY
    power = span is not None and (per == "h" or step != span)
    if per == "month" and not monthly:
        table.fault(table.header, "demand", "is per month, but the dates are not each month's first day. Mend either.")
    lasts = {moment: _DAY * calendar.monthrange(moment.year, moment.month)[1] for moment in times} if monthly else {}
    lasts = lasts or dict(_durations(times, step))
    sums: dict[date, float] = defaultdict(float)
    for row, moment in moments.items():
        amount, days = (
            values[row] * (lasts[moment] / span if span and power else 1),
            lasts[moment].days if monthly else 1,
        )
        for day in range(days):
            sums[monday_of(moment + day * _DAY)] += amount / days
    spacing = "months, spread evenly over their days" if monthly else f"mostly {step / _HOUR:g} h apart"
    table.account.understood.append(f"Dates: {len(moments):,} readings, {spacing}, summed to ISO weeks")
    if step > WEEK and not monthly:
        text = "the dates are over a week apart, and each amount falls in its own week. Date a month by its first day."
        table.account.warnings.append(f"{table.grid.place()}: {text}")
    _report_repeats(table, moments, power)
    _report_holes(table, times, lasts, partial=monthly or step < WEEK)
    first = min(sums)
    return {first + n * WEEK: sums.get(first + n * WEEK, 0.0) for n in range((max(sums) - first) // WEEK + 1)}


def _durations(times: list[datetime], step: timedelta) -> Iterator[tuple[datetime, timedelta]]:
    """A reading lasts until the next, unless that is a gap: longer than the usual step and unlike its neighbours."""
    waits = [later - earlier for earlier, later in pairwise(times)]
    lasted = step
    for index, wait in enumerate(waits):
        if wait <= step or waits[max(index - 2, 0) : index + 3].count(wait) > 2:
            lasted = wait
        yield times[index], min(lasted, wait)
    yield times[-1], lasted


def _report_repeats(table: Table, moments: dict[int, datetime], power: bool) -> None:
    first: dict[datetime, int] = {}
    repeats = [row for row, moment in moments.items() if first.setdefault(moment, row) != row]
    autumn = {row for row in repeats if moments[row].fold or _clocks_may_change(moments[row], (10, 11))}
    if autumn:
        text = "the hour is repeated, as when daylight saving ends; both count."
        table.account.warnings.append(f"{table.grid.place()}: {spell_rows(autumn)}: {text}")
    others = [row for row in repeats if row not in autumn]
    if others and not power:
        table.account.warnings.append(f"{table.grid.place()}: {spell_rows(others)}: the date is repeated; all count.")
    for row in others if power else ():
        complaint = f"{moments[row]} is also in row {first[moments[row]] + 1}. Keep one reading of the power."
        table.fault(row, "date" if "date" in table else "time", complaint)


def _clocks_may_change(moment: datetime, months: tuple[int, ...]) -> bool:
    return moment.month in months and moment.weekday() == calendar.SUNDAY and 1 <= moment.hour <= 3


def _report_holes(table: Table, times: list[datetime], lasts: dict[datetime, timedelta], partial: bool) -> None:
    place, warnings = table.grid.place(), table.account.warnings
    gaps = [(start, later) for earlier, later in pairwise(times) if (start := earlier + lasts[earlier]) < later]
    if gaps:
        spelt = some((_spell_gap(start, end) for start, end in gaps), 8)
        warnings.append(f"{place}: gaps with no reading count as no demand: {spelt}.")
    if partial:
        report_partial_weeks(table, times[0], times[-1] + lasts[times[-1]])


def report_partial_weeks(table: Table, start: datetime, end: datetime) -> None:
    place, warnings = table.grid.place(), table.account.warnings
    for which, edge, flag in ("first", start, "--from a Monday"), ("last", end, "--to a Sunday"):
        if (edge.weekday(), edge.time()) != (calendar.MONDAY, time()):
            how = f"{'starts' if which == 'first' else 'ends'} on {edge:%A %Y-%m-%d at %H:%M}"
            warnings.append(f"{place}: the {which} week is partial: it {how}. For whole weeks, give {flag}.")


def _spell_gap(start: datetime, end: datetime) -> str:
    spring = end - start == _HOUR and _clocks_may_change(start, (3,))
    return f"{(end - start) / _HOUR:g} h from {start:%Y-%m-%d %H:%M}" + " (daylight saving starts)" * spring
