"""Open a layer: find its files, and their names, encoding and CRS without reading it all."""

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import domains, downloads, extents, files, gdal_layers, tables
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.gdal_layers import GEOJSON, LayerEntry
from orgbalt_geo.inputs.formats.sources import GisSource, Source, from_frame, reading, to_frame
from orgbalt_geo.keys.layers import DrawnLayer, GroupLayer, Layer, PeatDepth, Site, SiteLayer
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box

PARQUET = (".parquet", ".geoparquet")
MAIN_VECTORS = (".gpkg", ".shp", ".gdb", ".fgb", ".kml", ".dxf", *GEOJSON, *PARQUET)
EXCHANGE_VECTORS = (".gml", ".tab", ".mif")  # in a folder, read only if it has none of the above
VECTORS = (*MAIN_VECTORS, *EXCHANGE_VECTORS)
WITH_NAMED_LAYERS = (".gpkg", ".gdb", ".gml", *GEOJSON)
TABLES = (*tables.TEXT_TABLES, *tables.WORKBOOKS)
MIN_SHARED_COLUMNS = 0.6  # as a share. Assumption: files with fewer in common are different layers

READ_TOGETHER = Kind(NOTE, "These files are read together as one layer")
UNLIKE_FILES = Kind(
    WARNING,
    "These files are read together as one layer, though their columns differ",
    'If only one is meant, name it with "layer".',
)
PASSED_OVER = Kind(
    WARNING,
    "These layers are not read, as there are others in a more usual format",
    "If they are meant, give their own path.",
)


def open_layer(
    spec: Layer,
    scratch: Path,
    expected: Collection[str] = (),
    geometry: bool | None = True,
    placed: bool = True,
    wanted: taking.Wanted = taking.AREAS,
    register_layers: Collection[str] = (),
) -> list[Source]:
    """A source for each of the layer's files that has rows.

    `geometry` says whether the layer must have it, has no use for it, or (None) may have it.
    `expected` are column names, by which the header of a table is found. Unless `placed`, the
    CRS is left unchecked. `wanted` says what is taken from a drawing. Of a file's several layers,
    one of `register_layers` is taken if the job names none.
    """
    if isinstance(spec.path, pd.DataFrame):
        name = tr("the job file") if spec.path.attrs.get("inline") else "data frame"
        sources = [from_frame(spec.path, name)]
    else:
        found, passed_over = files.choose(spec.path, _choices(spec.path, not geometry), scratch)
        if spec.layer and len(found) > 1:
            found = _files_of_layer(found, spec.layer, scratch)
        if found[0].suffix.lower() in taking.SUFFIXES:
            sources = _open_drawings(found, spec, wanted)
        else:
            sources = [
                _open_file(path, spec, scratch, expected, geometry, register_layers)
                for path in found
            ]
            sources = _with_notes_on_files(sources, spec.path, passed_over)
    if geometry and not all(source.has_geometry for source in sources):
        raise InputError(
            tr("{file}: has no geometry. Give a GIS layer here.", file=sources[0].name)
        )
    if not any(source.rows for source in sources):
        raise InputError(
            tr("{file}: has no rows. Export it again with its content.", file=sources[0].name)
        )
    sources = [downloads.with_warning(source, sources) for source in sources]
    placed &= geometry is not False
    return [_placed(s, spec) if s.has_geometry and placed else s for s in sources if s.rows]


def open_gis_layer(
    spec: Layer, scratch: Path, wanted: taking.Wanted = taking.AREAS
) -> list[GisSource]:
    """A layer that must have geometry: one source for each of its files."""
    sources = open_layer(spec, scratch, placed=False, wanted=wanted)
    return [_placed(source, spec) for source in sources]


def layer_files(path: Path, scratch: Path, with_tables: bool = True) -> list[Path]:
    """The files behind a path that are read."""
    return files.choose(path, _choices(path, with_tables), scratch)[0]


def _choices(path: Path, with_tables: bool) -> list[Collection[str]]:
    """Suffixes by preference. In an archive, layers go before tables, and those before notes."""
    choices: list[Collection[str]] = [MAIN_VECTORS, EXCHANGE_VECTORS]
    if with_tables and not path.is_dir():
        choices += [[suffix for suffix in TABLES if suffix != ".txt"], [".txt"]]
    return choices


def _with_notes_on_files(
    sources: list[Source], path: Path, passed_over: list[Path]
) -> list[Source]:
    """The sources, of which the first with rows tells which files became one layer."""
    found = Findings()
    read = {Path(source.name).stem.casefold() for source in sources}
    others = [file for file in passed_over if file.stem.casefold() not in read]
    if layers := [file.name for file in others if file.suffix.lower() in VECTORS]:
        found += problems.of_file(PASSED_OVER, path.name, value=listing(layers))
    filled = [source for source in sources if source.rows]
    if len(filled) > 1:
        columns = [set(map(text.key, source.columns)) for source in filled]
        is_alike = len(set.intersection(*columns)) >= MIN_SHARED_COLUMNS * max(map(len, columns))
        kind = READ_TOGETHER if is_alike else UNLIKE_FILES
        found += problems.of_file(kind, path.name, value=listing(s.name for s in filled))
    first = next(iter(filled), None)
    return [s.noting(found) if s is first else s for s in sources]


def _files_of_layer(paths: list[Path], layer: str, scratch: Path) -> list[Path]:
    """A layer's name may be that of a file among others. Other files may hold that layer too."""
    key = text.key(layer)
    if not any(text.key(path.stem) == key for path in paths):
        return paths

    def holds_layer(path: Path) -> bool:
        if path.suffix.lower() not in WITH_NAMED_LAYERS:
            return False
        return any(text.key(entry.name) == key for entry in list_layers(path, scratch))

    return [path for path in paths if text.key(path.stem) == key or holds_layer(path)]


