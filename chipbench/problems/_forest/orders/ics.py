"""Work orders as a calendar. Times are local, wherever the reader is.

An event's UID names what it is about, never when it is, so that a new plan moves the event and adds no second one.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from icalendar import Calendar, Event

from chipbench import InputError
from chipbench.problems._forest.orders import wording
from chipbench.problems._forest.orders.book import OrderBook, Party
from chipbench.problems._forest.orders.places import Position
from chipbench.problems._forest.orders.timetable import Delivery, Shift, grouped
from chipbench.toolkit.tables import one_line

_EPOCH = datetime(2025, 1, 1, tzinfo=UTC)
"""An event's SEQUENCE is the seconds since, so that a later file's is higher."""
_Entry = tuple[tuple[str, ...], dict[str, Any]]
"""What an event is about, and its properties."""


def ics(book: OrderBook) -> bytes:
    """The chippers' shifts; or, for one site or haulier alone, an event for each day with deliveries."""
    if not book.clock.dated:
        cure = "Give --start-date with the Monday of its first week, here or to import."
        raise InputError(f"--ics: a calendar needs dates, and {book.name!r} has none. {cure}")
    calendar, now, seen = Calendar(), datetime.now(UTC).replace(microsecond=0), Counter[tuple[str, ...]]()
    title = one_line(f"{book.name}: {book.only or 'chipping'}")
    for name, value in {"prodid": "-//chipbench//work orders//EN", "version": "2.0", "x-wr-calname": title}.items():
        calendar.add(name, value)
    calendar.add("x-wr-relcalid", series := f"{book.clock.monday(1)}.chipbench")
    common = {"dtstamp": now, "sequence": max(int((now - _EPOCH).total_seconds()), 0), "status": "CONFIRMED"}
    for about, properties in _entries(book):
        seen[about] += 1
        digest = hashlib.sha256(json.dumps([*about, seen[about]]).encode()).hexdigest()[:32]
        event = Event()
        for name, value in {"uid": f"{digest}@{series}", **common, **properties}.items():
            event.add(name, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _entries(book: OrderBook) -> Iterator[_Entry]:
    for party, weeks in book.lists.items():
        entries = [entry for own in weeks.values() for entry in own]
        if party.kind == "chipper":
            yield from (_shift(book, shift) for shift in entries if shift.task.stand or shift.hours)
        elif book.only:
            yield from (_day(book, party, own) for own in grouped(entries, lambda each: each.day).values())


def _shift(book: OrderBook, shift: Shift) -> _Entry:
    task, haul, stand = shift.task, shift.haul, book.stands.get(shift.task.stand or "")
    summary = f"{task.chipper}: " * book.several_chippers + wording.job(shift)
    summary += f", {wording.total([shift])} to {haul.site}" if haul else ""
    facts = {
        "Week": book.clock.calendar.number(task.week),
        "District": task.district,
        "Species": stand and stand.species,
        "Haulier": haul and haul.haulier,
        "km": shift.km and f"{shift.km:,.1f}",
    }
    at = book.places.stands.get(task.stand or "")
    lines = [*_lines(facts), *_lines((stand and stand.details) or {}), *_lines(_where(at))]
    properties: dict[str, Any] = {"dtstart": shift.start, "dtend": max(shift.end, shift.start + timedelta(minutes=1))}
    properties |= {"summary": one_line(summary), "description": "\n".join(lines), "location": one_line(task.district)}
    if at and at.link and not at.borrowed:
        properties |= {"location": str(at), "geo": (at.latitude, at.longitude), "url": at.link}
    return ("stand", task.stand) if task.stand else (task.activity, task.chipper, task.district), properties


def _day(book: OrderBook, party: Party, deliveries: list[Delivery]) -> _Entry:
    def line(each: Delivery) -> str:
        when = f"{each.shift.ready:%H:%M} to {each.shift.end:%H:%M}: " if each.shift else ""
        said = f"{when}{wording.total([each])}, {wording.origin(each)} to {each.haul.site}"
        at = book.origin(each) if party.kind == "haulier" else None
        return one_line(", ".join(filter(None, [said, each.haul.haulier, at.link if at and not at.borrowed else None])))

    day, summary = deliveries[0].day, one_line(f"{party.id}: {wording.total(deliveries)}")
    properties = {"dtstart": day, "dtend": day + timedelta(1), "summary": summary, "transp": "TRANSPARENT"}
    return (*party, str(day)), properties | {"description": "\n".join(map(line, deliveries))}


def _where(at: Position | None) -> dict[str, object]:
    return {"District's position" if at.borrowed else "Position": str(at), "Map": at.link} if at else {}


def _lines(facts: Mapping[str, object]) -> list[str]:
    said = (f"{name}: {value}" for name, value in facts.items() if value not in (None, "", 0.0))
    return [one_line(line) for text in said for line in text.splitlines()]
