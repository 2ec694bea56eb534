"""One sheet of a workbook, or the lines of a text table, before its header is known."""

from collections.abc import Sequence
from typing import NamedTuple

from orgbalt_geo.common import limits

HEADER_SEARCH_ROWS = 30

CellRows = Sequence[Sequence[object]]


class Cell(NamedTuple):
    """A position, from 0."""

    row: int
    column: int

    @property
    def address(self) -> str:
        """Such as B12."""
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"


class Merge(NamedTuple):
    first: Cell
    last: Cell


class Hidden(NamedTuple):
    """What a spreadsheet program does not show. Rows and columns count from 0."""

    rows: Sequence[range] = ()  # by hand, by a filter or in a closed group
    columns: Sequence[range] = ()
    sheet: bool = False


class Sheet(NamedTuple):
    name: str
    rows: CellRows  # they may differ in length; an error is its text, such as #REF!
    merges: Sequence[Merge] = ()
    # Its farthest cell, if that is too far out. `rows` then has only the top, for its header.
    too_far: Cell | None = None
    hidden: Hidden = Hidden()


def is_too_far(corner: Cell, filled_cells: int) -> bool:
    """Whether a sheet that reaches this corner is too large, or nearly all empty."""
    area = (corner.row + 1) * (corner.column + 1)
    is_sparse = area > max(limits.SPARSE_SHEET_CELLS, limits.SHEET_CELLS_PER_FILLED * filled_cells)
    return is_sparse or area > limits.SHEET_CELLS


def put(rows: list[list[object]], at: Cell, value: object) -> None:
    """Set a cell, adding blank rows and cells up to it."""
    rows.extend([] for _ in range(at.row + 1 - len(rows)))
    row = rows[at.row]
    row.extend([""] * (at.column + 1 - len(row)))
    row[at.column] = value


def cell_at(row: Sequence[object], column: int) -> object:
    return row[column] if column < len(row) else ""


def is_blank(cells: Sequence[object]) -> bool:
    return not any(str(cell).strip() for cell in cells)


def unmerged(sheet: Sheet) -> CellRows:
    """The rows, with each merged value in all the cells that it covers. Empty rows stay empty."""
    if not sheet.merges:
        return sheet.rows
    rows = [list(row) for row in sheet.rows]
    width = max(map(len, rows), default=0)
    room = len(rows) * width  # only merges that overlap, in a damaged file, can cover more
    for first, last in sheet.merges:
        columns = range(first.column, min(last.column + 1, width))
        for row in range(first.row, min(last.row + 1, len(rows))):
            room -= max(len(columns), 1)
            if room < 0:
                return rows
            if not is_blank(sheet.rows[row]):
                for column in columns:
                    put(rows, Cell(row, column), cell_at(sheet.rows[first.row], first.column))
    return rows
