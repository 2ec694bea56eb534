"""The areas of a drawing: filled shapes, wide polylines, and what lines enclose."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Ints, Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import format_number, gettext_noop, tr
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.drawings import outlines, rules
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Entity, Figure, Form, Picked, Scale
from orgbalt_geo.inputs.formats.drawings.outlines import shapes_of
from orgbalt_geo.spatial import repair

SAME_AREA = 0.99  # curves are not divided alike in a hatch and in its outline
MOSTLY = 0.9
SMALL_GAP = 0.05  # as a share of the outline's length
SMALLEST_PAD_M2 = 100
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
ROAD_WORDS = re.compile(
    r"road|track|cable|kabel|kaabel|(?<!par)cel[siu](?![a-z])|(?<![a-z])(teed?|kelia[si])(?![a-z])"
)
IS_GROUND = gettext_noop('If all of it is ground, add "outermost: true".')


class Meaning(NamedTuple):
    """What an area says of its ground."""

    cells: dict[str, str]  # its name and attributes
    layer: str

    def overrides(self, outer: "Meaning") -> bool:
        if self.cells:
            return self != outer
        return not outer.cells and self.layer != outer.layer


def is_band(entity: Entity, scale: Scale) -> bool:
    if entity.band is None:
        return False
    width_m = entity.band.area / (entity.shape.length or 1) * scale.metres
    return bool(width_m >= rules.NARROWEST_BAND_M * MOSTLY)


def is_large(figure: Figure, scale: Scale) -> bool:
    return bool(figure.shape.area * scale.square_metres > rules.LARGEST_PAD_M2)


def pick_areas(name: str, entities: list[Entity], scale: Scale, with_roads: bool) -> Picked:
    """`with_roads` says that the lines of these entities are read as roads as well."""
    filled = [Figure(entity.shape, [entity]) for entity in entities if entity.form == Form.AREA]
    ruled: dict[Entity, Kind] = {}
    bands, lines = [], []
    for entity in entities:
        if is_band(entity, scale):
            bands.append(Figure(entity.band, [entity]))
            ruled[entity] = rules.RING_BAND if entity.shape.is_closed else rules.AS_BANDS
        elif entity.form == Form.LINE:
            lines.append(entity)
    closed = outlines.are_closed(shapes_of(lines), scale)
    loose = [line for line, is_closed in zip(lines, closed, strict=True) if not is_closed]
    rings = [Figure(outlines.enclosed(lines[i].shape), [lines[i]]) for i in np.flatnonzero(closed)]
    faces = outlines.faces(name, loose, scale)
    if with_roads:
        faces = [face for face in faces if not is_large(face, scale)]
    ruled |= dict.fromkeys(loose, rules.OTHER_FORM if with_roads else rules.OPEN_LINES)
    enclosed = [*rings, *faces]
    edges = _edges(enclosed, filled)
    ruled |= {entity: rules.EDGE for index in edges for entity in enclosed[index].entities}
    enclosed = [figure for index, figure in enumerate(enclosed) if index not in edges]
    ruled |= {entity: rules.AS_AREAS for figure in enclosed for entity in figure.entities}
    ruled |= dict.fromkeys(_running_on(faces, scale), rules.RUNS_ON)
    return Picked([*filled, *bands, *enclosed], ruled)


def _running_on(faces: list[Figure], scale: Scale) -> list[Entity]:
    """The lines that are more than the sides of these faces, such as roads around a junction."""
    overshoot, reach = rules.LONGEST_OVERSHOOT_M / scale.metres, rules.MEET_WITHIN_M / scale.metres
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


def _valid(figures: list[Figure]) -> Shapes:
    return repair.repaired(shapes_of(figures)).shapes


def _edges(enclosed: list[Figure], filled: list[Figure]) -> set[int]:
    """The outlines that only repeat the edge of a filled area or of its islands."""
    if not enclosed or not filled:
        return set()
    parts, owner = shapely.get_parts(_valid(filled), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    loops, drawn = shapely.polygons(rings), _valid(enclosed)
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
    """An outline that all but closes was meant as an area, which must not go missing."""
    loose = [entity for entity, rule in picked.rules.items() if rule == rules.OPEN_LINES]
    lines = outlines.with_ends_met(shapes_of(loose), scale)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))) if loose else []
    for chain in chains:
        gap = shapely.get_point(chain, 0).distance(shapely.get_point(chain, -1))
        if gap > SMALL_GAP * chain.length or shapely.get_num_points(chain) < 4:
            continue
        if outlines.enclosed(chain).area * scale.square_metres >= SMALLEST_PAD_M2:
            entity = loose[shapely.distance(lines, shapely.get_point(chain, 0)).argmin()]
            raise InputError(
                tr(
                    "{file}, {place}: is a line that does not quite close, or whose sides lie on "
                    'several layers. Close the outline, or give lines a width under "roads". '
                    "{remedy}",
                    file=name,
                    place=entity.place,
                    remedy=tr(rules.CHOOSE),
                )
            )


def road_loops(name: str, picked: Picked, scale: Scale, with_roads: bool) -> dict[Entity, Kind]:
    """Remarks on outlines that may be loops of road, whose inside isn't cleared.

    Those that are larger than a pad are refused.
    """
    unused = (rules.OPEN_LINES, rules.OTHER_FORM)
    loose = [entity for entity, rule in picked.rules.items() if rule in unused]
    branches = shapely.STRtree(shapes_of(loose))
    reach = rules.MEET_WITHIN_M / scale.metres
    remarks: dict[Entity, Kind] = {}
    for figure in picked.figures:
        first = figure.first
        if picked.rules.get(first) not in (rules.AS_AREAS, rules.RUNS_ON):
            continue
        met = branches.query(figure.shape.exterior, "dwithin", reach)
        branches_off = any(loose[index].layer == first.layer for index in met)
        is_named_road = ROAD_WORDS.search(text.key(f"{first.layer} {first.cells.get(NAME, '')}"))
        if (branches_off or is_named_road) and _is_wider_than_a_road(figure, scale):
            sides = (side for side in figure.entities if picked.rules[side] == rules.AS_AREAS)
            remarks |= dict.fromkeys(sides, rules.ROAD_LOOP)
        if not is_large(figure, scale):
            continue
        runs_on = shapely.length(shapes_of(figure.entities)).sum() * MOSTLY > figure.shape.length
        if with_roads or runs_on or branches_off:
            raise InputError(
                tr(
                    "{file}, {place}: these lines run around {area}, and may be roads or a site "
                    "boundary. {remedy} {other_remedy}",
                    file=name,
                    place=figure.first.place,
                    area=_hectares(figure, scale),
                    remedy=tr(rules.CHOOSE),
                    other_remedy=tr(IS_GROUND),
                )
            )
    return remarks


def _is_wider_than_a_road(figure: Figure, scale: Scale) -> bool:
    """Whether it is more than the outline of a road's surface."""
    [shape] = scale.in_metres(_valid([figure]))
    return not shape.buffer(-rules.MAX_ROAD_WIDTH_M / 2).is_empty


