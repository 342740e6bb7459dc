"""Where stands are, in km on a plane, and districts made from that."""

import warnings

import numpy as np
from numpy.typing import NDArray

from chipbench.problems._forest.sheets.doubts import doubt_positions
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold

Point = tuple[float, float]
_EARTH_KM = 6371.0088


def read_positions(table: Table) -> dict[int, Point]:
    """The position in each row that has one."""
    east, north = ("x", "y") if "x" in table and "y" in table else ("longitude", "latitude")
    for pair in ("x", "y"), ("longitude", "latitude"):
        if east not in table and sum(key in table for key in pair) == 1:
            table.lacks(next(key for key in pair if key not in table))
    if (east in table) != (north in table):
        table.lacks(north if east in table else east)
        return {}
    flagged = east == "x" and table.account.settings.position_unit is not None
    xs, ys = (table.numbers(key, signed=True, as_written=flagged) for key in (east, north))
    for row in sorted(xs.keys() ^ ys.keys()):
        table.fault(row, north if row in xs else east, "is blank. Give both halves of the position, or neither.")
    rows = [row for row in xs if row in ys and not np.isnan(xs[row] + ys[row])]
    if not rows:
        return {}
    points = np.array([(xs[row], ys[row]) for row in rows])
    unit = "degrees" if east == "longitude" else _unit(table, points)
    if unit == "degrees":
        for index, axis in np.argwhere(np.abs(points) > (180, 90)):
            table.fault(rows[index], (east, north)[axis], "is out of range for degrees. Give decimal degrees.")
        points = _flatten(points)
    elif unit == "m":
        points = points / 1000
    span = np.ptp(points, axis=0)
    table.account.understood.append(f"Positions: in {unit}, over {span[0]:,.1f} by {span[1]:,.1f} km")
    positions = {row: (x, y) for row, (x, y) in zip(rows, points.round(6).tolist(), strict=True)}
    doubt_positions(table, east, positions)
    return positions


def cluster(points: list[Point], count: int, seed: int) -> list[str]:
    """A district for each point, by k-means. They are numbered from west to east."""
    from scipy.cluster.vq import kmeans2

    with warnings.catch_warnings(action="ignore"):  # about a cluster that ends up empty, and so is no district
        centres, labels = kmeans2(np.array(points), min(count, len(set(points))), 20, minit="++", seed=seed)
    used = sorted(set(labels.tolist()), key=lambda label: tuple(centres[label]))
    names = {label: f"D{number}" for number, label in enumerate(used, 1)}
    return [names[label] for label in labels.tolist()]


def _unit(table: Table, points: NDArray[np.float64]) -> str:
    flagged, across, up = table.account.settings.position_unit, table.unit("x"), table.unit("y")
    if across and up and across != up and not flagged:
        table.fault(table.header, "y", f"is in {up}, but x is in {across}. Give both in one unit.")
    if stated := flagged or across or up:
        return stated
    largest, span = np.abs(points).max(axis=0), np.ptp(points, axis=0).max()
    if "epsg" in fold(table.title("x")) and largest.max() > 180:
        return "m"
    unit = "m" if largest.max() > 20_000 else "km"
    like_degrees = bool((largest <= (180, 90)).all()) and span < largest.max() / 4
    if unit == "km" and (like_degrees or span > 1000):
        doubt = "degrees or km" if like_degrees else "metres or km"
        table.fault(table.header, "x", f"may be in {doubt}. Give --position-unit m, km or degrees.")
    table.account.assumed.append(f"--position-unit {unit} (from the size of the numbers)")
    return unit


def _flatten(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    """The azimuthal equidistant projection about the middle of the points."""
    longitude, latitude = np.radians(degrees).T
    turn, middle = longitude - np.angle(np.exp(1j * longitude).sum()), latitude.mean()
    east = np.cos(latitude) * np.sin(turn)
    north = np.cos(middle) * np.sin(latitude) - np.sin(middle) * np.cos(latitude) * np.cos(turn)
    arc = np.arcsin(np.minimum(np.hypot(east, north), 1))
    flat: NDArray[np.float64] = np.column_stack([east, north]) * (_EARTH_KM / np.sinc(arc / np.pi))[:, None]
    return flat
