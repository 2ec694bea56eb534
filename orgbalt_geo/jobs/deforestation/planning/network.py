"""Divide a layout into structures, and tell what is connected to what.

Lines are cut into stretches between fixed points: loose ends, junctions, pads and other works.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph
from shapely import Geometry, LineString, ops

from orgbalt_geo.jobs.deforestation import layouts
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.planning.structures import (
    Draft,
    Structure,
    Work,
    band,
    pad_key,
)
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.spatial.overlay import SLIVER_M2
from orgbalt_geo.spatial.repair import polygons_only

TOUCH_M = 0.5  # works that are this near each other are connected
MAX_GAP_M = 25  # assumed: a road that passes a pad this near was drawn to serve it
SAME_LINE_M = 0.02
MIN_RUN_M = 50  # a line that runs in another for less only crosses it
MAX_STUB_M = 100  # a shorter dead end at a pad is a turning place, and no entrance
MIN_STRETCH_M = 1


def divided(layout: Layout) -> Draft:
    """The layout as structures: a pad for each turbine, the other areas, and the stretches."""
    footprint = layout.footprint
    areas, lines = [], []
    for rank, turbine, treatment, shape, centre in zip(
        footprint.ranks,
        footprint.turbines,
        footprint.treatments,
        footprint.shapes,
        footprint.centre_lines,
        strict=True,
    ):
        if centre:
            lines.append((Work(rank, turbine, treatment, centre.width_m, None), centre.line))
        else:
            areas.append(Work(rank, turbine, treatment, 0.0, shape))
    draft = {
        pad_key(turbine): Structure(own, turbine=turbine)
        for turbine in footprint.ids
        if (own := tuple(work for work in areas if work.turbine == turbine))
    }
    shared = [work for work in areas if work.turbine == SHARED]
    draft |= {f"area {number}": Structure((work,)) for number, work in enumerate(shared, 1)}
    stretches = _stretches(_merged(lines), list(draft.values()))
    draft |= {f"R{number}": one for number, one in enumerate(stretches, 1)}
    return _with_digging_and_replanting(draft, layout)


def _merged(lines: list[tuple[Work, Geometry]]) -> list[Structure]:
    """The longest lines along which the same works run, such as a road with a cable in it."""
    lines = _tidied(lines)
    given = np.array([line for _, line in lines], object)
    parts = shapely.get_parts(shapely.union_all(given, grid_size=SAME_LINE_M / 2))
    middles = shapely.line_interpolate_point(parts, 0.5, normalized=True)
    part, source = shapely.STRtree(given).query(middles, "dwithin", SAME_LINE_M)
    by_works: dict[tuple[Work, ...], list[LineString]] = {}
    for number, line in enumerate(parts):
        works = dict.fromkeys(lines[one][0] for one in sorted(source[part == number]))
        by_works.setdefault(tuple(works), []).append(line)
    return [
        _stretch(works, line)
        for works, alike in by_works.items()
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(alike)))
    ]


def _tidied(lines: list[tuple[Work, Geometry]]) -> list[tuple[Work, LineString]]:
    """Single lines, whose ends meet if they nearly do. One that runs in a wider is laid on it."""
    tidy: list[tuple[Work, LineString]] = []
    for work, given in sorted(lines, key=lambda pair: -pair[0].width_m):
        for line in shapely.get_parts(shapely.force_2d(given)):
            for wider_work, wider in tidy:
                if line.dwithin(wider, wider_work.width_m):
                    line = _laid_on(line, wider, (wider_work.width_m - work.width_m) / 2 + TOUCH_M)
                    line = _with_ends_on(line, wider)
            tidy += [(work, line)] if line.length else []
    return tidy


def _with_ends_on(line: LineString, other: LineString) -> LineString:
    points = shapely.get_coordinates(line)
    for end in shapely.get_coordinates(other)[[0, -1]]:
        for own in (0, -1):
            if np.hypot(*(points[own] - end)) <= TOUCH_M:
                points[own] = end
    return LineString(points)


def _laid_on(line: LineString, wider: LineString, within_m: float) -> LineString:
    """The line, which follows the wider one's centre wherever it runs that near to it."""
    inside = shapely.get_parts(shapely.line_merge(line.intersection(wider.buffer(within_m))))
    runs = [run for run in inside if run.length >= MIN_RUN_M]
    points: list[tuple[float, ...]] = []
    done_m = 0.0
    for start_m, end_m in sorted(sorted(line.project(ends_of(run))) for run in runs):
        on_wider = ops.substring(wider, *wider.project(line.interpolate([start_m, end_m])))
        # Lengths differ where a line is a ring, or runs past the wider one's end.
        if start_m >= done_m and abs(on_wider.length - (end_m - start_m)) < 0.05 * on_wider.length:
            points += ops.substring(line, done_m, start_m).coords if start_m > done_m else []
            points += on_wider.coords
            done_m = end_m
    points += ops.substring(line, done_m, line.length).coords if done_m < line.length else []
    return LineString(points) if done_m else line


