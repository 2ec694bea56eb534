"""Load a parameter set, lay a user's edits over it, and export it."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from orgbalt_geo.errors import InputError, choices, clip, listing
from orgbalt_geo.inputs import text
from orgbalt_geo.inputs.tables import TEXT_TABLES, WORKBOOKS, Table, read_table
from orgbalt_geo.inputs.yaml_files import read_yaml
from orgbalt_geo.parameters.schema import SCHEMAS, Schema, bounds

SETS = Path(__file__).parent / "sets"
BUILT_IN = ("orgbalt-2022", "orgbalt-2024", "valmiera-valka-2024", "ipcc-2013")
FORMAT = 1
REMARKS = ("unit", "source")


@dataclass(frozen=True)
class ParameterSet:
    name: str
    base: str  # the built-in set that it rests on
    tables: dict[str, pd.DataFrame]  # each indexed by its keys, as text
    read_as: dict[str, str] = field(default_factory=dict)  # for each of the user's files

    def sha256(self) -> str:
        content = "".join(table.to_csv(lineterminator="\n") for table in self.tables.values())
        return hashlib.sha256(content.encode()).hexdigest()


def description(name: str) -> str:
    return str(read_yaml(SETS / name / "set.yaml")[0]["description"])


def built_in_name(name: str | Path) -> str | None:
    return next((known for known in BUILT_IN if text.key(known) == text.key(name)), None)


def load(name: str | Path, overrides: Mapping[str, object] | None = None) -> ParameterSet:
    """A built-in set by name, or a user's folder, with single values overridden."""
    known = built_in_name(name)
    parameters = _built_in(known) if known else _from_folder(Path(name))
    tables = dict(parameters.tables)
    for place, value in (overrides or {}).items():
        _override(tables, place, value)
    return replace(parameters, tables=tables)


@cache
def _built_in(name: str) -> ParameterSet:
    extends = read_yaml(SETS / name / "set.yaml")[0].get("extends")
    tables = dict(_built_in(extends).tables) if extends else {}
    for table, schema in SCHEMAS.items():
        if (path := SETS / name / f"{table}.csv").exists():
            rows = pd.read_csv(path, dtype=dict.fromkeys([*schema.keys, *schema.texts], str))
            rows = rows.set_index(list(schema.keys))
            words = [column for column in rows if column in schema.texts or column in REMARKS]
            rows = rows.fillna(dict.fromkeys(words, ""))
            rows = rows.astype({column: float for column in rows if column not in words})
            tables[table] = _merge(tables[table], rows, schema) if extends else rows
    return ParameterSet(name, name, tables)


