"""The lines of a drawing, such as roads, without the outlines and symbols that lie among them."""

import shapely

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.drawings import areas, outlines, rules
from orgbalt_geo.inputs.formats.drawings.entities import Entity, Figure, Form, Picked, Scale
from orgbalt_geo.inputs.formats.drawings.outlines import shapes_of


def pick_lines(name: str, entities: list[Entity], scale: Scale, with_areas: bool) -> Picked:
    """`with_areas` says that the areas of these entities are read as well."""
    left_out = rules.OTHER_FORM if with_areas else rules.NO_LINES
    ruled = {entity: left_out for entity in entities if entity.form == Form.AREA}
    lines = [entity for entity in entities if entity.form == Form.LINE]
    if with_areas:
        of_areas = areas.pick_areas(name, entities, scale, with_roads=True).rules
        outline = (rules.AS_AREAS, rules.EDGE)
        ruled |= {line: left_out for line in lines if of_areas.get(line) in outline}
    ruled |= dict.fromkeys(_in_symbols(lines, scale), left_out)
    lines = [line for line in lines if line not in ruled]

    closed = dict(zip(lines, outlines.are_closed(shapes_of(lines), scale), strict=True))
    loose = [line for line in lines if not closed[line]]
    road_layers, roads = {line.layer for line in loose}, shapely.STRtree(shapes_of(loose))
    for ring in (line for line in lines if closed[line]):
        inside = Figure(outlines.enclosed(ring.shape), [ring])
        if areas.is_large(inside, scale):
            _refuse_boundary(name, inside, roads, scale)
            ruled[ring] = rules.RING_LINE
        else:
            is_loop = ring.layer in road_layers or not loose
            ruled[ring] = rules.RING_LINE if is_loop else left_out
    lines = [line for line in lines if ruled.get(line) != left_out]
    shapes = outlines.with_ends_met(shapes_of(lines), scale)
    return Picked([Figure(s, [line]) for s, line in zip(shapes, lines, strict=True)], ruled)


def _in_symbols(lines: list[Entity], scale: Scale) -> list[Entity]:
    """The lines of small blocks, unless there are no others."""
    by_block: dict[Entity, list[Entity]] = {}
    for line in lines:
        if line.blocks:
            by_block.setdefault(line.blocks[-1], []).append(line)
    small: set[Entity] = set()
    for parts in by_block.values():
        west, south, east, north = shapely.total_bounds(shapes_of(parts))
        if max(east - west, north - south) * scale.metres <= rules.LARGEST_SYMBOL_M:
            is_figure = len(parts) > 1 or parts[0].shape.is_closed
            small.update(parts if is_figure else [])
    return [line for line in lines if line in small] if len(small) < len(lines) else []


def _refuse_boundary(name: str, ring: Figure, roads: shapely.STRtree, scale: Scale) -> None:
    """A ring road is joined by the roads inside it, and a boundary is not."""
    reach = rules.SAME_POINT_WITHIN_M / scale.metres
    is_joined = len(roads.query(ring.first.shape, "dwithin", reach)) > 0
    if not is_joined and len(roads.query(shapely.make_valid(ring.shape), "contains")):
        raise InputError(
            tr(
                "{file}, {place}: this outline runs around other lines and meets none, so it "
                "looks like a site boundary. {remedy}",
                file=name,
                place=ring.first.place,
                remedy=tr(rules.CHOOSE),
            )
        )
