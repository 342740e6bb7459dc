"""The flags of `chipbench show` for work orders."""

import re
from contextlib import suppress
from datetime import date, time, timedelta
from functools import partial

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


def _number(least: float, most: float, text: str, optional: bool = False) -> float | None:
    if optional and not text:
        return None
    with suppress(ValueError):
        if least <= (value := float(text.replace(",", "."))) <= most:
            return value
    raise ValueError(f"is {text or 'empty'}. Give a number from {least:g} to {most:g}.")


def order_options(day_hours: str) -> tuple[Option, ...]:
    """With no default for ``day_hours``, the days grow to keep the weekend free."""
    day = "The length of a working day. Without it, a network's days grow to 12 hours before a weekend is worked."
    return (
        Option(
            "start_date",
            "",
            "The Monday of the first week, if the instance has no dates.",
            metavar="YYYY-MM-DD",
            parse=_monday,
        ),
        Option("day_start", "08:00", "When a working day begins.", metavar="HH:MM", parse=_time_of_day),
        Option("day_hours", day_hours, day, metavar="H", parse=partial(_number, 1, 24, optional=not day_hours)),
        Option("truck_m3", "90", "The m³ of chips that a truck takes.", metavar="M3", parse=partial(_number, 1, 500)),
        Option("only", "", "Only the orders of this chipper, plant, terminal or haulier, to hand out.", metavar="ID"),
    )
