"""A plan's weeks as days: the chippers' shifts, and the deliveries that follow from them."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple, TypeVar

from chipbench.problems._forest.calendar import Clock, WorkingWeek

CHIP = "chip"
LEAST_LOAD = 0.005
"""In m³. Less is a solver's round-off, for which no truck is sent."""
_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


class Haul(NamedTuple):
    site: str
    volume: float
    haulier: str | None = None
    energy: float | None = None
    moisture: float | None = None

    def part(self, share: float) -> "Haul":
        return self._replace(volume=self.volume * share, energy=self.energy and self.energy * share)


class Task(NamedTuple):
    """Something that a chipper does within one week. Chipping for two sites is two tasks."""

    chipper: str
    week: int
    activity: str
    district: str
    """For a move, where it leads."""
    hours: float
    stand: str | None = None
    haul: Haul | None = None
    km: float | None = None
    lead: float = 0.0
    """The first of its hours, which go to getting to the stand and setting up."""


class Shift(NamedTuple):
    """The part of a task that falls on one day."""

    task: Task
    day: date
    start: datetime
    end: datetime
    hours: float
    lead: float
    km: float | None
    haul: Haul | None
    loads: int | None

    @property
    def ready(self) -> datetime:
        """When the first chips come."""
        return min(self.start + timedelta(minutes=round(60 * min(self.lead, 24))), self.end)

    @property
    def activity(self) -> str:
        return "set up" if self.lead and self.task.activity == CHIP and not self.haul else self.task.activity


class Shipment(NamedTuple):
    """A week's chips from a terminal, or else bought."""

    week: int
    terminal: str | None
    haul: Haul


class Delivery(NamedTuple):
    week: int
    day: date
    source: Literal["stand", "terminal", "purchase"]
    origin: str | None
    haul: Haul
    loads: int
    shift: Shift | None = None
    """In which it is chipped."""


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: defaultdict[_Key, list[_Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def truck_loads(volume: float, truck: float) -> int:
    """The last may be part full."""
    return max(math.ceil((volume - LEAST_LOAD) / truck), 1)


def shifts(tasks: Iterable[Task], week: WorkingWeek, truck: float) -> Iterator[Shift]:
    """Of one chipper's week. Chips leave on the day on which they are made."""
    before = 0.0
    for task in tasks:
        after, ready, km = before + task.hours, before + task.lead, task.km
        for start, end, begins, ends in week.shifts(before, after):
            lead = max(min(end, ready) - start, 0.0)
            haul = task.haul and task.haul.part((end - start - lead) / (after - ready) if after > ready else 1.0)
            haul = haul if haul and haul.volume >= LEAST_LOAD else None
            day = next(morning for morning in reversed(week.mornings) if morning <= begins).date()
            yield Shift(task, day, begins, ends, end - start, lead, km, haul, haul and truck_loads(haul.volume, truck))
            km = None
        before = after


def chipped(shift: Shift) -> Iterator[Delivery]:
    if shift.haul:
        yield Delivery(shift.task.week, shift.day, "stand", shift.task.stand, shift.haul, shift.loads or 0, shift)


def spread(shipment: Shipment, clock: Clock, truck: float) -> Iterator[Delivery]:
    """In equal loads, evenly over the weekdays from the first on."""
    haul, days = shipment.haul, clock.weekdays(shipment.week)
    loads, sent = truck_loads(haul.volume, truck) if haul.volume >= LEAST_LOAD else 0, 0
    for count, day in enumerate(days, start=1):
        if (by_now := -(-loads * count // len(days))) > sent:
            part = haul.part((by_now - sent) / loads)
            source: Literal["terminal", "purchase"] = "purchase" if shipment.terminal is None else "terminal"
            yield Delivery(shipment.week, day, source, shipment.terminal, part, by_now - sent)
            sent = by_now
