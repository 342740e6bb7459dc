"""A solution for `chipbench show`: its periods and routes in the terminal and on a page, and its stops as CSV."""

import csv
import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from rich.console import Console

from chipbench.io.escaping import csv_cell
from chipbench.plugin.problem import Verdict
from chipbench.problems.pidrp.balances import Entry, Round, ledger
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.report.terminal import number, print_table, say

_TEXT_COLUMNS = "Depot", "Stops, with the amount for each"


class _Table(NamedTuple):
    title: str
    headers: list[str]
    rows: list[list[str]]

    @property
    def numeric(self) -> list[str]:
        return [header for header in self.headers if header not in _TEXT_COLUMNS]


def views(
    instance: Instance, solution: Solution, verdict: Verdict, gap: str, flags: Mapping[str, Any]
) -> dict[str, Callable[[], str | bytes]]:
    entries = ledger(instance, solution)
    tables = [_periods(entries), _routes(entries)]

    def html() -> str:
        from chipbench.problems.pidrp.picture import picture  # it imports matplotlib
        from chipbench.report.page import render

        drawn = picture(instance, solution) if verdict.feasible else None
        template = Path(__file__).with_name("routes.html.j2")
        return render(template, instance=instance, verdict=verdict, gap=gap, picture=drawn, tables=tables)

    return {"text": lambda: _terminal(instance, tables), "csv": lambda: _stops_csv(entries), "html": html}


def _periods(entries: list[Entry]) -> _Table:
    def row(entry: Entry) -> list[str]:
        flows = entry.production, entry.delivered, entry.demand
        stocks = entry.terminal_stock, sum(entry.plant_stocks.values())
        return [str(entry.number), *map(number, flows + stocks), str(len(entry.rounds))]

    headers = ["Period", "Production", "Delivered", "Demand", "Terminal stock", "Plant stock", "Routes"]
    return _Table("Periods", headers, [row(entry) for entry in entries])


def _routes(entries: list[Entry]) -> _Table:
    def row(period: int, each: Round) -> list[str]:
        stops = " > ".join(f"{stop.plant} ({number(stop.amount)})" for stop in each.route.stops)
        figures = map(number, (each.load, each.distance, each.cost))
        return [str(period), each.route.depot, str(each.truck), *figures, stops]

    headers = ["Period", _TEXT_COLUMNS[0], "Truck", "Load", "Distance", "Cost", _TEXT_COLUMNS[1]]
    return _Table("Routes", headers, [row(entry.number, each) for entry in entries for each in entry.rounds])


def _terminal(instance: Instance, tables: list[_Table]) -> str:
    console = Console(file=(buffer := io.StringIO()), width=100_000, force_terminal=False, color_system=None)
    for table in tables:
        console.line()
        print_table(console, table.headers, table.rows, table.numeric)
    if instance.origin:
        say(console, f"\n{instance.origin}")
    return buffer.getvalue().rstrip("\n")


def _stops_csv(entries: list[Entry]) -> str:
    """Text is quoted and numbers are not. A byte-order mark tells Excel that letters beyond ASCII are UTF-8."""
    buffer = io.StringIO()
    buffer.write("period,depot,truck,stop,plant,amount,closing_stock\n")
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    rounds = [(entry, each) for entry in entries for each in entry.rounds]
    for entry, each in rounds:
        for place, stop in enumerate(each.route.stops, start=1):
            stock = entry.plant_stocks.get(stop.plant, "")
            cells = entry.number, each.route.depot, each.truck, place, stop.plant, stop.amount, stock
            writer.writerow(round(cell, 6) + 0.0 if isinstance(cell, float) else csv_cell(cell) for cell in cells)
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text
