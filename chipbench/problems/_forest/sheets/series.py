"""One column of demand, by week or by date, summed to weeks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import groupby

from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.problems._forest.real_world import WEEK_LABEL
from chipbench.problems._forest.sheets import meters
from chipbench.problems._forest.sheets.account import Account, spell_rows
from chipbench.problems._forest.sheets.dates import is_date, read_days, read_moments
from chipbench.problems._forest.sheets.doubts import doubt_readings
from chipbench.problems._forest.sheets.headers import DEMAND_UNITS
from chipbench.problems._forest.sheets.months import is_month, read_months
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.readings import SPANS, WEEK, are_months, monday_of, sum_to_weeks
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import ENERGY_OF_POWER, spell
from chipbench.problems._forest.sheets.weeks import check_run, count_weeks, read_weeks
from chipbench.toolkit.workbooks import as_text


@dataclass(frozen=True)
class Period:
    count: int
    """One more than that of the week before."""
    number: int | None
    """The sheet's own, if it numbers its weeks."""
    monday: date | None
    amount: float = 0.0
    rows: Sequence[int] = ()


def read_series(table: Table, key: str, sparse: bool = False) -> tuple[list[Period], str]:
    """The weeks and the unit of their amounts. ``key`` is the time's column. If ``sparse``, weeks may be missing."""
    unit, per, factor = _unit(table)
    values = {row: value * factor for row, value in table.numbers("demand", as_written=True).items()}
    periods = _by_week(table, values, per, sparse) if key == "week" else _by_date(table, key, values, per)
    doubt_readings(table, {row: values[row] for row in table.rows if row in values})
    return periods, unit


def time_column(table: Table) -> str | None:
    """Weeks come before dates, unless several rows share a week or the dates are needed to choose a range."""
    dated = next((key for key in ("date", "time") if key in table), None)
    if "week" not in table:
        return dated
    weeks = [table.cell(row, "week") for row in table.rows]
    settings = table.account.settings
    if dated and (len(set(weeks)) < len(weeks) or settings.first_day or settings.last_day):
        return dated
    if 2 * sum(bool(re.fullmatch(r"\d+([-/.])\d+\1\d+.*", as_text(week))) for week in weeks) > len(weeks):
        table.columns["date"] = table.columns.pop("week")
        return "date"
    return "week"


def is_remark(table: Table, row: int, key: str) -> bool:
    text = as_text(table.cell(row, key))
    timed = text[:1].isdigit() or WEEK_LABEL.fullmatch(text) or is_date(text) or is_month(text)
    return is_blank(table.cell(row, "demand")) and not timed


def _unit(table: Table) -> tuple[str, str | None, float]:
    """The amount's unit, the span of time that it is divided by, and the factor to loose chips. MW is MWh per h."""
    stated, flagged = table.unit("demand"), table.account.settings.demand_unit
    unit, _, per = (stated or "").partition("/")
    factor = table.loose_per_solid("demand") if unit.startswith("solid ") and flagged in (None, "m3") else 1.0
    unit = unit.removeprefix("solid ")
    if unit and flagged and unit != flagged:
        table.account.warnings.append(
            f"{table.grid.place()}: the header says {stated}, but --demand-unit {flagged} holds."
        )
    if not unit and not flagged:
        if re.search("(?i)heat|varme|energ|power|effekt|meter|måler", table.title("demand")):
            table.fault(table.header, "demand", "has no unit. Give --demand-unit MWh, GJ or MW.")
        table.doubt_default_unit("demand", DEMAND_UNITS[1:])
        table.account.assumed.append("--demand-unit m3")
    unit = flagged or unit or "m3"
    if unit not in DEMAND_UNITS or per not in ("", "month", *SPANS):
        cure = f"Give it in one of {', '.join(DEMAND_UNITS)}, and say so in the header or with --demand-unit."
        table.fault(table.header, "demand", f"is in {spell(stated or unit)}. {cure}")
        return "m3", None, factor
    return (ENERGY_OF_POWER[unit], "h", factor) if unit in ENERGY_OF_POWER else (unit, per or None, factor)


def _keep_chosen_days(table: Table, days: dict[int, date]) -> None:
    first, last = table.account.settings.first_day or date.min, table.account.settings.last_day or date.max
    table.leave_out((row for row, day in days.items() if not first <= day <= last), "outside the chosen dates")


