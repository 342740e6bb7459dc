"""The flags of `chipbench show` for a yearly plan."""

import re
from contextlib import suppress
from datetime import date, time, timedelta

from chipbench import Option


def _monday(text: str) -> date | None:
    if not text:
        return None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"is {text!r}. Give year, month and day, as in 2027-01-04.") from None
    if not 1901 <= day.year <= 9000:
        raise ValueError(f"is {day}. Give a year from 1901 to 9000.")
    if day.weekday():
        before = day - timedelta(day.weekday())
        raise ValueError(f"{day} is a {day:%A}. Give a Monday: {before} or {before + timedelta(7)}.")
    return day


def _time_of_day(text: str) -> time:
    if found := re.fullmatch(r"([01]?[0-9]|2[0-3])(?:[:.]([0-5][0-9]))?", text):
        return time(int(found[1]), int(found[2] or 0))
    raise ValueError(f"is {text!r}. Give a time of day, as in 07:30.")


def _day_length(text: str) -> float:
    with suppress(ValueError):
        if 1 <= (hours := float(text)) <= 24:
            return hours
    raise ValueError(f"is {text}. Give a number from 1 to 24.")


def _share(text: str) -> float:
    """A bare number above 1 is refused, since 20 could mean 20% or twenty times."""
    found = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]+)?) ?(%?)", text)
    value = float(found[1].replace(",", ".")) if found else 0.0
    if not found or (value > 1 and not found[2]):
        raise ValueError(f"is {text!r}. Give a percentage with its sign, as in 15%, or a fraction, as in 0.15.")
    return value / 100 if found[2] else value


OPTIONS = (
    Option("start_date", "", "The Monday of week 1.", metavar="YYYY-MM-DD", parse=_monday),
    Option("day_start", "08:00", "When a working day begins.", metavar="HH:MM", parse=_time_of_day),
    Option("day_hours", "8", "The length of a working day.", metavar="H", parse=_day_length),
    Option("policy_share", "20%", "Today's stock, as a share of mean weekly production.", metavar="P%", parse=_share),
    Option(
        "demand_noise",
        "10%",
        "The standard deviation of a week's demand, as a share of it.",
        metavar="P%",
        parse=_share,
    ),
)
