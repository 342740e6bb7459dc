"""A plan as text: for the terminal, as CSV, and cell by cell for the page."""

from datetime import date, time
from typing import Any

from chipbench.problems._forest.tables import Column, Table
from chipbench.problems.planning.show import tables, wording
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.tables import csv_text, text_table

_STANDS_NAMED = 8
_NOT_IN_TERMINAL = "Districts", "Policy m³", "Chipping h", "Stand moves h", "District moves h", "Stock for 5% m³"


def spell(year: Year, column: Column, value: Any) -> str:
    return year.clock.spell(value) if column.kind == "moment" and value is not None else column.spell(value)


def terminal(year: Year) -> str:
    def laid_out(table: Table) -> str:
        rows = ([spell(year, *cell) for cell in zip(table.columns, row, strict=True)] for row in table.rows)
        return text_table([c.header for c in table.columns], rows, [c.header for c in table.columns if c.numeric])

    shown = [tables.weeks(year).without(*_NOT_IN_TERMINAL), tables.visits(year, _STANDS_NAMED)]
    shown += [tables.districts(year)] if year.left_standing else []
    return "\n" + "\n\n".join([*map(laid_out, shown), "\n".join([wording.working_day(year), *wording.findings(year)])])


def timetable_csv(year: Year) -> str:
    def cell(value: object) -> object:
        if isinstance(value, time):
            return f"{value:%H:%M}"
        return value.isoformat() if isinstance(value, date) else value

    table = tables.steps(year)
    headers = [column.header.lower().replace(" ", "_").replace("³", "3") for column in table.columns]
    return csv_text(headers, (map(cell, row) for row in table.rows), for_excel=True)
