"""How a job names its works, and what it is told if it names them wrongly."""

import json

import ezdxf
import pandas as pd
import pyproj
import pytest
import shapely

import orgbalt_geo
from tests.jobs.deforestation.support import FOREST, assess, ground, points
from tests.support import (
    DRY,
    PEAT,
    PINE,
    X,
    Y,
    box,
    clear,
    layer,
    near,
    refusal,
    told,
    total,
    write_job,
)

FIELD = {"land_use": "cropland"}
STANDS = [PINE | DRY, PINE | DRY, FIELD | DRY]
ALL = pd.concat(
    [
        ground(0, 150, type="Crane", id="T1"),
        ground(0, 50, type="pad", id="T1"),
        ground(200, 300, type="substation", id="SS1"),
    ],
    ignore_index=True,
)
BY_COLUMN = {"path": ALL, "kind_column": "type"}


def line(*places):
    return shapely.LineString([(X + x, Y + y) for x, y in places])


def areas(results):
    rows = results.works
    return dict(zip(zip(rows["kind"], rows["use"], strict=True), rows["area_ha"], strict=True))


def test_kinds_come_from_a_column_in_the_order_of_uses():
    uses = {"pad": "built", "crane": "temporary", "substation": "built"}
    results = assess(STANDS, BY_COLUMN | {"uses": uses})
    expected = {("pad", "built"): 0.5, ("crane", "temporary"): 1, ("substation", "built"): 1}
    assert areas(results) == near(expected)
    assert list(results.works["deforested_area_ha"]) == near([0.5, 1, 0])
    assert results.works["net_t_co2e"][0] == near(0.5 * 477.9)
    assert list(results.works)[:7] == [
        *("scenario", "kind", "use", "area_ha", "deforested_area_ha", "net_t_co2e", "impact_t_co2e")
    ]
    assert set(results.pieces["kind"]) == {"pad", "crane", "substation"}


def test_values_that_are_not_listed_take_the_layers_use_if_it_has_one():
    results = assess(
        STANDS, BY_COLUMN | {"use": "corridor", "uses": {"pad": "built", "mast": "built"}}
    )
    assert list(areas(results)) == [
        ("pad", "built"),
        ("Crane", "corridor"),
        ("substation", "corridor"),
    ]
    assert list(told(results, "No shape has this value")["value"]) == ["mast"]


def test_a_substation_is_no_turbine():
    results = assess(STANDS, BY_COLUMN | {"turbine_column": "id"})
    assert list(results.turbines["turbine"]) == ["T1"]
    assert results.turbines["shared_area_ha"][0] == near(1)


def test_shared_may_name_a_kind():
    works = {"path": ALL.replace("substation", "BS"), "kind_column": "type", "turbine_column": "id"}
    results = clear(STANDS, scenarios={"A": {"works": works, "shared": "bs"}})
    assert total(results, "turbines") == 1
    assert told(results, "No shape has this id").empty


def test_a_numbered_kind_under_shared_spares_the_turbine_of_that_number():
    shapes = pd.concat(
        [ground(0, 50, type=2, id=1), ground(50, 99, type=1, id=9)], ignore_index=True
    )
    works = {"path": shapes, "kind_column": "type", "turbine_column": "id"}
    results = clear(STANDS, scenarios={"A": {"works": works, "shared": 1}})
    assert list(results.turbines["turbine"]) == ["1"]


def test_points_lines_and_areas_may_share_a_layer():
    shapes = [
        shapely.Point(X, Y),
        line((100, 0), (200, 0)),
        line((100, 50), (200, 50)),
        box(300, 0, 400, 100),
    ]
    mixed = layer({"type": ["pylon", "road", "cable", "yard"]}, shapes)
    uses = {"pylon": {"radius_m": 10}, "cable": {"width_m": 2, "use": "corridor"}}
    works = {"path": mixed, "kind_column": "type", "use": "built", "width_m": 8, "uses": uses}
    results = assess(FOREST, works)
    assert list(areas(results).values()) == near([0.0314, 0.02, 0.08, 1], 1e-3)
    assert total(results, "turbines") == 0


SOLAR_PLAN = {
    "Substation": box(50, 50, 100, 100),
    "Ring road": box(-200, 0, -100, 100).exterior,
    "Road": line((0, -50), (400, -50)),
    "Pylon": shapely.Point(X - 300, Y),
    "Panels": box(0, 0, 400, 400),
}
SOLAR_USES = {
    "substation": "built",
    "ring road": {"use": "built", "width_m": 5},
    "road": {"use": "temporary", "width_m": 10},
    "pylon": {"use": "built", "radius_m": 10},
    "panels": "grassland",
}


