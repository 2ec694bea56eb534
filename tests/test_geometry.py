"""Faulty geometry and coordinate systems."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from orgbalt_geo import limits
from orgbalt_geo.spatial.common_area import common_area
from scripts import synthetic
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
    pad,
    project,
    refusal,
    total,
)


def causes(results):
    return " ".join(results.problems["cause"])


def both_jobs(stands, **options):
    return clear(stands, pad(-50, -50, 500, 150), **options), project(
        stands, partition_size=1, **options
    )


def test_a_bow_tie_keeps_both_halves():
    tie = shapely.Polygon([(X, Y), (X + 100, Y + 100), (X + 100, Y), (X, Y + 100)])
    for results in both_jobs(layer([PINE | DRY], [tie])):
        assert total(results, "area_ha") == near(0.5) and "repaired" in causes(results)


def test_empty_geometry_is_reported():
    stands = layer([PINE | DRY] * 3, [box(0, 0, 100, 100), shapely.Polygon(), None])
    for results in both_jobs(stands):
        assert total(results, "area_ha") == near(1)
        assert results.problems["cause"].str.contains("empty").sum() == 2


def test_overlapping_and_duplicated_stands_count_once():
    shapes = [box(0, 0, 100, 100), box(0, 0, 100, 100), box(60, 0, 200, 100), box(10, 10, 20, 20)]
    for results in both_jobs(layer([PINE | DRY, PINE | PEAT, PINE | PEAT, PINE | PEAT], shapes)):
        assert (total(results, "area_ha"), total(results, "organic_area_ha")) == near((2, 1))
        assert list(results.problems.query("stand_id != ''")["area_ha"].sort_values()) == near(
            [0.01, 0.4, 1]
        )


def test_overlapping_soil_counts_once_and_the_first_layer_wins():
    first = layer(
        {"class": ["T", "T", "M"]}, [box(0, 0, 40, 100), box(20, 0, 60, 100), box(50, 0, 80, 100)]
    )
    layers = [
        {"path": first, "column": "class", "classes": {"T": PEAT, "M": DRY}},
        {"path": layer([{}], [box(70, 0, 90, 100)]), "everywhere": PEAT},
    ]
    for results in both_jobs(layer([PINE | DRY]), site_layers=layers):
        assert (total(results, "area_ha"), total(results, "organic_area_ha")) == near((1, 0.7))


def test_an_unlisted_class_is_reported_and_a_wholly_wrong_list_refused():
    soil = {"path": layer({"class": ["T", "X"]}), "column": "class"}
    results = project([PINE | DRY] * 2, site_layers=[soil | {"classes": {"T": PEAT}}])
    assert list(results.problems[["value", "area_ha"]].iloc[0]) == ["X", near(1)]
    assert "It has: T, X" in refusal(
        project, [PINE | DRY], site_layers=[soil | {"classes": {"P": PEAT}}]
    )


def test_a_polygon_of_many_vertices():
    circle = shapely.Point(X + 100, Y + 50).buffer(40, quad_segs=5000)
    results = project(
        [PINE | DRY] * 2, site_layers=[{"path": layer([{}], [circle]), "everywhere": PEAT}]
    )
    assert total(results, "organic_area_ha") == near(0.502655)


def test_slivers_leave_the_output_but_not_the_area():
    peat = [{"path": layer([{}], [box(0, 0, 0.005, 100)]), "everywhere": PEAT}]
    results = clear([PINE | DRY, PINE | PEAT], pad(0, 0, 100.008, 100), site_layers=peat)
    assert len(results.pieces) == 1
    assert total(results, "area_ha") / total(clear([PINE | DRY]), "area_ha") == near(1.00008, 1e-8)


def test_a_missing_or_wrong_crs_is_named(tmp_path):
    stands = layer([PINE | DRY])
    bare = stands.set_crs(None, allow_override=True)
    assert "has no CRS" in refusal(project, bare)
    assert total(project({"path": bare, "crs": "EPSG:3059"}), "area_ha") == near(1)
    assert "CRS is wrong or missing" in refusal(project, stands.set_crs(4326, allow_override=True))
    degrees = stands.to_crs(4326).set_crs(3059, allow_override=True)
    assert "CRS is wrong or missing" in refusal(project, degrees)
    assert "not a known CRS" in refusal(project, {"path": stands, "crs": "LKS"})


@pytest.mark.parametrize("crs", [4326, 3059, 3301])
def test_swapped_axes_are_named(crs):
    def swapped(frame):
        frame = frame.to_crs(crs)
        return frame.set_geometry(frame.transform(lambda xy: xy[:, ::-1]))

    assert "swapped" in refusal(clear, [PINE | DRY], swapped(pad(0, 0, 100, 100)))
    assert "swapped" in refusal(clear, swapped(layer([PINE | DRY])))


def test_a_footprint_that_misses_is_no_zero():
    assert "4.9 km apart" in refusal(clear, [PINE | DRY], pad(5000, 0, 5100, 100))
    assert "overlaps no stand" in refusal(clear, [PINE | DRY], pad(100, 0, 200, 100))


def test_lines_and_points_are_not_areas():
    line = shapely.LineString([(X, Y), (X + 50, Y + 50)])
    assert "is a line" in refusal(clear, [PINE | DRY], layer([{}], [line]))
    assert "not a polygon" in refusal(project, layer([PINE | DRY], [line]))


def test_the_limit_on_vertices(monkeypatch):
    monkeypatch.setattr(limits, "VERTICES", 4)
    assert "5 vertices" in refusal(project, [PINE | DRY])


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_common_areas_agree_with_a_real_overlay(seed):
    """With holes, several parts, either winding, and edges that coincide."""
    rng = np.random.default_rng(seed)

    def shape():
        blobs = [synthetic.blob(rng, *rng.uniform(0, 150, 2) + (X, Y), r, 12) for r in (70, 20)]
        west, south = rng.integers(0, 4, 2) * 50
        made = shapely.union(shapely.difference(*blobs), box(west, south, west + 50, south + 50))
        return made.reverse() if rng.random() < 0.5 else made

    shapes = np.array([shape() for _ in range(6)])
    own, other = np.indices((6, 6)).reshape(2, -1)
    expected = shapely.area(shapely.intersection(shapes[own], shapes[other]))
    assert common_area(shapes, shapes, own, other) == pytest.approx(expected, abs=1e-5)
