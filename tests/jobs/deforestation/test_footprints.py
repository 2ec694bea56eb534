"""Footprints, drawn or generated, and their turbines."""

import math

import pytest
import shapely

from orgbalt_geo.jobs.deforestation import footprints, turbine_ids
from orgbalt_geo.jobs.deforestation.keys import Scenario
from orgbalt_geo.jobs.deforestation.turbine_ids import unlike_the_others
from tests.inputs.formats.drawings import support as drawn
from tests.jobs.deforestation.support import FOREST, points, turbines
from tests.support import (
    DRY,
    PINE,
    X,
    Y,
    box,
    clear,
    layer,
    near,
    pad,
    refusal,
    told,
)


def test_footprints_from_points_and_lines():
    road = layer([{}], [shapely.LineString([(X - 200, Y), (X + 200, Y)])])
    scenarios = turbines((0, 200), (0, -200)) | {
        "B": {
            "turbines": {"path": points((0, 0)), "length_m": 100, "width_m": 40, "bearing_deg": 90},
            "roads": {"path": road, "width_m": 10},
            "cables": {"path": road, "width_m": 2},
        }
    }
    summary = clear(FOREST, scenarios=scenarios).summary
    assert list(summary["turbines"]) == [2, 1]
    assert list(summary["area_ha"]) == near([2 * math.pi * 0.09, 0.4 + 0.3], 1e-3)


def test_a_footprint_that_misses_is_no_zero():
    assert "4.9 km apart" in refusal(clear, [PINE | DRY], pad(5000, 0, 5100, 100))
    assert "overlaps no stand" in refusal(clear, [PINE | DRY], pad(100, 0, 200, 100))


def test_a_turbine_with_the_id_0_is_remarked_on():
    pads = layer({"turbine": [1, 0]}, [box(0, 0, 40, 100), box(50, 0, 100, 100)])
    assert len(told(clear([PINE | DRY], pads), "id 0")) == 1


def test_what_would_add_a_turbine_by_mistake_is_remarked_on():
    ids = ["Ā1", "A\u03041", "road", "cable"]
    works = {
        "footprint": layer({"turbine": ids}),
        "shared": ["roads", "Cable"],
        "turbines": {"path": points((0, -200), (0, -200)), "radius_m": 30},
    }
    results = clear(FOREST, scenarios={"A": works})
    assert set(results.turbines["turbine"]) == {"Ā1", "road", "T1", "T2"}
    assert list(told(results, "No shape has this id")["value"]) == ["roads"]
    assert list(told(results, "same point")["value"]) == ["T2"]


def remarks(tmp_path, kind, **keys):
    scenario = Scenario.model_validate(keys)
    found = footprints.read_footprint("A", scenario, drawn.WHERE, tmp_path)[1]
    return drawn.values_of(found, kind)


def pads(**east_by_id):
    shapes = [box(x, 0, x + 50, 50) for places in east_by_id.values() for x in places]
    return layer({"turbine": [id_ for id_, places in east_by_id.items() for _ in places]}, shapes)


def named_points(column, *names):
    shapes = [shapely.Point(X + 25 + 500 * n, Y + 25) for n in range(len(names))]
    return {"path": layer({column: list(names)}, shapes), "radius_m": 20}


def test_one_id_on_ground_far_apart(tmp_path):
    one_file = pads(T1=[0, 400], T2=[1000, 1200, 1400])
    assert remarks(tmp_path, turbine_ids.SCATTERED, footprint=one_file) == ["T1"]
    two_files = [pads(T1=[0], T2=[500]), pads(t1=[4000], T2=[560])]
    assert remarks(tmp_path, turbine_ids.SCATTERED, footprint=two_files) == ["T1"]
    assert not remarks(tmp_path, turbine_ids.SCATTERED, footprint=one_file, shared=["T1"])


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        ("VES1,VES2,VES3,Apakšstacija", "Apakšstacija"),
        ("1,2,Birojs", "Birojs"),
        ("T1,Substation 1", "Substation 1"),
        ("Ozoli,Kalni,Alajaam", "Alajaam"),
        ("T1,T2,T3,SS1", "SS1"),
        ("T1,T2,T3,110 kV", "110 kV"),
        ("T1,T2,T1 crane pad,T2 crane pad", "T1 crane pad,T2 crane pad"),
        ("T1,T2a,WTG-03", ""),
        ("T1,T2,T3,T4,T4a,WTG-05,6", ""),
        ("A1,A2,A3,A4,B1", ""),
        ("Ozoli,Kalni,Celmi,Mastiņi", ""),
        ("Ozoli,Liepas,Kalni 1,Kalni 2", ""),
        ("T1 Ozoli,T2 Kalni,T3", ""),
        ("North,South", ""),
    ],
)
def test_labels_unlike_the_others(ids, expected):
    assert ",".join(unlike_the_others(ids.split(","))) == expected


def test_an_unlike_label_is_named_for_areas_points_and_lists(tmp_path):
    names = ("V1", "V2", "Birojs")
    rows = "".join(f"{name},{X + 500 * n},{Y}\n" for n, name in enumerate(names))
    (tmp_path / "a.csv").write_text(f"name,easting,northing\n{rows}")
    areas = pads(V1=[0], V2=[500], Birojs=[900])
    for keys in (
        {"footprint": areas},
        {"turbines": named_points("turbine", *names)},
        {"turbines": {"path": tmp_path / "a.csv", "crs": "EPSG:3059", "radius_m": 20}},
    ):
        assert remarks(tmp_path, turbine_ids.UNLIKE, **keys) == ["Birojs"]
        assert not remarks(tmp_path, turbine_ids.UNLIKE, **keys, shared=["Birojs"])
    numbered = named_points("name", *names)
    assert remarks(tmp_path, turbine_ids.UNLIKE, turbines=numbered) == ["T3 (Birojs)"]
    assert remarks(tmp_path, turbine_ids.NUMBERED, turbines=numbered) == ["T1, T2, T3"]


def test_a_point_on_the_pad_of_another_id(tmp_path):
    keys = {"footprint": pads(V1=[0], V2=[500]), "turbines": named_points("turbine", "v1", "T2")}
    assert remarks(tmp_path, turbine_ids.ON_OTHER_GROUND, **keys) == ["T2"]


def test_points_with_the_same_label_are_numbered_with_a_warning(tmp_path):
    marks = [drawn.mark(name, drawn.point(500 * n, 0)) for n, name in enumerate(["V1", "V2", "V2"])]
    spec = {"path": drawn.saved(tmp_path, drawn.kml(*marks)), "radius_m": 20}
    assert remarks(tmp_path, turbine_ids.REPEATED_LABEL, turbines=spec) == ["V2"]


def test_a_file_with_no_ids_beside_one_with_ids_is_noted(tmp_path):
    files = [pads(T1=[0]), layer({"WTG": ["T2"]}, [box(500, 0, 550, 50)])]
    assert len(remarks(tmp_path, turbine_ids.ALL_SHARED, footprint=files)) == 1
