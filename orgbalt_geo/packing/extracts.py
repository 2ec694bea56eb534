"""Copies of the part of a layer or raster that lies in an area. They read as the original does."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import shapely
from shapely import Geometry

from orgbalt_geo.common import gdal_paths, text
from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.inputs.backgrounds import Tile
from orgbalt_geo.inputs.formats import features, rasters
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.spatial.boxes import Box

SHAPE_COLUMN = "copied_shape"
JPEG_QUALITY = 85
# As the GeoPackage standard's extension "Schema" has them.
DOMAIN_TABLES = """
    CREATE TABLE IF NOT EXISTS gpkg_data_columns (
        table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT,
        description TEXT, mime_type TEXT, constraint_name TEXT,
        PRIMARY KEY (table_name, column_name));
    CREATE TABLE IF NOT EXISTS gpkg_data_column_constraints (
        constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC,
        min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT);
"""


class Rows(NamedTuple):
    cells: pd.DataFrame  # by their row numbers in the source, with codes and not descriptions
    shapes: Shapes | None


def rows_in(source: Source, area: Geometry) -> Rows:
    """The features whose bounds meet an area in the source's CRS, and the outermost ones.

    Those keep the layer's extent, by which a job chooses its CRS and places lists of points.
    """
    parts = features.slices(source)
    bounds = [shapely.bounds(features.read(source, [], part).shapes) for part in parts]
    every = np.concatenate(bounds)
    is_empty = np.isnan(every[:, 0])
    wanted = is_empty & (len(parts) == 1)  # a job reads a small layer whole, and reports these
    for west, south, east, north in shapely.bounds(shapely.get_parts(area)):
        wanted |= (every[:, :2] <= (east, north)).all(1) & (every[:, 2:] >= (west, south)).all(1)
    wanted[_outermost(every) if not is_empty.all() else 0] = True
    return _chosen(source, np.split(wanted, np.cumsum([len(one) for one in bounds])[:-1]))


def _outermost(bounds: Array) -> list[int]:
    return [*np.nanargmin(bounds[:, :2], axis=0), *np.nanargmax(bounds[:, 2:], axis=0)]


def rows_with(source: Source, column: str, ids: pd.Series) -> Rows:
    """The rows of a table that have one of the ids in a column, or else its first row."""
    known = set(text.keys(ids))
    wanted = [
        np.array(pd.Index(text.keys(read.cells[column])).isin(known))
        for read in (features.read(source, [column], part) for part in features.slices(source))
    ]
    wanted[0][:1] |= not any(map(np.any, wanted))  # a table with no rows would be refused
    return _chosen(source, wanted)._replace(shapes=None)


def _chosen(source: Source, wanted: list[Flags]) -> Rows:
    """`wanted` has flags for the rows of each of the source's slices."""
    as_stored, cells, shapes = replace(source, descriptions={}), [], []
    for part, flags in zip(features.slices(source), wanted, strict=True):
        if flags.any() or not source.rows:
            read = features.read(as_stored, source.columns, part)
            cells.append(read.cells[flags])
            shapes.append(read.shapes[flags] if source.has_geometry else read.shapes)
    return Rows(pd.concat(cells), np.concatenate(shapes))


def write_rows(rows: Rows, source: Source, path: Path, layer: str) -> None:
    """Add a layer to a GeoPackage, with the source's row numbers and coded values."""
    row_column = _row_column(source)
    cells = rows.cells.drop(columns=row_column, errors="ignore")
    cells = cells.astype({name: "Int64" for name in source.domains if name in cells})
    columns = {name: _as_arrow(cells[name]) for name in cells}
    columns[row_column] = pa.array(np.asarray(cells.index, np.int64))
    options = {}
    if rows.shapes is not None and source.crs:
        columns[SHAPE_COLUMN] = pa.array(shapely.to_wkb(rows.shapes), pa.binary())
        options = {
            "geometry_name": SHAPE_COLUMN,
            "geometry_type": "Unknown",
            "crs": source.crs.to_wkt(),
        }
    path.parent.mkdir(parents=True, exist_ok=True)
    with gdal_paths.writable(path) as name:
        named = {"FID": row_column, "GEOMETRY_NAME": SHAPE_COLUMN}
        pyogrio.write_arrow(pa.table(columns), name, layer, "GPKG", layer_options=named, **options)
    if source.domains:
        _write_domains(source.domains, path, layer)


