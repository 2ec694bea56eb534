"""Footprints and turbines from CAD drawings and KML."""

import zipfile

import geopandas as gpd
import pytest
import shapely

from orgbalt_geo.inputs.drawings import has_points
from orgbalt_geo.keys.layers import DrawnLayer
from tests.inputs.formats.drawings import support as drawn
from tests.inputs.support import FOOTPRINT, run_project, save, zipped
from tests.support import DRY, PEAT, PINE, X, Y, box, clear, near, pad, refusal, told, total

METRES = {"crs": "EPSG:3059"}
pytestmark = pytest.mark.filterwarnings("ignore:.crs. was not provided")  # DXF has none


def test_kml_and_kmz(tmp_path, same):
    def folder(name, shape):
        ring = " ".join(f"{x},{y},0" for x, y in shape.exterior.coords)
        return (
            f"<Folder><name>of {name}</name><Placemark><name>{name}</name><Polygon>"
            f"<outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing>"
            "</outerBoundaryIs></Polygon></Placemark></Folder>"
        )

    body = "".join(folder(*row) for row in FOOTPRINT.to_crs(4326).itertuples(index=False))
    path = tmp_path / "kml" / "doc.kml"
    path.parent.mkdir()
    path.write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    )
    for footprint in (path, zipped(path.parent, tmp_path / "a.kmz")):
        same(run_project(footprint=footprint, turbine_column="name"))


def test_dxf_outlines(tmp_path, same):
    outlines = gpd.GeoDataFrame({"Layer": ["T1", "T2"]}, geometry=FOOTPRINT.exterior)
    path = save(outlines, tmp_path / "a.dxf")
    assert "no CRS" in refusal(run_project, footprint=path)
    same(run_project(footprint={"path": path, "crs": "EPSG:3059"}, turbine_column="layer"))


def drawing(tmp_path, **outlines):
    rings = [shape.exterior for shape in outlines.values()]
    gpd.GeoDataFrame({"Layer": list(outlines)}, geometry=rings).to_file(tmp_path / "a.dxf")
    return {"path": tmp_path / "a.dxf"} | METRES


def test_an_outline_around_another_is_refused_until_its_layer_is_named(tmp_path):
    dxf = drawing(tmp_path, BOUNDARY=box(-50, -50, 150, 150), PADS=box(0, 0, 50, 100))
    assert "runs around the one in row 2" in refusal(clear, [PINE | DRY], dxf)
    assert total(clear([PINE | DRY], dxf | {"layer": "pads"}), "area_ha") == near(0.5)
    assert "BOUNDARY, PADS" in refusal(clear, [PINE | DRY], dxf | {"layer": "roads"})


def test_several_cad_layers_are_named(tmp_path):
    dxf = drawing(tmp_path, PADS=box(0, 0, 50, 100), FRAME=box(60, 0, 100, 100))
    assert list(told(clear([PINE | DRY], dxf), "CAD")["value"]) == ["PADS, FRAME"]


def test_points_in_several_kml_folders_are_all_turbines(tmp_path):
    points = gpd.GeoSeries(shapely.points([X + 25, X + 75], Y + 50), crs=3059).to_crs(4326)
    folders = "".join(
        f"<Folder><name>F{n}</name><Placemark><Point><coordinates>{p.x},{p.y}</coordinates>"
        "</Point></Placemark></Folder>"
        for n, p in enumerate(points)
    )
    (tmp_path / "a.kml").write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    )
    scenario = {"turbines": {"path": tmp_path / "a.kml", "radius_m": 10}}
    assert total(clear([PINE | DRY], scenarios={"A": scenario}), "turbines") == 2


def test_the_account_reaches_the_results_from_a_kmz_of_several_files(tmp_path):
    pad = drawn.mark("T1", drawn.polygon(drawn.rectangle(0, 0, 50, 100)))
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", drawn.kml("<NetworkLink/>"))
        archive.writestr("files/pads.kml", drawn.kml(pad, drawn.folder("Old", drawn.HIDDEN, pad)))
    results = clear([PINE | DRY], tmp_path / "a.kmz")
    assert total(results, "area_ha") == near(0.5)
    assert list(told(results, "hidden")["value"]) == ["1 Polygon (Farm/Old)"]
    assert list(told(results, "Links")["file"]) == ["doc.kml"]
    assert "1 Polygon (Farm)" in list(results.assumptions["value"])


def test_a_kmz_that_swells_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", b" " * 51_000_000)
    assert "would unpack" in refusal(clear, [PINE | DRY], tmp_path / "a.kmz")


def test_stands_and_site_layers_may_be_drawings(tmp_path):
    cells = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in (PINE | DRY).items())
    shape = drawn.polygon(drawn.rectangle(0, 0))
    stands = drawn.kml(drawn.mark("1", f"<ExtendedData>{cells}</ExtendedData>", shape))
    peat = drawing(tmp_path, PEAT=box(-10, -10, 25, 110)) | {"everywhere": PEAT}
    results = clear(drawn.saved(tmp_path, stands), pad(0, 0, 100, 100), site_layers=[peat])
    assert total(results, "organic_area_ha") == near(0.25)


def test_a_false_northing_names_the_other_system(tmp_path):
    dxf = drawing(tmp_path, PADS=box(0, 6_000_000, 50, 6_000_100))
    assert "crs: EPSG:25884" in refusal(clear, [PINE | DRY], dxf)


@pytest.mark.parametrize("key", ["siting", "cost_map"])
def test_points_and_repairs_in_planning_areas_are_told(tmp_path, key):
    bow_tie = drawn.polygon([(60, 10), (90, 90), (90, 10), (60, 90)])
    content = drawn.kml(drawn.mark("Bog", bow_tie), drawn.mark("Nest", drawn.point(5, 5)))
    file = drawn.saved(tmp_path, content)
    keys = {
        "siting": {"max_move_m": 10, "min_spacing_m": 0, "exclusions": file},
        "cost_map": {"area": file},
    }
    results = clear([PINE | DRY], pad(10, 10, 30, 30), **{key: keys[key]})
    assert len(told(results, "repaired")) == len(told(results, "Points and labels")) == 1


def test_points_are_sought_in_every_file_but_not_in_what_is_left_out(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", drawn.kml("<NetworkLink/>"))
        archive.writestr("files/probes.kml", drawn.kml(drawn.mark("P1", drawn.point(0, 0))))
    assert has_points(DrawnLayer(path=tmp_path / "a.kmz"), tmp_path)
    assert not has_points(DrawnLayer(path=tmp_path / "a.kmz", leave_out=["P1"]), tmp_path)