def _stretch(works: Iterable[Work], line: LineString) -> Structure:
    along = tuple(work._replace(shape=band(line, work.width_m)) for work in works)
    return Structure(along, line=line)


def _stretches(lines: list[Structure], areas: list[Structure]) -> Iterator[Structure]:
    """The lines, cut where they meet another line, a pad or other works."""
    ends = np.array([end for one in lines for end in ends_of(one.line)], object)
    half_widths_m = np.repeat([one.width_m / 2 for one in lines], 2)
    grounds = np.array([one.ground for one in areas], object)
    for one in lines:
        line = one.line
        assert line is not None
        touch_m = one.width_m / 2 + TOUCH_M
        cuts = list(ends[shapely.distance(ends, line) <= touch_m + half_widths_m])
        crossed = [other.line for other in lines if other is not one and other.kinds & one.kinds]
        met = shapely.get_parts(shapely.intersection(line, crossed))
        cuts += [point for point in met if point and point.geom_type == "Point"]
        reaches: dict[str, Geometry] = {}  # by turbine: where an end belongs to its pad
        apart_m = shapely.distance(grounds, line)
        for number in np.flatnonzero(apart_m <= touch_m + MAX_GAP_M):
            area = areas[number]
            reach = area.ground.buffer(max(touch_m, 1.01 * apart_m[number] + TOUCH_M))
            if area.turbine:
                reaches[area.turbine] = reach
            if not any(map(reach.intersects, cuts)):
                cuts.append(ops.nearest_points(line.intersection(reach), area.ground.centroid)[0])
        for start_m, end_m in pairwise(_places_m(line, cuts)):
            part = ops.substring(line, start_m, end_m)
            first, last = (_pad_at(end, reaches) for end in ends_of(part))
            yield replace(_stretch(one.works, part), end_pads=(first, last))


def _places_m(line: LineString, cuts: list[Geometry]) -> list[float]:
    """How far along the line it is cut, from its start to its end."""
    places_m = [0.0]
    for place_m in sorted(shapely.line_locate_point(line, cuts)):
        if min(place_m - places_m[-1], line.length - place_m) >= MIN_STRETCH_M:
            places_m.append(place_m)
    return [*places_m, line.length]


def _pad_at(end: Geometry, reaches: dict[str, Geometry]) -> str:
    met = [turbine for turbine, reach in reaches.items() if reach.distance(end) <= MIN_STRETCH_M]
    return min(met, key=lambda turbine: reaches[turbine].centroid.distance(end), default=SHARED)


def ends_of(line: LineString) -> list[Geometry]:
    return [shapely.get_point(line, 0), shapely.get_point(line, -1)]


def _with_digging_and_replanting(draft: Draft, layout: Layout) -> Draft:
    """The bed of a road that runs onto a pad belongs to both, but a foundation only to the pad."""
    pads = shapely.union_all([one.ground for one in draft.values() if one.turbine])

    def by_structure(shape: Geometry) -> dict[str, Geometry]:
        parts = shapely.get_parts(shape)
        off_pads = shapely.difference(parts, pads)
        reaches_out = shapely.area(off_pads) > layouts.MAX_SHARE_OUTSIDE * shapely.area(parts)
        of_shared_works = shapely.union_all(np.where(reaches_out, parts, off_pads))
        whole = [shape if one.turbine else of_shared_works for one in draft.values()]
        within = shapely.intersection(whole, [one.ground for one in draft.values()])
        return dict(zip(draft, polygons_only(within), strict=True))

    dug = [(one, by_structure(one.shape)) for one in layout.excavations]
    replant = by_structure(layout.replant) if layout.replant else {}
    return {
        key: replace(
            structure,
            dug=tuple(
                one._replace(shape=its[key]) for one, its in dug if its[key].area > SLIVER_M2
            ),
            replant=replant.get(key, structure.replant),
        )
        for key, structure in draft.items()
    }


