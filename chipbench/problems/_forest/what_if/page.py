"""A study as a page, with plots of cost and of stock."""

from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from chipbench.problems._forest.what_if.study import Row, table
from chipbench.toolkit.pages import COLOURS, drawing, inline_svg, label, render, series_style
from chipbench.toolkit.tables import number

_LINES_PER_PLOT = 6


def page(name: str, rows: Sequence[Row], method: str) -> str:
    headers, cells, numeric = table(rows)
    planned = [row for row in rows if row.plan]
    groups = [planned[start : start + _LINES_PER_PLOT] for start in range(0, len(planned), _LINES_PER_PLOT)]
    peak = max((max(row.stock) for row in planned), default=0.0)
    return render(
        Path(__file__).with_name("page.html.j2"),
        name=name,
        method=method,
        headers=headers,
        cells=cells,
        numeric=numeric,
        noted=[row for row in rows if row.notes],
        found=[row for row in rows if row.finding],
        change_plot=_change_plot(compared) if (compared := [row for row in rows if row.change]) else None,
        cost_plot=_cost_plot(rows) if planned and not rows[0].subject.finding else None,
        stock_plots=[_stock_plot(group, peak) for group in groups],
    )


def _cost_plot(rows: Sequence[Row]) -> Markup:
    with drawing(9.0, 1.2 + 0.32 * len(rows)) as figure:
        axes, places, left = figure.add_subplot(), range(len(rows)), [0.0] * len(rows)
        for part, colour in zip(rows[0].subject.parts, COLOURS, strict=False):
            if any(widths := [row.costs[part] if row.costs else 0.0 for row in rows]):
                axes.barh(places, widths, 0.65, left, color=colour, label=part)
                left = [start + width for start, width in zip(left, widths, strict=True)]
        for place, row in enumerate(rows):
            words = number(row.cost) if row.plan else "no plan"
            axes.annotate(words, (left[place], place), (4, 0), textcoords="offset points", va="center")
        axes.set_yticks(places, [label(row.title, 60) for row in rows])
        axes.set(xlim=(0, 1.12 * max(left) or 1), ylim=(len(rows) - 0.4, -0.6), xlabel="cost")
        axes.grid(False, axis="y")
        if any(left):
            figure.legend(loc="outside upper right", ncols=len(rows[0].subject.parts), handlelength=1.2)
        return inline_svg(figure, "The cost of each case, split into holding, moves and purchases")


def _change_plot(rows: Sequence[Row]) -> Markup:
    """A bar for each change, pale unless it is proven, and a line over all that the bounds allow."""
    with drawing(9.0, 1.0 + 0.32 * len(rows)) as figure:
        axes = figure.add_subplot()
        for place, change in enumerate(row.change for row in rows if row.change):
            colour = COLOURS[1 if change.amount > 0 else 2] if change.evidence == "proven" else "#c4cad3"
            axes.barh(place, change.amount, 0.65, color=colour)
            if change.least is not None and change.most is not None:
                axes.plot([change.least, change.most], [place, place], color=COLOURS[4], linewidth=1, marker="|")
        axes.axvline(0, color=COLOURS[4], linewidth=0.8)
        axes.set_yticks(range(len(rows)), [label(row.title, 60) for row in rows])
        axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel="change in cost")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:z,.12g}"))
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.grid(False, axis="y")
        return inline_svg(figure, "The change in cost of each case")


def _stock_plot(rows: Sequence[Row], peak: float) -> Markup:
    """All such plots of a page share one scale."""
    with drawing(9.0, 3.4) as figure:
        axes, top = figure.add_subplot(), peak or 1.0
        for index, row in enumerate(rows):
            weeks, every = range(1, len(row.stock) + 1), len(row.stock) // 30 + 1
            axes.plot(weeks, row.stock, label=label(row.title, 60), markevery=every, **series_style(index))
        axes.set(xlabel="week", ylabel=f"closing stock, {rows[0].subject.stock_unit}", ylim=(-0.03 * top, 1.05 * top))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        figure.legend(loc="outside lower center", ncols=3 if len(rows[0].settings) < 3 else 2)
        return inline_svg(figure, "The closing stock of each week")
