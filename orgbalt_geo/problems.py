"""What was wrong with the input, and what was assumed, kept as rows of one table."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.errors import InputError, clip, listing

COLUMNS = (
    *("severity", "file", "stand_id", "row", "column", "value"),
    *("cause", "remedy", "stands", "area_ha"),
)
ERROR, SKIPPED, WARNING, NOTE = "error", "skipped", "warning", "note"
MOST_VALUES = 8
MOST_GROUPS = 30


class Kind(NamedTuple):
    """The texts are fixed, so that rows group by them and the report can translate them."""

    severity: str
    cause: str
    remedy: str = ""


def of_stands(
    kind: Kind, stands: pd.DataFrame, column: str = "", value: Any = "", area_ha: Any = None
) -> pd.DataFrame:
    """A row for each of these stands; notes get one row for all of them."""
    if not len(stands):
        return pd.DataFrame()
    area = np.asarray(stands["area_ha"] if area_ha is None else area_ha)
    if kind.severity == NOTE:
        count = stands["order"].nunique()
        return of_file(kind, "", column, value, float(np.nansum(area)), count)
    known = {name: stands[name].to_numpy() for name in ("file", "stand_id", "row")}
    details = {"column": column, "value": value, "stands": 1, "area_ha": area}
    return pd.DataFrame({**kind._asdict(), **known, **details}, columns=list(COLUMNS))


def of_file(
    kind: Kind, file: str, column: str = "", value: str = "", area_ha: float = 0, stands: int = 0
) -> pd.DataFrame:
    row = (kind.severity, file, "", "", column, value, kind.cause, kind.remedy, stands, area_ha)
    return pd.DataFrame([row], columns=list(COLUMNS))


def combine(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One table, in which rows that name no stand are added up."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return of_file(Kind("", ""), "").iloc[:0]
    table = pd.concat(filled, ignore_index=True).astype({"row": str, "value": str})
    general = (table["stand_id"] == "") & (table["row"] == "")
    summed = table[general].groupby(list(COLUMNS[:-2]), sort=False, as_index=False).sum()
    return pd.concat([table[~general], summed], ignore_index=True)


def settle(table: pd.DataFrame, on_invalid: str) -> pd.DataFrame:
    """Stop at errors, unless the job says to skip the stands that have them."""
    errors = table["severity"] == ERROR
    if errors.any() and on_invalid == "stop":
        found = table[table["severity"] != NOTE]
        hint = 'To go on without these stands, set "on_invalid: skip".'
        raise InputError("\n".join([*grouped(table[errors]), hint]), found)
    return table.assign(severity=table["severity"].mask(errors, SKIPPED))


def extent(rows: pd.DataFrame) -> str:
    """Such as "4 stands, 5.2 ha"."""
    count, area = int(rows["stands"].sum()), rows["area_ha"].sum()
    parts = [f"{count:,} stand{'s' * (count != 1)}"] if count else []
    if area > 0:
        parts.append(f"{area:,.1f} ha" if area >= 0.95 else f"{area:.2g} ha")
    return ", ".join(parts)


def grouped(table: pd.DataFrame) -> list[str]:
    """One message for each file, column and cause."""
    messages = []
    groups = table.groupby(["file", "column", "cause", "remedy"], sort=False)
    for (file, column, cause, remedy), rows in list(groups)[:MOST_GROUPS]:
        place = ", ".join(filter(None, [file, f'column "{column}"' if column else ""]))
        values = rows["value"].unique()
        shown = [
            " ".join(filter(None, [clip(value, 200), _bracket(rows[rows["value"] == value])]))
            for value in values[:MOST_VALUES]
        ]
        more = f" and {len(values) - MOST_VALUES} more" if len(values) > MOST_VALUES else ""
        detail = f"{': ' if any(values) else ' '}{', '.join(shown)}{more}".rstrip()
        named = rows[(rows["stand_id"] != "") | (rows["row"] != "")]
        examples = [
            f"{row.stand_id} (row {row.row})" if row.stand_id else f"row {row.row}"
            for row in named.head(3).itertuples()
        ]
        where = f" See {listing(examples)}{' and others' * (len(named) > 3)}." if examples else ""
        sentence = f"{place}: {cause[0].lower()}{cause[1:]}" if file else cause
        messages.append(f"{sentence}{detail}.{where} {remedy}".rstrip())
    if groups.ngroups > MOST_GROUPS:
        messages.append(f"There are {groups.ngroups - MOST_GROUPS} more kinds of problem.")
    return messages


def _bracket(rows: pd.DataFrame) -> str:
    return f"({size})" if (size := extent(rows)) else ""
