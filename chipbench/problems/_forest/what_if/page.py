"""A study as a page, with plots of cost and of stock."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from chipbench.problems._forest.charts import chart, legend, week_axis
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.what_if.study import Row, signed, table
from chipbench.toolkit.pages import COLOURS, label, render, series_style
from chipbench.toolkit.tables import number

_LINES_PER_PLOT = 6
_LETTERS = 34
"""Of a case's name, in a plot."""
_PART_COLOURS = (*COLOURS, "#9ca3af", "#8c6d31", "#6a51a3")


def page(name: str, calendar: Calendar | None, rows: Sequence[Row], method: str) -> str:
    headers, cells, numeric = table(rows)
    planned, compared = [row for row in rows if row.plan], [row for row in rows if row.change]
    groups = [planned[start : start + _LINES_PER_PLOT] for start in range(0, len(planned), _LINES_PER_PLOT)]
    peak = max((max(row.stock) for row in planned), default=0.0)
    changes, costs = partial(_changes, compared), partial(_costs, rows)
    return render(
        Path(__file__).with_name("page.html.j2"),
        name=name,
        method=method,
        headers=headers,
        cells=list(zip(rows, cells, strict=True)),
        numeric=numeric,
        base=next(row for row in rows if row.base),
        noted=[row for row in rows if row.notes],
        found=[row for row in rows if row.finding],
        change_plot=compared and chart(changes, "The change in cost of each case", 0.8 + 0.45 * len(compared)),
        cost_plot=planned and chart(costs, "The cost of each case, by kind", 1.3 + 0.45 * len(rows)),
        stock_plots=[
            chart(partial(_stocks, group, calendar, peak), "The closing stock of each week", 2.6 + 0.2 * len(group))
            for group in groups
        ],
    )


def _bars(figure: Figure, rows: Sequence[Row], figures: Sequence[str], words: str) -> Axes:
    """Axes for a bar to each case, whose name and figure stand above it."""
    axes = figure.add_subplot()
    for place, (row, said) in enumerate(zip(rows, figures, strict=True)):
        for x, side, text in ((0, "left", label(row.label, _LETTERS + 6 - len(said))), (1, "right", said)):
            weight = "bold" if row.base else "normal"
            axes.text(x, place - 0.26, text, transform=axes.get_yaxis_transform(), ha=side, weight=weight)
    axes.set(ylim=(len(rows) - 0.6, -0.7), yticks=[], xlabel=words)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:z,.12g}"))
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.spines["left"].set_visible(False)
    return axes


def _costs(rows: Sequence[Row], figure: Figure) -> None:
    axes = _bars(figure, rows, [number(row.cost) if row.plan else "no plan" for row in rows], "cost")
    left = [0.0] * len(rows)
    for part, colour in zip(rows[0].subject.parts, _PART_COLOURS, strict=False):
        if any(widths := [row.costs[part] if row.costs else 0.0 for row in rows]):
            axes.barh(range(len(rows)), widths, 0.36, left, color=colour, label=part)
            left = [start + width for start, width in zip(left, widths, strict=True)]
    axes.set_xlim(0, max(left) or 1)
    legend(figure)


def _changes(rows: Sequence[Row], figure: Figure) -> None:
    """A bar for each change, pale unless it is proven, and a line over all that the bounds allow."""
    changes = [row.change for row in rows if row.change]
    axes = _bars(figure, rows, [signed(change.amount) for change in changes], "change in cost from the base")
    for place, change in enumerate(changes):
        colour = COLOURS[1 if change.amount > 0 else 2] if change.evidence == "proven" else "#c4cad3"
        axes.barh(place, change.amount, 0.36, color=colour)
        axes.vlines(0, place - 0.22, place + 0.22, color=COLOURS[4], linewidth=0.8)
        if change.least is not None and change.most is not None:
            axes.plot([change.least, change.most], [place, place], color=COLOURS[4], linewidth=1, marker="|")


def _stocks(rows: Sequence[Row], calendar: Calendar | None, peak: float, figure: Figure) -> None:
    """All such plots of a page share one scale."""
    axes, top = figure.add_subplot(), peak or 1.0
    for index, row in enumerate(rows):
        weeks, every = range(1, len(row.stock) + 1), len(row.stock) // 15 + 1
        axes.plot(weeks, row.stock, label=label(row.label, _LETTERS), markevery=every, **series_style(index))
    axes.set(ylabel=f"closing stock, {rows[0].subject.stock_unit}", ylim=(-0.03 * top, 1.05 * top))
    week_axis(axes, calendar, len(rows[0].stock))
    figure.legend(loc="outside lower left")
