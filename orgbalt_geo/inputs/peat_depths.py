"""The depth of peat from probes, polygons or a raster, as polygons that each have one depth."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs import drawings, provenance
from orgbalt_geo.inputs.formats import features, openers, rasters
from orgbalt_geo.inputs.formats.drawings.taking import Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.overlay_layers import REPAIRED, open_raster, raster_files
from orgbalt_geo.inputs.points import headings, placing
from orgbalt_geo.keys.layers import PeatDepth
from orgbalt_geo.spatial import nearest, overlaps, repair
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent, reproject

RASTER_INTERVAL_M = 0.1
# Assumed. A survey whose deepest peat is less than this is probably read in the wrong unit.
MIN_DEEPEST_M = 0.1
# Assumed. Whole numbers that reach this are more likely decimetres than metres.
MIN_DOUBTFUL_WHOLE_M = 5
# Such as "0.1 m" or "m x 10", which name one unit and mean another.
MULTIPLE_OF_UNIT = re.compile(r"(\b0[.,]0*1|[x×*(\[] ?10+) ?[cdm]?m\b|m ?[x×*/] ?10+\b")
NO_UNIT_OF_DEPTH = re.compile(r"[\d.,]*\d\s*[cdm]?m\b|dd\Wmm", re.I)  # "every 50 m", or a date
UNIT_IN_CELL = re.compile(r"(?<=\d)\s*([cdm]?m)$")

NO_DEPTH = Kind(WARNING, "Features with no peat depth are left out")
AT_LEAST = Kind(
    WARNING,
    "Depths given as more than a value are read as that value, so the peat may be deeper",
    "Give the whole depth where it matters.",
)
COLUMN_TAKEN = Kind(NOTE, "This column is taken as the depth of peat")
COLUMN_DOUBTFUL = Kind(
    WARNING,
    "This column is taken as the depth of peat, though its heading may mean something else",
    'Name the right one with "column".',
)
NOT_PEAT = Kind(
    WARNING,
    "What is read as the depth of peat is named as the depth of something else",
    'Check "path" and "column".',
)
UNIT_STATED = Kind(NOTE, "The peat depths are read in the unit that the file states")
UNIT_ASSUMED = Kind(NOTE, "No unit is stated for the peat depths, so they are read as metres")
WHOLE_METRES = Kind(
    WARNING,
    "No unit is stated for the peat depths, so they are read as metres, but they are all whole "
    "numbers and may be decimetres",
    'Give "unit".',
)
UNIT_OVERRULED = Kind(
    WARNING,
    'The depths are not plausible in the unit that the file states, so the job\'s "unit" is used',
    "Correct the file.",
)
UNKNOWN_UNIT = Kind(
    WARNING, "The raster's unit is no known unit of length", "Check that it holds depths of peat."
)
TOO_SHALLOW = Kind(WARNING, "All the peat depths are under 0.1 m", "Check their unit.")
SCALED = Kind(NOTE, "The raster's own scale and offset are applied to its values")

Remarks = list[tuple[Kind, str]]  # each with its value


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
    name, found = opened[0].name, problems.combine(part.findings for part in parts)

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
    column, remarks = _find_column(source, spec)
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
    texts = _unit_texts(source, column)
    if (cell_units[known] != "").all():
        texts.append(cell_units[known].iloc[0])
    unit, of_unit = _find_unit(source.name, spec.unit, texts, values[known], max_m)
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
    shapes = reproject(read.shapes[known], source.crs, where.crs)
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
        [raster_area] = reproject(np.array([area]), where.crs, source.crs, densify=True)
        unit, remarks = _raster_unit(source, raster_area, spec.unit, max_m)
        metres = text.METRES_IN[unit]
        for block in rasters.blocks(path, raster_area):
            levels = rasters.levels(path, block, raster_area, RASTER_INTERVAL_M / metres)
            for value in levels.extremes:
                remedy = tr(
                    'If they are, add "unit: cm". If it means no data, set that in the raster.'
                )
                check_depth(value * metres, max_m, source.name, remedy)
            shapes.append(reproject(levels.shapes, source.crs, where.crs, densify=True))
            depths_m.append(levels.means * metres)
            digests.append(features.sha256(levels.cells_read))
        found += problems.of_remarks(remarks, source.name)
        found += provenance.of_input("peat depth", source, digests, where.crs, unit=unit)
    patches = repair.repaired(np.concatenate(shapes)).shapes
    if len(opened) > 1:
        order = np.repeat(np.arange(len(shapes)), [len(some) for some in shapes])
        patches = overlaps.without_overlaps(patches, order).shapes
    return _as_map(opened[0].name, patches, np.concatenate(depths_m), found)


def _find_column(source: GisSource, spec: PeatDepth) -> tuple[str, Remarks]:
    """The column that the job names, or else the only one that can be the depth of peat."""
    meanings = {
        name: headings.depth_heading(_whole_heading(source, name)) for name in source.columns
    }
    if spec.column:
        column = _named_column(source, spec.column)
        return column, [(NOT_PEAT, "")] if meanings[column].names_other else []
    possible = {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.may_be_peat and (meaning.names_depth or _is_measured(source, name))
    }
    # "Peat depth" goes before "Depth", but "Peat (m)" does not.
    if any(one.names_peat and one.names_depth and one.is_plain for one in possible.values()):
        possible = {name: one for name, one in possible.items() if one.names_peat}
    if len(possible) != 1:
        raise InputError(
            tr(
                '{file}: name the column that holds the peat depth, with "column". It has: '
                "{columns}.",
                file=source.name,
                columns=listing(source.columns, 30) or tr("none"),
            )
        )
    [(column, meaning)] = possible.items()
    # Whole numbers under "Peat" may be classes, or depths in centimetres.
    has_rival = not meaning.names_peat and any(
        one.may_be_peat and (_numbers(source, name) > 1).any()
        for name, one in meanings.items()
        if name != column
    )
    return column, [(COLUMN_TAKEN if meaning.is_plain and not has_rival else COLUMN_DOUBTFUL, "")]


def _whole_heading(source: GisSource, column: str) -> str:
    """A column's name, with the heading above it in a list."""
    if isinstance(source, placing.ListSource):
        return source.whole_headings.get(column, column)
    return column


