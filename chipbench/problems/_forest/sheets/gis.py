"""The layers of a GeoPackage, Shapefile or GeoJSON file as grids: each feature is a row, with position and area."""

import io
import json
import warnings
import zipfile
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from chipbench import InputError
from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.units import HA_PER_UNIT, unit_of
from chipbench.toolkit.documents import read_bytes, read_text
from chipbench.toolkit.workbooks import Cell, Grid

SUFFIXES = ".gpkg", ".shp", ".geojson", ".json", ".zip"
_SHAPEFILE, _GEOPACKAGE = b"\0\0\x27\x0a", b"SQLite format 3\0"
_POSITION = "x", "y", "longitude", "latitude"
_CUT_NAMES = {"volume_m3_": "volume_m3_ha", "volume_per": "volume_per_ha", "earliest_w": "earliest_week"}
_CUT_NAMES |= {"main_speci": "main_species", "felling_da": "felling_date", "closed_wee": "closed_weeks"}
"""A Shapefile keeps ten letters of a name."""


@dataclass
class Layer(Grid):
    crs: str | None = None

    def place(self, row: int | None = None, column: int | None = None) -> str:
        steps = [f"layer {self.name!r}"] + ([f"row {row + 1} (feature {row})"] if row else [])
        return f"{self.path}: {', '.join(steps)}"


def read_layers(path: Path, account: Account) -> list[Grid]:
    if not all(map(find_spec, ("pyogrio", "pyproj", "shapely"))):
        raise InputError(f"{path}: a GIS file needs the extra 'gis'. {geography.INSTALL_GIS}")
    import pyogrio
    import shapely

    source = _source(path)
    try:
        with warnings.catch_warnings(action="ignore"):  # about the suffix of a file in memory, and heights dropped
            return [_layer(path, source, name, account) for name, _ in pyogrio.list_layers(source)]
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        reason = "it is damaged" if "/vsi" in str(error) else str(error)[:200]
        raise InputError(f"{path}: cannot be read ({reason}). Export it again from your GIS.") from None


def _source(path: Path) -> str | bytes:
    """What to give GDAL. It reads many other formats, some of which fetch files, so the kind is settled here."""
    content = read_bytes(path)
    if content.startswith(_GEOPACKAGE):
        return (
            str(path.resolve()) if Path(f"{path}-wal").exists() else content
        )  # a GIS that has it open keeps edits there
    if content.startswith(_SHAPEFILE):
        for suffix in ".shx", ".dbf":
            if not any(path.with_suffix(spelt).exists() for spelt in (suffix, suffix.upper())):
                raise InputError(f"{path}: lacks its {path.with_suffix(suffix).name}. Put that in the same folder.")
        return str(path.resolve())
    if path.suffix.lower() == ".zip":
        return _shapefiles_in(path, content)
    try:
        data = json.loads(read_text(path)) if path.suffix.lower().endswith("json") else None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid GeoJSON ({error}). Export it again from your GIS.") from None
    if not isinstance(data, dict) or data.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError(f"{path}: is no GeoPackage, Shapefile or GeoJSON. Export the stands as one of these.")
    features = data.get("features") if data["type"] == "FeatureCollection" else [data]
    plain: dict[str, Any] = {"type": "FeatureCollection", "name": path.stem, "features": features}
    if isinstance(crs := data.get("crs"), dict) and crs.get("type") == "name":
        plain["crs"] = crs
    return json.dumps(plain).encode()


def _shapefiles_in(path: Path, content: bytes) -> bytes:
    """A zip file of nothing else, with no folders."""
    parts, buffer = (".shp", ".shx", ".dbf", ".prj", ".cpg"), io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as given, zipfile.ZipFile(buffer, "w") as plain:
            named = {Path(each.filename).name: each for each in given.infolist()}
            wanted = {name: each for name, each in named.items() if name.lower().endswith(parts) and name[0] != "."}
            if not wanted or sum(each.file_size for each in wanted.values()) > 2**29:
                raise zipfile.BadZipFile
            for name, each in wanted.items():
                plain.writestr(name, given.read(each))
    except Exception:  # each way of packing has errors of its own
        raise InputError(f"{path}: holds no Shapefile that can be read. Unpack it, and give the file in it.") from None
    return buffer.getvalue()


