import json
import zipfile

import numpy as np
import pytest

from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets import gis

pyogrio, pyproj, shapely = map(pytest.importorskip, ("pyogrio", "pyproj", "shapely"))
SQUARES = [shapely.box(500_000, 6_200_000, 500_200, 6_200_100), shapely.box(503_000, 6_204_000, 503_100, 6_204_100)]


def write_layer(path, crs="EPSG:25832", shapes=SQUARES, **columns):
    to_crs = pyproj.Transformer.from_crs("EPSG:25832", crs, always_xy=True).transform
    wkb = shapely.to_wkb(shapely.transform(shapes, lambda points: np.column_stack(to_crs(*points.T))))
    columns = columns or {
        "stand": ["007", "B"],
        "vol_m3_ha": [100.0, 200.0],
        "rate": [50, 60],
        "owner": ["Owner Å", None],
    }
    values = [np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in columns.values()]
    pyogrio.raw.write(path, wkb, values, list(columns), crs=crs, geometry_type=shapes[0].geom_type)
    return path


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.gpkg", "EPSG:25832"), ("a.shp", "EPSG:25832"), ("a.geojson", "EPSG:4326"), ("a.gpkg", "EPSG:3857")],
)
def test_polygons_give_volumes_and_positions_in_any_system(as_year, tmp_path, name, crs):
    result = as_year(stands=write_layer(tmp_path / name, crs))
    assert result.of("stands", "id") == ["007", "B"] and result.of("stands", "details") == [{"owner": "Owner Å"}, None]
    assert result.of("stands", "volume") == pytest.approx([200, 200], rel=2e-3)
    x, y = result.of("stands", "x"), result.of("stands", "y")
    assert np.hypot(x[1] - x[0], y[1] - y[0]) == pytest.approx(4.97, abs=0.02)
    assert np.array(geography.lon_lat(result.data["crs"], x, y))[:, 0] == pytest.approx([9.0016, 55.9458], abs=1e-4)


def test_points_with_no_names_are_numbered_and_plants_in_degrees_join_their_plane(as_network, tmp_path):
    stands = write_layer(tmp_path / "a.gpkg", shapes=shapely.centroid(SQUARES), volume=[5.0, 6.0])
    result = as_network(stands=stands, plants="plant,lat,lon\nP,55.9454,9\n")
    assert result.of("stands", "id") == ["1", "2"]
    assert result.of("plants", "x") + result.of("plants", "y") == pytest.approx([500, 6200], abs=0.01)


def test_a_zipped_shapefile_with_a_cut_name_is_read_per_hectare(as_network, tmp_path):
    write_layer(tmp_path / "a.shp", stand=["A", "B"], volume_m3_=[100.0, 200.0])
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        for path in tmp_path.glob("a.*"):
            archive.write(path, f"folder/{path.name}")
    assert as_network(stands=tmp_path / "b.zip").of("stands", "volume") == [200, 200]


def test_a_fault_names_the_layer_the_feature_and_the_column(as_year, tmp_path):
    stands = write_layer(tmp_path / "a.gpkg", stand=["A", "B"], volume=[1.0, -1.0], rate=[1, 1])
    assert as_year(stands=stands).refused("a.gpkg: layer 'a', row 3 (feature 2) (volume): is -1")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.gpkg", b"SQLite format 3\x00 cut"),
        ("a.shp", b"\x00\x00'\n"),
        ("a.geojson", b"{"),
        ("a.zip", b"PK\x03\x04"),
        ("a.json", b"[]"),
        ("a.geojson", json.dumps({"type": "FeatureCollection", "features": []}).encode()),
    ],
)
def test_a_damaged_file_is_refused_by_name(as_year, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert as_year(stands=tmp_path / name).refused(name)


def test_a_feature_with_no_shape_is_named(as_network, tmp_path):
    features = [
        {"type": "Feature", "properties": {"stand": name, "district": "N", "volume": 5}, "geometry": shape}
        for name, shape in {"A": {"type": "Point", "coordinates": [9, 56]}, "B": None}.items()
    ]
    (path := tmp_path / "a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    result = as_network(stands=path)
    assert result.of("stands", "x") == [0, None] and "feature 2: has no shape" in result.output


def test_without_the_extra_the_cure_is_named(as_year, tmp_path, monkeypatch):
    monkeypatch.setattr(gis, "find_spec", lambda name: None)
    assert as_year(stands=tmp_path / "a.gpkg").refused(".[gis]")
