"""All work orders of a plan, and whom they are for."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple

from chipbench import InputError
from chipbench.problems._forest.calendar import LONGEST_DAY, USUAL_DAY, Clock, week_name
from chipbench.problems._forest.orders import timetable
from chipbench.problems._forest.orders.places import Places, Position, Stand
from chipbench.problems._forest.orders.timetable import Delivery, Shift, Shipment, Task, grouped
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.tables import some

WEEKS_IN_A_BLOCK = 13
_MOST_WEEKS_NAMED = 8


class Party(NamedTuple):
    """Someone who gets a list of their own."""

    kind: Literal["chipper", "plant", "terminal", "store", "haulier"]
    id: str


class OrderBook:
    """Weeks count from 1, and the first ``done`` of them are past. ``--only`` keeps what concerns one party."""

    def __init__(
        self,
        instance: Any,
        clock: Clock,
        flags: Mapping[str, Any],
        *,
        weeks: int,
        places: Places,
        parties: Sequence[Party],
        tasks: Iterable[Task],
        shipments: Iterable[Shipment],
        done: int = 0,
    ) -> None:
        self.name: str = instance.name
        self.stands: dict[str, Stand] = {stand.id: stand for stand in instance.stands}
        self.truck: float = flags["truck_m3"]
        self.only: str = flags["only"]
        self.clock, self.weeks, self.places, self.done = clock, weeks, places, done
        self.sites = [party for party in parties if party.kind not in ("chipper", "haulier")]
        self.parties = [party for party in parties if self.only in ("", party.id)]
        if self.only and not self.parties:
            advice = did_you_mean(self.only, [party.id for party in parties])
            raise InputError(f"--only: {self.only!r} is no chipper, plant, terminal or haulier of this plan. {advice}")
        self._shipments = list(shipments)
        self._tasks = grouped(sorted(tasks, key=lambda task: task.week), lambda task: (task.week, task.chipper))
        self._weeks = {
            key: clock.working_week(key[0], math.fsum(task.hours for task in own)) for key, own in self._tasks.items()
        }

    @cached_property
    def shifts(self) -> list[Shift]:
        """By week, chipper and time."""
        every = (
            each for key, own in self._tasks.items() for each in timetable.shifts(own, self._weeks[key], self.truck)
        )
        return [shift for shift in every if self._concerns(shift.task.chipper, shift.haul)]

    @cached_property
    def deliveries(self) -> list[Delivery]:
        """By day and time."""
        found = [delivery for shift in self.shifts for delivery in timetable.chipped(shift)]
        for shipment in self._shipments:
            if self._concerns(shipment.terminal, shipment.haul):
                found += timetable.spread(shipment, self.clock, self.truck)
        return sorted(found, key=lambda each: (each.day, each.shift.ready if each.shift else datetime.max))

    @cached_property
    def lists(self) -> dict[Party, dict[int, list[Any]]]:
        """By party and week: a chipper's shifts, or another's deliveries. A terminal's include those that leave it."""
        own: dict[Party, dict[int, list[Any]]] = {party: {} for party in self.parties}
        sites = {site.id: site for site in self.sites}
        entries: list[tuple[Party | None, int, Any]] = [
            (Party("chipper", shift.task.chipper), shift.task.week, shift) for shift in self.shifts
        ]
        for each in self.deliveries:
            sender = sites.get(each.origin or "") if each.source == "terminal" else None
            haulier = Party("haulier", each.haul.haulier or "")
            entries += [(party, each.week, each) for party in (sites.get(each.haul.site), sender, haulier)]
        for party, week, entry in entries:
            if party in own:
                own[party].setdefault(week, []).append(entry)
        return own

    @cached_property
    def headings(self) -> list[str]:
        """Of the stands' details."""
        return list(dict.fromkeys(heading for stand in self.stands.values() for heading in stand.details or ()))

    def origin(self, delivery: Delivery) -> Position | None:
        return (self.places.stands if delivery.source == "stand" else self.places.sites).get(delivery.origin or "")

    def schedule(self) -> Iterator[tuple[range, dict[str, dict[int, list[Shift]]]]]:
        """In blocks of a quarter: its weeks, and by district and week the first shift of each chipper there."""
        there = (shift for shift in self.shifts if shift.task.stand or shift.activity == "no chipping")
        by_block = grouped(there, lambda shift: (shift.task.week - 1) // WEEKS_IN_A_BLOCK)
        for block, first in enumerate(range(1, self.weeks + 1, WEEKS_IN_A_BLOCK)):
            rows: dict[str, dict[int, list[Shift]]] = {}
            for shift in by_block.get(block, ()):
                task = shift.task
                cell = rows.setdefault(task.district, {}).setdefault(task.week, [])
                if all(other.task.chipper != task.chipper for other in cell):
                    cell.append(shift)
            yield range(first, min(first + WEEKS_IN_A_BLOCK, self.weeks + 1)), rows

    @property
    def several_chippers(self) -> bool:
        return len({chipper for _, chipper in self._tasks}) > 1

    def working_day(self) -> str:
        clock, longest = self.clock, dict[int, float]()
        text = f"Weeks start on Monday at {clock.day_start:%H:%M}, with {clock.day_hours or USUAL_DAY:g} hours a day"
        text += "." if clock.day_hours else f", or up to {LONGEST_DAY:g} to keep the weekend free."
        for (week, _), days in self._weeks.items():
            if days.length > (clock.day_hours or LONGEST_DAY) + 1e-6:
                longest[week] = max(longest.get(week, 0.0), days.length)
        if long := [f"{week_name(clock.calendar, week)} ({hours:,.1f} h)" for week, hours in longest.items()]:
            text += f" Such days are too few, so the days are longer, in week {some(long, _MOST_WEEKS_NAMED)}."
        if max(longest.values(), default=0) > 24:
            text += " Where a day would need more than 24 hours, the times are squeezed to fit and only give the order."
        return text + " No work falls on a holiday." * bool(clock.dated and clock.calendar.holidays)

    def trucks(self) -> str:
        text = f"A truck takes {self.truck:g} m³, and the last load from a stand on a day may be part full."
        text += " Transfers and purchases are spread over the weekdays." * bool(self._shipments)
        guessed = any(each.terminal is None and each.haul.energy for each in self._shipments)
        return text + " The m³ of a purchase are an estimate from its MWh." * guessed

    def _concerns(self, sender: str | None, haul: timetable.Haul | None) -> bool:
        return not self.only or self.only in (sender, *((haul.site, haul.haulier) if haul else ()))
