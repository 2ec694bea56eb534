"""Match a layer's columns to ours: by its register, by their names and by what the job says."""

import re
from collections.abc import Iterable
from dataclasses import replace

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import domains
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import joins, layer_checks, registers
from orgbalt_geo.inputs.stands.column_maps import (
    ELEMENT_COLUMNS,
    ELEMENT_NUMBERS,
    OWN_COLUMNS,
    OWN_LAYOUT,
    SITE_COLUMNS,
    STAND_COLUMNS,
    STAND_NUMBERS,
    ColumnMap,
)
from orgbalt_geo.inputs.stands.registers.register import RegisterLayer
from orgbalt_geo.keys.layers import StandLayer

CODED = ("species", "land_use", "management", "soil", "water", "nutrients", "harvest", "site_index")
NUMBERS = (*ELEMENT_NUMBERS, *STAND_NUMBERS, "inventory_year")
CORRECTABLE = ("land_use", "harvest", "site_type", "site_index", *SITE_COLUMNS)
FINAL_NUMBER = re.compile(r"(?<=[a-z])(\d+)$")
RANK = re.compile(r"_\d+$")


def with_coded_values(source: Source, spec: StandLayer, is_register: bool) -> Source:
    """The source, with the coded values in our own columns read by their descriptions.

    A register's fields keep their codes, and so do the columns that the job puts in their place.
    """
    if not source.domains:
        return source
    own = _own_columns(source, OWN_LAYOUT, spec.columns)
    if not is_register:
        own |= {
            text.key(ours): source.column(theirs) or "" for ours, theirs in spec.columns.items()
        }
    codes = _users_codes(spec)
    columns = {}
    for ours, theirs in own.items():
        if (name := RANK.sub("", ours)) in (*CODED, "site_type", "land_category"):
            columns[theirs] = codes.get(name, {})
    numbers = [theirs for ours, theirs in own.items() if RANK.sub("", ours) in NUMBERS]
    return domains.as_numbers(domains.as_classes(source, columns), numbers)


def column_map_of(layer: Source, spec: StandLayer, table: Source | None) -> ColumnMap:
    """How to read one file of stands. `table` is the opened `spec.table`."""
    to_join = None
    if spec.table and table and not registers.is_register_table(layer, table):
        to_join = joins.read(layer, spec.table, table)
    source = to_join.with_layer(layer) if to_join else layer
    renamed = {_own_name(ours): source.required(theirs) for ours, theirs in spec.columns.items()}

    if spec.register_name:
        register = registers.named(spec.register_name)
    else:
        register = registers.recognised(source)
    register_table = None if to_join else table
    column_map = register.column_map(
        RegisterLayer(source, unjoined=layer, renamed=renamed, register_table=register_table)
    )

    own = _own_columns(source, register.name, renamed)
    column_map = _with_users_columns(column_map, own, renamed)
    mapped = set(column_map.mapped_columns())
    unread = [column for column in source.columns if column not in mapped]
    column_map = replace(
        column_map, users_codes=_users_codes(spec), defaults=spec.defaults, unread=unread
    )

    layer_checks.check_columns(source, column_map)
    if layer.frame is not None:
        marks = column_map.decimal_marks(layer.frame) or layer.marks
        column_map = replace(column_map, marks=marks)
        layer_checks.check_listed_once(layer, layer.frame, column_map)
    if to_join:
        column_map = joins.with_table(column_map, to_join)
    return column_map


def _own_name(name: str) -> str:
    if text.key(name) not in OWN_COLUMNS:
        raise InputError(
            tr(
                'stands: under "columns", "{name}" is not one of our columns. Write "ours: '
                'yours". {remedy}',
                name=name,
                remedy=choices(name, [*STAND_COLUMNS, *ELEMENT_COLUMNS]),
            )
        )
    return text.key(name)


def _own_columns(source: Source, register: str, renamed: Iterable[str]) -> dict[str, str]:
    """The layer's columns that have our names, apart from the names that the job has `renamed`.

    A register's trees come from its own fields.
    """
    taken = {*map(text.key, renamed), "area_ha" if source.has_geometry else ""}
    possible = OWN_COLUMNS if register == OWN_LAYOUT else STAND_COLUMNS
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
        unnumbered = [ours for ours in names if ours in (*STAND_COLUMNS, *ELEMENT_COLUMNS)]
        for ours in unnumbered:
            if ours not in found and (column := source.column(ours)):
                found[ours] = column
    return found


def _with_users_columns(
    column_map: ColumnMap, own: dict[str, str], renamed: dict[str, str]
) -> ColumnMap:
    """`renamed` replace the register's fields. Our `own` class columns correct them by the cell."""
    own = dict(own)
    renamed = dict(renamed)
    of_register = dict(column_map.columns)
    codes = dict(column_map.codes)

    # In a user's harvest column 1 means yes, whatever it means among the register's codes.
    if "harvest" in renamed and text.key(renamed["harvest"]) != column_map.coded_harvest_column:
        own["harvest"] = renamed.pop("harvest")
    if "harvest" in own and "harvest" not in of_register:
        codes.pop("harvest", None)

    if "area_ha" in own:
        of_register["area_ha"] = own["area_ha"]
    corrections = {
        ours: own[ours]
        for ours in CORRECTABLE
        if ours in own and ours in of_register and ours not in renamed
    }
    columns = own | of_register | renamed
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
