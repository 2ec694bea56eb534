"""Lists of points. The stands lie around easting 560,000 and northing 370,000 in LKS-92."""

import math
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import CRS, Transformer

import orgbalt_geo
from orgbalt_geo.common import text
from orgbalt_geo.inputs.points import coordinates, lists, placing
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent
from tests.inputs.formats.books import FORMATS, save_book
from tests.support import DRY, PINE, X, Y, layer, near, refusal, total

WHERE = ReferenceExtent(CRS(3059), (560_000, 370_000, 561_000, 371_000))
POINTS = np.array([[560_200.25, 370_200.5], [560_600.75, 370_300.5]])
TO_DEGREES = Transformer.from_crs(3059, 4326, always_xy=True).transform


def dms(degrees):
    minutes, seconds = divmod(degrees * 3600, 60)
    return int(minutes // 60), int(minutes % 60), f"{seconds:.3f}"


def written(header, line, decimal="."):
    lines = [header] if header else []
    for n, (e, north) in enumerate(POINTS, start=1):
        lon, lat = TO_DEGREES(e, north)
        values = {"lat_min": lat % 1 * 60, "lon_min": lon % 1 * 60}
        values |= {"e": e, "n": north, "lon": lon, "lat": lat, "a": dms(lat), "o": dms(lon)}
        lines.append(line.format(i=n, **values).replace(".", decimal))
    return "\r\n".join(lines) + "\r\n"


@pytest.fixture
def opened(tmp_path):
    def open_(content, crs="EPSG:3059", where=WHERE):
        path = content
        if isinstance(content, str):
            path = tmp_path / "t.txt"
            path.write_bytes(content.encode())
        spec = Layer.model_construct(path=path, crs=crs)
        assert placing.is_list(spec, tmp_path)
        return placing.open_points(spec, where, tmp_path, id_as="turbine")[0]

    return open_


def check(source, ids=("T1", "T2")):
    move = Transformer.from_crs(source.crs, 3059, always_xy=True).transform
    xy = np.column_stack(move(*shapely.get_coordinates(source.shapes).T))
    assert xy == pytest.approx(POINTS, abs=0.1)
    column = source.column("turbine")
    assert (tuple(text.labels(source.frame[column])) if column else None) == ids


def causes(source):
    return set(source.findings.table()["cause"])


@pytest.mark.parametrize(
    ("header", "line", "decimal"),
    [
        ("turbine,easting,northing", "T{i},{e},{n}", "."),
        ("Northing (m);Easting (m);Turbine No.", "{n};{e};T{i}", ","),
        ("VES koordinātas\n\nNr. p. k.;Nosaukums;X;Y;H", "{i};T{i};{n};{e};85.123", ","),
        ("N.p.k.;VES;lat;lon", "{i};T{i};{lat:.7f};{lon:.7f}", ","),
        ("id,POINT_X,POINT_Y", "T{i},{e},{n}", "."),
        ("VES\tZiemeļi\tAustrumi", "T{i}\t{n}\t{e}", ","),
        ("Turbine,Name,E,N", 'V162,T{i},"{e:,.2f}","{n:,.2f}"', "."),
        ("name;a;b", "T{i};{n};{e}", "."),
        ("name;Koordinātas;\n;X, m;Y, m", "T{i};{n};{e}", ","),
        ("name;X;Y;Platums;Garums", "T{i};{n};{e};40;80", ","),
        ("name,lat,lon,x,y", "T{i},{lat:.7f},{lon:.7f},{e},{n}", "."),
        ("WKT,name", "POINT ({e} {n}),T{i}", "."),
        ("", "T{i},{n},{e},85.3", "."),
        ("", "T{i};{e};{n}", ","),
        ("", "  T{i}   {n}  {e}  85.312 iron pin", ","),
        ("Survey of 2025", "T{i} {n} {e}", "."),
        ("# Nr X (m) Y (m) H", "T{i} {n} {e} 85.3", "."),
        ("name,Longitude,Latitude", "T{i},{lon:.7f},{lat:.7f}", "."),
        ("VES;Ģeogr. platums;Ģeogr. garums", "T{i};{lat:.7f};{lon:.7f}", ","),
        ("name;Coordinates", "T{i};{lat:.7f}, {lon:.7f}", "."),
        ("", "T{i} {lat:.7f} {lon:.7f} 120.5", "."),
        ("", "T{i},{a[0]}°{a[1]}'{a[2]}\"N,{o[0]}°{o[1]}'{o[2]}\"E", "."),
        ("", "T{i} {a[0]}° {a[1]}′ {a[2]}″ N {o[0]}° {o[1]}′ {o[2]}″ E", ","),
        ("", "T{i} N {a[0]}° {a[1]}' {a[2]}\" E {o[0]}° {o[1]}' {o[2]}\"", "."),
        ("", "T{i} {a[0]} {a[1]} {a[2]} {o[0]} {o[1]} {o[2]}", "."),
        ("Nr;B;L", "T{i};{a[0]} {a[1]} {a[2]};{o[0]} {o[1]} {o[2]}", ","),
    ],
)
def test_one_layout_in_many_lists(opened, header, line, decimal):
    check(opened(written(header, line, decimal)))


def test_names_with_spaces_and_lists_without_names(opened):
    check(opened(written("", "VES {i} {n} {e}")), ids=("VES 1", "VES 2"))
    check(opened(written("", "{i} {n} {e}")), ids=("1", "2"))
    check(opened(written("", "{n} {e}")), ids=None)
    check(opened(written("name,x,y", ",{n},{e}")), ids=None)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("57°30'36\"N", 57.51),
        ("57º30’36’’ Z.pl.", 57.51),
        ("N57 30,6", 57.51),
        ("57:30:36", 57.51),
        ("57d30m36sN", 57.51),
        ("24°30'W", -24.5),
        ("-0°30'", -0.5),
        ("57,123", 57.123),
        ("6 370 200,5", 6_370_200.5),
        ("6.370.200", 6_370_200),
        ("5.6020025E+05", 560_200.25),
        ("560200 m", 560_200),
    ],
)
def test_a_coordinate(cell, value):
    assert coordinates.parse(cell).value == pytest.approx(value)