def _hectares(figure: Figure, scale: Scale) -> str:
    return format_number(figure.shape.area * scale.square_metres / 10_000, ",.1f") + " ha"


def _nestings(parts: Shapes, only_outermost: bool) -> Iterator[tuple[int, Ints]]:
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
    figures, ruled = list(picked.figures), dict(picked.rules)
    valid = _valid(figures)
    parts, owner = shapely.get_parts(valid, return_index=True)

    for outer, inner in _nestings(parts, only_outermost=False):
        around = owner[outer]
        is_zone = np.array([meanings[at].overrides(meanings[around]) for at in owner[inner]])
        # The largest come first, so the smallest figure around another gives it its rule.
        for inside, zone in zip(owner[inner], is_zone, strict=True):
            ruled |= dict.fromkeys(
                figures[inside].entities, rules.INNER_ZONE if zone else rules.ISLAND
            )
        if is_zone.any():
            valid[around] = valid[around].difference(shapely.union_all(parts[inner[is_zone]]))
            figures[around] = figures[around]._replace(shape=valid[around])
    return Picked(figures, ruled)


def nested(name: str, figures: list[Figure], scale: Scale, outermost: bool) -> dict[Entity, Kind]:
    """Remarks on shapes that lie inside others. Unless `outermost`, a boundary is refused."""
    parts, owner = shapely.get_parts(_valid(figures), return_index=True)
    is_inside = np.zeros(len(parts), bool)
    for outer, inner in _nestings(parts, only_outermost=True):
        around = figures[owner[outer]]._replace(shape=parts[outer])
        inside = [figures[owner[index]]._replace(shape=parts[index]) for index in inner]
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
    return {e: rules.INSIDE for index in owner[is_inside] for e in figures[index].entities}


def _doubt(around: Figure, inside: list[Figure], scale: Scale) -> str:
    """Why a shape with others inside it may be no ground. Empty if it passes for a pad."""
    shapes = shapes_of(inside)
    shares = shapely.area(shapes) / around.shape.area
    small = shapes[shares < rules.FAR_SMALLER]
    if is_large(around, scale) and len(small) > 1:
        largest = small[shapely.area(small).argmax()]
        if not shapely.intersects(largest, shapely.point_on_surface(small)).all():
            return tr(" and others that are far smaller, so it looks like a site boundary")
    if around.first.form == Form.AREA or is_band(around.first, scale):
        return ""
    apart = shapely.contains_properly(around.shape, shapes)
    is_rotor = around.first.type == "CIRCLE" and any(
        figure.first.layer != around.first.layer and figure.first.type != "CIRCLE"
        for figure in inside
    )
    if apart.any() and (is_large(around, scale) or is_rotor or shares[apart].max() > 0.5):
        return tr(", so it may be a boundary or the outer edge of a ring road")
    return ""


def around_points(figures: list[Figure], points: list[Entity], scale: Scale) -> dict[Entity, Kind]:
    large = [figure for figure in figures if is_large(figure, scale)]
    index, _ = shapely.STRtree(shapes_of(points)).query(_valid(large), "contains")
    several = np.flatnonzero(np.bincount(index) > 1)
    return {entity: rules.AROUND_POINTS for at in several for entity in large[at].entities}
