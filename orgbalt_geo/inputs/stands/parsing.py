"""From features to the stand table: one row per stand, in classes and numbers that are checked.

Stands at fault stay in the table, marked `invalid`.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.problems import ERROR, NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import tables
from orgbalt_geo.inputs.formats.features import ROWS_PER_FILE, Features
from orgbalt_geo.inputs.formats.sources import GisSource, Source
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, ColumnMap, StandFile
from orgbalt_geo.inputs.stands.columns import StandColumns
from orgbalt_geo.inputs.stands.estimates import Estimate
from orgbalt_geo.inputs.stands.inventory_years import JobYears, read_years
from orgbalt_geo.inputs.stands.site_classes import read_land_uses, read_soils
from orgbalt_geo.inputs.stands.trees import read_trees
from orgbalt_geo.inputs.stands.vocabulary import SITE_ATTRIBUTES, SiteTypes
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import repair, wkb
from orgbalt_geo.spatial.coordinate_systems import reproject, true_area_ha

EMPTY = Kind(WARNING, "The geometry is empty or has no area, so the stand counts for nothing")
REPAIRED = Kind(WARNING, "The geometry was invalid and has been repaired", repair.CHECK_REPAIR)
NOT_A_POLYGON = Kind(ERROR, "The geometry is not a polygon", "Give stands as polygons.")
NO_AREA = Kind(ERROR, "The area is missing", "Fill it in.")
NOT_IN_TABLE = Kind(ERROR, "The joined table has no row for the stand", "Check the ids in both.")
TOO_DEEP = Kind(
    ERROR,
    "The peat is implausibly deep, so the depth looks like centimetres",
    "Give it in metres. The limit is in the parameter table plausible.csv.",
)
LATVIAN_CODES = Kind(NOTE, "Numbers for species are read as codes of the Latvian register")


# Texts that come along: the pieces' column -> this file's, or None if it has no such column.
Carried = dict[str, str | None]


class ReadingRules(NamedTuple):
    """All that reading needs beside the layer itself."""

    factors: Factors
    site_types: SiteTypes
    maxima: dict[str, float]  # the largest plausible value of each measure
    years: JobYears


def from_table(
    cells: pd.DataFrame, file: StandFile[Source], rules: ReadingRules, carried: Carried
) -> Pieces:
    """Stands whose area is a column. The `carried` columns come along as text."""
    columns = _stand_columns(cells, file)
    area_ha = columns.numbers("area_ha", rules.maxima["area_ha"])
    area_column = file.column_map.columns.get("area_ha", "")
    tables.refuse_merged_amount(
        file.source.name, area_column, file.source.merged.get(area_column, [])
    )
    columns.fault(NO_AREA, np.isnan(area_ha) & ~columns.invalid, "area_ha")
    columns.stands["area_ha"] = np.nan_to_num(area_ha)

    _check_joined(columns)
    table = _stand_table(columns, rules, carried)
    return Pieces(table[table["area_ha"] > 0], findings=columns.findings)


def from_polygons(
    read: Features, file: StandFile[GisSource], rules: ReadingRules, crs: CRS, carried: Carried
) -> Pieces:
    """Stands whose area is measured on their shapes, in the working `crs`."""
    columns = _stand_columns(read.cells, file)
    shapes, was_invalid = repair.repaired(reproject(read.shapes, file.source.crs, crs))
    area_ha = true_area_ha(shapes, crs)
    columns.stands["area_ha"] = area_ha

    not_polygon = ~shapely.is_empty(read.shapes) & (shapely.get_dimensions(read.shapes) < 2)
    empty = area_ha == 0
    columns.fault(NOT_A_POLYGON, not_polygon)
    columns.fault(EMPTY, empty & ~not_polygon)
    columns.fault(REPAIRED, was_invalid & ~empty)
    columns.ignored = empty
    if read.wkb is not None and file.source.crs == crs:
        columns.stands["wkb"] = wkb.updated_wkb(read.wkb, shapes, was_invalid)

    _check_joined(columns)
    table = _stand_table(columns, rules, carried)
    return Pieces(table[area_ha > 0], shapes[area_ha > 0], columns.findings)


def notes(
    cells: pd.DataFrame, file: StandFile[Source], rules: ReadingRules, area_ha: Array
) -> Findings:
    """What is assumed in reading these rows, of which only `area_ha` counts."""
    columns = _stand_columns(cells, file)
    columns.stands["area_ha"] = area_ha
    _stand_table(columns, rules, {})
    return columns.findings.notes()


def ids_and_soils(
    cells: pd.DataFrame, file: StandFile[Source], rules: ReadingRules
) -> tuple[pd.Series, Ints]:
    """All that a map needs of stands that are not calculated. Their faults are passed over."""
    columns = _stand_columns(cells, file)
    soils = read_soils(columns, rules.site_types, _defaults(file.column_map, rules)).table
    soil = np.where(soils["soil"] == UNKNOWN, soils["assumed_soil"], soils["soil"])
    return columns.stands["stand_id"], soil


def _defaults(column_map: ColumnMap, rules: ReadingRules) -> dict[str, int]:
    given = rules.site_types.site(column_map.defaults, "stands: defaults")
    return dict(zip(SITE_ATTRIBUTES, given, strict=True))


def _stand_columns(cells: pd.DataFrame, file: StandFile[Source]) -> StandColumns:
    """The layer's cells beside those of the joined table, ready to be read by our names."""
    rows = cells.index.to_numpy()
    cells = cells.reset_index(drop=True)
    if join := file.column_map.join:
        joined = join.rows.reindex(join.keys(cells[join.on])).reset_index(drop=True)
        cells = pd.concat([cells, joined], axis=1)
    stands = pd.DataFrame(
        {
            "file": file.source.name,
            "stand_id": _stand_ids(cells, file.column_map, rows).array,
            "row": rows,
            "stand_key": file.number * ROWS_PER_FILE + rows,
            "area_ha": 0.0,
        }
    )
    return StandColumns(cells, file.column_map, stands)