@pytest.mark.parametrize(
    "cell", ["57°61'", "57.5°30'", "56o200", "5.60E+05", "", "5600", math.nan, True]
)
def test_no_coordinate(cell):
    assert coordinates.parse(cell) is None


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_workbook_with_a_two_row_heading(opened, tmp_path, suffix):
    rows = [["Vēja parks"], ["VES Nr.", "LKS-92 koordinātas"], [None, "X", "Y"]]
    rows += [[f"T{n + 1}", north, east] for n, (east, north) in enumerate(POINTS.tolist())]
    merges = [(0, 0, 0, 2), (1, 0, 2, 0), (1, 1, 1, 2)]
    path = save_book(tmp_path / f"t.{suffix}", rows, merges, {"Notes": {(0, 0): "name"}})
    source = opened(path)
    check(source)
    assert list(source.frame.index) == [4, 5]
    assert source.read_as["north"].endswith("X")


def test_a_zipped_list_and_a_data_frame(opened, tmp_path):
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("t.csv", written("name,x,y", "T{i},{e},{n}"))
        archive.writestr("readme.txt", "Surveyed in May")
    check(opened(tmp_path / "t.zip"))
    check(opened(pd.DataFrame(POINTS, columns=["x", "y"]).assign(name=["T1", "T2"])))


def test_a_first_point_in_round_degrees_is_no_header(tmp_path):
    (tmp_path / "t.csv").write_text("T1;57.5;25.1\nT2;57.5123;25.1234\n")
    assert list(lists.read_list(tmp_path / "t.csv").table.cells["column 1"]) == ["T1", "T2"]


