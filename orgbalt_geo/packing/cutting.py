"""Cut the large inputs of a deforestation job to what the job and its maps need."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import backgrounds, overlay_layers, soil_maps
from orgbalt_geo.inputs.formats import files, openers, rasters, sources
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.opening import open_stands
from orgbalt_geo.inputs.stands.registers import estonia, register
from orgbalt_geo.jobs.deforestation import reading
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.keys.jobs import DocumentKeys, Job
from orgbalt_geo.keys.layers import GrowthTable, Join, Layer, PeatDepth, SiteLayer, StandLayer
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.packing import extracts
from orgbalt_geo.packing.contents import NamedPath, input_files
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box

MIN_CUT_BYTES = 2_000_000  # a smaller input is copied as it is
MAX_KEPT_SHARE = 0.5  # and so is one of which more would be kept
MARGIN_M = 100  # around offsets that have no map
MAX_PICTURE_PIXELS_ACROSS = 4000  # of a map's frame
LAYOUT_KEYS = ("scenarios", "cost_map")  # their layers say where the project is
# A register's table, its column that names a row of another, and that other's name and column.
RELATED_TABLES = (
    ("treestand", "standid", "stands", "standid"),
    ("treestratum", "treestandid", "treestand", "treestandid"),
    ("growthplacedata", "standid", "stands", "standid"),
    (estonia.ELEMENT_TABLE, "eraldis_id", "stands", "id"),
)


class Extract(NamedTuple):
    """What stands in for one input."""

    files: list[Path]  # in the order in which they are read
    unit: str  # rows or cells
    kept: int
    total: int


class NeededGround(NamedTuple):
    crs: CRS
    frames: list[Box]  # of the maps, the main one first
    others: list[Box]  # that the calculation needs besides

    def frames_in(self, crs: CRS) -> list[Box]:
        return [coordinate_systems.reproject_box(box, self.crs, crs) for box in self.frames]

    def rectangles_in(self, crs: CRS) -> Geometry:
        others = [coordinate_systems.reproject_box(box, self.crs, crs) for box in self.others]
        return shapely.geometrycollections([shapely.box(*b) for b in self.frames_in(crs) + others])


def large_inputs(job: Job, paths: list[NamedPath]) -> list[int]:
    """The positions among `paths` of the layers that are worth cutting."""
    if not isinstance(job, DeforestationJob):
        return []
    return [
        position
        for position, named in enumerate(paths)
        if isinstance(named.section, Layer)
        and not isinstance(named.section, GrowthTable)
        and named.job_key not in LAYOUT_KEYS
        and _size_bytes(named) >= MIN_CUT_BYTES
    ]


def _size_bytes(named: NamedPath) -> int:
    return sum(file.stat().st_size for file in input_files(named)[1].values())


def cut(job: Job, paths: list[NamedPath], run: StoredRun, scratch: Path) -> dict[int, Extract]:
    """The extracts, by the position of their input among `paths`. `run` is of this release."""
    if not isinstance(job, DeforestationJob):
        return {}
    ground, found = _needed_ground(job, run, scratch), {}
    for position in large_inputs(job, paths):
        named, folder = paths[position], scratch / str(position)
        # What can't be cut, such as a list of probes, is copied whole.
        with suppress(InputError), sources.reading(named.path.name):
            if isinstance(named.section, StandLayer):
                found[position], table = _of_stands(named.section, ground, folder)
                if table and position + 1 in large_inputs(job, paths):  # it is named next
                    found[position + 1] = table
            elif isinstance(named.section, Layer) and not isinstance(named.section, Join):
                found[position] = _of_layer(named.section, named.job_key, ground, folder)
    return {at: extract for at, extract in found.items() if _saves_much(extract, paths[at])}


def _saves_much(extract: Extract, named: NamedPath) -> bool:
    size_bytes = sum(file.stat().st_size for file in extract.files)
    share = min(extract.kept / max(extract.total, 1), size_bytes / _size_bytes(named))
    return bool(extract.files) and share <= MAX_KEPT_SHARE


def _needed_ground(job: DeforestationJob, run: StoredRun, scratch: Path) -> NeededGround:
    with_maps = job.model_copy(update={"report": True, "document": DocumentKeys()})
    (scratch / "reading").mkdir(parents=True)
    with Engine(scratch / "reading", 1, None, False) as engine:
        inputs = reading.read(with_maps, engine)
    assert inputs.map_context is not None  # as the job has a report
    frames = [inputs.map_context.view.box]
    for shapes, max_side_m in _other_maps(job, inputs, run):
        west, south, east, north = bounds = tuple(shapely.total_bounds(shapes))
        frame = inputs.map_context.moved_to(bounds).view.box
        is_new = not any(shapely.box(*known).covers(shapely.box(*frame)) for known in frames)
        if is_new and max(east - west, north - south) <= max_side_m:
            frames.append(frame)
    others = []
    if inputs.offsets:
        around = shapely.buffer(shapely.envelope(inputs.offsets.shapes), MARGIN_M, quad_segs=1)
        others = [part.bounds for part in shapely.get_parts(shapely.union_all(around))]
    return NeededGround(inputs.crs, frames, others)


def _other_maps(
    job: DeforestationJob, inputs: reading.Inputs, run: StoredRun
) -> Iterator[tuple[Shapes, float]]:
    """What each further map is drawn around, and up to which side in metres it shows stands."""
    from orgbalt_geo.jobs.deforestation.report import maps  # slow to import

    works = {name: layout.footprint.shapes for name, layout in inputs.layouts.items()}
    if any(neighbour.results for neighbour in job.neighbours):
        theirs = run.layer("neighbours").geometry.to_numpy()
        yield np.concatenate([*works.values(), theirs]), maps.MAX_MAP_WITH_STANDS_M
    for name, rows in run.layer("previous").groupby("scenario") if job.previous else ():
        yield np.append(works.get(name, []), rows.geometry.to_numpy()), maps.MAX_MAP_WITH_STANDS_M
    for name, rows in run.layer("offsets").groupby("scenario") if inputs.offsets else ():
        yield np.append(works[name], rows.geometry.to_numpy()), maps.MAX_OFFSET_MAP_M
        for _, of_kind in rows.groupby("kind"):
            yield of_kind.geometry.to_numpy(), maps.MAX_MAP_WITH_STANDS_M


def _of_stands(
    spec: StandLayer, ground: NeededGround, folder: Path
) -> tuple[Extract, Extract | None]:
    """The stands with the tables that their register keeps, and the table that the job joins."""
    opened = open_stands(spec, folder / "opened")
    layers = [file.source for file in opened.files]
    extract, kept = _of_vectors(spec, layers, ground, folder)
    for source, cells, path in zip(layers, kept, extract.files, strict=True):
        _add_related_tables(source, cells, path)
    if not (spec.table and (table := opened.joined_table)):
        return extract, None
    on, table_on = spec.table.on, spec.table.table_on or spec.table.on
    if estonia.is_element_table(layers[0], table):
        on, table_on = "id", "eraldis_id"
    ids = [cells[source.required(on)] for source, cells in zip(layers, kept, strict=True)]
    rows = extracts.rows_with(table, table.required(table_on), pd.concat(ids))
    path = _path_of_copy(folder / "table", 0, table.name, ".gpkg")
    extracts.write_rows(rows, table, path, _layer_name(spec.table, table))
    return extract, Extract([path], "rows", len(rows.cells), table.rows)


def _add_related_tables(stands: Source, cells: pd.DataFrame, path: Path) -> None:
    kept = {"stands": cells}
    for name, column, parent, parent_column in RELATED_TABLES:
        table = register.related_table(stands, name)
        ids = [
            one for _, one in kept.get(parent, {}).items() if text.key(one.name) == parent_column
        ]
        if table and table.layer and ids:
            rows = extracts.rows_with(table, table.required(column), ids[0])
            extracts.write_rows(rows, table, path, table.layer)
            kept[name] = rows.cells


def _of_layer(spec: Layer, job_key: str, ground: NeededGround, folder: Path) -> Extract:
    scratch = folder / "opened"
    if job_key == "document":
        choices = [
            openers.MAIN_VECTORS,
            rasters.DRIVERS,
            openers.EXCHANGE_VECTORS,
            rasters.PICTURES,
        ]
        found = files.choose(spec.path, choices, scratch)[0]
        if found[0].suffix.lower() not in openers.VECTORS:
            return _of_pictures(spec, found, ground, folder)
    if isinstance(spec, SiteLayer | PeatDepth):
        found = overlay_layers.raster_files(spec.path, scratch, may_be_packed=not spec.column)
        if found:
            return _of_rasters(spec, found, ground, folder)
    try:
        layers = openers.open_layer(spec, scratch)
    except InputError:  # a job need not name the layer of Estonia's soil map
        spec = spec.model_copy(update={"layer": spec.layer or soil_maps.ESTONIAN_LAYER})
        layers = openers.open_layer(spec, scratch)
    if layers[0].driver in ("DXF", "KML"):  # what is taken from a drawing depends on its role
        return Extract([], "rows", 0, 0)
    return _of_vectors(spec, layers, ground, folder)[0]


def _of_vectors(
    spec: Layer, layers: list[Source], ground: NeededGround, folder: Path
) -> tuple[Extract, list[pd.DataFrame]]:
    """The extract, and the cells of each of its files. No file is dropped, as they are numbered."""
    paths, kept = [], []
    for number, source in enumerate(layers):
        assert source.crs is not None  # as the job has been run
        rows = extracts.rows_in(source, ground.rectangles_in(source.crs))
        paths.append(_path_of_copy(folder, number, source.name, ".gpkg"))
        extracts.write_rows(rows, source, paths[-1], _layer_name(spec, source))
        kept.append(rows.cells)
    total = sum(source.rows for source in layers)
    return Extract(paths, "rows", sum(map(len, kept)), total), kept


def _layer_name(spec: Layer, source: Source) -> str:
    """One that the job's key still finds. Parquet has no layers."""
    own = source.layer if source.driver != "Parquet" else None
    return spec.layer or own or Path(source.name).stem


