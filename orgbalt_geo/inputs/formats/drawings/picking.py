"""Pick the areas, lines or points that a drawing's entities make."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import (
    Entity,
    Feature,
    Form,
    Picked,
    Scale,
    shapes_of,
)
from orgbalt_geo.spatial import repair

SAME_AREA = 0.99  # curves are not divided alike in a hatch and in its outline
MOSTLY = 0.9
SMALL_GAP = 0.05  # as a share of the outline's length

LINES_PER_QUERY = 100


class Meaning(NamedTuple):
    """What an area says of its ground."""

    cells: dict[str, str]  # its name and attributes
    layer: str

    def overrides(self, outer: "Meaning") -> bool:
        if self.cells:
            return self != outer
        return not outer.cells and self.layer != outer.layer


def is_band(entity: Entity, scale: Scale) -> bool:
    """Whether it is a polyline that is wide enough to count as an area."""
    if entity.band is None:
        return False
    width_m = entity.band.area / (entity.shape.length or 1) * scale.metres
    return bool(width_m >= rules.MIN_BAND_M * MOSTLY)


def is_large(feature: Feature, scale: Scale) -> bool:
    """Whether its area is over MAX_SMALL_AREA_M2."""
    return bool(feature.shape.area * scale.square_metres > rules.MAX_SMALL_AREA_M2)


def pick_areas(name: str, entities: list[Entity], scale: Scale, with_lines: bool) -> Picked:
    """The areas: filled shapes, wide polylines, and what lines enclose.

    `with_lines` says that the lines of these entities are read as well.
    """
    filled = [Feature(entity.shape, [entity]) for entity in entities if entity.form == Form.AREA]
    ruled: dict[Entity, Kind] = {}
    bands, lines = [], []
    for entity in entities:
        if is_band(entity, scale):
            bands.append(Feature(entity.band, [entity]))
            ruled[entity] = rules.RING_BAND if entity.shape.is_closed else rules.AS_BANDS
        elif entity.form == Form.LINE:
            lines.append(entity)
    closed = are_closed(shapes_of(lines), scale)
    loose = [line for line, is_closed in zip(lines, closed, strict=True) if not is_closed]
    rings = [Feature(enclosed_by(lines[i].shape), [lines[i]]) for i in np.flatnonzero(closed)]
    faces = enclosed_faces(name, loose, scale)
    if with_lines:
        faces = [face for face in faces if not is_large(face, scale)]
    ruled |= dict.fromkeys(loose, rules.OTHER_FORM if with_lines else rules.OPEN_LINES)
    enclosed = [*rings, *faces]
    edges = _edges(enclosed, filled)
    ruled |= {entity: rules.EDGE for index in edges for entity in enclosed[index].entities}
    enclosed = [feature for index, feature in enumerate(enclosed) if index not in edges]
    ruled |= {entity: rules.AS_AREAS for feature in enclosed for entity in feature.entities}
    ruled |= dict.fromkeys(_running_on(faces, scale), rules.RUNS_ON)
    return Picked([*filled, *bands, *enclosed], ruled)


def _running_on(faces: list[Feature], scale: Scale) -> list[Entity]:
    """The lines that are more than the sides of these faces, as around a junction."""
    overshoot, reach = rules.MAX_OVERSHOOT_M / scale.metres, rules.MEET_WITHIN_M / scale.metres
    bordered = defaultdict(list)
    for face in faces:
        if shapely.length(shapes_of(face.entities)).sum() > face.shape.length + overshoot:
            for line in face.entities:
                bordered[line].append(face.shape)
    return [
        line
        for line, shapes in bordered.items()
        if line.shape.difference(shapely.union_all(shapely.buffer(shapes, reach))).length
        > overshoot
    ]


def valid_shapes(features: list[Feature]) -> Shapes:
    return repair.repaired(shapes_of(features)).shapes


def _edges(enclosed: list[Feature], filled: list[Feature]) -> set[int]:
    """The outlines that only repeat the edge of a filled area or of its islands."""
    if not enclosed or not filled:
        return set()
    parts, owner = shapely.get_parts(valid_shapes(filled), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    loops, drawn = shapely.polygons(rings), valid_shapes(enclosed)
    index, loop = shapely.STRtree(loops).query(drawn)
    sizes = np.array([shapely.area(drawn)[index], shapely.area(loops)[loop]])
    alike = sizes.min(axis=0) > SAME_AREA * sizes.max(axis=0)
    index, loop, size = index[alike], loop[alike], sizes.max(axis=0)[alike]
    same = shapely.area(shapely.intersection(drawn[index], loops[loop])) > SAME_AREA * size
    is_shell = np.append(True, part[1:] != part[:-1])
    has_islands = shapely.get_num_interior_rings(parts) > 0
    pairs = list(zip(index[same].tolist(), loop[same].tolist(), strict=True))
    # An island's outline on a layer that has no outline of the whole is an area in its own right.
    outlined = {(part[ring], enclosed[at].first.layer) for at, ring in pairs if is_shell[ring]}
    return {
        at
        for at, ring in pairs
        if enclosed[at].first.layer == filled[owner[part[ring]]].first.layer
        or (has_islands[part[ring]] and (part[ring], enclosed[at].first.layer) in outlined)
    }


def refuse_gaps(name: str, picked: Picked, scale: Scale) -> None:
    """Refuse an outline that all but closes, as its area would go missing."""
    loose = [entity for entity, rule in picked.rules.items() if rule == rules.OPEN_LINES]
    lines = with_ends_met(shapes_of(loose), scale)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))) if loose else []
    for chain in chains:
        gap = shapely.get_point(chain, 0).distance(shapely.get_point(chain, -1))
        if gap > SMALL_GAP * chain.length or shapely.get_num_points(chain) < 4:
            continue
        if enclosed_by(chain).area * scale.square_metres >= rules.MIN_OUTLINE_M2:
            entity = loose[shapely.distance(lines, shapely.get_point(chain, 0)).argmin()]
            raise InputError(
                tr(
                    "{file}, {place}: is a line that does not quite close, or whose sides lie on "
                    'several layers. Close the outline, or give the lines a "width_m". '
                    "{remedy}",
                    file=name,
                    place=entity.place,
                    remedy=tr(rules.CHOOSE),
                )
            )


def nestings(parts: Shapes, only_outermost: bool) -> Iterator[tuple[int, Ints]]:
    """Each polygon that has others inside it, the largest first, and those others."""
    sizes, tree = shapely.area(parts), shapely.STRtree(shapely.point_on_surface(parts))
    is_inside = np.zeros(len(parts), bool)
    for outer in np.argsort(-sizes):
        if only_outermost and is_inside[outer]:
            continue
        near = np.sort(tree.query(parts[outer], "intersects"))
        near = near[sizes[near] < SAME_AREA * sizes[outer]]
        if not len(near):
            continue
        common = shapely.area(shapely.intersection(parts[near], parts[outer]))
        if len(inner := near[common > MOSTLY * sizes[near]]):
            is_inside[inner] = True
            yield outer, inner


def inner_zones(picked: Picked, meanings: list[Meaning]) -> Picked:
    """The areas, each without those inside it that say something else of their ground."""
    features, ruled = list(picked.features), dict(picked.rules)
    valid = valid_shapes(features)
    parts, owner = shapely.get_parts(valid, return_index=True)

    for outer, inner in nestings(parts, only_outermost=False):
        around = owner[outer]
        is_zone = np.array([meanings[at].overrides(meanings[around]) for at in owner[inner]])
        # The largest come first, so the smallest feature around another gives it its rule.
        for inside, zone in zip(owner[inner], is_zone, strict=True):
            ruled |= dict.fromkeys(
                features[inside].entities, rules.INNER_ZONE if zone else rules.ISLAND
            )
        if is_zone.any():
            valid[around] = valid[around].difference(shapely.union_all(parts[inner[is_zone]]))
            features[around] = features[around]._replace(shape=valid[around])
    return Picked(features, ruled)


def are_closed(lines: Shapes, scale: Scale) -> Flags:
    gaps = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    return (gaps * scale.metres <= rules.MEET_WITHIN_M) & (shapely.get_num_points(lines) >= 4)


def enclosed_by(outline: Geometry) -> Geometry:
    return shapely.polygons(shapely.get_coordinates(outline))


def clusters(points: Array, within: float) -> Ints:
    """For each point, the first of those that it is linked to by steps no longer than `within`."""
    from scipy.sparse import coo_array  # SciPy is slow to import, and few jobs have a drawing
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    distinct, position = np.unique(points, axis=0, return_inverse=True)
    # A few neighbours of each suffice to link a cluster, however many points lie in it.
    _, near = KDTree(distinct).query(distinct, k=8, distance_upper_bound=within)
    point, rank = np.nonzero(near < len(distinct))
    links = coo_array((np.ones(len(point)), (point, near[point, rank])), shape=(len(distinct),) * 2)
    cluster = connected_components(links, directed=False)[1][position]
    first: Ints = np.unique(cluster, return_index=True)[1][cluster]
    return first


def with_ends_met(lines: Shapes, scale: Scale, overshoot: bool = False) -> Shapes:
    """The lines, with ends that all but meet moved together.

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
        last_segment = points[ends[free]] - points[before[free]]
        points[ends[free]] += (
            last_segment * reach / np.maximum(np.hypot(*last_segment.T), reach)[:, None]
        )
    moved: Shapes = shapely.linestrings(points, indices=owner)
    return moved


