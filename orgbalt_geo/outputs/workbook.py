"""results.xlsx: an overview, every table on a sheet, and a sheet that explains the columns."""

import io
import math
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format

from orgbalt_geo.common import i18n
from orgbalt_geo.common.errors import clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.outputs.report.blocks import Cell, Heading, Paragraph, Ref, Table, printable
from orgbalt_geo.outputs.report.document import Document, typeset

MAX_ROWS = 30_000  # a longer table would take long to write and to open
# Users' text must stay text.
OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}

# The overview.
MAX_OVERVIEW_ROWS = 24  # of a table
FIRST_WIDTH, OTHER_WIDTHS, MIN_WIDTH = 40, 70, 13  # in letters
LINE_POINTS, A4 = 13.5, 9
BLUE = "#1F4E79"
LOOKS: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16, "font_color": BLUE},
    "heading": {"bold": True, "font_size": 11, "font_color": BLUE, "valign": "bottom"},
    "lead": {"bold": True},
    "caution": {"bg_color": "#FDF6E6"},
    "small": {"font_color": "#505A63"},
    "header": {"bold": True, "bg_color": "#E8EEF4", "bottom": 1, "valign": "bottom"},
    "cell": {"bottom": 1, "bottom_color": "#D0D5DA", "valign": "vcenter"},
    "total": {"bold": True, "bottom": 1, "valign": "vcenter"},
}


class _Sheet(NamedTuple):
    table: pd.DataFrame  # only its columns matter if it is too long
    row_count: int


def _sheet(name: str, tables: Mapping[str, pd.DataFrame], annual: Annual) -> _Sheet:
    if name == "annual" and (count := annual.row_count()) > MAX_ROWS:
        no_keys = annual._replace(keys=annual.keys[:0], t_co2e=annual.t_co2e[:0])
        return _Sheet(no_keys.frame(), count)
    return _Sheet(tables[name], len(tables[name]))


def _columns_explained(sheets: Mapping[str, _Sheet], language: str) -> pd.DataFrame:
    rows = []
    for sheet, (table, _) in sheets.items():
        for name in table:
            about, heading = catalogue.column(name, language), catalogue.heading(name, language)
            rows.append((sheet_name(sheet, language), heading, name, about.unit, about.description))
    return pd.DataFrame(rows, columns=["sheet", "name", "column", "unit", "description"])


def write(tables: Mapping[str, pd.DataFrame], annual: Annual, doc: Document, path: Path) -> None:
    language = doc.language
    sheets = {name: _sheet(name, tables, annual) for name in tables if name not in doc.irrelevant}
    for name, (table, row_count) in sheets.items():
        sheets[name] = _Sheet(table.drop(columns=doc.irrelevant, errors="ignore"), row_count)
    explained = _columns_explained(sheets, language)
    sheets["columns"] = _Sheet(explained, len(explained))
    content = io.BytesIO()
    with Workbook(content, OPTIONS) as book:
        _write_overview(book, doc, tables, annual.years)
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        whole, decimals = (book.add_format({"num_format": form}) for form in ("#,##0", "#,##0.00"))
        for name, (table, row_count) in sheets.items():
            sheet = book.add_worksheet(sheet_name(name, language))
            if row_count > MAX_ROWS:
                note = tr("All {count} rows are in {file}.", count=row_count, file=f"{name}.csv")
                sheet.write_string(0, 0, note)
                continue
            sheet.freeze_panes(1, 0)
            sheet.set_row(0, 48)
            for column, (header, values) in enumerate(table.items()):
                sheet.write_string(0, column, _as_text(catalogue.heading(header, language)), bold)
                if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
                    form = whole if (values.abs() >= 1000).any() else decimals
                    sheet.set_column(column, column, 17, form if values.dtype.kind == "f" else None)
                    for row, value in enumerate(values, start=1):
                        if pd.notna(value):
                            sheet.write_number(row, column, value)
                else:
                    texts = [catalogue.cell_text(header, value, language) for value in values]
                    sheet.set_column(column, column, min(max([12, *map(len, texts)]) + 2, 80))
                    for row, text in enumerate(texts, start=1):
                        sheet.write_string(row, column, _as_text(text))
    path.write_bytes(content.getvalue())


def _write_overview(
    book: Workbook, doc: Document, tables: Mapping[str, pd.DataFrame], years: range
) -> None:
    """The first sheet: the report's summary, on one page."""
    blocks = _summary(doc)
    main = [block for block in blocks if isinstance(block, Table)]
    shown = main + [b for b in doc.blocks if isinstance(b, Table) and b.key in doc.key_tables]
    page = _Page(book, doc.language, max([3, *(len(table.header) for table in shown)]))

    page.text(doc.title or doc.kind, "title")
    if doc.title:
        page.text(doc.kind, "small")
    period = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
    for label, value in [(tr("Period"), period), *doc.cover]:
        if isinstance(value, str):
            page.pair(label, value)
    page.text(tr("Summary"), "heading")
    for block in blocks:
        if isinstance(block, Paragraph):
            page.text(_plain(doc, block), block.style)
    for table in shown:
        page.text(table.title, "heading")
        page.table(table)
        if set(range(MAX_OVERVIEW_ROWS, len(table.rows))) - table.total_rows or table.footnote:
            file = f"{table.name}.csv"
            page.text(tr("Only the first rows are shown. All are in {file}.", file=file), "small")

    if explained := _explained(main):
        page.text(tr("What the figures mean"), "heading")
    for column in explained:
        meaning = typeset(catalogue.column(column, doc.language).description)
        page.pair(doc.heading_of(column), meaning)
    page.text(tr("Checks"), "heading")
    for label, table_name in (
        (tr("Kinds of warning"), "problems"),
        (tr("Kinds of assumption"), "assumptions"),
    ):
        count, sheet = tables[table_name]["cause"].nunique(), sheet_name(table_name, doc.language)
        listed = tr("{count}, on the sheet “{sheet}”", count=count, sheet=sheet)
        page.pair(label, listed if count else "0")
    page.text(
        tr("The figures here are rounded as in the report. The other sheets hold them in full."),
        "small",
    )


