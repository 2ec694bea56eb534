"""Layers that planners draw, in any format, and the areas, lines and points in them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Flags, Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import Findings, Kind
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats import features, openers, sources
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.drawings.taking import AREAS, Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.overlay_layers import EMPTY, REPAIRED
from orgbalt_geo.inputs.points import placing
from orgbalt_geo.keys.layers import DrawnLayer
from orgbalt_geo.spatial import coordinate_systems, repair
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

NOT_A_POINT = gettext_noop(
    '{file}, row {row}: is not a point. Give only points here, and areas under "footprint".'
)
NOT_A_LINE = gettext_noop(
    '{file}, row {row}: is not a line. Give only lines here, and areas under "footprint".'
)
LINE_FOR_AREA = gettext_noop(
    "{file}, row {row}: is a line, and areas are needed here. Close the outline and save it as a "
    'polygon, or give lines a width under "roads".'
)
POINT_FOR_AREA = gettext_noop(
    "{file}, row {row}: is a point, and areas are needed here. Give polygons, or give points a pad "
    'under "turbines".'
)
NOT_A_NUMBER = gettext_noop(
    "{file}, row {row}: the line has a coordinate that is no number. Draw it again."
)
NOT_AN_AREA = gettext_noop(
    "{file}, row {row}: is a point or a line, and areas are needed here. Give polygons."
)


class Drawn(NamedTuple):
    """The features of one layer, in the working CRS."""

    source: GisSource
    shapes: Shapes
    cells: pd.DataFrame
    sha256: str

    @property
    def is_drawing(self) -> bool:
        return self.source.driver in ("DXF", "KML")

    def where(self, wanted: Flags) -> "Drawn":
        return self._replace(shapes=self.shapes[wanted], cells=self.cells[wanted])

    def with_collections_split(self) -> "Drawn":
        """The same with a feature for each part of a collection, which may mix areas and lines."""
        is_collection = shapely.get_type_id(self.shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
        is_collection &= ~shapely.is_empty(self.shapes)
        if not is_collection.any():
            return self
        parts, owner = shapely.get_parts(self.shapes[is_collection], return_index=True)
        rows = np.append(np.flatnonzero(~is_collection), np.flatnonzero(is_collection)[owner])
        order = np.argsort(rows, kind="stable")
        shapes = np.append(self.shapes[~is_collection], parts)[order]
        split = self._replace(shapes=shapes, cells=self.cells.take(rows[order]))
        return split.with_collections_split()

    def without_remark(self, kind: Kind) -> "Drawn":
        found = self.source.findings
        parts = tuple(part[part["cause"] != kind.cause] for part in found.parts)
        return self._replace(source=replace(self.source, findings=replace(found, parts=parts)))


class Area(NamedTuple):
    shape: Geometry
    findings: Findings


class Polygons(NamedTuple):
    shapes: Shapes  # one for each feature
    findings: Findings


class Bands(NamedTuple):
    shapes: Shapes
    lines: Shapes
    owners: pd.Series


def read_drawn(
    spec: DrawnLayer,
    columns: list[str],
    where: ReferenceExtent,
    scratch: Path,
    wanted: Wanted,
    id_as: str | None = None,
) -> list[Drawn]:
    """The features of each of the layer's files, with those of `columns` that it has, as text.

    `wanted` says what is taken from a DXF or KML file. Any other layer is read whole. The ids of a
    list of points are also given in the column `id_as`.
    """
    wanted = wanted._replace(where=where, leave_out=spec.leave_out, outermost=spec.outermost)
    wanted = wanted._replace(with_labels=wanted.with_labels and bool(columns))
    found = []
    if placing.is_list(spec, scratch):
        opened = placing.open_points(spec, where, scratch, id_as)
    else:
        opened = openers.open_gis_layer(spec, scratch, wanted)
    for source in opened:
        names = {name: column for name in columns if (column := source.column(name))}
        read = features.read(source, list(names.values()))
        cells = pd.DataFrame(
            {name: text.labels(read.cells[column]).to_numpy() for name, column in names.items()},
            read.cells.index,
        )
        shapes = coordinate_systems.reproject(read.shapes, source.crs, where.crs)
        found.append(Drawn(source, shapes, cells, read.sha256))
    if spec.leave_out and not found[0].is_drawing:
        raise InputError(
            tr(
                '{file}: "leave_out" works only for DXF and KML. Remove it, and delete those '
                "features from the layer.",
                file=found[0].source.name,
            )
        )
    return found


def polygons(layer: Drawn) -> Polygons:
    """The layer's polygons, made valid. One with lines or points is refused."""
    rows, name = layer.cells.index, layer.source.name
    empty, dimensions = shapely.is_empty(layer.shapes), shapely.get_dimensions(layer.shapes)
    _refuse_rows(layer, ~empty & (dimensions == 1), LINE_FOR_AREA)
    _refuse_rows(layer, ~empty & (dimensions == 0), POINT_FOR_AREA)
    valid, was_invalid = repair.repaired(layer.shapes)
    found = [
        problems.of_file(kind, name, value=tr("row {rows}", rows=listing(rows[at], 5)))
        for kind, at in ((REPAIRED, was_invalid), (EMPTY, empty))
        if at.any()
    ]
    return Polygons(valid, problems.combine(found))


