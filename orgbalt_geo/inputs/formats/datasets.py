"""A vector file on its way to GDAL: checked, copied where need be, counted and measured."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio

from orgbalt_geo import gdal_paths
from orgbalt_geo.arrays import Array
from orgbalt_geo.inputs.formats import extents, files, geojson, gml, mapinfo, shapefiles, signatures
from orgbalt_geo.inputs.formats.extents import Extent
from orgbalt_geo.words import tr

STREAMED_DRIVERS = ("GeoJSON", "ESRIJSON", "TopoJSON", "GML")  # with no index, or row numbers
GEOJSON = (".geojson", ".json")


class Dataset(NamedTuple):
    """A file that has been checked, or the copy made of it, and how GDAL is to open it."""

    path: Path
    prefix: str = ""
    options: dict[str, str] = {}
    encoding: str | None = None
    read_as: dict[str, Any] = {}
    rows: int | None = None  # as counted without GDAL
    features_offered: float = 0


class LayerEntry(NamedTuple):
    name: str
    geometry_type: str | None  # None for a table


def prepare(path: Path, encoding: str | None, scratch: Path) -> Dataset:
    suffix = path.suffix.lower()
    signatures.check(path)
    if suffix == ".shp":
        shapefiles.refuse_unmatched_parts(path)
        encoding, reason = shapefiles.encoding(path, encoding)
        options = shapefiles.open_options(path)
        return Dataset(path, "", options, encoding, {"text": f"{encoding}, {reason}"})
    if suffix in GEOJSON:
        copy = files.scratch_folder(path, scratch) / path.name
        prefix, encoding, rows, offered = geojson.write_copy(path, encoding, copy)
        options = {"DATE_AS_STRING": "YES"} if prefix == geojson.GEOJSON_PREFIX else {}
        return Dataset(copy, prefix, options, None, {"text": encoding}, rows, offered)
    if suffix == ".gml":
        copy = files.scratch_folder(path, scratch) / path.name
        encoding, options, rows, offered = gml.write_copy(path, encoding, copy)
        return Dataset(copy, "", options, None, {"text": encoding}, rows, offered)
    if suffix in mapinfo.SUFFIXES:
        encoding = mapinfo.encoding(path, encoding)
        read_as = {"text": encoding or tr("as its header says")}
        path = mapinfo.with_charset(path, encoding, scratch)
        # GDAL gives the text in UTF-8, whatever the header names.
        return Dataset(path, encoding="utf-8", read_as=read_as, rows=mapinfo.rows(path))
    return Dataset(path)


def layers(dataset: Dataset) -> list[LayerEntry]:
    listed = pyogrio.list_layers(gdal_paths.literal(dataset.path, dataset.prefix))
    return [LayerEntry(name, kind) for name, kind in listed if name != "layer_styles"]


def describe(dataset: Dataset, layer: str) -> dict[str, Any]:
    path = gdal_paths.literal(dataset.path, dataset.prefix)
    info: dict[str, Any] = pyogrio.read_info(
        path, layer, dataset.encoding, force_feature_count=True, **dataset.options
    )
    return info


def rows_and_extent(dataset: Dataset, info: dict[str, Any]) -> tuple[int, Extent]:
    """A small layer is measured whole. A large one is, too, where that is quick."""

    def bounds(start: int = 0, count: int | None = None) -> Array:
        path = gdal_paths.literal(dataset.path, dataset.prefix)
        found: Array = pyogrio.read_bounds(path, info["layer_name"], start, count)[1].T
        return found

    rows, driver = info["features"], info["driver"]
    if rows <= extents.MEASURED_ROWS or driver in STREAMED_DRIVERS:
        if driver == "GPKG":  # its count of rows is stored, too
            return _counted(dataset, info)
        return rows, extents.measured(bounds() if rows else np.zeros((0, 4)))
    if driver == "ESRI Shapefile":
        return rows, extents.measured(shapefiles.record_bounds(dataset.path))
    if driver == "GPKG":
        box = extents.of_geopackage_index(dataset.path, info["layer_name"], info["geometry_name"])
        return (rows, Extent(box, holds_all=True)) if box else (rows, extents.measured(bounds()))
    samples = [bounds(start, extents.SAMPLE_ROWS) for start in extents.sample_starts(rows)]
    extent = extents.sampled(np.concatenate(samples), extents.as_box(info["total_bounds"]))
    return rows, extent if extent.box else extents.measured(bounds())


def _counted(dataset: Dataset, info: dict[str, Any]) -> tuple[int, Extent]:
    # With a filter, GDAL counts the rows and doesn't take the stored number.
    path = gdal_paths.literal(dataset.path)
    bounds = pyogrio.read_bounds(path, info["layer_name"], where="1 = 1")[1].T
    return len(bounds), extents.measured(bounds)
