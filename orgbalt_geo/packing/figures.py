"""Which figures differ between the tables of two result folders."""

import filecmp
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import current_language, number_marks, tr
from orgbalt_geo.jobs.deforestation.comparing import changes
from orgbalt_geo.jobs.deforestation.comparing.method_changes import PARAMETERS, PROGRAM, SETTING
from orgbalt_geo.outputs import folder

# Assumption: another computer's libraries round areas and sums differently by less than this.
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-6, 1e-4
SUMMARY = "summary.csv"
NOT_FIGURES = ("problems.csv", "assumptions.csv", "trace.parquet")
UNCOMPARED_COLUMNS = ("stand_file", "release")  # a cut input is another file
HEADLINES = ("impact_t_co2e", "net_t_co2e")
NAMING_COLUMNS = ("scenario", "turbine", "year", "stratum", "group")  # though they hold numbers
# In changes.csv these rows are worded by the inputs' names and checksums, which cutting changes.
WORDED_BY_INPUTS = (changes.DATA, SETTING, PARAMETERS, PROGRAM)
MAX_LISTED_PER_TABLE = 8
MAX_NAMES_OF_A_ROW = 4


class Difference(NamedTuple):
    row: str
    column: str
    stored: str
    calculated: str


class TableDifferences(NamedTuple):
    table: str
    total: int
    listed: list[Difference]  # the first few


def table_names(results: Path) -> list[str]:
    """The run's tables of figures, with the summary first."""
    written = (folder.read_run(results) or {}).get("files", [])
    names = {path.name for path in results.iterdir() if path.suffix in (".csv", ".parquet")}
    names = {name for name in names if name in written and name not in NOT_FIGURES}
    return sorted(names, key=lambda name: (name != SUMMARY, name))


def compare(stored: Path, calculated: Path, is_same_release: bool) -> list[TableDifferences]:
    """The tables that differ. Another release may add tables and columns."""
    old_names, new_names = table_names(stored), table_names(calculated)
    found = []
    for name in dict.fromkeys([SUMMARY, *old_names, *(new_names if is_same_release else ())]):
        if name in old_names and name in new_names:
            if filecmp.cmp(stored / name, calculated / name, shallow=False):
                continue
            old, new = _read(stored / name), _read(calculated / name)
            found.append(_of_table(name, old, new, is_same_release))
        else:
            found.append(TableDifferences(name, 1, [_in_one("", "", name in old_names)]))
    return [table for table in found if table.total]


def _read(path: Path) -> pd.DataFrame:
    try:
        if path.suffix == ".csv":
            return pd.read_csv(path, dtype="str", keep_default_na=False)
        columns = [name for name in pq.read_schema(path).names if name != "geometry"]
        return pq.read_table(path, columns=columns).to_pandas(ignore_metadata=True)
    except (OSError, ValueError):
        raise InputError(
            tr("{file}: is missing or changed. Run the job again.", file=path.name)
        ) from None


def _in_one(row: str, column: str, is_stored: bool) -> Difference:
    present, absent = tr("present"), tr("absent")
    return Difference(row, column, *((present, absent) if is_stored else (absent, present)))


