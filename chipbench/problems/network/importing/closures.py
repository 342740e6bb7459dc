"""When districts and stands cannot be worked, and chippers do not run."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from chipbench.problems._forest.sheets.dates import is_date, read_days
from chipbench.problems._forest.sheets.dating import WORKDAYS
from chipbench.problems._forest.sheets.demand import Demand
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.windows import When, place_of, read_whens, when_of
from chipbench.problems.network.importing.naming import find, listed, look_up
from chipbench.toolkit.tables import count
from chipbench.toolkit.workbooks import as_text

Parts = Mapping[str, Mapping[str, dict[str, Any]]]
"""The JSON form of each district, stand and chipper, by kind and id."""
Closed = dict[int, float]
"""By week from 1, the share of its working days that are closed."""
_BETWEEN = re.compile(r"[,;]| (?:and|og) |(?<=\d) (?=\d\d?\b)")
_SHORT_RANGE = re.compile(r"(\D*\d{1,3})-(\D*\d{1,3})")
_UP_TO = re.compile(r"\s*(?:–|—|\.\.|\bto\b|\btil\b)\s*|\s+-\s+")
_LAST_NUMBER, _LONGEST_WRAP = 53, 30


def read_closures(table: Table, parts: Parts, demand: Demand) -> None:
    """Enters them in the ``parts``."""
    if not table.rows and table.columns:
        return
    kinds = [key for key in (*parts, "what") if key in table]
    if not kinds or not ("weeks" in table or "from" in table):
        cure = "Head a column 'District', 'Stand' or 'Chipper', and give the columns 'From' and 'To', or 'Weeks'."
        table.account.faults.append(f"{table.grid.place(table.header)}: does not say what is closed, and when. {cure}")
        return
    table.describe("Closures")
    starts, ends, hours = read_whens(table, "from"), read_whens(table, "to"), table.numbers("hours")
    lists = read_week_lists(table, "weeks", demand)
    for row in table.rows:
        closed = lists.get(row, {})
        if row in starts:
            closed = closed | _span(table, row, ("from", "to"), starts[row], ends.get(row, starts[row]), demand)
        elif all(is_blank(table.cell(row, key)) for key in ("from", "weeks")):
            table.fault(
                row, "from" if "from" in table else "weeks", "is blank. Give a week or a date, or delete the row."
            )
        if all(is_blank(table.cell(row, key)) for key in kinds):
            table.fault(row, kinds[0], "is blank. Name a district, a stand or a chipper, or write All.")
        for kind, name in _closed_parts(table, row, parts):
            if kind == "chipper":
                _stop(parts[kind][name], closed, hours.get(row))
            elif hours.get(row):
                table.fault(row, "hours", f"is for chippers: a {kind} is closed for whole weeks. Leave it blank.")
            else:
                close(parts[kind][name], closed)
    table.account.understood.append(f"Closures: {count(len(table.rows), 'row')}; a week that is touched is closed")


def close(part: dict[str, Any], closed: Closed) -> None:
    """A district or a stand."""
    if closed:
        part["closed_weeks"] = sorted({*part.get("closed_weeks", ()), *closed})


def read_week_lists(table: Table, key: str, demand: Demand) -> dict[int, Closed]:
    """Of cells such as "10-14, 20"."""
    lists: dict[int, Closed] = {}
    dated = {row for row in table.rows if _is_one_day(table, row, key)}
    for row, day in read_days(table, key, sorted(dated)).items():
        lists[row] = _span(table, row, (key, key), day, day, demand)
        if not lists[row] and isinstance(table.cell(row, key), date):
            table.warn(row, "is a date. If weeks such as 10-12 turned into it, format the cell as text.", key)
    for row in (row for row in table.rows if row not in dated and not is_blank(table.cell(row, key))):
        lists[row] = {}
        if isinstance(cell := table.cell(row, key), float) and not cell.is_integer():
            table.fault(row, key, f"is the number {cell:g}. Put a semicolon between weeks, as in 10; 14.")
            continue
        for piece in filter(None, map(str.strip, _BETWEEN.split(table.text(row, key)))):
            short = _SHORT_RANGE.fullmatch(piece)
            first, *rest = short.groups() if short else _UP_TO.split(piece, 1)
            lists[row] |= _span(table, row, (key, key), _when(first), _when(rest[0] if rest else first), demand)
    return lists


def _is_one_day(table: Table, row: int, key: str) -> bool:
    cell = table.cell(row, key)
    return isinstance(cell, date) or (is_date(cell) and bool(re.fullmatch(r"\S*\d{4}\S*", as_text(cell))))


def _when(text: str) -> When:
    try:
        return date.fromisoformat(text) if "W" not in text else when_of(text)
    except ValueError:
        return when_of(text)


def _span(table: Table, row: int, keys: tuple[str, str], first: When, last: When, demand: Demand) -> Closed:
    """Both ends are included. What lies outside the plan is passed over."""
    calendar, weeks = demand.calendar, range(1, demand.weeks + 1)
    highest = max(_LAST_NUMBER, *map(calendar.number, weeks))
    if isinstance(first, int) and isinstance(last, int) and max(first, last) <= highest:
        numbers = {*range(first, last + 1)} if first <= last else {*range(first, highest + 1), *range(last + 1)}
        if first > last and len(numbers) > _LONGEST_WRAP:
            table.fault(row, keys[1], f"ends in week {last}, before it starts in week {first}. Swap the two.")
        closed = {week: 1.0 for week in weeks if calendar.number(week) in numbers}
    else:
        days = []
        for key, when, weekday in zip(keys, (first, last), (0, 6), strict=True):
            try:
                days.append(
                    7 * place_of(when, calendar, demand.weeks) + (when.weekday() if isinstance(when, date) else weekday)
                )
            except ValueError as error:
                table.fault(row, key, str(error))
                return dict.fromkeys(weeks[:1], 0.0)
        if days[1] < days[0]:
            table.fault(row, keys[1], f"is {last}, before the start, {first}. Swap the two.")
        closed = {week: share for week in weeks if (share := _share(week, range(days[0], days[1] + 1), demand))}
    if not closed:
        table.warn(row, f"closes no working day: the plan has {calendar.span(demand.weeks)}.", keys[0])
    return closed


def _share(week: int, days: range, demand: Demand) -> float:
    """``days`` count seven to a week."""
    monday, holidays = demand.calendar.monday(week), demand.calendar.holidays or {}
    working = [day for day in range(WORKDAYS) if not (monday and monday + timedelta(day) in holidays)]
    return sum(7 * week + day in days for day in working) / len(working) if working else float(7 * week in days)


def _closed_parts(table: Table, row: int, parts: Parts) -> list[tuple[str, str]]:
    """A district beside a stand only says where that lies."""
    named = {kind: listed(table, row, kind, known, kind) for kind, known in parts.items()}
    if named["chipper"] and (named["stand"] or named["district"]):
        cure = "Give each its own row. To keep a chipper off a stand, use the stands' column 'Chippers'."
        table.fault(row, "chipper", f"stands beside a district or a stand. {cure}")
    if named["stand"]:
        named["district"] = []
    found = [(kind, name) for kind, names in named.items() for name in names]
    if text := table.text(row, "what"):
        fitting = [(kind, name) for kind, known in parts.items() if (name := find(text, known))]
        if len(fitting) > 1:
            cure = f"Head the column {fitting[0][0].title()!r} or {fitting[1][0].title()!r}."
            table.fault(row, "what", f"{text!r} is both a {fitting[0][0]} and a {fitting[1][0]}. {cure}")
        elif not fitting and text.casefold() in ("all", "alle"):
            fitting = [("chipper", name) for name in parts["chipper"]]
        elif not fitting and not found:
            look_up(
                table,
                row,
                "what",
                text,
                [name for known in parts.values() for name in known],
                "district, stand or chipper",
            )
        found += fitting
    return found


def _stop(chipper: dict[str, Any], closed: Closed, hours_left: float | None) -> None:
    for week, share in closed.items():
        hours, overtime = chipper["hours"], chipper["overtime_hours"]
        hours[week - 1] = (
            round(hours[week - 1] * (1 - share), 6) if hours_left is None else min(hours_left, hours[week - 1])
        )
        overtime[week - 1] = round(overtime[week - 1] * (1 - share), 6) if hours_left is None else 0.0
