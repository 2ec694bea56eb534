"""What is taken from a DXF file."""

import math

import pytest
import shapely
from ezdxf import xclip

from orgbalt_geo.inputs.formats.drawings import rules, taking
from orgbalt_geo.inputs.formats.drawings.taking import AccountLine
from orgbalt_geo.jobs.deforestation import drawing_rules
from tests.inputs.formats.drawings.support import (
    hectares,
    new_dxf,
    on,
    outline,
    placed,
    positions,
    rectangle,
    remarks,
    saved,
    sides,
    take,
    take_file,
    under,
)
from tests.support import X, Y, near, refusal

PAD = placed(rectangle(0, 0))
OTHER_PAD = placed(rectangle(300, 0))


def with_pad():
    document, space = new_dxf()
    outline(space, PAD)
    return document, space


def mirrored_circle(space):
    space.add_circle((-X, Y), 50, dxfattribs={"extrusion": (0, 0, -1)})


def half_disc_hatch(space):
    edges = space.add_hatch().paths.add_edge_path()
    edges.add_line((X - 50, Y), (X + 50, Y))
    edges.add_arc((X, Y), 50, 0, 180)


def arc_and_chord(space):
    space.add_arc((X, Y), 50, 0, 180)
    space.add_line((X - 50.004, Y), (X + 50, Y))


def lines_that_overshoot(space):
    for start, end in [((-2, 0), (102, 0)), ((100, -2), (100, 102)), ((102, 100), (-2, 100))]:
        space.add_line(*placed([start, end]))
    space.add_line(*placed([(0, 0.004), (0, 99.996)]))


def wide(points, form="xy", close=False, **more):
    return lambda space: space.add_lwpolyline(placed(points), form, close=close, dxfattribs=more)


@pytest.mark.parametrize(
    ("draw", "square_metres"),
    [
        (mirrored_circle, math.pi * 2500),
        (half_disc_hatch, math.pi * 1250),
        (arc_and_chord, math.pi * 1250),
        (lines_that_overshoot, 10_000),
        (wide([(0, 0, 0), (100, 0, 1), (100, 100, 0), (0, 100, 0)], "xyb", True), 13_927),
        (wide([(0, 0, 0), (100, 0, -1), (100, 100, 0), (0, 100, 0)], "xyb", True), 6_073),
        (wide(rectangle(0, 0, 300, 300), close=True, const_width=10), 12_000),
        (wide(rectangle(0, 0), close=True, const_width=0.5), 10_000),
        (wide([(0, 0, 10, 30), (100, 0, 0, 0)], "xyse"), 2_000),
        (lambda space: space.add_ellipse((X, Y), (60, 0), 0.5), math.pi * 1800),
        (lambda space: space.add_ellipse((X, Y), (60, 0), 0.5).to_spline(), math.pi * 1800),
        (lambda space: space.add_solid([PAD[0], PAD[1], PAD[3], PAD[2]]), 10_000),
        (lambda space: space.add_3dface(PAD), 10_000),
        (lambda space: space.add_polyface().append_face(PAD), 10_000),
        (lambda space: space.add_polyline2d(PAD, close=True), 10_000),
        (lambda space: space.add_polyline3d([(*p, p[0] % 7) for p in PAD], close=True), 10_000),
        (lambda space: space.add_mpolygon().paths.add_polyline_path(PAD), 10_000),
    ],
)
def test_shapes(tmp_path, draw, square_metres):
    document, space = new_dxf()
    draw(space)
    assert hectares(take(tmp_path, document)) == near(square_metres / 10_000, 1e-3)


@pytest.mark.parametrize(("style", "expected"), [(0, 3.25), (1, 3), (2, 4)])
def test_hatch_islands(tmp_path, style, expected):
    document, space = new_dxf()
    hatch = space.add_hatch(dxfattribs={"hatch_style": style})
    for loop in (rectangle(0, 0, 200, 200), rectangle(50, 50), rectangle(75, 75, 50, 50)):
        hatch.paths.add_polyline_path(placed(loop))
        if style == 0:
            outline(space, placed(loop), "EDGES")
    assert hectares(take(tmp_path, document)) == near(expected)


