"""What ties a forest's instance to the planner's world: dates, week numbers, and columns that no rule reads."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Annotated

from pydantic import Field

from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.toolkit.documents import Id, Strict, Text

Details = Annotated[dict[Id, Text], Field(max_length=200)]
"""Text by column heading, such as an owner's name, which is carried to the work lists."""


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

    def faults(self, weeks: int) -> Iterator[str]:
        if self.start_date and (self.start_date.weekday() or not 1901 <= self.start_date.year <= 9000):
            yield f"calendar.start_date: is {self.start_date}. Give a Monday in a year from 1901 to 9000."
        if self.week_numbers is not None and len(self.week_numbers) != weeks:
            yield f"calendar.week_numbers: has {len(self.week_numbers)} numbers. Give {weeks}, one for each week."
