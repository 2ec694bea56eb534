"""What was wrong with the input, what was assumed, and what was read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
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


class Kind(NamedTuple):
    """The texts are fixed and in English, so that rows group by them. `tr` shows them."""

    severity: str
    cause: str
    remedy: str = ""


class InputRead(NamedTuple):
    """One input as run.json records it."""

    role: str
    details: dict[str, object]
    crs_operation: dict[str, object] | None = None


@dataclass(frozen=True)
class Findings:
    """The problems that a step found, and the inputs that it read. Add them up with +."""

    parts: tuple[pd.DataFrame, ...] = ()  # rows of `table`; joining them is left until it is needed
    inputs: tuple[InputRead, ...] = ()
    dated_causes: tuple[str, ...] = ()  # of the notes whose value is a span of years

    def __add__(self, other: "Findings") -> "Findings":
        dated_causes = tuple(dict.fromkeys(self.dated_causes + other.dated_causes))
        return Findings(self.parts + other.parts, self.inputs + other.inputs, dated_causes)

    def table(self) -> pd.DataFrame:
        """A row for each problem, with the COLUMNS. Those that name no stand are added up."""
        filled = [part for part in self.parts if len(part)]
        if not filled:
            return of_file(Kind("", ""), "").parts[0].iloc[:0]
        table = pd.concat(filled, ignore_index=True)
        for name in ("row", "value"):
            table[name] = table[name].astype(str)
        general = (table["stand_id"] == "") & (table["row"] == "")
        summed = _added_up(_with_joined_spans(table[general], self.dated_causes))
        return pd.concat([table[~general], summed], ignore_index=True)

    def notes(self) -> "Findings":
        """The assumptions alone."""
        notes = tuple(part[part["severity"] == NOTE] for part in self.parts)
        return replace(self, parts=notes, inputs=())

    def without_notes(self) -> "Findings":
        return Findings(tuple(part[part["severity"] != NOTE] for part in self.parts), self.inputs)

    def beyond(self, known: "Findings", role: str) -> "Findings":
        """The errors and warnings that are not `known` already, with the inputs in this `role`."""
        table, keys = self.without_notes().table(), ["file", "row", "column", "value", "cause"]
        is_known = pd.MultiIndex.from_frame(table[keys]).isin(
            pd.MultiIndex.from_frame(known.table()[keys])
        )
        read = tuple(InputRead(role, one.details) for one in self.inputs)
        return Findings((table[~is_known],), read)

    def has_errors(self) -> bool:
        return any((part["severity"] == ERROR).any() for part in self.parts)

    def stop_at_errors(self, on_invalid: str) -> "Findings":
        """The same with their errors marked as skipped, if the job skips them. Or else it stops."""
        table = self.table()
        errors = table["severity"] == ERROR
        if errors.any() and on_invalid == "stop":
            hint = tr('To go on without these stands, set "on_invalid: skip".')
            message = "\n".join([*grouped(table[errors]), hint])
            raise InputError(message, self.without_notes().table())
        table["severity"] = table["severity"].mask(errors, SKIPPED)
        return replace(self, parts=(table,))


def combine(many: Iterable[Findings]) -> Findings:
    return sum(many, Findings())


def of_stands(
    kind: Kind,
    stands: pd.DataFrame,
    column: str = "",
    value: ArrayLike = "",
    area_ha: ArrayLike | None = None,
) -> Findings:
    """A problem of each of these stands. A note is one problem for all of them.

    `value` is one text for all the stands, or one for each.
    """
    if not len(stands):
        return Findings()
    area = np.asarray(stands["area_ha"] if area_ha is None else area_ha)
    if kind.severity == NOTE:
        count = stands["stand_key"].nunique()
        return of_file(kind, "", column, str(value), area_ha=float(np.nansum(area)), stands=count)
    known = {name: stands[name].to_numpy() for name in ("file", "stand_id", "row")}
    details = {"column": column, "value": value, "stands": 1, "area_ha": area}
    return Findings((pd.DataFrame({**kind._asdict(), **known, **details}, columns=list(COLUMNS)),))


def of_file(
    kind: Kind, file: str, column: str = "", value: str = "", area_ha: float = 0, stands: int = 0
) -> Findings:
    """A problem of a whole file, or with no file of the job."""
    row = (kind.severity, file, "", "", column, value, kind.cause, kind.remedy, stands, area_ha)
    return Findings((pd.DataFrame([row], columns=list(COLUMNS)),))


def of_remarks(remarks: Iterable[tuple[Kind, str]], file: str, column: str = "") -> Findings:
    """A problem of the file for each kind and its value."""
    return combine(of_file(kind, file, column, value) for kind, value in remarks)


def of_years(note: Kind, stands: pd.DataFrame, column: str, years: pd.Series) -> Findings:
    """A note whose value is the span of the years. `Findings.table` joins a cause's spans."""
    found = of_stands(note, stands, column, _span(years.min(), years.max()))
    return replace(found, dated_causes=(note.cause,))


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def _with_joined_spans(rows: pd.DataFrame, dated_causes: tuple[str, ...]) -> pd.DataFrame:
    is_dated = rows["cause"].isin(dated_causes)
    spans = rows.loc[is_dated, "value"].str.extract(f"^{SPAN_OF_YEARS}$").dropna(how="all")
    rows = rows.copy()
    for _, years in spans.ffill(axis=1).astype(int).groupby(rows["cause"]):
        rows.loc[years.index, "value"] = _span(years[0].min(), years[1].max())
    return rows


def _added_up(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for those that are described alike. Grouping by eight columns would be slow."""
    descriptions = zip(*(rows[name].tolist() for name in DESCRIBING), strict=True)
    group, _ = pd.factorize(np.fromiter(descriptions, object))
    _, first = np.unique(group, return_index=True)
    sums = {name: rows[name].groupby(group).sum().to_numpy() for name in ("stands", "area_ha")}
    return rows.iloc[first].assign(**sums)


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
        sentence = tr(cause)
        if file:
            place = tr('{file}, column "{column}"', file=file, column=column) if column else file
            sentence = f"{place}: {sentence[0].lower()}{sentence[1:]}"
        messages.append(f"{sentence}{_values(rows)}.{_examples(rows)} {tr(remedy)}".rstrip())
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
