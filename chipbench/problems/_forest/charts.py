"""Charts that run along a plan's weeks, at sizes that can be read on a phone."""

from collections.abc import Callable, Mapping

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chipbench.problems._forest.real_world import Calendar
from chipbench.toolkit.pages import drawing, inline_svg, label

NARROW, WIDE = 4.1, 11.0
"""Widths in inches. A narrow chart fills a phone, or a third of a larger screen."""
_TICKS_AN_INCH = 1.5
_MOST_NAMES = 60
_CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_LETTER = np.array([0.03, 0.06])
"""Its size on a narrow map, as shares of the map's extent."""
_FRAME = 0.62
"""From a map's middle to its edge, in the same measure."""


def chart(draw: Callable[[Figure], object], description: str, height: float = 2.6, width: float = NARROW) -> Markup:
    with drawing(width, height) as figure:
        draw(figure)
        return inline_svg(figure, description)


def wide_chart(draw: Callable[[Figure], object], description: str, height: float) -> Markup:
    """Across the page, and drawn again for a phone."""
    both = chart(draw, description, height, WIDE), chart(draw, description, height)
    return Markup('<div class="roomy">{}</div><div class="cramped">{}</div>').format(*both)


def week_axis(axes: Axes, calendar: Calendar | None, weeks: int, done: int = 0) -> None:
    """Weeks lie at 1, 2, 3 and so on, and bear the planner's numbers and dates. Those that are done are shaded."""
    own, figure = calendar or Calendar(), axes.get_figure(root=True)
    most = int(_TICKS_AN_INCH * (figure.get_figwidth() if figure else NARROW))
    ticks = MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]).tick_values(0, weeks)
    shown = [week for week in (int(tick) + 1 for tick in ticks) if 1 <= week <= weeks]
    dates = [f"\n{day.day} {day:%b}" if (day := own.monday(week)) else "" for week in shown]
    axes.set_xticks(shown, [f"{own.number(week)}{day}" for week, day in zip(shown, dates, strict=True)])
    axes.set(xlim=(0.5, weeks + 0.5), xlabel="week")
    if done:
        axes.axvspan(0.5, done + 0.5, color="#6b7280", alpha=0.18, linewidth=0, zorder=5, label="done")


def legend(figure: Figure) -> None:
    """Above the chart, in as many rows as its width asks for."""
    keys = {name: key for axes in figure.axes for key, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    if keys:
        columns = max(int(13 * figure.get_figwidth()) // (5 + max(map(len, keys))), 1)
        figure.legend(keys.values(), keys, loc="outside upper left", ncols=columns, handlelength=1.3, columnspacing=1)


def name_places(axes: Axes, places: Mapping[str, tuple[float, float]], chief: Mapping[str, str]) -> None:
    """Each name goes to the corner of its place with the most room, and is left out if it fits at none.

    The ``chief`` places have names of their own, which are bold and choose first.
    """
    points = np.array(list(places.values()))
    extent, centre = np.ptp(points, axis=0).max() or 1.0, (points.min(axis=0) + points.max(axis=0)) / 2
    letter = extent * _LETTER
    middles, reaches = np.empty((2, 0, 2))
    for id_ in sorted(places, key=lambda id_: id_ not in chief)[:_MOST_NAMES]:
        text = chief.get(id_) or label(id_, 14)
        reach = letter * (len(text), 1) / 2
        options = (places[id_] + _CORNERS * (reach + letter / 3))[:, None]
        free = (np.abs(options - middles) / (reach + reaches)).max(axis=2).min(axis=1, initial=1) >= 1
        free &= (np.abs(options - centre) + reach <= _FRAME * extent).all(axis=(1, 2))
        room = (np.abs(options - points) / reach).max(axis=2).min(axis=1)
        if free.any():
            best = np.where(free, room.round(6), -1).argmax()
            middles, reaches = np.vstack([middles, options[best]]), np.vstack([reaches, reach])
            east, north = _CORNERS[best]
            name = axes.annotate(text, places[id_], (5 * east, 3 * north), textcoords="offset points", fontsize=8.5)
            name.set(ha="left" if east > 0 else "right", va="bottom" if north > 0 else "top", zorder=6)
            name.update({"weight": "bold"} if id_ in chief else {"color": "#586271"})
