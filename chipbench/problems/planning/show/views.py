"""The views that `chipbench show` asks for. Each imports its library only when it is made."""

from collections.abc import Mapping
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.orders.views import Views, with_orders
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.problems.planning.show.text import terminal, timetable_csv
from chipbench.problems.planning.show.year import Year


def views(instance: Instance, solution: Solution, verdict: Verdict, gap: str, flags: Mapping[str, Any]) -> Views:
    year = Year(instance, solution, verdict, gap, flags)

    def html() -> str:
        from chipbench.problems.planning.show.page import page

        return page(year)

    def xlsx() -> bytes:
        from chipbench.problems.planning.replanning.sheets import entry_sheets
        from chipbench.problems.planning.show.workbook import plan_workbook

        return plan_workbook(year, entries=[entry_sheets(instance, solution)])

    own: Views = {"text": lambda: terminal(year), "csv": lambda: timetable_csv(year), "html": html, "xlsx": xlsx}
    return with_orders(own, year.orders, verdict)
