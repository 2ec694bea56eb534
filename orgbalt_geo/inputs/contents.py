"""What a file holds, found without a job: for `inspect` and `init`."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.inputs import soil_maps
from orgbalt_geo.inputs.formats import features, files, openers, rasters
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.points.lists import PointList
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.spatial import repair
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA, reproject, true_area_ha, working_crs

Format = Literal["layers", "drawing", "raster", "table"]
Role = Literal["stands", "soil map", "site layer", "areas", "lines", "points", "table"]

FORMATS: dict[Format, tuple[str, ...]] = {
    "layers": tuple(suffix for suffix in openers.VECTORS if suffix not in taking.SUFFIXES),
    "drawing": taking.SUFFIXES,
    "raster": tuple(rasters.DRIVERS),
    "table": openers.TABLES,
}
STAND_WORDS = ("species", "land_use", "tree_carbon_t_ha")
SITE_WORDS = ("soil", "site_type")


class ShapeCounts(NamedTuple):
    """How many shapes there are of each kind, and their sizes, which are NaN with no CRS."""

    polygons: int
    lines: int
    points: int
    empty: int
    area_ha: float
    length_km: float


def format_of(path: Path) -> Format:
    return next(name for name, suffixes in FORMATS.items() if path.suffix.lower() in suffixes)


def data_files(path: Path, scratch: Path) -> list[Path]:
    """Every file behind a path that we can read, of whatever kind."""
    every = [suffix for suffixes in FORMATS.values() for suffix in suffixes]
    return files.of_any_kind(path, every, scratch)


def open_source(path: Path, layer: str | None, scratch: Path) -> Source:
    spec = Layer(path=path, layer=layer)
    opened = openers.open_layer(
        spec,
        scratch,
        opening.HEADER_WORDS,
        geometry=None,
        placed=False,
        register_layers=opening.LAYER_NAMES,
    )
    return opened[0]


def first_shapes(source: Source) -> Shapes:
    """All of a small layer, and the first slice of a large one."""
    return features.read(source, [], features.slices(source)[0]).shapes


def count_shapes(shapes: Shapes, crs: CRS | None) -> ShapeCounts:
    """The numbers of polygons, lines and points, with their true area (ha) and length (km)."""
    empty = shapely.is_empty(shapes)
    dimension = np.where(empty, -1, shapely.get_dimensions(shapes))
    area_ha = length_km = np.nan
    if crs is not None and not empty.all():
        working = working_crs(crs, tuple(shapely.total_bounds(shapes)))
        moved = reproject(shapes, crs, working)
        area_ha = true_area_ha(repair.repaired(moved[dimension == 2]).shapes, working).sum()
        length_km = shapely.length(moved[dimension == 1]).sum() / 1000
    polygons, lines, points = (int((dimension == one).sum()) for one in (2, 1, 0))
    return ShapeCounts(polygons, lines, points, int(empty.sum()), area_ha, length_km)


def with_metric_sizes(counted: ShapeCounts, shapes: Shapes) -> ShapeCounts:
    """With the sizes that shapes of no known CRS have if their unit is the metre."""
    lines = shapes[shapely.get_dimensions(shapes) == 1]
    area_ha = shapely.area(shapes).sum() / M2_PER_HA
    return counted._replace(area_ha=area_ha, length_km=shapely.length(lines).sum() / 1000)


def lists_points(listed: PointList) -> bool:
    """Whether it is a list of points, and not a table of stands that has coordinates too."""
    headings = set(map(text.key, listed.table.cells.columns))
    return bool(listed.pairs) and headings.isdisjoint(STAND_WORDS)


def role_of(source: Source, shapes: Shapes) -> Role:
    """The most likely use of a layer."""
    if opening.recognised(source) != OWN_LAYOUT:  # even with a soil map's columns joined to it
        return "stands"
    if soil_maps.recognised(source):
        return "soil map"
    if any(map(source.column, STAND_WORDS)):
        return "stands"
    if not source.has_geometry:
        return "table"
    if any(map(source.column, SITE_WORDS)):
        return "site layer"
    dimensions = set(shapely.get_dimensions(shapes[~shapely.is_empty(shapes)]))
    return "points" if dimensions == {0} else "lines" if dimensions == {1} else "areas"


def raster_values(path: Path) -> pd.Series:
    """The number of cells of each value, commonest first. A large raster is sampled."""
    return pd.Series(rasters.sample(path)).value_counts()
