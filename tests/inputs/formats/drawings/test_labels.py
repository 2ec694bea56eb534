"""Which text is a feature's name or depth, and what becomes of areas inside others."""

import pytest
import shapely

from orgbalt_geo.inputs.formats.drawings import rules, taking
from orgbalt_geo.jobs.deforestation import drawing_rules
from tests.inputs.formats.drawings import support as drawn
from tests.inputs.formats.drawings.support import on, outline, placed, rectangle, remarks, under
from tests.support import X, Y, near, refusal

PROBES = taking.Wanted("points", where=drawn.WHERE, is_for_depths=True)
ZONES = taking.Wanted("areas", where=drawn.WHERE, is_for_depths=True)
TURBINES = taking.Wanted("points", is_layout=True, picker=drawing_rules.pick)


def take(tmp_path, document, wanted):
    drawing = taking.read_drawing(drawn.saved(tmp_path, document))
    return taking.take(drawing, wanted, crs=drawing.crs or drawn.LKS)


def write(space, words, x, y, layer):
    space.add_text(words, **on(layer)).set_placement((X + x, Y + y))


def survey(*labels):
    """Two points on PROBES. Each label is a layer, a distance, and the words for each point."""
    document, space = drawn.new_dxf()
    for index, x in enumerate((0, 500)):
        space.add_point((X + x, Y), **on("PROBES"))
        for layer, distance_m, *words in labels:
            write(space, words[index], x + distance_m, 0, layer)
    return document


DEPTHS = ("PROBES", 1, "0.5", "0.5")


@pytest.mark.parametrize(
    ("labels", "expected", "layer"),
    [
        ([DEPTHS, ("HEIGHTS", 40, "8.42", "9.17")], ["0.5", "0.5"], "PROBES"),
        ([DEPTHS, ("PROBES", 40, "8.42", "9.17")], ["0.5", "0.5"], "PROBES"),
        ([DEPTHS, ("PROBES", 0.5, "P1", "P2")], ["0.5", "0.5"], "PROBES"),
        ([("D", 2, "1,5", ">2"), ("HEIGHTS", 40, "8.42", "9.17")], ["1,5", ">2"], "D"),
        ([("D", 2, "1.5", ""), ("HEIGHTS", 40, "8.42", "9.17")], ["1.5", ""], "D"),
        ([("D", 2, "50 cm", "h=1"), ("HEIGHTS", 40, "8.42", "9.17")], ["50 cm", "h=1"], "D"),
    ],
)
def test_the_depth_of_a_probe(tmp_path, labels, expected, layer):
    taken = take(tmp_path, survey(*labels), PROBES)
    assert list(taken.cells["Text"]) == expected
    assert remarks(taken, rules.LABEL_LAYERS) == [layer]
    assert not remarks(taken, rules.OTHER_NUMBERS)


def test_numbers_as_near_on_another_layer_are_warned_of(tmp_path):
    taken = take(tmp_path, survey(DEPTHS, ("HEIGHTS", 0.5, "8.42", "9.17")), PROBES)
    assert list(taken.cells["Text"]) == ["0.5", "0.5"]
    assert remarks(taken, rules.OTHER_NUMBERS) == ["HEIGHTS"]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([("D", 2, "0.5", "1"), ("H", 1, "8.4", "9.1")], "H (8.4, 9.1), D (0.5, 1)"),
        ([("PROBES", 1, "1", "2"), ("D", 2, "0.5", "1")], "PROBES (1, 2), D (0.5, 1)"),
        ([("PROBES", 40, "8.4", "9.1"), ("D", 2, "0.5", "1")], "several layers"),
        ([DEPTHS, ("PROBES", 2, "8.4", "9.1")], '"0.5" and "8.4" could both'),
    ],
)
def test_depths_that_are_in_doubt_are_refused(tmp_path, labels, words):
    assert words in refusal(take, tmp_path, survey(*labels), PROBES)


def test_leaving_out_a_layer_settles_the_depths(tmp_path):
    document = survey(("D", 2, "0.5", "1"), ("H", 1, "8.4", "9.1"))
    taken = take(tmp_path, document, PROBES._replace(leave_out=["H"]))
    assert list(taken.cells["Text"]) == ["0.5", "1"]


def test_a_probe_with_several_attributes_has_only_those_columns(tmp_path):
    document, space = drawn.new_dxf()
    document.blocks.new("PROBE").add_circle((0, 0), 1)
    probe = space.add_blockref("PROBE", (X, Y))
    probe.add_attrib("HEIGHT", "8.4", (X, Y))
    probe.add_attrib("DEPTH", "0.5", (X, Y))
    cells = take(tmp_path, document, PROBES).cells
    assert list(cells.iloc[0][["Text", "DEPTH"]]) == ["", "0.5"]


def test_a_turbine_is_not_named_by_a_spot_height(tmp_path):
    document = survey(("PROBES", 1, "8.42", "9.17"), ("NAMES", 40, "V1", "V2"))
    taken = take(tmp_path, document, TURBINES)
    assert list(taken.cells["Name"]) == ["V1", "V2"]
    assert not remarks(taken, rules.SEVERAL_LABELS)


