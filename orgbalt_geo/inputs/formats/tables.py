"""CSV files and workbooks, read as cells under a header."""

import csv
import io
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from orgbalt_geo import limits, text
from orgbalt_geo.arrays import Array
from orgbalt_geo.errors import InputError, clip, listing
from orgbalt_geo.inputs.formats import headers, sheets, sources, text_files, workbooks
from orgbalt_geo.inputs.formats.headers import Fit, Header, Known
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, CellRows, Sheet
from orgbalt_geo.words import tr

WORKBOOKS = workbooks.SUFFIXES
TEXT_TABLES = (".csv", ".tsv", ".txt")
SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Table:
    name: str
    cells: pd.DataFrame  # indexed by the row numbers that a spreadsheet shows
    marks: set[str]  # its decimal marks
    read_as: str
    usual_mark: str = "."  # by its separator
    # By column, the rows whose cell is merged with the one above.
    merged: dict[str, list[int]] = field(default_factory=dict)

    def column(self, name: str) -> pd.Series | None:
        for header in self.cells.columns:
            if text.key(header) == text.key(name):
                return self.cells[header]
        return None

    def required(self, name: str) -> pd.Series:
        column = self.column(name)
        if column is None:
            raise InputError(
                tr(
                    '{file}: no column "{column}". It has: {columns}. Add the column or rename '
                    "one.",
                    file=self.name,
                    column=name,
                    columns=listing(self.cells.columns, 30),
                )
            )
        refuse_error_cells(self.name, column)
        return column

    def numbers(self, name: str) -> Array:
        """A column of numbers, NaN where blank. The first bad cell stops the run."""
        column = self.required(name)
        values, bad = text.numbers(column, self.marks)
        if bad.any():
            raise InputError(
                tr(
                    '{file}, row {row}: "{cell}" in column "{column}" is not a number, or is '
                    "ambiguous. {remedy}",
                    file=self.name,
                    row=column.index[bad][0],
                    cell=clip(column[bad].iloc[0]),
                    column=column.name,
                    remedy=tr(text.NOT_A_NUMBER),
                )
            )
        return values


def from_frame(frame: pd.DataFrame, name: str) -> Table:
    cells = sources.numbered(frame, name)
    return Table(name, cells, _decimal_marks(cells), read_as="data frame")


def read_table(
    path: Path, expected: Collection[str], sheet: str | None = None, encoding: str | None = None
) -> Table:
    """The header is the first row with the most `expected` names; rows above it are a title."""
    known = {text.key(name) for name in expected}.__contains__
    merged: dict[str, list[int]] = {}
    if path.suffix.lower() in WORKBOOKS:
        chosen = best_sheet(path, sheet, lambda rows: headers.find(rows, known).fit)
        rows = sheets.unmerged(chosen)
        header = headers.find(rows, known)
        cells = under_header(path.name, rows, header, ragged=True)
        merged = _merged_down(chosen, header, cells.index)
        read_as = tr('sheet "{sheet}"', sheet=chosen.name)
        usual_mark = "."
    else:
        content, encoding = text_files.read_text(path, limits.TABLE_BYTES, encoding)
        separator = _separator(content, known)
        rows = text_rows(path.name, content, separator)
        header = headers.find(rows, known)
        cells = under_header(path.name, rows, header, ragged=False)
        read_as = tr(
            "{encoding}, separated by {separator!r}", encoding=encoding, separator=separator
        )
        usual_mark = "," if separator == ";" else "."
    if header.last > header.first:
        read_as += tr(
            ", header in rows {first} to {last}", first=header.first + 1, last=header.last + 1
        )
    marks = _decimal_marks(cells) or {usual_mark}
    return Table(path.name, cells, marks, read_as, usual_mark, merged)


def refuse_error_cells(file: str, column: pd.Series) -> None:
    """For a column that is used. It is indexed by the file's row numbers."""
    errors = column[text.error_cells(column)]
    if len(errors):
        raise InputError(
            tr(
                '{file}, row {row}: column "{column}" holds the spreadsheet error {cell}. {remedy}',
                file=file,
                row=errors.index[0],
                column=column.name,
                cell=clip(errors.iloc[0]),
                remedy=tr(text.MEND_ERROR_CELL),
            )
        )


def refuse_merged_amount(file: str, column: str, rows: Sequence[int]) -> None:
    """`rows` share their cell with the row above, in a column whose rows are added up."""
    if len(rows):
        raise InputError(
            tr(
                '{file}, row {row}: the cell in column "{column}" is merged with the one above, '
                "so its amount would count twice. Unmerge it, and give each row its own part.",
                file=file,
                row=rows[0],
                column=column,
            )
        )


def _decimal_marks(cells: pd.DataFrame) -> set[str]:
    return text.decimal_marks(column for _, column in cells.items())


def _separator(content: str, known: Known) -> str:
    """The one that gives the best header."""
    lines = content[:100_000].splitlines()[:HEADER_SEARCH_ROWS]

    def fit(separator: str) -> Fit:
        rows = [line.replace('"', "").split(separator) for line in lines]
        return headers.best_row(rows, known).fit

    return max(SEPARATORS, key=fit)


