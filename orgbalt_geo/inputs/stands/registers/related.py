"""Tables that a register keeps beside its stands, in the same file."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.inputs.formats import features, gdal_layers
from orgbalt_geo.inputs.formats.sources import Source


def find(stands: Source, name: str) -> Source | None:
    if stands.path is None or stands.driver not in ("GPKG", "OpenFileGDB"):
        return None
    for layer in gdal_layers.layer_names(stands.path):
        if text.key(layer) == name:
            return gdal_layers.open_ogr(stands.path, layer)
    return None


def read(table: Source, columns: Iterable[str]) -> pd.DataFrame:
    """The columns under the names asked for, whatever their letter case in the file."""
    names = {table.required(name): name for name in columns}
    return features.read(table, list(names)).cells.rename(columns=names)


def unreadable(rows: pd.DataFrame, column: str) -> Flags:
    return text.numbers(rows[column], text.decimal_marks([rows[column]])).unreadable


def number(rows: pd.DataFrame, column: str) -> pd.Series:
    """Zero where it is blank or no number."""
    values, _ = text.numbers(rows[column], text.decimal_marks([rows[column]]))
    return pd.Series(np.nan_to_num(values), rows.index)
