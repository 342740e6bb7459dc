"""A plan in pictures: the year's flows on a map, the chippers' weeks, and where the plants' energy comes from."""

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from chipbench.problems._forest.charts import chart, legend, name_places, week_axis, wide_chart
from chipbench.problems.network.arrays import Floats
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.schema import District, Instance, Site, Solution
from chipbench.problems.network.show.ledger import Ledger
from chipbench.toolkit.pages import COLOURS, drawing, label, svg_document

_BLUE, _RED, _GREEN, _, _INK, _ORANGE, _SKY = COLOURS
_GREY = "#9ca3af"
_MOST_LINES, _MOST_CHIPPERS = 600, 30


def picture(instance: Instance, solution: Solution) -> str:
    ledger = Ledger(instance, solution)
    with drawing(5.0, 4.6) as figure:
        (_map if _has_positions(instance) else _supply)(figure.add_subplot(), ledger)
        legend(figure)
        return svg_document(figure)


def charts(ledger: Ledger) -> dict[str, Markup | None]:
    """None for one that has nothing to show."""
    shown = np.unique(ledger.plan.chipper)[:_MOST_CHIPPERS].tolist()

    def flows(figure: Figure) -> None:
        _map(figure.add_subplot(), ledger)
        legend(figure)

    def timeline(figure: Figure) -> None:
        _timeline(figure.add_subplot(), ledger, shown)
        legend(figure)

    def supply(figure: Figure) -> None:
        above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        _supply(above, ledger)
        _stocks(below, ledger)
        above.set_xlabel("")
        legend(figure)

    height = 1.3 + 0.3 * len(shown)
    return {
        "map": chart(flows, "A map of the year's flows", 4.1) if _has_positions(ledger.instance) else None,
        "timeline": wide_chart(timeline, "When each chipper chips and moves", height) if shown else None,
        "supply": wide_chart(supply, "The plants' supply and the stocks", 4.6),
    }


def _places(instance: Instance) -> list[District | Site]:
    return [*instance.districts, *instance.terminals, *instance.plants]


def _has_positions(instance: Instance) -> bool:
    return all(place.x is not None for place in _places(instance))


def _map(axes: Axes, ledger: Ledger) -> None:
    instance, places = ledger.instance, _places(ledger.instance)
    at = np.array([(place.x, place.y) for place in places], np.float64)
    x, y = at.T
    sites, plants = len(instance.districts), len(places) - len(instance.plants)
    flows = np.zeros((plants, len(ledger.sites)))
    np.add.at(flows, ledger.district, ledger.energy)
    flows[sites:, ledger.data.terminals :] = ledger.plan.transfers.sum(axis=0)
    largest = np.argsort(-flows, axis=None)[: min(np.count_nonzero(flows), _MOST_LINES)]
    origin, target = np.unravel_index(largest, flows.shape)
    colours = np.where((origin >= sites) | (sites + target < plants), _ORANGE, _BLUE).tolist()
    widths = 0.3 + 6 * flows[origin, target] / (flows.max() or 1.0)
    lines = list(np.stack([at[origin], at[sites + target]], axis=1))
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, alpha=0.55, capstyle="round"))
    chipped, used = flows[:sites].sum(axis=1), flows.sum(axis=0)[: ledger.data.terminals] > 0
    axes.scatter(x[:sites], y[:sites], 10 + 90 * chipped / (chipped.max() or 1.0), _GREEN, zorder=3, label="district")
    if len(used):
        fills = np.where(used, _ORANGE, "white").tolist()
        axes.scatter(
            x[sites:plants], y[sites:plants], 55, fills, marker="s", edgecolors=_INK, zorder=4, label="terminal"
        )
    axes.scatter(x[plants:], y[plants:], 70, _RED, marker="^", edgecolors="white", zorder=5, label="plant")
    points = {place.id: (float(x[row]), float(y[row])) for row, place in enumerate(places)}
    name_places(axes, points, {site: label(site, 14) for site in ledger.sites})
    axes.set(xlabel="km", ylabel="km")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)


def _timeline(axes: Axes, ledger: Ledger, shown: list[int]) -> None:
    plan, data = ledger.plan, ledger.data
    moving = np.zeros(data.hours.shape)
    np.add.at(moving, (plan.chipper, plan.week), ledger.hours * (plan.stand < 0))
    scale = np.maximum((data.hours + data.overtime_hours).max(axis=1, keepdims=True), ledger.worked).clip(1e-9)
    edges = np.arange(ledger.instance.weeks) + 0.5
    for row, chipper in enumerate(shown):
        moves, work = (moving / scale)[chipper], ((ledger.worked - moving) / scale)[chipper]
        for name, colour, starts, widths in (
            ("moving", _ORANGE, edges, moves),
            ("chipping", _BLUE, edges + moves, work),
        ):
            bars = [bar for bar in zip(starts.tolist(), widths.tolist(), strict=True) if bar[1] > 0]
            axes.broken_barh(bars, (row - 0.3, 0.6), facecolors=colour, label="" if row else name)
    axes.set_yticks(range(len(shown)), [label(ledger.instance.chippers[chipper].id, 18) for chipper in shown])
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.grid(False, axis="y")
    _by_week(axes, ledger)


def _supply(axes: Axes, ledger: Ledger) -> None:
    plan, direct = ledger.plan, ledger.delivered[:, ledger.data.terminals :].sum(axis=1)
    _stack(
        axes,
        [
            ("from stands", _BLUE, direct),
            ("from terminals", _ORANGE, plan.transfers.sum(axis=(1, 2))),
            ("bought", _GREY, plan.purchases.sum(axis=1)),
        ],
    )
    axes.stairs(
        ledger.data.demand.sum(axis=0), np.arange(len(direct) + 1) + 0.5, baseline=None, color=_INK, label="demand"
    )
    axes.set_ylabel("to the plants, MWh")
    _by_week(axes, ledger)


def _stocks(axes: Axes, ledger: Ledger) -> None:
    first, stock = ledger.data.terminals, ledger.stock.clip(0)
    _stack(
        axes,
        [("at plants", _SKY, stock[:, first:].sum(axis=1)), ("at terminals", _GREEN, stock[:, :first].sum(axis=1))],
    )
    axes.set_ylabel("closing stock, MWh")
    _by_week(axes, ledger)


def _stack(axes: Axes, layers: list[tuple[str, str, Floats]]) -> None:
    bottom = np.zeros_like(layers[0][2])
    for name, colour, values in layers:
        if (values > TOLERANCE).any():
            axes.stairs(
                bottom + values, np.arange(len(values) + 1) + 0.5, baseline=bottom, fill=True, color=colour, label=name
            )
            bottom = bottom + values
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
    axes.set_ymargin(0.05)


def _by_week(axes: Axes, ledger: Ledger) -> None:
    week_axis(axes, ledger.calendar, ledger.instance.weeks, ledger.done)