def enclosed_faces(name: str, loose: list[Entity], scale: Scale) -> list[Feature]:
    """What the loose lines of each layer enclose. An island is a face of its own, and no hole."""
    by_layer = defaultdict(list)
    for entity in loose:
        by_layer[entity.layers].append(entity)
    return [face for lines in by_layer.values() for face in _faces(name, lines, scale)]


def _faces(name: str, loose: list[Entity], scale: Scale) -> list[Feature]:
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
        Feature(shapely.Polygon(rings[face]), [loose[index] for index in sorted(indexes)])
        for face, indexes in sides.items()
    ]


def pick_lines(name: str, entities: list[Entity], scale: Scale, with_areas: bool) -> Picked:
    """The lines, without the outlines and symbols that lie among them.

    `with_areas` says that the areas of these entities are read as well.
    """
    left_out = rules.OTHER_FORM if with_areas else rules.NO_LINES
    ruled = {entity: left_out for entity in entities if entity.form == Form.AREA}
    lines = [entity for entity in entities if entity.form == Form.LINE]
    if with_areas:
        of_areas = pick_areas(name, entities, scale, with_lines=True).rules
        outline = (rules.AS_AREAS, rules.EDGE)
        ruled |= {line: left_out for line in lines if of_areas.get(line) in outline}
    ruled |= dict.fromkeys(_in_symbols(lines, scale), left_out)
    lines = [line for line in lines if line not in ruled]

    closed = dict(zip(lines, are_closed(shapes_of(lines), scale), strict=True))
    loose = [line for line in lines if not closed[line]]
    loose_layers = {line.layer for line in loose}
    for ring in (line for line in lines if closed[line]):
        inside = Feature(enclosed_by(ring.shape), [ring])
        is_loop = is_large(inside, scale) or ring.layer in loose_layers or not loose
        ruled[ring] = rules.RING_LINE if is_loop else left_out
    lines = [line for line in lines if ruled.get(line) != left_out]
    shapes = with_ends_met(shapes_of(lines), scale)
    return Picked([Feature(s, [line]) for s, line in zip(shapes, lines, strict=True)], ruled)


