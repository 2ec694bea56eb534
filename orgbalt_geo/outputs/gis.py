"""GIS files: GeoPackage, GeoParquet and shapefiles, streamed part by part, and GeoTIFF."""

import json
import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio

from orgbalt_geo.common import disk, gdal_paths
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.outputs import catalogue, styles
from orgbalt_geo.outputs.colours import map_classes
from orgbalt_geo.outputs.outcome import GEOMETRY_TYPE, ResultLayer
from orgbalt_geo.outputs.tables import write_csv
from orgbalt_geo.spatial import grids

SAMPLE_PER_PART = 2000


def _described(table: pa.Table, language: str) -> pa.Schema:
    fields = []
    for field in table.schema:
        about = catalogue.column(field.name, language)
        metadata = {
            "GDAL:OGR:alternative_name": catalogue.heading(field.name, language),
            "GDAL:OGR:comment": about.description,
            "unit": about.unit,
        }
        fields.append(field if field.name == "geometry" else field.with_metadata(metadata))
    return pa.schema(fields)


def _stream(layer: ResultLayer, language: str) -> tuple[pa.Schema, Iterator[pa.Table]]:
    tables = layer.tables()
    first = next(tables)
    schema = _described(first, language)
    return schema, (table.cast(schema) for table in chain([first], tables))


def _write(
    path: Path, layer: ResultLayer, schema: pa.Schema, tables: Iterator[pa.Table], /, **options: Any
) -> None:
    batches = (batch for table in tables for batch in table.to_batches())
    if layer.crs is not None:
        crs, sort = layer.crs.to_wkt(), "LineString" if layer.has_lines else GEOMETRY_TYPE
        options |= {"geometry_name": "geometry", "geometry_type": sort, "crs": crs}
    try:
        reader = pa.RecordBatchReader.from_batches(schema, batches)
        with gdal_paths.writable(path) as name:
            pyogrio.write_arrow(reader, name, **options)
    except (pyogrio.errors.DataLayerError, pyogrio.errors.DataSourceError) as error:
        raise disk.as_os_error(error, path) from error


def write_geopackage(layers: dict[str, ResultLayer], path: Path, language: str) -> None:
    """Write the layers, with their QGIS styles and their headings in this language."""
    looks = {}
    for name, layer in layers.items():
        schema, tables = _stream(layer, language)
        sample: list[Array] = [np.zeros(0)]  # by which the colours are classed
        if layer.colour_by:
            tables = _sampled(tables, layer.colour_by.column, sample)
        # Version 1.2 opens without a warning in every QGIS 3.
        options = {"layer": name, "driver": "GPKG", "dataset_options": {"VERSION": "1.2"}}
        _write(path, layer, schema, tables, **options)
        if layer.crs is None or layer.has_lines:
            continue
        if layer.colour_by:
            column, high_is_good = layer.colour_by
            classes = map_classes(np.concatenate(sample), high_is_good)
            looks[name] = styles.graduated(column, classes, catalogue.column(column, language).unit)
        elif layer.categorise_by:
            column = layer.categorise_by
            values = layer.frame()[column].unique()
            labels = {value: catalogue.cell_text(column, value, language) for value in values}
            looks[name] = styles.categorised(column, labels)
        else:
            looks[name] = styles.outlined(layer.label_by)
        headings = {n: catalogue.heading(n, language) for n in schema.names if n != "geometry"}
        styles.add_aliases(looks[name], headings)
    if looks:
        disk.retry_if_locked(partial(styles.store, path, looks))


def _sampled(tables: Iterator[pa.Table], column: str, sample: list[Array]) -> Iterator[pa.Table]:
    """The tables, from which some values are added to `sample` as they pass, to read them once."""
    for table in tables:
        stride = len(table) // SAMPLE_PER_PART + 1
        sample.append(table[column].to_numpy()[::stride].copy())
        yield table


def write_parquet(layer: ResultLayer, path: Path, language: str | None = "en") -> None:
    """Write a layer as (Geo)Parquet. With no language, its columns get no descriptions."""
    schema, tables = _stream(layer, language or "en")
    if language is None:
        schema = pa.schema([field.remove_metadata() for field in schema])
    if layer.crs is not None:
        column = {
            "encoding": "WKB",
            "geometry_types": [GEOMETRY_TYPE],
            "crs": layer.crs.to_json_dict(),
        }
        geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
        schema = schema.with_metadata({"geo": json.dumps(geo)})
    words = [f.name for f in schema if pa.types.is_large_string(f.type) and f.name != "stand_id"]
    with pq.ParquetWriter(
        path, schema, use_dictionary=words, write_statistics=["stand_id"]
    ) as writer:
        for table in tables:
            writer.write_table(table)


def short_names(names: list[str]) -> list[str]:
    """The catalogue's short names; a user's column is cut to ten letters and kept distinct."""
    taken = [catalogue.columns()[n].short if n in catalogue.columns() else "" for n in names]
    for index, name in enumerate(names):
        plain = re.sub(
            r"\W", "_", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        )
        options = chain([plain[:10]], (f"{plain[:7]}_{n}" for n in range(1, 100)))
        used = {short.lower() for short in taken}
        taken[index] = taken[index] or next(o for o in options if o.lower() not in used)
    return taken


def write_shapefiles(layers: dict[str, ResultLayer], folder: Path, language: str) -> None:
    """Write the layers that have shapes, and fields.csv, which explains their short names."""
    folder.mkdir()
    key = []
    for name, layer in layers.items():
        if layer.crs is None:
            continue
        schema, tables = _stream(layer, language)
        theirs = layer.request_fields or {}
        short = short_names([theirs.get(column, column) for column in schema.names])
        key += [(name, s, n) for s, n in zip(short, schema.names, strict=True) if n != "geometry"]
        schema = pa.schema([pa.field(s, f.type) for s, f in zip(short, schema, strict=True)])
        renamed = (table.rename_columns(schema.names) for table in tables)
        path = folder / f"{name}.shp"
        _write(path, layer, schema, renamed, driver="ESRI Shapefile", encoding="UTF-8")
    write_csv(pd.DataFrame(key, columns=["layer", "field", "column"]), folder / "fields.csv")


def write_geotiff(layer: pd.DataFrame, column: str, cell_m: float, path: Path) -> None:
    """Write a GeoDataFrame's column as a cloud-optimised GeoTIFF, by the cells' centres."""
    import rasterio

    west, south, east, north = layer.total_bounds
    west, north = west // cell_m * cell_m, -(-north // cell_m) * cell_m
    shape = int(np.ceil((north - south) / cell_m)), int(np.ceil((east - west) / cell_m))
    cells = grids.burn(
        layer.geometry.to_numpy(), layer[column].to_numpy(), west, north, cell_m, shape
    )
    transform = rasterio.Affine(cell_m, 0, west, 0, -cell_m, north)
    options = {
        "crs": layer.crs.to_wkt(),
        "transform": transform,
        "nodata": np.nan,
        "compress": "deflate",
    }
    size = {"height": shape[0], "width": shape[1], "count": 1, "dtype": "float32"}
    # Through memory, since GDAL reports a full disk in many ways, or not at all.
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="COG", resampling="average", **size, **options) as raster:
            raster.write(cells, 1)
            raster.set_band_description(1, column)
            raster.set_band_unit(1, catalogue.column(column).unit)
        path.write_bytes(memory.read())
