"""OpenDocument spreadsheets. Calamine tells neither their merged cells nor their errors."""

import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from orgbalt_geo.common import limits
from orgbalt_geo.inputs.formats import sheets
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, Cell, Hidden, Merge, Sheet

CONTENT = "content.xml"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
MAX_COLUMNS = 16_384


class _Run(NamedTuple):
    """A block of cells with one value, which the format stores once."""

    rows: range
    columns: range
    value: object


@dataclass
class _Content:
    runs: list[_Run] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    height: int = 0
    width: int = 0


def read(path: Path, is_wanted: Callable[[str], bool]) -> list[Sheet]:
    """The sheets whose names are wanted."""
    found = []
    content = _Content()
    hiding_styles = set()  # a sheet is hidden by its style
    with zipfile.ZipFile(path) as archive, archive.open(CONTENT) as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{TABLE}table-row":
                _add_row(content, element)
                element.clear()
            elif element.tag == f"{TABLE}table-column":
                _add_column(content, element)
            elif element.tag == f"{STYLE}style":
                if any(part.get(f"{TABLE}display") == "false" for part in element):
                    hiding_styles.add(element.get(f"{STYLE}name", ""))
            elif element.tag == f"{TABLE}table":
                name = element.get(f"{TABLE}name", "")
                if is_wanted(name):
                    is_hidden = element.get(f"{TABLE}style-name") in hiding_styles
                    found.append(_sheet(name, content, is_hidden))
                content = _Content()
    return found


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(f"{TABLE}number-{attribute}", 1)), 1)


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(f"{TABLE}visibility") in ("collapse", "filter")


def _add_column(content: _Content, column: Element) -> None:
    columns = range(content.width, content.width + _count(column, "columns-repeated"))
    content.width = columns.stop
    if _is_hidden(column):
        content.hidden_columns.append(columns)


def _add_row(content: _Content, row: Element) -> None:
    rows = range(content.height, content.height + _count(row, "rows-repeated"))
    content.height = rows.stop
    if _is_hidden(row):
        content.hidden_rows.append(rows)
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        value = _value(cell)
        if value == "" or cell.tag == f"{TABLE}covered-table-cell":
            continue
        content.runs.append(_Run(rows, columns, value))
        first = Cell(rows.start, columns.start)
        last = Cell(
            first.row + _count(cell, "rows-spanned") - 1,
            first.column + _count(cell, "columns-spanned") - 1,
        )
        if last != first:
            content.merges.append(Merge(first, last))


def _value(cell: Element) -> object:
    kind = cell.get(f"{OFFICE}value-type")
    shown = "\n".join("".join(_words(line)) for line in cell.findall(f"{TEXT}p"))
    if cell.get(f"{CALC}value-type") == "error" or kind == "error":
        return shown or "#ERROR!"
    if f"{TABLE}formula" in cell.attrib and shown.startswith(("#", "Err:")):
        return shown
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    if kind in ("date", "time"):
        return cell.attrib[f"{OFFICE}{kind}-value"]
    return cell.get(f"{OFFICE}string-value") or shown


def _words(element: Element) -> Iterator[str]:
    is_space = element.tag in (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break")
    yield " " if is_space else element.text or ""
    for child in element:
        yield from _words(child)
        yield child.tail or ""


def _sheet(name: str, content: _Content, is_hidden: bool) -> Sheet:
    corner = Cell(
        max((run.rows[-1] for run in content.runs), default=0),
        max((run.columns[-1] for run in content.runs), default=0),
    )
    # A value that is repeated down a whole sheet takes a few bytes, so repeats count only so far.
    filled_cells = len(content.runs) * limits.SHEET_CELLS_PER_FILLED
    written_cells = sum(len(run.rows) * len(run.columns) for run in content.runs)
    too_far = corner if sheets.is_too_far(corner, min(filled_cells, written_cells)) else None
    rows: list[list[object]] = []
    for run in content.runs:
        for row in run.rows:
            if too_far and row >= HEADER_SEARCH_ROWS:
                break
            for column in range(run.columns.start, min(run.columns.stop, MAX_COLUMNS)):
                sheets.put(rows, Cell(row, column), run.value)
    hidden = Hidden(content.hidden_rows, content.hidden_columns, is_hidden)
    return Sheet(name, rows, content.merges, too_far, hidden)
