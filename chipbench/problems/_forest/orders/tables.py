"""The work list and the deliveries as tables, for the workbook, CSV and the terminal."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from chipbench.problems._forest.orders.book import OrderBook
from chipbench.problems._forest.orders.places import Position
from chipbench.problems._forest.orders.timetable import Haul
from chipbench.problems._forest.tables import Column, Table, columns_of

_WHERE = columns_of(("degrees", "Latitude|Longitude|x km|y km"), ("link", "Map"))
_JOB_IN_CSV = "work"
_NO_HAUL = (None,) * len(Haul._fields)


def work_list(book: OrderBook) -> Table:
    """A row for each day of a task."""
    columns = columns_of(
        *(("text", "Chipper"), ("count", "Week"), ("text", "State|Day"), ("date", "Date"), ("time", "Start|End")),
        *(("text", "Job|District|Stand|Species"), ("amount", "m³"), ("text", "To"), ("count", "Loads")),
        *(("text", "Haulier"), ("amount", "Hours|km|Moisture %")),
    )
    rows: list[Sequence[Any]] = []
    for shift in book.shifts:
        task, (site, volume, haulier, _, moisture) = shift.task, shift.haul or _NO_HAUL
        stand = book.stands.get(task.stand or "")
        when = *_day(book, task.week, shift.day), shift.start.time(), shift.end.time()
        what = shift.activity.capitalize(), task.district, task.stand, stand and stand.species
        rows.append((task.chipper, *when, *what, volume, site, shift.loads, haulier, shift.hours, shift.km, moisture))
    return located(book, Table(columns, rows), [shift.task.stand for shift in book.shifts])


def work_list_csv(book: OrderBook) -> str:
    table = work_list(book)
    job = table.place("Job")
    rows: list[Sequence[Any]] = [(*row[:job], row[job].lower(), *row[job + 1 :]) for row in table.rows]
    return Table(table.columns, rows).csv({"Job": _JOB_IN_CSV})


def deliveries(book: OrderBook) -> Table:
    """A row for each day, origin and site. The times are those of the chipping."""
    columns = columns_of(
        *(("count", "Week"), ("text", "State|Day"), ("date", "Date"), ("time", "Start|End")),
        *(("text", "To|Haulier|Source|From|Chipper"), ("amount", "m³"), ("count", "Loads")),
        ("amount", "MWh|Moisture %"),
    )
    rows: list[Sequence[Any]] = []
    for week, day, source, origin, haul, loads, shift in book.deliveries:
        times = (shift.ready.time(), shift.end.time()) if shift else (None, None)
        way = haul.site, haul.haulier, source, origin, shift and shift.task.chipper
        rows.append((*_day(book, week, day), *times, *way, haul.volume, loads, haul.energy, haul.moisture))
    stands = [each.origin if each.source == "stand" else None for each in book.deliveries]
    return located(book, Table(columns, rows), stands, [book.origin(each) for each in book.deliveries])


def located(
    book: OrderBook, table: Table, stands: Sequence[str | None], positions: Sequence[Position | None] | None = None
) -> Table:
    """With each row's position, and then its stand's details. A district's position is not given as a stand's."""
    columns = [*table.columns, *_WHERE]
    for heading in book.headings:
        header = heading
        while Column(header, "text").key in (_JOB_IN_CSV, *(column.key for column in columns)):
            header = f"Stand's {header}"
        columns.append(Column(header, "note"))
    rows: list[Sequence[Any]] = []
    positions = positions or [book.places.stands.get(id_ or "") for id_ in stands]
    for row, id_, at in zip(table.rows, stands, positions, strict=True):
        where = (at.latitude, at.longitude, at.x, at.y, at.link) if at and not at.borrowed else (None,) * len(_WHERE)
        details = (stand.details if (stand := book.stands.get(id_ or "")) else None) or {}
        rows.append((*row, *where, *map(details.get, book.headings)))
    return Table(columns, rows)


def compact(table: Table) -> Table:
    """For people: without empty columns, and with each position once."""
    empty = table.empty_columns() if table.rows else []
    return table.without(*empty, *(() if "Latitude" in empty else ("x km", "y km")))


def _day(book: OrderBook, week: int, day: date) -> tuple[int, str | None, str, date | None]:
    state = "done" if week <= book.done else None
    return book.clock.calendar.number(week), state, f"{day:%A}", day if book.clock.dated else None
