"""Each stand's moisture: a figure, a curve from the sheet of drying, or one that follows from its felling date."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from chipbench.problems._forest.sheets.demand import Demand
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.stands import Stands
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.windows import When, place_of, read_whens
from chipbench.problems.network.importing.naming import find, look_up
from chipbench.toolkit.tables import count, some

_FRESH = 55.0
_SETTLES_AT = 42, 42, 35, 28, 25, 25, 25, 27, 30, 36, 40, 42
_PACE = 0.01, 0.01, 0.03, 0.06, 0.08, 0.09, 0.09, 0.08, 0.05, 0.03, 0.02, 0.01
"""By month: the moisture that felled wood tends to, and the share of the way there that it goes in a week.

They are our own round figures for northern Europe, not measurements.
"""
_OLDEST_WEEKS = 104
"""Wood that is older when the plan starts dries as wood of this age."""
_UNDATED_WEEKS = 4
"""With no dates there are no seasons, and stands that are felled within so many weeks share a curve."""

Points = dict[float, float]


@dataclass
class Curves:
    """Those of the sheet. Between its points a curve is straight, and beyond them level."""

    points: dict[str, Points] = field(default_factory=dict)
    by_age: bool = False
    """Whether the points are at weeks since felling, rather than at the plan's weeks."""

    def values(self, name: str, weeks: int, felled: int = 0) -> list[float]:
        at, moisture = zip(*sorted(self.points[name].items()), strict=True)
        values: list[float] = np.interp(np.arange(1, weeks + 1) - felled, at, moisture).round(2).tolist()
        return values


def read_curves(table: Table, demand: Demand) -> Curves:
    """A column for each curve, or the columns curve, week and moisture."""
    if not table.rows and table.columns:
        return Curves()
    key = "age" if "age" in table else "week"
    columns = {at: title for at, title in table.unused().items() if table.holds_numbers(at) and "curve" not in table}
    columns |= {table.columns["moisture"]: table.title("moisture")} if "moisture" in table else {}
    if key not in table or not columns:
        cure = "Head a column 'Week' or 'Weeks since felling', and give each curve a column of moisture in %."
        table.account.faults.append(f"{table.grid.place(table.header)}: holds no drying curves. {cure}")
        return Curves()
    table.describe("Drying", also_used=columns)
    weeks = table.numbers(key, as_written=True) if key == "age" else _places(table, demand)
    points: dict[str, Points] = defaultdict(dict)
    for at, title in columns.items():
        column = table.with_column("moisture", at, None)
        for row, moisture in column.percentages("moisture", 80, fraction_below=1).items():
            name = table.text(row, "curve", required=True) if "curve" in table else _curve_name(title)
            if is_blank(table.cell(row, key)):
                table.fault(row, key, "is blank. Fill it in, or delete the row.")
            elif row in weeks and abs(points[name].setdefault(weeks[row], moisture) - moisture) > 0:
                table.fault(row, key, f"has another moisture for {name!r} above. Keep one of them.")
    return Curves(dict(points), by_age=key == "age")


def _curve_name(title: str) -> str:
    return (
        re.sub(r"(?i)\s*[(\[][^()\[\]]*(?:%|moisture|per ?cent)[^()\[\]]*[)\]]|\s*%$", "", title)[:150] or title[:150]
    )


def _places(table: Table, demand: Demand) -> dict[int, float]:
    """A number that the plan lacks counts on from the row above, or back from the plan's first week."""
    places: dict[int, float] = {}
    numbers, before = [demand.calendar.number(week) for week in range(1, demand.weeks + 1)], (0, math.inf)
    for row, when in read_whens(table, "week").items():
        if isinstance(when, int) and (when in numbers or when <= 53):
            found = [week for week, number in enumerate(numbers, 1) if number == when]
            later, earlier = len(numbers) + (when - numbers[-1]) % 52, 1 - (numbers[0] - when) % 52
            found = found or [later if later - len(numbers) <= 1 - earlier else earlier]
            places[row] = next((week for week in found if week > before[0] and when != before[1]), found[0])
            before = int(places[row]), when
            continue
        try:
            places[row] = place_of(when, demand.calendar, demand.weeks)
        except ValueError as error:
            table.fault(row, "week", str(error))
    return places


