"""The area that pairs of polygons have in common, without building its shape.

A polygon is the signed sum of the strips below its edges. So the ground that two polygons share is
the signed sum of what their strips share, which takes a fraction of the time of an overlay.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Array, Ints, Shapes
from orgbalt_geo.spatial import edges

COMPARISONS_AT_ONCE = 400_000  # few enough to stay in the processor's cache
NOISE_M2 = 1e-6


class _Strips(NamedTuple):
    """The ground below each edge, which runs from west to east. Vertical edges have none."""

    west: Array
    east: Array
    north: Array
    y_west: Array
    slope: Array
    sign: Array  # +1 if the polygon lies below the edge
    first: Ints  # by polygon, with one more at the end


def common_area(shapes: Shapes, others: Shapes, one: Ints, other: Ints) -> Array:
    """The planar area of shapes[one] within others[other]. All must be valid polygons."""
    used, one = np.unique(one, return_inverse=True)
    others_used, other = np.unique(other, return_inverse=True)
    a, b = _strips(shapes[used]), _strips(others[others_used])
    bounds = shapely.bounds(shapes[used])
    area = np.zeros(len(one))
    for at in _batches(np.diff(a.first)[one], np.diff(b.first)[other]):
        area[at] = _areas(a, b, one[at], other[at], bounds[one[at]])
    return np.where(area > NOISE_M2, area, 0.0)


def _strips(shapes: Shapes) -> _Strips:
    x, y, start, shape, inside_on_right = edges.of(shapes)
    sloping = x[start] != x[start + 1]
    start = start[sloping]
    eastward = x[start] < x[start + 1]
    west, east = start + ~eastward, start + eastward
    x_west, x_east, y_west, y_east = x[west], x[east], y[west], y[east]
    return _Strips(
        west=x_west,
        east=x_east,
        north=np.maximum(y_west, y_east),
        y_west=y_west,
        slope=(y_east - y_west) / (x_east - x_west),
        sign=np.where(eastward == inside_on_right[sloping], 1.0, -1.0),
        first=np.searchsorted(shape[sloping], np.arange(len(shapes) + 1)),
    )


def _batches(one_counts: Ints, other_counts: Ints) -> Iterator[Ints]:
    """Pairs whose first polygons have the same number of strips, so that those make a table."""
    for count in np.unique(one_counts[one_counts > 0]):
        pairs = np.flatnonzero(one_counts == count)
        batch = (other_counts[pairs] * count).cumsum() // COMPARISONS_AT_ONCE
        yield from np.split(pairs, np.flatnonzero(np.diff(batch)) + 1)


def _reaching(b: _Strips, other: Ints, bounds: Array) -> tuple[Ints, Ints]:
    """Each pair with each strip of its other polygon that reaches into the first one's bounds."""
    count = b.first[other + 1] - b.first[other]
    pair = np.repeat(np.arange(len(other)), count)
    j = np.arange(len(pair)) + np.repeat(b.first[other] - count.cumsum() + count, count)
    west, south, east = (np.repeat(limit, count) for limit in bounds.T[:3])
    reaches = np.flatnonzero((b.east[j] > west) & (b.west[j] < east) & (b.north[j] > south))
    return pair[reaches], j[reaches]


def _areas(a: _Strips, b: _Strips, one: Ints, other: Ints, bounds: Array) -> Array:
    """The area of each pair. `i` and `j` are strips of `a` and `b` that overlap."""
    pair, j = _reaching(b, other, bounds)
    count = a.first[one[0] + 1] - a.first[one[0]]
    one_strips = a.first[one, None] + np.arange(count)  # pair x strip
    both = a.west[one_strips][pair] < b.east[j, None]
    both &= a.east[one_strips][pair] > b.west[j, None]
    row, column = np.divmod(np.flatnonzero(both), count)
    pair, j = pair[row], j[row]
    i = a.first[one][pair] + column

    # How far a's edge is above b's, at the two ends of the stretch that both span.
    a_west, b_west, a_slope, b_slope = a.west[i], b.west[j], a.slope[i], b.slope[j]
    west = np.maximum(a_west, b_west)
    width = np.minimum(a.east[i], b.east[j]) - west
    # Heights are taken from the polygon's own foot, or large coordinates would drown the sum.
    foot = bounds[:, 1][pair]
    a_height = a.y_west[i] - foot + a_slope * (west - a_west)
    above_west = a_height - (b.y_west[j] - foot + b_slope * (west - b_west))
    above_east = above_west + (a_slope - b_slope) * width

    # The mean of the lower edge is a's mean, less the mean of how far a is above b.
    excess = np.maximum(above_west, 0) + np.maximum(above_east, 0)
    mean_excess = excess**2 / np.maximum(2 * (np.abs(above_west) + np.abs(above_east)), 1e-300)
    shared = (a_height + a_slope * width / 2 - mean_excess) * width
    return np.bincount(pair, shared * a.sign[i] * b.sign[j], len(one)).astype(float)
