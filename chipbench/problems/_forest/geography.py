"""Between an instance's plane, which is in km, and longitude and latitude.

Positions that came in degrees lie on a plane of our own, which needs no library. Any other system needs pyproj.
"""

import re
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Pair = tuple[NDArray[np.float64], NDArray[np.float64]]
DEGREES = "EPSG:4326"
INSTALL_GIS = 'In your clone of chipbench, run: pip install -e ".[gis]"'
_EARTH_KM = 6371.0088
_MOST_DISTORTION = 0.02
_LOCAL = re.compile(r"\+proj=aeqd \+lat_0=(-?\d+\.\d+) \+lon_0=(-?\d+\.\d+) \+R=6371008\.8 \+units=m")


def local_plane(longitude: ArrayLike, latitude: ArrayLike) -> str:
    """The azimuthal equidistant projection about the middle of the points, as a PROJ string."""
    middle = np.degrees(np.angle(np.exp(1j * np.radians(longitude)).sum()))
    return f"+proj=aeqd +lat_0={np.mean(np.asarray(latitude)):.12f} +lon_0={middle:.12f} +R=6371008.8 +units=m"


def is_local(crs: str | None) -> bool:
    return bool(crs and _LOCAL.fullmatch(crs))


def lon_lat(crs: str | None, x_km: ArrayLike, y_km: ArrayLike) -> Pair | None:
    """In degrees of WGS 84; NaN for a position that is NaN or off the map.

    None if the system is not known, or needs pyproj and that is not installed.
    """
    x, y = np.asarray(x_km, dtype=float), np.asarray(y_km, dtype=float)
    if crs and (local := _LOCAL.fullmatch(crs)):
        middle, arc = np.radians(float(local[1])), np.hypot(x, y) / _EARTH_KM
        east, north = (km * np.sinc(arc / np.pi) / _EARTH_KM for km in (x, y))
        latitude = np.arcsin(np.clip(np.cos(arc) * np.sin(middle) + north * np.cos(middle), -1, 1))
        turn = np.arctan2(east, np.cos(arc) * np.cos(middle) - north * np.sin(middle))
        return _finite((float(local[2]) + np.degrees(turn) + 180) % 360 - 180, np.degrees(latitude))
    if (system := known_system(crs)) is None or not system.is_projected:
        return None
    km = km_per_unit(system)
    return transform(system, DEGREES, x / km, y / km)


def to_plane(crs: str | None, longitude: ArrayLike, latitude: ArrayLike) -> Pair | None:
    """The inverse of ``lon_lat``."""
    lon, lat = np.asarray(longitude, dtype=float), np.asarray(latitude, dtype=float)
    if crs and (local := _LOCAL.fullmatch(crs)):
        middle, turn, lat = np.radians(float(local[1])), np.radians(lon - float(local[2])), np.radians(lat)
        east = np.cos(lat) * np.sin(turn)
        north = np.cos(middle) * np.sin(lat) - np.sin(middle) * np.cos(lat) * np.cos(turn)
        scale = _EARTH_KM / np.sinc(np.arcsin(np.minimum(np.hypot(east, north), 1)) / np.pi)
        return east * scale, north * scale
    if (system := known_system(crs)) is None or not system.is_projected:
        return None
    placed, km = transform(DEGREES, system, lon, lat), km_per_unit(system)
    return placed and (placed[0] * km, placed[1] * km)


def distorts(crs: str, longitude: ArrayLike, latitude: ArrayLike) -> bool:
    """Whether a km on that plane is far from a km on the ground among these points, as in Web Mercator."""
    lon, lat, step = np.median(np.asarray(longitude)), np.median(np.asarray(latitude)), np.degrees(1 / _EARTH_KM)
    if (placed := to_plane(crs, [lon, lon, lon + step / np.cos(np.radians(lat))], [lat, lat + step, lat])) is None:
        return False
    return bool((abs(np.hypot(*(axis[1:] - axis[0] for axis in placed)) - 1) > _MOST_DISTORTION).any())


def has_pyproj() -> bool:
    return find_spec("pyproj") is not None


def known_system(crs: str | None) -> Any:
    """The ``pyproj.CRS`` of that name, if there is one and pyproj is installed."""
    if not crs:
        return None
    try:
        import pyproj
    except ImportError:
        return None
    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.ProjError, ValueError):
        return None


def km_per_unit(system: Any) -> float:
    """Of a projected ``pyproj.CRS``, which may be in feet."""
    return float(system.axis_info[0].unit_conversion_factor) / 1000


def transform(source: Any, target: Any, x: NDArray[np.float64], y: NDArray[np.float64]) -> Pair | None:
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    return _finite(*transformer.transform(x.tolist(), y.tolist()))


def _finite(first: ArrayLike, second: ArrayLike) -> Pair:
    known = np.isfinite(first) & np.isfinite(second)
    return np.where(known, first, np.nan), np.where(known, second, np.nan)
