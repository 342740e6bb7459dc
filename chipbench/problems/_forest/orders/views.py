"""The views of `chipbench show` that the forest problems share. Each imports its library only when it is made."""

from collections.abc import Callable
from functools import partial

from chipbench import Verdict
from chipbench.problems._forest.orders import tables
from chipbench.problems._forest.orders.book import OrderBook
from chipbench.problems._forest.orders.geojson import geojson

Views = dict[str, Callable[[], str | bytes]]
_NOT_IN_TERMINAL = "Map", "Species", "Hours", "km", "Moisture %"


def with_orders(own: Views, book: OrderBook, verdict: Verdict) -> Views:
    """With ``--only``, the page and the workbook are to be handed out: they hold the orders, and no cost."""

    def calendar() -> bytes:
        from chipbench.problems._forest.orders.ics import ics

        return ics(book)

    def text() -> str:
        table = (tables.work_list if book.parties[0].kind == "chipper" else tables.deliveries)(book)
        listed = tables.compact(table).without(*_NOT_IN_TERMINAL).text()
        return f"\n{listed}\n\n{book.working_day()} {book.trucks()}"

    def html() -> str:
        from chipbench.problems._forest.orders.page import page

        return page(book, f"Work orders for {book.only}: {book.name}", verdict)

    def xlsx() -> bytes:
        from chipbench.problems._forest.orders.sheets import lists
        from chipbench.problems._forest.workbook import workbook

        return workbook([partial(lists, book=book)], dated=book.clock.dated)

    shared: Views = {"deliveries": lambda: tables.deliveries(book).csv(), "ics": calendar}
    shared["geojson"] = partial(geojson, book)
    return own | shared | ({"text": text, "html": html, "xlsx": xlsx} if book.only else {})
