"""Read the ground that a layout takes, and whose it is."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo import problems
from orgbalt_geo.config import Layer, Scenario
from orgbalt_geo.errors import InputError, listing
from orgbalt_geo.inputs import features, sources, text
from orgbalt_geo.inputs.covers import EMPTY, REPAIRED
from orgbalt_geo.inputs.sources import Source
from orgbalt_geo.problems import WARNING, Kind
from orgbalt_geo.spatial import crs as crss
from orgbalt_geo.spatial import repair
from orgbalt_geo.spatial.crs import Shapes

SHARED = ""
CLOSED_WITHIN_M = 0.01

NO_TURBINES = Kind(
    WARNING,
    "No feature has a turbine id, so there are no results per turbine",
    'Name the column that holds the ids with "turbine_column".',
)
MARKERS = Kind(WARNING, "Points and labels have no area and are left out")
SPELLINGS = Kind(WARNING, "Turbine ids that differ only in their spelling are read as one")


class Drawn(NamedTuple):
    """The features of one file, in the working CRS."""

    source: Source
    shapes: Shapes
    cells: pd.DataFrame
    sha256: str


class Footprint(NamedTuple):
    shapes: Shapes
    turbines: list[str]  # SHARED for roads and cables
    drawn: list[Drawn]
    problems: list[pd.DataFrame]


def read_drawn(spec: Layer, columns: list[str], crs: CRS, scratch: Path) -> list[Drawn]:
    """Those of `columns` that the layer has come along, as text, under the names asked for."""
    found = []
    for source in sources.open_layer(spec, scratch):
        names = {column: name for name in columns if (column := source.column(name))}
        read = features.read(source, list(names))
        assert read.shapes is not None and source.crs is not None
        cells = pd.DataFrame(
            {name: text.labels(read.cells[column]) for column, name in names.items()},
            read.cells.index,
        )
        found.append(
            Drawn(source, crss.reproject(read.shapes, source.crs, crs), cells, read.sha256)
        )
    return found


def read_footprint(name: str, scenario: Scenario, crs: CRS, scratch: Path) -> Footprint:
    column = scenario.turbine_column or "turbine"
    drawn = [d for spec in scenario.footprint for d in read_drawn(spec, [column], crs, scratch)]
    if scenario.turbine_column and not any(column in layer.cells for layer in drawn):
        drawn[0].source.required(column)
    shared = {text.key(value) for value in scenario.shared} | {""}
    shapes, ids = [], []
    found: list[pd.DataFrame] = []
    for layer in drawn:
        polygons = _polygons(layer, found)
        filled = shapely.area(polygons) > 0
        shapes.append(polygons[filled])
        ids += (
            list(layer.cells[column][filled]) if column in layer.cells else [SHARED] * filled.sum()
        )
    if not ids:
        raise InputError(f"{drawn[0].source.name}: has no polygon with any area. Give polygons.")

    spelt: dict[str, str] = {}
    turbines = [
        SHARED if text.key(id_) in shared else spelt.setdefault(id_.casefold(), id_) for id_ in ids
    ]
    if merged := sorted(set(ids) - set(turbines) - {i for i in ids if text.key(i) in shared}):
        found.append(problems.of_file(SPELLINGS, drawn[0].source.name, column, listing(merged)))
    if not spelt:
        found.append(problems.of_file(NO_TURBINES, drawn[0].source.name, value=name))
    return Footprint(np.concatenate(shapes), turbines, drawn, found)


def _polygons(layer: Drawn, found: list[pd.DataFrame]) -> Shapes:
    """Drawings hold outlines as closed lines, which become polygons."""
    shapes, rows, name = layer.shapes.copy(), layer.cells.index, layer.source.name
    empty, dimensions = shapely.is_empty(shapes), shapely.get_dimensions(shapes)
    is_drawing = layer.source.driver in ("DXF", "KML", "LIBKML")
    for index in np.flatnonzero(~empty & (dimensions == 1)):
        lines = shapely.get_parts(shapely.line_merge(shapes[index]))
        gaps = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
        closed = (gaps <= CLOSED_WITHIN_M) & (shapely.get_num_points(lines) >= 4)
        if not (is_drawing and closed.all()):
            raise InputError(
                f"{name}, row {rows[index]}: is a line, and a footprint needs areas. Close the "
                'outline and save it as a polygon, or give lines a width under "lines".'
            )
        shapes[index] = shapely.MultiPolygon([shapely.Polygon(line.coords) for line in lines])
    points = ~empty & (dimensions == 0)
    if points.any() and not is_drawing:
        raise InputError(
            f"{name}, row {rows[points][0]}: is a point, and a footprint needs areas. Give "
            'polygons, or give points a pad under "turbines".'
        )
    valid, was_invalid = repair.repaired(shapes)
    for kind, at in ((REPAIRED, was_invalid), (EMPTY, empty), (MARKERS, points)):
        if at.any():
            found.append(problems.of_file(kind, name, value=f"row {listing(rows[at], 5)}"))
    return valid
