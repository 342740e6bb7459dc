"""From a plan's weeks and hours to the planner's week numbers, days and times of day."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from chipbench import Violation
from chipbench.problems._forest.real_world import Calendar
from chipbench.toolkit.documents import InputWarning

USUAL_DAY, LONGEST_DAY = 8.0, 12.0
"""In hours, for a clock with no day length of its own."""
_ANY_MONDAY = date(2001, 1, 1)
_SATURDAY = 5
_WEEKS_OR_ID = re.compile(r"""(?<!\w)(['"])(?:\\.|(?!\1).)*\1|\b([Ww]eek )(\d+)\b|\b([Ww]eeks )(\d+) to (\d+)\b""")


class WorkingWeek(NamedTuple):
    """The days on which a week's hours are worked, one after another."""

    mornings: list[datetime]
    length: float
    """Of a day, in hours. More than 24 cannot be put on a clock, so such days are squeezed."""

    def moment(self, worked: float, *, ending: bool = False) -> datetime:
        """To the minute. Between two days, an ending belongs to the evening and a start to the morning."""
        return self._on(self._day(worked, ending), worked)

    def shifts(self, before: float, after: float) -> Iterator[tuple[float, float, datetime, datetime]]:
        """A stretch of the week's hours, day by day: each part's ends, in hours and on the clock."""
        first = self._day(before, ending=False)
        last = max(first, self._day(after, ending=True))
        for day in range(first, last + 1):
            start, end = (
                before if day == first else day * self.length,
                after if day == last else (day + 1) * self.length,
            )
            yield start, end, self._on(day, start), self._on(day, end)

    def _day(self, worked: float, ending: bool) -> int:
        half_a_minute = 0.5 / (60 * min(self.length, 24))
        day = math.floor(worked / self.length + (-half_a_minute if ending else half_a_minute))
        return min(max(day, 0), len(self.mornings) - 1)

    def _on(self, day: int, worked: float) -> datetime:
        share = min(max(worked / self.length - day, 0.0), 1.0)
        return self.mornings[day] + timedelta(minutes=int(share * 60 * min(self.length, 24) + 0.5))


@dataclass(frozen=True)
class Clock:
    """Work begins on Monday and fills one day after another, the weekend too if it must, and skips holidays."""

    calendar: Calendar = field(default_factory=Calendar)
    day_start: time = time(8)
    day_hours: float | None = USUAL_DAY
    """None makes the days longer, up to a point, before it takes the weekend."""

    @property
    def dated(self) -> bool:
        return self.calendar.start_date is not None

    def monday(self, week: int) -> date:
        """Without a start date, a date of which only the weekday means anything."""
        return self.calendar.monday(week) or _ANY_MONDAY + timedelta(weeks=week - 1)

    def holidays(self, week: int) -> dict[date, str]:
        named = self.calendar.holidays or {}
        return {day: named[day] for day in self._days(week) if self.dated and day in named}

    def open_days(self, week: int) -> list[date]:
        """Work in a week of seven holidays must be shown somewhere, so that week has them all."""
        holidays = self.holidays(week)
        return [day for day in self._days(week) if day not in holidays] or self._days(week)

    def weekdays(self, week: int) -> list[date]:
        days = self.open_days(week)
        return [day for day in days if day.weekday() < _SATURDAY] or days

    def working_week(self, week: int, hours: float) -> WorkingWeek:
        """Days are made longer if they are too few. Such days, and those near a holiday, begin in time for midnight."""
        days = self.open_days(week)
        wanted = self.day_hours or min(max(hours / len(self.weekdays(week)), USUAL_DAY), LONGEST_DAY)
        length = max(wanted, hours / len(days))
        start = timedelta(hours=self.day_start.hour, minutes=self.day_start.minute)
        if (
            length > (self.day_hours or USUAL_DAY)
            or self.holidays(week)
            or self.monday(week + 1) in self.holidays(week + 1)
        ):
            start = min(start, timedelta(minutes=max(math.floor(60 * (24 - length)), 0)))
        return WorkingWeek([datetime.combine(day, time()) + start for day in days], length)

    def spell_day(self, day: date) -> str:
        return f"{day:%a} {day.day} {day:%b}" if self.dated else f"{day:%a}"

    def spell(self, moment: datetime) -> str:
        return f"{self.spell_day(moment)} {moment:%H:%M}"

    def spell_dates(self, week: int) -> str:
        """From Monday to Sunday, or nothing."""
        first, *_, last = self._days(week)
        return f"{first.day} {first:%b} to {last.day} {last:%b %Y}" if self.dated else ""

    def _days(self, week: int) -> list[date]:
        monday = self.monday(week)
        return [monday + timedelta(day) for day in range(7)]


def clock_of(calendar: Calendar | None, flags: Mapping[str, Any]) -> Clock:
    """``--start-date`` wins over the instance's own, with a warning."""
    calendar = calendar or Calendar()
    if (monday := flags["start_date"]) and monday != calendar.start_date:
        numbers, typed = calendar.week_numbers or [], f"--start-date is {monday}"
        if calendar.start_date:
            doubt = f"{typed}, but the instance's demand starts on {calendar.start_date}. Only the dates shown move, "
            doubt += "not the demand, hours or week numbers. Leave the flag out, or import again with the new date."
            warnings.warn(doubt, InputWarning, stacklevel=2)
        elif numbers != list(range(1, len(numbers) + 1)) and numbers[0] != monday.isocalendar().week:
            doubt = f"{typed}, in week {monday.isocalendar().week}, but the instance starts with week {numbers[0]}."
            warnings.warn(f"{doubt} Give the Monday of that week.", InputWarning, stacklevel=2)
        calendar = calendar.model_copy(update={"start_date": monday})
    return Clock(calendar, flags["day_start"], flags["day_hours"])


def week_name(calendar: Calendar, week: int) -> str:
    """The planner's number, with the date or the place in the plan if two weeks have it."""
    number, numbers = calendar.number(week), calendar.week_numbers or []
    if numbers and week > len(numbers):
        return f"{week} of the plan"
    if numbers.count(number) > 1:
        return f"{number} ({calendar.monday(week) or f'no. {week} in the plan'})"
    return str(number)


def in_own_weeks(calendar: Calendar | None, violations: Iterable[Violation]) -> list[Violation]:
    """With the planner's week numbers in their messages. Quoted ids stay as they are, and so does ``where``."""
    if calendar is None or not calendar.week_numbers:
        return list(violations)

    def renamed(found: re.Match[str]) -> str:
        weeks = [week_name(calendar, int(week)) for week in found.group(3, 5, 6) if week]
        return (found[2] or found[4]) + " to ".join(weeks) if weeks else found[0]

    return [replace(each, message=_WEEKS_OR_ID.sub(renamed, each.message)) for each in violations]
