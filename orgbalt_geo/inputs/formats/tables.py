"""CSV files and workbooks, read as cells under a header."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import limits, problems, text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import headers, sheets, text_files, workbooks
from orgbalt_geo.inputs.formats.headers import Fit, Header, Known
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, Cell, CellRows, Sheet

WORKBOOKS = workbooks.SUFFIXES
TEXT_TABLES = (".csv", ".tsv", ".txt")
SEPARATORS = ",;\t|"
SPACES = " "  # the separator of a list that has no other
MAX_ROWS_LISTED = 10

HIDDEN_ROWS = Kind(
    WARNING,
    "Rows that are hidden or filtered out are read like the others",
    "If they should not count, delete them.",
)
HIDDEN_COLUMNS = Kind(
    WARNING, "Hidden columns are read like the others", "If they should not count, delete them."
)
HIDDEN_SHEET = Kind(
    WARNING, "The sheet that is read is hidden", 'Name the sheet that is meant with "layer".'
)
SHEET_TAKEN = Kind(NOTE, "Of the workbook's sheets, the one that looks like this table is read")
BALTIC_ENCODING = Kind(NOTE, "The file is not UTF-8, and is read as Windows-1257")
NO_HEADING = Kind(NOTE, "Cells under no heading are left out")
ROWS_ABOVE = Kind(
    WARNING,
    "Rows above the header look like data, and are left out",
    "If they should count, move them below the header.",
)

TOTAL = (
    "((grand |sub-?|in )?totals?|sum|(kop|starp)?summa|(pavisam )?kop[aā]|pavisam|(kõik )?kokku"
    "|yhteensä|i[sš] viso):?"
)


@dataclass(frozen=True)
class Table:
    name: str
    cells: pd.DataFrame  # indexed by the row numbers that a spreadsheet shows
    read_as: str
    usual_mark: str = "."  # by its separator
    # By column, the rows whose cell is merged with the one above.
    merged: dict[str, list[int]] = field(default_factory=dict)
    findings: Findings = Findings()  # what was chosen, hidden or left out in reading it

    @cached_property
    def marks(self) -> set[str]:
        """Its decimal marks."""
        return text.decimal_marks(column for _, column in self.cells.items()) or {self.usual_mark}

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


class Grid(NamedTuple):
    """The rows of a sheet or a text file, before the header is known."""

    rows: CellRows
    read_as: str
    choices: Sequence[tuple[Kind, str]]  # that were made for the user, each with its value
    separator: str = ""  # of a text file
    sheet: Sheet | None = None

    @property
    def usual_mark(self) -> str:
        return "," if self.separator == ";" else "."


def read_table(
    path: Path, expected: Collection[str], sheet: str | None = None, encoding: str | None = None
) -> Table:
    """The cells under the header, which is the first row with the most `expected` names."""
    known = {text.key(name) for name in expected}.__contains__
    grid = read_grid(
        path,
        sheet,
        encoding,
        fit_of=lambda rows: headers.find(rows, known).fit,
        separator_of=lambda content: _separator(content, known),
    )
    header = headers.find(grid.rows, known)
    cells = under_header(path.name, grid, header)
    read_as = grid.read_as
    if header.last > header.first:
        read_as += tr(
            ", header in rows {first} to {last}", first=header.first + 1, last=header.last + 1
        )
    merged = _merged_down(grid.sheet, header, cells.index) if grid.sheet else {}
    found = reading_problems(path.name, grid, header, lambda label: known(text.key(label)))
    return Table(path.name, cells, read_as, grid.usual_mark, merged, found)


def read_grid(
    path: Path,
    sheet: str | None,
    encoding: str | None,
    fit_of: Callable[[CellRows], Fit],
    separator_of: Callable[[str], str],
    split_spaced: Callable[[str], CellRows] | None = None,
) -> Grid:
    """The rows of the sheet that fits best, or of a text file.

    `split_spaced` gives the rows of a text whose separator turns out to be SPACES.
    """
    if path.suffix.lower() in WORKBOOKS:
        found = workbooks.read_sheets(path, sheet)
        chosen = _best_sheet(path, found, fit_of)
        choices = []
        if sheet is None and chosen.hidden.sheet:
            choices.append((HIDDEN_SHEET, chosen.name))
        elif sum(bool(one.rows) for one in found) > 1:
            choices.append((SHEET_TAKEN, chosen.name))
        read_as = tr('sheet "{sheet}"', sheet=chosen.name)
        return Grid(sheets.unmerged(chosen), read_as, choices, sheet=chosen)
    content, read_in = text_files.read_text(path, limits.TABLE_BYTES, encoding)
    separator = separator_of(content)
    if split_spaced and separator == SPACES:
        rows = split_spaced(content)
    else:
        rows = text_rows(path.name, content, separator)
    read_as = tr("{encoding}, separated by {separator!r}", encoding=read_in, separator=separator)
    is_assumed = encoding is None and read_in == text_files.FALLBACK_ENCODING
    return Grid(rows, read_as, [(BALTIC_ENCODING, "")] if is_assumed else [], separator)


def reading_problems(
    file: str, grid: Grid, header: Header, is_used: Callable[[str], bool]
) -> Findings:
    """What was chosen, what is read though hidden, and what is left out. `is_used` takes labels."""
    body = {
        n: row for n, row in enumerate(grid.rows) if n > header.last and not sheets.is_blank(row)
    }
    hidden = grid.sheet.hidden if grid.sheet else sheets.Hidden()
    hidden_rows = [
        n + 1 for run in hidden.rows for n in range(run.start, min(run.stop, len(grid.rows)))
    ]
    rows_of_kind = {
        HIDDEN_ROWS: sorted(number for number in hidden_rows if number - 1 in body),
        ROWS_ABOVE: [
            n + 1 for n, row in enumerate(grid.rows[: header.first]) if _is_data(row, header)
        ],
    }
    found = list(grid.choices)
    for kind, numbers in rows_of_kind.items():
        if numbers:
            found.append((kind, tr("row {rows}", rows=listing(numbers, MAX_ROWS_LISTED))))
    hidden_labels = [
        label
        for n, label in enumerate(header.labels)
        if label and any(n in run for run in hidden.columns) and is_used(label)
    ]
    if hidden_labels:
        found.append((HIDDEN_COLUMNS, listing(hidden_labels)))
    headed = {n for n, label in enumerate(header.labels) if label}
    unheaded = [
        Cell(n, column).address
        for n, row in body.items()
        for column in range(len(row))
        if column not in headed and text.label(row[column])
    ]
    if unheaded:
        found.append((NO_HEADING, listing(unheaded, 5)))
    return problems.of_remarks(found, file)


def _is_data(row: Sequence[object], header: Header) -> bool:
    """Whether a row above the header is about as full as the header, and holds numbers."""
    labels = [label for cell in row if (label := text.label(cell))]
    numbers = sum(bool(text.NUMBER.fullmatch(label)) for label in labels)
    return len(labels) >= 0.75 * header.fit.names and numbers >= 2


def refuse_error_cells(file: str, column: pd.Series) -> None:
    """Refuse a cell such as #REF!. `column` is indexed by the file's row numbers."""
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
    """Refuse an amount that would count twice, as `rows` share its cell with the row above."""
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
    """The rows of a text table. A quote mark that would hide rows is refused."""
    if "\0" in content:
        raise InputError(tr("{file}: not a text table. Save it as CSV or xlsx.", file=name))
    rows: list[list[str]] = []
    row_lines: list[str] = []  # of the row that is being read
    first_line = 1

    def noted_lines() -> Iterator[str]:
        for line in io.StringIO(content, newline=None):
            row_lines.append(line)
            yield line

    try:
        for row in split_lines(noted_lines(), separator):
            if len(row_lines) > 1:  # a stray quote mark would swallow the rows below it
                list(split_lines(row_lines, separator, strict=True))
                if _has_ditto_marks(row, row_lines, separator):
                    raise InputError(
                        tr(
                            "{file}, line {line}: a cell holds only a quote mark, which hides the "
                            'rows below it. If it means "the same", write the value out.',
                            file=name,
                            line=first_line,
                        )
                    )
            rows.append(row)
            first_line += len(row_lines)
            row_lines.clear()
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


