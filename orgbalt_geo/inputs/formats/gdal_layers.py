"""Vector files that GDAL reads: check or copy one, choose its layer, and open that."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import pyogrio
from pyogrio.errors import DataLayerError, GeometryError

from orgbalt_geo.common import gdal_paths, problems, text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.inputs.formats import extents, files, geojson, gml, mapinfo, shapefiles, signatures
from orgbalt_geo.inputs.formats.extents import Extent
from orgbalt_geo.inputs.formats.sources import Dataset, Source, no_such_layer
from orgbalt_geo.spatial import coordinate_systems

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

INTEGER = re.compile(r"-?\d+")
GEOPACKAGE_DOMAINS = """
    SELECT table_name, column_name, allowed.value, allowed.description
    FROM gpkg_data_columns JOIN gpkg_data_column_constraints AS allowed USING (constraint_name)
    WHERE constraint_type = 'enum'
"""
GEODATABASE_DOMAINS = "SELECT Name, Definition FROM GDB_Items WHERE Definition LIKE '%CodedValue%'"

REGISTER_LAYER_TAKEN = Kind(
    NOTE,
    "Of its several layers, only the one with a register's name is read",
    'To read another, name it with "layer".',
)


class LayerEntry(NamedTuple):
    name: str
    geometry_type: str | None  # None for a table


def prepare(path: Path, encoding: str | None, scratch: Path) -> Dataset:
    """The file, checked for GDAL. GeoJSON and GML reach it only as copies in `scratch`."""
    suffix = path.suffix.lower()
    signatures.check(path)
    if suffix == ".shp":
        return shapefiles.prepare(path, encoding)
    if suffix in GEOJSON:
        return geojson.write_copy(path, encoding, files.scratch_folder(path, scratch) / path.name)
    if suffix == ".gml":
        return gml.write_copy(path, encoding, files.scratch_folder(path, scratch) / path.name)
    if suffix in mapinfo.SUFFIXES:
        return mapinfo.prepare(path, encoding, scratch)
    return Dataset(path)


def list_layers(dataset: Dataset) -> list[LayerEntry]:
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
    """A layer's number of rows and its extent, which is sampled only where measuring is slow."""

    def bounds(start: int = 0, count: int | None = None, where: str | None = None) -> Array:
        _, found = pyogrio.read_bounds(info["gdal_name"], info["layer_name"], start, count, where)
        return found.T

    rows, driver = info["features"], info["driver"]
    if rows <= extents.MEASURED_ROWS or driver in STREAMED_DRIVERS:
        if driver == "GPKG":  # its count of rows is stored too, but with a filter GDAL counts
            every = bounds(where="1 = 1")
            return len(every), extents.measured(every)
        return rows, extents.measured(bounds() if rows else np.zeros((0, 4)))
    if driver == "ESRI Shapefile":
        return rows, extents.measured(shapefiles.record_bounds(dataset.path))
    if driver == "GPKG":
        box = extents.of_geopackage_index(dataset.path, info["layer_name"], info["geometry_name"])
        return rows, Extent(box, holds_all=True) if box else extents.measured(bounds())
    samples = [bounds(start, extents.SAMPLE_ROWS) for start in extents.sample_starts(rows)]
    extent = extents.sampled(np.concatenate(samples), extents.as_box(info["total_bounds"]))
    return rows, extent if extent.box else extents.measured(bounds())


def open_chosen_layer(
    dataset: Dataset, wanted: str | None, geometry: bool | None, register_layers: Collection[str]
) -> Source:
    """The layer that is named, or else the only one that fits. See `open_layer` for the rest."""
    path, layers = dataset.path, dict(list_layers(dataset))
    if wanted is not None:
        chosen = [name for name in layers if name == wanted]
        chosen = chosen or [name for name in layers if text.key(name) == text.key(wanted)]
        if len(chosen) != 1:
            raise no_such_layer(path.name, wanted, layers)
        return open_dataset(dataset, chosen[0])
    fitting = [name for name, kind in layers.items() if bool(kind) != (geometry is False)]
    known = [name for name in fitting if text.key(name) in register_layers]
    chosen = known or fitting or list(layers)
    if len(chosen) != 1:
        raise InputError(
            tr(
                '{file}: has {count} layers: {layers}. Name one, as in "{{path: {file}, layer: '
                '{layer}}}".',
                file=path.name,
                count=len(chosen),
                layers=listing(chosen, 30),
                layer=chosen[0] if chosen else "NAME",
            )
        )
    source = open_dataset(dataset, chosen[0])
    if len(fitting) > 1:
        return source.noting(problems.of_file(REGISTER_LAYER_TAKEN, path.name, value=chosen[0]))
    return source


