"""What agencies hand out works as it comes, from any folder, and opens nothing else."""

import json
import socket
import zipfile
from pathlib import Path

import py7zr
import pytest
from pyogrio.util import get_vsi_path_or_buffer

from orgbalt_geo.common import gdal_paths, limits
from orgbalt_geo.inputs.formats import features, files, openers
from tests.inputs.formats.support import cells_of, opened
from tests.inputs.support import FOOTPRINT, STANDS, TABLE, run_project, save, zipped
from tests.support import X, Y, box, clear, layer, project, refusal

pytestmark = pytest.mark.filterwarnings("ignore")
SOILS = layer({"veids": ["Kūdra", "Māls"]})


def seven_zipped(folder, path):
    filters = [{"id": py7zr.FILTER_LZMA2, "preset": 0}]
    with py7zr.SevenZipFile(path, "w", filters=filters) as archive:
        archive.writeall(folder, "Rīga")
    return path


def test_7z(tmp_path, monkeypatch):
    save(STANDS, tmp_path / "in/s.shp")
    path = seven_zipped(tmp_path / "in", tmp_path / "s.7z")
    assert list(cells_of(path, tmp_path)["stand_id"]) == ["001", "002", "010"]
    (tmp_path / "cut.7z").write_bytes(path.read_bytes()[:-40])
    assert "can't be unpacked" in refusal(project, tmp_path / "cut.7z")
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 100)
    assert "would unpack to" in refusal(project, path)
    monkeypatch.setattr(py7zr.SevenZipFile, "needs_password", lambda _: True)
    assert "needs a password" in refusal(project, path)


def test_a_zipped_table_is_read_unless_a_layer_is_beside_it(tmp_path):
    (tmp_path / "in").mkdir()
    TABLE[:2].to_csv(tmp_path / "in/s.csv", index=False)
    (tmp_path / "in/readme.txt").write_text("Licence")
    assert opened(zipped(tmp_path / "in", tmp_path / "a.zip"), tmp_path).rows == 2
    save(STANDS, tmp_path / "in/s.gpkg")
    assert opened(zipped(tmp_path / "in", tmp_path / "b.zip"), tmp_path).rows == 3


@pytest.mark.parametrize("suffix", [".gml", ".tab", ".mif"])
def test_gml_and_mapinfo(tmp_path, same, suffix):
    path = save(STANDS, tmp_path / f"s{suffix}")
    before = set(tmp_path.iterdir())
    results = same(run_project(path), 1e-3)  # MapInfo rounds coordinates
    assert set(results.pieces["stand_id"]) == {"001", "002", "010"}
    assert set(tmp_path.iterdir()) == before == set(files.all_files(path))
    assert [entry.name for entry in openers.list_layers(path, tmp_path / ".scratch")] == ["s"]


