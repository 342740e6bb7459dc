"""A column of week numbers, with or without years.

They are ISO weeks, unless one of them cannot be. Then they are calendar weeks, which are cut in two at New Year.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from chipbench.problems._forest.real_world import WEEK_LABEL
from chipbench.problems._forest.sheets.readings import WEEK, monday_of
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.workbooks import as_text, damage


@dataclass(frozen=True)
class Week:
    number: int
    year: int | None = None
    monday: date | None = None
    days: float = 7
    """Fewer in one part of a week that is cut."""


def read_weeks(table: Table) -> dict[int, Week]:
    weeks = {row: week for row in table.rows if (week := _label(table, row))}
    for (before, last), (row, first) in pairwise(list(weeks.items())):
        if first.year is None and first.number == 0 and last.number in (52, 53):
            weeks[before], weeks[row] = Week(last.number, days=3.5), Week(0, days=3.5)
    dated = {row: (week.year, week.number) for row, week in weeks.items() if week.year is not None}
    for row, (year, number) in list(dated.items()):
        if not 1900 <= year < 2200 or number > 54:
            table.fault(row, "week", f"the year {year} has no week {number}. Give an ISO week.")
            del dated[row], weeks[row]
    placed = _place(table, dated)
    return {row: placed.get(row, week) for row, week in weeks.items() if row in placed or row not in dated}


def count_weeks(weeks: dict[int, Week]) -> dict[int, int]:
    """Week numbers that go on counting where a new year starts them at 0 or 1 again."""
    counts, passed, before = {}, 0, 0
    for row, week in weeks.items():
        if before in (52, 53) and week.number <= 1:
            passed += before
        counts[row], before = passed + week.number, week.number
    return counts


def check_run(table: Table, weeks: dict[int, Week], counts: dict[int, int], complete: bool) -> None:
    """No week is missing or repeated, though one may come in two parts."""
    parts = {row for row in counts if weeks[row].days < 7}
    for before, row in pairwise(counts):
        early, late = weeks[before], weeks[row]
        if counts[row] == counts[before]:
            if early.days + late.days == 7:
                table.warn(before, f"{_spell(early)} was joined to {_spell(late)}: they are two parts of one week.")
                parts -= {before, row}
            else:
                table.fault(row, "week", f"week {late.number} is also in row {before + 1}. Give each week one row.")
        elif counts[row] > counts[before] + 1 and complete:
            complaint = f"week {late.number} follows week {early.number}. Add the weeks between, with demand 0."
            table.fault(row, "week", complaint)
    for row in sorted(parts):
        partial = f"{_spell(weeks[row])} is partial: it has {weeks[row].days:g} days."
        if "-W" in as_text(table.cell(row, "week")) and weeks[row].number not in range(1, 53):
            table.fault(row, "week", f"is no ISO week. As a calendar week, {partial} Add its other part, or delete it.")
        else:
            table.warn(row, partial)


def _spell(week: Week) -> str:
    return f"week {week.number}" + (f" of {week.year}" if week.year else "")


def _label(table: Table, row: int) -> Week | None:
    text = table.text(row, "week", required=True)
    if not text or damage(text):
        return None
    with suppress(ValueError):
        text = as_text(float(text))
    if not (match := WEEK_LABEL.fullmatch(text)):
        table.fault(row, "week", f"{text[:40]!r} is not a week. Write it as 7 or 2025-W07.")
        return None
    year = match[1] or match[3] or as_text(table.cell(row, "year"))
    return Week(int(match[2]), int(year) if re.fullmatch(r"\d{4}", year) else None)


def _place(table: Table, labels: dict[int, tuple[int, int]]) -> dict[int, Week]:
    odd = [row for row, (year, number) in labels.items() if not 1 <= number <= _iso_weeks(year)]
    if not odd:
        return {row: Week(n, year, date.fromisocalendar(year, n, 1)) for row, (year, n) in labels.items()}
    following = dict(pairwise(labels.values()))
    if all(_is_end_of_last_year(labels[row], following.get(labels[row])) for row in odd):
        weeks = _place(table, {row: (year - (row in odd), number) for row, (year, number) in labels.items()})
        for row in odd:
            table.warn(row, f"week 53 is taken as the one that began in {labels[row][0] - 1}.")
        return weeks | _halves(labels, weeks, odd)
    from_zero = any(number == 0 for _, number in labels.values())
    year, number = labels[odd[0]]
    first = "starts on the first Monday" if from_zero else "holds 1 January"
    reading = f"they are read as calendar weeks from Monday to Sunday, where week 1 {first}"
    table.warn(odd[0], f"{year} has no ISO week {number}, so {reading}.")
    weeks = {row: _calendar_week(year, number, from_zero) for row, (year, number) in labels.items()}
    for row in [row for row, week in weeks.items() if week.days < 1 and week.number]:
        table.fault(row, "week", f"the year {labels[row][0]} has no week {labels[row][1]}. Give an ISO week.")
        del weeks[row]
    return weeks


def _iso_weeks(year: int) -> int:
    return date(year, 12, 28).isocalendar().week


def _is_end_of_last_year(label: tuple[int, int], following: tuple[int, int] | None) -> bool:
    """An ISO week beside a calendar year gives 2021's first days as week 53 of 2021."""
    year, number = label
    return number == 53 == _iso_weeks(year - 1) and following == (year, 1)


def _halves(labels: dict[int, tuple[int, int]], weeks: dict[int, Week], odd: list[int]) -> dict[int, Week]:
    mondays = {weeks[row].monday for row in odd}
    cut = {row: week.monday for row, week in weeks.items() if week.monday and week.monday in mondays}
    return {row: Week(53, labels[row][0], monday, _days_in(labels[row][0], monday)) for row, monday in cut.items()}


def _calendar_week(year: int, number: int, from_zero: bool) -> Week:
    monday = monday_of(date(year, 1, 7 if from_zero else 1)) + (number - 1) * WEEK
    return Week(number, year, monday, _days_in(year, monday))


def _days_in(year: int, monday: date) -> int:
    return sum((monday + timedelta(days)).year == year for days in range(7))
