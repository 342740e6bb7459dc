"""A yearly plan as a workbook."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from chipbench.problems._forest.cells import BLUE, Cells
from chipbench.problems._forest.orders import sheets
from chipbench.problems._forest.tables import Table
from chipbench.problems._forest.workbook import Part, workbook
from chipbench.problems.planning.show import tables, wording
from chipbench.problems.planning.show.year import Year

_STANDS_NAMED = 100
_CHARTS = (
    ("Demand and production, m³", {"Chipped m³": "#56b4e9", "Bought m³": "#e69f00"}, "Demand m³"),
    ("Closing stock and today's policy, m³", {"Stock m³": "#009e73"}, "Policy m³"),
    ("Hours", {"Chipping h": BLUE, "Stand moves h": "#56b4e9", "District moves h": "#e69f00"}, "Available h"),
    ("Chance of running short", {"Chance short": "#d55e00"}, None),
)
"""A title, the stacked columns with their colours, and the line."""
_CHART_ROWS = 15


def plan_workbook(year: Year, entries: Sequence[Part] = ()) -> bytes:
    """``entries`` write the sheets that the planner fills in."""
    parts: list[Part] = [
        partial(_summary, year),
        partial(sheets.lists, book=year.orders),
        *entries,
        partial(_sheets, year),
    ]
    return workbook(parts, dated=year.clock.dated)


def _summary(year: Year, cells: Cells) -> None:
    said = [year.gap, *wording.findings(year), year.orders.working_day(), year.orders.trucks(), year.instance.origin]
    figures = {"Mean stock, m³": year.mean_stock, "Stock under today's policy, m³": year.policy_stock}
    figures |= {"Holding cost saved": year.saving} if year.verdict.feasible else {}
    sheets.summary(cells, wording.title(year), year.verdict, said, figures)


def _sheets(year: Year, cells: Cells) -> None:
    weeks, steps = tables.weeks(year), tables.steps(year)
    sheets.schedule(cells, year.orders)
    _charts(cells, weeks)
    cells.table("Weeks", weeks, landscape=True)
    cells.table("Visits", tables.visits(year, _STANDS_NAMED), landscape=True)
    cells.table("Timetable", steps if cells.dated else steps.without("Date", "End date"))
    cells.table("Districts", tables.districts(year))
    cells.table("Left standing", tables.left_standing(year))


def _charts(cells: Cells, weeks: Table) -> None:
    sheet, headers = cells.sheet("Charts"), {column.header for column in weeks.columns}

    def series(header: str) -> dict[str, Any]:
        place, last = weeks.place(header), len(weeks.rows)
        return {"name": header, "categories": ["Weeks", 1, 0, last, 0], "values": ["Weeks", 1, place, last, place]}

    for index, (title, columns, line) in enumerate(_CHARTS):
        chart = cells.book.add_chart({"type": "column", "subtype": "stacked"})
        for header in filter(headers.__contains__, columns):
            chart.add_series(series(header) | {"fill": {"color": columns[header]}, "gap": 30})
        if line:
            over = cells.book.add_chart({"type": "line"})
            over.add_series(series(line) | {"line": {"color": "#222222", "width": 1.5}})
            chart.combine(over)
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_x_axis({"name": "Week", "label_position": "low", "interval_unit": -(-len(weeks.rows) // 18)})
        lines = {"visible": True, "line": {"color": "#e5e7eb"}}
        scale: dict[str, Any] = {"num_format": "#,##0"} if line else {"num_format": "0%", "min": 0, "max": 1}
        chart.set_y_axis({"major_gridlines": lines} | scale)
        chart.set_legend({"position": "right"} if line else {"none": True})
        chart.set_size({"width": 820, "height": 20 * _CHART_ROWS - 8})
        sheet.insert_chart(index * _CHART_ROWS, 0, chart, {"description": title})
