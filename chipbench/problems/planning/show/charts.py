"""The charts of a plan that run along its weeks."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from chipbench.problems.planning.show.timetable import TRANSPORT
from chipbench.problems.planning.show.year import ACCEPTED_RISK, Year
from chipbench.toolkit.pages import COLOURS, drawing, inline_svg, label

BLUE, RED, GREEN, _, BLACK, AMBER, SKY = COLOURS
_MOST_NAMES = 60
_WIDE, _HALF = 11.0, 5.4


def charts(year: Year) -> dict[str, Markup]:
    def chart(draw: Callable[[Axes, Year], None], description: str, width: float, height: float = 2.6) -> Markup:
        with drawing(width, height) as figure:
            axes = figure.add_subplot()
            axes.set(xlim=(0.5, len(year.weeks) + 0.5), xlabel="week")
            axes.xaxis.set_major_locator(MaxNLocator(13, integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]))
            axes.grid(False, axis="x")
            draw(axes, year)
            if axes.get_legend_handles_labels()[0]:
                figure.legend(loc="outside upper right", ncols=4, handlelength=1.6, columnspacing=1.2)
            return inline_svg(figure, description)

    rows = min(len({stay.visit.district for stay in year.stays}), _MOST_NAMES)
    return {
        "gantt": chart(_gantt, "Where the chipper is in each week", _WIDE, 1.3 + 0.22 * max(rows, 3)),
        "supply": chart(_supply, "Demand and production by week", _HALF),
        "stock": chart(_stock, "Closing stock by week, and today's policy", _HALF),
        "hours": chart(_hours, "Hours used and available by week", _HALF),
        "risk": chart(_risk, "The chance of running short by week", _HALF),
        "rates": chart(_rates, "The chipping rate of each stand, by its week", _HALF),
    }


def _edges(year: Year) -> list[float]:
    return [week + 0.5 for week in range(len(year.weeks) + 1)]


def _gantt(axes: Axes, year: Year) -> None:
    """A week's column stands for its available hours."""
    rows = {id_: row for row, id_ in enumerate(dict.fromkeys(stay.visit.district for stay in year.stays))}
    bars: defaultdict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for week in year.weeks:
        span, left = max(week.available, week.hours()) or 1.0, week.number - 0.5
        for stay in week.stays:
            row, start = rows[stay.visit.district], left + stay.work[0].worked / span
            end = start + stay.hours / span
            gone = end + sum(step.task.hours for step in stay.leaving) / span
            bars["at work"].append((row, start, end))
            bars["moving on"].append((row, end, gone))
            if stay is week.stays[-1]:
                there = rows[stay.leaving[-1].task.district] if stay.leaving else row
                bars["idle"].append((there, gone, left + 1))
    for name, colour in (("at work", BLUE), ("moving on", AMBER), ("idle", "#d5dbe3")):
        if spans := [(row, start, end) for row, start, end in bars[name] if end > start]:
            axes.fill_between(*_bands(spans), color=colour, linewidth=0, label=name, zorder=2)
    named = list(rows)[:: -(-len(rows) // _MOST_NAMES) or 1]
    axes.set_yticks([rows[name] for name in named], [label(name, 22) for name in named])
    axes.set(ylim=(max(len(rows), 1) - 0.4, -0.6), ylabel="district")
    axes.vlines(_edges(year), 0, 1, transform=axes.get_xaxis_transform(), color="#e5e7eb", linewidth=0.6, zorder=1)
    if len(year.weeks) <= 53:
        axes.set_xticks(range(1, len(year.weeks) + 1))
        axes.tick_params("x", length=0, labelsize=8)
    if year.clock.start_date:
        dated = year.weeks[:: -(-len(year.weeks) // 13)]
        above = axes.secondary_xaxis("top")
        above.set_xticks([week.number - 0.5 for week in dated], [f"{week.monday:%d %b}" for week in dated], fontsize=8)


def _bands(spans: list[tuple[int, float, float]]) -> tuple[list[float], list[float], list[float]]:
    """Bars as one artist: the arguments of ``fill_between``, with a gap after each bar."""
    xs = [x for _, start, end in spans for x in (start, end, np.nan)]
    rows = [row for row, _, _ in spans for _ in range(3)]
    return xs, [row - 0.36 for row in rows], [row + 0.36 for row in rows]


def _stack(axes: Axes, year: Year, layers: list[tuple[str, str, list[float]]]) -> None:
    floor = np.zeros(len(year.weeks))
    for name, colour, values in layers:
        axes.stairs(floor + values, _edges(year), baseline=floor, fill=True, color=colour, label=name)
        floor = floor + values


def _supply(axes: Axes, year: Year) -> None:
    bought = [("bought", AMBER, [week.bought for week in year.weeks])] if year.buys else []
    _stack(axes, year, [("chipped", SKY, [week.chipped for week in year.weeks]), *bought])
    axes.stairs([w.demand for w in year.weeks], _edges(year), baseline=None, color=BLACK, linewidth=1.3, label="demand")
    axes.set(ylabel="m³", ylim=(0, None))


def _stock(axes: Axes, year: Year) -> None:
    axes.stairs([week.stock for week in year.weeks], _edges(year), fill=True, color=GREEN, label="closing stock")
    axes.axhline(year.policy_stock, color=RED, linestyle="--", label=f"today's policy, {year.policy_stock:,.2f} m³")
    axes.set(ylabel="m³")


def _hours(axes: Axes, year: Year) -> None:
    parts = ("chipping", BLUE, ("chip",)), ("stand moves", SKY, ("next stand",)), ("district moves", AMBER, TRANSPORT)
    _stack(axes, year, [(name, colour, [w.hours(*kinds) for w in year.weeks]) for name, colour, kinds in parts])
    available = [week.available for week in year.weeks]
    axes.stairs(available, _edges(year), baseline=None, color=BLACK, linewidth=1.3, label="available")
    axes.set(ylabel="hours", ylim=(0, None))


def _risk(axes: Axes, year: Year) -> None:
    risks = [week.risk for week in year.weeks]
    axes.stairs(risks, _edges(year), fill=True, color=RED, alpha=0.7, label="chance of running short")
    axes.axhline(ACCEPTED_RISK, color=BLACK, linestyle=":", linewidth=1, label=f"{ACCEPTED_RISK:.0%}")
    axes.set(ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _rates(axes: Axes, year: Year) -> None:
    ids = ((stay.week, id_) for stay in year.stays for id_ in stay.visit.stands if id_ in year.stands)
    dots = sorted({(week, float(f"{year.stands[id_].rate:.2g}")) for week, id_ in ids})
    size = 5 if len(dots) < 200 else 2.5
    axes.plot([w for w, _ in dots], [r for _, r in dots], "o", color=SKY, markersize=size, label="stands")
    means = [week.chipped / hours if (hours := week.hours("chip")) else np.nan for week in year.weeks]
    axes.plot(range(1, len(means) + 1), means, color=BLACK, marker=".", linewidth=1.2, label="the week's rate")
    axes.set(ylabel="m³ per hour", ylim=(0, None))
