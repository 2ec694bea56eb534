"""Large inputs are cut to the project's surroundings, and still give the same results."""

import io
import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio

import orgbalt_geo
from orgbalt_geo.packing import cutting, extracts
from tests.inputs.formats.test_domains import coded
from tests.inputs.support import save
from tests.packing.support import members, packed
from tests.support import DRY, PEAT, PINE, X, Y, box, layer, pad, write_job

pytestmark = pytest.mark.filterwarnings("ignore")
# A row of 300 stands is 30 km long. The pad is on the 151st, and the map's frame reaches 451 m
# from its middle, and so over 11 stands. The first and the last are kept for the layer's extent.
COUNT, KEPT = 300, 13
IDS = np.arange(1, COUNT + 1)


@pytest.fixture(autouse=True)
def all_is_large(monkeypatch):
    monkeypatch.setattr(cutting, "MIN_CUT_BYTES", 0)


def farm(folder, stands="stands.gpkg", offsets=(), **keys):
    pad(15_010, 10, 15_090, 90).to_file(folder / "a.gpkg")
    scenarios = {"A": {"footprint": "a.gpkg", "offsets": list(offsets)}}
    return write_job(folder, job="deforestation", stands=stands, scenarios=scenarios, **keys)


def kept(job):
    pack, made = packed(job)
    assert made.remarks == []
    return pack, {cut.file: cut.kept for cut in made.manifest.cut}


def raster(path, cells, cell_m, **profile):
    transform = rasterio.Affine(cell_m, 0, X, 0, -cell_m, Y + 100)
    bands, rows, columns = cells.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, bands, "EPSG:3059", transform, cells.dtype, **profile
    ) as file:
        file.write(cells)


@pytest.mark.parametrize("name", ["stands.shp", "stands.parquet", "stands.gdb", "stands.geojson"])
@pytest.mark.slow
def test_stands_keep_their_row_numbers(tmp_path, name):
    stands = layer([PINE | DRY] * COUNT)
    save(stands, tmp_path / name, **({"driver": "OpenFileGDB"} if name.endswith("gdb") else {}))
    pack, cut = kept(farm(tmp_path, name))
    assert cut == {name: KEPT}
    copy = pyogrio.read_dataframe(members(pack)["inputs/1/stands.gpkg"], fid_as_index=True)
    assert list(copy.index) == [1, *range(146, 157), 300]


@pytest.mark.slow
def test_files_keep_their_order_and_a_far_offset_keeps_its_ground(tmp_path):
    (tmp_path / "land").mkdir()
    save(layer([PINE | DRY] * COUNT)[100:], tmp_path / "land/b/east.gpkg")
    save(layer([{"land_use": "grassland"} | PEAT] * COUNT), tmp_path / "land/c/all.gpkg")
    layer([{}], [box(2010, 10, 2090, 90)]).to_file(tmp_path / "field.gpkg")
    offsets = [{"path": "field.gpkg", "use": "birch_drained"}]
    assert kept(farm(tmp_path, "land", offsets))[1] == {"land": 2 * KEPT + 11}


@pytest.mark.slow
def test_the_finnish_register_keeps_its_tables(tmp_path):
    site = {"maingroup": 1, "soiltype": 10, "drainagestate": 1, "fertilityclass": 3}
    layer({"standid": IDS}).to_file(tmp_path / "stands.gpkg", layer="stand")
    trees = {"treespecies": 1, "age": 70, "meanheight": 22, "meandiameter": 24, "volume": None}
    tables = {
        "treestand": {"treestandid": IDS + 1000, "standid": IDS, "type": 2},
        "treestratum": {"treestandid": IDS + 1000, "basalarea": IDS / 10, "stemcount": 0} | trees,
        "growthplacedata": {"standid": IDS} | site,
    }
    for name, table in tables.items():
        pyogrio.write_dataframe(pd.DataFrame(table), tmp_path / "stands.gpkg", layer=name)
    copy = members(kept(farm(tmp_path))[0])["inputs/1/stands.gpkg"]
    assert [len(pyogrio.read_dataframe(copy, layer=name)) for name in tables] == [KEPT] * 3


