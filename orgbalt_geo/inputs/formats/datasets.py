"""A vector file on its way to GDAL: checked, copied where need be, counted and measured."""

from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import pyogrio
from pyogrio.errors import GeometryError

from orgbalt_geo.common import gdal_paths, problems
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.inputs.formats import extents, files, geojson, gml, mapinfo, shapefiles, signatures
from orgbalt_geo.inputs.formats.extents import Extent

STREAMED_DRIVERS = ("GeoJSON", "ESRIJSON", "TopoJSON", "GML")  # with no index, or row numbers
GEOJSON = (".geojson", ".json")
# The formats that hold many layers: each one's driver, and the query that lists them.
DATABASES = {
    ".gdb": (
        "OpenFileGDB",
        "SELECT Name FROM GDB_SystemCatalog WHERE Name NOT LIKE 'GDB/_%' ESCAPE '/'",
    ),
    ".gpkg": (
        "GPKG",
        "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')",
    ),
}

ASSUMED_ENCODING = Kind(
    NOTE,
    "Its text names no encoding and is not UTF-8, so it is read as Windows-1257",
    'If its letters come out wrong, give "encoding".',
)


class Dataset(NamedTuple):
    """A file that has been checked, or the copy made of it, and how GDAL is to open it."""

    path: Path
    prefix: str = ""
    options: dict[str, str] = {}
    encoding: str | None = None
    read_as: dict[str, Any] = {}
    rows: int | None = None  # as counted without GDAL
    features_offered: float = 0
    findings: Findings = Findings()


class LayerEntry(NamedTuple):
    name: str
    geometry_type: str | None  # None for a table


def prepare(path: Path, encoding: str | None, scratch: Path) -> Dataset:
    suffix, given = path.suffix.lower(), encoding
    signatures.check(path)
    if suffix == ".shp":
        shapefiles.refuse_unmatched_parts(path)
        encoding, reason, is_stated = shapefiles.encoding(path, encoding)
        options = shapefiles.open_options(path)
        notes = _encoding_notes(path, encoding, is_stated)
        read_as = {"text": f"{encoding}, {reason}"}
        return Dataset(path, "", options, encoding, read_as, findings=notes)
    if suffix in GEOJSON:
        copy = files.scratch_folder(path, scratch) / path.name
        prefix, encoding, rows, offered = geojson.write_copy(path, encoding, copy)
        options = {"DATE_AS_STRING": "YES"} if prefix == geojson.GEOJSON_PREFIX else {}
        notes = _encoding_notes(path, encoding, bool(given))
        return Dataset(copy, prefix, options, None, {"text": encoding}, rows, offered, notes)
    if suffix == ".gml":
        copy = files.scratch_folder(path, scratch) / path.name
        encoding, options, rows, offered = gml.write_copy(path, encoding, copy)
        return Dataset(copy, "", options, None, {"text": encoding}, rows, offered)
    if suffix in mapinfo.SUFFIXES:
        encoding = mapinfo.encoding(path, encoding)
        read_as = {"text": encoding or tr("as its header says")}
        notes = _encoding_notes(path, encoding, bool(given))
        path = mapinfo.with_charset(path, encoding, scratch)
        # GDAL gives the text in UTF-8, whatever the header names.
        return Dataset(path, "", {}, "utf-8", read_as, mapinfo.rows(path), findings=notes)
    return Dataset(path)


def _encoding_notes(path: Path, encoding: str | None, is_stated: bool) -> Findings:
    is_assumed = encoding == "cp1257" and not is_stated
    return problems.of_file(ASSUMED_ENCODING, path.name) if is_assumed else Findings()


def layers(dataset: Dataset) -> list[LayerEntry]:
    path = gdal_paths.literal(dataset.path, dataset.prefix)
    try:
        listed = pyogrio.list_layers(path)
    except GeometryError:  # one layer of a type that pyogrio refuses spoils its whole list
        if dataset.path.suffix.lower() not in DATABASES:
            raise
        _, sql = DATABASES[dataset.path.suffix.lower()]
        names = [name for (name,) in query(dataset.path, sql)]
        listed = [(name, describe(dataset, name)["geometry_type"]) for name in names]
    return [LayerEntry(name, kind) for name, kind in listed if name != "layer_styles"]


def query(path: Path, sql: str) -> list[tuple[Any, ...]]:
    """The rows that a GeoPackage or geodatabase answers with."""
    _, table = pyogrio.read_arrow(gdal_paths.literal(path), sql=sql.strip(), read_geometry=False)
    return list(zip(*table.to_pydict().values(), strict=True))


def geodatabase_definition(path: Path, layer: str) -> ElementTree.Element:
    """The XML that describes a layer. It is empty in the geodatabases of ArcGIS 9."""
    rows = query(path, f"GetLayerDefinition {layer}")
    return ElementTree.fromstring(rows[0][0] if rows and rows[0][0] else "<none/>")


def is_multipatch(dataset: Dataset, info: dict[str, Any]) -> bool:
    if info["driver"] == "OpenFileGDB":
        definition = geodatabase_definition(dataset.path, info["layer_name"])
        return definition.findtext("ShapeType") == "esriGeometryMultiPatch"
    return bool(info["driver"] == "ESRI Shapefile" and info["geometry_type"] == "Unknown")


def describe(dataset: Dataset, layer: str) -> dict[str, Any]:
    """pyogrio's facts of a layer, and under "gdal_name" what to give it to read the layer."""
    name = gdal_paths.literal(dataset.path, dataset.prefix)
    try:
        info: dict[str, Any] = pyogrio.read_info(
            name, layer, dataset.encoding, force_feature_count=True, **dataset.options
        )
    except GeometryError:
        if dataset.path.suffix.lower() not in DATABASES:
            raise
        driver, _ = DATABASES[dataset.path.suffix.lower()]
        name = gdal_paths.untyped(dataset.path, layer)
        info = pyogrio.read_info(name, layer, force_feature_count=True) | {"driver": driver}
    return info | {"gdal_name": name}


def rows_and_extent(dataset: Dataset, info: dict[str, Any]) -> tuple[int, Extent]:
    """A small layer is measured whole. A large one is, too, where that is quick."""

    def bounds(start: int = 0, count: int | None = None) -> Array:
        found: Array = pyogrio.read_bounds(info["gdal_name"], info["layer_name"], start, count)[1].T
        return found

    rows, driver = info["features"], info["driver"]
    if rows <= extents.MEASURED_ROWS or driver in STREAMED_DRIVERS:
        if driver == "GPKG":  # its count of rows is stored, too
            return _counted(info)
        return rows, extents.measured(bounds() if rows else np.zeros((0, 4)))
    if driver == "ESRI Shapefile":
        return rows, extents.measured(shapefiles.record_bounds(dataset.path))
    if driver == "GPKG":
        box = extents.of_geopackage_index(dataset.path, info["layer_name"], info["geometry_name"])
        return (rows, Extent(box, holds_all=True)) if box else (rows, extents.measured(bounds()))
    samples = [bounds(start, extents.SAMPLE_ROWS) for start in extents.sample_starts(rows)]
    extent = extents.sampled(np.concatenate(samples), extents.as_box(info["total_bounds"]))
    return rows, extent if extent.box else extents.measured(bounds())


def _counted(info: dict[str, Any]) -> tuple[int, Extent]:
    # With a filter, GDAL counts the rows and doesn't take the stored number.
    bounds = pyogrio.read_bounds(info["gdal_name"], info["layer_name"], where="1 = 1")[1].T
    return len(bounds), extents.measured(bounds)
