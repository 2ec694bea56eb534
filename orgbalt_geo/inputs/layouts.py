"""Work out how to read a layer of stands: by its register, its own columns or the job's mapping."""

import difflib
from dataclasses import replace
from pathlib import Path

import pandas as pd

from orgbalt_geo import problems
from orgbalt_geo.config import StandLayer
from orgbalt_geo.errors import InputError, choices, listing
from orgbalt_geo.inputs import features, sources, text
from orgbalt_geo.inputs.registers import estonia, finland, latvia, parcels
from orgbalt_geo.inputs.registers.mapping import (
    ELEMENT_COLUMNS,
    MOST_ELEMENTS,
    OWN_COLUMNS,
    STAND_COLUMNS,
    Mapping,
    spread,
    spread_columns,
)
from orgbalt_geo.inputs.sources import Source
from orgbalt_geo.problems import NOTE, WARNING, Kind

REGISTERS = {"latvia": latvia, "finland": finland, "estonia": estonia, "parcels": parcels}
SHORT_NAMES = {"lv": "latvia", "fi": "finland", "ee": "estonia", "none": "own"}
HEADER_WORDS = (*STAND_COLUMNS, *ELEMENT_COLUMNS, "zkat", "mt", "s10", "a10", "kadastrs")
CODED = ("species", "land_use", "management", "soil", "water", "nutrients", "harvest", "site_index")

NEAR_MISS = Kind(
    WARNING,
    "Not read, though its name is close to one that would be",
    'If it should be read, rename it or map it under "columns".',
)
ABROAD = Kind(NOTE, "Latvian equations and parameters are used for stands of another country")


def open_stands(
    spec: StandLayer, scratch: Path
) -> tuple[list[tuple[Source, Mapping]], Source | None]:
    """Each file of stands with the way to read it, and the table that is joined to them."""
    expected = [*HEADER_WORDS, *spec.columns.values()]
    table = None
    if spec.table:
        expected += [spec.table.table_on or spec.table.on, "eraldis_id"]
        table, *more = sources.open_layer(spec.table, scratch, expected, geometry=False)
        if more:
            raise InputError(f"{table.name}: the table to join must be one file. Name just one.")
    opened = sources.open_layer(spec, scratch, expected, geometry=None)
    return [(source, _mapping(source, spec, table)) for source in opened], table


def recognised(source: Source) -> str:
    return next((name for name, module in REGISTERS.items() if module.recognise(source)), "own")


def remarks(source: Source, mapping: Mapping) -> list[pd.DataFrame]:
    found = [problems.of_file(ABROAD, "", value=mapping.register)] if mapping.abroad else []
    if mapping.register == "own":
        taken = {*mapping.columns, "area_ha", "stand_id"}
        unmapped = [name for name in (*STAND_COLUMNS, *ELEMENT_COLUMNS) if name not in taken]
        for column in sorted(set(source.columns) - set(mapping.needed_columns())):
            for close in difflib.get_close_matches(text.key(column), unmapped, 1, 0.8):
                found.append(problems.of_file(NEAR_MISS, source.name, column, close))
    return found


def _mapping(source: Source, spec: StandLayer, table: Source | None) -> Mapping:
    if table and estonia.recognise(source) and estonia.is_element_table(table):
        both, joined = source, None
    else:
        both, joined = _with_table(source, spec, table)
    renamed = {_own_name(ours): both.required(theirs) for ours, theirs in spec.columns.items()}

    name = spec.register_name or recognised(both)
    name = SHORT_NAMES.get(name, name)
    if name == "estonia":
        mapping = estonia.mapping(source, table if joined is None else None)
    elif name in REGISTERS:
        mapping = REGISTERS[name].mapping(both, renamed)
    elif name == "own":
        mapping = Mapping("own")
    else:
        raise InputError(f'stands: unknown register "{name}". {choices(name, [*REGISTERS, "own"])}')

    mapping.codes = dict(mapping.codes)  # the register's own lists are shared
    own = _own_columns(both) if name == "own" else _own_columns(both, STAND_COLUMNS)
    for ours in {"harvest", "land_use"} & set(own) - set(renamed):
        mapping.codes.pop(ours, None)  # a column of ours that the user added beats the register's
        mapping.columns.pop(ours, None)
    mapping.columns = own | mapping.columns | renamed
    if "stand_id" in mapping.columns:
        mapping.id_columns = [mapping.columns.pop("stand_id")]
    for ours, codes in spec.codes.items():
        if text.key(ours) not in CODED:
            raise InputError(f'stands: "codes" has no use for "{ours}". {choices(ours, CODED)}')
        given = {text.key(code): value for code, value in codes.items()}
        mapping.codes[text.key(ours)] = mapping.codes.get(text.key(ours), {}) | given
    if joined is not None and spec.table and table:
        _attach(mapping, source.required(spec.table.on), table, *joined)
    _check_enough(both, mapping, spec)
    return mapping