def _named_column(source: GisSource, name: str) -> str:
    """The job may leave out the heading's unit, or what it has in brackets."""

    def bare(heading: str) -> str:
        words = re.sub(r"[(\[].*[)\]]|,", " ", heading).split()
        return text.key(" ".join(word for word in words if not text.is_length_unit(word)))

    alike = [column for column in source.columns if bare(column) == text.key(name)]
    return alike[0] if len(alike) == 1 and not source.column(name) else source.required(name)


def _is_measured(source: GisSource, column: str) -> bool:
    """Whether a column such as "Peat" holds lengths, and no classes or flags."""
    has_unit = bool(text.length_units(_whole_heading(source, column)))
    return has_unit or bool((_numbers(source, column) % 1 > 0).any())


def _numbers(source: GisSource, column: str) -> Array:
    cells = features.read(source, [column]).cells[column]
    return text.numbers(cells, text.decimal_marks([cells])).values


def _unit_texts(source: GisSource, column: str) -> list[str]:
    """The texts that may state a column's unit: its heading, a column of units, and a title."""
    texts = [column, _whole_heading(source, column)]
    for name in source.columns:
        if re.fullmatch(headings.UNIT_COLUMN, text.key(name)):
            units = text.labels(features.read(source, [name]).cells[name]).unique()
            texts.append(f"{name}: {', '.join(units)}")
    for title in source.titles if isinstance(source, placing.ListSource) else ():
        meaning = headings.depth_heading(title)
        names_unit = re.match(f"({headings.UNIT_COLUMN})[:_]", text.key(title))
        if (meaning.names_depth or names_unit) and not meaning.names_other:
            texts.append(NO_UNIT_OF_DEPTH.sub("", title).strip())
    return texts


def _find_unit(
    file: str, given: str | None, texts: Sequence[str], values: Array, max_m: float
) -> tuple[str, Remarks]:
    """The unit of `values`, from the job's `given` one and the first of `texts` that names any."""
    statement = next((one for one in texts if text.length_units(one)), "")
    stated = sorted(text.length_units(statement))
    if MULTIPLE_OF_UNIT.search(statement):
        stated = list(text.METRES_IN)
    deepest = values.max(initial=0)

    def is_plausible(unit: str) -> bool:
        return bool(MIN_DEEPEST_M <= deepest * text.METRES_IN[unit] <= max_m)

    remarks: Remarks = []
    if given and stated and given not in stated:
        if not is_plausible(given) or any(map(is_plausible, stated)):
            raise InputError(
                tr(
                    '{file}: the job gives "unit: {given}", but the file has "{statement}". Remove '
                    '"unit", or correct the file.',
                    file=file,
                    given=given,
                    statement=clip(statement),
                )
            )
        remarks.append((UNIT_OVERRULED, statement))
    elif not given and len(stated) > 1:
        raise InputError(
            tr(
                '{file}: "{statement}" names no single unit. Have all the depths in one, and give '
                'it with "unit".',
                file=file,
                statement=clip(statement),
            )
        )
    elif not given and stated:
        remarks += [(UNIT_STATED, stated[0])] if stated != ["m"] else []
    elif not given:
        is_doubtful = deepest >= MIN_DOUBTFUL_WHOLE_M and (values % 1 == 0).all()
        remarks.append((WHOLE_METRES if is_doubtful else UNIT_ASSUMED, ""))
    unit = given or (stated[0] if stated else "m")
    if 0 < deepest * text.METRES_IN[unit] < MIN_DEEPEST_M:
        remarks.append((TOO_SHALLOW, ""))
    return unit, remarks


def _raster_unit(
    source: GisSource, area: Geometry, given: str | None, max_m: float
) -> tuple[str, Remarks]:
    """The unit of a raster's values after its scale and offset."""
    path = source.path or Path()
    band = rasters.band(path)
    texts = [band.unit, band.description]
    if given and given != "m" and np.isclose(band.scale, text.METRES_IN[given]):
        texts.append(tr("scale {scale:g} to m", scale=band.scale))  # or it is converted twice
    values = rasters.distinct_values(path, area) * band.scale + band.offset
    unit, remarks = _find_unit(source.name, given, texts, values, max_m)
    if (band.scale, band.offset) != (1, 0):
        remarks.append((SCALED, f"× {band.scale:g} + {band.offset:g}"))
    if text.key(band.unit) not in ("", "unknown", "none") and not text.length_units(band.unit):
        remarks.append((UNKNOWN_UNIT, band.unit))
    meaning = headings.depth_heading(band.description)
    if meaning.names_other and not meaning.names_peat:
        remarks.append((NOT_PEAT, band.description))
    return unit, remarks
