"""The depth of peat from probes, polygons or a raster, as polygons that each have one depth."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo import problems, text
from orgbalt_geo.arrays import Array, Flags, Shapes
from orgbalt_geo.errors import InputError, listing
from orgbalt_geo.inputs import drawings, findings
from orgbalt_geo.inputs.findings import Findings
from orgbalt_geo.inputs.formats import features, openers, rasters
from orgbalt_geo.inputs.formats.drawings.taking import Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.overlay_layers import open_raster, raster_files
from orgbalt_geo.inputs.points import placing
from orgbalt_geo.keys.layers import PeatDepth
from orgbalt_geo.problems import NOTE, WARNING, Kind
from orgbalt_geo.spatial import crs as crss
from orgbalt_geo.spatial import nearest, overlaps, repair
from orgbalt_geo.spatial.crs import Whereabouts
from orgbalt_geo.words import phrase, tr

DEPTH_WORDS = re.compile("depth|dzilum|biezum|sugavus|tusedus")
UNIT_IN_HEADING = re.compile("(?<![a-z])[cdm]m(?![a-z])")
RASTER_STEP_M = 0.1
METRES_IN = {"m": 1.0, "cm": 0.01}

IN_CENTIMETRES = Kind(NOTE, "The peat depths are read as centimetres, as their heading says")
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


def check_depth(depth_m: float, most_m: float, place: str, remedy: str = "") -> None:
    if depth_m < 0:
        raise InputError(
            tr(
                "{place}: the depth {depth_m:g} is negative. Give it as metres below the surface, "
                "above zero.",
                place=place,
                depth_m=depth_m,
            )
        )
    if depth_m > most_m:
        remedy = remedy or tr("Give metres.")
        raise InputError(
            tr(
                "{place}: a depth of {depth_m:g} m is over the {most_m:g} m that is plausible, "
                "and looks like centimetres. {remedy}",
                place=place,
                depth_m=depth_m,
                most_m=most_m,
                remedy=remedy,
            )
        )


def read(
    spec: PeatDepth,
    area: Geometry,
    where: Whereabouts,
    constants: Mapping[str, float],
    most_m: float,
    scratch: Path,
) -> DepthMap:
    """What the layer says around `area`."""
    if paths := raster_files(spec.path, scratch, may_be_packed=spec.column is None):
        return _from_rasters([open_raster(path, spec) for path in paths], spec, area, where, most_m)
    if placing.is_list(spec, scratch):
        opened = placing.open_points(spec, where, scratch)
    else:
        opened = openers.open_gis_layer(spec, scratch, _wanted(spec, where, scratch))
    parts = [_features(source, spec, where, most_m) for source in opened]
    shapes = np.concatenate([part.shapes for part in parts])
    depth_m = np.concatenate([part.depth_m for part in parts])
    name, found = opened[0].name, sum((part.findings for part in parts), Findings())

    dimensions = set(shapely.get_dimensions(shapes))
    if dimensions == {0}:
        probes, owner = shapely.get_parts(shapes, return_index=True)
        near_m, reach_m = constants["peat_probe_near_m"], constants["peat_probe_reach_m"]
        cells = nearest.cells(probes, depth_m[owner], area, near_m, reach_m)
        return DepthMap(name, phrase("the nearest probe"), *cells, probes, depth_m[owner], found)
    if dimensions != {2}:
        raise InputError(
            tr(
                "{file}: peat depths must be all points or all polygons, with a depth each. Turn "
                "contour lines into polygons or a raster first.",
                file=name,
            )
        )
    valid = repair.repaired(shapes).shapes
    near = shapely.intersects(valid, area)
    trimmed = overlaps.without_overlaps(valid[near], np.flatnonzero(near)).shapes
    return _as_map(name, trimmed, depth_m[near], found)


def _wanted(spec: PeatDepth, where: Whereabouts, scratch: Path) -> Wanted:
    """A drawing gives its probes, or if it has none its areas."""
    probes = Wanted("points", where=where, leave_out=spec.leave_out)
    return probes if drawings.has_points(spec, scratch) else probes._replace(sort="areas")


def _as_map(name: str, shapes: Shapes, depth_m: Array, found: Findings) -> DepthMap:
    none_far = np.zeros(len(shapes), bool)
    return DepthMap(
        name, phrase("the depth map"), shapes, depth_m, none_far, shapes, depth_m, found
    )


class _Features(NamedTuple):
    shapes: Shapes
    depth_m: Array
    findings: Findings


def _features(source: GisSource, spec: PeatDepth, where: Whereabouts, most_m: float) -> _Features:
    column = _depth_column(source, spec)
    read = features.read_gis(source, [column])
    cells, rows, told = read.cells[column], read.cells.index, []
    if not pd.api.types.is_numeric_dtype(cells):
        at_least = text.labels(cells).str.startswith((">", "≥")).to_numpy(bool)
        if at_least.any():
            cells = cells.mask(at_least, text.labels(cells).str.lstrip(">=≥ ").to_numpy())
            told.append((AT_LEAST, tr("row {rows}", rows=listing(rows[at_least], 5))))
    values, unreadable = text.numbers(cells, text.decimal_marks([cells]) or source.marks or {"."})
    if unreadable.any():
        raise InputError(
            tr(
                '{file}, row {row}: "{cell}" in column "{column}" is not a depth. Give a number, '
                "or leave the cell empty.",
                file=source.name,
                row=rows[unreadable][0],
                cell=cells[unreadable].iloc[0],
                column=column,
            )
        )

    unit = spec.unit or _unit_of_heading(source.name, column)
    if unit == "cm" and spec.unit is None:
        told.append((IN_CENTIMETRES, ""))
    depth_m = values * METRES_IN[unit]
    known = ~np.isnan(depth_m) & ~shapely.is_empty(read.shapes)
    if not known.any():
        raise InputError(
            tr(
                '{file}: column "{column}" has no depth. Name the right column.',
                file=source.name,
                column=column,
            )
        )
    for row in (np.nanargmin(depth_m), np.nanargmax(depth_m)):
        place = tr(
            '{file}, row {row}, column "{column}"', file=source.name, row=rows[row], column=column
        )
        check_depth(depth_m[row], most_m, place, tr('If they are, add "unit: cm".'))
    if not known.all():
        told.append((NO_DEPTH, tr("row {rows}", rows=listing(rows[~known], 5))))

    found = Findings([problems.of_file(kind, source.name, column, value) for kind, value in told])
    found += findings.of_input("peat depth", source, [read.sha256], where.crs)
    shapes = crss.reproject(read.shapes[known], source.crs, where.crs)
    return _Features(shapes, depth_m[known], found)


def _unit_of_heading(file: str, column: str) -> str:
    """Decimetres would pass for metres, as most are under the limit of what is plausible."""
    named = UNIT_IN_HEADING.search(column.lower())
    unit = named[0] if named else "m"
    if unit not in METRES_IN:
        raise InputError(
            tr(
                '{file}: the heading "{column}" says that the depths are in {unit}. Give them in '
                "metres or centimetres, and correct the heading.",
                file=file,
                column=column,
                unit=unit,
            )
        )
    return unit


def _depth_column(source: GisSource, spec: PeatDepth) -> str:
    if spec.column:
        return source.required(spec.column)
    likely = [name for name in source.columns if DEPTH_WORDS.search(text.key(name))]
    if len(likely) != 1:
        raise InputError(
            tr(
                '{file}: name the column that holds the peat depth, with "column". It has: '
                "{columns}.",
                file=source.name,
                columns=listing(source.columns, 30) or tr("none"),
            )
        )
    return likely[0]


def _from_rasters(
    opened: list[GisSource], spec: PeatDepth, area: Geometry, where: Whereabouts, most_m: float
) -> DepthMap:
    metres = METRES_IN[spec.unit or "m"]
    shapes, depths_m, found = [np.zeros(0, object)], [np.zeros(0)], Findings()
    for source in opened:
        path, digests = source.path or Path(), []
        [own_area] = crss.reproject(np.array([area]), where.crs, source.crs, densify=True)
        for block in rasters.blocks(path, own_area):
            levels = rasters.levels(path, block, own_area, RASTER_STEP_M / metres)
            for value in levels.extremes:
                remedy = tr(
                    'If they are, add "unit: cm". If it means no data, set that in the raster.'
                )
                check_depth(value * metres, most_m, source.name, remedy)
            shapes.append(crss.reproject(levels.shapes, source.crs, where.crs, densify=True))
            depths_m.append(levels.means * metres)
            digests.append(features.sha256(levels.cells_read))
        found += findings.of_input("peat depth", source, digests, where.crs)
    patches = repair.repaired(np.concatenate(shapes)).shapes
    if len(opened) > 1:
        order = np.repeat(np.arange(len(shapes)), [len(some) for some in shapes])
        patches = overlaps.without_overlaps(patches, order).shapes
    return _as_map(opened[0].name, patches, np.concatenate(depths_m), found)