def _own_name(name: str) -> str:
    if text.key(name) not in OWN_COLUMNS:
        raise InputError(
            f'stands: under "columns", "{name}" is not one of our columns. Write "ours: yours". '
            f"{choices(name, [*STAND_COLUMNS, *ELEMENT_COLUMNS])}"
        )
    return text.key(name)


def _own_columns(source: Source, names: tuple[str, ...] = OWN_COLUMNS) -> dict[str, str]:
    """In a shapefile, only the first name that fits a shortened column gets it."""
    by_key = {text.key(column): column for column in source.columns}
    found = {ours: by_key[ours] for ours in names if ours in by_key}
    if source.driver == "ESRI Shapefile":
        for ours in names[: len(STAND_COLUMNS) + len(ELEMENT_COLUMNS)]:
            if ours not in found and (column := source.column(ours)):
                found[ours] = column
    if source.has_geometry:
        found.pop("area_ha", None)
    return found


def _with_table(
    source: Source, spec: StandLayer, table: Source | None
) -> tuple[Source, tuple[pd.DataFrame, pd.Series] | None]:
    """The layer as if it had the table's columns too, and the table's rows with their ids."""
    if table is None or spec.table is None:
        return source, None
    on = table.required(spec.table.table_on or spec.table.on)
    rows = features.read(table, table.columns).cells
    added = [column for column in table.columns if column != on]
    return replace(source, columns=[*source.columns, *added]), (rows[added], rows[on])


def _attach(mapping: Mapping, on: str, table: Source, rows: pd.DataFrame, ids: pd.Series) -> None:
    """Several rows for one stand are its tree elements, the dominant one first."""
    if mapping.joined is not None:
        raise InputError(f"{table.name}: can't be joined to this register. Join them in a GIS.")
    keys = ids.map(text.key)
    if (keys == "").any():
        raise InputError(f"{table.name}, row {keys.index[keys == ''][0]}: no id. Fill it in.")
    spellings = text.labels(ids).groupby(keys.to_numpy()).nunique()
    if (spellings > 1).any():  # 01 and 1 are then two stands, not one written in two ways
        mapping.join_exactly, keys = True, text.labels(ids)
    used = {ours: theirs for ours, theirs in mapping.columns.items() if theirs in rows}
    per_element = {ours: theirs for ours, theirs in used.items() if ours in ELEMENT_COLUMNS}
    repeated = keys.duplicated(keep=False)
    twins = rows.map(text.key).assign(_id=keys).duplicated()
    wide = any(name not in (*STAND_COLUMNS, *ELEMENT_COLUMNS) for name in used)
    if twins.any() or (repeated.any() and (wide or "species" not in per_element)):
        row = keys.index[twins if twins.any() else keys.duplicated()][0]
        raise InputError(
            f'{table.name}, row {row}: the stand "{ids[row]}" is listed again. Remove one row.'
        )
    if keys.value_counts().max() > MOST_ELEMENTS:
        raise InputError(
            f'{table.name}: the stand "{keys.value_counts().idxmax()}" has over {MOST_ELEMENTS} '
            "rows. Give one row per tree element, not per tree."
        )
    filled = rows.mask(rows.map(text.key) == "")
    for theirs in set(used.values()) - set(per_element.values()):
        differing = filled[theirs].map(text.key, na_action="ignore").groupby(keys).nunique() > 1
        if differing.any():
            raise InputError(
                f'{table.name}: the rows of stand "{differing.idxmax()}" differ in "{theirs}", '
                "which is one value per stand. Make them agree."
            )
    joined = filled.groupby(keys).first()
    if repeated.any():
        elements = spread(rows, keys.to_numpy(), per_element)
        joined = joined.join(elements)
        mapping.columns |= spread_columns(elements, per_element)
    mapping.join_on, mapping.joined, mapping.join_marks = on, joined, table.marks
    mapping.join_required = True


def _check_enough(source: Source, mapping: Mapping, spec: StandLayer) -> None:
    has = f"It has: {listing(source.columns, 30) or 'no columns'}."
    from_layers = spec.defaults.land_use or spec.defaults.management
    if not {"species", "land_use", "management"} & set(mapping.columns) and not from_layers:
        raise InputError(
            f'{source.name}: not a register that is recognised, and it has no column "species" or '
            f'"land_use". {has} Map your columns in the job file, as in "stands: {{path: ..., '
            'columns: {species: SUGA}}"; "orgbalt-geo init" writes a start.'
        )
    if not source.has_geometry and "area_ha" not in mapping.columns:
        raise InputError(
            f'{source.name}: has neither geometry nor a column "area_ha". {has} Add the column.'
        )
