"""Put a list of points on the map. Where the stands lie decides what the list leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import files, openers, tables
from orgbalt_geo.inputs.formats.sources import GisSource, numbered
from orgbalt_geo.inputs.formats.tables import Table
from orgbalt_geo.inputs.points import coordinates, lists
from orgbalt_geo.inputs.points.lists import Pair, PointList
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.spatial import coordinate_systems
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

# Distances from the box around the stands.
AMONG_M = 200
NEAR_M = 5_000
SAME_PLACE_M = 5  # within which two pairs of columns give the same point
COARSE_DECIMALS = 3  # of a degree, which is about 100 m

ORDER = Kind(NOTE, "The stands' position shows which coordinate is the northing or latitude")
SWAPPED = Kind(
    WARNING,
    "The coordinates fit the stands only when swapped, and are read so",
    "Check the headings.",
)
DEGREES = Kind(NOTE, "The coordinates are degrees, and are read in this CRS")
STANDS_CRS = Kind(
    WARNING,
    "No CRS is given, and the points lie among the stands in theirs, so it is used",
    'To confirm it, give "crs".',
)
FAR = Kind(WARNING, "Points lie far from all stands", "Check their coordinates.")
COARSE = Kind(WARNING, "The degrees are rounded to about 100 m or more", "Give five decimals.")
PAIR_TAKEN = Kind(NOTE, "Several pairs of columns could hold the coordinates, and these are read")
IDS = Kind(NOTE, 'The points are named by this column, unless "turbine_column" gives another')


@dataclass(frozen=True)
class ListSource(GisSource):
    """A placed list, with the texts around its header, which may name a column's unit."""

    whole_headings: Mapping[str, str] = field(default_factory=dict)
    titles: Sequence[str] = ()


class _Reading(NamedTuple):
    """One way to read the coordinates."""

    pair: Pair
    is_swapped: bool  # the pair's second column runs east
    crs: CRS
    east: Array
    north: Array
    working_xy: Array  # in the stands' CRS
    distance_m: Array  # from the box around the stands

    @property
    def north_column(self) -> str:
        return self.pair.first if self.is_swapped else self.pair.second

    @property
    def east_column(self) -> str:
        return self.pair.second if self.is_swapped else self.pair.first

    def lies_within(self, margin_m: float) -> bool:
        return bool(np.mean(self.distance_m <= margin_m) >= 0.5)


def is_list(spec: Layer, scratch: Path) -> bool:
    """Whether the layer is a table, or an archive that has tables and no map."""
    if isinstance(spec.path, pd.DataFrame):
        return getattr(spec.path, "active_geometry_name", None) is None
    if spec.path.suffix.lower() not in files.ARCHIVES:
        return spec.path.suffix.lower() in openers.TABLES
    return openers.layer_files(spec.path, scratch)[0].suffix.lower() in openers.TABLES


def open_points(
    spec: Layer, where: ReferenceExtent, scratch: Path, id_as: str | None = None
) -> list[GisSource]:
    """One source for each file. Its ids are also in the column `id_as`, unless it has that."""
    if isinstance(spec.path, pd.DataFrame):
        found = [lists.from_cells("data frame", numbered(spec.path, ""), "")]
    else:
        paths = openers.layer_files(spec.path, scratch)
        found = [lists.read_list(path, spec.layer, spec.encoding) for path in paths]
    return [_source(points, spec.crs, where, id_as) for points in found]


def _source(
    points: PointList, given_crs: str | None, where: ReferenceExtent, id_as: str | None
) -> GisSource:
    table, cells = points.table, points.table.cells
    if not points.pairs:
        for name in cells.columns:
            tables.refuse_error_cells(table.name, cells[name])
        raise lists.no_coordinates(table)
    tables.refuse_totals(table)
    crs = coordinate_systems.parse(given_crs, table.name)
    reading = _best_reading(table, _readings(points, crs, where), has_crs=crs is not None)
    _refuse_swapped_rows(table, reading, where)

    read_as = {
        "text": table.read_as,
        "crs": coordinate_systems.label(reading.crs),
        "east": reading.east_column,
        "north": reading.north_column,
    }
    remarks = table.findings + _remarks(points, reading, crs)
    if id_as and points.id_column:
        given_ids = table.column(id_as)
        # A column that says "V162" in every row names the model, and no turbine.
        is_one_model = given_ids is not None and text.labels(given_ids).nunique() == 1
        ids = cells[points.id_column] if given_ids is None or is_one_model else given_ids
        tables.refuse_error_cells(table.name, ids)
        cells = cells.assign(**{id_as if given_ids is None else str(given_ids.name): ids})
        read_as["ids"] = str(ids.name)
        if ids is not given_ids:
            remarks += problems.of_file(IDS, table.name, value=str(ids.name))
    east, north = reading.east, reading.north
    return ListSource(
        table.name,
        list(cells.columns),
        len(cells),
        crs=reading.crs,
        box=(east.min(), north.min(), east.max(), north.max()),
        frame=cells,
        shapes=shapely.points(east, north),
        marks=table.marks,
        read_as=read_as,
        findings=remarks,
        whole_headings=points.whole_headings,
        titles=points.titles,
    )


