"""Curves, 3D surfaces and wrongly wound rings become the flat areas that they show."""

import json
import math
import sqlite3
import struct
from contextlib import closing

import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely

from orgbalt_geo.inputs.formats import features, openers
from orgbalt_geo.spatial import repair, wkb
from tests.inputs.formats.support import opened
from tests.inputs.support import save
from tests.support import X, Y, box, layer, near, refusal

pytestmark = pytest.mark.filterwarnings("ignore")
CIRCLE_M2 = math.pi * 50**2


def shapes_of(path, scratch, **keys):
    return features.read(opened(path, scratch, **keys), []).shapes


def at(x, y):
    return [X + x, Y + y]


def points(*corners):
    """As in WKB, where each point has an x, a y and a z."""
    numbers = [number for x, y, z in corners for number in (X + x, Y + y, z)]
    return struct.pack(f"<I{len(numbers)}d", len(corners), *numbers)


def typed(kind, body):
    return struct.pack("<BI", 1, 1000 + kind) + body


def made_of(kind, *parts):
    return typed(kind, struct.pack("<I", len(parts)) + b"".join(parts))


def face(kind, *corners):
    return made_of(kind, points(*corners, corners[0]))


def square(low, high, z):
    return face(wkb.POLYGON, (low, low, z), (high, low, z), (high, high, z), (low, high, z))


# Both cover 100 m x 100 m. The first has an upright face, and the second a slab above the ground.
TIN = made_of(
    wkb.TIN,
    face(wkb.TRIANGLE, (0, 0, 1), (100, 0, 1), (100, 100, 1)),
    face(wkb.TRIANGLE, (0, 0, 1), (100, 100, 1), (0, 100, 1)),
    face(wkb.TRIANGLE, (0, 0, 1), (100, 0, 1), (0, 0, 9)),
)
SLABS = made_of(wkb.POLYHEDRAL_SURFACE, square(0, 100, 1), square(40, 60, 2))
ARC = typed(wkb.ARCS, points((0, 0, 0), (50, 50, 0), (100, 0, 0)))
CHORD = typed(wkb.LINE, points((100, 0, 0), (0, 0, 0)))
HALF_DISC = made_of(wkb.CURVE_POLYGON, made_of(wkb.COMPOUND_CURVE, ARC, CHORD))
DISC = made_of(wkb.CURVE_POLYGON, typed(wkb.ARCS, points((0, 0, 0), (100, 0, 0), (0, 0, 0))))


def write(path, shapes, geometry_type="Unknown", **options):
    table = pa.table({"name": ["T"] * len(shapes), "geometry": shapes})
    options |= {"geometry_name": "geometry", "geometry_type": geometry_type, "crs": "EPSG:3059"}
    pyogrio.write_arrow(table, path, **options)
    return path


def write_multipatch(path, shapes, **options):
    if path.suffix == ".shp":
        return write(path, shapes, layer_options={"SHPT": "MULTIPATCH"})
    options |= {"driver": "OpenFileGDB", "layer_options": {"CREATE_MULTIPATCH": "YES"}}
    return write(path, shapes, "MultiPolygon Z", **options)


@pytest.mark.parametrize("name", ["a.shp", "a.gdb"])
def test_a_multipatch_is_the_ground_under_it(tmp_path, name):
    both = made_of(wkb.COLLECTION, TIN, made_of(wkb.MULTIPOLYGON, square(90, 110, 3)))
    shapes = shapes_of(write_multipatch(tmp_path / name, [TIN, SLABS, both]), tmp_path)
    assert list(shapely.area(shapes)) == near([10_000, 10_000, 10_300])
    assert shapely.is_valid(shapes).all() and not shapely.has_z(shapes).any()


@pytest.mark.parametrize("name", ["a.gdb", "a.gpkg"])
def test_a_layer_of_surfaces_hides_no_other(tmp_path, name, monkeypatch):
    path = tmp_path / name
    if name == "a.gdb":
        write_multipatch(path, [TIN] * 3, layer="pads")
        write(
            path, [square(0, 10, 0)], "Polygon Z", layer="plain", driver="OpenFileGDB", append=True
        )
    else:
        write(path, [TIN] * 3, layer="pads")
        write(path, [square(0, 10, 0)], "Polygon Z", layer="plain")
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(
                "UPDATE gpkg_geometry_columns SET geometry_type_name = 'TIN' "
                "WHERE table_name = 'pads'"
            )
    assert {entry.name for entry in openers.list_layers(path, tmp_path)} == {"pads", "plain"}
    assert shapes_of(path, tmp_path, layer="plain")[0].area == near(100)
    monkeypatch.setattr(features, "SLICE_ROWS", 2)
    source = opened(path, tmp_path, layer="pads")
    parts = [features.read(source, ["name"], part) for part in features.slices(source)]
    assert [row for part in parts for row in part.cells.index] == [1, 2, 3]
    assert sum(shapely.area(part.shapes).sum() for part in parts) == near(30_000)


