"""The sheet of demand, by week or by date."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import groupby

from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.problems._forest.real_world import WEEK_LABEL
from chipbench.problems._forest.sheets import meters
from chipbench.problems._forest.sheets.dates import read_moments
from chipbench.problems._forest.sheets.doubts import doubt_demand, doubt_stock
from chipbench.problems._forest.sheets.fuel import m3_per_unit
from chipbench.problems._forest.sheets.headers import DEMAND_UNITS
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.readings import SPANS, WEEK, monday_of, sum_to_weeks
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import ENERGY_OF_POWER, spell
from chipbench.problems._forest.sheets.weeks import check_run, count_weeks, read_weeks
from chipbench.toolkit.workbooks import as_text


@dataclass(frozen=True)
class _Period:
    number: int
    """What the sheet of stands calls this week."""
    amount: float
    rows: list[int]


@dataclass(frozen=True)
class Demand:
    weeks: list[dict[str, float]]
    """In their JSON form."""
    numbers: list[int]


def read_demand(table: Table) -> Demand | None:
    key = _time_column(table)
    if key is None:
        table.lacks("week", ", or give a column 'date'")
    if "demand" not in table:
        table.lacks("demand")
    if key is None or "demand" not in table:
        return None
    table.drop_totals(key, "demand")
    table.leave_out((row for row in table.rows if _is_remark(table, row, key)), "a remark")
    table.describe("Demand")
    unit, per = _unit(table)
    values, faults = table.numbers("demand", as_written=True), len(table.account.faults)
    periods = _by_week(table, values, per) if key == "week" else _by_date(table, key, values, per)
    hours, safety = table.numbers("hours"), table.numbers("safety_stock")
    if not 0 < len(periods) <= MAX_WEEKS:
        if periods or len(table.account.faults) == faults:
            cure = f"Give 1 to {MAX_WEEKS:,} weeks; look at the dates, and at --year, --from and --to."
            table.account.faults.append(f"{table.grid.place()}: gives {len(periods):,} weeks of demand. {cure}")
        return None
    factor = m3_per_unit(unit, sum(period.amount for period in periods), table.account)
    weeks = [{"demand": period.amount * factor} | _rules(table, period, hours, safety) for period in periods]
    if "hours" in table and table.unit("hours") in ("h/day", "/day") and key == "week":
        table.fault(table.header, "hours", "is per day, but each row is a week. Give the week's hours.")
    doubt_demand(table, {row: values[row] for row in table.rows if row in values}, [week["demand"] for week in weeks])
    doubt_stock(table, "safety_stock", safety)
    return Demand(weeks, [period.number for period in periods])


def _time_column(table: Table) -> str | None:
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


def _is_remark(table: Table, row: int, key: str) -> bool:
    text = as_text(table.cell(row, key))
    return is_blank(table.cell(row, "demand")) and not text[:1].isdigit() and not WEEK_LABEL.fullmatch(text)


def _unit(table: Table) -> tuple[str, str | None]:
    """The unit of the amount, and the span of time that it is divided by, if any. MW is MWh per h."""
    stated, flagged = table.unit("demand"), table.account.settings.demand_unit
    unit, _, per = (stated or "").partition("/")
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
        return "m3", None
    return (ENERGY_OF_POWER[unit], "h") if unit in ENERGY_OF_POWER else (unit, per or None)


def _rules(table: Table, period: _Period, hours: dict[int, float], safety: dict[int, float]) -> dict[str, float]:
    """The hours of a week's rows add up, and the highest safety stock holds."""
    own = [hours[row] for row in period.rows if row in hours]
    rules = {"hours": sum(own) if own else table.account.setting("hours")}
    if rules["hours"] > 168 and own:
        table.fault(period.rows[0], "hours", f"gives the week {rules['hours']:g} hours. Give at most 168.")
    stocks = [safety[row] for row in period.rows if row in safety]
    return rules | ({"safety_stock": max(stocks)} if stocks else {})