def test_nested_mirrored_and_repeated_blocks(tmp_path):
    document, space = new_dxf()
    outline(document.blocks.new("PAD", base_point=(10, 0)), rectangle(10, 0, 20, 10), "0")
    document.blocks.new("TURNED").add_blockref("PAD", (5, 0), {"rotation": 90})
    insert = space.add_blockref("TURNED", (X, Y), {"layer": "PADS", "xscale": -2})
    insert.grid(size=(1, 2), spacing=(0, 100))
    taken = take(tmp_path, document, layer="pads")
    expected = [[-10, 0, 10, 20], [90, 0, 110, 20]]
    assert (shapely.bounds(taken.shapes) - [X, Y, X, Y]).round(6).tolist() == expected


def test_only_what_is_seen_is_ground(tmp_path):
    document, space = with_pad()
    document.layers.add("FROZEN").freeze()
    document.layers.add("OFF").off()
    block = document.blocks.new("B")
    outline(block, rectangle(0, 0), "0")
    outline(block, rectangle(0, 200, 50, 100), "PADS")
    space.add_blockref("B", (X + 200, Y), {"layer": "frozen"})
    space.add_blockref("B", (X + 400, Y), {"layer": "OFF"})
    outline(space, OTHER_PAD, invisible=1)
    outline(document.paperspace(), rectangle(0, 0, 420, 297))
    outline(space, rectangle(0, 0, 420, 297), "LEGEND")
    space.add_wipeout(OTHER_PAD)
    space.add_linear_dim((X, Y - 9), PAD[0], PAD[1]).render()
    space.add_mline(OTHER_PAD)
    document.add_xref_def("roads.dwg", "ROADS")
    space.add_blockref("ROADS", (0, 0))
    taken = take(tmp_path, document)
    assert hectares(taken) == near(1.5)
    assert under(taken, rules.HIDDEN)["OFF", "LWPOLYLINE"] == 1
    assert under(taken, rules.UNREADABLE) == {("0", "MLINE"): 1}
    assert under(taken, rules.LINKED) == {("0", "XREF ROADS"): 1}
    assert under(taken, rules.STRAY) == {("LEGEND", "LWPOLYLINE"): 1}
    assert under(taken, rules.PAPER_SPACE) == {("PADS", "LWPOLYLINE"): 1}
    assert hectares(take(tmp_path, document, layer="FROZEN")) == near(1.5)


def test_an_unknown_type_is_warned_of(tmp_path):
    document, space = with_pad()
    space.add_ray((X, Y), (1, 0), **on("CIVIL"))
    file = saved(tmp_path, document)
    file.write_text(file.read_text().replace("\nRAY\n", "\nAECC_PARCEL\n"))
    assert under(take_file(file), rules.UNREADABLE) == {("CIVIL", "AECC_PARCEL"): 1}


def test_a_clipped_block(tmp_path):
    document, space = new_dxf()
    outline(document.blocks.new("B"), rectangle(0, 0))
    xclip.XClip(space.add_blockref("B", (X, Y))).set_block_clipping_path([(-5, -5), (40, 105)])
    assert hectares(take(tmp_path, document)) == near(0.4)


@pytest.mark.parametrize(
    ("declared", "per_metre"), [(4, 1), (1, 1), (4, 1000), (6, 1000), (5, 100)]
)
def test_coordinates_that_fit_win_over_the_declared_unit(tmp_path, declared, per_metre):
    document, space = new_dxf()
    document.units = declared
    sides(space, [(x * per_metre, y * per_metre) for x, y in PAD])
    assert hectares(take(tmp_path, document)) == near(1)


@pytest.mark.parametrize(
    ("encoding", "form"), [("cp1257", "asc"), ("cp1252", "asc"), ("cp1257", "bin")]
)
def test_code_pages_and_binary_files(tmp_path, encoding, form):
    document, space = new_dxf("R2000")
    document.encoding = encoding
    outline(space, PAD, "Ceļi")
    document.saveas(tmp_path / "a.dxf", fmt=form)
    assert list(take_file(tmp_path / "a.dxf").cells["Layer"]) == ["Ceļi"]


