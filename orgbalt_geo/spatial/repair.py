"""Make polygons fit for overlay: flat, valid, small and free of overlaps."""

from functools import reduce
from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Flags, Ints, Shapes
from orgbalt_geo.common.i18n import gettext_noop

EMPTY = shapely.Polygon()
POLYGON, MULTIPOLYGON, COLLECTION = 3, 6, 7
MAX_VERTICES = 512
MAX_HALVINGS = 24
SHARED_EDGE = "****1****"  # in DE-9IM: the outlines meet along a line
CHECK_REPAIR = gettext_noop(
    "Check the result, in which a ring within another ring counts as a hole."
)


class Repaired(NamedTuple):
    shapes: Shapes
    was_invalid: Flags


class Parts(NamedTuple):
    shapes: Shapes
    source: Ints  # the polygon that each is a part of


def polygons_only(shapes: Shapes) -> Shapes:
    """Drop the points and lines that overlay leaves beside polygons."""
    kind = shapely.get_type_id(shapes)
    result = np.where((kind == POLYGON) | (kind == MULTIPOLYGON), shapes, EMPTY)
    for index in np.flatnonzero(kind == COLLECTION):
        parts = shapely.get_parts(shapes[index])
        result[index] = covered_ground(parts)
    return result


def covered_ground(parts: Shapes) -> shapely.Geometry:
    """The flat area that any of the parts covers. Lines and upright faces cover none."""
    flat = shapely.force_2d(parts[shapely.get_dimensions(parts) == 2])
    ground = shapely.union_all(_made_valid(shapely.get_parts(polygons_only(flat))))
    return EMPTY if ground.is_empty else ground


def repaired(shapes: Shapes) -> Repaired:
    """Valid polygons. Both halves of a bow-tie are kept, and a ring within another is a hole."""
    shapes = polygons_only(shapes)
    invalid = ~shapely.is_valid(shapes)
    for index in np.flatnonzero(invalid):
        if (shape := _by_nesting(shapes[index])) is not None:
            shapes[index] = shape
    shapes[invalid] = _made_valid(shapes[invalid])
    return Repaired(shapes, invalid)


def _made_valid(shapes: Shapes) -> Shapes:
    return polygons_only(shapely.make_valid(shapes, method="structure", keep_collapsed=False))


def _by_nesting(shape: shapely.Geometry) -> shapely.Geometry | None:
    """The shape with every second of its nested rings as a hole, whatever the file calls them.

    None if the file already calls them so, or if rings cross or share an edge.
    """
    rings, part = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    if len(rings) < 2:
        return None
    areas = _made_valid(shapely.polygons(rings))
    outer, inner = shapely.STRtree(areas).query(areas, "contains")
    depth = np.bincount(inner[outer != inner], minlength=len(areas))
    is_called_hole = np.diff(part, prepend=-1) == 0
    if np.array_equal(is_called_hole, depth % 2 == 1):
        return None
    one, other = shapely.STRtree(rings).query(rings, "intersects")
    one, other = areas[one[one < other]], areas[other[one < other]]
    if (shapely.overlaps(one, other) | shapely.relate_pattern(one, other, SHARED_EDGE)).any():
        return None
    levels = (shapely.union_all(areas[depth == level]) for level in range(depth.max() + 1))
    return reduce(shapely.symmetric_difference, levels)


def subdivide(shapes: Shapes) -> Parts:
    """Halve large polygons until each is cheap to intersect."""
    source = np.arange(len(shapes))
    done = []
    for _ in range(MAX_HALVINGS):
        large = shapely.get_num_coordinates(shapes) > MAX_VERTICES
        done.append(Parts(shapes[~large], source[~large]))
        shapes, source = shapes[large], source[large]
        if not len(shapes):
            break
        shapes, source = _halves(shapes), np.tile(source, 2)
    done.append(Parts(shapes, source))
    shapes = np.concatenate([parts.shapes for parts in done])
    source = np.concatenate([parts.source for parts in done])
    filled = ~shapely.is_empty(shapes)
    return Parts(shapes[filled], source[filled])


def _halves(shapes: Shapes) -> Shapes:
    """Each polygon cut across its longer side: all the first halves, then all the second."""
    west, south, east, north = shapely.bounds(shapes).T
    wide = east - west > north - south
    x, y = (west + east) / 2, (south + north) / 2
    first = shapely.box(
        west - 1, south - 1, np.where(wide, x, east + 1), np.where(wide, north + 1, y)
    )
    second = shapely.box(
        np.where(wide, x, west - 1), np.where(wide, south - 1, y), east + 1, north + 1
    )
    return polygons_only(shapely.intersection(np.tile(shapes, 2), np.concatenate([first, second])))


def subtract(shapes: Shapes, which: Ints, others: Shapes) -> Shapes:
    """Take each of `others` out of `shapes[which]`."""
    result = shapes.copy()
    pending = np.arange(len(which))
    while len(pending):
        targets, first = np.unique(which[pending], return_index=True)
        result[targets] = polygons_only(shapely.difference(result[targets], others[pending[first]]))
        pending = np.delete(pending, first)
    return result
