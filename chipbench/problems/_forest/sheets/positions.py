"""Where things are, in km on the one plane that all the sheets share."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets.doubts import doubt_positions
from chipbench.problems._forest.sheets.gis import Layer
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.workbooks import as_text

Point = tuple[float, float]
_KNOWN_DEGREES = geography.DEGREES, "EPSG:4258", "EPSG:4269"
_NAMED_SYSTEMS = {"tm35fin": "EPSG:3067", "sweref ?99 ?tm": "EPSG:3006"}
_REACH_KM = 500
"""How far from its middle an earlier import's plane is still used."""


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
    first = not table.account.placed
    points = _on_the_plane(table, east, points, unit)
    if not np.isfinite(points).all():
        return {}
    span = np.ptp(points, axis=0)
    system = "" if unit == "degrees" or not (name := _system(table)) else f" of {name[:40]}"
    extent = f", over {span[0]:,.1f} by {span[1]:,.1f} km" * first
    table.account.understood.append(f"Positions{f' in {table.grid.place()}' * (not first)}: in {unit}{system}{extent}")
    positions = {row: (x, y) for row, (x, y) in zip(rows, points.round(6).tolist(), strict=True)}
    doubt_positions(table, east, positions)
    return positions


def _system(table: Table) -> str | None:
    """That of x and y: the file's, or else the heading's, or else the flag's."""
    if isinstance(table.grid, Layer) and table.grid.crs:
        return table.grid.crs
    words = fold(f"{table.title('x')} {table.title('y')}")
    if code := re.search(r"epsg ?(\d{4,5})\b", words):
        return f"EPSG:{code[1]}"
    if table.account.settings.crs:
        return table.account.settings.crs
    if (zone := re.search(r"utm ?(?:zone )?([1-9]|[1-5]\d|60) ?[nt-w]?\b", words)) and "ed50" not in words:
        return f"EPSG:326{zone[1]:0>2}"
    return next((code for name, code in _NAMED_SYSTEMS.items() if re.search(name, words)), None)


def _on_the_plane(table: Table, key: str, points: NDArray[np.float64], unit: str) -> NDArray[np.float64]:
    """The first sheet with positions settles the plane, and those of the others are brought to it."""
    account, degrees = table.account, None
    if unit == "degrees":
        source, degrees = geography.DEGREES, (points[:, 0], points[:, 1])
    else:
        system = geography.known_system(source := _system(table) or "")
        if source and geography.has_pyproj() and not (system and system.is_projected):
            table.warn(table.header, f"{source[:40]} is no known plane, so there will be no map links.", key)
            source, system = "", None
        in_own_unit = system and unit == "m" and not (table.unit("x") or account.settings.position_unit)
        points = points / (1 / geography.km_per_unit(system) if in_own_unit else 1000 if unit == "m" else 1)
        if degrees := geography.lon_lat(source, *points.T):
            _doubt_system(table, system, degrees)
    if not account.placed:
        account.placed, account.crs = unit, source or None
        if degrees and np.isfinite(degrees).all() and (unit == "degrees" or geography.distorts(source, *degrees)):
            account.crs = _local_plane(table, degrees)
    if unit != "degrees" and (source == account.crs or not (source and account.crs)):
        if not geography.is_local(account.crs):
            account.crs = account.crs or source or None
            return points
    elif degrees and (placed := geography.to_plane(account.crs, *degrees)):
        return np.column_stack(placed)
    cure = "Give all sheets' positions in one way, or name the system of x and y, as in --crs EPSG:25832."
    if not geography.has_pyproj():
        cure += f" That needs the extra 'gis'. {geography.INSTALL_GIS}"
    table.fault(table.header, key, f"cannot be put on one map with the stands. {cure}")
    return points * np.nan


def _local_plane(table: Table, degrees: geography.Pair) -> str:
    earlier = table.account.earlier
    if not earlier or earlier.beside or table.account.settings.regroup:
        return geography.local_plane(*degrees)
    names = {as_text(table.cell(row, "stand")) for row in table.rows}
    if earlier.crs and geography.is_local(earlier.crs) and any(stand.id in names for stand in earlier.stands):
        placed = geography.to_plane(earlier.crs, *degrees)
        if placed and np.median(np.hypot(*placed)) < _REACH_KM:
            return earlier.crs
    return geography.local_plane(*degrees)


def _doubt_system(table: Table, system: Any, degrees: geography.Pair) -> None:
    if system and (area := system.area_of_use) and area.west < area.east:
        longitude, latitude = np.median(degrees, axis=1)
        if not (area.west - 5 < longitude < area.east + 5 and area.south - 2 < latitude < area.north + 2):
            cure = "Look at the system's number, and at whether x and y are swapped."
            table.warn(table.header, f"the positions lie outside the area of {system.name}. {cure}", "x")


def _unit(table: Table, points: NDArray[np.float64]) -> str:
    flagged, across, up = table.account.settings.position_unit, table.unit("x"), table.unit("y")
    if across and up and across != up and not flagged:
        table.fault(table.header, "y", f"is in {up}, but x is in {across}. Give both in one unit.")
    if stated := flagged or across or up:
        return stated
    largest, span = np.abs(points).max(axis=0), np.ptp(points, axis=0).max()
    system = geography.known_system(name := _system(table))
    if (name in _KNOWN_DEGREES or (system and system.is_geographic)) and largest.max() <= 180:
        return "degrees"
    if ("epsg" in fold(table.title("x")) and largest.max() > 180) or (name and isinstance(table.grid, Layer)):
        return "m"
    unit = "m" if largest.max() > 20_000 else "km"
    if unit == "km" and table.account.placed:
        return table.account.placed
    like_degrees = bool((largest <= (180, 90)).all()) and span < largest.max() / 4
    if unit == "km" and (like_degrees or span > 1000):
        doubt = "degrees or km" if like_degrees else "metres or km"
        table.fault(table.header, "x", f"may be in {doubt}. Give --position-unit m, km or degrees.")
    table.account.assumed.append(f"--position-unit {unit} (from the size of the numbers)")
    return unit