def test_two_names_for_one_turbine_are_warned_of(tmp_path):
    taken = take(tmp_path, survey(("A", 10, "V1", "V2"), ("B", 20, "Old 7", "")), TURBINES)
    assert remarks(taken, rules.SEVERAL_LABELS) == ['"V1" and not "Old 7"']


def test_labels_are_passed_over_if_an_attribute_has_the_ids(tmp_path):
    document, space = drawn.new_dxf()
    document.blocks.new("WTG").add_circle((0, 0), 80)
    symbol = space.add_blockref("WTG", (X, Y))
    symbol.add_attrib("MODEL", "V172", (X, Y))
    symbol.add_attrib("TURBINE", "T1", (X, Y))
    assert remarks(take(tmp_path, document, TURBINES), rules.SEVERAL_LABELS)
    by_attribute = TURBINES._replace(id_column="turbine")
    assert not remarks(take(tmp_path, document, by_attribute), rules.SEVERAL_LABELS)


def test_a_label_names_the_pad_and_not_its_foundation(tmp_path):
    document, space = drawn.new_dxf()
    space.add_circle((X + 50, Y + 50), 12, **on("FOUNDATIONS"))
    outline(space, placed(rectangle(0, 0)))
    write(space, "T1", 50, 50, "FOUNDATIONS")
    assert list(drawn.take(tmp_path, document).cells["Name"]) == ["", "T1"]


def nest(*zones):
    """Squares of 25, 9 and 1 ha, one in another. Each zone is a layer and a label."""
    document, space = drawn.new_dxf()
    for corner, (layer, words) in reversed(list(zip((0, 100, 200), zones, strict=False))):
        write(space, words, corner + 20, corner + 20, layer)
        side = 500 - 2 * corner
        outline(space, placed(rectangle(corner, corner, side, side)), layer)
    return document


def hectares_by(taken, column):
    return dict(zip(taken.cells[column], shapely.area(taken.shapes) / 10_000, strict=True))


@pytest.mark.parametrize("wanted", [ZONES, taking.AREAS])
def test_the_inner_zone_wins(tmp_path, wanted):
    taken = take(tmp_path, nest(("D", "0.5"), ("D", "1.5"), ("D", "3")), wanted)
    assert hectares_by(taken, "Text") == near({"0.5": 16, "1.5": 8, "3": 1})
    assert under(taken, rules.INNER_ZONE) == {("D", "LWPOLYLINE"): 2}


def test_a_zone_may_repeat_the_depth_of_one_further_out(tmp_path):
    taken = take(tmp_path, nest(("D", "0.5"), ("D", "1.5"), ("D", "0.5")), ZONES)
    assert list(shapely.area(taken.shapes) / 10_000) == near([1, 8, 16])


def test_the_inner_layer_wins_where_there_are_no_labels(tmp_path):
    taken = take(tmp_path, nest(("PEAT", ""), ("SAND", "")), taking.AREAS)
    assert hectares_by(taken, "Layer") == near({"PEAT": 16, "SAND": 9})


@pytest.mark.parametrize(
    "wanted",
    [ZONES, taking.AREAS, ZONES._replace(with_labels=False), taking.Wanted("areas and lines")],
)
def test_an_outline_with_no_label_is_no_hole_but_is_warned_of(tmp_path, wanted):
    taken = take(tmp_path, nest(("PEAT", "2"), ("PEAT", "")), wanted)
    assert list(shapely.area(taken.shapes) / 10_000) == near([9, 25])
    assert under(taken, rules.ISLAND) == {("PEAT", "LWPOLYLINE"): 1}


def test_nested_placemarks(tmp_path):
    outer = drawn.mark("0.5", drawn.polygon(rectangle(0, 0, 200, 200)))
    inner = drawn.mark("2", drawn.polygon(rectangle(50, 50)))
    around, inside = shapely.area(take(tmp_path, drawn.kml(outer, inner), ZONES).shapes)
    assert around / inside == near(3, 1e-3)


@pytest.mark.parametrize(("radius_m", "is_probe"), [(2, True), (80, False)])
@pytest.mark.parametrize("in_block", [False, True])
def test_a_wide_circle_is_a_zone_and_no_probe(tmp_path, radius_m, is_probe, in_block):
    document, space = drawn.new_dxf()
    if in_block:
        space.add_blockref("B", (0, 0))
        space = document.blocks.new("B")
    space.add_circle((X, Y), radius_m)
    drawing = taking.read_drawing(drawn.saved(tmp_path, document))
    assert taking.has_probes(drawing, [], None, drawn.LKS) == is_probe


def test_zones_among_probes_are_warned_of(tmp_path):
    document = survey(DEPTHS)
    outline(document.modelspace(), placed(rectangle(100, 200)), "ZONES")
    taken = take(tmp_path, document, PROBES)
    assert under(taken, rules.ZONES_AMONG_PROBES) == {("ZONES", "LWPOLYLINE"): 1}
