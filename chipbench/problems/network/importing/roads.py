"""Where the plants and terminals lie, and the km between all places."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipbench.problems._forest.limits import MAX_DISTRICTS
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.distances import read_legs
from chipbench.problems._forest.sheets.districts import on_one_plane
from chipbench.problems._forest.sheets.doubts import doubt_distances
from chipbench.problems._forest.sheets.stands import Stands
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems.network.importing.naming import find, look_up
from chipbench.problems.network.importing.sites import Site
from chipbench.toolkit.tables import count, some
from chipbench.toolkit.workbooks import Grid

Floats = NDArray[np.float64]
_FAR_KM = 500
_MIDDLE = "is assumed to lie in the middle of the stands"


class Roads:
    """The places are the districts, then the terminals, then the plants. An unknown distance is NaN."""

    def __init__(self, districts: list[dict[str, Any]], terminals: list[Site], plants: list[Site], account: Account):
        self.account, self.count, self.first_plant = account, len(districts), len(districts) + len(terminals)
        self.sites = [*terminals, *plants]
        self.places = [*districts, *(site.data for site in self.sites)]
        self.km: Floats = np.full((len(self.places),) * 2, np.nan)
        self._name_sites()

    @property
    def ids(self) -> list[str]:
        return [place["id"] for place in self.places]

    def settle(self, grid: Grid | None, table: Table, stands: Stands) -> list[list[float]] | None:
        """Places the sites, and gives the instance's ``km``: None if straight lines do. ``table`` is the stands'."""
        if self.count > MAX_DISTRICTS:
            self.account.faults.append(
                f"{table.grid.place()}: has {self.count:,} districts. Give at most {MAX_DISTRICTS:,}."
            )
            return None
        if grid:
            self._read(grid)
        given = np.isfinite(self.km)
        for at, site in enumerate(self.sites, self.count):
            if "x" not in site.data and site.district is None and not given[at].any():
                self._put_in_the_middle(site, stands)
        straight = self._straight()
        self._doubt_far_sites(straight)
        if grid is None and np.isfinite(straight).all() and not any(site.district for site in self.sites):
            self.account.note("Distances are straight lines, from the centres of the districts' stands", assumed=True)
            self.km = straight
            return None
        self._fill(straight)
        self._require_all(grid or table.grid, has_sheet=grid is not None)
        rows: list[list[float]] = np.nan_to_num(self.km).round(6).tolist()
        return rows

    def nearest_district(self, name: str) -> str:
        return self.ids[int(np.nan_to_num(self.km[self.ids.index(name), : self.count], nan=np.inf).argmin())]

    def _name_sites(self) -> None:
        """No two places share an id, so a site that is named after a district is renamed."""
        districts, taken = self.ids[: self.count], set()
        for at, site in enumerate(self.sites, self.count):
            name, table = site.data["id"], site.table
            if table and (text := table.text(site.row, "district")) and "x" not in site.data:
                site.district = look_up(table, site.row, "district", text, districts, "district with stands")
            if name.casefold() in taken and table:
                table.fault(site.row, "name", f"{name!r} is the name of another plant or terminal. Rename one.")
            taken.add(name.casefold())
            if namesake := find(name, districts):
                site.data["id"] = f"{name[:180]} ({'terminal' if at < self.first_plant else 'plant'})"
                site.district = site.district or (namesake if "x" not in site.data else None)
                self.account.warnings.append(f"{name!r} is also a district, so the site is called {site.data['id']!r}.")

    def _read(self, grid: Grid) -> None:
        index = {name.casefold(): at for at, name in enumerate(self.ids)}
        faults = len(self.account.faults)
        listed, legs = read_legs(grid, self.account, self.ids, strict=True)
        for (start, end), km in legs.items():
            if start in index and end in index and start != end:
                self.km[index[start], index[end]] = km
        self.km = np.where(np.isnan(self.km), self.km.T, self.km)
        if len(self.account.faults) > faults:
            self.km[np.isnan(self.km)] = 1.0  # what is lacking is told once the faults are mended
            return
        if unknown := some(repr(name) for name in listed if name.casefold() not in index):
            self.account.warnings.append(f"{grid.place()}: no stand, terminal or plant is in {unknown}; left out.")
        among = self.km[: self.count, : self.count]
        if np.isfinite(among).sum() == self.count * (self.count - 1):
            doubt_distances(self.account, grid.place(), self.ids[: self.count], np.nan_to_num(among).tolist())

    def _put_in_the_middle(self, site: Site, stands: Stands) -> None:
        name, table, earlier = site.data["id"], site.table, self.account.earlier
        key = next((key for key in ("x", "latitude", "district") if table and key in table), None)
        if table and key and any(table.cell(row, key) != "" for row in table.rows):
            if table.cell(site.row, key) == "":
                table.fault(
                    site.row, key, f"is blank, so nothing says where {name!r} is. Give a position or distances."
                )
            return
        placed = [stand for stand in stands.values() if "x" in stand]
        if not placed:
            volumes = dict.fromkeys(self.ids[: self.count], 0.0)
            for stand in stands.values():
                volumes[stand["district"]] += stand["volume"]
            hauls = np.array(list(volumes.values())) @ np.nan_to_num(self.km[: self.count, : self.count])
            site.district = self.ids[int(hauls.argmin())]
            self.account.note(f"{name!r} is assumed to lie in the middle, in district {site.district}", assumed=True)
            return
        kept = (
            earlier
            and not earlier.beside
            and on_one_plane(earlier, self.account.crs)
            and _MIDDLE in (earlier.origin or "")
        )
        old = next((plant.point for plant in earlier.plants if plant.id == name), None) if earlier and kept else None
        middle = np.average([(s["x"], s["y"]) for s in placed], axis=0, weights=[s["volume"] for s in placed])
        site.data["x"], site.data["y"] = old if old and not self.account.settings.regroup else middle.round(6).tolist()
        self.account.note(f"{name!r} {_MIDDLE}" + ", as they were at the earlier import" * bool(old), assumed=True)

    def _straight(self) -> Floats:
        points = np.array([(place.get("x", np.nan), place.get("y", np.nan)) for place in self.places], dtype=float)
        straight: Floats = np.hypot(*(axis[:, None] - axis for axis in points.T))
        return straight

    def _doubt_far_sites(self, straight: Floats) -> None:
        for at, site in enumerate(self.sites, self.count):
            if site.table and _FAR_KM < (km := np.nan_to_num(straight[at, : self.count], nan=np.inf).min()) < np.inf:
                cure = "Look at its position, and at the order of the two halves."
                site.table.warn(site.row, f"lies {km:,.0f} km from the nearest district. {cure}", "name")

    def _fill(self, straight: Floats) -> None:
        """Straight lines are lengthened as the given roads are. A site in a district has that district's distances."""
        km, both = self.km, np.isfinite(self.km) & (straight > 1)
        detour = max(1.0, float(np.median(km[both] / straight[both]))) if both.any() else 1.0
        np.fill_diagonal(km, 0.0)
        guessed = np.isnan(km) & np.isfinite(straight)
        km[guessed] = detour * straight[guessed]
        if pairs := int((guessed & self._needed()).sum()) // 2:
            lines = f"straight lines times {detour:.2f}, as the given ones are" if detour > 1 else "straight lines"
            self.account.note(f"{count(pairs, 'distance')} not given: taken as {lines}", assumed=True)
        for at, site in enumerate(self.sites, self.count):
            if site.district:
                home = self.ids.index(site.district)
                km[at], km[:, at] = (np.where(np.isnan(way[at]), way[home], way[at]) for way in (km, km.T))

    def _needed(self) -> NDArray[np.bool_]:
        """Nothing travels between two plants or two terminals."""
        at = np.arange(len(self.places))
        kind = (at >= self.count).astype(int) + (at >= self.first_plant)
        return np.asarray((kind[:, None] != kind) | (kind == 0))

    def _require_all(self, grid: Grid, has_sheet: bool) -> None:
        ids, lacking = self.ids, np.triu(np.isnan(self.km) & self._needed())
        if self.account.faults or not lacking.any():
            return
        if not has_sheet:
            lost = some(repr(place["id"]) for place in self.places[: self.count] if "x" not in place)
            cure = "Give a sheet of distances, or give the stands positions: x and y, or latitude and longitude."
            self.account.faults.append(f"{grid.place()}: nothing says where district {lost} is. {cure}")
            return
        for start in np.flatnonzero(lacking.any(axis=1)):
            ends = some(ids[end] for end in np.flatnonzero(lacking[start]))
            self.account.fault(
                f"{grid.place()}: has no distance between {ids[start]} and {ends}. Add it, or positions."
            )