def _path_of_copy(folder: Path, number: int, name: str, suffix: str) -> Path:
    return folder / str(number) / f"{Path(name).stem}{suffix}"


def _of_rasters(spec: Layer, found: list[Path], ground: NeededGround, folder: Path) -> Extract:
    paths, kept = [], 0
    for number, file in enumerate(found):
        area = shapely.union_all(ground.rectangles_in(overlay_layers.open_raster(file, spec).crs))
        if blocks := rasters.blocks(file, area):
            paths.append(_path_of_copy(folder, number, file.name, ".tif"))
            kept += extracts.write_cells(file, blocks, paths[-1])
    return Extract(paths, "cells", kept, _cell_count(found))


def _of_pictures(spec: Layer, found: list[Path], ground: NeededGround, folder: Path) -> Extract:
    paths: list[Path] = []
    kept = 0
    for file in found:
        stated, box, _ = rasters.describe(file, is_picture=True)
        tile = backgrounds.Tile(file, openers.resolve_crs(file.name, stated, spec.crs, box), box)
        for frame in ground.frames_in(tile.crs):
            path = _path_of_copy(folder, len(paths), file.name, ".tif")
            if boxes.meets(box, frame) and (
                pixels := extracts.write_picture(tile, frame, MAX_PICTURE_PIXELS_ACROSS, path)
            ):
                paths.append(path)
                kept += pixels
    return Extract(paths, "cells", kept, _cell_count(found))


def _cell_count(paths: list[Path]) -> int:
    return sum(math.prod(extracts.raster_size(path)) for path in paths)
