"""Footprints, drawn or generated, and their turbines."""

import math

import shapely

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
