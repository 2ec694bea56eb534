"""Count overlapping ground once.

Testing every pair of neighbours is the costliest step of a large job, and most can be skipped:
crossing an edge that two polygons share, one on each side, doesn't change how many polygons cover
the ground. So every overlap is bounded by edges that are not shared, and the search starts there.
"""

from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from orgbalt_geo.spatial import edges
from orgbalt_geo.spatial.boxes import meets
from orgbalt_geo.spatial.repair import subtract

# Neighbours often differ in the last bits of a common corner. To a micrometre, it is one corner.
STEPS_PER_M = 2**20
MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xFF51AFD7ED558CCD], np.uint64)


class Trimmed(NamedTuple):
    shapes: Shapes
    later: Ints  # of each overlapping pair, the polygon that lost ground
    earlier: Ints  # and the one that kept it


def without_overlaps(shapes: Shapes, order: Ints, wanted: Flags | None = None) -> Trimmed:
    """The polygons, trimmed so that no ground counts twice.

    Ground under several polygons goes to the lowest `order`. Only the `wanted` are trimmed.
    """
    later, earlier = shapely.STRtree(shapes).query(shapes)
    ranked = order[earlier] < order[later]
    later, earlier = later[ranked], earlier[ranked]
    overlap = _overlapping(shapes, later, earlier) if len(later) else np.zeros(0, bool)
    if wanted is not None:
        overlap &= wanted[later]
    later, earlier = later[overlap], earlier[overlap]
    return Trimmed(subtract(shapes, later, shapes[earlier]), later, earlier)


def _overlapping(shapes: Shapes, first: Ints, second: Ints) -> Flags:
    bounds, open_bounds = shapely.bounds(shapes), _bounds_of_unshared_edges(shapes)
    to_test = meets(open_bounds[first].T, bounds[second].T)
    to_test |= meets(open_bounds[second].T, bounds[first].T)
    overlap, tested = np.zeros(len(first), bool), np.zeros(len(first), bool)
    while to_test.any():
        overlap[to_test] = shapely.relate_pattern(
            shapes[first[to_test]], shapes[second[to_test]], "2********"
        )
        tested |= to_test
        # An overlap may go on under the neighbours, whose own edges are all shared.
        to_test[:] = overlap
        for _ in range(2):
            near: Flags = np.zeros(len(shapes), bool)
            near[first[to_test]] = near[second[to_test]] = True
            to_test[:] = near[first] | near[second]
        to_test &= ~tested
    return overlap


def _bounds_of_unshared_edges(shapes: Shapes) -> Array:
    x, y, start, shape, inside_on_right = edges.of(shapes)
    x_steps, y_steps = (np.rint(m * STEPS_PER_M).astype(np.int64).view(np.uint64) for m in (x, y))
    vertex = _scrambled(_scrambled(x_steps) ^ y_steps * MIXERS[2])
    unshared = ~_shared(vertex[start], vertex[start + 1], inside_on_right)

    bounds = np.tile([np.inf, np.inf, -np.inf, -np.inf], (len(shapes), 1))
    start, shape = start[unshared], shape[unshared]
    for axis, values in enumerate((x, y)):
        np.minimum.at(bounds[:, axis], shape, np.minimum(values[start], values[start + 1]))
        np.maximum.at(bounds[:, axis + 2], shape, np.maximum(values[start], values[start + 1]))
    return bounds


def _shared(start: Ints, end: Ints, inside_on_right: Flags) -> Flags:
    """The edges that occur exactly twice, with a polygon on each side.

    `start` and `end` are hashes of an edge's ends, so their sum is the same in either direction.
    """
    order = np.argsort(start + end)
    key = (start + end)[order]
    side = ((start < end) ^ inside_on_right)[order]
    same = np.concatenate([[False], key[:-1] == key[1:], [False]])
    exactly_twice = same[1:-1] & ~same[:-2] & ~same[2:]
    twin = np.flatnonzero(exactly_twice & (side[:-1] != side[1:]))
    shared = np.zeros(len(start), bool)
    shared[order[twin]] = shared[order[twin + 1]] = True
    return shared


def _scrambled(bits: Ints) -> Ints:
    """A hash of 64 bits."""
    bits = (bits ^ (bits >> 32)) * MIXERS[0]
    bits = (bits ^ (bits >> 29)) * MIXERS[1]
    return bits ^ (bits >> 32)