def sheet_name(table_name: str, language: str) -> str:
    """A table's sheet's name, within what Excel allows whatever a translator has written."""
    name, _, number = table_name.rpartition("_")
    if number.isdigit() and language != "en":  # such as growth_table_1
        name = f"{i18n.translate(name, language, 'sheet')} {number}"
    else:
        name = i18n.translate(table_name, language, "sheet")
    return re.sub(r"[][:*?/\\']", " ", name)[:31]


def _as_text(text: str) -> str:
    """The text made safe for XlsxWriter, which takes one between <r> and </r> for markup."""
    return printable(text) + (" " if text.endswith("</r>") else "")


def _summary(doc: Document) -> list[Paragraph | Table]:
    """The report's first section."""
    blocks: list[Paragraph | Table] = []
    for block in doc.blocks:
        if isinstance(block, Heading) and block.level == 1 and blocks:
            break
        if isinstance(block, Paragraph | Table):
            blocks.append(block)
    return blocks


def _plain(doc: Document, paragraph: Paragraph) -> str:
    parts = [doc.caption_label(p.key) if isinstance(p, Ref) else p for p in paragraph.parts]
    return "".join(part if isinstance(part, str) else part.text for part in parts)


def _explained(tables: list[Table]) -> list[str]:
    """The columns of numbers that the catalogue knows."""
    names = [
        cell.column for table in tables for row in table.rows[:MAX_OVERVIEW_ROWS] for cell in row
    ]
    return [name for name in dict.fromkeys(names) if name in catalogue.columns()]


def _as_number(cell: Cell, language: str) -> tuple[float, str] | None:
    """The value and the number format of a cell that the report has written out."""
    text = cell.text.replace("−", "-")
    thousands, decimal = (mark.translate(i18n.number_marks(language)) for mark in ",.")
    text = text.replace(thousands, "").replace(decimal, ".")
    found = re.fullmatch(r"(-?\d+(?:\.(\d+))?)(%?)", text)
    if cell.column in ("", "key") or not found:  # a key may be a name such as "007"
        return None
    number, decimals, percent = found.groups()
    form = "#,##0" + ("." + "0" * len(decimals) if decimals else "") + percent
    return float(number) / (100 if percent else 1), form


class _Page:
    """A sheet that is filled from the top. Excel doesn't fit a merged cell's height by itself."""

    def __init__(self, book: Workbook, language: str, columns: int) -> None:
        self.book, self.language, self.row = book, language, 0
        self.sheet = book.add_worksheet(sheet_name("overview", language))
        others = columns - 1
        self.widths = [FIRST_WIDTH, *[max(OTHER_WIDTHS // others, MIN_WIDTH)] * others]
        for column, width in enumerate(self.widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(A4)
        self.sheet.fit_to_pages(1, 1)
        if sum(self.widths) > 2 * (FIRST_WIDTH + OTHER_WIDTHS):
            self.sheet.set_landscape()

    def _format(self, look: str, **more: object) -> Format:
        plain = {"text_wrap": True, "valign": "top", "font_size": 10}
        return self.book.add_format(plain | LOOKS.get(look, {}) | more)

    def _next_row(self, lines: float) -> None:
        self.sheet.set_row(self.row, min(LINE_POINTS * lines + 3, 409))
        self.row += 1

    def _merged(self, first: int, text: str, look: str) -> int:
        """Returns the number of lines."""
        form, text = self._format(look), _as_text(clip(text, 2000))
        self.sheet.merge_range(self.row, first, self.row, len(self.widths) - 1, "", form)
        self.sheet.write_string(self.row, first, text, form)
        return _lines(text, sum(self.widths[first:]) * (0.6 if look == "title" else 1.12))

    def text(self, text: str, look: str = "") -> None:
        lines = self._merged(0, text, look)
        self._next_row({"title": 1.6 * lines, "heading": lines + 0.8}.get(look, lines))

    def pair(self, label: str, text: str) -> None:
        self.sheet.write_string(self.row, 0, _as_text(label), self._format("small"))
        self._next_row(max(self._merged(1, text, ""), _lines(label, FIRST_WIDTH)))

    def table(self, table: Table) -> None:
        self._cells(table.header, "header")
        for number, cells in enumerate(table.rows):
            if number in table.total_rows:
                self._cells(cells, "total")
            elif number < MAX_OVERVIEW_ROWS:
                self._cells(cells, "cell")

    def _cells(self, cells: list[Cell], look: str) -> None:
        for column, cell in enumerate(cells):
            if look != "header" and (number := _as_number(cell, self.language)):
                value, form = number
                self.sheet.write_number(
                    self.row, column, value, self._format(look, num_format=form)
                )
            else:
                aligned = self._format(look, align="right" if cell.column else "left")
                self.sheet.write_string(self.row, column, _as_text(cell.text), aligned)
        self._next_row(max(map(_lines, (cell.text for cell in cells), self.widths)))


def _lines(text: str, letters: float) -> int:
    wrapped = [textwrap.wrap(line, math.floor(letters)) or [""] for line in text.split("\n")]
    return sum(map(len, wrapped))