def _in_symbols(lines: list[Entity], scale: Scale) -> list[Entity]:
    """The lines of small blocks, unless there are no others."""
    by_block: dict[Entity, list[Entity]] = {}
    for line in lines:
        if line.blocks:
            by_block.setdefault(line.blocks[-1], []).append(line)
    small: set[Entity] = set()
    for parts in by_block.values():
        west, south, east, north = shapely.total_bounds(shapes_of(parts))
        if max(east - west, north - south) * scale.metres <= rules.MAX_SYMBOL_M:
            is_symbol = len(parts) > 1 or parts[0].shape.is_closed
            small.update(parts if is_symbol else [])
    return [line for line in lines if line in small] if len(small) < len(lines) else []


def pick_points(entities: list[Entity], scale: Scale, merge: bool) -> Picked:
    """The points, where a symbol is one. With `merge`, so are points that all but coincide."""
    parts = defaultdict(list)
    for entity in entities:
        for block in entity.blocks if entity.form != Form.LABEL else ():
            parts[block].append(entity)
    ruled: dict[Entity, Kind] = {}
    features = []
    for entity in entities:
        if entity in ruled:
            continue
        if entity.form == Form.POINT:
            features.append(Feature(entity.shape, [entity]))
        elif entity.form == Form.SYMBOL and not parts[entity]:
            ruled[entity] = rules.ANNOTATION
        elif entity.form == Form.SYMBOL and not _is_group(parts[entity], scale):
            features.append(Feature(_position(entity, parts[entity], scale), [entity]))
            ruled |= dict.fromkeys(parts[entity], rules.IN_SYMBOL) | {entity: rules.AS_POINTS}
    if not features:
        features = [Feature(e.shape.centroid, [e]) for e in entities if e.type == "CIRCLE"]
        ruled |= {feature.first: rules.AS_CENTRES for feature in features}
    if not features:  # in KML, points that were merely given no icon
        features = [Feature(e.shape, [e]) for e in entities if e.type == "Point"]
        ruled |= {feature.first: rules.AS_POINTS for feature in features}
    if not (merge and features):
        return Picked(features, ruled)
    positions = shapely.get_coordinates(scale.in_metres(shapes_of(features)))
    merged: dict[int, Feature] = {}
    leaders = clusters(positions, rules.SAME_POINT_WITHIN_M)
    for leader, feature in zip(leaders, features, strict=True):
        if merged.setdefault(leader, feature) is not feature:
            ruled[feature.first] = rules.SAME_POINT
    return Picked(list(merged.values()), ruled)


