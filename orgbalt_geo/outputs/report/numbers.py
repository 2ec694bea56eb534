"""How many digits a report shows."""

import math

import numpy as np
import pandas as pd

from orgbalt_geo.common.i18n import number_marks
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.catalogue import ColumnKind

NO_BREAK = "\u00a0"
# A unit has the same decimals in every table, so that layouts can be compared.
DECIMALS = {
    **dict.fromkeys(("t CO2e", "t C", "m3", "EUR", "years", "t CO2e/ha"), 0),
    **dict.fromkeys(("t CO2e/yr", "m3/yr", "cm", "m"), 1),
    **dict.fromkeys(("ha", "t CO2e/ha/yr"), 2),
}
LARGE = 10_000  # from here on, no decimals are worth showing
ADDITIVE_UNITS = ("ha", "t CO2e", "t C", "m3", "EUR", "t CO2e/yr", "t C/yr", "m3/yr")


def written(value: float, digits: int | None, language: str) -> str:
    """The number with the language's marks. With no `digits`, a smaller one gets more decimals."""
    if pd.isna(value):
        return "–"
    if digits is None:
        is_whole = math.isclose(value, np.round(value))  # 33.000000001 is 33
        digits = 0 if abs(value) >= 100 or is_whole else 1 if abs(value) >= 1 else 2
    marks = {ord("-"): "−"} | number_marks(language)
    return f"{round(value, digits) + 0.0:,.{max(digits, 0)}f}".translate(marks)


def decimals(name: str, values: pd.Series) -> int:
    """One number of decimals for a whole column."""
    column, largest = catalogue.column(name), np.nan_to_num(values.abs().max())
    if pd.api.types.is_integer_dtype(values) or largest >= LARGE:
        return 0
    if column.kind == ColumnKind.DURATION:
        return 1
    if column.unit in DECIMALS:
        return DECIMALS[column.unit]
    if 0 < largest < 10 and column.kind == ColumnKind.FINE:
        return 2
    if largest >= 300 or (values.dropna() % 1 == 0).all():
        return 0
    return 1 if largest >= 3 else 2


def headline_digits(value: float, half_interval: float | None = None) -> int:
    """The decimals to round to: well within the uncertainty, or else two significant digits."""
    size = half_interval / 3 if half_interval else abs(value) / 10
    return min(-math.floor(math.log10(size)), 1) if size > 0 else 0


def adds_up(name: str) -> bool:
    """Whether the sum of a column means something."""
    return catalogue.column(name).unit in ADDITIVE_UNITS