@pytest.mark.parametrize("driver", ["GPKG", "OpenFileGDB", "GML", "FlatGeobuf"])
def test_arcs(tmp_path, driver):
    suffix = {"OpenFileGDB": "gdb", "FlatGeobuf": "fgb"}.get(driver, driver.lower())
    kind = "MultiPolygon Z" if suffix == "gdb" else "Unknown"
    drawn = [HALF_DISC, DISC, made_of(wkb.MULTISURFACE, HALF_DISC, square(200, 210, 0))]
    if suffix == "gml":
        drawn = [made_of(wkb.MULTISURFACE, HALF_DISC), made_of(wkb.MULTISURFACE, DISC), drawn[2]]
    shapes = shapes_of(write(tmp_path / f"a.{suffix}", drawn, kind, driver=driver), tmp_path)
    assert sorted(shapely.area(shapes)) == near([CIRCLE_M2 / 2, CIRCLE_M2 / 2 + 100, CIRCLE_M2])


def test_arcs_and_surfaces_in_geoparquet(tmp_path):
    path = save(layer({"name": ["a", "b", "c"]}), tmp_path / "a.parquet")
    table = pq.read_table(path)
    pq.write_table(table.set_column(1, "geometry", pa.array([DISC, TIN, None])), path)
    assert list(shapely.area(shapes_of(path, tmp_path))) == near([CIRCLE_M2, 10_000, 0])


def esri_json(folder, geometry):
    kind = "esriGeometryPolyline" if "curvePaths" in geometry else "esriGeometryPolygon"
    content = {"geometryType": kind, "spatialReference": {"wkid": 3059}}
    content["features"] = [{"attributes": {"name": "T1"}, "geometry": geometry}]
    (folder / "a.json").write_text(json.dumps(content), encoding="utf-8")
    return folder / "a.json"


@pytest.mark.parametrize(
    ("steps", "area_m2"),
    [
        ([{"c": [at(100, 0), at(50, 50)]}, at(0, 0)], CIRCLE_M2 / 2),
        ([{"c": [at(100, 0), at(50, 0)]}, at(0, -10), at(0, 0)], 500),
        ([{"a": [at(0, 0), at(50, 0), 0, 1]}], CIRCLE_M2),
        ([{"a": [at(50, 50), at(50, 0), 1, 1]}, at(50, 0), at(0, 0)], CIRCLE_M2 / 4),
        ([{"a": [at(50, 50), at(50, 0), 0, 0]}, at(50, 0), at(0, 0)], CIRCLE_M2 * 3 / 4),
        ([{"a": [at(0, 0), at(30, 40), 0, 1, math.atan2(40, 30), 50, 0.4]}], CIRCLE_M2 * 0.4),
        # The integral of 300 t (1 - t) x 600 t (1 - t) from 0 to 1.
        ([{"b": [at(100, 0), at(0, 100), at(100, 100)]}, at(0, 0)], 6000),
    ],
)
def test_curves_in_esri_json(tmp_path, steps, area_m2):
    path = esri_json(tmp_path, {"hasZ": True, "curveRings": [[[*at(0, 0), 80], *steps]]})
    assert shapes_of(path, tmp_path)[0].area == near(area_m2, 2e-4)


def test_a_curved_road_in_esri_json(tmp_path):
    path = esri_json(tmp_path, {"curvePaths": [[at(0, 0), {"c": [at(100, 0), at(50, -50)]}]]})
    (road,) = shapes_of(path, tmp_path)
    assert (road.length, road.bounds[1] - Y) == near((50 * math.pi, -50))


@pytest.mark.parametrize("curve", [{"c": [at(9, 9)]}, {"x": [at(9, 9), at(1, 5)]}, {}])
def test_a_faulty_curve_is_refused(tmp_path, curve):
    path = esri_json(tmp_path, {"curveRings": [[at(0, 0), curve]]})
    assert "row 1: has a curve" in refusal(opened, path, tmp_path)


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson"])
def test_a_hole_that_is_stored_as_a_shell(tmp_path, suffix):
    rings = shapely.MultiPolygon([box(0, 0, 100, 100), box(20, 20, 80, 80)])
    shapes = shapes_of(save(layer({"a": [1]}, [rings]), tmp_path / f"a{suffix}"), tmp_path)
    assert repair.repaired(shapes).shapes[0].area == near(6400)
