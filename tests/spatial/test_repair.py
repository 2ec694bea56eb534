"""Faulty geometry is repaired or reported."""

import numpy as np
import pytest
import shapely

from orgbalt_geo.spatial import repair
from tests.support import (
    DRY,
    PINE,
    X,
    Y,
    both_jobs,
    box,
    layer,
    near,
    total,
)


def causes(results):
    return " ".join(results.problems["cause"])


def test_a_bow_tie_keeps_both_halves():
    tie = shapely.Polygon([(X, Y), (X + 100, Y + 100), (X + 100, Y), (X, Y + 100)])
    for results in both_jobs(layer([PINE | DRY], [tie])):
        assert total(results, "area_ha") == near(0.5) and "repaired" in causes(results)


def test_empty_geometry_is_reported():
    stands = layer([PINE | DRY] * 3, [box(0, 0, 100, 100), shapely.Polygon(), None])
    for results in both_jobs(stands):
        assert total(results, "area_ha") == near(1)
        assert results.problems["cause"].str.contains("empty").sum() == 2


# Of 10,000, 3,600 and 400 m2, each within the one before.
OUTER, MIDDLE, INNER = box(0, 0, 100, 100), box(20, 20, 80, 80), box(40, 40, 60, 60)


def with_holes(shell, *holes):
    return shapely.Polygon(shell.exterior, [hole.exterior for hole in holes])


@pytest.mark.parametrize(
    ("parts", "area_m2"),
    [
        ([OUTER, MIDDLE], 6400),
        ([INNER, OUTER, MIDDLE], 6800),
        ([with_holes(MIDDLE, OUTER)], 6400),
        ([with_holes(OUTER, MIDDLE, INNER)], 6800),
        ([with_holes(OUTER, box(200, 0, 210, 10))], 10_100),
        # Parts that repeat, fill, cross or line one another are no holes.
        ([OUTER, OUTER], 10_000),
        ([with_holes(OUTER, MIDDLE), MIDDLE], 10_000),
        ([OUTER, INNER, box(50, 0, 150, 100)], 15_000),
        ([OUTER, box(0, 0, 10, 10)], 10_000),
    ],
)
def test_every_second_nested_ring_is_a_hole(parts, area_m2):
    (shape,), (was_invalid,) = repair.repaired(np.array([shapely.MultiPolygon(parts)]))
    assert (shape.area, shape.is_valid, was_invalid) == (area_m2, True, True)
