"""`inspect` tells what any input holds."""

import zipfile

import ezdxf
import pandas as pd
import pytest

from tests.support import DRY, PINE, REGISTER, ROOT, X, Y, layer, pad


def shown(cli, path):
    done = cli("inspect", path)
    assert done.status == 0
    return " ".join(done.out.split())


def test_each_layer_of_each_file_in_an_archive(cli, tmp_path):
    layer([REGISTER] * 3).to_file(tmp_path / "a.gpkg", layer="nogabali")
    pad(0, 0, 50, 100).to_crs(4326).to_file(tmp_path / "a.gpkg", layer="pads")
    (tmp_path / "ves.csv").write_text(f"VES;X;Y\nV1;{Y};{X}\nV2;{Y + 500};{X}\n")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("a.gpkg", "ves.csv"):
            archive.write(tmp_path / name, name)
    text = shown(cli, tmp_path / "all.zip")
    for words in ("3 polygons (3.000 ha)", 'register "latvia"', "EPSG:3059", "EPSG:4326"):
        assert words in text
    assert "1 polygon (0.500 ha)" in text and "Ids: VES" in text


def test_a_drawing_by_layer_and_type(cli, tmp_path):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    corners = [(X, Y), (X + 100, Y), (X + 100, Y + 100), (X, Y + 100)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "PADS"})
    space.add_line((X, Y - 50), (X + 300, Y - 50), dxfattribs={"layer": "ROADS"})
    space.add_point((X + 50, Y + 50), dxfattribs={"layer": "WTG"})
    drawing.saveas(tmp_path / "a.dxf")
    text = shown(cli, tmp_path / "a.dxf")
    for words in ("PADS LWPOLYLINE 1", "1 polygon (1 ha)", "1 line (0.300 km)", "1 point"):
        assert words in text


def test_a_raster_and_a_table(cli, tmp_path):
    assert "Values: 1 (" in shown(cli, ROOT / "sample_data/landscape/soil.tif")
    pd.DataFrame([PINE | DRY]).to_excel(tmp_path / "s.xlsx", index=False)
    assert "Join it to their polygons" in shown(cli, tmp_path / "s.xlsx")


@pytest.mark.parametrize("name", ["a.gpkg", "a.dxf", "a.kml", "a.tif", "a.xlsx", "a.doc", "a.zip"])
def test_a_damaged_file_is_named(cli, tmp_path, name):
    (tmp_path / name).write_bytes(b"\x01\x02 not what it claims")
    done = cli("inspect", tmp_path / name)
    assert done.status == 2 and name in done.err


def test_a_damaged_file_does_not_hide_the_others(cli, tmp_path):
    (tmp_path / "a.gpkg").write_text("not what it claims")
    layer([REGISTER]).to_file(tmp_path / "b.gpkg")
    text = shown(cli, tmp_path)
    assert "a.gpkg: can't be read" in text and 'register "latvia"' in text
