"""The sheets of a workbook, with their error cells, merged cells and hidden parts."""

import io
import struct
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import ParseError

import xlrd
from python_calamine import CalamineError
from xlrd.compdoc import CompDocError

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import archives, ods, sheets, text_files, xlsx
from orgbalt_geo.inputs.formats.sheets import Cell, Hidden, Merge, Sheet

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
DAMAGE = (
    *archives.DAMAGE,
    *(CalamineError, ParseError, xlrd.XLRDError, CompDocError, struct.error),
    *(OSError, LookupError, ValueError, OverflowError, AssertionError),  # from broken records
)


def read_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The wanted sheet by its name, or all of them. The content tells the format."""
    text_files.check_size(path, limits.TABLE_BYTES)
    names = []

    def is_wanted(name: str) -> bool:
        names.append(name)
        return wanted is None or text.key(name) == text.key(wanted)

    try:
        if zipfile.is_zipfile(path):
            archives.check_size(path, limits.TABLE_BYTES)
            with zipfile.ZipFile(path) as archive:
                is_ods = ods.CONTENT in archive.namelist()
            found = ods.read(path, is_wanted) if is_ods else xlsx.read(path, is_wanted)
        else:
            found = _read_xls(path, is_wanted)
    except DAMAGE as error:
        raise InputError(
            tr(
                "{file}: can't be opened as a workbook ({error}). Save it again as xlsx or CSV, "
                "with no password.",
                file=path.name,
                error=clip(error, 100),
            )
        ) from None
    if not found:
        raise InputError(
            tr(
                '{file}: no sheet "{sheet}". Set "layer" to one of: {sheets}.',
                file=path.name,
                sheet=wanted,
                sheets=listing(names),
            )
        )
    return found


def _read_xls(path: Path, is_wanted: Callable[[str], bool]) -> list[Sheet]:
    """By xlrd, as calamine gives an error cell as an empty one."""
    book = xlrd.open_workbook(
        str(path),
        use_mmap=False,  # which would keep the file locked on Windows
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    found = []
    for name in filter(is_wanted, book.sheet_names()):
        sheet = book.sheet_by_name(name)
        filled = [
            Cell(row, column)
            for row in range(sheet.nrows)
            for column, value in enumerate(sheet.row_values(row))
            if value != ""
        ]
        corner = Cell(*map(max, zip(*filled, strict=True))) if filled else Cell(-1, -1)
        too_far = corner if sheets.is_too_far(corner, len(filled)) else None
        height = min(corner.row + 1, sheets.HEADER_SEARCH_ROWS) if too_far else corner.row + 1
        rows = [[_xls_value(cell, book.datemode) for cell in sheet.row(n)] for n in range(height)]
        merges = [
            Merge(Cell(top, left), Cell(below - 1, beyond - 1))
            for top, below, left, beyond in sheet.merged_cells
        ]
        hidden = Hidden(
            [range(n, n + 1) for n, row in sheet.rowinfo_map.items() if row.hidden],
            [range(n, n + 1) for n, column in sheet.colinfo_map.items() if column.hidden],
            sheet=bool(sheet.visibility),
        )
        found.append(Sheet(name, rows, merges, too_far, hidden))
        book.unload_sheet(name)
    return found


def _xls_value(cell: xlrd.sheet.Cell, date_mode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        except OverflowError:
            return "#####"  # as Excel shows it
        return moment.date() if cell.value % 1 == 0 else moment
    return cell.value