def _merge(base: pd.DataFrame, rows: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    both = pd.concat([base, rows])
    if schema.whole_by:
        groups = both.index.to_frame()[list(schema.whole_by)].agg(tuple, axis=1).to_numpy()
        replaced = pd.Series(groups[: len(base)]).isin(set(groups[len(base) :])).to_numpy()
        return pd.concat([base[~replaced], rows])
    return both[~both.index.duplicated(keep="last")].loc[both.index.unique()]


def _from_folder(folder: Path) -> ParameterSet:
    if not (folder / "set.yaml").is_file():
        raise InputError(
            f'"{clip(folder, 200)}" is neither a built-in parameter set nor a folder with '
            f"set.yaml. {choices(folder.name, BUILT_IN)} To make a folder, run "
            '"orgbalt-geo parameters export SET DIR".'
        )
    about, _ = read_yaml(folder / "set.yaml")
    if unknown := set(about) - {"format", "description", "extends"}:
        raise InputError(
            f"{folder / 'set.yaml'}: unknown key {listing(unknown)}. Use only format, "
            "description and extends; values belong in the CSV files."
        )
    if about.get("format", str(FORMAT)) != str(FORMAT):
        raise InputError(
            f"{folder / 'set.yaml'}: format {clip(about['format'])} is not one that this release "
            "reads. Upgrade orgbalt-geo."
        )
    base = built_in_name(about.get("extends") or "")
    if base is None:
        raise InputError(
            f'{folder / "set.yaml"}: "extends" must name the built-in set that supplies what the '
            f"folder lacks. {choices(about.get('extends'), BUILT_IN)}"
        )
    tables, seen = dict(_built_in(base).tables), {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() not in (*TEXT_TABLES[:2], *WORKBOOKS) or path.name[0] in "~.":
            continue
        name = text.key(path.stem)
        if name not in SCHEMAS:
            raise InputError(
                f"{path}: not a parameter table, so it would have no effect. Rename or move it. "
                f"{choices(name, SCHEMAS)}"
            )
        if name in seen:
            raise InputError(f"{path}: the folder holds the table {name} twice. Remove one file.")
        cells = read_table(path, [*SCHEMAS[name].keys, *tables[name].columns])
        seen[name] = cells.read_as
        tables[name] = _merge(tables[name], _edited_rows(cells, name, tables[name]), SCHEMAS[name])
    return ParameterSet(folder.name, base, tables, seen)


def _edited_rows(table: Table, name: str, base: pd.DataFrame) -> pd.DataFrame:
    """A user's rows, checked. A column that they leave out keeps the built-in values."""
    schema, known = SCHEMAS[name], [*SCHEMAS[name].keys, *base.columns]
    for header in table.cells.columns:
        if text.key(header) not in known:
            raise InputError(f'{table.name}: unknown column "{header}". {choices(header, known)}')
    places = [f"{table.name}, row {number}" for number in table.cells.index]
    keys = {}
    for column in schema.keys:
        spelt = {text.key(value): value for value in base.index.get_level_values(column)}
        keys[column] = [spelt.get(text.key(v), text.label(v)) for v in table.required(column)]
    index = pd.DataFrame(keys, dtype=str).set_index(list(schema.keys)).index
    for place, row, twice in zip(places, index, index.duplicated(), strict=True):
        if twice:
            raise InputError(f"{place}: {_dotted(row)} is given twice. Remove one row.")
        if row not in base.index and not schema.extensible:
            raise InputError(
                f'{place}: there is no parameter "{clip(_dotted(row))}". '
                f"{choices(_dotted(row), map(_dotted, base.index))}"
            )
    old, rows = base.reindex(index), base.reindex(index)
    for column in base.columns:
        if table.column(column) is None:
            given = list(old[column])
        elif pd.api.types.is_float_dtype(base[column]):
            given = list(table.numbers(column))
        else:
            given = list(table.required(column))
        cells = zip(places, index, given, strict=True)
        checked = [_checked(base, name, column, row, value, place) for place, row, value in cells]
        rows[column] = pd.Series(checked, index=index, dtype=base[column].dtype)

    # A changed value must not go on citing the report that it came from.
    values = [column for column in base.columns if column not in REMARKS]
    same = (rows[values] == old[values]) | (rows[values].isna() & old[values].isna())
    stale = ~same.all(axis=1) & ((rows["source"] == old["source"]) | (rows["source"] == ""))
    rows.loc[stale, "source"] = f"Edited by the user in {table.name}"
    return rows


def _dotted(row: object) -> str:
    return ".".join(row) if isinstance(row, tuple) else str(row)


def _checked(
    base: pd.DataFrame, table: str, column: str, row: object, value: object, place: str
) -> object:
    schema, is_number = SCHEMAS[table], pd.api.types.is_float_dtype(base[column])
    if not text.label(value):
        if column in schema.optional or column in REMARKS:
            return np.nan if is_number else ""
        raise InputError(f'{place}: "{column}" is empty. Fill it in.')
    if is_number:
        name = _dotted(row) if column == "value" else column
        low, high = bounds(name)
        if not isinstance(value, float) or not low <= value <= high:
            raise InputError(
                f'{place}: "{name}" is {clip(value)}. Give a number from {low:g} to {high:g}.'
            )
        return value
    if allowed := schema.texts.get(column):
        for option in allowed:
            if text.key(option) == text.key(value):
                return option
        raise InputError(f'{place}: "{column}" is "{clip(value)}". {choices(value, allowed)}')
    return text.label(value)


def _override(tables: dict[str, pd.DataFrame], place: str, value: object) -> None:
    """`place` is a constant's name, or table.key.column with one key for each key column."""
    name, *rest = place.strip().split(".")
    name, where = text.key(name), f'overrides: "{clip(place, 100)}"'
    if not rest:
        name, rest = "constants", [name]
    if name not in tables:
        raise InputError(f'{where}: there is no table "{clip(name)}". {choices(name, tables)}')
    if "value" in tables[name] and len(rest) == 1:
        rest.append("value")
    table = tables[name].copy()
    rows = {text.key(_dotted(row)): row for row in table.index}
    row, column = text.key(".".join(rest[:-1])), text.key(rest[-1])
    if row not in rows:
        form = ".".join([name, *(key.upper() for key in SCHEMAS[name].keys), "COLUMN"])
        raise InputError(f"{where}: no such row. The form is {form}. {choices(row, rows)}")
    columns = [other for other in table.columns if other not in REMARKS]
    if column not in columns:
        raise InputError(f"{where}: no such column. {choices(column, columns)}")
    if pd.api.types.is_float_dtype(table[column]):
        parsed, bad = text.numbers(pd.Series([value], dtype=object), {"."})
        value = value if bad[0] else float(parsed[0])
    table.loc[rows[row], column] = _checked(table, name, column, rows[row], value, where)
    table.loc[rows[row], "source"] = (
        f"{column} is set in the job file. Before that: {table.loc[rows[row], 'source']}"
    )
    tables[name] = table


def export(parameters: ParameterSet, folder: Path) -> None:
    """Write every table in full. The byte-order mark makes Excel read the files as UTF-8."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in parameters.tables.items():
        table.to_csv(folder / f"{name}.csv", encoding="utf-8-sig", float_format=_exact)
    (folder / "set.yaml").write_text(
        "# Tables, rows and columns that this folder lacks come from the set that it extends.\n"
        f"format: {FORMAT}\nextends: {parameters.base}\n",
        encoding="utf-8",
    )


def _exact(value: float) -> str:
    return np.format_float_positional(value, trim="-")
