"""What is taken from a KML file."""

import pytest

from orgbalt_geo.inputs.formats.drawings import rules
from tests.inputs.formats.drawings.support import (
    HIDDEN,
    coordinates,
    folder,
    hectares,
    kml,
    mark,
    model,
    point,
    polygon,
    positions,
    rectangle,
    ring,
    take,
    take_file,
    under,
)
from tests.support import near, refusal

PAD, OTHER_PAD = rectangle(0, 0), rectangle(300, 0)
T1, T2 = mark("T1", polygon(PAD)), mark("T2", polygon(OTHER_PAD))


def test_folders_with_their_subfolders(tmp_path):
    drawing = kml(folder("A", T1, folder("Pads", T2)), folder("B", HIDDEN, folder("Pads", T1)))
    assert hectares(take(tmp_path, drawing, layer="a")) == near(2)
    assert list(take(tmp_path, drawing, layer="A/Pads").cells["Name"]) == ["T2"]
    assert list(take(tmp_path, drawing, layer="B").cells["Name"]) == ["T1"]
    assert under(take(tmp_path, drawing), rules.HIDDEN) == {("Farm/B/Pads", "Polygon"): 1}


def test_overlays_and_links_are_no_ground(tmp_path):
    link = "<NetworkLink><name>More</name><Link><href>more.kml</href></Link></NetworkLink>"
    taken = take(tmp_path, kml(T1, "<GroundOverlay><gx:LatLonQuad/></GroundOverlay>", link))
    assert under(taken, rules.ANNOTATION) == {("Farm", "GroundOverlay"): 1}
    assert under(taken, rules.LINKED) == {("Farm", "NetworkLink More"): 1}


def test_every_part_and_ring(tmp_path):
    rings = ring(PAD) + ring(OTHER_PAD) + ring(rectangle(310, 10, 50, 50), "inner")
    bare = f"<LinearRing>{coordinates(rectangle(600, 0), ' , ')}</LinearRing>"
    parts = f"<MultiGeometry><Polygon>{rings}</Polygon><MultiGeometry>{bare}</MultiGeometry>"
    drawing = kml(mark("All", parts, point(5, 5), "</MultiGeometry>"))
    assert hectares(take(tmp_path, drawing)) == near(2.75)


def test_columns_in_an_old_encoding(tmp_path):
    data = (
        '<ExtendedData><Data name="turbine"><value>Ā1</value></Data><SchemaData>'
        '<SimpleData name="depth">1.5</SimpleData></SchemaData></ExtendedData>'
    )
    drawing = '\n<?xml version="1.0" encoding="windows-1257"?>' + kml(mark("", data, polygon(PAD)))
    (tmp_path / "a.kml").write_text(drawing, encoding="cp1257")
    assert list(take_file(tmp_path / "a.kml").cells.loc[1, ["turbine", "depth"]]) == ["Ā1", "1.5"]


def test_models_are_points_and_bare_labels_name_them(tmp_path):
    style = '<Style id="label"><IconStyle><scale>0</scale></IconStyle></Style>'
    both = mark("V2", "<MultiGeometry>", model(500, 9), point(500, 0), "</MultiGeometry>")
    label = mark("V1", "<styleUrl>#label</styleUrl>", point(40, 0))
    taken = take(tmp_path, kml(style, mark("", model(0, 0)), both, label), "points")
    assert positions(taken) == [(0, 0), (500, 0)]
    assert list(taken.cells["Name"]) == ["V1", "V2"]


def test_a_boundary_can_be_left_out_by_its_name(tmp_path):
    drawing = kml(mark("Site", polygon(rectangle(-50, -50, 500, 200))), T1, T2)
    assert "site boundary" in refusal(take, tmp_path, drawing)
    assert hectares(take(tmp_path, drawing, leave_out=["site"])) == near(2)


@pytest.mark.parametrize(
    ("drawing", "words"),
    [
        ('<!DOCTYPE kml [<!ENTITY a "aa">]>' + kml(T1), "XML entities"),
        (kml("<Folder>" * 300, T1, "</Folder>" * 300), "200 deep"),
        (kml(T1)[:-20], "cut short"),
        (kml(mark("T1", "<Point><coordinates>24,5,57,1</coordinates></Point>")), "decimal point"),
        (kml(mark("T1", point(0, 0))), "has no areas"),
    ],
    ids=["entities", "depth", "cut", "decimal commas", "no areas"],
)
def test_refusals(tmp_path, drawing, words):
    assert words in refusal(take, tmp_path, drawing)


def test_distances_to_the_east_are_true(tmp_path):
    style = "<Style><IconStyle><scale>0</scale></IconStyle></Style>"
    marks = [mark("", point(0, 0)), mark("", point(4, 0)), mark("V1", style, point(140, 0))]
    assert list(take(tmp_path, kml(*marks), "points").cells["Name"]) == ["V1"]
