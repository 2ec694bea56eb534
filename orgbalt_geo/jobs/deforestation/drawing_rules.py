"""What a wind farm's drawing holds beside its works: site boundaries, rotors and loops of road.

`pick` is the picker with which the job reads a DXF or KML file, and `pick_kinds` that for works.
"""

import re
from collections.abc import Mapping

import numpy as np
import shapely

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import format_number, gettext_noop, tr
from orgbalt_geo.common.problems import WARNING, Kind
from orgbalt_geo.inputs.formats.drawings import picking, rules, taking
from orgbalt_geo.inputs.formats.drawings.entities import (
    NAME,
    Entity,
    Feature,
    Form,
    Picked,
    Scale,
    shapes_of,
)
from orgbalt_geo.inputs.formats.drawings.taking import Sort, Wanted

# These are our own assumptions about wind farms. docs/drawings.md lists them.
FAR_SMALLER = 0.25  # as a share of the area
MAX_ROAD_WIDTH_M = 30
MIN_BLOCK_PAD_M2 = 500
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
ROAD_WORDS = re.compile(
    r"road|track|cable|kabel|kaabel|(?<!par)cel[siu](?![a-z])|(?<![a-z])(teed?|kelia[si])(?![a-z])"
)
IS_GROUND = gettext_noop('If all of it is ground, add "outermost: true".')

INSIDE = Kind(
    WARNING,
    "Shapes lie inside a larger one, and all of the larger one counts",
    'Check that it is no boundary. Name what is meant with "layer", or what is not with '
    '"leave_out". An island needs a hatch or polygon with a hole.',
)
ROAD_LOOP = Kind(
    WARNING,
    "These outlines may be loops of road, but all the ground inside them counts",
    'If they are roads, put them on a layer of their own and give it under "roads".',
)
AROUND_POINTS = Kind(
    WARNING,
    "A large shape around several points counts as ground",
    'Check that it is no site boundary. Name what is meant with "layer", or what is not with '
    '"leave_out".',
)


