"""What ties a forest's instance to the planner's world: dates, week numbers, and columns that no rule reads."""

import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Annotated

from pydantic import Field

from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.toolkit.documents import Id, Strict, Text

Details = Annotated[dict[Id, Text], Field(max_length=200)]
"""Text by column heading, such as an owner's name, which is carried to the work lists."""
WEEK_LABEL = re.compile(
    r"(?i)(?:(\d{4})[-/ ]*)?(?:week|uge|uke|vecka|woche|viikko|vko|wk|kw|cw|w|u|v)?\.? ?(\d{1,3})(?:[.,]0+)?"
    r"(?:[-/, ]+(\d{4}))?"
)
"""A year, a week's number, and a year; at most one of the years is there."""


class Calendar(Strict):
    """The planner's dates and week numbers. Every other key counts weeks from 1 all the same."""

    start_date: date | None = None
    """The Monday of the first week."""
    week_numbers: Annotated[list[Annotated[int, Field(strict=True, ge=0)]], Field(max_length=MAX_WEEKS)] | None = None
    """What the planner calls each week. Absent means 1, 2, 3 and so on."""
    holidays: Annotated[dict[date, Text], Field(max_length=7 * MAX_WEEKS)] | None = None
    """Days without work, with their names. The weeks' hours do not include them."""

    def monday(self, week: int) -> date | None:
        return self.start_date and self.start_date + timedelta(weeks=week - 1)

    def number(self, week: int) -> int:
        """The planner's number of a week that is counted from 1."""
        return self.week_numbers[week - 1] if self.week_numbers and week <= len(self.week_numbers) else week

    def after(self, done: int, weeks: int) -> "Calendar":
        """For the weeks that follow those that are ``done``."""
        numbers = [self.number(week) for week in range(done + 1, weeks + 1)]
        return self.model_copy(update={"start_date": self.monday(done + 1), "week_numbers": numbers})

    def unique(self, week: int) -> str:
        """How to type a week whose number comes twice."""
        return str(self.monday(week) or _ordinal(week))

    def week(self, typed: str | float | date, weeks: int) -> int:
        """The week, counted from 1, that a planner means in a plan of so many ``weeks``.

        They may type their own number (``7``, ``Uge 7``), an ISO week (``2027-W07``), a date, or a place in the plan
        (``7th``). A ``ValueError`` holds the complaint and its cure, to follow the name of the flag or the cell.
        """
        if isinstance(typed, date):
            day = typed.date() if isinstance(typed, datetime) else typed
            return self._week_of(day, str(day), weeks)
        text = str(typed).strip()[:40]
        if place := re.fullmatch(r"(?i)(\d+)(?:st|nd|rd|th)", text):
            if not 1 <= int(place[1]) <= weeks:
                raise ValueError(f"is {text}, but the plan has {self.span(weeks)}. Give one of them.")
            return int(place[1])
        label = None if re.fullmatch(r"\d{4,}(?:\.0)?", text) else WEEK_LABEL.fullmatch(text)
        if label and not (label[1] or label[3]):
            return self._week_numbered(int(label[2]), weeks)
        try:
            if label:
                day = date.fromisocalendar(int(label[1] or label[3]), int(label[2]), 1)
            else:
                day = datetime.fromisoformat(text).date()
        except ValueError:
            forms = "its number, as 2027-W07, or by a date such as 2027-02-15" if self.start_date else "its number"
            raise ValueError(f"{text!r} is no week. The plan has {self.span(weeks)}: give one by {forms}.") from None
        return self._week_of(day, text, weeks)

    def span(self, weeks: int) -> str:
        """As in "weeks 51 to 2 (2026-12-14 to 2027-01-10)"."""
        numbers = f"weeks {self.number(1)} to {self.number(weeks)}" if weeks > 1 else f"only week {self.number(1)}"
        if len(set(self.week_numbers or ())) < len(self.week_numbers or ()):
            numbers = f"{weeks:,} weeks, from week {self.number(1)} to week {self.number(weeks)} of a later year"
        if self.start_date is None:
            return numbers
        return f"{numbers} ({self.start_date} to {self.start_date + timedelta(weeks=weeks, days=-1)})"

    def _week_numbered(self, number: int, weeks: int) -> int:
        found = [week for week in range(1, weeks + 1) if self.number(week) == number]
        if not found:
            raise ValueError(f"is {number}, but the plan has {self.span(weeks)}. Give one of them.")
        if len(found) > 1:
            choices = " or ".join(map(self.unique, found))
            how = "its date" if self.start_date else "its place in the plan"
            raise ValueError(f"is {number}, and the plan has {len(found)} weeks of that number. Give {how}: {choices}.")
        return found[0]

    def _week_of(self, day: date, text: str, weeks: int) -> int:
        if self.start_date is None:
            cure = f"Give a week's number (it has {self.span(weeks)}), or import it with --start-date."
            raise ValueError(f"is {text}, but the plan has no dates. {cure}")
        if not 1 <= (week := (day - self.start_date).days // 7 + 1) <= weeks:
            raise ValueError(f"is {text}, but the plan has {self.span(weeks)}. Give one of them.")
        return week

    def faults(self, weeks: int) -> Iterator[str]:
        if self.start_date and (self.start_date.weekday() or not 1901 <= self.start_date.year <= 9000):
            yield f"calendar.start_date: is {self.start_date}. Give a Monday in a year from 1901 to 9000."
        if self.week_numbers is not None and len(self.week_numbers) != weeks:
            yield f"calendar.week_numbers: has {len(self.week_numbers)} numbers. Give {weeks}, one for each week."


def _ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
