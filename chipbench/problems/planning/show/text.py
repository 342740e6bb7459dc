"""A plan as text: for the terminal, as CSV, and cell by cell for the page."""

import csv
import io
from datetime import date, time
from typing import Any

from rich.console import Console

from chipbench.io.escaping import csv_cell
from chipbench.problems.planning.show import tables, wording
from chipbench.problems.planning.show.tables import Column, Table
from chipbench.problems.planning.show.year import Year
from chipbench.report.terminal import print_table, say

_STANDS_NAMED = 8
_NOT_IN_TERMINAL = "Districts", "Policy m³", "Chipping h", "Stand moves h", "District moves h", "Stock for 5% m³"
_FORMATS = {"count": ",", "amount": "z,.2f", "share": ".0%", "time": "%H:%M"}


def spell(year: Year, column: Column, value: Any) -> str:
    if value is None:
        return ""
    return year.clock.spell(value) if column.kind == "moment" else format(value, _FORMATS.get(column.kind, ""))


def terminal(year: Year) -> str:
    console = Console(file=(buffer := io.StringIO()), width=10_000, force_terminal=False, color_system=None)

    def show(table: Table) -> None:
        console.line()
        rows = ([spell(year, *cell) for cell in zip(table.columns, row, strict=True)] for row in table.rows)
        print_table(console, [c.header for c in table.columns], rows, [c.header for c in table.columns if c.numeric])

    show(tables.weeks(year).without(*_NOT_IN_TERMINAL))
    show(tables.visits(year, _STANDS_NAMED))
    if year.left_standing:
        show(tables.districts(year))
    say(console, "\n".join(["", wording.working_day(year), *wording.findings(year)]))
    return buffer.getvalue().rstrip("\n")


def timetable_csv(year: Year) -> str:
    """Text is quoted and numbers are not. A byte-order mark tells Excel that letters beyond ASCII are UTF-8."""

    def cell(value: Any) -> object:
        if isinstance(value, date | time):
            return f"{value:%H:%M}" if isinstance(value, time) else value.isoformat()
        return round(value, 6) if isinstance(value, float) else csv_cell(value)

    table, buffer = tables.steps(year), io.StringIO()
    buffer.write(",".join(c.header.lower().replace(" ", "_").replace("³", "3") for c in table.columns) + "\n")
    csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(map(cell, r) for r in table.rows)
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text