def pick(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    """The turbines, roads or pads among these entities. What may be a boundary is refused.

    Where turbines and pads come from the same layers, a block is the one or the other.
    """
    if wanted.sort == "points":
        return _pick_turbines(name, entities, wanted, scale)
    if wanted.sort == "lines":
        return _pick_roads(name, entities, wanted, scale)
    return _pick_pads(name, entities, wanted, scale)


def pick_kinds(
    column: str,
    sorts: Mapping[str, Sort],
    name: str,
    entities: list[Entity],
    wanted: Wanted,
    scale: Scale,
) -> Picked:
    """The shapes of each kind, picked apart, so that panels around a substation are no boundary.

    `sorts` says what is wanted of each listed value of `column`, and under "" of all the others.
    """

    def value_of(entity: Entity) -> str:
        cells = {text.key(heading): text.key(cell) for heading, cell in entity.cells.items()}
        value = cells.get(text.key(column), "")
        return value if value in sorts else ""

    groups: dict[str, list[Entity]] = {}
    for entity in entities:
        symbols = [value for value in map(value_of, entity.blocks) if sorts[value] == "points"]
        groups.setdefault(symbols[0] if symbols else value_of(entity), []).append(entity)
    features: list[Feature] = []
    ruled: dict[Entity, Kind] = {}
    for value, group in groups.items():
        # What lacks its size is picked as it is drawn, so that the job can ask for the size.
        tried: list[Sort] = [sorts[value]]
        if value or not column:
            tried += ["areas", "lines", "points"]
        picks = (_pick_sort(name, group, wanted._replace(sort=sort), scale) for sort in tried)
        first = next(picks)
        picked = first if first.features else next((one for one in picks if one.features), first)
        features += picked.features
        ruled |= picked.rules
    return Picked(features, ruled)


def _pick_sort(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    """As `pick`, with the rule for all lines or points that are read, as areas are the default."""
    usual = {
        "lines": {Form.LINE: rules.AS_LINES},
        "points": {
            Form.POINT: rules.AS_POINTS,
            Form.LINE: rules.OTHER_FORM,
            Form.AREA: rules.OTHER_FORM,
        },
    }.get(wanted.sort, {})
    picked = pick(name, entities, wanted, scale)
    ruled = {e: usual[e.form] for e in entities if e.form in usual and not e.rule}
    return Picked(picked.features, ruled | picked.rules)


def _pick_turbines(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    pads = _pad_blocks(entities, scale) if wanted.shares_layers_with("areas") else set()
    picked = taking.pick(name, [e for e in entities if e not in pads], wanted, scale)
    if pads and (not picked.features or rules.AS_CENTRES in picked.rules.values()):
        return taking.pick(name, entities, wanted, scale)
    return picked


def _pick_roads(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    picked = taking.pick(name, entities, wanted, scale)
    lines = [feature.first for feature in picked.features]
    rings = [line for line in lines if picked.rules.get(line) == rules.RING_LINE]
    roads = shapely.STRtree(shapes_of([line for line in lines if line not in picked.rules]))
    for ring in rings:
        inside = Feature(picking.enclosed_by(ring.shape), [ring])
        if picking.is_large(inside, scale):
            _refuse_boundary(name, inside, roads, scale)
    return picked


def _refuse_boundary(name: str, ring: Feature, roads: shapely.STRtree, scale: Scale) -> None:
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


def _pick_pads(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    symbols = _symbol_parts(entities, scale) if wanted.shares_layers_with("points") else set()
    picked = _checked_areas(name, [e for e in entities if e not in symbols], wanted, scale)
    if symbols and not picked.features:
        return _checked_areas(name, entities, wanted, scale)
    return Picked(picked.features, picked.rules | dict.fromkeys(symbols, rules.OTHER_FORM))


def _checked_areas(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    """The areas, with remarks on those of a layout that may be no cleared ground."""
    picked = taking.pick(name, entities, wanted, scale)
    if not wanted.is_layout:
        return picked
    remarks = _nested(name, picked.features, scale, wanted.outermost)
    if not wanted.outermost:
        remarks = _road_loops(name, picked, scale, wanted.shares_layers_with("lines")) | remarks
        marks = [entity for entity in entities if entity.form in (Form.POINT, Form.SYMBOL)]
        remarks |= _around_points(picked.features, marks, scale)
    return Picked(picked.features, picked.rules | remarks)


def _nested(
    name: str, features: list[Feature], scale: Scale, outermost: bool
) -> dict[Entity, Kind]:
    """Remarks on shapes that lie inside others. Unless `outermost`, a boundary is refused."""
    parts, owner = shapely.get_parts(picking.valid_shapes(features), return_index=True)
    is_inside = np.zeros(len(parts), bool)
    for outer, inner in picking.nestings(parts, only_outermost=True):
        around = features[owner[outer]]._replace(shape=parts[outer])
        inside = [features[owner[index]]._replace(shape=parts[index]) for index in inner]
        if not outermost and (doubt := _doubt(around, inside, scale)):
            raise InputError(
                tr(
                    "{file}, {place}: this shape of {area} runs around the one in "
                    "{inner_place}{doubt}. {remedy} {other_remedy}",
                    file=name,
                    place=around.first.place,
                    area=_hectares(around, scale),
                    inner_place=inside[0].first.place,
                    doubt=doubt,
                    remedy=tr(rules.CHOOSE),
                    other_remedy=tr(IS_GROUND),
                )
            )
        is_inside[inner] = True
    return {e: INSIDE for index in owner[is_inside] for e in features[index].entities}


def _doubt(around: Feature, inside: list[Feature], scale: Scale) -> str:
    """Why a shape with others inside it may be no ground. Empty if it passes for a pad."""
    shapes = shapes_of(inside)
    shares = shapely.area(shapes) / around.shape.area
    small = shapes[shares < FAR_SMALLER]
    if picking.is_large(around, scale) and len(small) > 1:
        largest = small[shapely.area(small).argmax()]
        if not shapely.intersects(largest, shapely.point_on_surface(small)).all():
            return tr(" and others that are far smaller, so it looks like a site boundary")
    if around.first.form == Form.AREA or picking.is_band(around.first, scale):
        return ""
    apart = shapely.contains_properly(around.shape, shapes)
    is_rotor = around.first.type == "CIRCLE" and any(
        feature.first.layer != around.first.layer and feature.first.type != "CIRCLE"
        for feature in inside
    )
    if apart.any() and (picking.is_large(around, scale) or is_rotor or shares[apart].max() > 0.5):
        return tr(", so it may be a boundary or the outer edge of a ring road")
    return ""


def _road_loops(name: str, picked: Picked, scale: Scale, with_roads: bool) -> dict[Entity, Kind]:
    """Remarks on outlines that may be loops of road, whose inside isn't cleared.

    Those that are larger than a pad are refused.
    """
    unused = (rules.OPEN_LINES, rules.OTHER_FORM)
    loose = [entity for entity, rule in picked.rules.items() if rule in unused]
    branches = shapely.STRtree(shapes_of(loose))
    reach = rules.MEET_WITHIN_M / scale.metres
    remarks: dict[Entity, Kind] = {}
    for feature in picked.features:
        first = feature.first
        if picked.rules.get(first) not in (rules.AS_AREAS, rules.RUNS_ON):
            continue
        met = branches.query(feature.shape.exterior, "dwithin", reach)
        branches_off = any(loose[index].layer == first.layer for index in met)
        is_named_road = ROAD_WORDS.search(text.key(f"{first.layer} {first.cells.get(NAME, '')}"))
        if (branches_off or is_named_road) and _is_wider_than_a_road(feature, scale):
            sides = (side for side in feature.entities if picked.rules[side] == rules.AS_AREAS)
            remarks |= dict.fromkeys(sides, ROAD_LOOP)
        if not picking.is_large(feature, scale):
            continue
        drawn_length = shapely.length(shapes_of(feature.entities)).sum()
        runs_on = drawn_length * picking.MOSTLY > feature.shape.length
        if with_roads or runs_on or branches_off:
            raise InputError(
                tr(
                    "{file}, {place}: these lines run around {area}, and may be roads or a site "
                    "boundary. {remedy} {other_remedy}",
                    file=name,
                    place=feature.first.place,
                    area=_hectares(feature, scale),
                    remedy=tr(rules.CHOOSE),
                    other_remedy=tr(IS_GROUND),
                )
            )
    return remarks


def _is_wider_than_a_road(feature: Feature, scale: Scale) -> bool:
    """Whether it is more than the outline of a road's surface."""
    [shape] = scale.in_metres(picking.valid_shapes([feature]))
    return not shape.buffer(-MAX_ROAD_WIDTH_M / 2).is_empty


def _around_points(
    features: list[Feature], points: list[Entity], scale: Scale
) -> dict[Entity, Kind]:
    large = [feature for feature in features if picking.is_large(feature, scale)]
    index, _ = shapely.STRtree(shapes_of(points)).query(picking.valid_shapes(large), "contains")
    several = np.flatnonzero(np.bincount(index) > 1)
    return {entity: AROUND_POINTS for at in several for entity in large[at].entities}


def _hectares(feature: Feature, scale: Scale) -> str:
    return format_number(feature.shape.area * scale.square_metres / 10_000, ",.1f") + " ha"


def _pad_blocks(entities: list[Entity], scale: Scale) -> set[Entity]:
    """The blocks that hold a pad. A turbine's symbol has only round or small areas."""
    found = set()
    for entity in entities:
        if entity.blocks and (entity.form == Form.AREA or entity.shape.is_ring):
            hull = entity.shape.convex_hull
            is_round = 4 * np.pi * hull.area > 0.98 * hull.length**2
            if not is_round and hull.area * scale.square_metres >= MIN_BLOCK_PAD_M2:
                found.add(entity.blocks[-1])
    return found


def _symbol_parts(entities: list[Entity], scale: Scale) -> set[Entity]:
    """The parts of those blocks that are read as points and hold no pad."""
    pads = {outer for pad in _pad_blocks(entities, scale) for outer in (*pad.blocks, pad)}
    points = picking.pick_points(entities, scale, merge=False).features
    symbols = {feature.first for feature in points} - pads
    return {entity for entity in entities if not symbols.isdisjoint(entity.blocks)}