def _by_date(table: Table, key: str, values: dict[int, float], per: str | None) -> list[Period]:
    months = read_months(table, key)
    moments = read_moments(table, key) if months is None else months
    order = meters.in_order(moments, values)
    metered = _is_meter(table, [values[row] for row in order], per) and _take_rises(table, order, values)
    monthly = months is not None or are_months([moments[row] for row in order])
    days = {row: moment.date() for row, moment in moments.items()}
    if metered:
        days |= _closing_readings(table, moments)
    if monthly and not metered and (year := table.account.settings.year):
        if (
            months is None
            or not all(is_month(table.cell(row, key), yearless=True) for row in months)
            or "year" in table
        ):
            table.leave_out((row for row, day in days.items() if day.year != year), "outside the chosen year")
    else:
        _keep_chosen_days(table, days)
    dated = {row: moments[row] for row in table.rows if row in moments}
    readings = {row: moment for row, moment in dated.items() if row in values}
    if not readings or _spans_too_long(table, key, dated):
        return []
    if blank := dated.keys() - readings.keys():
        counts = "no reading" if metered else "no demand"
        fact = f"the demand is blank, which counts as {counts}."
        table.account.warnings.append(f"{table.grid.place()}: {spell_rows(blank)}: {fact}")
    if metered:
        sums = meters.spread_to_weeks(table, {row: readings[row] for row in order if row in readings}, values)
    else:
        filled = dated if monthly else readings
        sums = sum_to_weeks(table, filled, dict.fromkeys(blank, 0.0) | values, per, monthly)
    rows: dict[date, list[int]] = {}
    for row, moment in dated.items():
        rows.setdefault(monday_of(moment), []).append(row)
    mondays = sorted({*sums, *(monday_of(dated[row]) for row in blank if not metered)})
    return [Period(_count(day), None, day, sums.get(day, 0.0), rows.get(day, [])) for day in mondays]


def _count(monday: date) -> int:
    return (monday - date.min) // WEEK


def _is_meter(table: Table, readings: list[float], per: str | None) -> bool:
    if per is not None and table.account.settings.meter:
        table.fault(table.header, "demand", "is a power or a rate, which no meter adds up. Drop --meter.")
    return per is None and meters.is_meter(table, readings)


def _take_rises(table: Table, order: list[int], values: dict[int, float]) -> bool:
    """Turns the readings in ``values`` into amounts. Returns whether the first was only where the count starts."""
    used = meters.differences(table, {row: values[row] for row in order})
    values.update(dict.fromkeys(order[:1], 0.0) | used)
    return len(used) < len(order)


def _closing_readings(table: Table, moments: dict[int, datetime]) -> dict[int, date]:
    """A reading at the midnight that ends the last chosen day belongs to that day."""
    if (last := table.account.settings.last_day) is None:
        return {}
    return {row: last for row, at in moments.items() if (at.date() - last).days == 1 and at.time() == time()}


def _spans_too_long(table: Table, key: str, moments: dict[int, datetime]) -> bool:
    first, last = min(moments, key=moments.__getitem__), max(moments, key=moments.__getitem__)
    if (weeks := (moments[last] - moments[first]) // WEEK) > MAX_WEEKS:
        span = f"{moments[last]:%Y-%m-%d} is {weeks:,} weeks after {moments[first]:%Y-%m-%d} in row {first + 1}."
        table.fault(last, key, f"{span} Mend the date, or choose up to {MAX_WEEKS:,} weeks with --from and --to.")
    return weeks > MAX_WEEKS


def _by_week(table: Table, values: dict[int, float], per: str | None, sparse: bool) -> list[Period]:
    faults, settings = len(table.account.faults), table.account.settings
    weeks = read_weeks(table)
    complete = len(table.account.faults) == faults
    mondays = {row: week.monday for row, week in weeks.items() if week.monday}
    if dated := len(mondays) == len(weeks):
        counts = {row: _count(monday) for row, monday in mondays.items()}
    else:
        counts = count_weeks(weeks)
    order = sorted(counts, key=lambda row: (counts[row], weeks[row].year or 0))
    read = [row for row in order if row in values]
    if _is_meter(table, [values[row] for row in read], per) and _take_rises(table, read, values):
        table.leave_out(read[:1], "its reading is where the count starts, as each is taken at the end of its week")
    if dated:
        _keep_chosen_days(table, mondays)
    elif not settings.year and (settings.first_day or settings.last_day):
        table.fault(table.header, "week", "has no years to choose by. Write 2025-W01, or drop --from and --to.")
    kept = set(table.rows)
    order = [row for row in order if row in kept]
    check_run(table, weeks, {row: counts[row] for row in order}, complete and not sparse)
    for row in order:
        if row not in values:
            table.fault(row, "demand", "is blank. Give the week's demand, or 0.")
    if per == "month":
        table.fault(table.header, "demand", "is per month, but each row is a week. Give the week's demand.")
    if per in ("h", "day"):
        values = {row: values.get(row, 0) * (WEEK / SPANS[per] / 7 * weeks[row].days) for row in order}
    groups = [list(rows) for _, rows in groupby(order, counts.__getitem__)]
    known = mondays if dated else _mondays_beside(table, {rows[0]: counts[rows[0]] for rows in groups})
    periods = [
        Period(
            counts[rows[0]],
            weeks[rows[-1]].number or weeks[rows[0]].number,
            known.get(rows[0]),
            sum(values.get(row, 0) for row in rows),
            rows,
        )
        for rows in groups
    ]
    return periods if complete else []


def _mondays_beside(table: Table, counts: dict[int, int]) -> dict[int, date]:
    """From a column of dates beside the weeks, if those that can be read keep step with them."""
    aside = table.with_rows(counts)
    aside.account = Account(table.account.settings)
    days = read_days(aside, "date", (row for row in counts if is_date(table.cell(row, "date"))))
    if len(leads := {_count(monday_of(day)) - counts[row] for row, day in days.items()}) != 1:
        return {}
    return {row: date.min + (count + min(leads)) * WEEK for row, count in counts.items()}