def components(draft: Draft, max_gap_m: float = TOUCH_M) -> list[set[str]]:
    """The keys of the structures that hang together. A pad may lie `max_gap_m` from the rest."""
    keys, grounds = np.array(list(draft)), np.array([one.ground for one in draft.values()])
    within_m = [max_gap_m if one.turbine else TOUCH_M for one in draft.values()]
    one, other = shapely.STRtree(grounds).query(grounds, "dwithin", within_m).astype(np.int32)
    links = sparse.csr_array((np.ones(len(one)), (one, other)), shape=(len(keys),) * 2)
    count, labels = csgraph.connected_components(links, directed=False)
    return [set(keys[labels == label].tolist()) for label in range(count)]


def of_kinds(draft: Draft, kinds: frozenset[str]) -> Draft:
    """The draft with only the stretches that have any of these kinds."""
    return {key: one for key, one in draft.items() if one.line is None or one.kinds & kinds}


def kinds_to_keep_connected(draft: Draft) -> set[frozenset[str]]:
    """All kinds of line, each alone, and all but each, so that no cable stands in for a road."""
    every = frozenset(kind for one in draft.values() if one.line for kind in one.kinds)
    alone = {frozenset([kind]) for kind in every}
    return {every, *alone, *(every - kinds for kinds in alone)}


def has_loose_end(draft: Draft, key: str) -> bool:
    """Whether a stretch has an end that meets nothing, or only another kind's end beside it."""
    stretch = draft[key]
    if stretch.line is None:
        return False
    touch_m = stretch.width_m / 2 + TOUCH_M

    def goes_on(end: Geometry, one: Structure) -> bool:
        ends_too = one.line and shapely.dwithin(ends_of(one.line), end, MAX_GAP_M).any()
        return one.ground.dwithin(end, touch_m) and bool(one.kinds & stretch.kinds or not ends_too)

    return any(
        not pad and not any(goes_on(end, one) for other, one in draft.items() if other != key)
        for end, pad in zip(ends_of(stretch.line), stretch.end_pads, strict=True)
    )


def serving(draft: Draft, turbine: str) -> list[str]:
    """The stretches that reach a turbine's pad, and the shared area that is most like a road."""
    pad = draft[pad_key(turbine)].ground
    near = {
        key: one
        for key, one in draft.items()
        if not one.turbine and one.ground.distance(pad) <= MAX_GAP_M + TOUCH_M
    }
    stretches = [key for key, one in near.items() if one.line]
    areas = [key for key, one in near.items() if not (one.line or (stretches and one.is_site))]
    return stretches + sorted(areas, key=lambda key: -near[key].elongation)[:1]


def serving_only(draft: Draft, turbine: str) -> list[str]:
    """The stretches that would lead nowhere without this turbine."""
    rest = {key: one for key, one in draft.items() if one.turbine != turbine}
    entrances = {key for key in draft if has_loose_end(draft, key)}
    stubs = {
        key for key in entrances if draft[key].length_m < MAX_STUB_M and any(draft[key].end_pads)
    }
    gone = [
        rest.pop(key)
        for key, one in draft.items()
        if (one.end_pads == (turbine, turbine) and one.length_m < MAX_STUB_M)
        or (key in stubs and turbine in one.end_pads)
    ]
    while dead := [key for key in rest if _leads_nowhere(key, rest, gone, turbine)]:
        gone += [rest.pop(key) for key in dead]
    # If the others were left with no way in, then the way in was by this turbine's pad.
    [part] = (keys for keys in components(draft, MAX_GAP_M + TOUCH_M) if pad_key(turbine) in keys)
    left = part & rest.keys()
    by_area = any(rest[key].line is None and not rest[key].is_site for key in left)
    if any(rest[key].turbine for key in left) and not (left & (entrances - stubs) or by_area):
        return []
    return [key for key, one in draft.items() if one.line and key not in rest]


def _leads_nowhere(key: str, rest: Draft, gone: list[Structure], turbine: str) -> bool:
    """Whether the stretch has an end that met only the turbine's pad, or what is gone."""
    stretch = rest[key]
    if stretch.line is None:
        return False
    others = [one for other, one in of_kinds(rest, stretch.kinds).items() if other != key]
    touch_m = stretch.width_m / 2 + TOUCH_M
    for end, pad in zip(ends_of(stretch.line), stretch.end_pads, strict=True):
        if pad == turbine:
            is_bared = not any(turbine in one.end_pads for one in others)
        else:
            is_bared = not pad and any(one.ground.dwithin(end, touch_m) for one in gone)
        if is_bared and not any(one.ground.dwithin(end, touch_m) for one in others):
            return True
    return False
