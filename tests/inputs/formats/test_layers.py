"""One small project, saved in every GIS format, gives the same totals."""

import codecs

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import orgbalt_geo
from orgbalt_geo.inputs.formats import features
from tests.inputs.formats.support import LATVIAN
from tests.inputs.support import FOOTPRINT, PEAT_LAYER, STANDS, run_project, save, zipped
from tests.support import PEAT, X, Y, layer, refusal


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".gdb", ".geojson", ".fgb", ".parquet"])
def test_vector_formats(tmp_path, same, suffix, monkeypatch):
    options = {"driver": "OpenFileGDB"} if suffix == ".gdb" else {}
    stands, footprint, peat = (
        save(frame, tmp_path / f"{name}{suffix}", **options)
        for name, frame in (("stands", STANDS), ("a", FOOTPRINT), ("peat", PEAT_LAYER))
    )
    results = same(
        run_project(stands, footprint, {"path": peat, "column": "CLASS", "classes": {"t": PEAT}})
    )
    assert set(results.pieces["stand_id"]) == {"001", "002", "010"}

    whole = orgbalt_geo.run({"job": "projection", "stands": stands}).summary
    monkeypatch.setattr(features, "SLICE_ROWS", 2)  # as for a large file
    same(run_project(stands))
    sliced = orgbalt_geo.run({"job": "projection", "stands": stands}).summary
    pd.testing.assert_frame_equal(sliced, whole, rtol=1e-12)


@pytest.mark.filterwarnings("ignore")
def test_many_shapefiles_loose_or_zipped(tmp_path, same):
    folder = tmp_path / "data [2026]"
    save(STANDS[:1], folder / "nodala1.shp")
    save(STANDS[1:].to_crs(10306), folder / "nodala2.shp")
    for path in (folder, folder / "nodala*.shp", zipped(folder, tmp_path / "all.ZIP")):
        same(run_project(path))
    same(run_project(str(folder / "*.shp").replace("/", "\\")))


@pytest.mark.parametrize("crs", [4326, 3857, 10306, 3301, 32635])
def test_any_crs_gives_true_areas(same, crs):
    same(run_project(STANDS.to_crs(crs)), 1e-4)
    same(run_project(footprint=FOOTPRINT.to_crs(crs)), 1e-4)


def test_z_and_m_are_dropped(tmp_path, same):
    def lifted(shape):
        return "POLYGON ZM ((" + ",".join(f"{x} {y} 9 4" for x, y in shape.exterior.coords) + "))"

    same(
        run_project(
            STANDS.set_geometry(shapely.from_wkt([*map(lifted, STANDS.geometry)]), crs=3059)
        )
    )
    same(run_project(save(STANDS.set_geometry(STANDS.force_3d(12)), tmp_path / "z.gpkg")))


@pytest.mark.parametrize("name", ["soil.tif", "soil.asc"])
def test_a_raster_is_a_site_layer_and_nodata_is_no_class(tmp_path, same, name):
    cells = np.full((12, 32), -9999, "float32")
    cells[:, :6] = 4
    transform = rasterio.Affine(10, 0, X - 10, 0, -10, Y + 110)
    profile = {"width": 32, "height": 12, "count": 1, "dtype": "float32", "nodata": -9999}
    with rasterio.open(tmp_path / name, "w", **profile, transform=transform) as raster:
        raster.write(cells, 1)
    peat = {"path": tmp_path / name, "crs": 3059, "classes": {4: PEAT, -9999: PEAT}}
    same(run_project(peat=peat))
    message = refusal(run_project, STANDS.drop(columns="site_type"), peat=peat)
    assert "soil is unknown" in message and "3 stands, 1.4 ha" in message


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("encoding", ["utf-8", "cp1257"])
def test_a_shapefile_without_cpg(tmp_path, same, encoding):
    path = save(layer(LATVIAN), tmp_path / "s.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    assert encoding in str(same(run_project(path)).run["inputs"])


def test_geojson_in_utf_16(tmp_path, same):
    path = save(layer(LATVIAN), tmp_path / "s.geojson")
    path.write_bytes(codecs.BOM_UTF16_LE + path.read_text(encoding="utf-8").encode("utf-16-le"))
    same(run_project(path))
