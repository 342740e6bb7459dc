"""Cells that name a week of the plan, by the planner's own number or by a date."""

import math
import re
from datetime import date

from chipbench.problems._forest.real_world import WEEK_LABEL, Calendar
from chipbench.problems._forest.sheets.dates import is_date, read_days
from chipbench.problems._forest.sheets.demand import Demand
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.readings import WEEK
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import spell
from chipbench.toolkit.workbooks import as_text, damage

When = int | date | str
"""A bare number, a day, or another way to name a week."""
_KEYS = "earliest_week", "due_week"


def read_whens(table: Table, key: str) -> dict[int, When]:
    """Of the rows that are not blank."""
    rows = [row for row in table.rows if not is_blank(table.cell(row, key))]
    dated = {row for row in rows if is_date(table.cell(row, key))}
    whens: dict[int, When] = dict(read_days(table, key, sorted(dated)))
    for row in (row for row in rows if row not in dated):
        if complaint := damage(text := as_text(table.cell(row, key))):
            table.fault(row, key, complaint)
        else:
            whens[row] = when_of(text)
    return dict(sorted(whens.items()))


def when_of(text: str) -> When:
    if re.fullmatch(r"'?\+?\d[.,]\d+[eE]\+?0\d|'\d+", text):
        text = as_text(float(text.lstrip("'").replace(",", ".")))
    label = WEEK_LABEL.fullmatch(text)
    return int(label[2]) if label and not (label[1] or label[3]) else text


def place_of(when: When, calendar: Calendar, weeks: int) -> int:
    """The week from 1. A day or an ISO week may fall outside the plan. Raises ``ValueError`` as ``Calendar.week``."""
    if isinstance(when, str) and (label := WEEK_LABEL.fullmatch(when)) and (year := label[1] or label[3]):
        number = int(label[2])
        if 1900 <= int(year) < 2200 and 1 <= number <= date(int(year), 12, 28).isocalendar().week:
            when = date.fromisocalendar(int(year), number, 1) if calendar.start_date else when
    if isinstance(when, date) and calendar.start_date:
        return (when - calendar.start_date) // WEEK + 1
    return calendar.week(when, weeks)


def read_windows(table: Table, demand: Demand, counts_dated_weeks: bool) -> dict[str, dict[int, int]]:
    """Each stand's earliest and due week, counted from 1."""
    whens = {key: read_whens(table, key) for key in _KEYS}
    for key in (key for key in _KEYS if any(isinstance(when, int) for when in whens[key].values())):
        if (unit := table.unit(key)) and not re.search(r"week|uge|dat[eo]", unit):
            table.fault(table.header, key, f"is in {spell(unit)}. Give weeks or dates, and say so in the header.")
    bare = [(row, key, when) for key in _KEYS for row, when in whens[key].items() if isinstance(when, int)]
    numbering = demand.calendar
    if counts_dated_weeks and not demand.numbered and numbering.week_numbers and bare:
        numbering = _numbering(table, demand, bare)
    windows = {key: _weeks(table, key, whens[key], numbering, demand.weeks) for key in _KEYS}
    for row, due in windows["due_week"].items():
        if due < windows["earliest_week"].get(row, 1):
            table.fault(row, "due_week", "is before the earliest week. Change one of the two.")
    if bare:
        table.account.understood.append(f"Earliest and due weeks: {numbering.number(1)} is the plan's first week")
    return windows


def _numbering(table: Table, demand: Demand, bare: list[tuple[int, str, int]]) -> Calendar:
    """Bare numbers count from the plan's first week, unless they can only be the calendar's."""
    calendar, numbers = demand.calendar, {number for _, _, number in bare}
    if max(numbers) > demand.weeks and numbers <= set(calendar.week_numbers or ()):
        return calendar
    for row, key, number in bare:
        if 1 <= number <= demand.weeks and calendar.number(number) != number:
            reading = (
                f"{number} counts from the plan's first week, so it is the week shown as {calendar.number(number)}"
            )
            cure = f" To name an ISO week, write it as {start:%G-W%V}." if (start := calendar.start_date) else ""
            table.warn(row, f"{reading}; the other rows count likewise.{cure}", key)
            break
    return Calendar(start_date=calendar.start_date)


def _weeks(table: Table, key: str, whens: dict[int, When], calendar: Calendar, weeks: int) -> dict[int, int]:
    places, later = {}, []
    for row, when in whens.items():
        beyond = key == "earliest_week" and isinstance(when, int) and when > weeks and not calendar.week_numbers
        try:
            place = math.inf if beyond else place_of(when, calendar, weeks)
        except ValueError as error:
            table.fault(row, key, f"{error} Or leave it blank.")
            continue
        if key == "earliest_week":
            places[row] = int(min(max(place, 1), weeks + 1))
        elif place < 1:
            table.fault(row, key, f"is {when}, before the plan's {calendar.span(weeks)}. Give one, or leave it blank.")
        elif place > weeks:
            later.append(row)
        else:
            places[row] = int(place)
    if later:
        more = f" So are {len(later) - 1:,} more." * (len(later) > 1)
        table.warn(
            later[0], f"is after the plan's last week, so the stand need not be chipped in this plan.{more}", key
        )
    return places