def test_what_was_settled_is_said(opened):
    stated = written("turbine,easting,northing", "T{i},{e},{n}")
    assert causes(opened(stated)) == set()
    assert causes(opened(stated, crs=None)) == {placing.STANDS_CRS.cause}
    assert causes(opened(written("turbine,X,Y", "T{i},{n},{e}"))) == {placing.ORDER.cause}
    wrongly_headed = opened(written("turbine,easting,northing", "T{i},{n},{e}"))
    check(wrongly_headed)
    assert causes(wrongly_headed) == {placing.SWAPPED.cause}
    in_degrees = written("turbine,lat,lon", "T{i},{lat:.3f},{lon:.3f}")
    assert causes(opened(in_degrees, crs=None)) == {placing.DEGREES.cause, placing.COARSE.cause}
    assert causes(opened(stated + "T3,590200,370200")) == {placing.FAR.cause}
    assert causes(opened(stated.replace("turbine", "name"))) == {placing.IDS.cause}
    two_pairs = written("turbine,lat,lon,E,N", "T{i},{lat:.7f},{lon:.7f},{e},{n}")
    assert causes(opened(two_pairs)) == {placing.PAIR_TAKEN.cause}


@pytest.mark.parametrize(
    ("header", "line", "decimal"),
    [
        ("Name;Latitude;;;Longitude;;\n;deg;min;sec;deg;min;sec", "T{i};{A};{O}", ","),
        ("Name;Z. platums;;;A. garums;;", "T{i};{A};{O}", ","),
        ("Name;lon_d;lon_m;lon_s;lat_d;lat_m;lat_s", "T{i};{O};{A}", "."),
        ("WGS 84\nName;°;';sec;;°;';sec;", "T{i};{A};N;{O};E", "."),
        ("Name;NS;d;m;s;EW;d;m;s", "T{i};N;{A};E;{O}", "."),
        ("", "T{i};{A};{O};120", "."),
        ("", "T{i};{a[0]}°;{a[1]}′;{a[2]}″N;{o[0]}°;{o[1]}′;{o[2]}″E", "."),
        ("Name;lat;min;lon;min", "T{i};{a[0]};{lat_min:.5f};{o[0]};{lon_min:.5f}", "."),
    ],
)
def test_degrees_minutes_and_seconds_in_columns(opened, header, line, decimal):
    line = line.replace("{A}", "{a[0]};{a[1]};{a[2]}").replace("{O}", "{o[0]};{o[1]};{o[2]}")
    source = opened(written(header, line, decimal))
    check(source)
    assert lists.JOINED_ANGLES.cause in causes(source)


@pytest.mark.parametrize("parts", [["deg", "min", "sec"] * 2, []])
def test_merged_headings_over_degrees_minutes_and_seconds(opened, tmp_path, parts):
    rows = [["Turbine", "Latitude", None, None, "Longitude"], [None, *parts]]
    for n, point in enumerate(POINTS, start=1):
        lon, lat = TO_DEGREES(*point)
        rows.append([f"T{n}", *map(float, dms(lat) + dms(lon))])
    check(opened(save_book(tmp_path / "t.xlsx", rows, [(0, 1, 0, 3), (0, 4, 0, 6)])))


@pytest.mark.parametrize("suffix", FORMATS)
def test_hidden_points_get_a_warning(opened, tmp_path, suffix):
    rows = [["turbine", "E", "N"], *([f"T{n + 1}", *xy] for n, xy in enumerate(POINTS.tolist()))]
    source = opened(save_book(tmp_path / f"t.{suffix}", rows, hidden_rows=[2], hidden_columns=[0]))
    check(source)
    assert list(source.findings.table()["value"]) == ["row 3", "turbine"]


def test_an_order_that_nothing_settles_is_refused(opened):
    kurzeme = ReferenceExtent(CRS(3059), (360_000, 360_000, 364_000, 364_000))
    assert "whether" in refusal(opened, "Nr;X;Y\n1;361000;363000\n", where=kurzeme)
    assert opened("Nr;N;E\n1;361000;363000\n", where=kurzeme).box[:2] == (363_000, 361_000)