@pytest.mark.parametrize("suffix", [".tab", ".mif"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1257"])
def test_latvian_letters_in_mapinfo(tmp_path, suffix, encoding):
    blanks = "K" + "_" * len("ū".encode(encoding))
    path = save(layer({"veids": [blanks + "dra"]}), tmp_path / f"s{suffix}")
    cells = path.with_suffix(".dat" if suffix == ".tab" else ".mid")
    cells.write_bytes(cells.read_bytes().replace(blanks.encode(), "Kū".encode(encoding)))
    assert cells_of(path, tmp_path)["veids"].to_dict() == {1: "Kūdra"}
    if encoding == "cp1257":
        path.write_bytes(path.read_bytes().replace(b"Neutral", b"WindowsBalticRim"))
        assert cells_of(path, tmp_path)["veids"].to_dict() == {1: "Kūdra"}
    cells.unlink()
    assert "file is missing" in refusal(project, path)


def wfs_answer(path, srs="urn:ogc:def:crs:EPSG::3059", north_first=True, header="", prolog=""):
    ring = [(y, x) if north_first else (x, y) for x, y in box(0, 0, 200, 100).exterior.coords]
    members = "".join(
        f"""<wfs:member><lad:Lauki gml:id="Lauki.{number}"><lad:kods>{code}</lad:kods><lad:geom>
        <gml:Polygon srsName="{srs}"><gml:exterior><gml:LinearRing><gml:posList>
        {" ".join(f"{a} {b}" for a, b in ring)}</gml:posList></gml:LinearRing></gml:exterior>
        </gml:Polygon></lad:geom></lad:Lauki></wfs:member>"""
        for number, code in ((90, "007"), (12, "010"))
    )
    path.write_text(
        f"""<?xml version="1.0"?>{prolog}<wfs:FeatureCollection {header} xmlns:lad="urn:lad"
        xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
        <wfs:boundedBy><gml:Envelope srsName="{srs}"><gml:lowerCorner>1 1</gml:lowerCorner>
        <gml:upperCorner>2 2</gml:upperCorner></gml:Envelope></wfs:boundedBy>
        {members}</wfs:FeatureCollection>"""
    )
    return path


@pytest.mark.parametrize(
    ("srs", "north_first"),
    [
        ("urn:ogc:def:crs:EPSG::3059", True),
        ("http://www.opengis.net/def/crs/EPSG/0/3059", True),
        ("EPSG:3059", False),
        ("http://www.opengis.net/gml/srs/epsg.xml#3059", False),
    ],
)
def test_the_axes_rows_and_ids_of_a_wfs_answer(tmp_path, srs, north_first):
    source = opened(wfs_answer(tmp_path / "s.gml", srs, north_first), tmp_path)
    read = features.read(source, ["kods"])
    assert source.crs.to_epsg() == 3059 and source.findings.table().empty
    assert source.box == read.shapes[0].bounds == (X, Y, X + 200, Y + 100)
    assert read.cells["kods"].to_dict() == {1: "007", 2: "010"}


def test_faulty_wfs_answers(tmp_path):
    path = wfs_answer(tmp_path / "s.gml", header='numberMatched="5" numberReturned="2"')
    assert list(opened(path, tmp_path).findings.table()["value"]) == ["2 of 5 features"]
    whole = path.read_text()
    path.write_text(whole.replace('3059"><gml:exterior', '3301"><gml:exterior', 1))
    assert "several CRSs: 3059, 3301" in refusal(project, path)
    path.write_text(whole.replace("<wfs:member>", '<wfs:member xlink:href="b.gml#1"/><wfs:member>'))
    assert "refers to other files" in refusal(project, path)
    path.write_text(whole[:-200])
    assert "can't be read as GML" in refusal(project, path)
    assert "DOCTYPE" in refusal(project, wfs_answer(path, prolog='<!DOCTYPE a [<!ENTITY b "c">]>'))
    path.write_text("<ExceptionReport><Text>Unknown layer</Text></ExceptionReport>")
    assert "Unknown layer" in refusal(project, path)
    path.write_text('<FeatureCollection xmlns:gml="http://www.opengis.net/gml"/>')
    assert "has no rows" in refusal(project, path)


@pytest.fixture
def address(monkeypatch):
    """Of a server of this test's own, which nothing may call."""
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_no_input_opens_a_connection(tmp_path, address):
    schema = f"urn:lad {address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=lad:Lauki"
    path = wfs_answer(tmp_path / "s.gml", header=f'xsi:schemaLocation="{schema}"')
    path.with_suffix(".xsd").write_text(f'<schema><include schemaLocation="{address}"/></schema>')
    assert len(cells_of(path, tmp_path)) == 2

    path, link = tmp_path / "s.geojson", {"type": "Link", "properties": {"href": address}}
    whole = json.loads(STANDS.to_json())
    path.write_text(json.dumps(whole | {"crs": link}))
    assert "links are not followed" in refusal(project, path)
    path.write_text(json.dumps(whole | {"crs": {"type": "name", "properties": {"name": address}}}))
    assert "CRS" in refusal(project, path)
    whole["features"][0]["geometry"]["CRS"] = link
    path.write_text(json.dumps(whole))
    assert "links are not followed" in refusal(project, path)


@pytest.mark.parametrize(
    "suffix", [".gpkg", ".shp", ".gdb", ".fgb", ".geojson", ".gml", ".tab", ".mif", ".parquet"]
)
def test_a_suffix_fixes_the_driver(tmp_path, suffix):
    other = save(STANDS, tmp_path / "other.gpkg")
    path = tmp_path / f"s{suffix}"
    path.write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    assert refusal(project, path).startswith(path.name)


def test_a_mapinfo_view_is_refused(tmp_path):
    (tmp_path / "s.tab").write_text('!Table\n!Version 100\nOpen Table "other" Hide\n')
    assert "refers to other files" in refusal(project, tmp_path / "s.tab")


@pytest.mark.parametrize(
    ("written", "encoding"),
    [
        *((name, "cp1257") for name in ("ANSI 1257", "1257\r\n", "Windows-1257", "System", "")),
        *((name, "utf-8") for name in ("UTF8", "\ufeffutf-8", "65001", "System")),
        *((name, "ISO-8859-13") for name in ("885913", "ISO 8859-13", "28603")),
        ("OEM 775", "cp775"),
    ],
)
def test_any_usual_cpg(tmp_path, written, encoding):
    path = save(SOILS, tmp_path / "s.shp", encoding=encoding)
    path.with_suffix(".cpg").write_text(written, encoding="utf-8")
    assert list(cells_of(path, tmp_path)["veids"]) == ["Kūdra", "Māls"]


def test_marks_in_paths(tmp_path):
    folder = tmp_path / "!Projekti; 2026"
    save(STANDS, tmp_path / "plain/s.shp")
    save(FOOTPRINT, tmp_path / "plain/pads.gpkg").rename(tmp_path / "plain/pads;2.gpkg")
    (tmp_path / "plain").rename(folder)
    results = clear(folder / "s.shp", folder / "pads;2.gpkg", out=folder / "out!")
    assert list(results.summary["turbines"]) == [2]
    layers = openers.list_layers(folder / "out!/results.gpkg", folder)
    assert {"pieces", "uncovered"} <= {layer.name for layer in layers}


@pytest.mark.parametrize("suffix", [".gdb", ".geojson", ".gml", ".tab", ".fgb"])
def test_marks_in_the_paths_of_other_formats(tmp_path, suffix):
    options = {"driver": "OpenFileGDB"} if suffix == ".gdb" else {}
    save(SOILS, tmp_path / f"plain/s{suffix}", **options)
    folder = (tmp_path / "plain").rename(tmp_path / "a!b;c")
    assert len(cells_of(folder / f"s{suffix}", folder)) == 2


def test_a_shapefile_is_written_to_a_path_with_marks(tmp_path):
    with gdal_paths.writable(tmp_path / "a!b;c.shp") as name:
        SOILS.to_file(name)
    assert list(cells_of(tmp_path / "a!b;c.shp", tmp_path)["veids"]) == ["Kūdra", "Māls"]


@pytest.mark.parametrize(
    ("name", "data", "inside"),
    [
        ("s.gdb.zip", "s.gdb", "s.gdb/"),
        ("s.GDB.zip", "s.gdb", "export/other.gdb/"),
        ("s.gdb.zip", "s.gdb", ""),
        ("s.zip", "s.gdb", ""),
        ("s.shp.zip", "s.shp", ""),
        ("s.gpkg.zip", "s.gpkg", "s.gpkg/"),
        ("s.tar.zip", "s.gpkg", ""),
    ],
)
def test_an_archive_named_after_its_format(tmp_path, name, data, inside):
    options = {"driver": "OpenFileGDB"} if data == "s.gdb" else {}
    save(SOILS, tmp_path / "plain" / data, **options)
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        for file in filter(Path.is_file, (tmp_path / "plain").rglob("*")):
            archive.write(file, inside + file.name)
    assert opened(tmp_path / name, tmp_path).rows == 2
    assert list(cells_of(tmp_path / name, tmp_path)["veids"]) == ["Kūdra", "Māls"]


def test_the_server_of_a_unc_path_is_kept():
    share = Path("//server/share/a.gpkg")
    assert get_vsi_path_or_buffer(gdal_paths.literal(share)) == str(share)


def test_lock_files_are_skipped(tmp_path):
    TABLE.to_excel(tmp_path / "a.xlsx", index=False)
    (tmp_path / "~$a.xlsx").write_bytes(b"owner")
    assert opened(tmp_path / "*.xlsx", tmp_path).rows == 3
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("a.xlsx", "~$a.xlsx"):
            archive.write(tmp_path / name, name)
    assert opened(tmp_path / "all.zip", tmp_path).rows == 3
    assert tmp_path / "~$a.xlsx" not in files.all_files(tmp_path)


def test_every_sidecar_is_among_an_inputs_files(tmp_path):
    beside = {
        tmp_path / name for name in ("soil.tif", "soil.tif.aux.xml", "soil.tif.msk", "soil.TFW")
    }
    for path in (*beside, tmp_path / "other.tfw"):
        path.touch()
    assert set(files.all_files(tmp_path / "soil.tif")) == beside
