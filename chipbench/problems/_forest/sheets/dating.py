"""The plan's calendar: its first day, its week numbers, and its public holidays."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.readings import WEEK, monday_of
from chipbench.problems._forest.sheets.series import Period
from chipbench.toolkit.tables import count, some

WORKDAYS = 5


def date_weeks(weeks: list[Period], account: Account) -> tuple[Calendar, list[Period]]:
    """The calendar, and those of the demand's ``weeks`` that are in the plan."""
    own, start = weeks[0].monday, _start(weeks, account)
    if own and start and own <= start < own + len(weeks) * WEEK:
        if passed := (start - own) // WEEK:
            account.warnings.append(f"The demand's {count(passed, 'week')} before the start date are left out.")
        weeks, own = weeks[passed:], start
    elif own and start:
        account.warnings.append(
            f"The demand starts on {own}, but the plan on {start}, so each week's demand is moved by "
            f"{(start - own) // WEEK:+,} weeks. Drop the start date to keep the demand's own dates."
        )
        account.derived.append(f"The demand is that of the weeks from {own}.")
    numbers = [week.number for week in weeks if week.number is not None]
    if start and (len(numbers) < len(weeks) or own not in (None, start)):
        numbers = [(start + week * WEEK).isocalendar().week for week in range(len(weeks))]
    calendar = Calendar(
        start_date=start,
        week_numbers=numbers if numbers != list(range(1, len(numbers) + 1)) else None,
        holidays=_holidays(start, len(weeks), account),
    )
    first = calendar.number(1)
    if start:
        account.note(f"Week {first} starts on Monday {start} (ISO week {start:%G-W%V})")
        if not own and first not in (1, start.isocalendar().week):
            account.warnings.append(f"The demand's first week is {first}, but {start} is in ISO week {start:%V}.")
    if calendar.week_numbers:
        account.understood.append(f"The plan has {calendar.span(len(weeks))}; outputs and flags use these numbers")
    return calendar, weeks


def without_holidays(hours: Sequence[float], calendar: Calendar) -> list[float]:
    """A holiday from Monday to Friday takes a fifth of a week. One that is shorter than usual may allow for it."""
    if not calendar.holidays or not calendar.start_date or not any(hours):
        return list(hours)
    off = Counter((day - calendar.start_date) // WEEK for day in calendar.holidays if day.weekday() < WORKDAYS)
    usual = max(Counter(filter(None, hours)).items(), key=lambda pair: pair[::-1])[0]
    return [min(own, round(max(own, usual) * (1 - off[week] / WORKDAYS), 6)) for week, own in enumerate(hours)]


def country_code(text: str) -> str:
    """As ``DK`` or ``DE-BY``. A ``ValueError`` holds the complaint and its cure."""
    import holidays

    country, _, region = re.sub(r"[ _/]", "-", text.strip().upper()).partition("-")
    regions = holidays.list_supported_countries().get(country)
    if regions is None:
        raise ValueError(f"cannot be {text[:40]!r}. Give a country's ISO code, such as DK, FI, SE or DE-BY.")
    if not region:
        return country
    if (spelt := next((known for known in regions if known.upper() == region), None)) is None:
        choice = f", or with one of {some(regions, 30)}" if regions else ""
        raise ValueError(f"cannot be {text[:40]!r}. Give {country} alone{choice}.")
    return f"{country}-{spelt}"


def _start(weeks: list[Period], account: Account) -> date | None:
    settings, first = account.settings, weeks[0]
    if given := settings.start_date:
        if given.weekday():
            account.warnings.append(f"The start date {given} is a {given:%A}, so the plan starts on the Monday before.")
        return monday_of(given)
    if first.monday or not settings.year or first.number is None:
        return first.monday
    return date.fromisocalendar(settings.year, 1, 1) + (first.number - 1) * WEEK


def _holidays(start: date | None, weeks: int, account: Account) -> dict[date, str] | None:
    if not (code := account.settings.country):
        return None
    if start is None:
        cure = "Give --start-date, or dates or years in the demand; or give no --country."
        account.faults.append(f"The holidays of {code} cannot be placed, since the plan has no dates. {cure}")
        return None
    import holidays

    country, _, region = code.partition("-")
    end = start + timedelta(weeks=weeks)
    years = range(start.year, end.year + 1)
    public = holidays.country_holidays(country, subdiv=region or None, years=years, language="en_US")
    days = {day: name for day, name in sorted(public.items()) if start <= day < end and name != "Sunday"}
    if working := [day for day in days if day.weekday() < WORKDAYS]:
        listed = some((f"{day} {days[day]}" for day in working), 15)
        account.understood.append(f"Holidays in {code}, each a fifth of its week's hours: {listed}")
        account.derived.append(f"Public holidays in {code} are taken out of the hours.")
    else:
        account.understood.append(f"Holidays in {code}: none falls on a working day of the plan")
    return days or None