def _readings(points: PointList, crs: CRS | None, where: ReferenceExtent) -> list[_Reading]:
    """Both orders of each pair. Of metres and degrees side by side, those that suit `crs`."""
    table = points.table
    unit = "metres" if crs and crs.is_projected else "degrees"
    pairs = [pair for pair in points.pairs if pair.unit == unit]
    pairs = pairs or [pair for pair in points.pairs if pair.unit == "metres"] or points.pairs
    readings, faults = [], []
    for pair in pairs:
        if pair.unit == "degrees":
            own_crs = (crs.geodetic_crs if crs else None) or coordinate_systems.WGS84
        else:
            own_crs = crs or where.crs
        try:
            first, second = (_values(table, name, pair.unit) for name in (pair.first, pair.second))
        except InputError as fault:
            if pair.is_headed:
                raise
            faults.append(fault)  # neighbouring columns are only a guess
            continue
        readings.append(_reading(pair, False, own_crs, first, second, where))
        readings.append(_reading(pair, True, own_crs, second, first, where))
    if faults and not any(reading.lies_within(NEAR_M) for reading in readings):
        raise faults[0]
    return readings


def _values(table: Table, name: str, unit: str) -> Array:
    column = table.cells[name]
    tables.refuse_error_cells(table.name, column)
    values = []
    for row, cell in column.items():
        coordinate = coordinates.parse(cell)
        if coordinate is None or coordinate.unit != unit:
            raise lists.unreadable(table, row, name, tr(coordinates.IN_UNIT[unit]))
        values.append(coordinate.value)
    return np.array(values)


def _reading(
    pair: Pair, is_swapped: bool, crs: CRS, east: Array, north: Array, where: ReferenceExtent
) -> _Reading:
    x, y = coordinate_systems.transformer(crs, where.crs).transform(east.tolist(), north.tolist())
    xy = np.nan_to_num(np.column_stack([x, y]), nan=1e12, posinf=1e12, neginf=1e12)
    distance_m = shapely.distance(shapely.points(xy), shapely.box(*where.box))
    return _Reading(pair, is_swapped, crs, east, north, xy, distance_m)


def _best_reading(table: Table, readings: Sequence[_Reading], has_crs: bool) -> _Reading:
    """What the file states, if that is near the stands; or else the one reading that fits them."""
    unit = readings[0].pair.unit
    reach_m = NEAR_M if has_crs or unit == "degrees" else AMONG_M
    near = [reading for reading in readings if reading.lies_within(reach_m)]
    if not near:
        raise _nowhere(table, readings[0], has_crs)
    stated = [reading for reading in near if reading.pair.is_stated and not reading.is_swapped]
    among = [reading for reading in stated or near if reading.lies_within(AMONG_M)]
    best, *others = among or stated or near
    for other in others:
        if np.abs(other.working_xy - best.working_xy).max() <= SAME_PLACE_M:
            continue
        if other.pair == best.pair:
            raise InputError(
                tr(
                    '{file}: the points fit the stands whether "{one}" or "{other}" is the '
                    'northing. Head the columns "easting" and "northing". A Latvian surveyor\'s X '
                    "is the northing, and a GIS's is the easting.",
                    file=table.name,
                    one=best.north_column,
                    other=other.north_column,
                )
            )
        names = {name: None for one in (best, other) for name in (one.pair.first, one.pair.second)}
        raise InputError(
            tr(
                "{file}: several columns hold coordinates that fit the stands: {columns}. Keep "
                "only the two that are meant.",
                file=table.name,
                columns=listing(names),
            )
        )
    return best


def _nowhere(table: Table, reading: _Reading, has_crs: bool) -> InputError:
    pair = reading.pair
    shown = tr(" and ").join(
        text.label(table.cells[name].iloc[0]) for name in (pair.first, pair.second)
    )
    if not has_crs and pair.unit == "metres":
        one, other = float(np.median(reading.east)), float(np.median(reading.north))
        return InputError(
            tr(
                "{file}: has no CRS (coordinate system), and its points, such as {example}, are "
                "not among the stands in {crs}. ",
                file=table.name,
                example=shown,
                crs=coordinate_systems.label(reading.crs),
            )
            + coordinate_systems.advice([(one, other), (other, one)])
        )
    return InputError(
        tr(
            "{file}: in {crs} its points, such as {example}, lie over {limit_km:g} km from the "
            'stands, whichever column is the northing. Check the "crs", the coordinates, and that '
            "these are the right stands.",
            file=table.name,
            crs=coordinate_systems.label(reading.crs),
            example=shown,
            limit_km=NEAR_M / 1000,
        )
    )


def _refuse_swapped_rows(table: Table, reading: _Reading, where: ReferenceExtent) -> None:
    turned = _reading(reading.pair, True, reading.crs, reading.north, reading.east, where)
    is_swapped = (reading.distance_m > NEAR_M) & (turned.distance_m <= NEAR_M)
    if is_swapped.any():
        raise InputError(
            tr(
                "{file}, row {rows}: the two coordinates are in the other order than in the other "
                "rows. Swap them.",
                file=table.name,
                rows=listing(table.cells.index[is_swapped], 5),
            )
        )


def _remarks(points: PointList, reading: _Reading, given_crs: CRS | None) -> Findings:
    table, pair = points.table, reading.pair
    remarks: list[tuple[Kind, str]] = []
    if not pair.is_stated:
        remarks.append((ORDER, reading.north_column))
    elif reading.is_swapped:
        remarks.append((SWAPPED, f"{pair.first}, {pair.second}"))
    if reading.crs != given_crs:
        kind = DEGREES if pair.unit == "degrees" else STANDS_CRS
        remarks.append((kind, coordinate_systems.label(reading.crs)))
    both = np.concatenate([reading.east, reading.north])
    if pair.unit == "degrees" and (both.round(COARSE_DECIMALS) == both).all():
        remarks.append((COARSE, ""))
    if (far := reading.distance_m > NEAR_M).any():
        remarks.append((FAR, tr("row {rows}", rows=listing(table.cells.index[far], 5))))
    if len(points.pairs) > 1:
        remarks.append((PAIR_TAKEN, f"{reading.east_column}, {reading.north_column}"))
    return problems.of_remarks(remarks, table.name)
