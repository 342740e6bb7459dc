"""From hours worked since the start of a week to the day and the time of day."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

_ANY_MONDAY = date(2001, 1, 1)
_DAYS = 7


@dataclass(frozen=True)
class Clock:
    """Work begins on Monday and fills one day after another, the weekend too if it must."""

    start_date: date | None = None
    day_start: time = time(8)
    day_hours: float = 8.0

    def monday(self, week: int) -> date:
        """Without a start date, a date of which only the weekday means anything."""
        return (self.start_date or _ANY_MONDAY) + timedelta(weeks=week - 1)

    def day_length(self, week_hours: float) -> float:
        """Longer than usual in a week whose work does not fit in seven days."""
        return max(self.day_hours, week_hours / _DAYS)

    def moment(self, week: int, week_hours: float, worked: float, *, ending: bool = False) -> datetime:
        """To the minute. Between two days, an ending belongs to the evening and a start to the morning.

        More than 24 hours a day cannot be put on a clock, so such a week is squeezed into its seven days.
        """
        length = self.day_length(week_hours)
        day_minutes = min(length, 24) * 60
        day, minutes = divmod(worked / length * day_minutes + 0.5, day_minutes)
        if day and (day >= _DAYS or (ending and minutes < 1)):
            day, minutes = day - 1, minutes + day_minutes
        return datetime.combine(self.monday(week), self.day_start) + timedelta(days=day, minutes=int(minutes))

    def spell(self, moment: datetime) -> str:
        return f"{moment:%a} {moment.day} {moment:%b %H:%M}" if self.start_date else f"{moment:%a %H:%M}"
