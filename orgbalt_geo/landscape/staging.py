"""Stands and overlay layers, read in slices into scratch files for the tasks."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Ints, Shapes, Words
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats import features, rasters
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.overlay_layers import BETWEEN, EMPTY, REPAIRED, OverlayLayer
from orgbalt_geo.inputs.stands import parsing
from orgbalt_geo.inputs.stands.column_maps import StandFile
from orgbalt_geo.landscape import scratch_files
from orgbalt_geo.landscape.opening import AreaTables, StandMap
from orgbalt_geo.landscape.scratch_files import ScratchFile
from orgbalt_geo.spatial import boxes, coordinate_systems, overlaps, overlay, repair
from orgbalt_geo.spatial.boxes import Box

NO_GROUP = Kind(WARNING, 'The layer lacks this column, so its stands are grouped as "(blank)"')

ELSEWHERE = Kind(
    WARNING, "The layer lies wholly outside the job's area", "Check that it is the right one."
)
SPELLINGS = Kind(NOTE, "Classes that differ only in letter case or accents are read as one")


class StagedStands(NamedTuple):
    files: list[ScratchFile]
    findings: Findings


class _StandReading(NamedTuple):
    stands: AreaTables | StandMap
    carried: list[str]
    scratch: Path


class _StandSlice(NamedTuple):
    number: int
    file: int
    rows: features.Slice | None


class _StagedSlice(NamedTuple):
    file: ScratchFile
    sha256: str
    findings: Findings


def stage_stands(stands: AreaTables | StandMap, carried: list[str], engine: Engine) -> StagedStands:
    """Read every stand into scratch files. The `carried` columns come along as text."""
    engine.expect(sum(file.source.rows for file in stands.files))
    slices: list[_StandSlice] = []
    for file in stands.files:
        for rows in features.slices(file.source):
            slices.append(_StandSlice(len(slices), file.number, rows))
    reading = _StandReading(stands, carried, engine.folder)
    staged = engine.map(gettext_noop("Reading stands"), _stage_slice, reading, slices)

    findings = problems.combine(result.findings for result in staged)
    crs = stands.crs if isinstance(stands, StandMap) else None
    for file in stands.files:
        digests = [staged[one.number].sha256 for one in slices if one.file == file.number]
        register = file.column_map.register
        findings += provenance.of_input("stands", file.source, digests, crs, register=register)
        findings += missing_groups(file, carried)
    return StagedStands([result.file for result in staged], findings)


def missing_groups(file: StandFile[Source], names: Sequence[str]) -> Findings:
    """A warning for each of these columns to group by that the file lacks."""
    missing = [name for name in names if file.column(name) is None]
    return problems.combine(problems.of_file(NO_GROUP, file.source.name, name) for name in missing)


def group_columns(file: StandFile[Source], names: Sequence[str]) -> parsing.Carried:
    """The pieces' column for each name to group by, with the file's own."""
    return {f"group:{name}": file.column(name) for name in names}


def columns_to_read(file: StandFile[Source], carried: parsing.Carried) -> list[str]:
    """The columns that the stands need, and those `carried` ones that no joined table gives."""
    needed = file.column_map.needed_columns()
    joined = () if file.column_map.joined is None else file.column_map.joined.columns
    return [*needed, *(column for column in carried.values() if column and column not in joined)]


def _stage_slice(reading: _StandReading, part: _StandSlice) -> _StagedSlice:
    stands = reading.stands
    file = stands.files[part.file]
    carried = group_columns(file, reading.carried)
    columns = columns_to_read(file, carried)
    path = reading.scratch / f"stands-{part.number}.arrow"
    read = features.read(file.source, columns, part.rows)
    if isinstance(stands, AreaTables):
        parsed = parsing.from_table(read.cells, file, stands.rules, carried)
    else:
        gis_file = stands.files[part.file]
        parsed = parsing.from_polygons(read, gis_file, stands.rules, stands.crs, carried)
    staged = scratch_files.write(parsed.table, parsed.shapes, path)
    return _StagedSlice(staged, read.sha256, parsed.findings)


class StagedLayer(NamedTuple):
    layer: OverlayLayer
    files: list[ScratchFile]


class StagedLayers(NamedTuple):
    layers: list[StagedLayer]
    findings: Findings


class NearbyPolygons(NamedTuple):
    layer: OverlayLayer
    classes: overlay.Classes
    labels: list[str]  # by class
    clash: bool  # polygons of two classes overlap


class _LayerReading(NamedTuple):
    layers: Sequence[OverlayLayer]
    area: Geometry
    crs: CRS
    scratch: Path


class _Portion(NamedTuple):
    """What one task reads of one file."""

    layer: int
    source: int
    part: features.Slice | rasters.Block | None
    box: Box | None  # in the source's CRS


class _Labelled(NamedTuple):
    shapes: Shapes
    labels: Words
    rows: Ints
    sha256: str


class _StagedPortion(NamedTuple):
    portion: _Portion
    file: ScratchFile
    labels: set[str]
    sha256: str
    findings: Findings


def stage_layers(
    layers: Sequence[OverlayLayer], area: Geometry, crs: CRS, engine: Engine
) -> StagedLayers:
    """Read the rasters' cells under an area, and what the other layers have around it."""
    if not layers:
        return StagedLayers([], Findings())
    reading = _LayerReading(layers, area, crs, engine.folder)
    portions = list(enumerate(_portions(reading)))
    done = engine.map(gettext_noop("Reading layers"), _stage_portion, reading, portions)
    staged, findings = [], Findings()
    for number, layer in enumerate(layers):
        of_layer = [one for one in done if one.portion.layer == number]
        staged.append(StagedLayer(layer, [one.file for one in of_layer]))
        findings += problems.combine(one.findings for one in of_layer)
        findings += _label_problems(layer, of_layer)
        for index, source in enumerate(layer.sources):
            digests = [one.sha256 for one in of_layer if one.portion.source == index]
            findings += provenance.of_input("layer", source, digests, crs)
    return StagedLayers(staged, findings)


