"""A user's changes to a parameter set: the checks on a value, and the source that it then gets.

Sources are stored in English, and translated when they are shown.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, choices, clip
from orgbalt_geo.common.i18n import gettext_noop, tr, translate, translate_by_pattern
from orgbalt_geo.parameters.schema import SCHEMAS, bounds
from orgbalt_geo.parameters.sets import REMARKS

EDITED = gettext_noop("Edited by the user in {file}")
SET_IN_JOB = gettext_noop("{column} is set in the job file.")
BEFORE_THAT = gettext_noop("Before that:")


def dotted(row: object) -> str:
    """A row's keys as the user writes them, such as "pine.drained.rich"."""
    return ".".join(row) if isinstance(row, tuple) else str(row)


def checked(
    table: str, column: str, row: object, value: object, place: str, *, is_number: bool
) -> object:
    """The value as the table holds it."""
    schema = SCHEMAS[table]
    if not text.label(value):
        if column in schema.optional or column in REMARKS:
            return np.nan if is_number else ""
        raise InputError(
            tr('{place}: "{column}" is empty. Fill it in.', place=place, column=column)
        )
    if is_number:
        name = dotted(row) if column == "value" else column
        low, high = bounds(name)
        if not isinstance(value, float) or not low <= value <= high:
            raise InputError(
                tr(
                    '{place}: "{name}" is {value}. Give a number from {low:g} to {high:g}.',
                    place=place,
                    name=name,
                    value=clip(value),
                    low=low,
                    high=high,
                )
            )
        return value
    if allowed := schema.texts.get(column):
        for option in allowed:
            if text.key(option) == text.key(value):
                return option
        raise InputError(
            tr(
                '{place}: "{column}" is "{value}". {remedy}',
                place=place,
                column=column,
                value=clip(value),
                remedy=choices(value, allowed),
            )
        )
    return text.label(value)


def overridden(
    tables: Mapping[str, pd.DataFrame], address: str, value: object
) -> dict[str, pd.DataFrame]:
    """The tables with one value changed.

    `address` is a constant's name, or table.key.column with one key for each key column.
    """
    place = f'overrides: "{clip(address, 100)}"'
    first, *rest = address.strip().split(".")
    if rest:
        name = text.key(first)
    else:
        name = "constants"
        rest = [text.key(first)]
    if name not in tables:
        raise InputError(
            tr(
                '{place}: there is no table "{name}". {remedy}',
                place=place,
                name=clip(name),
                remedy=choices(name, tables),
            )
        )
    table = tables[name].copy()
    if "value" in table and len(rest) == 1:
        rest.append("value")

    positions = {text.key(dotted(row)): position for position, row in enumerate(table.index)}
    typed_row = text.key(".".join(rest[:-1]))
    if typed_row not in positions:
        form = ".".join([name, *(key.upper() for key in SCHEMAS[name].keys), "COLUMN"])
        raise InputError(
            tr(
                "{place}: no such row. The form is {form}. {remedy}",
                place=place,
                form=form,
                remedy=choices(typed_row, positions),
            )
        )
    position = positions[typed_row]

    columns = [column for column in table.columns if column not in REMARKS]
    column = text.key(rest[-1])
    if column not in columns:
        raise InputError(
            tr("{place}: no such column. {remedy}", place=place, remedy=choices(column, columns))
        )

    is_number = pd.api.types.is_float_dtype(table[column])
    if is_number:
        parsed, bad = text.numbers(pd.Series([value], dtype=object), {"."})
        if not bad[0]:
            value = float(parsed[0])
    value = checked(name, column, table.index[position], value, place, is_number=is_number)
    source = overridden_source(column, table["source"].iloc[position])
    # By position, since pandas warns when it looks up a label in an unsorted index.
    table.iloc[position, table.columns.get_loc(column)] = value
    table.iloc[position, table.columns.get_loc("source")] = source
    return {**tables, name: table}


def check_finite(results: Array, parameters: str | Path) -> None:
    """Raise InputError if results overflowed, as they can with coefficients within their bounds."""
    if not np.isfinite(results).all():
        raise InputError(
            tr(
                '"{parameters}": with these parameters, the equations give numbers that are too '
                'large to calculate with. Check the coefficients that you changed in "overrides" '
                "or in the folder, above all their decimal marks.",
                parameters=parameters,
            )
        )


def overridden_source(column: str, earlier: str) -> str:
    """The source of a row in which the job file sets this column."""
    return f"{SET_IN_JOB.format(column=column)} {BEFORE_THAT} {earlier}"


def translate_source(source: str, language: str) -> str:
    """A stored source, translated."""
    parts = [
        translate_by_pattern(translate(part, language), (EDITED, SET_IN_JOB), language)
        for part in source.split(f" {BEFORE_THAT} ")
    ]
    return f" {translate(BEFORE_THAT, language)} ".join(parts)