def has_probes(entities: list[Entity], scale: Scale) -> bool:
    """Whether there is any point, or any circle or block that is small enough to mark one."""
    marks = {feature.first for feature in pick_points(entities, scale, merge=False).features}
    zones = (entity for entity in entities if is_zone(entity, scale))
    return bool(marks - {mark for zone in zones for mark in (zone, *zone.blocks)})


def is_zone(entity: Entity, scale: Scale) -> bool:
    """Whether it is an area or outline that is too wide to mark a probe."""
    if entity.form != Form.AREA and not entity.shape.is_ring:
        return False
    west, south, east, north = entity.shape.bounds
    return bool(min(east - west, north - south) * scale.metres > rules.MAX_PROBE_SYMBOL_M)


def _is_group(parts: list[Entity], scale: Scale) -> bool:
    marks = [p for p in parts if p.form in (Form.POINT, Form.SYMBOL) or p.type == "CIRCLE"]
    if len(marks) < 2:
        return False
    centres = shapely.get_coordinates(shapely.centroid(shapes_of(marks)))
    return bool(np.ptp(centres, axis=0).max() * scale.metres > rules.SYMBOL_SPREAD_M)


def _position(symbol: Entity, parts: list[Entity], scale: Scale) -> Geometry:
    """The insertion point, unless the block was drawn far from it."""
    drawn = [part for part in parts if part.form not in (Form.OTHER, Form.SYMBOL)]
    if not drawn:
        return symbol.shape
    extent = shapely.envelope(shapely.geometrycollections(shapes_of(drawn)))
    is_near = symbol.shape.distance(extent) * scale.metres <= rules.SAME_POINT_WITHIN_M
    return symbol.shape if is_near else extent.centroid