def _portions(reading: _LayerReading) -> list[_Portion]:
    portions = []
    for number, layer in enumerate(reading.layers):
        reach = boxes.widened(reading.area.bounds, layer.band_m)
        for index, source in enumerate(layer.sources):
            near = coordinate_systems.reproject_box(reach, reading.crs, source.crs)
            if source.lies_outside(near):
                continue
            if layer.is_raster and source.path:
                blocks = rasters.blocks(source.path, _area_in(source.crs, reading))
                portions += [_Portion(number, index, block, near) for block in blocks]
            elif source.rows > features.SLICE_ROWS and _is_corner(near, source.box):
                portions.append(_Portion(number, index, None, near))
            else:
                portions += [
                    _Portion(number, index, part, None) for part in features.slices(source)
                ]
    return portions


def _area_in(crs: CRS, reading: _LayerReading) -> Geometry:
    moved = coordinate_systems.reproject(np.array([reading.area]), reading.crs, crs, densify=True)
    return shapely.make_valid(moved[0])


def _is_corner(box: Box, whole: Box | None) -> bool:
    return whole is not None and shapely.box(*box).area < shapely.box(*whole).area / 10


def _read_portion(reading: _LayerReading, portion: _Portion) -> _Labelled:
    layer = reading.layers[portion.layer]
    source = layer.sources[portion.source]
    if isinstance(portion.part, rasters.Block):
        area = _area_in(source.crs, reading)
        shapes, values, cells = rasters.polygons(source.path or Path(), portion.part, area)
        rows = np.zeros(len(shapes), int)  # patches never overlap, so they share one rank
        return _Labelled(shapes, np.array(values, object), rows, features.sha256(cells))
    columns = [source.required(column) for column in layer.columns]
    read = features.read(source, columns, portion.part, portion.box)
    labels = np.array(labels_of(read, columns), object)
    return _Labelled(read.shapes, labels, read.cells.index.to_numpy(), read.sha256)


def labels_of(read: features.Features, columns: Sequence[str]) -> list[str]:
    """Each feature's values in these columns, joined."""
    if not columns:
        return [""] * len(read.shapes)
    texts = [text.labels(read.cells[column]) for column in columns]
    return [BETWEEN.join(values) for values in zip(*texts, strict=True)]


