"""Read the ground that a layout takes, and whose it is."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely import affinity

from orgbalt_geo import problems
from orgbalt_geo.config import Layer, Lines, Scenario, TurbinePoints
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
    specs = [
        *scenario.footprint,
        *filter(None, [scenario.turbines]),
        *scenario.roads,
        *scenario.cables,
    ]
    read = [(spec, layer) for spec in specs for layer in read_drawn(spec, [column], crs, scratch)]
    drawn = [layer for _, layer in read]
    if scenario.turbine_column and not any(column in layer.cells for layer in drawn):
        drawn[0].source.required(column)
    shared = {text.key(value) for value in scenario.shared} | {""}
    shapes, ids = [], []
    found: list[pd.DataFrame] = []
    for spec, layer in read:
        names = layer.cells.get(column, pd.Series(SHARED, layer.cells.index))
        if isinstance(spec, TurbinePoints):
            polygons = _pads(layer, spec)
            if column not in layer.cells:
                names = pd.Series([f"T{number + 1}" for number in range(len(names))])
            elif (bad := (names == "") | names.duplicated()).any():
                raise InputError(
                    f"{layer.source.name}, row {names.index[bad][0]}: the turbine's id in "
                    f'"{column}" '
                    "is empty or repeated. Give each turbine its own."
                )
        elif isinstance(spec, Lines):
            polygons = shapely.buffer(_only(layer, 1, "line"), spec.width_m / 2, cap_style="flat")
        else:
            polygons = _polygons(layer, found)
        filled = shapely.area(polygons) > 0
        shapes.append(polygons[filled])
        ids += list(names[filled])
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


def _only(layer: Drawn, dimension: int, word: str) -> Shapes:
    wrong = (shapely.get_dimensions(layer.shapes) != dimension) | shapely.is_empty(layer.shapes)
    if dimension == 0:
        wrong |= shapely.get_num_geometries(layer.shapes) != 1
    if wrong.any():
        raise InputError(
            f"{layer.source.name}, row {layer.cells.index[wrong][0]}: is not a {word}. Give only "
            f'{word}s here, and areas under "footprint".'
        )
    return layer.shapes


def _pads(layer: Drawn, spec: TurbinePoints) -> Shapes:
    """Centred on the points. A rectangle's length lies along its bearing, clockwise from north."""
    if spec.radius_m:
        outline = shapely.Point(0, 0).buffer(spec.radius_m, quad_segs=32)
    else:
        assert spec.width_m and spec.length_m
        outline = shapely.box(
            -spec.width_m / 2, -spec.length_m / 2, spec.width_m / 2, spec.length_m / 2
        )
        outline = affinity.rotate(outline, -spec.bearing_deg)
    centres = shapely.get_coordinates(_only(layer, 0, "point"))
    return np.array([affinity.translate(outline, x, y) for x, y in centres])


def read_areas(spec: Layer, crs: CRS, scratch: Path) -> tuple[Shapes, list[Drawn]]:
    """Polygons that only mark an area."""
    drawn = read_drawn(spec, [], crs, scratch)
    return np.concatenate([_polygons(layer, []) for layer in drawn]), drawn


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
                'outline and save it as a polygon, or give lines a width under "roads".'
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
