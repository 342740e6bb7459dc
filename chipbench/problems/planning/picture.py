"""A plan as the districts of each week, above the stock."""

from itertools import accumulate

from matplotlib.axes import Axes

from chipbench.problems._forest.charts import week_axis
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.toolkit.pages import COLOURS, drawing, label, svg_document

_MOST_NAMES = 25


def picture(instance: Instance, solution: Solution) -> str:
    with drawing(5.0, 4.0) as figure:
        above, below = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        _districts(above, solution)
        _stock(below, instance, solution)
        return svg_document(figure)


def _districts(axes: Axes, solution: Solution) -> None:
    """In the order of first visits. A week is split evenly among its visits, and one without chipping is hollow."""
    visited = dict.fromkeys(visit.district for week in solution.weeks for visit in week.visits)
    rows = {district: row for row, district in enumerate(visited)}
    spans = [
        (number - 0.5 + place / len(week.visits), 1 / len(week.visits), visit)
        for number, week in enumerate(solution.weeks, start=1)
        for place, visit in enumerate(week.visits)
    ]
    path = [(start + step, rows[visit.district]) for start, width, visit in spans for step in (0, width)]
    axes.plot(*zip(*path, strict=True), color="#9ca3af", linewidth=0.6, zorder=1)
    for district, row in rows.items():
        own = [(start, width, visit) for start, width, visit in spans if visit.district == district]
        fills = [COLOURS[0] if visit.stands else "white" for _, _, visit in own]
        bars = [(start, width) for start, width, _ in own]
        axes.broken_barh(bars, (row - 0.3, 0.6), facecolors=fills, edgecolor=COLOURS[0], linewidth=0.5, zorder=2)
    named = list(rows)[:: -(-len(rows) // _MOST_NAMES)]
    axes.set_yticks([rows[name] for name in named], [label(name, 18) for name in named], fontsize=7)
    axes.set(ylim=(len(rows) - 0.4, -0.6), ylabel="district")


def _stock(axes: Axes, instance: Instance, solution: Solution) -> None:
    volumes = {stand.id: stand.volume for stand in instance.stands}
    changes = [
        sum(volumes[id_] for visit in plan.visits for id_ in visit.stands) + plan.purchase - week.demand
        for week, plan in zip(instance.weeks, solution.weeks, strict=True)
    ]
    closing = list(accumulate(changes, initial=instance.initial_inventory))[1:]
    edges = [week + 0.5 for week in range(len(closing) + 1)]
    axes.stairs([max(stock, 0) for stock in closing], edges, fill=True, color=COLOURS[5])
    axes.set_ylabel("stock, m³")
    week_axis(axes, instance.calendar, len(closing))
