"""The depth of peat from probes, polygons or a raster, as polygons that each have one depth."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs import depth_columns, drawings, provenance
from orgbalt_geo.inputs.formats import features, openers, rasters
from orgbalt_geo.inputs.formats.drawings.taking import Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.overlay_layers import REPAIRED, open_raster, raster_files
from orgbalt_geo.inputs.points import placing
from orgbalt_geo.keys.layers import PeatDepth
from orgbalt_geo.spatial import coordinate_systems, nearest, overlaps, repair
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

RASTER_INTERVAL_M = 0.1
UNIT_IN_CELL = re.compile(r"(?<=\d)\s*([cdm]?m)$")

NO_DEPTH = Kind(WARNING, "Features with no peat depth are left out")
AT_LEAST = Kind(
    WARNING,
    "Depths given as more than a value are read as that value, so the peat may be deeper",
    "Give the whole depth where it matters.",
)


class DepthMap(NamedTuple):
    name: str
    method: str  # "the nearest probe" or "the depth map"
    shapes: Shapes  # they don't overlap
    depth_m: Array
    far: Flags  # far from any probe
    measured: Shapes  # where the depth was measured: the probes, or else `shapes`
    measured_m: Array
    findings: Findings


def check_depth(depth_m: float, max_m: float, place: str, remedy: str = "") -> None:
    """Refuse a depth that is negative or over `max_m`."""
    if depth_m < 0:
        raise InputError(
            tr(
                "{place}: the depth {depth_m:g} is negative. Give it as metres below the surface, "
                "above zero.",
                place=place,
                depth_m=depth_m,
            )
        )
    if depth_m > max_m:
        remedy = remedy or tr("Give metres.")
        raise InputError(
            tr(
                "{place}: a depth of {depth_m:g} m is over the {max_m:g} m that is plausible, "
                "and looks like centimetres. {remedy}",
                place=place,
                depth_m=depth_m,
                max_m=max_m,
                remedy=remedy,
            )
        )


def read(
    spec: PeatDepth,
    area: Geometry,
    where: ReferenceExtent,
    constants: Mapping[str, float],
    max_m: float,
    scratch: Path,
) -> DepthMap:
    """The depths of peat around `area`, in metres. One over `max_m` is refused."""
    if paths := raster_files(spec.path, scratch, may_be_packed=spec.column is None):
        return _from_rasters([open_raster(path, spec) for path in paths], spec, area, where, max_m)
    if placing.is_list(spec, scratch):
        opened = placing.open_points(spec, where, scratch)
    else:
        opened = openers.open_gis_layer(spec, scratch, _wanted(spec, where, scratch))
    parts = [_features(source, spec, where, max_m) for source in opened]
    shapes = np.concatenate([part.shapes for part in parts])
    depth_m = np.concatenate([part.depth_m for part in parts])
    name, found = opened[0].name, sum((part.findings for part in parts), Findings())

    dimensions = set(shapely.get_dimensions(shapes))
    if dimensions == {0}:
        probes, owner = shapely.get_parts(shapes, return_index=True)
        near_m, reach_m = constants["peat_probe_near_m"], constants["peat_probe_reach_m"]
        cells = nearest.cells(probes, depth_m[owner], area, near_m, reach_m)
        return DepthMap(
            name, gettext_noop("the nearest probe"), *cells, probes, depth_m[owner], found
        )
    if dimensions != {2}:
        raise InputError(
            tr(
                "{file}: peat depths must be all points or all polygons, with a depth each. Turn "
                "contour lines into polygons or a raster first.",
                file=name,
            )
        )
    valid, was_invalid = repair.repaired(shapes)
    near = shapely.intersects(valid, area)
    if was_invalid[near].any():
        found += problems.of_file(REPAIRED, name)
    trimmed = overlaps.without_overlaps(valid[near], np.flatnonzero(near)).shapes
    return _as_map(name, trimmed, depth_m[near], found)


def _wanted(spec: PeatDepth, where: ReferenceExtent, scratch: Path) -> Wanted:
    """A drawing gives its probes, or if it has none its areas."""
    probes = Wanted("points", where=where, leave_out=spec.leave_out, is_for_depths=True)
    return probes if drawings.has_points(spec, scratch) else probes._replace(sort="areas")


def _as_map(name: str, shapes: Shapes, depth_m: Array, found: Findings) -> DepthMap:
    none_far = np.zeros(len(shapes), bool)
    return DepthMap(
        name, gettext_noop("the depth map"), shapes, depth_m, none_far, shapes, depth_m, found
    )


class _Features(NamedTuple):
    shapes: Shapes
    depth_m: Array
    findings: Findings


def _features(
    source: GisSource, spec: PeatDepth, where: ReferenceExtent, max_m: float
) -> _Features:
    column, remarks = depth_columns.find_column(source, spec)
    read = features.read(source, [column])
    cells, rows = read.cells[column], read.cells.index
    cell_units = pd.Series("", rows)
    if not pd.api.types.is_numeric_dtype(cells):
        at_least = text.labels(cells).str.startswith((">", "≥")).to_numpy(bool)
        if at_least.any():
            cells = cells.mask(at_least, text.labels(cells).str.lstrip(">=≥ ").to_numpy())
            remarks.append((AT_LEAST, tr("row {rows}", rows=listing(rows[at_least], 5))))
        cell_units = text.labels(cells).str.extract(UNIT_IN_CELL, expand=False).fillna("")
        bare = text.labels(cells).str.replace(UNIT_IN_CELL, "", regex=True)
        cells = cells.mask(cell_units != "", bare)
    values, unreadable = text.numbers(cells, text.decimal_marks([cells]) or source.marks or {"."})
    if unreadable.any():
        raise InputError(
            tr(
                '{file}, row {row}: "{cell}" in column "{column}" is not a depth. Give a number, '
                "or leave the cell empty.",
                file=source.name,
                row=rows[unreadable][0],
                cell=read.cells[column][unreadable].iloc[0],
                column=column,
            )
        )

    known = ~np.isnan(values) & ~shapely.is_empty(read.shapes)
    if not known.any():
        raise InputError(
            tr(
                '{file}: column "{column}" has no depth. Name the right column.',
                file=source.name,
                column=column,
            )
        )
    texts = depth_columns.unit_texts(source, column)
    if (cell_units[known] != "").all():
        texts.append(cell_units[known].iloc[0])
    unit, of_unit = depth_columns.find_unit(source.name, spec.unit, texts, values[known], max_m)
    _refuse_other_units(source.name, read.cells[column], cell_units, unit)
    depth_m, remarks = values * text.METRES_IN[unit], remarks + of_unit
    for row in (np.nanargmin(depth_m), np.nanargmax(depth_m)):
        place = tr(
            '{file}, row {row}, column "{column}"', file=source.name, row=rows[row], column=column
        )
        check_depth(depth_m[row], max_m, place, tr('If they are, add "unit: cm".'))
    if not known.all():
        remarks.append((NO_DEPTH, tr("row {rows}", rows=listing(rows[~known], 5))))

    found = problems.of_remarks(remarks, source.name, column)
    found += provenance.of_input(
        "peat depth", source, [read.sha256], where.crs, column=column, unit=unit
    )
    shapes = coordinate_systems.reproject(read.shapes[known], source.crs, where.crs)
    return _Features(shapes, depth_m[known], found)


def _refuse_other_units(file: str, cells: pd.Series, cell_units: pd.Series, unit: str) -> None:
    wrong = cells[~cell_units.isin(["", unit]).to_numpy()]
    if len(wrong):
        raise InputError(
            tr(
                '{file}, row {row}: "{cell}" in column "{column}" is not in {unit}, as the column '
                "is. Give all the depths in one unit.",
                file=file,
                row=wrong.index[0],
                cell=wrong.iloc[0],
                column=cells.name,
                unit=unit,
            )
        )


def _from_rasters(
    opened: list[GisSource], spec: PeatDepth, area: Geometry, where: ReferenceExtent, max_m: float
) -> DepthMap:
    shapes, depths_m, found = [np.zeros(0, object)], [np.zeros(0)], Findings()
    for source in opened:
        path, digests = source.path or Path(), []
        [raster_area] = coordinate_systems.reproject(
            np.array([area]), where.crs, source.crs, densify=True
        )
        unit, remarks = depth_columns.raster_unit(source, raster_area, spec.unit, max_m)
        metres = text.METRES_IN[unit]
        for block in rasters.blocks(path, raster_area):
            levels = rasters.levels(path, block, raster_area, RASTER_INTERVAL_M / metres)
            for value in levels.extremes:
                remedy = tr(
                    'If they are, add "unit: cm". If it means no data, set that in the raster.'
                )
                check_depth(value * metres, max_m, source.name, remedy)
            shapes.append(
                coordinate_systems.reproject(levels.shapes, source.crs, where.crs, densify=True)
            )
            depths_m.append(levels.means * metres)
            digests.append(features.sha256(levels.cells_read))
        found += problems.of_remarks(remarks, source.name)
        found += provenance.of_input("peat depth", source, digests, where.crs, unit=unit)
    patches = repair.repaired(np.concatenate(shapes)).shapes
    if len(opened) > 1:
        order = np.repeat(np.arange(len(shapes)), [len(some) for some in shapes])
        patches = overlaps.without_overlaps(patches, order).shapes
    return _as_map(opened[0].name, patches, np.concatenate(depths_m), found)
