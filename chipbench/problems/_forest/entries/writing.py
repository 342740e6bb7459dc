"""Writes the entry sheets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from xlsxwriter.utility import xl_range_abs

from chipbench.problems._forest.cells import HEADER, RULED, Cells
from chipbench.problems._forest.entries import stamp
from chipbench.problems._forest.entries.layout import CHOICES, Field, Sheet, sheets
from chipbench.problems._forest.entries.rows import Entries, Forest, Row
from chipbench.toolkit.documents import LARGEST

_YELLOW, _GREY = "#fff6c8", "#667085"
_FORMATS = {"amount": "#,##0.0", "count": "0", "week": "General"}
_WIDTH, _NOTE_WIDTH = 14, 112
_SPARE_ROWS = 30


def write_entries(forest: Forest, plan: BaseModel, entries: Entries, inventory: BaseModel, cells: Cells) -> None:
    labels = _week_labels(forest)
    choices: dict[str, Sequence[Any]] = {"week": labels, **CHOICES, **forest.ids}
    lists = {
        kind: f"={stamp.SHEET}!{xl_range_abs(0, column, len(values) - 1, column)}"
        for column, (kind, values) in enumerate(choices.items(), start=1)
        if values
    }
    for layout in sheets(forest):
        _sheet(cells, layout, getattr(entries, layout.key), labels, lists)
    hidden = cells.sheet(stamp.SHEET)
    for column, values in enumerate([stamp.stamp_lines(forest, plan, inventory), *choices.values()]):
        for row, value in enumerate(values):
            cells.write(hidden, row, column, value)
    hidden.hide()


def _week_labels(forest: Forest) -> list[int | str]:
    """The planner's numbers, but for those that come twice."""
    calendar, weeks = forest.calendar, range(1, forest.weeks + 1)
    uses = Counter(map(calendar.number, weeks))
    return [calendar.number(week) if uses[calendar.number(week)] == 1 else calendar.unique(week) for week in weeks]


def _sheet(
    cells: Cells, layout: Sheet, rows: Sequence[Row], labels: Sequence[int | str], lists: Mapping[str, str]
) -> None:
    sheet, fields = cells.sheet(layout.name, landscape=True), layout.fields
    sheet.set_tab_color("#e6b800")
    across = max(len(fields), _NOTE_WIDTH // _WIDTH)
    sheet.set_column(0, across - 1, _WIDTH)
    style = cells.style(text_wrap=True, valign="top")
    sheet.merge_range(0, 0, 0, across - 1, layout.note, style)
    sheet.set_row(0, 8 + 15 * sum(1 + len(line) // (_WIDTH * across) for line in layout.note.splitlines()))
    last = len(rows) + 1 + _SPARE_ROWS * layout.open_ended
    for column, field in enumerate(fields):
        values = [getattr(row, field.key) for row in rows]
        if field.kind == "week":
            values = [labels[week - 1] if week and week <= len(labels) else week for week in values]
        widest = max((len(value) + 5 for value in (field.header, *values) if isinstance(value, str)), default=0)
        sheet.set_column(column, column, min(max(widest, _WIDTH), 40))
        cells.write(sheet, 1, column, field.header, cells.style(**HEADER, **_alignment(field)))
        filled, spare = _style(cells, field, field.role == "entry"), _style(cells, field, field.role != "shown")
        for row in range(2, last + 1):
            inside = row - 2 < len(values)
            cells.write(sheet, row, column, values[row - 2] if inside else None, filled if inside else spare)
        if field.role != "shown":
            sheet.data_validation(2, column, last, column, _validation(field, lists))
    sheet.set_row(1, 22)
    sheet.freeze_panes(2, 0)
    sheet.repeat_rows(1)
    sheet.autofilter(1, 0, last, len(fields) - 1)


def _alignment(field: Field) -> dict[str, Any]:
    return {"align": "right" if field.kind == "amount" else "left", "indent": 1}


def _style(cells: Cells, field: Field, marked: bool) -> Any:
    colours = {"bg_color": _YELLOW, "left": 1, "left_color": "white"} if marked else {}
    colours |= {"font_color": _GREY} if field.role == "shown" else {}
    return cells.style(num_format=_FORMATS.get(field.kind, "@"), **RULED | _alignment(field) | colours)


def _validation(field: Field, lists: Mapping[str, str]) -> dict[str, Any]:
    """A list only warns, since a new import may have added to it."""
    hint = {"input_message": field.hint} if field.hint else {}
    if field.kind in ("amount", "count"):
        return {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": LARGEST} | hint
    if field.kind not in lists:
        return {"validate": "any", "input_message": field.hint or "There is none yet."}
    return {"validate": "list", "source": lists[field.kind], "error_type": "warning"} | hint
