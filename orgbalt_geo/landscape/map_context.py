"""What the report's maps show around the results. None of it is checked or counted.

Stands, peat and regions are read only when a map is drawn, so a run with no report reads none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common.arrays import Flags, Shapes, Words
from orgbalt_geo.common.classes import ORGANIC, UNKNOWN
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import backgrounds, overlay_layers
from orgbalt_geo.inputs.backgrounds import Backgrounds
from orgbalt_geo.inputs.formats import rasters
from orgbalt_geo.inputs.formats.rasters import View
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.inputs.stands import parsing
from orgbalt_geo.inputs.stands.registers import latvia
from orgbalt_geo.inputs.stands.vocabulary import SITE_ATTRIBUTES, SiteTypes
from orgbalt_geo.keys.jobs import GroupedJob, Job
from orgbalt_geo.landscape.opening import Opened, StandMap
from orgbalt_geo.landscape.staging import labels_of
from orgbalt_geo.spatial import boxes, coordinate_systems, overlaps, repair
from orgbalt_geo.spatial.boxes import Box

# A map's frame is wider than what it is about, by up to this share of its longer side.
MARGIN_SHARE, MIN_MARGIN_M = 0.12, 400
PIXELS_ACROSS = 1500
UNREADABLE = (InputError, shapely.errors.GEOSException)


class Named(NamedTuple):
    names: Words
    shapes: Shapes


NOTHING = Named(np.zeros(0, object), np.zeros(0, object))


class Ground(NamedTuple):
    stands: Named = NOTHING  # by their short numbers
    peat: Shapes = NOTHING.shapes
    unread: Sequence[str] = ()  # the files that are missing from it


@dataclass(frozen=True)
class MapContext:
    view: View  # holds every map
    backgrounds: Backgrounds
    stand_map: StandMap | None = None
    region_layers: Sequence[OverlayLayer] = ()
    exclusions: Geometry = field(default_factory=shapely.Polygon)
    shared_works: Mapping[str, Shapes] = field(default_factory=dict)  # by scenario

    @cached_property
    def ground(self) -> Ground:
        return _ground(self.stand_map, self.view) if self.stand_map else Ground()

    def moved_to(self, box: Box) -> "MapContext":
        """The context of a map elsewhere. The user's backgrounds are those of this one."""
        return replace(self, view=_view_around(box, self.view.crs))

    def regions(self) -> list[Named]:
        """For each layer, a shape for each name."""
        regions = []
        for layer in self.region_layers:
            labels, shapes = _polygons(layer, self.view)
            names = pd.unique(labels)
            whole = [shapely.union_all(shapes[labels == name]) for name in names]
            regions.append(Named(names, np.array(whole, object)))
        return regions


def around(job: Job, box: Box, crs: CRS, scratch: Path) -> MapContext | None:
    """The map's view around a box, with the user's backgrounds. None if the job has no report."""
    if not job.report:
        return None
    view = _view_around(box, crs)
    return MapContext(view, backgrounds.open_all(job.document.background, view, scratch))


def _view_around(box: Box, crs: CRS) -> View:
    x, y = boxes.centre(box)
    side_m = max(box[2] - box[0], box[3] - box[1])
    half_m = side_m * (0.5 + MARGIN_SHARE) + MIN_MARGIN_M
    return View(boxes.widened((x, y, x, y), half_m), crs, 2 * half_m / PIXELS_ACROSS)


def of_shapes(job: Job, shapes: Shapes | None, crs: CRS | None, scratch: Path) -> MapContext | None:
    """The map's context around strata. None if they have no place, and so no map."""
    if shapes is None or crs is None:
        _refuse_backgrounds(job)
        return None
    return around(job, tuple(shapely.total_bounds(shapes)), crs, scratch)