def list_layers(path: Path, scratch: Path) -> list[LayerEntry]:
    """The layers of one vector file from `layer_files`. It needs no job and no CRS."""
    with reading(path.name):
        if path.suffix.lower() in PARQUET:
            return [LayerEntry(path.stem, "Unknown" if _open_parquet(path).has_geometry else None)]
        return gdal_layers.list_layers(gdal_layers.prepare(path, None, scratch))


def resolve_crs(name: str, stated: CRS | None, given: str | None, box: Box | None) -> CRS:
    """The CRS that the job gives, or else the one that the file states, checked against `box`."""
    crs = coordinate_systems.parse(given, name) if given else stated
    if crs is None:
        cause = tr(
            "{file}: has no CRS (coordinate system) for its coordinates; a shapefile keeps it in "
            "its .prj file.",
            file=name,
        )
        remedy = (
            coordinate_systems.advice([boxes.centre(box)]) if box else tr('Give the key "crs".')
        )
        raise InputError(f"{cause} {remedy}")
    if box is not None:
        coordinate_systems.check_position(name, crs, box)
    return crs


def _placed(source: Source, spec: Layer) -> GisSource:
    crs = resolve_crs(source.name, source.crs, spec.crs, source.box)
    read_as = source.read_as | {"crs": coordinate_systems.label(crs)}
    if spec.crs:
        read_as["crs_in_file"] = coordinate_systems.label(source.crs) if source.crs else None
    return GisSource(**vars(replace(source, crs=crs, read_as=read_as)))


def _open_file(
    path: Path,
    spec: Layer,
    scratch: Path,
    expected: Collection[str],
    geometry: bool | None,
    register_layers: Collection[str],
) -> Source:
    suffix = path.suffix.lower()
    if suffix in TABLES:
        table = tables.read_table(path, expected, spec.layer, spec.encoding)
        tables.refuse_totals(table)
        source = from_frame(table.cells, path.name)
        source = replace(source, merged=table.merged, findings=table.findings)
        read_as = {"text": table.read_as}
        return replace(source, frame=table.cells, marks={table.usual_mark}, read_as=read_as)
    with reading(path.name):
        if suffix in PARQUET:
            return _open_parquet(path)
        dataset = gdal_layers.prepare(path, spec.encoding, scratch)
        source = gdal_layers.open_chosen_layer(dataset, spec.layer, geometry, register_layers)
    return _with_coded_values(source, spec) if source.domains else source


def _with_coded_values(source: Source, spec: Layer) -> Source:
    """The source, with its coded values read as its role needs. Stands do so later."""
    if isinstance(spec, SiteLayer) and not spec.everywhere:
        names = [spec.column] if spec.column else Site.model_fields
        columns = filter(None, map(source.column, names))
        return domains.as_classes(source, dict.fromkeys(columns, spec.classes))
    if isinstance(spec, PeatDepth):
        return domains.as_numbers(source, source.columns)
    if isinstance(spec, GroupLayer | DrawnLayer):
        return domains.as_names(source, source.columns)
    return source


def _open_drawings(paths: list[Path], spec: Layer, wanted: taking.Wanted) -> list[Source]:
    with reading(paths[0].name):
        drawings = [taking.read_drawing(path, spec.encoding) for path in paths]
    crs = coordinate_systems.parse(spec.crs, paths[0].name)
    sources = []
    for drawing, taken in taking.take_all(drawings, wanted, spec.layer, crs):
        cells = taken.cells
        if not wanted.where and not cells.index.is_unique:  # the parts of a block share a row
            cells = cells.set_axis(range(1, len(cells) + 1))
        source = Source(
            drawing.name,
            list(cells.columns),
            len(cells),
            driver=drawing.format,
            crs=drawing.crs,
            box=extents.as_box(shapely.total_bounds(taken.shapes)),
            frame=cells,
            shapes=taken.shapes,
            marks={"."},
            read_as={"layer": spec.layer, "taken": wanted.sort, "scaled_by": taken.factor},
            findings=taken.findings,
        )
        sources.append(source)
    return sources


def _open_parquet(path: Path) -> Source:
    """A Parquet file is read without GDAL."""
    with pq.ParquetFile(path) as file:
        schema, rows = file.schema_arrow, file.metadata.num_rows
        if b"geo" not in (schema.metadata or {}):
            return from_frame(to_frame(file.read()), path.name)
        try:
            geo = json.loads(schema.metadata[b"geo"])
            layer = geo["primary_column"]
            about = geo["columns"][layer]
            is_wkb = about["encoding"] == "WKB" and schema.field(layer) is not None
        except (ValueError, KeyError, TypeError):
            raise InputError(
                tr(
                    "{file}: its description of the geometry is damaged. Export it again.",
                    file=path.name,
                )
            ) from None
        columns = [name for name in schema.names if name not in geo["columns"]]
        if not is_wkb:
            import geopandas

            shapes = geopandas.read_parquet(path, columns=[layer]).geometry.array
            frame = geopandas.GeoDataFrame(to_frame(file.read(columns)), geometry=shapes)
            return from_frame(frame, path.name)
        extent = extents.of_parquet(file, layer, extents.as_box(about.get("bbox")))
    crs = coordinate_systems.parse(about.get("crs", "OGC:CRS84"), path.name)
    source = Source(path.name, columns, rows, path, layer, "Parquet", crs=crs)
    return replace(source, box=extent.box, box_holds_all=extent.holds_all)
