"""The edges of polygons, as arrays."""

from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes


class Edges(NamedTuple):
    """An edge runs from a point to the next. Those of one shape follow each other."""

    x: Array  # by point
    y: Array
    start: Ints  # by edge: its first point
    shape: Ints
    inside_on_right: Flags


def of(shapes: Shapes) -> Edges:
    """The edges of all rings of the shapes, which must be valid polygons."""
    x, y = np.ascontiguousarray(shapely.get_coordinates(shapes).T)
    ring_sizes, ring_shape, is_hole = _rings(shapes, x, y)
    ring_starts = ring_sizes.cumsum() - ring_sizes
    closes = np.zeros(len(x), bool)
    closes[ring_starts + ring_sizes - 1] = True

    # Taken from the ring's own first point, or large coordinates would drown the sum.
    height = y - np.repeat(y[ring_starts], ring_sizes)
    twice_area = np.zeros(len(x))
    twice_area[:-1] = np.diff(x) * (height[:-1] + height[1:]) * ~closes[:-1]
    clockwise = np.add.reduceat(twice_area, ring_starts) > 0
    return Edges(
        x,
        y,
        start=np.flatnonzero(~closes),
        shape=np.repeat(ring_shape, ring_sizes - 1),
        inside_on_right=np.repeat(clockwise != is_hole, ring_sizes - 1),
    )


def _rings(shapes: Shapes, x: Array, y: Array) -> tuple[Ints, Ints, Flags]:
    """Each ring's number of points, its shape, and whether it is a hole.

    Taking shapes apart is slow. One that comes back to its first point only at its end is one ring.
    """
    filled = np.flatnonzero(~shapely.is_empty(shapes))
    sizes = shapely.get_num_coordinates(shapes[filled]).astype(np.intp)
    first = sizes.cumsum() - sizes
    at_first = (x == np.repeat(x[first], sizes)) & (y == np.repeat(y[first], sizes))
    is_one = at_first[first + sizes - 1] & (np.add.reduceat(at_first, first) == 2)

    parts, part_shape = shapely.get_parts(shapes[filled[~is_one]], return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    sizes = np.append(sizes[is_one], shapely.get_num_coordinates(rings))
    shape = np.append(filled[is_one], filled[~is_one][part_shape[ring_part]])
    is_hole = np.append(np.zeros(is_one.sum(), bool), np.diff(ring_part, prepend=-1) == 0)
    order = np.argsort(shape, kind="stable")
    order = order[sizes[order] > 0]
    return sizes[order], shape[order], is_hole[order]
