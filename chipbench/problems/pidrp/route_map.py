"""The map of one period's routes. It is laid out in points, so that it is known where a name has room."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from chipbench.problems.pidrp.balances import Entry, Round
from chipbench.problems.pidrp.schema import Instance
from chipbench.toolkit.pages import label, series_style

WIDTH = 280
"""At this many points, the names are legible on a phone."""
_SIDE, _MARGIN, _TITLE = 250, 14, 16
_FONT, _LINE = 8.5, 12
_LETTER = 0.75 * _FONT
"""The reader's font draws the text, and it may be a wide one."""
_DOT = 3
_GAPS = 4.5, 12, 22
"""Between a place and its name. Beyond the first, a line joins them."""
_DIRECTIONS = (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)
_MOST_TRUCKS, _MOST_NAMES, _KEY_COLUMNS = 24, 200, 2
_GREY = "#6b7280"
Position = tuple[float, float]


def map_height(entry: Entry) -> float:
    """The title, the map, the key to the trucks, and a line for what is left out."""
    return _TITLE + _SIDE + _LINE * (1.5 + math.ceil(min(len(entry.rounds), _MOST_TRUCKS) / _KEY_COLUMNS))


def draw_map(axes: Axes, instance: Instance, entry: Entry, title: str) -> None:
    """On axes of ``WIDTH`` by ``map_height`` points. Depots are squares, and a plant without a delivery is grey."""
    bottom = _TITLE + _SIDE - map_height(entry)
    axes.set(xlim=(0, WIDTH), ylim=(bottom, _TITLE + _SIDE))
    axes.set_axis_off()
    axes.add_patch(Rectangle((0.5, 0), WIDTH - 1, _SIDE, fill=False, edgecolor="#d9dee5"))
    axes.text(0.5, _SIDE + 4, title, fontweight="bold")
    depots, plants = _positions(instance)
    axes.plot(*zip(*plants.values(), strict=True), "o", color="#c4c8cf", markersize=_DOT)
    for place, each in enumerate(entry.rounds):
        home = depots[each.route.depot]
        walk = [home, *(plants[stop.plant] for stop in each.route.stops), home]
        style = {**series_style(place), "linewidth": 1, "markersize": _DOT + 0.5}
        axes.plot(*zip(*walk, strict=True), **style)
        if place < _MOST_TRUCKS:
            _key(axes, place, each, style)
    axes.plot(*zip(*depots.values(), strict=True), "s", color="black", markerfacecolor="white", markersize=2 * _DOT)
    served = {stop.plant for each in entry.rounds for stop in each.route.stops}
    names = [(name, at, "black", "bold") for name, at in depots.items()]
    names += [(name, at, "black", "normal") for name, at in plants.items() if name in served]
    names += [(name, at, _GREY, "normal") for name, at in plants.items() if name not in served]
    unnamed = len(names) - _name_places(axes, names) + max(len(entry.rounds) - _MOST_TRUCKS, 0)
    if unnamed:
        axes.text(0.5, bottom + 4, f"There is no room for {unnamed:,} of the names.", fontsize=_FONT, color=_GREY)


def _positions(instance: Instance) -> tuple[dict[str, Position], dict[str, Position]]:
    """Of the depots and of the plants on the map, to one scale in both directions."""
    points = np.array([(d.x, d.y) for d in instance.depots] + [(p.x, p.y) for p in instance.plants], dtype=float)
    frame = np.array([WIDTH, _SIDE])
    units_per_point = (np.ptp(points, axis=0) / (frame - 2 * _MARGIN)).max() or 1.0
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    fitted = [(x, y) for x, y in ((points - centre) / units_per_point + frame / 2).tolist()]
    depots = {depot.id: fitted[node] for node, depot in enumerate(instance.depots)}
    return depots, {plant.id: fitted[node] for node, plant in enumerate(instance.plants, len(depots))}


def _key(axes: Axes, place: int, each: Round, style: Mapping[str, Any]) -> None:
    row, column = divmod(place, _KEY_COLUMNS)
    x, y = 2 + column * WIDTH / _KEY_COLUMNS, -_LINE * (row + 0.8)
    axes.plot([x, x + 9, x + 18], [y] * 3, markevery=[1], **style)
    axes.text(x + 22, y, f"truck {each.truck} of {label(each.route.depot, 10)}", fontsize=_FONT, va="center")


def _name_places(axes: Axes, names: Sequence[tuple[str, Position, str, str]]) -> int:
    """Write each name, in its colour and weight, where it hides no place and no earlier name. Returns how many fit."""
    taken = np.array([(x - 2, y - 2, x + 2, y + 2) for _, (x, y), _, _ in names])
    for name, at, colour, weight in names[:_MOST_NAMES]:
        text = label(name, 16)
        if room := _room(at, _text_width(text) * (1.15 if weight == "bold" else 1), taken):
            taken = np.vstack([taken, room.extents])
            nearest = np.clip(at, room.min, room.max)
            if math.dist(at, nearest) > 1.5 * _GAPS[0]:
                axes.plot(*zip(at, nearest, strict=True), color=_GREY, linewidth=0.5)
            side = "left" if room.x0 > at[0] else "right" if room.x1 < at[0] else "center"
            x = {"left": room.x0, "right": room.x1, "center": at[0]}[side]
            backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0}
            font = {"size": _FONT, "color": colour, "weight": weight}
            axes.text(x, (room.y0 + room.y1) / 2, text, font, ha=side, va="center", bbox=backing)
    return len(taken) - len(names)


def _text_width(text: str) -> float:
    return sum(_FONT if letter in "MWmw…" or ord(letter) > 0x2E7F else _LETTER for letter in text)


def _room(at: Position, width: float, taken: NDArray[np.float64]) -> Bbox | None:
    """The nearest free box beside, above or below a place. ``taken`` has the extents of a box in each row."""
    height = _LINE - 1
    for gap, (across, up) in product(_GAPS, _DIRECTIONS):
        x, y = at[0] + across * (gap + width / 2), at[1] + up * (gap + height / 2) / (1 + abs(across))
        box = Bbox.from_bounds(x - width / 2, y - height / 2, width, height)
        inside = box.x0 > 1 and box.y0 > 0 and box.x1 < WIDTH - 1 and box.y1 < _SIDE
        if inside and not ((taken[:, :2] < box.max) & (taken[:, 2:] > box.min)).all(axis=1).any():
            return box
    return None
