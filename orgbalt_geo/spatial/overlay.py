"""Cut polygons by other layers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.spatial.common_area import common_area
from orgbalt_geo.spatial.repair import polygons_only, subtract

SLIVER_M2 = 1.0


class Classes(NamedTuple):
    """Polygons that don't overlap, each with a class."""

    shapes: Shapes
    codes: Ints


class Cut(NamedTuple):
    """One entry for each polygon and combination of classes that it has."""

    parent: Ints
    codes: Ints  # layer x entry; UNKNOWN outside a layer
    share: Array  # of the parent's area; slivers count towards the parent's largest entry
    shapes: Shapes  # empty unless they were asked for


class Intersections(NamedTuple):
    """One entry for each pair of polygons that share ground."""

    one: Ints  # position in the first layer
    other: Ints  # position in the second
    shapes: Shapes


class SharedAreas(NamedTuple):
    one: Ints
    other: Ints
    area_m2: Array


class _Pairs(NamedTuple):
    one: Ints
    other: Ints
    crossing: Flags  # the shape is not wholly inside the other


def _pairs(shapes: Shapes, others: Shapes) -> _Pairs:
    """The pairs that meet."""
    other, one = shapely.STRtree(shapes).query(others)
    shapely.prepare(others)
    crossing = ~shapely.contains_properly(others[other], shapes[one])
    meeting = ~crossing
    meeting[crossing] = shapely.intersects(others[other[crossing]], shapes[one[crossing]])
    shapely.destroy_prepared(others)
    return _Pairs(one[meeting], other[meeting], crossing[meeting])


def intersections(shapes: Shapes, others: Shapes) -> Intersections:
    """Each pair that shares ground, and that ground."""
    one, other, crossing = _pairs(shapes, others)
    common = shapes[one]
    common[crossing] = polygons_only(
        shapely.intersection(shapes[one[crossing]], others[other[crossing]])
    )
    filled = shapely.area(common) > 0
    return Intersections(one[filled], other[filled], common[filled])


def shared_areas(shapes: Shapes, others: Shapes) -> SharedAreas:
    """As `intersections`, but only the areas."""
    one, other, crossing = _pairs(shapes, others)
    area = shapely.area(shapes[one])
    area[crossing] = common_area(shapes, others, one[crossing], other[crossing])
    filled = area > 0
    return SharedAreas(one[filled], other[filled], area[filled])


def cut(shapes: Shapes, layers: Sequence[Classes], keep_shapes: bool) -> Cut:
    """Split polygons by each layer in turn. Without `keep_shapes` the last cut finds only areas."""
    whole = area = shapely.area(shapes)
    parent = np.arange(len(shapes))
    codes = np.zeros((0, len(shapes)), np.intp)
    for number, layer in enumerate(layers, start=1):
        shaped = keep_shapes or number < len(layers)
        if shaped:
            one, other, common = intersections(shapes, layer.shapes)
            inside = shapely.area(common)
        else:
            one, other, inside = shared_areas(shapes, layer.shapes)
        outside = area - np.bincount(one, inside, len(shapes))
        left: Flags = outside > 1e-9 * area
        if shaped:
            rest = subtract(shapes, one[left[one]], layer.shapes[other[left[one]]])
            shapes = np.concatenate([common, rest[left]])
        # The parts inside the layer come first, then what is left of each polygon.
        source = np.concatenate([one, np.flatnonzero(left)])
        new = np.concatenate([layer.codes[other], np.full(left.sum(), UNKNOWN)])
        parent, codes = parent[source], np.vstack([codes[:, source], new])
        area = np.concatenate([inside, outside[left]])

    entry = _entries(parent, codes)
    first = np.unique(entry, return_index=True)[1]
    area = absorb_slivers(parent[first], np.bincount(entry, area).astype(float), SLIVER_M2)
    kept = area > 0
    parent = parent[first][kept]
    return Cut(
        parent=parent,
        codes=codes[:, first][:, kept],
        share=area[kept] / np.bincount(parent, area[kept], len(whole))[parent],
        shapes=dissolve(shapes, entry)[kept] if keep_shapes else shapes[:0],
    )


def _entries(parent: Ints, codes: Ints) -> Ints:
    """A number for each part, the same for parts that have the same parent and classes."""
    entry = parent
    for layer_codes in codes:
        from_zero = layer_codes + 1  # UNKNOWN is -1
        class_count = layer_codes.max(initial=0) + 2
        entry = np.unique(entry * class_count + from_zero, return_inverse=True)[1]
    return entry


def absorb_slivers(group: Ints, area: Array, min_area: float) -> Array:
    """Move each area below `min_area` to the largest of its group, so that no area is lost."""
    by_size = np.lexsort((-area, group))
    groups, first = np.unique(group[by_size], return_index=True)
    sliver = area < min_area
    result = np.where(sliver, 0.0, area)
    result[by_size[first]] += np.bincount(group, area * sliver)[groups]
    return result


def dissolve(shapes: Shapes, group: Ints) -> Shapes:
    """The union of each group; groups are 0, 1, ..."""
    order = np.argsort(group, kind="stable")
    _, first, count = np.unique(group[order], return_index=True, return_counts=True)
    result = shapes[order[first]]
    for index in np.flatnonzero(count > 1):
        result[index] = shapely.union_all(shapes[order[first[index] : first[index] + count[index]]])
    return result
