"""The sheets that every plan's workbook has: its summary, schedule, work list and deliveries."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.cells import BLUE, HEADER, RULED, Cells
from chipbench.problems._forest.orders import tables
from chipbench.problems._forest.orders.book import WEEKS_IN_A_BLOCK, OrderBook
from chipbench.problems._forest.tables import Column, Table
from chipbench.toolkit.tables import one_line

_LINE_LETTERS = 105
_SCHEDULE_ROWS, _LIST_ROWS = 26, 48
"""On a page."""
_MOST_BREAKS = 1_000


def summary(
    cells: Cells, title: str, verdict: Verdict, sentences: Iterable[str | None], figures: Mapping[str, float]
) -> None:
    """The costs come before ``figures``."""
    sheet = cells.sheet("Summary")
    for column, width in enumerate((44, 16, 40)):
        sheet.set_column(column, column, width)

    def paragraph(row: int, text: str, **properties: Any) -> None:
        style = cells.style(text_wrap=True, valign="top", **properties)
        sheet.merge_range(row, 0, row, 2, "", style)
        cells.write(sheet, row, 0, text, style)
        sheet.set_row(row, min(15 * (1 + len(one_line(text)) // _LINE_LETTERS) + 8, 400))

    cells.write(sheet, 0, 0, title, cells.style(bold=True, font_size=16))
    sheet.set_row(0, 28)
    faults = [violation.message for violation in verdict.violations]
    state = f"Infeasible: {len(faults):,} violation(s)." if faults else "The plan keeps every rule."
    paragraph(1, state, bold=True, font_color="#b23c00" if faults else "#00704f")
    said = [*faults, *filter(None, sentences)]
    for row, sentence in enumerate(said, start=2):
        paragraph(row, sentence)
    costs = {"Total cost": verdict.objective} | {f"of which {part}": cost for part, cost in verdict.costs.items()}
    styles = cells.styles([Column("", "text"), Column("", "amount")], bg_color="#f5f7f9")
    for row, figure in enumerate([*costs.items(), *figures.items()], start=len(said) + 3):
        cells.write_row(sheet, row, figure, styles)


def schedule(cells: Cells, book: OrderBook) -> None:
    """Districts against weeks, which is a Gantt chart too. A cell says when work starts there, or who does it."""
    sheet, blocks, several = cells.sheet("Schedule", landscape=True), list(book.schedule()), book.several_chippers
    sheet.set_column(0, 0, min(max((len(name) for _, rows in blocks for name in rows), default=0) + 8, 40))
    sheet.set_column(1, WEEKS_IN_A_BLOCK, 11)
    sheet.freeze_panes(0, 1)
    sheet.set_default_row(22)
    header, ruled = cells.style(**HEADER, align="center"), cells.style(**RULED | {"valign": "vcenter"}, bold=True)
    start = {"num_format": "ddd hh:mm", "align": "center", "valign": "vcenter", "border": 1, "border_color": "white"}
    busy = cells.style(**start, bg_color=BLUE, font_color="white", shrink=True)
    parked, row, tops = cells.style(**start, bg_color="#e6eaef"), 0, []
    for weeks, rows in blocks:
        tops.append(row)
        titles = [f"Week {book.clock.calendar.number(week)}" for week in weeks]
        cells.write_row(sheet, row, ["District", *titles], [cells.style(**HEADER)] + [header] * len(weeks))
        if cells.dated:
            style = cells.style(**HEADER, align="center", num_format="d mmm")
            cells.write_row(sheet, row := row + 1, [None, *map(book.clock.monday, weeks)], [style] * (len(weeks) + 1))
        for district, visits in rows.items():
            cells.write_row(sheet, row := row + 1, [district] + [None] * len(weeks), [ruled] * (len(weeks) + 1))
            for week, shifts in visits.items():
                value = ", ".join(shift.task.chipper for shift in shifts) if several else shifts[0].start
                cells.write(sheet, row, week - weeks[0] + 1, value, busy if shifts[0].task.stand else parked)
        row += 2
    sheet.set_h_pagebreaks(_breaks([*tops, row], _SCHEDULE_ROWS))


def lists(cells: Cells, book: OrderBook) -> None:
    """Each can be filtered by any column."""
    kinds = {party.kind for party in book.parties}
    if "chipper" in kinds:
        blocks = [(shift.task.week, shift.task.chipper) for shift in book.shifts]
        _in_blocks(cells, "Work list", tables.compact(tables.work_list(book)), blocks)
    if kinds - {"chipper"}:
        _in_blocks(cells, "Deliveries", tables.compact(tables.deliveries(book)), [each.day for each in book.deliveries])


def _in_blocks(cells: Cells, name: str, table: Table, blocks: Sequence[object]) -> None:
    """``blocks`` holds each row's block, which begins with a line and is kept on one page."""
    tops = [row for row, (above, own) in enumerate(pairwise([None, *blocks]), start=1) if own != above]
    sheet = cells.table(name, table, landscape=True, tops=set(tops))
    sheet.set_h_pagebreaks(_breaks([*tops, len(blocks) + 1], _LIST_ROWS)[:_MOST_BREAKS])


def _breaks(tops: list[int], page_rows: int) -> list[int]:
    """Before each block that would run over its page. ``tops`` are the blocks' first rows, and the row after them."""
    breaks = tops[:1]
    for top, bottom in pairwise(tops[1:]):
        if bottom - breaks[-1] > page_rows:
            breaks.append(top)
    return breaks[1:]