def points_or_lines(layer: Drawn, dimension: int) -> Shapes:
    """The shapes of a layer that must hold only single points (0) or only lines (1)."""
    wrong = (shapely.get_dimensions(layer.shapes) != dimension) | shapely.is_empty(layer.shapes)
    if dimension == 0:
        wrong |= shapely.get_num_geometries(layer.shapes) != 1
    _refuse_rows(layer, wrong, NOT_A_LINE if dimension else NOT_A_POINT)
    return layer.shapes


def _refuse_rows(layer: Drawn, wrong: Flags, message: str) -> None:
    if wrong.any():
        raise InputError(tr(message, file=layer.source.name, row=layer.cells.index[wrong][0]))


def bands(layer: Drawn, width_m: float, owners: pd.Series) -> Bands:
    """The ground along lines. In a drawing, an owner's segments are joined, so bends are whole."""
    lines = points_or_lines(layer, 1)
    _refuse_rows(layer, ~np.isfinite(shapely.length(lines)), NOT_A_NUMBER)
    if layer.is_drawing:
        number, distinct = pd.factorize(owners)
        order = np.argsort(number, kind="stable")
        joined = shapely.line_merge(shapely.multilinestrings(lines[order], indices=number[order]))
        lines, number = shapely.get_parts(joined, return_index=True)
        owners = pd.Series(distinct[number])
    return Bands(shapely.buffer(lines, width_m / 2, cap_style="flat"), lines, owners)


def read_area(
    role: str, specs: Sequence[DrawnLayer], where: ReferenceExtent, scratch: Path
) -> Area:
    """Layers that only mark an area, as one geometry."""
    shapes, found = [shapely.Polygon()], Findings()
    for spec in specs:
        for layer in read_drawn(spec, [], where, scratch, AREAS):
            is_area = shapely.get_dimensions(layer.shapes) == 2
            _refuse_rows(
                layer, ~is_area & (shapely.get_num_coordinates(layer.shapes) > 0), NOT_AN_AREA
            )
            areas = polygons(layer)
            shapes += list(areas.shapes)
            found += provenance.of_input(role, layer.source, [layer.sha256], where.crs)
            found += areas.findings
    return Area(shapely.union_all(shapes), found)


def has_points(spec: DrawnLayer, scratch: Path) -> bool:
    """Whether the layer is a drawing with points in it. Wide circles and blocks are areas."""
    if not isinstance(spec.path, Path):
        return False
    paths = openers.layer_files(spec.path, scratch, with_tables=False)
    if paths[0].suffix.lower() not in taking.SUFFIXES:
        return False
    crs = coordinate_systems.parse(spec.crs, paths[0].name)
    with sources.reading(paths[0].name):
        drawings = [taking.read_drawing(path, spec.encoding) for path in paths]
    return any(taking.has_probes(drawing, spec.leave_out, spec.layer, crs) for drawing in drawings)
