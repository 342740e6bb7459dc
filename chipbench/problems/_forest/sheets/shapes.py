"""Where each point or polygon of a GIS layer lies, and how large it is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipbench.problems._forest import geography

Floats = NDArray[np.float64]
_EQUAL_AREA = "EPSG:6933"
_M2_PER_HA = 10_000


@dataclass(frozen=True)
class Measures:
    """NaN stands for a shape that is missing, or has no area."""

    crs: str | None
    position: dict[str, Floats]
    """As x and y, or as longitude and latitude. It lies within the shape."""
    hectares: Floats


def measure(wkb: Any, stated: str | None, flagged: str | None) -> Measures | None:
    """None if there are no shapes. The ``flagged`` system holds where the ``stated`` one cannot be right."""
    import shapely

    shapes = shapely.make_valid(shapely.from_wkb(wkb, on_invalid="fix"))
    shapes[shapely.is_empty(shapes)] = None
    x, y = _middles(shapes)
    if not (placed := np.isfinite(x + y)).any():
        return None
    like_degrees = np.abs([x[placed], y[placed]]).max() <= 180
    system = geography.known_system(stated)
    if not system or not (system.is_projected or (system.is_geographic and like_degrees)):
        system = geography.known_system(stated := flagged)  # GeoJSON that states none is said to be in degrees
    if not system or not stated:
        return Measures(None, {"x": x, "y": y}, _hectares(shapes, np.nan if like_degrees else 1.0))
    degrees = geography.transform(system, geography.DEGREES, x, y) or (x * np.nan, y * np.nan)
    if system.is_geographic or geography.distorts(stated, degrees[0][placed], degrees[1][placed]):
        flat = shapely.transform(shapes, _to(system, _EQUAL_AREA))
        return Measures(None, {"longitude": degrees[0], "latitude": degrees[1]}, _hectares(flat, 1.0))
    name = f"EPSG:{code}" if (code := system.to_epsg()) else stated
    return Measures(name, {"x": x, "y": y}, _hectares(shapes, 1000 * geography.km_per_unit(system)))


def _middles(shapes: Any) -> tuple[Floats, Floats]:
    import shapely

    centres = shapely.centroid(shapes)
    within = np.where(shapely.intersects(shapes, centres), centres, shapely.point_on_surface(shapes))
    return shapely.get_x(within), shapely.get_y(within)


def _to(source: Any, target: str) -> Callable[[Floats], Floats]:
    return lambda points: np.column_stack(geography.transform(source, target, *points.T) or ())


def _hectares(shapes: Any, metres_per_unit: float) -> Floats:
    import shapely

    areas = shapely.area(shapes) * metres_per_unit**2 / _M2_PER_HA
    return np.where(areas > 0, areas.round(6), np.nan)