def _stage_portion(reading: _LayerReading, numbered: tuple[int, _Portion]) -> _StagedPortion:
    number, portion = numbered
    layer = reading.layers[portion.layer]
    source = layer.sources[portion.source]
    read = _read_portion(reading, portion)
    empty = shapely.is_empty(read.shapes)
    flat = ~empty & (shapely.get_dimensions(read.shapes) < 2)
    if flat.any() and not layer.band_m:
        raise InputError(
            tr(
                "{file}, row {row}: the geometry is not a polygon. Give polygons.",
                file=source.name,
                row=read.rows[flat][0],
            )
        )

    box = boxes.widened(reading.area.bounds, layer.band_m)
    reach = coordinate_systems.reproject_box(box, reading.crs, source.crs)
    near = boxes.meets(shapely.bounds(read.shapes).T, reach)
    shapes = coordinate_systems.reproject(
        read.shapes[near], source.crs, reading.crs, densify=layer.is_raster
    )
    valid, was_invalid = repair.repaired(shapes)
    if layer.band_m:
        valid = shapely.buffer(np.where(flat[near], shapes, valid), layer.band_m)
    parts, origin = repair.subdivide(valid)
    table = pd.DataFrame(
        {
            "rank": portion.source * features.ROWS_PER_FILE + read.rows[near][origin],
            "label": pd.array(read.labels[near][origin], dtype="str"),
        }
    )
    file = scratch_files.write(table, parts, reading.scratch / f"layer-{number}.arrow")

    findings = []
    if was_invalid.any() and not layer.is_raster:
        rows = listing(read.rows[near][was_invalid], 5)
        findings.append(problems.of_file(REPAIRED, source.name, value=tr("row {rows}", rows=rows)))
    if empty.any():
        rows = listing(read.rows[empty], 5)
        findings.append(problems.of_file(EMPTY, source.name, value=tr("row {rows}", rows=rows)))
    return _StagedPortion(portion, file, set(read.labels), read.sha256, problems.combine(findings))


def _label_problems(layer: OverlayLayer, staged: list[_StagedPortion]) -> Findings:
    findings = []
    if not any(one.file.rows for one in staged):
        findings.append(problems.of_file(ELSEWHERE, layer.name))
    seen = {label for one in staged for label in one.labels}
    if not layer.classes or not seen:
        return problems.combine(findings)
    listed = {text.key(name) for name in layer.classes}
    matching = sorted(label for label in seen if text.key(label) in listed)
    read_whole = len(layer.sources) == 1 and all(one.portion.box is None for one in staged)
    if read_whole and not matching and "*" not in listed:
        raise InputError(
            tr(
                "{file}: none of the classes in the job file ({classes}) occurs in it. It has: "
                '{seen}. Correct "classes".',
                file=layer.name,
                classes=listing(layer.classes),
                seen=listing(sorted(seen), 30),
            )
        )
    folded = [label for label in matching if label not in layer.classes and not label.isdigit()]
    if folded:
        findings.append(problems.of_file(SPELLINGS, layer.name, value=listing(folded)))
    return problems.combine(findings)


def polygons_near(
    staged: StagedLayer, shapes: Shapes, sort_key: Callable[[pd.Series], pd.Series] | None = None
) -> NearbyPolygons:
    """The layer's polygons around these shapes, trimmed so that none overlap.

    The earlier in the file counts, or else the first by a `sort_key` of their labels.
    """
    table, polygons = scratch_files.read(staged.files, tuple(shapely.total_bounds(shapes)), "rank")
    if not len(table):
        nothing = overlay.Classes(polygons, np.zeros(0, int))
        return NearbyPolygons(staged.layer, nothing, [], clash=False)
    needed = np.unique(shapely.STRtree(polygons).query(shapes)[1])
    table, polygons = table.iloc[needed], polygons[needed]
    if sort_key:
        table = table.assign(rank=sort_key(table["label"]).rank(method="first").astype(int))
    codes, labels = pd.factorize(table["label"])
    trimmed, later, earlier = overlaps.without_overlaps(polygons, table["rank"].to_numpy())
    lost_m2 = shapely.area(polygons[later]) - shapely.area(trimmed[later])
    clash = ((codes[later] != codes[earlier]) & (lost_m2 > overlay.SLIVER_M2)).any()
    return NearbyPolygons(staged.layer, overlay.Classes(trimmed, codes), list(labels), bool(clash))