def _keep_chosen_days(table: Table, days: dict[int, date]) -> None:
    first, last = table.account.settings.first_day or date.min, table.account.settings.last_day or date.max
    table.leave_out((row for row, day in days.items() if not first <= day <= last), "outside the chosen dates")


def _by_date(table: Table, key: str, values: dict[int, float], per: str | None) -> list[_Period]:
    moments = read_moments(table, key)
    order = meters.in_order(moments, values)
    metered = _is_meter(table, [values[row] for row in order], per) and _take_rises(table, order, values)
    days = {row: moment.date() for row, moment in moments.items()}
    if metered:
        days |= _closing_readings(table, moments)
    _keep_chosen_days(table, days)
    dated, read = [row for row in table.rows if row in moments], set(order)
    if blank := [row for row in dated if row not in read]:
        kept = table.rows
        table.leave_out(blank, "the demand is blank")
        table.rows = kept  # for their working hours
    readings = {row: moments[row] for row in dated if row in read}
    if not readings or _spans_too_long(table, key, readings):
        return []
    if metered:
        sums = meters.spread_to_weeks(table, {row: readings[row] for row in order if row in readings}, values)
    else:
        sums = sum_to_weeks(table, readings, values, per)
    rows: dict[date, list[int]] = {}
    for row in dated:
        rows.setdefault(monday_of(moments[row]), []).append(row)
    if sums:
        _tell_start(table, min(sums))
    return [_Period(number, sums[monday], rows.get(monday, [])) for number, monday in enumerate(sums, 1)]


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


def _tell_start(table: Table, monday: date) -> None:
    start = f"Week 1 starts on Monday {monday} (ISO week {monday:%G-W%V})"
    table.account.understood.append(start)
    table.account.derived.append(f"{start}.")


def _by_week(table: Table, values: dict[int, float], per: str | None) -> list[_Period]:
    faults = len(table.account.faults)
    weeks = read_weeks(table)
    complete = len(table.account.faults) == faults
    mondays = {row: week.monday for row, week in weeks.items() if week.monday}
    if dated := len(mondays) == len(weeks):
        counts = {row: (monday - date.min) // WEEK for row, monday in mondays.items()}
    else:
        counts = count_weeks(weeks)
    order = sorted(counts, key=lambda row: (counts[row], weeks[row].year or 0))
    read = [row for row in order if row in values]
    if _is_meter(table, [values[row] for row in read], per) and _take_rises(table, read, values):
        table.leave_out(read[:1], "its reading is where the count starts, as each is taken at the end of its week")
    if dated:
        _keep_chosen_days(table, mondays)
    elif table.account.settings.first_day or table.account.settings.last_day:
        table.fault(table.header, "week", "has no years to choose by. Write 2025-W01, or drop --year, --from and --to.")
    kept = set(table.rows)
    order = [row for row in order if row in kept]
    if dated and order:
        _tell_start(table, mondays[order[0]])
    check_run(table, weeks, {row: counts[row] for row in order}, complete)
    for row in order:
        if row not in values:
            table.fault(row, "demand", "is blank. Give the week's demand, or 0.")
    if per == "month":
        table.fault(table.header, "demand", "is per month, but each row is a week. Give the week's demand.")
    if per in ("h", "day"):
        values = {row: values.get(row, 0) * (WEEK / SPANS[per] / 7 * weeks[row].days) for row in order}
    groups = [list(rows) for _, rows in groupby(order, counts.__getitem__)]
    numbers = [weeks[rows[-1]].number or weeks[rows[0]].number for rows in groups]
    if len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(groups) + 1))
    elif numbers and numbers[0] != 1:
        table.account.understood.append(f"The sheet's week {numbers[0]} is week 1 of the plan")
    amounts = [sum(values.get(row, 0) for row in rows) for rows in groups]
    return [_Period(*period) for period in zip(numbers, amounts, groups, strict=True)] if complete else []
