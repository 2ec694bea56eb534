"""The parameters that a job names: a built-in set, or a user's folder laid over one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.classes import FELLINGS
from orgbalt_geo.common.errors import InputError, choices, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.formats.tables import TEXT_TABLES, WORKBOOKS, Table, read_table
from orgbalt_geo.inputs.formats.yaml_files import read_yaml
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.parameters import edits, sets
from orgbalt_geo.parameters.edits import checked, dotted, overridden
from orgbalt_geo.parameters.schema import SCHEMAS
from orgbalt_geo.parameters.sets import ParameterSet, built_in

TEXT_FILE = Kind(
    WARNING,
    "This file is named like a parameter table, but a .txt file is not read",
    "If it holds parameters, save it as CSV.",
)
UNUSED_ASSORTMENTS = Kind(
    WARNING,
    "No felling uses these assortments",
    'Give a species that "assortments" in species.csv names, and "thinning" or "final".',
)
PAST_THE_TABLE = Kind(
    WARNING,
    "The felling age lies past the end of the growth table, so the stand is felled at that end",
    "Lower felling_age_years, or give a longer table.",
)


def load(name: str | Path, overrides: Mapping[str, object] | None = None) -> ParameterSet:
    """A built-in set by name, or a user's folder, with single values overridden."""
    known = sets.built_in_name(name)
    parameters = built_in(known) if known else _from_folder(Path(name))
    tables = dict(parameters.tables)
    for address, value in (overrides or {}).items():
        tables = overridden(tables, address, value)
    return replace(parameters, tables=tables)


def _base_name(folder: Path) -> str:
    """The built-in set that a folder extends, from its set.yaml."""
    if not (folder / "set.yaml").is_file():
        raise InputError(
            tr(
                '"{folder}" is neither a built-in parameter set nor a folder with set.yaml. '
                '{remedy} To make a folder, run "orgbalt-geo parameters export SET DIR".',
                folder=clip(folder, 200),
                remedy=choices(folder.name, sets.BUILT_IN),
            )
        )
    about, _ = read_yaml(folder / "set.yaml")
    if unknown := set(about) - {"format", "description", "extends"}:
        raise InputError(
            tr(
                "{file}: unknown key {unknown}. Use only format, description and extends; values "
                "belong in the CSV files.",
                file=folder / "set.yaml",
                unknown=listing(unknown),
            )
        )
    if about.get("format", str(sets.FORMAT)) != str(sets.FORMAT):
        raise InputError(
            tr(
                "{file}: format {format} is not one that this release reads. Upgrade orgbalt-geo.",
                file=folder / "set.yaml",
                format=clip(about["format"]),
            )
        )
    base = sets.built_in_name(about.get("extends") or "")
    if base is None:
        raise InputError(
            tr(
                '{file}: "extends" must name the built-in set that supplies what the folder '
                "lacks. {remedy}",
                file=folder / "set.yaml",
                remedy=choices(about.get("extends"), sets.BUILT_IN),
            )
        )
    return base


def _from_folder(folder: Path) -> ParameterSet:
    base = _base_name(folder)
    tables = dict(built_in(base).tables)
    read_as: dict[str, str] = {}
    found = Findings()
    for path in sorted(folder.iterdir()):
        is_hidden = path.name.startswith(("~", "."))  # Excel's lock files start with ~
        if is_hidden or path.suffix.lower() not in (*TEXT_TABLES[:2], *WORKBOOKS):
            continue
        name = text.key(path.stem)
        if name not in SCHEMAS:
            raise InputError(
                tr(
                    "{file}: not a parameter table, so it would have no effect. Rename or move "
                    "it. {remedy}",
                    file=path,
                    remedy=choices(name, SCHEMAS),
                )
            )
        if name in read_as:
            raise InputError(
                tr(
                    "{file}: the folder holds the table {table} twice. Remove one file.",
                    file=path,
                    table=name,
                )
            )
        cells = read_table(path, [*SCHEMAS[name].keys, *tables[name].columns])
        read_as[name] = cells.read_as
        found += cells.findings
        # Checking every cell is slow, and most tables are as they were exported.
        if path.read_bytes() != built_in(base).exported(name):
            edited = _edited_rows(cells, name, tables[name])
            tables[name] = sets.merge(tables[name], edited, SCHEMAS[name])
    return ParameterSet(folder.name, base, tables, read_as, _text_files_like_tables(folder), found)


