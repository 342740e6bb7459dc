"""A column of months: January 2027, jan-27, 2027-01, or a name or a number whose year is told elsewhere."""

import re
from datetime import datetime

from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.workbooks import Cell, as_text

_NAMES = (
    "january januar januari tammikuu",
    "february februar februari helmikuu",
    "march marts mars märz mrz maaliskuu",
    "april huhtikuu",
    "may maj mai toukokuu",
    "june juni kesäkuu",
    "july juli heinäkuu",
    "august augusti elokuu",
    "september syyskuu",
    "october oktober lokakuu",
    "november marraskuu",
    "december desember dezember joulukuu",
)
_YEAR = r"(?:19|20|21)\d\d"
_FORMS = (
    re.compile(rf"(?P<month>[a-zä]{{3,10}}) ?(?P<year>{_YEAR}|\d\d)?"),
    re.compile(rf"(?P<year>{_YEAR}) ?(?:m(?=\d))?(?P<month>[a-zä]{{3,10}}|\d\d?)"),
    re.compile(rf"(?P<month>\d\d?)(?: (?P<year>{_YEAR}))?"),
)
_HEADING = re.compile(r"month|maaned|monat|kuukausi")


def month_number(name: str) -> int | None:
    """Of a name in lower case, or its first three letters or more."""
    fitting = (number for number, names in enumerate(_NAMES, 1) for full in names.split() if full.startswith(name))
    return next(fitting, None) if len(name) > 2 else None


def is_month(cell: Cell, yearless: bool = False) -> bool:
    return (found := _parse(cell)) is not None and not (yearless and found[1])


def read_months(table: Table, key: str) -> dict[int, datetime] | None:
    """The first day of each row's month, or None if the column is not one of months."""
    found = {row: _parse(table.cell(row, key)) for row in table.rows}
    bare = all(as_text(table.cell(row, key)).isdigit() and not month[1] for row, month in found.items() if month)
    if 2 * sum(map(bool, found.values())) <= len(found) or (bare and not _HEADING.search(fold(table.title(key)))):
        return None
    days, year, before = {}, _first_year(table, key), 0
    for row, month in found.items():
        if month is None:
            table.fault(row, key, f"{table.text(row, key)[:40]!r} is no month. Write it as March 2025 or 2025-03.")
            continue
        beside = as_text(table.cell(row, "year"))
        year = month[1] or (int(beside) if re.fullmatch(_YEAR, beside) else year and year + (month[0] < before))
        if not year:
            table.fault(row, key, "is a month with no year. Give --year YEAR, or write it as March 2025.")
            return {}
        days[row], before = datetime(year, month[0], 1), month[0]
    return days


def _parse(cell: Cell) -> tuple[int, int | None] | None:
    words = fold(as_text(cell)[:40])
    for found in filter(None, (form.fullmatch(words) for form in _FORMS)):
        month = int(found["month"]) if found["month"].isdigit() else month_number(found["month"])
        if month and month <= 12:
            return month, int(found["year"]) + 2000 * (len(found["year"]) == 2) if found["year"] else None
    return None


def _first_year(table: Table, key: str) -> int | None:
    settings = table.account.settings
    if settings.year:
        return settings.year
    if headed := re.search(rf"\b{_YEAR}\b", fold(f"{table.title(key)} {table.title('demand')}")):
        return int(headed[0])
    day = settings.first_day or settings.start_date
    first = next(filter(None, (_parse(table.cell(row, key)) for row in table.rows)))[0]
    return day.year + (day.month == 12 and first == 1 and day.day > 24) if day else None
