"""A column of dates and times. The order of day and month is settled by the whole column, or by a flag."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.workbooks import Cell, as_text, damage

_MONTHS = "jan", "feb", "mar", "apr", "may maj", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec"
_MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_CLOCK = r"(\d\d?)(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)? ?([ap]m)? ?(?:z|utc|[+-]\d\d(?::?\d\d)?)?"
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})(?:(?:t|,? +(?:kl\.? )?)(.+))?")
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)\b")
_SERIAL_DAYS, _SERIAL_ZERO = (20_000, 80_000), datetime(1899, 12, 30)


def read_moments(table: Table, key: str) -> dict[int, datetime]:
    """The moment of each row as the clock on the wall showed it. A separate column of times is added."""
    parts = {
        row: _DATE.fullmatch(_COMPACT.sub(r"\1-\2-\3", as_text(table.cell(row, key)).lower())) for row in table.rows
    }
    order = table.account.settings.date_order or _order(filter(None, parts.values()))
    moments = {}
    for row, match in parts.items():
        if match and order is None and _needs_order(match) and int(match[1]) != int(match[2]):
            table.fault(row, key, f"{match[0]!r} may have the day or the month first. Give --date-order dmy or mdy.")
            return {}
        column = key
        try:
            moment = _from_text(match, order) if match else _from_cell(table.cell(row, key))
            if key == "date" and moment.time() == time() and table.cell(row, column := "time") != "":
                moment += _clock(table.cell(row, "time"))
            moments[row] = moment
        except ValueError:
            text = as_text(table.cell(row, column))
            table.fault(row, column, damage(text) or f"{text[:40]!r} is no date or time. Write it as 2025-03-31 14:00.")
    return moments


def _needs_order(match: re.Match[str]) -> bool:
    return match[1].isdigit() and len(match[1]) <= 2 and match[2].isdigit()


def _order(matches: Iterable[re.Match[str]]) -> str | None:
    pairs = [(int(match[1]), int(match[2])) for match in matches if _needs_order(match)]
    day_first, month_first = sum(a > 12 for a, _ in pairs), sum(b > 12 for _, b in pairs)
    return None if bool(day_first) == bool(month_first) else "dmy" if day_first else "mdy"


def _from_text(match: re.Match[str], order: str | None) -> datetime:
    first, second, third, clock = match.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    number = _MONTH_NUMBERS.get(month[:3], 0) if month.isalpha() else int(month)
    if not 1900 < (full_year := int(year) + 2000 * (len(year) == 2)) < 2200:
        raise ValueError(year)
    return datetime(full_year, number, int(day)) + _clock(clock or "0")


def _from_cell(cell: Cell) -> datetime:
    """A date cell, or one that has lost its format and shows the spreadsheet's count of days."""
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    days = float(as_text(cell).replace(",", "."))
    if not _SERIAL_DAYS[0] < days < _SERIAL_DAYS[1]:
        raise ValueError(cell)
    return _SERIAL_ZERO + timedelta(minutes=round(days * 1440))


def _clock(cell: Cell) -> timedelta:
    if not (match := re.fullmatch(_CLOCK, as_text(cell).lower())):
        raise ValueError(cell)
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if hours > 24 or minutes > 59 or seconds > 59:
        raise ValueError(cell)
    if match[4]:
        hours = hours % 12 + 12 * (match[4] == "pm")
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