def test_a_boundary_is_refused_until_a_choice_is_made(tmp_path):
    document, space = with_pad()
    outline(space, OTHER_PAD)
    sides(space, placed(rectangle(0, -50, 500, 200)), "SITE")
    assert "site boundary" in refusal(take, tmp_path, document)
    assert hectares(take(tmp_path, document, leave_out=["site"])) == near(2)
    assert hectares(take(tmp_path, document, outermost=True)) == near(10)
    assert "PADS, SITE" in refusal(take, tmp_path, document, leave_out=["frame"])


def test_details_in_a_pad_pass_but_a_ring_road_does_not(tmp_path):
    document, space = with_pad()
    space.add_circle((X + 20, Y + 20), 12, **on("FOUNDATION"))
    outline(space, placed(rectangle(50, 50, 20, 40)))
    assert hectares(take(tmp_path, document)) == near(1)
    outline(space, placed(rectangle(5, 5, 90, 90)))
    assert "ring road" in refusal(take, tmp_path, document)


def test_an_outline_with_a_gap_is_refused(tmp_path):
    document, space = with_pad()
    space.add_lwpolyline([*OTHER_PAD, (X + 300, Y + 1)])
    assert "row 2" in refusal(take, tmp_path, document)


def test_a_loop_of_roads_is_no_area(tmp_path):
    document, space = with_pad()
    sides(space, placed(rectangle(200, 0, 300, 300)), "ROADS")
    space.add_line((X + 100, Y), (X + 200, Y), **on("ROADS"))
    assert "may be roads" in refusal(take, tmp_path, document)
    assert hectares(take(tmp_path, document, others=[("lines", None)])) == near(1)
    roads = take(tmp_path, document, "lines", others=[("areas", None)])
    assert shapely.length(roads.shapes).sum() == near(1300)


def test_symbols_in_a_group_are_named_by_attributes_and_labels(tmp_path):
    document, space = new_dxf()
    document.blocks.new("BLADE").add_line((0, 0), (0, 80))
    symbol = document.blocks.new("WTG")
    symbol.add_circle((0, 0), 80)
    symbol.add_point((0, 0))
    symbol.add_blockref("BLADE", (0, 0))
    farm = document.blocks.new("FARM")
    for x in (0, 500):
        farm.add_blockref("WTG", (x, 0))
        space.add_text("h=160").set_placement((X + x, Y + 5))
    farm.add_blockref("WTG", (900, 0)).add_attrib("NR", "V3", (900, 400))
    space.add_blockref("FARM", (X, Y))
    space.add_mtext(r"{\fArial;V1}", {"insert": (X + 30, Y)})
    space.add_text("V2", **on("LABELS")).set_placement((X + 560, Y))
    space.add_point((X + 501, Y))
    taken = take(tmp_path, document, "points")
    assert positions(taken) == [(0, 0), (500, 0), (900, 0)]
    assert list(taken.cells["Name"]) == ["V1", "V2", "V3"]
    assert list(taken.cells["NR"]) == ["", "", "V3"]


def test_blocks_that_hold_themselves_or_unfold_without_end(tmp_path):
    document, space = new_dxf()
    document.blocks.new("A").add_point((0, 0))
    space.add_blockref("A", (X, Y)).grid(size=(30_000, 30_000), spacing=(1, 1))
    assert "limit is 500,000" in refusal(take, tmp_path, document)
    document.blocks.new("B").add_blockref("A", (0, 0))
    document.blocks.get("A").add_blockref("B", (0, 0))
    assert "holds itself" in refusal(take, tmp_path, document)


def test_a_drawing_is_listed_without_a_crs(tmp_path):
    taken = taking.take(taking.read_drawing(saved(tmp_path, with_pad()[0])), taking.AREAS)
    assert taken.account == [AccountLine("PADS", "LWPOLYLINE", 1, rules.AS_AREAS)]


