"""Match a layer's columns to ours: by its register, by their names and by what the job says."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, choices, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import domains
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import column_maps, joins, registers
from orgbalt_geo.inputs.stands.column_maps import OWN_COLUMNS, OWN_LAYOUT, ColumnMap
from orgbalt_geo.inputs.stands.registers.register import RegisterLayer
from orgbalt_geo.keys.layers import StandLayer

CODED = ("species", "land_use", "management", "soil", "water", "nutrients", "harvest", "site_index")
NUMBERS = (*column_maps.ELEMENT_NUMBERS, *column_maps.STAND_NUMBERS, "inventory_year")
CORRECTABLE = ("land_use", "harvest", "site_type", "site_index", *column_maps.SITE_COLUMNS)
FINAL_NUMBER = re.compile(r"(?<=[a-z])(\d+)$")
RANK = re.compile(r"_\d+$")

DENSITIES = ("basal_area_m2_ha", "trees_ha", "volume_m3_ha")
CUT_ELEMENT_NAME = re.compile(r"(basal_ar?|diameter?|volume_m?)_?\d+")  # as GDAL numbers them


def with_coded_values(source: Source, spec: StandLayer, is_register: bool) -> Source:
    """The source, with the coded values in our own columns read by their descriptions.

    A register's fields keep their codes, and so do the columns that the job puts in their place.
    """
    if not source.domains:
        return source
    standard = _standard_columns(source, OWN_LAYOUT, spec.columns)
    if not is_register:
        standard |= {
            text.key(ours): source.column(theirs) or "" for ours, theirs in spec.columns.items()
        }
    codes = _users_codes(spec)
    columns = {}
    for ours, theirs in standard.items():
        if (name := RANK.sub("", ours)) in (*CODED, "site_type", "land_category"):
            columns[theirs] = codes.get(name, {})
    numbers = [theirs for ours, theirs in standard.items() if RANK.sub("", ours) in NUMBERS]
    return domains.as_numbers(domains.as_classes(source, columns), numbers)


def column_map_of(layer: Source, spec: StandLayer, table: Source | None) -> ColumnMap:
    """How to read one file of stands. `table` is the opened `spec.table`."""
    to_join = None
    if spec.table and table and not registers.is_register_table(layer, table):
        to_join = joins.read(layer, spec.table, table)
    source = to_join.with_layer(layer) if to_join else layer
    renamed = {
        _standard_name(ours): source.required(theirs) for ours, theirs in spec.columns.items()
    }

    if spec.register_name:
        register = registers.named(spec.register_name)
    else:
        register = registers.recognised(source)
    register_table = None if to_join else table
    column_map = register.column_map(
        RegisterLayer(source, unjoined=layer, renamed=renamed, register_table=register_table)
    )

    standard = _standard_columns(source, register.name, renamed)
    column_map = _with_users_columns(column_map, standard, renamed)
    mapped = set(column_map.mapped_columns())
    unread = [column for column in source.columns if column not in mapped]
    column_map = replace(
        column_map, users_codes=_users_codes(spec), defaults=spec.defaults, unread=unread
    )

    _check_columns(source, column_map)
    if layer.frame is not None:
        marks = column_map.decimal_marks(layer.frame) or layer.marks
        column_map = replace(column_map, marks=marks)
        _check_listed_once(layer, layer.frame, column_map)
    if to_join:
        column_map = joins.with_table(column_map, to_join)
    return column_map


def _standard_name(name: str) -> str:
    if text.key(name) not in OWN_COLUMNS:
        raise InputError(
            tr(
                'stands: under "columns", "{name}" is not one of our columns. Write "ours: '
                'yours". {remedy}',
                name=name,
                remedy=choices(name, column_maps.UNNUMBERED_COLUMNS),
            )
        )
    return text.key(name)


def _standard_columns(source: Source, register: str, renamed: Iterable[str]) -> dict[str, str]:
    """The layer's columns that have our names, apart from the names that the job has `renamed`.

    A register's trees come from its own fields.
    """
    taken = {*map(text.key, renamed), "area_ha" if source.has_geometry else ""}
    possible = OWN_COLUMNS if register == OWN_LAYOUT else column_maps.STAND_COLUMNS
    names = [ours for ours in possible if ours not in taken]
    by_key: dict[str, list[str]] = {}
    for name in source.columns:  # age2 is age_2
        by_key.setdefault(FINAL_NUMBER.sub(r"_\1", text.key(name)), []).append(name)
    found = {}
    for ours in names:
        if only := source.only_column(ours, by_key.get(ours, [])):
            found[ours] = only
    if source.has_cut_names:
        # A name that was cut short has lost its number, so it can only be the first element's.
        unnumbered = [ours for ours in names if ours in column_maps.UNNUMBERED_COLUMNS]
        for ours in unnumbered:
            if ours not in found and (column := source.column(ours)):
                found[ours] = column
    return found


def _with_users_columns(
    column_map: ColumnMap, standard: dict[str, str], renamed: dict[str, str]
) -> ColumnMap:
    """`renamed` replace the register's fields, and `standard` class columns correct their cells."""
    standard = dict(standard)
    renamed = dict(renamed)
    of_register = dict(column_map.columns)
    codes = dict(column_map.codes)

    # In a user's harvest column 1 means yes, whatever it means among the register's codes.
    if "harvest" in renamed and text.key(renamed["harvest"]) != column_map.coded_harvest_column:
        standard["harvest"] = renamed.pop("harvest")
    if "harvest" in standard and "harvest" not in of_register:
        codes.pop("harvest", None)

    if "area_ha" in standard:
        of_register["area_ha"] = standard["area_ha"]
    corrections = {
        ours: standard[ours]
        for ours in CORRECTABLE
        if ours in standard and ours in of_register and ours not in renamed
    }
    columns = standard | of_register | renamed
    id_columns = column_map.id_columns
    if "stand_id" in columns:
        id_columns = [columns.pop("stand_id")]
    return replace(
        column_map, columns=columns, codes=codes, id_columns=id_columns, corrections=corrections
    )


def _users_codes(spec: StandLayer) -> dict[str, dict[str, str]]:
    lists = {}
    for ours, codes in spec.codes.items():
        if text.key(ours) not in CODED:
            raise InputError(
                tr(
                    'stands: "codes" has no use for "{ours}". {remedy}',
                    ours=ours,
                    remedy=choices(ours, CODED),
                )
            )
        lists[text.key(ours)] = {text.key(code): value for code, value in codes.items()}
    return lists


def _check_columns(source: Source, column_map: ColumnMap) -> None:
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


def _check_listed_once(source: Source, cells: pd.DataFrame, column_map: ColumnMap) -> None:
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
    for rank in column_maps.RANKS[1:]:
        species = column_maps.element_column("species", rank)
        densities = [column_maps.element_column(name, rank) for name in DENSITIES]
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
