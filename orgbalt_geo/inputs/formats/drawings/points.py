"""The points of a drawing, where a symbol is one point."""

from collections import defaultdict

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.drawings import outlines, rules
from orgbalt_geo.inputs.formats.drawings.entities import Entity, Figure, Form, Picked, Scale
from orgbalt_geo.inputs.formats.drawings.outlines import shapes_of


def pick_points(entities: list[Entity], scale: Scale, merge: bool) -> Picked:
    """With `merge`, points that all but coincide are one."""
    parts = defaultdict(list)
    for entity in entities:
        for block in entity.blocks if entity.form != Form.LABEL else ():
            parts[block].append(entity)
    ruled: dict[Entity, Kind] = {}
    figures = []
    for entity in entities:
        if entity in ruled:
            continue
        if entity.form == Form.POINT:
            figures.append(Figure(entity.shape, [entity]))
        elif entity.form == Form.SYMBOL and not parts[entity]:
            ruled[entity] = rules.ANNOTATION
        elif entity.form == Form.SYMBOL and not _is_group(parts[entity], scale):
            figures.append(Figure(_position(entity, parts[entity], scale), [entity]))
            ruled |= dict.fromkeys(parts[entity], rules.IN_SYMBOL) | {entity: rules.AS_POINTS}
    if not figures:
        figures = [Figure(e.shape.centroid, [e]) for e in entities if e.type == "CIRCLE"]
        ruled |= {figure.first: rules.AS_CENTRES for figure in figures}
    if not figures:  # in KML, points that were merely given no icon
        figures = [Figure(e.shape, [e]) for e in entities if e.type == "Point"]
        ruled |= {figure.first: rules.AS_POINTS for figure in figures}
    if not (merge and figures):
        return Picked(figures, ruled)
    positions = shapely.get_coordinates(scale.in_metres(shapes_of(figures)))
    merged: dict[int, Figure] = {}
    leaders = outlines.clusters(positions, rules.SAME_POINT_WITHIN_M)
    for leader, figure in zip(leaders, figures, strict=True):
        if merged.setdefault(leader, figure) is not figure:
            ruled[figure.first] = rules.SAME_POINT
    return Picked(list(merged.values()), ruled)


def has_probes(entities: list[Entity], scale: Scale) -> bool:
    """Whether there is any point, or any circle or block that is small enough to mark one."""
    marks = {figure.first for figure in pick_points(entities, scale, merge=False).figures}
    zones = (entity for entity in entities if is_zone(entity, scale))
    return bool(marks - {mark for zone in zones for mark in (zone, *zone.blocks)})


def is_zone(entity: Entity, scale: Scale) -> bool:
    """Whether it is an area or outline that is too wide to mark a probe."""
    if entity.form != Form.AREA and not entity.shape.is_ring:
        return False
    west, south, east, north = entity.shape.bounds
    return bool(min(east - west, north - south) * scale.metres > rules.MAX_PROBE_SYMBOL_M)


def pad_blocks(entities: list[Entity], scale: Scale) -> set[Entity]:
    """The blocks that hold a pad. A turbine's symbol has only round or small areas."""
    found = set()
    for entity in entities:
        if entity.blocks and (entity.form == Form.AREA or entity.shape.is_ring):
            hull = entity.shape.convex_hull
            is_round = 4 * np.pi * hull.area > 0.98 * hull.length**2
            if not is_round and hull.area * scale.square_metres >= rules.SMALLEST_BLOCK_PAD_M2:
                found.add(entity.blocks[-1])
    return found


def symbol_parts(entities: list[Entity], scale: Scale) -> set[Entity]:
    """The parts of those blocks that are read as points and hold no pad."""
    pads = {outer for pad in pad_blocks(entities, scale) for outer in (*pad.blocks, pad)}
    symbols = {figure.first for figure in pick_points(entities, scale, merge=False).figures} - pads
    return {entity for entity in entities if not symbols.isdisjoint(entity.blocks)}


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
