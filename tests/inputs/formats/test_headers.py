"""Extents, counts and ids that a file states are never trusted over its features."""

import json
import sqlite3
import struct
from contextlib import closing

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from orgbalt_geo.common import text
from orgbalt_geo.inputs.formats import extents, features
from orgbalt_geo.inputs.formats.openers import READ_TOGETHER, open_gis_layer
from orgbalt_geo.keys.layers import Layer
from tests.inputs.formats.support import cells_of, opened
from tests.inputs.support import PEAT_LAYER, STANDS, run_project, save
from tests.support import DRY, PEAT, PINE, box, clear, layer, near, project, refusal, told, total

pytestmark = pytest.mark.filterwarnings("ignore")
ELSEWHERE = (10.0, 10.0, 20.0, 20.0)


def with_extent(frame, path, extent=ELSEWHERE):
    save(frame, path)
    if path.suffix == ".gpkg":
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("UPDATE gpkg_contents SET min_x=?, min_y=?, max_x=?, max_y=?", extent)
    elif path.suffix == ".parquet":
        table = pq.read_table(path)
        geo = json.loads(table.schema.metadata[b"geo"])
        geo["columns"]["geometry"]["bbox"] = extent
        pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    elif path.suffix == ".geojson":
        path.write_text(json.dumps({"bbox": extent} | json.loads(path.read_text())))
    else:
        true, stale = struct.pack("<4d", *frame.total_bounds), struct.pack("<4d", *extent)
        assert true in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(true, stale, 1))
    return path


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".fgb", ".parquet", ".geojson"])
def test_a_stale_extent_is_not_used(tmp_path, monkeypatch, suffix, large):
    if large:
        monkeypatch.setattr(extents, "MEASURED_ROWS", 2)
        monkeypatch.setattr(extents, "PARQUET_SAMPLE_STRIDE", 1)
        monkeypatch.setattr(features, "SLICE_ROWS", 2)
    source = opened(with_extent(STANDS, tmp_path / f"s{suffix}"), tmp_path)
    assert source.box == pytest.approx(STANDS.total_bounds, abs=0.2)
    assert STANDS.geometry[2].bounds in [
        shape.bounds for shape in features.read(source, [], box=box(210, 10, 220, 20).bounds).shapes
    ]


def test_what_a_sample_misses_still_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(extents, "MEASURED_ROWS", 1)
    shapes = [box(0, 0, 100, 100), box(9000, 0, 9100, 100)]
    stands = with_extent(layer([PINE | DRY] * 2, shapes), tmp_path / "s.parquet", shapes[0].bounds)
    far = layer([{"turbine": "T1"}], shapes[1:])
    peat = [{"path": far, "everywhere": PEAT}]
    assert total(project(stands, site_layers=peat), "organic_area_ha") == near(1, 1e-3)
    assert total(clear(stands, far), "area_ha") == near(1, 1e-3)


def test_a_stale_index_of_a_shapefile_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(features, "SLICE_ROWS", 2)
    save(STANDS[:1], tmp_path / "old.shp", SPATIAL_INDEX="YES")
    path = save(STANDS, tmp_path / "s.shp")
    (tmp_path / "old.qix").rename(tmp_path / "s.qix")
    read = features.read(opened(path, tmp_path), [], box=box(210, 10, 220, 20).bounds)
    assert 3 in read.cells.index


def test_a_stale_count_of_rows_is_not_used(tmp_path):
    path = save(STANDS, tmp_path / "s.gpkg")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = 0")
    assert opened(path, tmp_path).rows == 3


def collection(path, features, **header):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3059"}}
    path.write_text(
        json.dumps({"type": "FeatureCollection", "crs": crs, "features": features} | header)
    )
    return path


def feature(shape=PEAT_LAYER.geometry[0], **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}


@pytest.mark.parametrize("ids", [[20, 10, 5], [7, 7, 7], ["b", "a", "a"], [-1, 2**60, 0]])
def test_rows_are_in_file_order_whatever_the_ids(tmp_path, ids):
    listed = [
        feature(id=id_, name=name) | {"id": id_} for id_, name in zip(ids, "xyz", strict=True)
    ]
    cells = cells_of(collection(tmp_path / "s.geojson", listed), tmp_path)
    assert cells["name"].to_dict() == {1: "x", 2: "y", 3: "z"}
    assert list(text.labels(cells["id"])) == list(map(str, ids))


