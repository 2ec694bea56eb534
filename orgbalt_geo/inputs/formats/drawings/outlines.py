"""The ground that lines enclose: closed outlines, and loose lines that meet."""

from collections import defaultdict

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import Entity, Figure, Scale

LINES_PER_QUERY = 100


def shapes_of(items: list[Entity] | list[Figure]) -> Shapes:
    return np.array([item.shape for item in items], object)


def are_closed(lines: Shapes, scale: Scale) -> Flags:
    gaps = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    return (gaps * scale.metres <= rules.MEET_WITHIN_M) & (shapely.get_num_points(lines) >= 4)


def enclosed(outline: Geometry) -> Geometry:
    return shapely.polygons(shapely.get_coordinates(outline))


def clusters(points: Array, within: float) -> Ints:
    """For each point, the first of those that it is linked to by steps no longer than `within`."""
    from scipy.sparse import coo_array  # SciPy is slow to import, and few jobs have a drawing
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    distinct, position = np.unique(points, axis=0, return_inverse=True)
    # A few neighbours of each suffice to link a cluster, however many points lie in it.
    _, near = KDTree(distinct).query(distinct, k=8, distance_upper_bound=within)
    own, rank = np.nonzero(near < len(distinct))
    links = coo_array((np.ones(len(own)), (own, near[own, rank])), shape=(len(distinct),) * 2)
    cluster = connected_components(links, directed=False)[1][position]
    first: Ints = np.unique(cluster, return_index=True)[1][cluster]
    return first


def with_ends_met(lines: Shapes, scale: Scale, overshoot: bool = False) -> Shapes:
    """Ends that all but meet are moved together.

    With `overshoot` the others are drawn a little further, to cross a line that they stop at.
    """
    if not len(lines):
        return lines
    reach = rules.MEET_WITHIN_M / scale.metres
    points, owner = shapely.get_coordinates(lines, return_index=True)
    last = np.cumsum(np.bincount(owner)) - 1
    first = np.append(0, last[:-1] + 1)
    ends, before = np.append(first, last), np.append(first + 1, last - 1)
    leader = clusters(points[ends], reach)
    points[ends] = points[ends[leader]]
    if overshoot:
        free = np.bincount(leader)[leader] == 1
        step = points[ends[free]] - points[before[free]]
        points[ends[free]] += step * reach / np.maximum(np.hypot(*step.T), reach)[:, None]
    moved: Shapes = shapely.linestrings(points, indices=owner)
    return moved


def faces(name: str, loose: list[Entity], scale: Scale) -> list[Figure]:
    """What the loose lines of each layer enclose. An island is a face of its own, and no hole."""
    by_layer = defaultdict(list)
    for entity in loose:
        by_layer[entity.layers].append(entity)
    return [face for lines in by_layer.values() for face in _faces(name, lines, scale)]


def _faces(name: str, loose: list[Entity], scale: Scale) -> list[Figure]:
    lines = with_ends_met(shapes_of(loose), scale, overshoot=True)
    tree, crossings = shapely.STRtree(lines), 0
    for start in range(0, len(lines), LINES_PER_QUERY):
        crossings += tree.query(lines[start : start + LINES_PER_QUERY], "crosses").shape[1] // 2
        if crossings > limits.DRAWING_CROSSINGS:
            raise InputError(
                tr(
                    '{file}: the lines on "{layer}" cross each other over {limit:,} times, which '
                    "is the limit. {remedy}",
                    file=name,
                    layer=clip(loose[0].layer),
                    limit=limits.DRAWING_CROSSINGS,
                    remedy=tr(rules.CHOOSE),
                )
            )
    noded = shapely.get_parts(shapely.union_all(lines))
    found = shapely.get_parts(shapely.polygonize(noded))
    found = found[shapely.area(found) * scale.square_metres > rules.MEET_WITHIN_M]
    rings = shapely.get_exterior_ring(found)
    # A face's sides are the lines that run along it, not those that only touch a corner.
    points, owner = shapely.get_coordinates(rings, return_index=True)
    same = owner[1:] == owner[:-1]
    middles = shapely.points((points[1:] + points[:-1])[same] / 2)
    middle, line = tree.query(middles, "dwithin", rules.MEET_WITHIN_M / scale.metres / 100)
    sides = defaultdict(set)
    for face, index in zip(owner[1:][same][middle].tolist(), line.tolist(), strict=True):
        sides[face].add(index)
    return [
        Figure(shapely.Polygon(rings[face]), [loose[index] for index in sorted(indexes)])
        for face, indexes in sides.items()
    ]
