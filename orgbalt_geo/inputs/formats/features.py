"""Read the features of an opened layer: all of them, a slice, or those in a box."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pyogrio
import shapely

from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import domains, shapefiles
from orgbalt_geo.inputs.formats.gdal_layers import STREAMED_DRIVERS
from orgbalt_geo.inputs.formats.sources import Source, reading, to_frame
from orgbalt_geo.spatial import boxes, repair
from orgbalt_geo.spatial.boxes import Box
from orgbalt_geo.spatial.wkb import WKB_MULTIPOLYGON, WKB_POLYGON, from_wkb

SLICE_ROWS = 25_000
ROWS_PER_FILE = 1 << 44  # file number times this, plus row, ranks the features of many files
SLICED_DRIVERS = ("GPKG", "ESRI Shapefile", "OpenFileGDB", "FlatGeobuf", "Parquet", "")
ROW, WKB = "<row number>", "<geometry>"  # our own columns, beside the layer's


class Slice(NamedTuple):
    """Positions in the layer; for a GeoPackage its feature ids, by which it seeks far faster."""

    start: int
    stop: int


class Features(NamedTuple):
    cells: pd.DataFrame  # indexed by row number or feature id
    shapes: Shapes  # flat, in the layer's CRS; a table has none
    sha256: str
    wkb: pa.ChunkedArray | None = None  # the same shapes, if the file's own bytes will do


def sha256(*contents: bytes) -> str:
    return hashlib.sha256(b"".join(contents)).hexdigest()


def slices(source: Source) -> list[Slice | None]:
    """The parts in which a layer is read. None stands for all of it."""
    if source.rows <= SLICE_ROWS or source.driver not in SLICED_DRIVERS:
        return [None]
    count = -(-source.rows // SLICE_ROWS)
    edges = np.linspace(0, source.rows, count + 1).astype(int)
    if source.driver == "GPKG":
        if not source.id_column:
            return [None]
        with reading(source.name):
            only_ids = {"columns": [], "read_geometry": False, "return_fids": True}
            _, ids = pyogrio.read_arrow(source.gdal_name, layer=source.layer, **only_ids)
        ordered = np.sort(ids.column(0).to_numpy())
        if len(ordered) < count:  # the stored number of rows is out of date
            return [None]
        starts = np.linspace(0, len(ordered), count + 1).astype(int)[:-1]
        edges = np.append(ordered[starts], ordered[-1] + 1)
    return [Slice(int(start), int(stop)) for start, stop in zip(edges, edges[1:], strict=False)]


def read(
    source: Source, columns: Sequence[str], part: Slice | None = None, box: Box | None = None
) -> Features:
    """The cells and shapes. Those outside `box` may be left out, but a small layer is whole."""
    columns, wkb = list(dict.fromkeys(columns)), None
    if source.frame is not None:
        rows = slice(*part) if part else slice(None)
        cells = source.frame.iloc[rows][columns]
        shapes = None if source.shapes is None else source.shapes[rows]
        digest = hashlib.sha256(cells.to_csv(lineterminator="\n").encode())
        if shapes is not None:
            digest.update(b"".join(filter(None, shapely.to_wkb(shapes))))
    else:
        box = box if source.rows > SLICE_ROWS else None
        with reading(source.name):
            reader = _read_parquet if source.driver == "Parquet" else _read_ogr
            table, shapes = reader(source, columns, part, box)
            table.validate(full=True)  # finds text that is not in the encoding that it claims
        cells = to_frame(table.select(columns)).set_axis(table[ROW].to_numpy())
        digest = hashlib.sha256()
        for batch in table.combine_chunks().to_batches():
            digest.update(batch.serialize())
        is_unchanged = shapes is not None and not source.is_multipatch and _is_plain(table[WKB])
        wkb = table[WKB] if is_unchanged else None
    flat = np.zeros(0, object) if shapes is None else _checked(source.name, cells.index, shapes)
    return Features(cells, flat, digest.hexdigest(), wkb)


def _is_plain(wkb: pa.ChunkedArray) -> bool:
    """Whether all are flat polygons or multipolygons, in the usual byte order."""
    return set(pc.binary_slice(wkb, 0, 5).unique().to_pylist()) <= {WKB_POLYGON, WKB_MULTIPOLYGON}


def _checked(name: str, rows: pd.Index, shapes: Shapes) -> Shapes:
    vertices = shapely.get_num_coordinates(shapes)
    if vertices.max(initial=0) > limits.VERTICES:
        raise InputError(
            tr(
                "{file}, row {row}: the geometry has {vertices:,} vertices, and the limit is "
                "{limit:,}. Simplify or split it.",
                file=name,
                row=rows[vertices.argmax()],
                vertices=vertices.max(),
                limit=limits.VERTICES,
            )
        )
    deep = shapely.get_coordinate_dimension(shapes) > 2
    shapes = np.where(shapely.is_missing(shapes), shapely.Polygon(), shapes)
    shapes[deep] = shapely.force_2d(shapes[deep])
    return shapes


def _read_ogr(
    source: Source, columns: list[str], part: Slice | None, box: Box | None
) -> tuple[pa.Table, Shapes | None]:
    path, streamed = source.gdal_name, source.driver in STREAMED_DRIVERS
    options: dict[str, Any] = {"layer": source.layer, "encoding": source.encoding}
    options |= {"bbox": None if streamed else box, **source.gdal_options}
    if part and source.driver == "GPKG":
        fid = '"' + source.id_column.replace('"', '""') + '"'
        options["where"] = f"{fid} >= {part.start} AND {fid} < {part.stop}"
    elif part:
        options |= {"skip_features": part.start, "max_features": part.stop - part.start}
    meta, table = pyogrio.read_arrow(path, columns=columns, return_fids=True, **options)
    # In a text format GDAL makes up its numbers from the features' ids.
    ids = np.arange(len(table)) if streamed else table.column(0).to_numpy()
    is_shapefile, file = source.driver == "ESRI Shapefile", source.path or Path()
    if box and is_shapefile and shapefiles.index_missed(file, box, ids):
        return _read_ogr(source, columns, part, None)
    if table.column_names.count(table.column_names[0]) > 1:  # a field is named like the id
        table = table.remove_column(0)
    wkb = pa.nulls(len(ids))
    if source.has_geometry:  # it comes after the fields, of which one may have its name
        at = table.schema.get_all_field_indices(meta["geometry_name"] or "wkb_geometry")[-1]
        wkb, table = table.column(at).cast(pa.binary()), table.remove_column(at)
    from_one = streamed or source.driver in ("ESRI Shapefile", "FlatGeobuf")
    cells = {c: domains.plain_cells(table[c], source.descriptions.get(c)) for c in columns}
    table = pa.table({ROW: ids + from_one, WKB: wkb, **cells})
    # Deleted records make a shapefile's slice run on into the next one.
    inside = ids < part.stop if part and is_shapefile else np.ones(len(ids), bool)
    kept = np.flatnonzero(inside)[np.argsort(ids[inside], kind="stable")]
    if not np.array_equal(kept, np.arange(len(ids))):
        table = table.take(kept)
    if not source.has_geometry:
        return table, None
    shapes = from_wkb(table[WKB])
    if source.is_multipatch:
        areas = shapely.get_dimensions(shapes) == 2
        shapes[areas] = [repair.covered_ground(shapely.get_parts(one)) for one in shapes[areas]]
    return table, shapes


def _read_parquet(
    source: Source, columns: list[str], part: Slice | None, box: Box | None
) -> tuple[pa.Table, Shapes | None]:
    start, stop = part or (0, source.rows)
    tables, shapes = [], []
    with pq.ParquetFile(source.path) as file:
        sizes = [file.metadata.row_group(n).num_rows for n in range(file.num_row_groups)]
        ends = np.cumsum(sizes)
        groups = np.flatnonzero((ends > start) & (ends - sizes < stop))
        at = int(ends[groups[0]] - sizes[groups[0]])
        for batch in file.iter_batches(SLICE_ROWS, groups.tolist(), [*columns, source.layer]):
            rows, at = np.arange(at, at + len(batch)), at + len(batch)
            kept = np.flatnonzero((rows >= start) & (rows < stop))
            wkb = batch[source.layer].take(kept).cast(pa.binary())
            found = from_wkb(wkb)
            near = boxes.meets(shapely.bounds(found).T, box) if box else np.ones(len(kept), bool)
            cells = {name: batch[name].take(kept[near]) for name in columns}
            tables.append(pa.table({ROW: rows[kept[near]] + 1, WKB: wkb.filter(near), **cells}))
            shapes.append(found[near])
            if at >= stop:
                break
    return pa.concat_tables(tables), np.concatenate(shapes)
