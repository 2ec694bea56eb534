"""A file that cannot be read as it stands gets a clear message."""

import zipfile

import pytest
import shapely

from orgbalt_geo.inputs.formats import shapefiles
from tests.inputs.formats.support import opened
from tests.inputs.support import save
from tests.support import DRY, PINE, X, Y, box, clear, layer, near, project, refusal, total


def test_several_layers_need_a_name(tmp_path):
    for name in ("old", "new"):
        layer([PINE | DRY]).to_file(tmp_path / "s.gpkg", layer=name)
    assert "old, new" in refusal(project, tmp_path / "s.gpkg")
    assert total(project({"path": tmp_path / "s.gpkg", "layer": "NEW"}), "area_ha") == near(1)


@pytest.mark.parametrize(
    "suffix", [".gpkg", ".shp", ".zip", ".geojson", ".parquet", ".xlsx", ".fgb"]
)
def test_a_damaged_file(tmp_path, suffix):
    (tmp_path / f"s{suffix}").write_bytes(b"not what it seems")
    assert f"s{suffix}" in refusal(project, tmp_path / f"s{suffix}")


def test_archives(tmp_path):
    (tmp_path / "s.7z").write_bytes(b"7z")
    assert "7-Zip" in refusal(project, tmp_path / "s.7z")
    with zipfile.ZipFile(tmp_path / "s.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("s.shp", bytes(60_000_000))
    assert "times the packed size" in refusal(project, tmp_path / "s.zip")


def test_lines_and_points_are_not_areas():
    line = shapely.LineString([(X, Y), (X + 50, Y + 50)])
    assert "is a line" in refusal(clear, [PINE | DRY], layer([{}], [line]))
    assert "not a polygon" in refusal(project, layer([PINE | DRY], [line]))


STRIPS = layer({"age": range(40)}, [box(10 * n, 0, 10 * n + 10, 10) for n in range(40)])


@pytest.mark.parametrize(
    ("suffix", "part"),
    [(".shp", ".shp"), (".shp", ".shx"), (".shp", ".dbf"), (".mif", ".mif")]
    + [(".tab", ".dat"), (".tab", ".map"), (".tab", ".id")],
)
def test_no_rows_are_lost_to_a_short_part(tmp_path, suffix, part):
    path = save(STRIPS, tmp_path / f"s{suffix}")
    assert opened(path, tmp_path).rows == 40
    shorter = save(STRIPS[:30], tmp_path / f"short{suffix}").with_suffix(part).read_bytes()
    if part in (".dat", ".map"):
        shorter = path.with_suffix(part).read_bytes()[: len(shorter) // 2]
    path.with_suffix(part).write_bytes(shorter)
    message = "same number of records" if suffix == ".shp" else "of its 40 features can be read"
    assert message in refusal(opened, path, tmp_path)


def test_a_deleted_record_of_a_mapinfo_table_is_not_missed(tmp_path):
    path = save(STRIPS, tmp_path / "s.tab")
    cells, index = path.with_suffix(".dat"), path.with_suffix(".id")
    content = bytearray(cells.read_bytes())
    content[shapefiles.dbase_header(cells).header_bytes] = ord("*")
    cells.write_bytes(content)
    index.write_bytes(bytes(4) + index.read_bytes()[4:])
    assert opened(path, tmp_path).rows == 39


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_damage_anywhere_in_a_zip_file(tmp_path, method):
    path = tmp_path / "s.zip"
    with zipfile.ZipFile(path, "w", method) as archive:
        archive.writestr("ā.csv", "a,b\n1,2\n")
    whole = path.read_bytes()
    for at in (31, 48, len(whole) - 5):  # in the name, the content and the directory's place
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 255]) + whole[at + 1 :])
        assert "can't be unpacked" in refusal(opened, path, tmp_path)