def dxf_plan(folder, shapes):
    drawing = ezdxf.new()
    for name, shape in shapes.items():
        corners = shapely.get_coordinates(shape).tolist()
        if len(corners) == 1:
            drawing.modelspace().add_point(corners[0], dxfattribs={"layer": name})
        else:
            drawing.modelspace().add_lwpolyline(corners, dxfattribs={"layer": name})
    drawing.modelspace().add_text("WTG7", dxfattribs={"insert": (X - 290, Y)})
    drawing.saveas(folder / "plan.dxf")
    return {"path": folder / "plan.dxf", "crs": "EPSG:3059"}


def kml_plan(folder, shapes):
    to_degrees = pyproj.Transformer.from_crs(3059, 4326, always_xy=True).transform
    marks = {
        0: "<Point>{}</Point>",
        1: "<LineString>{}</LineString>",
        2: "<Polygon><outerBoundaryIs><LinearRing>{}</LinearRing></outerBoundaryIs></Polygon>",
    }
    folders = ""
    for name, shape in shapes.items():
        corners = (to_degrees(*xy) for xy in shapely.get_coordinates(shape))
        listed = f"<coordinates>{' '.join(f'{x},{y}' for x, y in corners)}</coordinates>"
        mark = marks[shapely.get_dimensions(shape)].format(listed)
        folders += f"<Folder><name>{name}</name><Placemark>{mark}</Placemark></Folder>"
    (folder / "plan.kml").write_text(f"<kml><Document>{folders}</Document></kml>")
    return {"path": folder / "plan.kml"}


@pytest.mark.parametrize("plan", [dxf_plan, kml_plan])
def test_each_layer_of_a_drawing_is_read_as_its_own_kind_needs(plan, tmp_path):
    works = plan(tmp_path, SOLAR_PLAN) | {"kind_column": "Layer", "uses": SOLAR_USES}
    results = assess(FOREST, works)
    # The ring is 400 m by 5 m, less four rounded corners, and the panels 16 ha less the substation.
    assert list(areas(results).values()) == near([0.25, 0.1995, 0.4, 0.0314, 15.75], 2e-3)
    assert list(results.problems["cause"]) == ["Closed outlines are read as lines"]
    assert total(results, "turbines") == 0


def test_turbines_on_one_layer_of_a_drawing_take_its_labels(tmp_path):
    uses = SOLAR_USES | {"pylon": {"kind": "turbine", "use": "built", "radius_m": 10}}
    works = dxf_plan(tmp_path, SOLAR_PLAN) | {"kind_column": "Layer", "uses": uses}
    assert list(assess(FOREST, works).turbines["turbine"]) == ["WTG7"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"layer": "Road"}, 'Give "width_m" under scenarios.A.works.1'),
        ({"layer": "Pylon"}, 'Give "radius_m" under scenarios.A.works.1'),
        ({"kind_column": "Layer", "uses": SOLAR_USES | {"road": "built"}}, 'Give "width_m"'),
        ({"kind_column": "Layer", "uses": {"panels": "grassland"}}, 'under "leave_out"'),
    ],
)
def test_a_drawing_is_refused_in_the_words_of_works(keys, words, tmp_path):
    assert words in refusal(assess, FOREST, dxf_plan(tmp_path, SOLAR_PLAN) | keys)


def test_untidy_values_of_a_shapefile_are_one_kind(tmp_path):
    values = ["Piebraucamais ceļš ", "PIEBRAUCAMAIS_CELS", None]
    layer([{"Tips": value} for value in values]).to_file(tmp_path / "a.shp")
    works = {"path": tmp_path / "a.shp", "kind_column": "tips"}
    works["uses"] = {"piebraucamais ceļš": "temporary"}
    assert "cells that are empty" in refusal(assess, STANDS, works)
    expected = {("piebraucamais ceļš", "temporary"): 2, ("a", "built"): 1}
    assert areas(assess(STANDS, works | {"use": "built"})) == near(expected)


