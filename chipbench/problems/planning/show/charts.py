"""The charts of a plan that run along its weeks."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from chipbench.problems._forest.charts import chart, legend, week_axis, wide_chart
from chipbench.problems.planning.show.timetable import TRANSPORT
from chipbench.problems.planning.show.year import ACCEPTED_RISK, Year
from chipbench.toolkit.pages import COLOURS, label

BLUE, RED, GREEN, _, BLACK, AMBER, SKY = COLOURS
_MOST_NAMES = 60


def charts(year: Year) -> dict[str, Markup]:
    def weekly(draw: Callable[[Axes, Year], None]) -> Callable[[Figure], None]:
        def on(figure: Figure) -> None:
            axes = figure.add_subplot()
            week_axis(axes, year.clock.calendar, len(year.weeks))
            axes.grid(False, axis="x")
            draw(axes, year)
            legend(figure)

        return on

    rows = min(len({stay.visit.district for stay in year.stays}), _MOST_NAMES)
    return {
        "gantt": wide_chart(weekly(_gantt), "Where the chipper is in each week", 1.3 + 0.2 * max(rows, 3)),
        "supply": chart(weekly(_supply), "Demand and production by week"),
        "stock": chart(weekly(_stock), "Closing stock by week, and today's policy"),
        "hours": chart(weekly(_hours), "Hours used and available by week"),
        "risk": chart(weekly(_risk), "The chance of running short by week"),
        "rates": chart(weekly(_rates), "The chipping rate of each stand, by its week"),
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
    axes.set_yticks([rows[name] for name in named], [label(name, 16) for name in named])
    axes.set(ylim=(max(len(rows), 1) - 0.4, -0.6), ylabel="district")
    axes.vlines(_edges(year), 0, 1, transform=axes.get_xaxis_transform(), color="#e5e7eb", linewidth=0.6, zorder=1)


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
