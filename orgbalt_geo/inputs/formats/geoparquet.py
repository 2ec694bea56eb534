"""Open a Parquet file, which is read without GDAL."""

import json
from dataclasses import replace
from pathlib import Path

import pyarrow.parquet as pq

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import (
    extents,
)
from orgbalt_geo.inputs.formats.arrow_cells import to_frame
from orgbalt_geo.inputs.formats.sources import Source, from_frame
from orgbalt_geo.spatial import coordinate_systems


def open_file(path: Path) -> Source:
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
