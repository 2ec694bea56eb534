"""results.xlsx: an overview, every table on a sheet, and a sheet that explains the columns."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import xlsxwriter

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs import catalogue, overview
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.outputs.overview import as_text, sheet_name
from orgbalt_geo.outputs.report.document import Document

MAX_ROWS = 30_000  # a longer table would take long to write and to open
# Users' text must stay text.
OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}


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
    sheets = {name: _sheet(name, tables, annual) for name in tables}
    explained = _columns_explained(sheets, language)
    sheets["columns"] = _Sheet(explained, len(explained))
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, OPTIONS) as book:
        overview.write(book, sheet_name("overview", language), doc, tables, annual.years)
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
                sheet.write_string(0, column, as_text(catalogue.heading(header, language)), bold)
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
                        sheet.write_string(row, column, as_text(text))
    path.write_bytes(content.getvalue())
