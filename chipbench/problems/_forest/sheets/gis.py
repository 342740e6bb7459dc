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
from chipbench.problems._forest.sheets.shapes import measure
from chipbench.problems._forest.sheets.units import HA_PER_UNIT, unit_of
from chipbench.toolkit.documents import read_bytes, read_text
from chipbench.toolkit.tables import some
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
    from pyogrio.raw import read

    meta, numbers, shapes, values = read(source, name, force_2d=True, return_fids=True, datetime_as_string=True)
    chosen = account.settings.columns
    titles = [_whole(title, path, account) for title in map(str, meta["fields"])]
    columns = {title: list(map(_cell, cells)) for title, cells in zip(titles, values, strict=True)}
    fields = {title: (headers.meaning(title, headers.STANDS) or ("",))[0] for title in titles}
    if "stand" not in {*fields.values(), *chosen}:
        columns["id"] = numbers.tolist()
        account.assumed.append(f"{path}: no column names the features of {name!r}, so they go by their numbers")
    crs = None
    if shapes is not None and (measures := measure(shapes, meta["crs"], account.settings.crs)):
        crs, columns = (
            measures.crs,
            {title: cells for title, cells in columns.items() if fields.get(title) not in _POSITION},
        )
        columns |= {axis: list(map(_cell, along)) for axis, along in measures.position.items()}
        if area := chosen.get("area") or next((title for title in titles if fields[title] == "area"), None):
            drawn = map(_cell, measures.hectares / HA_PER_UNIT.get(unit_of(area) or "ha", np.nan))
            if area in columns:
                columns[area] = [new if own == "" else own for own, new in zip(columns[area], drawn, strict=True)]
        elif np.isfinite(measures.hectares).any():
            columns["area (ha, calculated)"] = list(map(_cell, measures.hectares))
    if meta["geometry_type"] and (lost := [number for number, shape in enumerate(shapes, 1) if shape is None]):
        fact = f"feature {some(map(str, lost), 10)}: has no shape that can be read, so no position and no area."
        account.warnings.append(f"{path}: layer {name!r}, {fact} Draw it again in your GIS.")
    rows: list[list[Cell]] = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return Layer(path, name, rows, crs=crs)


def _whole(title: str, path: Path, account: Account) -> str:
    cut = path.suffix.lower() in (".shp", ".zip") and title not in account.settings.columns.values()
    if not cut or not (whole := _CUT_NAMES.get(title.lower())):
        return title
    account.warnings.append(f"{path}: {title!r} is taken as {whole!r}, cut to a Shapefile's ten letters.")
    return whole


def _cell(value: Any) -> Cell:
    if isinstance(value, np.floating | float):
        return float(str(value)) if np.isfinite(value) else ""
    if isinstance(value, np.ndarray):
        return ", ".join(map(str, value.tolist()))
    if isinstance(value, np.generic):
        value = value.item()
    return "" if value is None or isinstance(value, bytes) else value.strip() if isinstance(value, str) else value
