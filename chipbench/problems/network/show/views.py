"""The views that `chipbench show` asks for. Each imports its library only when it is made."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.calendar import clock_of
from chipbench.problems._forest.orders.tables import work_list_csv
from chipbench.problems._forest.orders.views import Views, with_orders
from chipbench.problems._forest.tables import Table, columns_of
from chipbench.problems.network.schema import Instance, Solution
from chipbench.problems.network.show import tables
from chipbench.problems.network.show.decisions import accounts, sentences
from chipbench.problems.network.show.ledger import Ledger
from chipbench.problems.network.show.orders import order_book
from chipbench.toolkit.tables import one_line

_ROUND_OFF = 1e-9


def views(instance: Instance, solution: Solution, verdict: Verdict, gap: str, flags: Mapping[str, Any]) -> Views:
    clock = clock_of(instance.calendar, flags)
    ledger = Ledger(instance.model_copy(update={"calendar": clock.calendar}), solution)
    book, title = order_book(ledger, clock, flags), f"Network plan: {instance.name}"
    chippers, terminals = accounts(ledger)
    decisions = sentences(chippers, terminals)
    overview = {"Chippers": tables.chippers(ledger, chippers), "Terminals": tables.terminals(ledger, terminals)}
    overview = {name: table for name, table in overview.items() if table.rows} | {"Plants": tables.plants(ledger)}
    weeks = tables.weeks(ledger)
    paid = {part: cost for part, cost in verdict.costs.items() if cost > _ROUND_OFF * verdict.objective}
    costs = Table(
        columns_of(("text", "Kind of cost"), ("amount", "Cost"), ("share", "Share")),
        [(part, cost, cost / verdict.objective) for part, cost in paid.items()],
    )

    def text() -> str:
        notes = "\n".join([*decisions, one_line(instance.origin or "")]).strip()
        return "\n" + "\n\n".join([*(table.text() for table in (*overview.values(), weeks)), notes]).rstrip()

    def html() -> str:
        from chipbench.problems._forest.orders import page
        from chipbench.problems.network.show.charts import charts
        from chipbench.toolkit.pages import render

        body = render(
            Path(__file__).with_name("overview.html.j2"),
            verdict=verdict,
            findings=[gap, *decisions],
            overview=overview,
            costs=costs,
            charts=charts(ledger),
            weeks=weeks,
            schedule=page.schedule(book),
            grid=page.grid,
        )
        return page.page(book, title, verdict, body, origin=instance.origin)

    def xlsx() -> bytes:
        from chipbench.problems._forest.cells import Cells
        from chipbench.problems._forest.orders import sheets
        from chipbench.problems._forest.workbook import workbook
        from chipbench.problems.network.replanning.sheets import entry_sheets

        def fill(cells: Cells) -> None:
            sheets.schedule(cells, book)
            own = {"Costs": costs, **overview, "Weeks": weeks}
            for name, table in (own | {"Haulage": tables.haulage(ledger), "Stocks": tables.stocks(ledger)}).items():
                cells.table(name, table, landscape=len(table.columns) > 7)

        said = [gap, *decisions, book.working_day(), book.trucks(), instance.origin]
        summary = partial(sheets.summary, title=title, verdict=verdict, sentences=said, figures={})
        entries = entry_sheets(instance, solution)
        return workbook([summary, partial(sheets.lists, book=book), entries, fill], dated=clock.dated)

    return with_orders({"text": text, "csv": partial(work_list_csv, book), "html": html, "xlsx": xlsx}, book, verdict)