def test_a_line_in_a_collection_with_an_area_counts():
    both = shapely.GeometryCollection([box(0, 0, 100, 100), line((0, 200), (400, 200))])
    results = assess(FOREST, {"path": layer([{}], [both]), "width_m": 10})
    assert total(results, "area_ha") == near(1.4)


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_line_with_a_missing_coordinate_is_refused():
    lines = layer([{}, {}], [line((0, 0), (99, 0)), line((0, 50), (float("nan"), 50))])
    assert "row 2: the line has" in refusal(assess, FOREST, {"path": lines, "width_m": 5})


def test_a_values_radius_counts_before_the_layers_rectangle():
    marks = points((0, 0), (100, 0)).assign(type=["mast", "hut"])
    works = {"path": marks, "kind_column": "type", "use": "built", "length_m": 20, "width_m": 10}
    results = assess(FOREST, works | {"uses": {"mast": {"radius_m": 5}}})
    assert list(areas(results).values()) == near([0.00785, 0.02], 1e-3)


def test_an_offset_that_is_a_line_is_not_sent_to_roads():
    offset = {"path": layer([{}], [line((200, 0), (300, 50))]), "use": "birch_drained"}
    message = refusal(clear, STANDS, scenarios={"A": {"works": ground(0, 100), "offsets": offset}})
    assert message.endswith("areas are needed here. Give polygons.")


def test_points_of_the_kind_turbine_are_turbines():
    works = {"kind": "turbine", "path": points((0, 0), (300, 0)), "radius_m": 30}
    assert list(assess(FOREST, works).turbines["turbine"]) == ["T1", "T2"]


def test_a_list_of_pylons_gives_no_turbines(tmp_path):
    (tmp_path / "pylons.csv").write_text(f"Nr,X,Y\n1,{X},{Y}\n2,{X + 200},{Y}\n")
    results = assess(FOREST, {"path": tmp_path / "pylons.csv", "radius_m": 5, "crs": "EPSG:3059"})
    assert total(results, "turbines") == 0
    assert list(results.works["kind"]) == ["pylons"]
    assert "turbine" not in " ".join([*results.problems["cause"], *results.assumptions["cause"]])


def test_only_what_looks_like_a_wind_farm_is_told_of_missing_ids():
    assert clear(STANDS, ground(0, 100)).problems.empty
    assert len(told(clear(STANDS, ground(0, 100, WTG_NR="1")), "turbine id")) == 1


def test_the_earlier_works_count_and_hidden_ones_get_a_warning():
    works = [
        {"kind": "crane", "path": ground(0, 150), "use": "temporary"},
        {"kind": "pad", "path": ground(0, 50)},
    ]
    results = assess(STANDS, works)
    assert areas(results) == near({("crane", "temporary"): 1.5})
    assert list(told(results, "listed earlier")["value"]) == ["A: pad"]


def test_the_shorthand_equals_works_with_the_studys_share():
    pads, road = points((0, 0), (300, 0)), layer([{}], [line((0, 0), (300, 0))])
    short = {"turbines": {"path": pads, "radius_m": 30}, "roads": {"path": road, "width_m": 8}}
    works = [{"kind": "turbine"} | short["turbines"], {"kind": "road"} | short["roads"]]
    old, new = (
        clear(FOREST, scenarios={"A": short}),
        assess(FOREST, works, afforestation={"share": 0.42}),
    )
    for name in ("summary", "works", "turbines"):
        pd.testing.assert_frame_equal(old.tables[name], new.tables[name])
    assert total(assess(FOREST, works), "afforestation_t_co2e") == 0


def test_a_stored_job_gives_no_share_that_the_user_did_not(tmp_path):
    layer(STANDS).to_file(tmp_path / "stands.gpkg")
    ground(0, 100).to_file(tmp_path / "a.gpkg")
    job = write_job(
        tmp_path, job="deforestation", stands="stands.gpkg", scenarios={"A": {"works": "a.gpkg"}}
    )
    orgbalt_geo.run(job, tmp_path / "out")
    stored = json.loads((tmp_path / "out" / "run.json").read_text(encoding="utf-8"))["job"]
    assert total(orgbalt_geo.run(stored)) == near(477.9)


def test_a_share_beside_temporary_works_gets_a_warning():
    scenario = {
        "footprint": ground(0, 100),
        "works": {"path": ground(100, 200), "use": "temporary"},
    }
    results = clear(STANDS, scenarios={"A": scenario})
    assert list(results.works["replanted_area_ha"]) == near([0.42, 1])
    assert len(told(results, "as well as the temporary works")) == 1