def open_dataset(dataset: Dataset, layer: str) -> Source:
    """One layer, counted and measured. It is refused if GDAL misses some of the file's rows."""
    name = dataset.path.name
    info = describe(dataset, layer)
    columns, id_column = list(info["fields"]), info["fid_column"]
    if info["driver"] in ("GPKG", "OpenFileGDB") and id_column and id_column not in columns:
        columns.append(id_column)
    has_geometry = info["geometry_type"] is not None
    rows, extent = rows_and_extent(dataset, info) if has_geometry else (info["features"], None)
    in_other_layers = 0
    if dataset.rows is not None:
        others = [other.name for other in list_layers(dataset) if other.name != layer]
        in_other_layers = sum(describe(dataset, other)["features"] for other in others)
        if rows + in_other_layers < dataset.rows:
            raise InputError(
                tr(
                    "{file}: only {count:,} of its {total:,} features can be read. Export it "
                    "again, for example as GeoPackage.",
                    file=name,
                    count=rows + in_other_layers,
                    total=dataset.rows,
                )
            )
    notes = problems.of_file(ASSUMED_ENCODING, name) if dataset.is_encoding_assumed else Findings()
    return Source(
        name=name,
        columns=columns,
        rows=rows,
        path=dataset.path,
        layer=layer,
        driver=info["driver"],
        id_column=id_column,
        encoding=dataset.encoding,
        crs=coordinate_systems.parse(info["crs"], name),
        box=extent.box if extent else None,
        box_holds_all=extent.holds_all if extent else True,
        has_geometry=has_geometry,
        marks={"."} if info["driver"] == "GML" else None,
        read_as={"layer": layer, **dataset.read_as},
        findings=notes,
        gdal_name=info["gdal_name"],
        gdal_options=dataset.options,
        features_offered=dataset.features_offered - in_other_layers,
        is_multipatch=is_multipatch(dataset, info),
        domains=_domains(dataset.path, info),
    )


def _domains(path: Path, info: dict[str, Any]) -> dict[str, dict[int, str]]:
    """Column -> code -> description. `info` is from `describe`."""
    kinds = zip(info["fields"], info["dtypes"], strict=True)
    integers = {column.casefold(): column for column, kind in kinds if kind.startswith("int")}
    if not integers or info["driver"] not in ("GPKG", "OpenFileGDB"):
        return {}
    listed = _geopackage_domains if info["driver"] == "GPKG" else _geodatabase_domains
    found: dict[str, dict[int, str]] = {}
    for column, code, words in listed(path, info["layer_name"]):
        if column.casefold() in integers and INTEGER.fullmatch(text.key(code)) and text.key(words):
            domain = found.setdefault(integers[column.casefold()], {})
            domain[int(text.key(code))] = text.label(words)
    return found


def _geopackage_domains(path: Path, layer: str) -> Iterator[tuple[str, object, object]]:
    """Each column that has a domain, with each of its codes and descriptions."""
    try:
        rows = query(path, GEOPACKAGE_DOMAINS)
    except DataLayerError:  # it has no tables of domains
        return
    for table, column, code, words in rows:
        if str(table).casefold() == layer.casefold():
            yield str(column), code, words


def _geodatabase_domains(path: Path, layer: str) -> Iterator[tuple[str, object, object]]:
    """Each column that has a domain, with each of its codes and descriptions."""
    fields = geodatabase_definition(path, layer).findall(".//GPFieldInfoEx[DomainName]")
    if not fields:
        return
    definitions = dict(query(path, GEODATABASE_DOMAINS))
    for field in fields:
        domain = ElementTree.fromstring(definitions.get(field.findtext("DomainName"), "<none/>"))
        for value in domain.iter("CodedValue"):
            yield field.findtext("Name", ""), value.findtext("Code"), value.findtext("Name")
