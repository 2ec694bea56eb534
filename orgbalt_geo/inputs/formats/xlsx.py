"""Excel's xlsx. Calamine reads the values, after a scan of each sheet's XML.

The scan is needed because calamine gives an error cell as an empty one, does not tell hidden
rows, and sets aside memory for every cell up to the farthest.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import ElementTree
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import sheets
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, Cell, Hidden, Merge, Sheet

ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
UNCALCULATED = "#UNCALCULATED!"  # a formula that was saved without its result


@dataclass
class _Scan:
    corner: Cell = Cell(0, 0)
    filled_cells: int = 0
    errors: dict[Cell, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    top: dict[Cell, Element] = field(default_factory=dict)  # where a header may be


def read(path: Path, is_wanted: Callable[[str], bool]) -> list[Sheet]:
    """The sheets whose names are wanted."""
    found = []
    with zipfile.ZipFile(path) as archive, path.open("rb") as file:
        parts = _sheet_parts(archive)
        book = CalamineWorkbook.from_filelike(file)
        shown = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
        for name in filter(is_wanted, parts):
            scan = _scan(archive, parts[name])
            hidden = Hidden(scan.hidden_rows, scan.hidden_columns, name not in shown)
            if sheets.is_too_far(scan.corner, scan.filled_cells):
                found.append(Sheet(name, _top_rows(archive, scan), (), scan.corner, hidden))
                continue
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows: list[list[object]] = [list(row) for row in values]
            for at, error in scan.errors.items():
                sheets.put(rows, at, error)
            found.append(Sheet(name, rows, scan.merges, hidden=hidden))
    return found


def _root(archive: zipfile.ZipFile, part: str) -> Element:
    root: Element = ElementTree.fromstring(archive.read(_member(archive, part)))
    return root


def _member(archive: zipfile.ZipFile, part: str) -> str:
    """Some programs write the names of parts in another case, or with backslashes."""
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}[part.lower()]


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each worksheet's file within the archive, by the sheet's name. Charts are passed over."""
    targets = {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
        for link in _root(archive, "xl/_rels/workbook.xml.rels")
        if link.attrib["Type"].endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: targets[link]
        for sheet in _root(archive, "xl/workbook.xml").iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in targets
    }


@cache
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _cell(address: str) -> Cell:
    match = ADDRESS.fullmatch(address)
    if not match or int(match[2]) == 0:
        raise ValueError(tr("no such cell: {address}", address=address))
    return Cell(int(match[2]) - 1, _column(match[1]))


def _scan(archive: zipfile.ZipFile, part: str) -> _Scan:
    scan = _Scan()
    row = -1
    with archive.open(_member(archive, part)) as file:
        for _, element in ElementTree.iterparse(file):
            tag = _local(element.tag)
            if tag == "row":
                row = int(element.get("r", row + 2)) - 1
                _scan_row(scan, element, row)
                if _is_hidden(element, "ht"):
                    scan.hidden_rows.append(range(row, row + 1))
                element.clear()
            elif tag == "col" and _is_hidden(element, "width"):
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                scan.hidden_columns.append(range(first - 1, last))
            elif tag == "mergeCell":
                corners = element.attrib["ref"].split(":")
                scan.merges.append(Merge(_cell(corners[0]), _cell(corners[-1])))
    return scan


def _is_hidden(row_or_column: Element, size_attribute: str) -> bool:
    has_no_size = float(row_or_column.get(size_attribute) or 1) == 0
    return row_or_column.get("hidden") in ("1", "true") or has_no_size


def _scan_row(scan: _Scan, cells: Element, row: int) -> None:
    at = Cell(row, -1)
    last_row, last_column = scan.corner
    for cell in cells:
        at = _cell(cell.attrib["r"]) if "r" in cell.attrib else Cell(row, at.column + 1)
        if not len(cell):  # it has only a format
            continue
        scan.filled_cells += 1
        last_row, last_column = max(last_row, at.row), max(last_column, at.column)
        if at.row < HEADER_SEARCH_ROWS:
            scan.top[at] = cell
        kind = cell.get("t")
        if kind == "e":
            scan.errors[at] = cell.findtext("{*}v") or "#ERROR!"
        elif kind != "str" and _local(cell[0].tag) == "f" and not cell.findtext("{*}v"):
            scan.errors[at] = UNCALCULATED
    scan.corner = Cell(last_row, last_column)


def _top_rows(archive: zipfile.ZipFile, scan: _Scan) -> list[list[object]]:
    """The top of a sheet as text, which is enough to tell whether it is the one that is sought."""
    shared = []
    if any(cell.get("t") == "s" for cell in scan.top.values()):
        shared = ["".join(item.itertext()) for item in _root(archive, "xl/sharedStrings.xml")]
    rows: list[list[object]] = []
    for at, cell in scan.top.items():
        content = "".join(cell.itertext())
        sheets.put(rows, at, shared[int(content)] if cell.get("t") == "s" else content)
    return rows