def _text_files_like_tables(folder: Path) -> list[str]:
    """A .txt file is taken for the user's notes, but these may be tables that Excel saved so."""
    names = sorted(path.name for path in folder.iterdir() if path.suffix.lower() == ".txt")
    return [name for name in names if text.key(name.partition(".")[0]) in SCHEMAS]


def _edited_rows(table: Table, name: str, base: pd.DataFrame) -> pd.DataFrame:
    """A user's rows, checked. A column that they leave out keeps the built-in values."""
    schema = SCHEMAS[name]
    known = [*schema.keys, *base.columns]
    for header in table.cells.columns:
        if text.key(header) not in known:
            raise InputError(
                tr(
                    '{file}: unknown column "{header}". {remedy}',
                    file=table.name,
                    header=header,
                    remedy=choices(header, known),
                )
            )
    places = [tr("{file}, row {row}", file=table.name, row=number) for number in table.cells.index]
    index = _row_keys(table, schema.keys, base)
    for place, row, twice in zip(places, index, index.duplicated(), strict=True):
        if twice:
            raise InputError(
                tr(
                    "{place}: {parameter} is given twice. Remove one row.",
                    place=place,
                    parameter=dotted(row),
                )
            )
        if row not in base.index and not schema.extensible:
            raise InputError(
                tr(
                    '{place}: there is no parameter "{parameter}". {remedy}',
                    place=place,
                    parameter=clip(dotted(row)),
                    remedy=choices(dotted(row), map(dotted, base.index)),
                )
            )
    old = base.reindex(index)
    rows = old.copy()
    row_keys = list(index)
    for column in base.columns:
        is_number = pd.api.types.is_float_dtype(base[column])
        if table.column(column) is None:
            given = list(old[column])
        elif is_number:
            given = list(table.numbers(column))
        else:
            given = list(table.required(column))
        cells = zip(row_keys, given, places, strict=True)
        accepted = [checked(name, column, *cell, is_number=is_number) for cell in cells]
        rows[column] = pd.Series(accepted, index=index, dtype=base[column].dtype)

    # A changed value must not go on citing the report that it came from.
    values = [column for column in base.columns if column not in sets.REMARKS]
    same = (rows[values] == old[values]) | (rows[values].isna() & old[values].isna())
    stale = ~same.all(axis=1) & ((rows["source"] == old["source"]) | (rows["source"] == ""))
    rows.loc[stale, "source"] = edits.EDITED.format(file=table.name)
    return rows


def _row_keys(table: Table, key_columns: Sequence[str], base: pd.DataFrame) -> pd.Index:
    """The keys of a user's rows, spelt as in the built-in table where that has them."""
    keys = {}
    for column in key_columns:
        spelling = {text.key(known): known for known in base.index.get_level_values(column)}
        keys[column] = [
            spelling.get(text.key(typed), text.label(typed)) for typed in table.required(column)
        ]
    return pd.DataFrame(keys, dtype=str).set_index(list(key_columns)).index


def idle_edits(parameters: ParameterSet, curves: Mapping[str, Curve]) -> Findings:
    """Warnings of what a user put into the parameters, but has no effect.

    They are no errors, as stored parameter folders may have them and must go on opening.
    `curves` are those made from the parameters. A job that uses none gives none.
    """
    found = parameters.findings
    for name in parameters.unread_files:
        found += problems.of_file(TEXT_FILE, name)
    for keys in _unused_assortments(parameters):
        found += problems.of_file(UNUSED_ASSORTMENTS, "assortments.csv", value=keys)
    felling_ages = parameters.tables["curves"]["felling_age_years"]
    for name, curve in curves.items():
        if felling_ages[name] >= curve.rotation_years + 1:
            value = f"{name}: {felling_ages[name]:g} > {curve.rotation_years}"
            found += problems.of_file(PAST_THE_TABLE, "curves.csv", "felling_age_years", value)
    return found


def _unused_assortments(parameters: ParameterSet) -> list[str]:
    if parameters.is_built_in("assortments"):
        return []
    used_species = set(parameters.tables["species"]["assortments"])
    given = parameters.tables["assortments"].index.droplevel("assortment").unique()
    return [
        dotted((species, felling))
        for species, felling in given
        if species not in used_species or felling not in FELLINGS
    ]
