"""Where stands, districts and sites lie."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from chipbench.problems._forest.geography import INSTALL_GIS, has_pyproj, lon_lat


class Place(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def x(self) -> float | None: ...
    @property
    def y(self) -> float | None: ...


class Stand(Place, Protocol):
    @property
    def district(self) -> str: ...
    @property
    def volume(self) -> float: ...
    @property
    def species(self) -> str | None: ...
    @property
    def details(self) -> Mapping[str, str] | None: ...


class Position(NamedTuple):
    x: float
    y: float
    longitude: float | None
    latitude: float | None
    borrowed: bool = False
    """Whether it is that of the district, for a stand with none of its own."""

    @property
    def link(self) -> str | None:
        """A phone opens it in its map application."""
        return None if self.latitude is None else f"https://maps.google.com/?q={self.latitude:.5f},{self.longitude:.5f}"

    def __str__(self) -> str:
        if self.latitude is None:
            return f"x {self.x:z.3f}, y {self.y:z.3f} km"
        return f"{self.latitude:.5f}, {self.longitude:.5f}"


class Places:
    """The positions that are known, by id."""

    def __init__(
        self, crs: str | None, districts: Sequence[Place], stands: Sequence[Stand], sites: Sequence[Place] = ()
    ) -> None:
        self.crs = crs
        self.districts, self.sites, own = (_positions(crs, group) for group in (districts, sites, stands))
        centres = {id_: position._replace(borrowed=True) for id_, position in self.districts.items()}
        self.stands = {stand.id: at for stand in stands if (at := own.get(stand.id) or centres.get(stand.district))}
        every = [*self.districts.values(), *self.sites.values(), *own.values()]
        self.any_known, self.in_degrees = bool(every), any(each.latitude is not None for each in every)

    @property
    def why_no_degrees(self) -> str:
        """With the cure."""
        if not self.any_known:
            return "Nothing has a position. Import the stands with their coordinates."
        if not self.crs:
            return "The coordinate system is not known. Import again with --crs, as in --crs EPSG:25832."
        if not has_pyproj():
            return f"The coordinate system {self.crs!r} needs pyproj. {INSTALL_GIS}"
        return f"The positions cannot be read in the coordinate system {self.crs!r}. Import again with another --crs."


def _positions(crs: str | None, places: Sequence[Place]) -> dict[str, Position]:
    known = {place.id: (place.x, place.y) for place in places if place.x is not None and place.y is not None}
    degrees = lon_lat(crs, *zip(*known.values(), strict=True)) if known else None
    if degrees is None:
        return {id_: Position(x, y, None, None) for id_, (x, y) in known.items()}
    pairs = zip(known.items(), *(each.round(6).tolist() for each in degrees), strict=True)
    return {id_: Position(*at, *((None, None) if math.isnan(lon) else (lon, lat))) for (id_, at), lon, lat in pairs}