@pytest.mark.parametrize(
    ("content", "crs", "message"),
    [
        ("name,x,y\nT1,560200,6370200\n", None, "has no CRS"),
        ("name,x,y\nT1,270200,660200\n", None, "EPSG:10306 (LKS-2020)"),
        ("name,x,y\nT1,25.0037? E,57.4704? N\n", None, 'row 2: "25.0037? E" in column "x"'),
        ("T1;57?28'13;25?00'13\n", None, 'row 1: "57?28\'13"'),
        ("T1,25.0037?,57.4704?\nT2,25.0103,57.4703\n", None, 'row 1: "25.0037?"'),
        ("T1;57;28;;25;0;13\nT2;57;28;13;25;0;37\n", None, 'row 1: "57°28\'""'),
        ("T1;57;28;13;25;0;13\nT2;57;68;13;25;0;37\n", None, 'row 2: "57°68'),
        ("name,x,y\nT1,560200,6370200\n", "EPSG:3059", "over 5 km from the stands"),
        ("name,x,y\nT1,560200,370200\n", "EPSG:4326", "over 5 km from the stands"),
        ("name,x,y\nT1,560200,370200\nT2,,\n", "EPSG:3059", 'row 3: "" in column "x"'),
        ("T1;56o200;370200\nT2;560600;370200\n", "EPSG:3059", 'row 1: "56o200"'),
        ("T1;56020;37020\nT2;560600;370200\n", "EPSG:3059", 'row 1: "56020"'),
        ("name,x,y\nT1,#REF!,#REF!\nT2,560600,370200\n", "EPSG:3059", "row 2: column"),
        ("name,x,y\nT1,560200,5,370200,5\n", "EPSG:3059", "decimal commas"),
        ("1 560200 370200\n2 560300 370200\n3 370200 560400\n", "EPSG:3059", "row 3: the two"),
        ("n°;x;y;x new;y new\n1;560200;370200;560300;370300\n", "EPSG:3059", "several columns"),
        ("name,x,y\nT1,560200,370200\nKopā,560200,370200\n", "EPSG:3059", "row of totals"),
        ("name,height\nT1,120\n", "EPSG:3059", "no two columns hold coordinates"),
        ("name,x,y\n", "EPSG:3059", "no two columns hold coordinates"),
        ("", "EPSG:3059", "empty"),
    ],
)
def test_refusals(opened, content, crs, message):
    assert message in refusal(opened, content, crs)


def test_columns_are_found_without_the_stands(tmp_path):
    (tmp_path / "t.csv").write_text(written("Nr;X;Y;depth_m", "{i};{n};{e};1.250", ","))
    found = lists.read_list(tmp_path / "t.csv")
    assert [pair[:4] for pair in found.pairs] == [("X", "Y", "metres", False)]
    assert found.id_column == "Nr"
    assert list(found.table.numbers("depth_m")) == [1.25, 1.25]


def test_a_job_with_a_surveyors_list(tmp_path):
    (tmp_path / "t.txt").write_text(f"VES1 {Y + 50} {X + 50}\nVES2 {Y + 50} {X + 150}\n")
    turbines = {"path": tmp_path / "t.txt", "crs": "EPSG:3059", "length_m": 50, "width_m": 40}
    job = {"job": "deforestation", "stands": layer([PINE | DRY] * 2), "report": False}
    results = orgbalt_geo.run(job | {"scenarios": {"A": {"turbines": turbines}}})
    assert total(results, "area_ha") == near(0.4, rel=2e-3)
    assert list(results.tables["turbines"]["turbine"]) == ["VES1", "VES2"]
    notes = results.tables["assumptions"].to_numpy().tolist()
    assert [placing.ORDER.cause, "t.txt", "", "column 2"] in [note[:4] for note in notes]
