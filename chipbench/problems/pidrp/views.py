"""A solution for `chipbench show`: its periods and routes in the terminal and on a page, and its stops as CSV."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from chipbench import Verdict
from chipbench.problems.pidrp.balances import Entry, Round, balances
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.toolkit.tables import csv_text, number, text_table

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
    entries = balances(instance, solution)
    tables = [_periods(entries), _routes(entries)]

    def html() -> str:
        from chipbench.problems.pidrp.picture import maps, stocks_chart  # it imports matplotlib
        from chipbench.toolkit.pages import render

        drawn, undrawn = maps(instance, entries) if verdict.feasible else ([], 0)
        return render(
            Path(__file__).with_name("routes.html.j2"),
            instance=instance,
            verdict=verdict,
            gap=gap,
            picture=stocks_chart(entries) if verdict.feasible else None,
            maps=drawn,
            undrawn=undrawn,
            tables=tables,
        )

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
    blocks = [text_table(table.headers, table.rows, table.numeric) for table in tables]
    return "\n" + "\n\n".join(filter(None, [*blocks, instance.origin]))


def _stops_csv(entries: list[Entry]) -> str:
    rows = (
        (entry.number, each.route.depot, each.truck, place, stop.plant, stop.amount, entry.plant_stocks.get(stop.plant))
        for entry in entries
        for each in entry.rounds
        for place, stop in enumerate(each.route.stops, start=1)
    )
    return csv_text(["period", "depot", "truck", "stop", "plant", "amount", "closing_stock"], rows, for_excel=True)
