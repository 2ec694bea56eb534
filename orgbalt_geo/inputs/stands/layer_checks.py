"""Faults of a whole layer of stands, which stop the run before any stand is read."""

import re

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, RANKS, ColumnMap, element_column

DENSITIES = ("basal_area_m2_ha", "trees_ha", "volume_m3_ha")
CUT_ELEMENT_NAME = re.compile(r"(basal_ar?|diameter?|volume_m?)_?\d+")  # as GDAL numbers them


def check_columns(source: Source, column_map: ColumnMap) -> None:
    """The columns must tell what the land is and how large, and let all its trees be counted."""
    defaults = column_map.defaults
    has_land_use = any(name in column_map.columns for name in ("species", "land_use", "management"))
    if not (has_land_use or defaults.land_use or defaults.management):
        raise InputError(
            tr(
                '{file}: not a register that is recognised, and it has no column "species" or '
                '"land_use". {has_columns} Map your columns in the job file, as in "stands: '
                '{{path: ..., columns: {{species: SUGA}}}}"; "orgbalt-geo init" writes a start.',
                file=source.name,
                has_columns=_it_has(source),
            )
        )
    if not source.has_geometry and "area_ha" not in column_map.columns:
        raise InputError(
            tr(
                '{file}: has neither geometry nor a column "area_ha". {has_columns} Add the '
                "column.",
                file=source.name,
                has_columns=_it_has(source),
            )
        )
    if column_map.register == OWN_LAYOUT:
        _check_further_elements(source, column_map)
        _check_cut_names(source, column_map)


def check_listed_once(source: Source, cells: pd.DataFrame, column_map: ColumnMap) -> None:
    """Polygons that overlap count once, but nothing would show that rows of a table do."""
    id_columns = column_map.id_columns
    compared = [*id_columns, column_map.columns.get("area_ha", "")]
    if source.has_geometry or not id_columns or not set(compared) <= set(cells):
        return
    labels = pd.DataFrame({name: text.labels(cells[name]) for name in compared})
    has_id = (labels[id_columns] != "").any(axis=1)
    repeated = labels.duplicated() & has_id
    if repeated.any():
        row = repeated.idxmax()
        stand_id = "-".join(labels.loc[row, id_columns])
        raise InputError(
            tr(
                '{file}, row {row}: the stand "{stand_id}" is listed again with the same area, '
                "which would count twice. Give further tree elements in the same row, as "
                "species_2, age_2 and so on, and give separate areas their own ids.",
                file=source.name,
                row=row,
                stand_id=stand_id,
            )
        )


def _check_further_elements(source: Source, column_map: ColumnMap) -> None:
    mapped = column_map.columns
    for rank in RANKS[1:]:
        species = element_column("species", rank)
        densities = [element_column(name, rank) for name in DENSITIES]
        if species in mapped and not any(name in mapped for name in densities):
            raise InputError(
                tr(
                    '{file}: has "{column}" but none of {needed}, so those trees can\'t be '
                    'counted. {has_columns} Add one, or map yours under "columns".',
                    file=source.name,
                    column=mapped[species],
                    needed=listing(densities),
                    has_columns=_it_has(source),
                )
            )


def _check_cut_names(source: Source, column_map: ColumnMap) -> None:
    cut = [name for name in column_map.unread if CUT_ELEMENT_NAME.fullmatch(text.key(name))]
    if cut and source.has_cut_names:
        raise InputError(
            tr(
                "{file}: a shapefile cuts names short, so it is unclear which tree element these "
                'belong to: {columns}. Map them, as in "columns: {{diameter_cm_2: diameter_1}}", '
                "or use a GeoPackage.",
                file=source.name,
                columns=listing(cut),
            )
        )


def _it_has(source: Source) -> str:
    return tr("It has: {columns}.", columns=listing(source.columns, 30) or tr("no columns"))