def test_no_feature_is_dropped(tmp_path):
    untyped = feature(name="c")
    del untyped["type"]
    listed = [feature(name="a"), feature(name="b") | {"type": "feature"}, untyped]
    path = collection(tmp_path / "s.geojson", [*listed, untyped["geometry"]])
    assert list(text.labels(cells_of(path, tmp_path)["name"])) == ["a", "b", "c", ""]
    assert "row 4: is not a GeoJSON feature" in refusal(project, collection(path, [*listed, None]))
    path.write_text(
        "\n".join(json.dumps(feature(shapely.box(24, 57, 25, 58), n=n)) for n in (1, 2))
    )
    assert list(cells_of(path, tmp_path)["n"]) == [1, 2]
    path.write_text(json.dumps(feature(shapely.box(24, 57, 25, 58), n=1)))
    assert list(cells_of(path, tmp_path)["n"]) == [1]


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".fgb", ".parquet", ".geojson", ".gml"])
def test_long_ids_stay_exact_beside_a_blank(tmp_path, suffix):
    ids = [2**62 + 1, None, 2**62 + 2]
    path = save(layer({"code": pd.array(ids, "Int64")}), tmp_path / f"s{suffix}")
    assert set(text.labels(cells_of(path, tmp_path)["code"])) == {str(ids[0]), "", str(ids[2])}


def test_long_ids_stay_exact_in_a_parquet_table(tmp_path):
    pq.write_table(pa.table({"code": [2**53 + 1, None]}), tmp_path / "t.parquet")
    assert cells_of(tmp_path / "t.parquet", tmp_path)["code"][1] == "9007199254740993"


@pytest.mark.parametrize(
    ("header", "is_cut"),
    [
        ({"numberMatched": 2, "numberReturned": 1}, True),
        ({"totalFeatures": 2}, True),
        ({"exceededTransferLimit": True}, True),
        ({"properties": {"exceededTransferLimit": True}}, True),
        ({"totalFeatures": "unknown", "links": [{"rel": "next"}]}, True),
        ({"numberMatched": 1, "exceededTransferLimit": False}, False),
        ({"totalFeatures": "unknown"}, False),
    ],
)
def test_a_download_that_was_cut_short(tmp_path, header, is_cut):
    path = collection(tmp_path / "peat.geojson", [feature()], **header)
    assert len(opened(path, tmp_path).findings.table()) == is_cut


def test_it_is_told_once_unless_all_pages_are_there(tmp_path):
    for page in (0, 1):
        stand = feature(box(page * 100, 0, page * 100 + 100, 100), **PINE, **DRY)
        collection(tmp_path / f"page{page}.geojson", [stand], numberMatched=2)
    cut = told(run_project(tmp_path / "page0.geojson"), "cut short")
    assert list(cut["value"]) == ["1 of 2 features"]
    pages = open_gis_layer(Layer(path=tmp_path), tmp_path / ".s")
    causes = [cause for page in pages for cause in page.findings.table()["cause"]]
    assert causes == [READ_TOGETHER.cause]


def test_answers_of_arcgis(tmp_path):
    path = tmp_path / "query.json"
    ring = list(box(0, 0, 100, 100).reverse().exterior.coords)
    answer = {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": 3059},
        "fields": [{"name": "OBJECTID", "type": "esriFieldTypeOID"}],
        "features": [
            {"attributes": {"OBJECTID": n}, "geometry": {"rings": [ring]}} for n in (9, 4)
        ],
        "exceededTransferLimit": True,
    }
    path.write_text(json.dumps(answer))
    assert len(opened(path, tmp_path).findings.table()) == 1
    assert cells_of(path, tmp_path)["OBJECTID"].to_dict() == {1: 9, 2: 4}
    path.write_text('{"error": {"code": 400, "message": "Invalid query"}}')
    assert "Invalid query" in refusal(project, path)


def test_fields_may_be_named_like_gdals_columns_or_ours(tmp_path):
    path = collection(tmp_path / "s.geojson", [feature(wkb_geometry="a", _row="b")])
    assert cells_of(path, tmp_path).to_dict("index") == {1: {"wkb_geometry": "a", "_row": "b"}}


def test_a_file_named_like_the_layer_hides_no_other_that_has_it(tmp_path):
    for name, inner in (("stands", "stands"), ("stands (1)", "stands"), ("roads", "roads")):
        save(STANDS, tmp_path / f"{name}.gpkg", layer=inner)
    found = open_gis_layer(Layer(path=tmp_path, layer="stands"), tmp_path / ".s")
    assert {source.name for source in found} == {"stands.gpkg", "stands (1).gpkg"}
