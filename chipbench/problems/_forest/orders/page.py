"""A plan as one self-contained page, which needs no script: an index, the problem's overview, and the work orders."""

from collections.abc import Mapping
from pathlib import Path

from markupsafe import Markup

from chipbench import Verdict
from chipbench.problems._forest.calendar import week_name
from chipbench.problems._forest.orders import wording
from chipbench.problems._forest.orders.book import OrderBook
from chipbench.problems._forest.orders.timetable import grouped
from chipbench.problems._forest.tables import Table
from chipbench.toolkit.pages import render

_MOST_ROWS_LAID_OUT = 1_500
"""Of a longer page, the browser lays out only the weeks that are in view."""


def page(
    book: OrderBook,
    title: str,
    verdict: Verdict,
    overview: str = "",
    *,
    origin: str | None = None,
    notes: Mapping[int, str] | None = None,
    figures: Mapping[int, str] | None = None,
) -> str:
    """``overview`` is HTML. ``notes`` are text and ``figures`` HTML, by week."""
    return render(
        Path(__file__).with_name("page.html.j2"),
        **_names(book),
        heading=title,
        instance=None,  # its origin comes after the index
        origin=origin,
        verdict=verdict,
        faults=grouped(verdict.violations, lambda violation: violation.where.get("week")),
        overview=Markup(overview),
        notes=notes or {},
        figures=figures or {},
        lazy=len(book.shifts) + len(book.deliveries) > _MOST_ROWS_LAID_OUT,
    )


def schedule(book: OrderBook) -> Markup:
    return Markup(render(Path(__file__).with_name("schedule.html.j2"), **_names(book)))


def grid(table: Table, *, weekly: bool = False) -> Markup:
    """The first column stays in view. In a ``weekly`` table, it leads to each row's week."""
    return Markup(render(Path(__file__).with_name("table.html.j2"), table=table, weekly=weekly))


def _names(book: OrderBook) -> dict[str, object]:
    numbers: dict[str, int] = {}
    anchors = {}
    for party in book.parties:
        numbers[party.kind] = numbers.get(party.kind, 0) + 1
        anchors[party] = f"{party.kind}-{numbers[party.kind]}"
    return {
        "book": book,
        "clock": book.clock,
        "number": book.clock.calendar.number,
        "week_names": {week: week_name(book.clock.calendar, week) for week in range(1, book.weeks + 1)},
        "anchors": anchors,
        "wording": wording,
        "by_day": lambda entries: grouped(entries, lambda entry: entry.day).items(),
    }