def of_regions(job: GroupedJob, opened: Opened, scratch: Path) -> MapContext | None:
    """The map's context for a whole area, with its regions. None if there is no map."""
    stands = opened.stands
    if not isinstance(stands, StandMap):
        _refuse_backgrounds(job)
        return None
    if (plain := around(job, stands.box(), stands.crs, scratch)) is None:
        return None
    layers = [overlay_layers.open_regions(spec, scratch) for spec in job.group_by.layers]
    return MapContext(plain.view, plain.backgrounds, region_layers=layers)


def _refuse_backgrounds(job: Job) -> None:
    if job.document.background:
        raise InputError(
            tr(
                "document.background: this job has no map, because its areas come from a table "
                'with no shapes. Remove "background", or give the areas as polygons.'
            )
        )


def _ground(stand_map: StandMap, view: View) -> Ground:
    """The stands and peat in view. The first site layer that gives a soil overrides the stands'."""
    stands, is_peat, unread = _stands(stand_map, view)
    peat = stands.shapes[is_peat]
    for layer in reversed(stand_map.site_layers):
        try:
            peat = _overridden(peat, layer, stand_map.rules.site_types, view)
        except UNREADABLE:
            unread.append(layer.name)
    return Ground(stands, peat[~shapely.is_empty(peat)], unread)


def _stands(stand_map: StandMap, view: View) -> tuple[Named, Flags, list[str]]:
    """The stands, which of them lie on peat, and the files that can't be read."""
    names, shapes, soils, unread = [NOTHING.names], [NOTHING.shapes], [np.zeros(0, int)], []
    for file in stand_map.files:
        source = file.source
        if source.lies_outside(coordinate_systems.reproject_box(view.box, view.crs, source.crs)):
            continue
        try:
            read = backgrounds.read_near(source, file.column_map.needed_columns(), view)
            ids, soil = parsing.ids_and_soils(read.cells, file, stand_map.rules)
            shapes.append(repair.repaired(read.shapes).shapes)
        except UNREADABLE:
            unread.append(source.name)
            continue
        names.append(latvia.short_numbers(ids, file.column_map))
        soils.append(soil)
    stands = Named(np.concatenate(names), _without_overlaps(np.concatenate(shapes)))
    return stands, np.concatenate(soils) == ORGANIC, unread


def _without_overlaps(shapes: Shapes) -> Shapes:
    """The polygons, trimmed so that the earlier keeps the ground where they overlap."""
    filled, trimmed = ~shapely.is_empty(shapes), shapes.copy()
    if filled.any():
        trimmed[filled] = overlaps.without_overlaps(shapes[filled], np.flatnonzero(filled))[0]
    return trimmed


def _overridden(peat: Shapes, layer: OverlayLayer, types: SiteTypes, view: View) -> Shapes:
    labels, shapes = _polygons(layer, view)
    position, names = pd.factorize(labels)
    sites = [layer.site(name, types) for name in names]
    soils = [site[SITE_ATTRIBUTES.index("soil")] if site else UNKNOWN for site in sites]
    parts, origin = repair.subdivide(shapes if layer.is_raster else _without_overlaps(shapes))
    soil = np.array(soils, int)[position[origin]]
    given = parts[soil != UNKNOWN]
    which, other = shapely.STRtree(given).query(peat, "intersects")
    return np.append(repair.subtract(peat, which, given[other]), parts[soil == ORGANIC])


def _polygons(layer: OverlayLayer, view: View) -> Named:
    """The layer's valid polygons in view, with their labels."""
    labels: list[str] = []
    shapes = [NOTHING.shapes]
    for source in layer.sources:
        if source.lies_outside(coordinate_systems.reproject_box(view.box, view.crs, source.crs)):
            continue
        if layer.is_raster and source.path:
            patches, classes = rasters.classes_in_view(source.path, source.crs, view)
            shapes.append(coordinate_systems.reproject(patches, source.crs, view.crs))
            labels += classes
        else:
            columns = [source.required(column) for column in layer.columns]
            read = backgrounds.read_near(source, columns, view)
            shapes.append(read.shapes)
            labels += labels_of(read, columns)
    return Named(np.array(labels, object), repair.repaired(np.concatenate(shapes)).shapes)