def _of_table(
    name: str, old: pd.DataFrame, new: pd.DataFrame, is_same_release: bool
) -> TableDifferences:
    shared = [column for column in old if column in new and column not in UNCOMPARED_COLUMNS]
    numbers = {column: (_numbers(old[column]), _numbers(new[column])) for column in shared}
    figures = {
        column: (before, after)
        for column, (before, after) in numbers.items()
        if before is not None and after is not None and not _is_naming(column)
    }
    naming = [column for column in shared if column not in figures]
    old_texts, new_texts = _texts(old, naming), _texts(new, naming)
    at_old, at_new = _paired_rows(old_texts, new_texts)

    total, listed = 0, []
    for column in [*sorted(figures, key=_headline_first), *naming]:
        if column in figures:
            before, after = figures[column][0][at_old], figures[column][1][at_new]
            same = np.isclose(before, after, RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE, equal_nan=True)
        else:
            before, after = (
                old_texts[column].to_numpy()[at_old],
                new_texts[column].to_numpy()[at_new],
            )
            same = before == after
        total += int((~same).sum())
        for at in np.flatnonzero(~same)[:MAX_LISTED_PER_TABLE]:
            row = _row_name(old, naming, at_old[at])
            listed.append(Difference(row, column, _shown(before[at]), _shown(after[at])))
    for table, paired in ((old, at_old), (new, at_new)):
        lone_rows = np.setdiff1d(np.arange(len(table)), paired)
        total += len(lone_rows)
        for at in lone_rows[:MAX_LISTED_PER_TABLE]:
            listed.append(_in_one(_row_name(table, naming, at), "", table is old))
    lone = [column for column in old if column not in new]
    lone += [column for column in new if column not in old and is_same_release]
    listed += [_in_one("", column, column in old) for column in lone]
    return TableDifferences(name, total + len(lone), listed[:MAX_LISTED_PER_TABLE])


def _is_naming(column: str) -> bool:
    return column in NAMING_COLUMNS or column.endswith("_id")


def _headline_first(column: str) -> tuple[int, bool]:
    rank = HEADLINES.index(column) if column in HEADLINES else len(HEADLINES)
    return rank, not column.endswith("_t_co2e")


def _numbers(cells: pd.Series) -> Array | None:
    """None for a column of texts."""
    try:
        return np.asarray(cells.replace("", np.nan).astype(float))
    except (ValueError, TypeError):
        return None


def _texts(table: pd.DataFrame, naming: list[str]) -> pd.DataFrame:
    texts = table[naming].astype("str").fillna("")
    if "cause" in texts and "item" in texts:
        texts.loc[texts["cause"].isin(WORDED_BY_INPUTS), ["cause", "item"]] = ""
    return texts


def _paired_rows(old_texts: pd.DataFrame, new_texts: pd.DataFrame) -> tuple[Ints, Ints]:
    """The positions of the rows that stand for the same thing in the two tables.

    They are paired by their texts, as rounding may change the order of rows that are sorted by a
    figure. If as many are left over in both, those are paired in their order.
    """

    def keys(texts: pd.DataFrame) -> pd.MultiIndex:
        hashes = pd.util.hash_pandas_object(texts.assign(_never_empty=0), index=False)
        return pd.MultiIndex.from_arrays([hashes, hashes.groupby(hashes).cumcount()])

    at_new = keys(new_texts).get_indexer(keys(old_texts))
    if len(old_texts) == len(new_texts):
        at_new[at_new < 0] = np.setdiff1d(np.arange(len(new_texts)), at_new)
    return np.flatnonzero(at_new >= 0), at_new[at_new >= 0]


def _row_name(table: pd.DataFrame, naming: list[str], position: int) -> str:
    """Its number, counted from the first row of figures, and its first texts."""
    texts = [clip(cell, 30) for cell in table[naming].iloc[position].dropna() if cell != ""]
    return (
        f"{position + 1} ({', '.join(texts[:MAX_NAMES_OF_A_ROW])})" if texts else str(position + 1)
    )


def _shown(value: float | str) -> str:
    if value == "" or pd.isna(value):
        return tr("empty")
    if isinstance(value, str):
        return f'"{clip(value)}"'
    return f"{value:,.10g}".translate(number_marks(current_language()))


def described(differences: list[TableDifferences], max_tables: int | None = None) -> str:
    """The differences as lines for the terminal."""
    lines = []
    for table, total, listed in differences[:max_tables]:
        for row, column, stored, calculated in listed:
            place = [table, row and tr("row {row}", row=row), column]
            lines.append(
                tr(
                    "  {place}: {stored} in the results, {calculated} when run again",
                    place=", ".join(filter(None, place)),
                    stored=stored,
                    calculated=calculated,
                )
            )
        if total > len(listed):
            more = total - len(listed)
            lines.append(tr("  {table}: further differences: {count:,}", table=table, count=more))
    return "\n".join(lines)