def split_lines(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    """Each row's cells. A row may take several lines, if a cell in quotes does."""
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def text_rows(name: str, content: str, separator: str) -> CellRows:
    if "\0" in content:
        raise InputError(tr("{file}: not a text table. Save it as CSV or xlsx.", file=name))
    rows: list[list[str]] = []
    own_lines: list[str] = []  # of the row that is being read
    first_line = 1

    def noted_lines() -> Iterator[str]:
        for line in io.StringIO(content, newline=None):
            own_lines.append(line)
            yield line

    try:
        for row in split_lines(noted_lines(), separator):
            if len(own_lines) > 1:  # a stray quote mark would swallow the rows below it
                list(split_lines(own_lines, separator, strict=True))
                if _has_ditto_marks(row, own_lines, separator):
                    raise InputError(
                        tr(
                            "{file}, line {line}: a cell holds only a quote mark, which hides the "
                            'rows below it. If it means "the same", write the value out.',
                            file=name,
                            line=first_line,
                        )
                    )
            rows.append(row)
            first_line += len(own_lines)
            own_lines.clear()
    except csv.Error as error:
        raise InputError(
            tr(
                "{file}, line {line}: {error}. Look for a quote mark that is not closed.",
                file=name,
                line=first_line,
                error=error,
            )
        ) from None
    return rows


def _has_ditto_marks(row: list[str], lines: list[str], separator: str) -> bool:
    """Two lone quote marks read as one long cell, though each of its lines is a whole row."""
    by_line = [[cell.strip() for cell in line.split(separator)] for line in lines if line.strip()]
    return '"' in by_line[0] and all(len(cells) == len(row) for cells in by_line)


def best_sheet(path: Path, wanted: str | None, fit_of: Callable[[CellRows], Fit]) -> Sheet:
    """The sheet that fits best, unless another has over half as many expected names."""
    by_name = {sheet.name: sheet for sheet in workbooks.read_sheets(path, wanted)}
    fits = {name: fit_of(sheet.rows) for name, sheet in by_name.items()}
    best = by_name[max(fits, key=lambda name: fits[name])]
    likely = [name for name, fit in fits.items() if fit.expected > fits[best.name].expected / 2]
    if len(likely) > 1:
        raise InputError(
            tr(
                '{file}: several sheets could hold the table: {sheets}. Name one with "layer".',
                file=path.name,
                sheets=listing(likely),
            )
        )
    if best.too_far:
        raise InputError(
            tr(
                '{file}: sheet "{sheet}" reaches as far as cell {cell}, which is too large to '
                "read. Delete the stray cells beyond the table (Ctrl+End goes there), or copy the "
                "table to a new workbook.",
                file=path.name,
                sheet=best.name,
                cell=best.too_far.address,
            )
        )
    return best


def under_header(name: str, rows: CellRows, header: Header, ragged: bool) -> pd.DataFrame:
    """The cells of the named columns. Only `ragged` rows may differ from the header in length."""
    if header.fit.names == 0:
        raise InputError(tr("{file}: the table is empty. Give it a header and rows.", file=name))
    columns = _named_columns(name, rows, header, merged_across=ragged)
    width = max(columns) + 1
    body = {}
    for number, row in enumerate(rows[header.last + 1 :], start=header.last + 2):
        if sheets.is_blank(row):
            continue
        fits_header = len(row) >= width and sheets.is_blank(row[width:])
        if not ragged and not fits_header:
            raise InputError(
                tr(
                    "{file}, row {row}: {count} cells, but the header has {width}. Remove notes "
                    "and totals, fill the row out, and put quotes around cells that hold the "
                    "separator, such as decimal commas.",
                    file=name,
                    row=number,
                    count=len(row),
                    width=width,
                )
            )
        body[number] = [sheets.cell_at(row, index) for index in columns]
    return pd.DataFrame(
        list(body.values()), index=list(body), columns=list(columns.values()), dtype=object
    )


def _named_columns(
    name: str, rows: CellRows, header: Header, merged_across: bool
) -> dict[int, str]:
    """Labels by position. A heading that is merged over columns with one content is one column."""

    def repeats_left(index: int) -> bool:
        return header.labels[index] == header.labels[index - 1] and all(
            sheets.cell_at(row, index) in ("", sheets.cell_at(row, index - 1))
            for row in rows[header.last + 1 :]
        )

    columns = {
        index: label
        for index, label in enumerate(header.labels)
        if label and not (merged_across and index and repeats_left(index))
    }
    column_keys = pd.Index([text.key(label) for label in columns.values()])
    if column_keys.has_duplicates:
        repeated = column_keys[column_keys.duplicated()][0]
        remedy = tr("Remove or rename one.")
        if header.last > header.first:
            remedy += tr(' Or give its upper and lower heading together under "columns".')
        raise InputError(
            tr(
                '{file}, row {row}: the column "{column}" appears twice. {remedy}',
                file=name,
                row=header.first + 1,
                column=clip(repeated),
                remedy=remedy,
            )
        )
    return columns


def _merged_down(sheet: Sheet, header: Header, row_numbers: pd.Index) -> dict[str, list[int]]:
    merged: dict[str, list[int]] = {}
    for first, last in sheet.merges:
        if not header.last < first.row < len(sheet.rows):
            continue
        if text.key(sheets.cell_at(sheet.rows[first.row], first.column)):
            below = row_numbers[row_numbers.slice_indexer(first.row + 2, last.row + 1)]
            for label in header.labels[first.column : last.column + 1]:
                merged.setdefault(label, []).extend(below)
    return merged
