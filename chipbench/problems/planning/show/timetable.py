"""Every step of the chipper's year, with its hours. It follows any plan, however many rules that breaks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, zip_longest
from typing import Literal, NamedTuple

from chipbench.problems._forest.calendar import Clock
from chipbench.problems.planning.kilometres import visit_km
from chipbench.problems.planning.schema import District, Instance, Solution, Stand, Visit, WeekPlan

Activity = Literal["chip", "next stand", "load", "drive", "unload", "no chipping"]
TRANSPORT = ("load", "drive", "unload")


class Task(NamedTuple):
    activity: Activity
    district: str
    """For a drive, where it leads."""
    hours: float = 0.0
    stand: str | None = None
    """For a move between stands, where it leads."""
    volume: float | None = None
    km: float | None = None


class Step(NamedTuple):
    task: Task
    worked: float
    """The week's hours before it."""
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Stay:
    """A visit, and the move that follows it."""

    week: int
    visit: Visit
    km: float
    """From stand to stand."""
    work: list[Step]
    """Never empty."""
    leaving: list[Step]
    """Loading, driving and unloading, or nothing."""

    @property
    def volume(self) -> float:
        return math.fsum(step.task.volume or 0.0 for step in self.work)

    @property
    def hours(self) -> float:
        return math.fsum(step.task.hours for step in self.work)


def fitted(instance: Instance, solution: Solution) -> Solution:
    """With as many weeks as the instance."""
    missing = [WeekPlan(visits=[])] * (len(instance.weeks) - len(solution.weeks))
    return solution.model_copy(update={"weeks": solution.weeks[: len(instance.weeks)] + missing})


def timetable(instance: Instance, solution: Solution, clock: Clock) -> list[list[Stay]]:
    """By week. As in the checker, an unknown stand, and a move to or from an unknown district, take no time."""
    tasks, weeks, kilometres = _Tasks(instance), solution.weeks, visit_km(instance, solution)
    year = []
    for number, plan in enumerate(weeks, start=1):
        onward = plan.visits[1:] + (weeks[number].visits[:1] if number < len(weeks) and plan.visits else [])
        parts = [(list(tasks.work(a)), tasks.move(a, b)) for a, b in zip_longest(plan.visits, onward)]
        steps = _timed([task for work, move in parts for task in work + move], number, clock)
        year.append(
            [
                Stay(number, visit, km, [next(steps) for _ in work], [next(steps) for _ in move])
                for visit, km, (work, move) in zip(plan.visits, kilometres[number - 1], parts, strict=True)
            ]
        )
    return year


def _timed(tasks: list[Task], week: int, clock: Clock) -> Iterator[Step]:
    marks = list(accumulate((task.hours for task in tasks), initial=0.0))
    days = clock.working_week(week, marks[-1])
    for task, before, after in zip(tasks, marks, marks[1:], strict=False):
        start = days.moment(before)
        yield Step(task, before, start, max(start, days.moment(after, ending=True)))


class _Tasks:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.chipper = instance, instance.chipper
        self.stands = {stand.id: stand for stand in instance.stands}
        self.rows = {district.id: row for row, district in enumerate(instance.districts)}

    def work(self, visit: Visit) -> Iterator[Task]:
        if not visit.stands:
            yield Task("no chipping", visit.district)
        for place, id_ in enumerate(visit.stands):
            stand = self.stands.get(id_)
            if place:
                km = _apart(self.stands.get(visit.stands[place - 1]), stand)
                yield Task("next stand", visit.district, self.chipper.stand_move_hours, id_, km=km)
            hours, volume = (stand.volume / stand.rate, stand.volume) if stand else (0.0, None)
            yield Task("chip", visit.district, hours, id_, volume)

    def move(self, origin: Visit, target: Visit | None) -> list[Task]:
        if target is None:
            return []
        row, column = self.rows.get(origin.district), self.rows.get(target.district)
        if row is None or column is None or row == column:
            return []
        matrix, districts = self.instance.district_km, self.instance.districts
        km = matrix[row][column] if matrix else _apart(districts[row], districts[column]) or 0.0
        return [
            Task("load", origin.district, self.chipper.load_hours),
            Task("drive", target.district, km / self.chipper.speed_kmh, km=km),
            Task("unload", target.district, self.chipper.unload_hours),
        ]


def position(place: Stand | District | None) -> tuple[float, float] | None:
    return None if place is None or place.x is None or place.y is None else (place.x, place.y)


def _apart(one: Stand | District | None, other: Stand | District | None) -> float | None:
    a, b = position(one), position(other)
    return math.dist(a, b) if a and b else None
