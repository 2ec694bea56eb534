"""What was wrong with the input, and what was assumed, kept as rows of one table."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import format_number, tr, trn

DESCRIBING = ("severity", "file", "stand_id", "row", "column", "value", "cause", "remedy")
COLUMNS = (*DESCRIBING, "stands", "area_ha")
ERROR, SKIPPED, WARNING, NOTE = "error", "skipped", "warning", "note"
MAX_VALUES = 8
MAX_GROUPS = 30
MAX_EXAMPLES = 3
SPAN_OF_YEARS = r"(\d{4})(?:-(\d{4}))?"
DATED_CAUSES: set[str] = set()  # filled by `dated`


class Kind(NamedTuple):
    """The texts are fixed and in English, so that rows group by them. `tr` shows them."""

    severity: str
    cause: str
    remedy: str = ""


def of_stands(
    kind: Kind,
    stands: pd.DataFrame,
    column: str = "",
    value: ArrayLike = "",
    area_ha: ArrayLike | None = None,
) -> pd.DataFrame:
    """A row for each of these stands; notes get one row for all of them.

    `value` is one text for all the stands, or one for each.
    """
    if not len(stands):
        return pd.DataFrame()
    area = np.asarray(stands["area_ha"] if area_ha is None else area_ha)
    if kind.severity == NOTE:
        count = stands["order"].nunique()
        return of_file(kind, "", column, str(value), area_ha=float(np.nansum(area)), stands=count)
    known = {name: stands[name].to_numpy() for name in ("file", "stand_id", "row")}
    details = {"column": column, "value": value, "stands": 1, "area_ha": area}
    return pd.DataFrame({**kind._asdict(), **known, **details}, columns=list(COLUMNS))


def of_file(
    kind: Kind, file: str, column: str = "", value: str = "", area_ha: float = 0, stands: int = 0
) -> pd.DataFrame:
    row = (kind.severity, file, "", "", column, value, kind.cause, kind.remedy, stands, area_ha)
    return pd.DataFrame([row], columns=list(COLUMNS))


def dated(note: Kind) -> Kind:
    """The note, marked as one whose value is a `span_of_years`."""
    DATED_CAUSES.add(note.cause)
    return note


def span_of_years(first: int, last: int) -> str:
    """A `dated` note's value. `combine` joins the spans of one cause into one."""
    return str(first) if first == last else f"{first}-{last}"


def _with_joined_spans(rows: pd.DataFrame) -> pd.DataFrame:
    is_dated = rows["cause"].isin(DATED_CAUSES)
    spans = rows.loc[is_dated, "value"].str.extract(f"^{SPAN_OF_YEARS}$").dropna(how="all")
    rows = rows.copy()
    for _, years in spans.ffill(axis=1).astype(int).groupby(rows["cause"]):
        rows.loc[years.index, "value"] = span_of_years(years[0].min(), years[1].max())
    return rows


def combine(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One table, in which rows that name no stand are added up."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return of_file(Kind("", ""), "").iloc[:0]
    table = pd.concat(filled, ignore_index=True)
    for name in ("row", "value"):
        table[name] = table[name].astype(str)
    general = (table["stand_id"] == "") & (table["row"] == "")
    summed = _added_up(_with_joined_spans(table[general]))
    return pd.concat([table[~general], summed], ignore_index=True)


def _added_up(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for those that are described alike. Grouping by eight columns would be slow."""
    descriptions = zip(*(rows[name].tolist() for name in DESCRIBING), strict=True)
    group, _ = pd.factorize(np.fromiter(descriptions, object))
    _, first = np.unique(group, return_index=True)
    sums = {name: rows[name].groupby(group).sum().to_numpy() for name in ("stands", "area_ha")}
    return rows.iloc[first].assign(**sums)


def stop_at_errors(table: pd.DataFrame, on_invalid: str) -> pd.DataFrame:
    """Stop at errors, unless the job says to skip the stands that have them."""
    errors = table["severity"] == ERROR
    if errors.any() and on_invalid == "stop":
        found = table[table["severity"] != NOTE]
        hint = tr('To go on without these stands, set "on_invalid: skip".')
        raise InputError("\n".join([*grouped(table[errors]), hint]), found)
    return table.assign(severity=table["severity"].mask(errors, SKIPPED))


def count_of_stands(count: int) -> str:
    return trn("{n:,} stand", "{n:,} stands", count)


def extent(rows: pd.DataFrame) -> str:
    """Such as "4 stands, 5.2 ha"."""
    count = int(rows["stands"].sum())
    area = rows["area_ha"].sum()
    parts = []
    if count:
        parts.append(count_of_stands(count))
    if area > 0:
        parts.append(format_number(area, ",.1f" if area >= 0.95 else ".2g") + " ha")
    return ", ".join(parts)


def grouped(table: pd.DataFrame) -> list[str]:
    """One message for each file, column and cause."""
    messages = []
    groups = table.groupby(["file", "column", "cause", "remedy"], sort=False)
    for (file, column, cause, remedy), rows in list(groups)[:MAX_GROUPS]:
        cause, remedy = tr(cause), tr(remedy)
        if file:
            place = file
            if column:
                place = tr('{file}, column "{column}"', file=file, column=column)
            sentence = f"{place}: {cause[0].lower()}{cause[1:]}"
        else:
            sentence = cause
        messages.append(f"{sentence}{_values(rows)}.{_examples(rows)} {remedy}".rstrip())
    if groups.ngroups > MAX_GROUPS:
        messages.append(
            tr("There are {count} more kinds of problem.", count=groups.ngroups - MAX_GROUPS)
        )
    return messages


def _values(rows: pd.DataFrame) -> str:
    """Such as ": 13 (4 stands, 5.2 ha), 99 (1 stand, 0.4 ha)"."""
    values = rows["value"].unique()
    shown = []
    for value in values[:MAX_VALUES]:
        size = extent(rows[rows["value"] == value])
        words = [clip(value, 200), f"({size})" if size else ""]
        shown.append(" ".join(word for word in words if word))
    listed = ", ".join(shown)
    if len(values) > MAX_VALUES:
        listed += tr(" and {count} more", count=len(values) - MAX_VALUES)
    separator = ": " if any(values) else " "
    return (separator + listed).rstrip()


def _examples(rows: pd.DataFrame) -> str:
    """A sentence that names the first few stands or rows, if any are known."""
    named = rows[(rows["stand_id"] != "") | (rows["row"] != "")]
    if not len(named):
        return ""
    examples = [
        tr("{stand} (row {row})", stand=row.stand_id, row=row.row)
        if row.stand_id
        else tr("row {row}", row=row.row)
        for row in named.head(MAX_EXAMPLES).itertuples()
    ]
    if len(named) > MAX_EXAMPLES:
        return tr(" See {examples} and others.", examples=listing(examples))
    return tr(" See {examples}.", examples=listing(examples))