def _best_sheet(path: Path, found: Sequence[Sheet], fit_of: Callable[[CellRows], Fit]) -> Sheet:
    """The sheet that fits best, unless another has over half as many expected names."""
    by_name = {sheet.name: sheet for sheet in found}
    fits = {name: fit_of(sheet.rows) for name, sheet in by_name.items()}
    best = by_name[max(fits, key=lambda name: fits[name])]
    likely = [
        tr("{sheet} (hidden)", sheet=name) if by_name[name].hidden.sheet else name
        for name, fit in fits.items()
        if fit.expected > fits[best.name].expected / 2
    ]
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


def under_header(name: str, grid: Grid, header: Header) -> pd.DataFrame:
    """The cells of the named columns. A CSV file's rows must be as long as its header."""
    rows = grid.rows
    ragged = grid.separator in ("", SPACES) or header.last < header.first
    if header.fit.names == 0:
        raise InputError(tr("{file}: the table is empty. Give it a header and rows.", file=name))
    columns = _named_columns(name, rows, header, merged_across=ragged)
    width = max(columns) + 1
    has_remarks = not ragged and _has_remarks(grid, header, width)
    body = {}
    for number, row in enumerate(rows[header.last + 1 :], start=header.last + 2):
        if sheets.is_blank(row):
            continue
        fits_header = len(row) >= width and sheets.is_blank(row[width:])
        if not (ragged or fits_header or has_remarks):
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