def test_a_replant_layer_on_open_land_points_to_temporary_works():
    results = clear(
        STANDS, scenarios={"A": {"footprint": ground(100, 300), "replant": ground(0, 300)}}
    )
    assert areas(results) == near({("works", "temporary"): 1, ("works", "built"): 1})
    assert "use: temporary" in told(results, "does nothing on open land")["remedy"].item()


def test_moved_turbines_keep_their_uses():
    stands = layer([PINE | PEAT, PINE | DRY], [box(-500, -500, 40, 500), box(40, -500, 500, 500)])
    pad, crane = (layer({"turbine": ["T1"]}, [box(0, south, 30, south + 30)]) for south in (0, 30))
    works = [{"path": pad, "kind": "pad"}, {"path": crane, "kind": "crane", "use": "corridor"}]
    results = assess(stands, works, siting={"max_move_m": 100, "min_spacing_m": 0})
    assert results.siting_totals["sited_net_t_co2e"][0] == near(0.09 * (477.9 + 370.93), 1e-3)
    assert list(results.layer("sited_1_A")["use"]) == ["built", "corridor"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"use": "gras land"}, 'works.1.use: unknown use "gras_land". Did you mean "grassland"?'),
        ({"use": "reinstated"}, 'has the use "temporary"'),
        ({"then": {"year": 2050, "use": "corridor"}}, "only be the first use"),
        ({"then": {"year": 2020, "use": "reinstated"}}, "then.year: 2020 lies outside the period"),
        ({"use": "temporary", "then": {"year": 2050, "use": "built"}}, "can have no later use"),
        (
            {"use": "restored_poor"},
            '"restored_poor", which needs peat, but 2.500 ha of it is mineral',
        ),
        ({"then": {"year": 2050, "use": "peat_extraction"}}, "needs peat"),
        (
            {"kind_column": "type", "uses": {"pad": "built"}},
            'no use: "Crane" (row 1), "substation" (row 3)',
        ),
        ({"kind_column": "type", "uses": {"pad": "biult"}}, 'uses.pad.use: unknown use "biult"'),
        ({"kind_column": "sort"}, '"sort"'),
        ({"turbine_column": "nr"}, '"nr"'),
        ({"uses": {"pad": "built"}}, '"uses" needs "kind_column"'),
        ({"width_m": 8}, "has only areas"),
        (
            {"kind_column": "type", "use": "built", "uses": {"pad": {"width_m": 8}}},
            "Remove their width or radius under scenarios.A.works.1 (pad)",
        ),
        ({"dig": 200}, "looks like centimetres"),
        (
            {"path": layer([{}], [line((0, 0), (50, 50))])},
            'is a line, which takes no ground. Give "width_m"',
        ),
        ({"path": points((50, 50))}, 'is a point, which takes no ground. Give "radius_m"'),
    ],
)
def test_wrong_works_are_refused(keys, words):
    assert words in refusal(assess, STANDS, {"path": ALL} | keys)


def test_a_mineral_edge_of_a_peat_field_is_only_warned_of():
    stands = [FIELD | PEAT, FIELD | DRY]
    results = assess(stands, {"path": ground(0, 101), "use": "restored_rich"})
    assert told(results, "is mineral soil")["area_ha"].item() == near(0.01)


def test_payback_of_a_solar_park():
    """1 MW at 10% gives 876 MWh, which saves 87.6 t a year against 477.9 t in the first."""
    payback = {"capacity_mw": 1, "capacity_factor": 0.1, "grid_g_co2e_kwh": 100}
    assert assess(STANDS, ground(0, 100), payback=payback).payback["payback_year"][0] == "2030"


@pytest.mark.parametrize(
    "keys",
    [
        {"use": "corridor", "then": {"year": 2040, "use": "reinstated"}},
        {
            "use": "peat_extraction",
            "dig": {"depth_m": 1, "years": 9},
            "then": {"year": 2040, "use": "birch_wet"},
        },
        {"use": "cropland"},
    ],
)
def test_explain_agrees_with_the_run(keys, cli, tmp_path):
    works = {"path": ground(0, 200), "kind": "field"} | keys
    assess([PINE | PEAT, FIELD | PEAT], works, tmp_path, peat={"depth_m": 2})
    for stand in "12":
        shown = cli("explain", tmp_path, stand).out
        assert f"Use from 2025: {keys['use']}." in shown
        assert "it is the same" in shown
        assert "turbine" not in shown.lower()
