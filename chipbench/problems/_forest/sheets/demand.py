"""The sheet of demand, by week or by date."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.problems._forest.sheets.dates import read_moments
from chipbench.problems._forest.sheets.fuel import m3_per_unit
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.readings import WEEK, monday_of, sum_to_weeks
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.workbooks import as_text, damage

_ENERGY_OF = {"MW": "MWh", "kW": "kWh"}
_WEEK = re.compile(r"(?i)(?:(\d{4})[-/ ]*)?(?:week|uge|wk|w|u)?\.? ?(\d{1,3})(?:[.,]0+)?(?:[-/, ]+(\d{4}))?")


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
    unit = _unit(table)
    values, faults = table.numbers("demand"), len(table.account.faults)
    periods = _by_week(table, values, unit) if key == "week" else _by_date(table, key, values, unit in _ENERGY_OF)
    hours, safety = table.numbers("hours"), table.numbers("safety_stock")
    if not 0 < len(periods) <= MAX_WEEKS:
        if periods or len(table.account.faults) == faults:
            cure = f"Give 1 to {MAX_WEEKS:,} weeks; look at the dates, and at --year, --from and --to."
            table.account.faults.append(f"{table.grid.place()}: gives {len(periods):,} weeks of demand. {cure}")
        return None
    factor = m3_per_unit(_ENERGY_OF.get(unit, unit), sum(period.amount for period in periods), table.account)
    weeks = [{"demand": period.amount * factor} | _rules(table, period, hours, safety) for period in periods]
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
    return is_blank(table.cell(row, "demand")) and not text[:1].isdigit() and not _WEEK.fullmatch(text)


def _unit(table: Table) -> str:
    stated, flagged = table.unit("demand"), table.account.settings.demand_unit
    if stated and flagged and stated != flagged:
        table.account.warnings.append(
            f"{table.grid.place()}: the header says {stated}, but --demand-unit {flagged} holds."
        )
    if not stated and not flagged:
        if re.search("(?i)heat|varme|energ|power|effekt", table.title("demand")):
            table.fault(table.header, "demand", "has no unit. Give --demand-unit MWh, GJ or MW.")
        table.account.assumed.append("--demand-unit m3")
    return flagged or (stated if stated and stated in (table.fields["demand"].units or ()) else "m3")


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


def _by_date(table: Table, key: str, values: dict[int, float], power: bool) -> list[_Period]:
    moments = read_moments(table, key)
    _keep_chosen_days(table, {row: moment.date() for row, moment in moments.items()})
    dated = [row for row in table.rows if row in moments]
    if blank := [row for row in dated if row not in values]:
        kept = table.rows
        table.leave_out(blank, "the demand is blank")
        table.rows = kept  # for their working hours
    if not (readings := {row: moments[row] for row in dated if row in values}):
        return []
    sums = sum_to_weeks(table, readings, values, power)
    rows: dict[date, list[int]] = {}
    for row in dated:
        rows.setdefault(monday_of(moments[row]), []).append(row)
    _tell_start(table, min(sums))
    return [_Period(number, sums[monday], rows.get(monday, [])) for number, monday in enumerate(sums, 1)]


def _tell_start(table: Table, monday: date) -> None:
    start = f"Week 1 starts on Monday {monday} (ISO week {monday:%G-W%V})"
    table.account.understood.append(start)
    table.account.derived.append(f"{start}.")


def _by_week(table: Table, values: dict[int, float], unit: str) -> list[_Period]:
    faults = len(table.account.faults)
    labels = {row: label for row in table.rows if (label := _week_label(table, row))}
    complete = len(table.account.faults) == faults
    mondays = {row: monday for row, (_, monday) in labels.items() if monday}
    if len(mondays) == len(labels):
        _keep_chosen_days(table, mondays)
        order = sorted((row for row in table.rows if row in mondays), key=mondays.__getitem__)
        counts = {row: (mondays[row] - date.min) // WEEK for row in order}
        if order:
            _tell_start(table, mondays[order[0]])
    else:
        if table.account.settings.first_day or table.account.settings.last_day:
            table.fault(
                table.header, "week", "has no years to choose by. Write 2025-W01, or drop --year, --from and --to."
            )
        counts = _count_weeks({row: number for row, (number, _) in labels.items()})
        order = sorted(counts, key=counts.__getitem__)
    for before, row in pairwise(order):
        if counts[row] == counts[before]:
            table.fault(row, "week", f"week {labels[row][0]} is also in row {before + 1}. Give each week one row.")
        elif counts[row] > counts[before] + 1 and complete:
            complaint = f"week {labels[row][0]} follows week {labels[before][0]}. Add the weeks between, with demand 0."
            table.fault(row, "week", complaint)
    for row in order:
        if row not in values:
            table.fault(row, "demand", "is blank. Give the week's demand, or 0.")
    numbers = [labels[row][0] for row in order]
    if len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(order) + 1))
    elif numbers and numbers[0] != 1:
        table.account.understood.append(f"The sheet's week {numbers[0]} is week 1 of the plan")
    hours = 168 if unit in _ENERGY_OF else 1
    periods = [_Period(number, values.get(row, 0) * hours, [row]) for number, row in zip(numbers, order, strict=True)]
    return periods if complete else []


def _week_label(table: Table, row: int) -> tuple[int, date | None] | None:
    """A week's number and, when its year is given, its Monday."""
    text = table.text(row, "week", required=True)
    if not text or damage(text):
        return None
    with suppress(ValueError):
        text = as_text(float(text))
    try:
        if match := _WEEK.fullmatch(text):
            year = match[1] or match[3] or as_text(table.cell(row, "year"))
            known = re.fullmatch(r"\d{4}", year)
            return int(match[2]), date.fromisocalendar(int(year), int(match[2]), 1) if known else None
    except ValueError:
        table.fault(row, "week", f"that year has no week {text}. Give an ISO week.")
    else:
        table.fault(row, "week", f"{text[:40]!r} is not a week. Write it as 7 or 2025-W07.")
    return None


def _count_weeks(numbers: dict[int, int]) -> dict[int, int]:
    """Week numbers that go on counting where a new year starts them at 1 again."""
    counts, passed, before = {}, 0, 0
    for row, number in numbers.items():
        if before in (52, 53) and number == 1:
            passed += before
        counts[row], before = passed + number, number
    return counts