def _row_column(source: Source) -> str:
    if source.has_cut_names:
        return "shapefile_row"  # by which the copy's names are known to be cut too
    return source.id_column if source.driver in ("GPKG", "OpenFileGDB") else "copied_row"


def _as_arrow(cells: pd.Series) -> pa.Array:
    """A column with no values, or a workbook's mix of numbers and texts, becomes texts."""
    if cells.dtype == object and cells.dropna().map(type).nunique() != 1:
        return pa.array(cells.map(text.label, na_action="ignore"), pa.string(), from_pandas=True)
    return pa.array(cells, from_pandas=True)


def _write_domains(domains: dict[str, dict[int, str]], path: Path, layer: str) -> None:
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(DOMAIN_TABLES)
        for column, meanings in domains.items():
            name = f"{layer}_{column}".lower()
            database.execute(
                "INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name) "
                "VALUES (?, ?, ?)",
                (layer, column, name),
            )
            database.executemany(
                "INSERT INTO gpkg_data_column_constraints "
                "(constraint_name, constraint_type, value, description) VALUES (?, 'enum', ?, ?)",
                [(name, str(code), words) for code, words in meanings.items()],
            )


def raster_size(path: Path) -> tuple[int, int]:
    """Its columns and rows."""
    import rasterio  # slow to import

    driver = (rasters.DRIVERS | rasters.PICTURES)[path.suffix.lower()]
    with rasterio.open(path, driver=driver) as raster:
        return raster.width, raster.height


def write_cells(source: Path, blocks: list[rasters.Block], path: Path) -> int:
    """Copy blocks of a raster of values to a GeoTIFF, masked between them. Gives their cells."""
    import rasterio
    from rasterio.windows import Window, union

    windows = [Window(*block) for block in blocks]
    whole = union(*windows)
    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
        rasterio.open(source, driver=rasters.DRIVERS[source.suffix.lower()]) as raster,
    ):
        a, b, c, d, e, f = raster.transform[:6]
        x, y = (i * whole.col_off + j * whole.row_off + k for i, j, k in ((a, b, c), (d, e, f)))
        profile = raster.meta | {"driver": "GTiff", "count": 1, "compress": "deflate"}
        profile |= {"width": whole.width, "height": whole.height, "tiled": True, "sparse_ok": True}
        profile["transform"] = rasterio.Affine(a, b, x, d, e, y)
        with rasterio.open(path, "w", **profile) as copy:
            band = rasters.band(source)
            copy.units, copy.descriptions = (band.unit,), (band.description,)
            copy.scales, copy.offsets = (band.scale,), (band.offset,)
            for window in windows:
                corner = window.col_off - whole.col_off, window.row_off - whole.row_off
                place = Window(*corner, window.width, window.height)
                has_data = raster.read_masks(1, window=window) > 0
                if raster.count == 2:  # the second band is alpha
                    has_data &= raster.read(2, window=window) > 0
                copy.write(raster.read(1, window=window), 1, window=place)
                copy.write_mask(has_data, window=place)
    return sum(block.width * block.height for block in blocks)


def write_picture(tile: Tile, frame: Box, max_pixels_across: int, path: Path) -> int:
    """Copy what a map's frame, in the tile's CRS, shows of a picture. Gives the pixels written."""
    import rasterio

    shown = shapely.intersection(shapely.box(*tile.box), shapely.box(*frame))
    if not shown.area:
        return 0
    own_size = (tile.box[2] - tile.box[0]) / raster_size(tile.path)[0]
    pixel_size = max(own_size, (frame[2] - frame[0]) / max_pixels_across)
    view = rasters.View(shown.bounds, tile.crs, pixel_size)
    if (rgba := rasters.colours(tile.path, tile.crs, view)) is None:
        return 0
    (rows, columns), (west, south, east, north) = view.shape, view.box
    transform = rasterio.Affine((east - west) / columns, 0, west, 0, (south - north) / rows, north)
    jpeg = {"compress": "jpeg", "jpeg_quality": JPEG_QUALITY, "photometric": "ycbcr", "tiled": True}
    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
        rasterio.open(
            path, "w", "GTiff", columns, rows, 3, tile.crs.to_wkt(), transform, "uint8", **jpeg
        ) as copy,
    ):
        copy.write(rgba[:3])
        copy.write_mask(rgba[3] > 0)
    return rows * columns
