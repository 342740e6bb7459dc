"""The views that `chipbench show` asks for. Each imports its library only when it is made."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.tables import Table, columns_of
from chipbench.problems.network.schema import Instance, Solution
from chipbench.problems.network.show import tables
from chipbench.problems.network.show.decisions import accounts, sentences
from chipbench.problems.network.show.ledger import Ledger
from chipbench.toolkit.tables import csv_text, one_line, text_table

_MOST_STEPS_ON_A_PAGE = 5_000


def views(
    instance: Instance, solution: Solution, verdict: Verdict, gap: str, flags: Mapping[str, Any]
) -> dict[str, Callable[[], str | bytes]]:
    ledger = Ledger(instance, solution)
    chippers, terminals = accounts(ledger)
    decisions = sentences(chippers, terminals)
    costs = Table(
        columns_of(("text", "Kind of cost"), ("amount", "Cost"), ("share", "Share")),
        [(part, cost, cost / verdict.objective) for part, cost in verdict.costs.items() if cost and verdict.objective],
    )
    overview = {"Chippers": tables.chippers(ledger, chippers), "Terminals": tables.terminals(ledger, terminals)}
    overview = {title: table for title, table in overview.items() if table.rows} | {"Plants": tables.plants(ledger)}
    weeks = tables.weeks(ledger)

    def text() -> str:
        notes = "\n".join([*decisions, one_line(instance.origin or "")]).strip()
        return "\n" + "\n\n".join([*map(_laid_out, [*overview.values(), weeks]), notes]).rstrip()

    def csv() -> str:
        table = tables.work_list(ledger)
        headers = ["chipper", "week", "work", "district", "stand", "hours", "km", "m3", "moisture", "to"]
        return csv_text(headers, table.rows, for_excel=True)

    def html() -> str:
        from chipbench.problems.network.show.charts import charts
        from chipbench.toolkit.pages import render

        work = tables.work_list(ledger)
        lists = {each.id: Table(work.columns[1:], []) for each in chippers if each.used}
        for row in work.rows[:_MOST_STEPS_ON_A_PAGE]:
            lists[row[0]].rows.append(row[1:])
        return render(
            Path(__file__).with_name("plan.html.j2"),
            instance=instance,
            verdict=verdict,
            gap=gap,
            decisions=decisions,
            overview=overview | {"Costs": costs},
            charts=list(charts(ledger)),
            weeks=weeks,
            lists={id_: table for id_, table in lists.items() if table.rows},
            left_out=max(len(work.rows) - _MOST_STEPS_ON_A_PAGE, 0),
        )

    def xlsx() -> bytes:
        from chipbench.problems._forest.cells import Cells
        from chipbench.problems._forest.workbook import Part, workbook

        state = "The plan keeps every rule." if verdict.feasible else "The plan is infeasible."
        said = [f"Network plan: {instance.name}", f"{state} It costs {verdict.objective:,.2f}.", gap, *decisions]
        said += [*(violation.message for violation in verdict.violations), instance.origin or ""]
        sheets = {"Summary": Table(columns_of(("list", "Summary")), [(line,) for line in said if line]), "Costs": costs}
        sheets |= overview | {"Weeks": weeks, "Work list": tables.work_list(ledger)}
        sheets |= {"Haulage": tables.haulage(ledger), "Stocks": tables.stocks(ledger)}

        def fill(cells: Cells) -> None:
            for name, table in sheets.items():
                cells.table(name, table, landscape=len(table.columns) > 7)

        entries: list[Part] = []  # they write the sheets that the planner fills in
        return workbook([fill, *entries], dated=False)

    return {"text": text, "csv": csv, "html": html, "xlsx": xlsx}


def _laid_out(table: Table) -> str:
    rows = ([column.spell(cell) for column, cell in zip(table.columns, row, strict=True)] for row in table.rows)
    return text_table([c.header for c in table.columns], rows, [c.header for c in table.columns if c.numeric])
