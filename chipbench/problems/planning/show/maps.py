"""The map of the moves between districts, and the small map of each visit's route."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from chipbench.problems._forest.charts import NARROW, name_places
from chipbench.problems.planning.schema import Instance
from chipbench.problems.planning.show.timetable import Stay, position
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.pages import COLOURS, drawing, inline_svg, label

Point = tuple[float, float]
SIDE = 200
_MARGIN = 14
_MOST_OTHER_STANDS = 300


def district_places(instance: Instance) -> tuple[dict[str, Point], bool]:
    """Where to draw each district, and whether that is only a sketch, made by classical scaling of the distances."""
    known = {district.id: place for district in instance.districts if (place := position(district))}
    if len(known) == len(instance.districts):
        return known, False
    km = np.array(instance.district_km or [[0.0]])
    np.fill_diagonal(km, 0)
    squares = ((km + km.T) / 2) ** 2
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares.mean() - squares) / 2)
    points = (vectors * np.sqrt(values.clip(0)))[:, ::-1]
    points = np.pad(points, ((0, 0), (0, 1)))
    return {d.id: (float(p[0]), float(p[1])) for d, p in zip(instance.districts, points, strict=True)}, True


def moves_map(year: Year) -> tuple[Markup, bool]:
    """The map, and whether it is a sketch."""
    places, sketch = district_places(year.instance)
    visited = [stay.visit.district for stay in year.stays if stay.visit.district in places]
    with drawing(NARROW, 4.3) as figure:
        axes = figure.add_subplot()
        _legs(axes, year, places)
        marks = (
            ("visited", set(visited), {"marker": "o", "color": COLOURS[0]}),
            ("not visited", set(places) - set(visited), {"marker": "o", "color": "#6b7280", "fillstyle": "none"}),
            ("start", visited[:1], {"marker": "s", "color": COLOURS[2], "markersize": 11, "zorder": 1.9}),
            ("end", visited[-1:], {"marker": "D", "color": COLOURS[1], "markersize": 8, "zorder": 1.95}),
        )
        for name, ids, style in marks:
            if ids:
                xs, ys = zip(*(places[id_] for id_ in sorted(ids)), strict=True)
                axes.plot(xs, ys, linestyle="", label=name, **style)
        _names(axes, year, places)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.1)
        axes.set(xlabel="km", ylabel="km")
        if sketch:
            axes.set_axis_off()
            axes.set_title("Sketch from the distances, not a map")
        figure.legend(loc="outside lower center", ncols=4, handlelength=1, columnspacing=1)
        return inline_svg(figure, "The moves between districts"), sketch


def _legs(axes: Axes, year: Year, places: dict[str, Point]) -> None:
    """An arrow for each pair of districts, bent so that the way back does not hide it."""
    legs = {(stay.visit.district, stay.leaving[-1].task.district) for stay in year.stays if stay.leaving}
    for a, b in sorted(legs):
        arrow = FancyArrowPatch(places[a], places[b], arrowstyle="-|>", connectionstyle="arc3,rad=0.15", shrinkB=4)
        arrow.set(color=COLOURS[0], mutation_scale=10, linewidth=1, alpha=0.8, in_layout=False)
        axes.add_artist(arrow)


def _names(axes: Axes, year: Year, places: dict[str, Point]) -> None:
    """A visited district has the week of its first visit."""
    first_week = {stay.visit.district: stay.week for stay in reversed(year.stays) if stay.visit.district in places}
    number = year.clock.calendar.number
    name_places(axes, places, {id_: f"{label(id_, 14)} ({number(week)})" for id_, week in first_week.items()})


@dataclass(frozen=True)
class Route:
    """A visit in a square of ``SIDE`` units, north up. The template draws it, since a year has too many to plot."""

    stay: Stay
    stops: list[tuple[str, Point]]
    others: list[Point]
    """The district's other stands, as far as they are in the square."""
    side_km: float


def routes(year: Year) -> dict[int, list[Route]]:
    """By week: the visits to two or more stands that have positions."""
    places = {stand.id: place for stand in year.instance.stands if (place := position(stand))}
    nearby = defaultdict(list)
    for id_, place in places.items():
        nearby[year.stands[id_].district].append(place)
    found: dict[int, list[Route]] = {week.number: [] for week in year.weeks}
    for stay in year.stays:
        if len(stops := [(id_, places[id_]) for id_ in stay.visit.stands if id_ in places]) > 1:
            found[stay.week].append(_route(stay, stops, nearby[stay.visit.district]))
    return found


def _route(stay: Stay, stops: list[tuple[str, Point]], others: Sequence[Point]) -> Route:
    xs, ys = zip(*(place for _, place in stops), strict=True)
    scale = (SIDE - 2 * _MARGIN) / max(max(xs) - min(xs), max(ys) - min(ys), 0.1)
    east, north = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2

    def drawn(place: Point) -> Point:
        return round(SIDE / 2 + (place[0] - east) * scale, 1), round(SIDE / 2 - (place[1] - north) * scale, 1)

    thinned = map(drawn, others[:: math.ceil(len(others) / _MOST_OTHER_STANDS) or 1])
    inside = [point for point in thinned if min(point) > 0 and max(point) < SIDE]
    return Route(stay, [(id_, drawn(place)) for id_, place in stops], inside, SIDE / scale)