def test_roads_around_a_junction_stay_roads(tmp_path):
    document, space = new_dxf()
    for road in ([(0, 0), (1000, 0)], [(500, 0), (500, 800)], [(470, 0), (500, 40)]):
        space.add_line(*placed(road), **on("ROADS"))
    roads = take(tmp_path, document, "lines", others=[("areas", None)])
    assert shapely.length(roads.shapes).sum() == near(1800)  # the 50 m link is the island's side
    island = take(tmp_path, document, others=[("lines", None)])
    assert hectares(island) == near(0.06)
    assert under(island, rules.RUNS_ON) == {("ROADS", "LINE"): 2}


def test_outlines_given_as_roads_are_warned_of(tmp_path):
    taken = take(tmp_path, with_pad()[0], "lines")
    assert under(taken, rules.RING_LINE) == {("PADS", "LWPOLYLINE"): 1}


def test_leaving_out_a_layer_within_a_symbol_or_a_text(tmp_path):
    document, space = new_dxf()
    symbol = document.blocks.new("WTG")
    symbol.add_circle((0, 0), 80, **on("ROTOR"))
    symbol.add_line((-8, 0), (8, 0))
    space.add_blockref("WTG", (X, Y))
    space.add_point((X + 500, Y))
    space.add_text("V2", **on("NOTES")).set_placement((X + 510, Y))
    taken = take(tmp_path, document, "points", leave_out=["rotor", "notes"])
    assert positions(taken) == [(0, 0), (500, 0)]
    assert list(taken.cells["Name"]) == ["", ""]
    assert "nothing is called" in refusal(take, tmp_path, document, "points", leave_out=["V2"])


@pytest.mark.parametrize("layer", ["a", "Entities"])
def test_the_name_of_the_file_reads_all_layers_with_a_warning(tmp_path, layer):
    document, space = with_pad()
    outline(space, OTHER_PAD, "OLD")
    assert take(tmp_path, document, layer=layer).findings.parts[0]["value"][0] == "PADS, OLD"


def with_stretched_block(is_linked=True):
    document, space = with_pad()
    original, copy = document.blocks.new("LAYDOWN"), document.blocks.new_anonymous_block()
    for name in ("AcDbDynamicBlockGUID", "AcDbBlockRepBTag"):
        document.appids.add(name)
    original.block_record.set_xdata("AcDbDynamicBlockGUID", [(1000, "{1}")])
    handle = original.block_record_handle if is_linked else "0"
    copy.block_record.set_xdata("AcDbBlockRepBTag", [(1070, 1), (1005, handle)])
    for block, y, width in ((original, 300, 50), (copy, 600, 80)):
        outline(block, rectangle(0, 0, width, 100))
        space.add_blockref(block.name, (X, Y + y))
    return document


def test_a_stretched_dynamic_block_keeps_its_name(tmp_path):
    document = with_stretched_block()
    assert hectares(take(tmp_path, document, leave_out=["laydown"])) == near(1)
    assert hectares(take(tmp_path, document, leave_out=["*U1"])) == near(1.5)
    assert remarks(take(tmp_path, document, "points"), rules.MIXED_POINTS) == []


def test_a_copy_that_lost_its_name_is_warned_of(tmp_path):
    taken = take(tmp_path, with_stretched_block(is_linked=False), leave_out=["laydown"])
    assert hectares(taken) == near(1.8)
    assert remarks(taken, rules.NAMELESS_BLOCKS) == ["*U1"]


@pytest.mark.parametrize(
    ("layer", "width", "has_branch", "is_doubted"),
    [
        ("Ceļi", 100, False, True),
        ("0", 100, True, True),
        ("ROADS", 8, False, False),
        ("PARCELS", 100, False, False),
    ],
)
def test_a_small_loop_of_road_is_warned_of(tmp_path, layer, width, has_branch, is_doubted):
    document, space = with_pad()
    outline(space, placed(rectangle(300, 0, 100, width)), layer)
    if has_branch:
        space.add_line((X + 100, Y), (X + 300, Y), **on(layer))
    doubted = under(take(tmp_path, document), drawing_rules.ROAD_LOOP)
    assert doubted == ({(layer, "LWPOLYLINE"): 1} if is_doubted else {})
