"""A column of dates and times. The order of day and month is settled by the whole column, or by a flag."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo

from chipbench.problems._forest.sheets.months import month_number
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.zones import find_zone, zone_in
from chipbench.toolkit.workbooks import Cell, as_text, damage

_CLOCK = r"(\d\d?)(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)? ?([ap]m\b)? ?([-+(\[a-z].*)?"
_DATE = re.compile(r"(\d{1,4}|[a-zä]{3,9})[-/. ]+(\d\d?|[a-zä]{3,9})[-/., ]+(\d{1,4})(?:(?:t|,? +(?:kl\.? )?)(.+))?")
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)\b")
_SERIAL_DAYS, _SERIAL_ZERO = (20_000, 80_000), datetime(1899, 12, 30)
_MOST_OFFSETS = 3
"""With more in a column they are the ends of intervals, as in 13:00-14:00."""
_EVENING = 20


def read_moments(table: Table, key: str) -> dict[int, datetime]:
    """The moment of each row as the clock on the wall showed it. A separate column of times is added."""
    return _on_the_wall(table, key, _as_written(table, key))


def read_days(table: Table, key: str, rows: Iterable[int]) -> dict[int, date]:
    moments = _as_written(table.with_rows(rows), key) if key in table else {}
    return {row: moment.date() for row, moment in moments.items()}


def is_date(cell: Cell) -> bool:
    """Whether it has the form of one, or is a spreadsheet's count of days."""
    text = as_text(cell).lower()
    return isinstance(cell, date) or bool(_parts(cell)) or bool(re.fullmatch(r"[2-7]\d{4}", text))


def _parts(cell: Cell) -> re.Match[str] | None:
    return _DATE.fullmatch(_COMPACT.sub(r"\1-\2-\3", as_text(cell).lower()))


def _as_written(table: Table, key: str) -> dict[int, datetime]:
    parts = {row: _parts(table.cell(row, key)) for row in table.rows}
    order = table.account.settings.date_order or _order(filter(None, parts.values())) or _stated_order(table, key)
    moments = {}
    for row, match in parts.items():
        if match and order is None and _needs_order(match) and int(match[1]) != int(match[2]):
            table.fault(row, key, f"{match[0]!r} may have the day or the month first. Give --date-order dmy or mdy.")
            return {}
        column = key
        try:
            moment = _from_text(match, order) if match else _from_cell(table.cell(row, key))
            if key == "date" and moment.time() == time() and table.cell(row, column := "time") != "":
                moment = _at(moment, table.cell(row, "time"))
            moments[row] = moment
        except ValueError:
            text = as_text(table.cell(row, column))
            forms = "2025-03-31 14:00, or a month as March 2025" if key in ("date", "time") else "2025-03-31"
            table.fault(row, column, damage(text) or f"{text[:40]!r} is no date or time. Write it as {forms}.")
    return moments


def _on_the_wall(table: Table, key: str, moments: dict[int, datetime]) -> dict[int, datetime]:
    """Moments that state a zone are moved to that of the flag. With no flag, they stay as they are written."""
    if len({moment.utcoffset() for moment in moments.values()}) > _MOST_OFFSETS:
        moments = {row: moment.replace(tzinfo=None) for row, moment in moments.items()}
    headed = zone_in(" ".join(table.title(column) for column in (key, "time") if column in table))
    moments = {row: moment.replace(tzinfo=moment.tzinfo or headed) for row, moment in moments.items()}
    if zone := table.account.settings.time_zone:
        if any(moment.tzinfo for moment in moments.values()):
            table.account.understood.append(f"Times: moved to {zone}")
        else:
            table.warn(table.header, "states no zone, so --time-zone moves nothing. For UTC, add (UTC) to it.", key)
        moments = {row: moment.astimezone(zone) if moment.tzinfo else moment for row, moment in moments.items()}
    elif moments and all(moment.utcoffset() == timedelta() for moment in moments.values()):
        _doubt_utc(table, key, list(moments.values()))
    first: dict[datetime, timedelta | None] = {}
    walls = {}
    for row, moment in moments.items():
        wall = moment.replace(tzinfo=None)
        walls[row] = wall.replace(fold=first.setdefault(wall, moment.utcoffset()) != moment.utcoffset())
    return walls


def _doubt_utc(table: Table, key: str, moments: list[datetime]) -> None:
    clocks = sorted({moment.time() for moment in moments})
    cure = "Give the local zone, as in --time-zone Europe/Copenhagen or UTC+1, or give --time-zone UTC."
    if len(clocks) <= 2 and all(clock.hour >= _EVENING and clock.minute == 0 for clock in clocks):
        late = f"the times are in UTC and the days start at {clocks[-1]:%H:%M}, which is midnight in another zone."
        table.fault(table.header, key, f"{late} {cure}")
    elif clocks != [time()]:
        table.warn(table.header, f"the times are in UTC, so weeks start at midnight in UTC. {cure}", key)


def _needs_order(match: re.Match[str]) -> bool:
    return match[1].isdigit() and len(match[1]) <= 2 and match[2].isdigit()


def _order(matches: Iterable[re.Match[str]]) -> str | None:
    pairs = [(int(match[1]), int(match[2])) for match in matches if _needs_order(match)]
    day_first, month_first = sum(a > 12 for a, _ in pairs), sum(b > 12 for _, b in pairs)
    return None if bool(day_first) == bool(month_first) else "dmy" if day_first else "mdy"


def _stated_order(table: Table, key: str) -> str | None:
    title = table.title(key).lower()
    return "dmy" if re.search(r"\bdd\Wmm\W\w", title) else "mdy" if re.search(r"\bmm\Wdd\Wy", title) else None


def _from_text(match: re.Match[str], order: str | None) -> datetime:
    first, second, third, clock = match.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    number = (month_number(month) or 0) if month.isalpha() else int(month)
    if not 1900 < (full_year := int(year) + 2000 * (len(year) == 2)) < 2200:
        raise ValueError(year)
    return _at(datetime(full_year, number, int(day)), clock or "0")


def _from_cell(cell: Cell) -> datetime:
    """A date cell, or one that has lost its format and shows the spreadsheet's count of days."""
    if isinstance(cell, date):
        if not 1900 <= cell.year < 2200:
            raise ValueError(cell)
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    days = float(as_text(cell).replace(",", "."))
    if not _SERIAL_DAYS[0] < days < _SERIAL_DAYS[1]:
        raise ValueError(cell)
    return _SERIAL_ZERO + timedelta(minutes=round(days * 1440))


def _at(day: datetime, cell: Cell) -> datetime:
    """The ``day`` at the time in the cell, and in its zone if it states one."""
    if not (match := re.fullmatch(_CLOCK, as_text(cell).lower())):
        raise ValueError(cell)
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if hours > 24 or minutes > 59 or seconds > 59:
        raise ValueError(cell)
    if match[4]:
        hours = hours % 12 + 12 * (match[4] == "pm")
    zone: tzinfo | None = day.tzinfo
    if match[5] and (zone := find_zone(match[5])) is None and not re.fullmatch(r"- ?\d\d?(?:[:.]?\d\d)?", match[5]):
        raise ValueError(cell)
    return day.replace(tzinfo=zone) + timedelta(hours=hours, minutes=minutes, seconds=seconds)
