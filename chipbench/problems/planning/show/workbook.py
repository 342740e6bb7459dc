"""A yearly plan as a workbook."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from chipbench.problems._forest.cells import BLUE, HEADER, RULED, Cells
from chipbench.problems._forest.tables import Column, Table
from chipbench.problems._forest.workbook import Part, workbook
from chipbench.problems.planning.show import tables, wording
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.tables import one_line

_STANDS_NAMED = 100
_LINE_LETTERS = 105
_PORTRAIT_ROWS, _LANDSCAPE_ROWS = 54, 26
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
    return workbook([partial(_sheets, year), *entries], dated=bool(year.clock.start_date))


def _sheets(year: Year, cells: Cells) -> None:
    weeks, steps = tables.weeks(year), tables.steps(year)
    _summary(cells, year)
    _schedule(cells, year)
    _charts(cells, weeks)
    cells.table("Weeks", weeks, landscape=True)
    cells.table("Visits", tables.visits(year, _STANDS_NAMED), landscape=True)
    _work_list(cells, year)
    cells.table("Timetable", steps if cells.dated else steps.without("Date", "End date"))
    cells.table("Districts", tables.districts(year))
    cells.table("Left standing", tables.left_standing(year))


def _summary(cells: Cells, year: Year) -> None:
    sheet, verdict = cells.sheet("Summary"), year.verdict
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 1, 16)
    sheet.set_column(2, 2, 40)

    def paragraph(row: int, text: str, **properties: Any) -> None:
        style = cells.style(text_wrap=True, valign="top", **properties)
        sheet.merge_range(row, 0, row, 2, "", style)
        cells.write(sheet, row, 0, text, style)
        sheet.set_row(row, min(15 * (1 + len(one_line(text)) // _LINE_LETTERS) + 8, 400))

    cells.write(sheet, 0, 0, f"Chipping plan: {year.instance.name}", cells.style(bold=True, font_size=16))
    sheet.set_row(0, 28)
    state = (
        "The plan keeps every rule." if verdict.feasible else f"Infeasible: {len(verdict.violations):,} violation(s)."
    )
    paragraph(1, state, bold=True, font_color="#00704f" if verdict.feasible else "#b23c00")
    sentences = [violation.message for violation in verdict.violations]
    sentences += filter(None, [year.gap, *wording.findings(year), wording.working_day(year), year.instance.origin])
    for row, sentence in enumerate(sentences, start=2):
        paragraph(row, sentence)
    figures = {"Total cost": verdict.objective} | {f"of which {part}": cost for part, cost in verdict.costs.items()}
    figures |= {"Mean stock, m³": year.mean_stock, "Stock under today's policy, m³": year.policy_stock}
    figures |= {"Holding cost saved": year.saving} if verdict.feasible else {}
    styles = cells.styles([Column("", "text"), Column("", "amount")], bg_color="#f5f7f9")
    for row, figure in enumerate(figures.items(), start=len(sentences) + 3):
        cells.write_row(sheet, row, figure, styles)


def _schedule(cells: Cells, year: Year) -> None:
    """Districts against weeks, which is a Gantt chart too."""
    sheet = cells.sheet("Schedule", landscape=True)
    sheet.set_column(0, 0, min(max(len(district.id) for district in year.instance.districts) + 8, 40))
    sheet.set_column(1, tables.WEEKS_IN_A_BLOCK, 11)
    sheet.freeze_panes(0, 1)
    sheet.set_default_row(22)
    header, ruled = cells.style(**HEADER, align="center"), cells.style(**RULED | {"valign": "vcenter"}, bold=True)
    start = {"num_format": "ddd hh:mm", "align": "center", "valign": "vcenter", "border": 1, "border_color": "white"}
    busy, parked = cells.style(**start, bg_color=BLUE, font_color="white"), cells.style(**start, bg_color="#e6eaef")
    row, tops = 0, []
    for weeks, rows in tables.schedule(year):
        tops.append(row)
        titles = [f"Week {week.number}" for week in weeks]
        cells.write_row(sheet, row, ["District", *titles], [cells.style(**HEADER)] + [header] * len(weeks))
        if cells.dated:
            style = cells.style(**HEADER, align="center", num_format="d mmm")
            cells.write_row(sheet, row := row + 1, [None, *(w.monday for w in weeks)], [style] * (len(weeks) + 1))
        for district, stays in rows.items():
            cells.write_row(sheet, row := row + 1, [district] + [None] * len(weeks), [ruled] * (len(weeks) + 1))
            for week, stay in stays.items():
                column = week - weeks[0].number + 1
                cells.write(sheet, row, column, stay.work[0].start, busy if stay.visit.stands else parked)
        row += 2
    sheet.set_h_pagebreaks(_breaks([*tops, row], _LANDSCAPE_ROWS))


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


def _work_list(cells: Cells, year: Year) -> None:
    sheet, table = cells.sheet("Work list"), tables.work_list(year)
    rows, columns = tables.by_week(table), table.columns[1:]
    cells.head(sheet, table.without("Week"))
    chipping, moving = cells.styles(columns), cells.styles(columns, bg_color="#fff8e8")
    banner = cells.style(bold=True, font_color="white", bg_color=BLUE)
    row, tops = 1, []
    for week in year.weeks:
        tops.append(row)
        title = f"Week {week.number}: {week.chipped:,.2f} m³ in {week.hours():,.1f} of {week.available:g} hours"
        title += f"; buy {week.bought:,.2f} m³" if week.bought else ""
        cells.write_row(sheet, row, [title] + [None] * (len(columns) - 1), [banner] * len(columns))
        for values in rows[week.number]:
            cells.write_row(sheet, row := row + 1, values, chipping if "Chip" in values[2] else moving)
        row += 2
    sheet.set_h_pagebreaks(_breaks([*tops, row], _PORTRAIT_ROWS))


def _breaks(tops: list[int], page_rows: int) -> list[int]:
    """Before each block that would run over its page. ``tops`` are the blocks' first rows, and the row after them."""
    breaks = tops[:1]
    for top, bottom in pairwise(tops[1:]):
        if bottom - breaks[-1] > page_rows:
            breaks.append(top)
    return breaks[1:]