@pytest.mark.parametrize("is_joined", [False, True])
@pytest.mark.slow
def test_the_estonian_register_keeps_its_elements(tmp_path, is_joined):
    fields = {"id": IDS, "kasvukoht_kood": "JM", "peapuuliik_kood": "MA", "keskm_vanus": 70}
    layer(fields | {"rpindala_1": 26}).to_file(tmp_path / "stands.gpkg", layer="eraldis")
    element = {"rinne_kood": "1", "puuliik_kood": "KU", "osakaal": 100, "vanus": 60}
    elements = pd.DataFrame({"eraldis_id": IDS, "korgus": 20.5, "diameeter": 22} | element)
    if is_joined:
        elements.to_csv(tmp_path / "trees.csv", index=False)
    else:
        pyogrio.write_dataframe(elements, tmp_path / "stands.gpkg", layer="eraldis_element")
    stands = {"path": "stands.gpkg", "table": "trees.csv" if is_joined else None}
    assert list(kept(farm(tmp_path, stands))[1].values()) == [KEPT] * (1 + is_joined)


@pytest.mark.slow
def test_soil_maps_depths_and_pictures_are_cut(tmp_path):
    layer([PINE | DRY], [box(14_000, 0, 16_000, 100)]).to_file(tmp_path / "stands.gpkg")
    coded(tmp_path / "soil.gpkg", layer({"soil": IDS % 2}), soil={0: "Sand", 1: "Fen peat"})
    raster(tmp_path / "wet.tif", np.tile(IDS % 3, (1, 1, 1)).astype("uint8"), 100, nodata=0)
    raster(tmp_path / "depth.tif", np.tile(IDS / 100, (1, 1, 1)).astype("float32"), 100)
    raster(tmp_path / "photo.tif", np.full((3, 10, 3000), 90, "uint8"), 10)
    site_layers = [
        {"path": "soil.gpkg", "column": "soil", "classes": {"Fen peat": PEAT, "Sand": {}}},
        {"path": "wet.tif", "classes": {"1": {"water": "wet"}, "2": {}}},
    ]
    job = farm(
        tmp_path,
        site_layers=site_layers,
        peat={"depth": {"path": "depth.tif", "unit": "m"}},
        document={"background": "photo.tif"},
    )
    pack, cut = kept(job)
    assert cut == {"soil.gpkg": KEPT, "wet.tif": 11, "depth.tif": 11, "photo.tif": 900}
    with rasterio.open(io.BytesIO(members(pack)["inputs/1/photo.tif"])) as photo:
        assert photo.read().mean() == pytest.approx(90, abs=2)


@pytest.mark.slow
def test_inputs_are_whole_if_a_cut_changes_the_figures(tmp_path, monkeypatch):
    layer([PINE | DRY] * COUNT).to_file(tmp_path / "stands.gpkg")
    whole = extracts.rows_in
    monkeypatch.setattr(extracts, "rows_in", lambda source, _: whole(source, box(0, 0, 1, 1)))
    pack, made = packed(farm(tmp_path))
    assert "packed whole" in made.remarks[0]
    assert members(pack)["inputs/1/stands.gpkg"] == (tmp_path / "stands.gpkg").read_bytes()


@pytest.mark.slow
def test_an_unzipped_second_version_runs_with_its_report(tmp_path):
    layer([PINE | DRY] * COUNT).to_file(tmp_path / "stands.shp")
    packed(farm(tmp_path, "stands.shp"), "v1.zip")
    layer([PINE | DRY | {"height_m": 24}] * COUNT).to_file(tmp_path / "stands.shp")
    pack, cut = kept(farm(tmp_path, "stands.shp", previous="v1.zip", report=True))
    assert cut == {"stands.shp": KEPT}
    with zipfile.ZipFile(pack) as archive:
        archive.extractall(tmp_path / "unzipped")
    again = orgbalt_geo.run(tmp_path / "unzipped/job.yaml", tmp_path / "again")
    assert list(again.changes["cause"]) == ["data"]
    assert "report.docx" in again.run["files"]
