"""What the module of a register is given, what it must provide, and helpers to read its tables."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats import features, gdal_layers
from orgbalt_geo.inputs.formats.sources import Dataset, Source, reading
from orgbalt_geo.inputs.stands.column_maps import ColumnMap


class RegisterLayer(NamedTuple):
    """A layer of stands, and what the job says about it."""

    source: Source  # with the columns of the job's joined table, if it has one
    unjoined: Source  # without them, for a register that reads the file itself
    renamed: dict[str, str]  # the job's "columns": our name -> the layer's
    register_table: Source | None  # the job's table, if `Register.reads_table` claimed it


class Dating(NamedTuple):
    """A register's column of inventory years, from which no stand is grown, and the note of it."""

    column: str
    note: Kind


class Register(NamedTuple):
    name: str  # in job files, and of its file in codes/
    recognise: Callable[[Source], bool]
    column_map: Callable[[RegisterLayer], ColumnMap]
    short_name: str | None = None  # also understood in job files
    layer_name: str | None = None  # by which it is found among a file's layers
    header_words: tuple[str, ...] = ()  # by which the header row of a spreadsheet is found
    table_header_words: tuple[str, ...] = ()  # the same for the job's table
    related_tables: tuple[str, ...] = ()  # that it reads from the layer's own file
    cadastral_fields: tuple[str, ...] = ()  # for CADASTRAL_IDS, in their order
    # Given the layer and the job's table: whether the register reads it, in place of a plain join.
    reads_table: Callable[[Source, Source], bool] | None = None


def related_table(stands: Source, name: str) -> Source | None:
    """The table of this name that the register keeps beside its stands, in the same file."""
    if stands.path is None or stands.driver not in ("GPKG", "OpenFileGDB"):
        return None
    dataset = Dataset(stands.path)
    with reading(stands.path.name):
        for layer in gdal_layers.list_layers(dataset):
            if text.key(layer.name) == name:
                return gdal_layers.open_dataset(dataset, layer.name)
    return None


def read_columns(table: Source, columns: Iterable[str]) -> pd.DataFrame:
    """The columns under the names asked for, whatever their letter case in the file."""
    names = {table.required(name): name for name in columns}
    return features.read(table, list(names)).cells.rename(columns=names)


def unreadable_cells(rows: pd.DataFrame, column: str) -> Flags:
    return text.numbers(rows[column], text.decimal_marks([rows[column]])).unreadable


def numbers_or_zero(rows: pd.DataFrame, column: str) -> pd.Series:
    """A column's numbers, with zero where a cell is blank or no number."""
    values, _ = text.numbers(rows[column], text.decimal_marks([rows[column]]))
    return pd.Series(np.nan_to_num(values), rows.index)