def _layer(path: Path, source: str | bytes, name: str, account: Account) -> Layer:
    import pyogrio

    meta, numbers, shapes, values = pyogrio.raw.read(
        source, name, force_2d=True, return_fids=True, datetime_as_string=True
    )
    columns = {str(title): list(map(_cell, cells)) for title, cells in zip(meta["fields"], values, strict=True)}
    if path.suffix.lower() in (".shp", ".zip"):
        whole = {
            t: _CUT_NAMES[t.lower()]
            for t in columns
            if t.lower() in _CUT_NAMES and t not in account.settings.columns.values()
        }
        account.warnings += [f"{path}: {cut!r} is taken as {full!r} cut to ten letters." for cut, full in whole.items()]
        columns = {whole.get(title, title): cells for title, cells in columns.items()}
    fields = {title: (headers.meaning(title, headers.STANDS) or ("",))[0] for title in columns}
    if "stand" not in {*fields.values(), *account.settings.columns}:
        columns["id"] = numbers.tolist()
    crs = None
    if shapes is not None and any(shape is not None for shape in shapes):
        crs, added, hectares = _measure(shapes, meta["crs"], account)
        columns = {title: cells for title, cells in columns.items() if fields.get(title) not in _POSITION} | added
        if area := next((title for title in columns if fields.get(title) == "area"), None):
            per_unit = HA_PER_UNIT.get(unit_of(area) or "ha", np.nan)
            columns[area] = [
                own if own != "" else _cell(ha / per_unit) for own, ha in zip(columns[area], hectares, strict=True)
            ]
        elif np.isfinite(hectares).any() and "area" not in account.settings.columns:
            columns["area (ha, calculated)"] = list(map(_cell, hectares))
    rows: list[list[Cell]] = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return Layer(path, name, rows, crs=crs)


def _measure(wkb: Any, stated: str | None, account: Account) -> tuple[str | None, dict[str, list[Cell]], Any]:
    """The coordinate system, the columns of positions, and the hectares of each polygon."""
    import shapely

    shapes = shapely.make_valid(shapely.from_wkb(wkb, on_invalid="fix"))
    shapes[shapely.is_empty(shapes)] = None
    middles = shapely.centroid(shapes)
    middles = np.where(shapely.intersects(shapes, middles), middles, shapely.point_on_surface(shapes))
    x, y = shapely.get_x(middles), shapely.get_y(middles)
    system = geography.known_system(stated)
    if not system or not (system.is_projected or (system.is_geographic and np.nanmax(np.abs([x, y])) <= 180)):
        system = geography.known_system(
            stated := account.settings.crs
        )  # GeoJSON that states none is said to be in degrees
    if system and system.is_geographic:
        x, y = geography.transform(system, "EPSG:4326", x, y) or (x, y)
        plane = geography.local_plane(x[np.isfinite(x)], y[np.isfinite(y)])
        flat = shapely.transform(shapes, lambda points: np.column_stack(geography.to_plane(plane, *points.T) or ()))
        return None, {"longitude": list(map(_cell, x)), "latitude": list(map(_cell, y))}, _hectares(flat, 1.0)
    km = geography.km_per_unit(system) if system else 0.001 if np.nanmax(np.abs([x, y])) > 180 else np.nan
    degrees = geography.lon_lat(stated, x[np.isfinite(x)] * km, y[np.isfinite(y)] * km)
    if stated and degrees and geography.distorts(stated, *degrees):
        moved = shapely.transform(
            shapes, lambda points: np.column_stack(geography.lon_lat(stated, *points.T * km) or ())
        )
        return _measure(shapely.to_wkb(moved), "EPSG:4326", account)
    code = system and system.to_epsg()
    return (
        f"EPSG:{code}" if code else stated,
        {"x": list(map(_cell, x)), "y": list(map(_cell, y))},
        _hectares(shapes, km),
    )


def _hectares(shapes: Any, km_per_unit: float) -> Any:
    import shapely

    areas = shapely.area(shapes) * km_per_unit**2 * 100
    return np.where(areas > 0, areas.round(6), np.nan)


def _cell(value: Any) -> Cell:
    if isinstance(value, np.floating | float):
        return float(str(value)) if np.isfinite(value) else ""
    if isinstance(value, np.ndarray):
        return ", ".join(map(str, value.tolist()))
    if isinstance(value, np.generic):
        value = value.item()
    return "" if value is None or isinstance(value, bytes) else value.strip() if isinstance(value, str) else value