def _stand_ids(cells: pd.DataFrame, column_map: ColumnMap, rows: Ints) -> pd.Series:
    """The id columns with hyphens between them. A layer with none is numbered by row."""
    if not column_map.id_columns:
        return column_map.row_id_prefix + pd.Series(rows).astype(str)
    parts = []
    for column in column_map.id_columns:
        part = text.labels(cells[column])
        if digits := column_map.id_digits.get(text.key(column)):
            part = part.str.zfill(digits)
        parts.append(part)
    ids = parts[0]
    for part in parts[1:]:
        ids = ids + "-" + part
    return ids


def _check_joined(columns: StandColumns) -> None:
    join = columns.column_map.join
    if join and join.required:
        has_row = join.keys(columns.cells[join.on]).isin(join.rows.index)
        columns.fault(NOT_IN_TABLE, ~has_row)


def _stand_table(columns: StandColumns, rules: ReadingRules, carried: Carried) -> pd.DataFrame:
    """A row for each stand. The columns are read in the order in which problems are reported."""
    defaults = _defaults(columns.column_map, rules)
    columns.check_error_cells(filter(None, carried.values()))
    soils = read_soils(columns, rules.site_types, defaults)
    young_site_index = rules.site_types.young_site_index[soils.site_type]
    trees = read_trees(columns, young_site_index, rules.factors, rules.maxima)
    land_uses = read_land_uses(columns, trees.listed, defaults)
    dead_wood = columns.numbers("dead_wood_carbon_t_ha", rules.maxima["dead_wood_carbon_t_ha"])
    peat_depth_m = columns.numbers("peat_depth_m", rules.maxima["peat_depth_m"], TOO_DEEP)
    years = read_years(columns, rules.years)
    _note_numbered_species(columns)

    table = pd.concat([columns.stands, soils.table, trees.table, land_uses.table, years], axis=1)
    table["estimated"] |= land_uses.taken_as_clearcut * np.int16(Estimate.LAND_USE)
    for name, column in carried.items():
        table[name] = _carried_labels(columns.cells, column).array
    table["dead_wood_carbon_t_ha"] = dead_wood
    table["peat_depth_m"] = peat_depth_m
    table["invalid"] = columns.invalid
    return table


def _carried_labels(cells: pd.DataFrame, column: str | None) -> pd.Series:
    return pd.Series("", cells.index, "str") if column is None else text.labels(cells[column])


def _note_numbered_species(columns: StandColumns) -> None:
    column_map = columns.column_map
    if column_map.register == OWN_LAYOUT and "species" not in column_map.users_codes:
        numbered = columns.labels("species").str.fullmatch(r"[1-9][\d.]*")
        columns.fault(LATVIAN_CODES, numbered.to_numpy(bool))