def dry(table: Table, stands: Stands, curves: Curves, demand: Demand) -> dict[str, list[float]]:
    """Gives each stand its ``moisture``, and keeps it from being chipped before it is felled. Returns the curves."""
    account, drying, assumed = table.account, dict[str, list[float]](), 0
    named = {row: name for row in stands if (name := _named_curve(table, row, curves))}
    measured = table.with_rows(row for row in stands if not find(table.text(row, "moisture"), curves.points))
    figures, felled = measured.percentages("moisture", 80, fraction_below=1), _felling(table, stands, demand)
    only = next(iter(curves.points)) if len(curves.points) == 1 else None
    for row, stand in stands.items():
        curve = named.get(row) or (only if row not in figures and (row in felled) == curves.by_age else None)
        if curve and not curves.by_age:
            stand["moisture"], drying[curve] = curve, drying.get(curve) or curves.values(curve, demand.weeks)
        elif curve and row in felled:
            week = max(felled[row], -_OLDEST_WEEKS)
            stand["moisture"] = name = f"{curve}, felled {demand.calendar.monday(week) or f'in week {week}'}"
            drying[name] = drying.get(name) or curves.values(curve, demand.weeks, week)
        elif curve:
            key = "felled" if "felled" in table else "drying" if "drying" in table else "moisture"
            table.fault(row, key, f"the curve {curve!r} counts from the felling. Give the stand a date under 'Felled'.")
        elif row in figures:
            stand["moisture"] = figures[row]
        elif row in felled:
            name, start = _usual_start(felled[row], demand)
            stand["moisture"], drying[name] = name, drying.get(name) or _usual_curve(start, demand)
            assumed += 1
        else:
            stand["moisture"] = account.setting("moisture")
    if assumed:
        account.note(
            f"The drying curve of {count(assumed, 'stand')} with a felling date is an assumption, not a measurement: "
            f"{_FRESH:g}% moisture when felled, about 30% after a summer, a little more in winter. A sheet 'Drying' "
            "can give your own",
            assumed=True,
        )
    if idle := [
        repr(name) for name in curves.points if not any(used == name or used.startswith(f"{name}, ") for used in drying)
    ]:
        account.warnings.append(f"No stand dries by the curve {some(idle)}. Name it in the stands' column 'Drying'.")
    return drying


def _named_curve(table: Table, row: int, curves: Curves) -> str | None:
    if text := table.text(row, "drying"):
        return look_up(table, row, "drying", text, curves.points, "drying curve")
    return find(table.text(row, "moisture"), curves.points)


def _felling(table: Table, stands: Stands, demand: Demand) -> dict[int, int]:
    """The week of each felling, which may lie outside the plan. Chipping starts on the Monday that follows."""
    weeks: dict[int, int] = {}
    whens: dict[int, When] = read_whens(table, "felled")
    for row, when in whens.items():
        try:
            weeks[row] = place_of(when, demand.calendar, demand.weeks)
        except ValueError as error:
            table.fault(row, "felled", f"{error} A felling before the plan needs a date, as 2026-10-15.")
            continue
        ready = weeks[row] + (not isinstance(when, date) or when.weekday() > 0)
        if ready > stands[row].get("due_week", math.inf):
            table.fault(row, "felled", "is not before the due week. Change one of the two.")
        if ready > stands[row].get("earliest_week", 1):
            stands[row]["earliest_week"] = min(ready, demand.weeks + 1)
    return weeks


def _usual_start(felled: int, demand: Demand) -> tuple[str, int]:
    """The name of the assumed curve, and the week in which it starts. Stands that are felled in one month share it."""
    felled = min(max(felled, -_OLDEST_WEEKS), demand.weeks)
    if (monday := demand.calendar.monday(felled)) is None:
        first = felled - (felled - 1) % _UNDATED_WEEKS
        return f"assumed, felled from the plan's week {first}", first + _UNDATED_WEEKS // 2
    middle = (monday + timedelta(days=3)).replace(day=15)
    return f"assumed, felled {middle:%Y-%m}", place_of(middle, demand.calendar, demand.weeks)


def _usual_curve(felled: int, demand: Demand) -> list[float]:
    moisture, by_week = _FRESH, {}
    for week in range(felled + 1, demand.weeks + 1):
        months = [monday.month - 1] if (monday := demand.calendar.monday(week)) else range(len(_PACE))
        moisture += sum(_PACE[month] * (_SETTLES_AT[month] - moisture) for month in months) / len(months)
        by_week[week] = round(moisture, 1)
    return [by_week.get(week, _FRESH) for week in range(1, demand.weeks + 1)]