def _has_remarks(grid: Grid, header: Header, width: int) -> bool:
    """Whether cells beyond the last heading are columns of their own, and no overflow.

    A spreadsheet program saves every line with the same number of separators.
    """
    body = [row for row in grid.rows[header.last + 1 :] if not sheets.is_blank(row)]
    if any(len(row) != len(header.labels) for row in body):
        return False
    # A decimal comma pushes a number past the last heading.
    has_number = any(text.NUMBER.fullmatch(text.label(sheets.cell_at(row, width))) for row in body)
    return not (grid.separator == "," and has_number)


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


def refuse_totals(table: Table) -> None:
    """Refuse a row of totals, which would count twice. It is labelled, or last and a sum."""
    cells = table.cells
    is_total = np.zeros(len(cells), bool)
    for _, column in cells.items():
        is_total |= text.labels(column).str.fullmatch(TOTAL, case=False).to_numpy(bool)
    if _ends_in_sum(table):
        is_total[-1] = True
    if is_total.any():
        raise InputError(
            tr(
                "{file}, row {row}: looks like a row of totals, which would count twice. Remove "
                "it, or give it another name.",
                file=table.name,
                row=cells.index[is_total][0],
            )
        )


def _ends_in_sum(table: Table) -> bool:
    """The last row holds only numbers, and one is the sum of those above it.

    It has no name, or one such as "Total area".
    """
    cells = table.cells
    if len(cells) <= 2:
        return False
    name = text.label(cells.iloc[-1, 0])
    if text.key(name) and not re.search(rf"\b({TOTAL})\b", name, re.IGNORECASE):
        return False
    filled = [column for _, column in cells.iloc[:, 1:].items() if text.key(column.iloc[-1])]
    columns = [text.numbers(column, table.marks)[0] for column in filled]
    if any(np.isnan(amounts[-1]) for amounts in columns):
        return False
    return any(
        amounts[-1] > 0 and np.isclose(amounts[-1], np.nansum(amounts[:-1]), rtol=1e-3)
        for amounts in columns
    )
