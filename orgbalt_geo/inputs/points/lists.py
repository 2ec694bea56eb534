"""A list of points as the file has it: its cells, and which columns hold coordinates and ids."""

import io
import re
from collections.abc import Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from orgbalt_geo import limits, text
from orgbalt_geo.errors import InputError, listing
from orgbalt_geo.inputs.formats import headers, sheets, tables, text_files
from orgbalt_geo.inputs.formats.headers import Fit, Header
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, CellRows
from orgbalt_geo.inputs.formats.tables import Table
from orgbalt_geo.inputs.points import coordinates, headings
from orgbalt_geo.inputs.points.coordinates import Axis
from orgbalt_geo.words import tr

SPACES = " "
SAMPLE_ROWS = 100  # by which a column's kind is told


class Pair(NamedTuple):
    """Two columns that may hold the coordinates."""

    first: str
    second: str
    unit: str  # "degrees" or "metres"
    is_stated: bool  # the file says that the first runs east and the second north
    is_headed: bool  # the headings name them as coordinates


class PointList(NamedTuple):
    table: Table  # without a header, its columns are "column 1", "column 2" and so on
    pairs: list[Pair]  # empty if the table holds no points
    id_column: str | None
    title_rows: int = 0  # that were passed over in a list with no header


def read_list(path: Path, sheet: str | None = None, encoding: str | None = None) -> PointList:
    is_workbook = path.suffix.lower() in tables.WORKBOOKS
    usual_mark = "."
    if is_workbook:
        chosen = tables.best_sheet(path, sheet, lambda rows: Fit(min(_evidence(rows), 1), 0))
        rows, ragged = sheets.unmerged(chosen), True
        read_as = tr('sheet "{sheet}"', sheet=chosen.name)
    else:
        content, encoding = text_files.read_text(path, limits.TABLE_BYTES, encoding)
        separator = _separator(content)
        ragged = separator == SPACES
        rows = _spaced_rows(content) if ragged else tables.text_rows(path.name, content, separator)
        read_as = tr(
            "{encoding}, separated by {separator!r}", encoding=encoding, separator=separator
        )
        usual_mark = "," if separator == ";" else "."

    header = _header(rows)
    is_headerless = header.last < header.first
    cells = tables.under_header(path.name, rows, header, ragged or is_headerless)
    found = from_cells(path.name, cells, read_as, usual_mark)
    if not is_headerless:
        return found
    return found._replace(
        title_rows=sum(not sheets.is_blank(row) for row in rows[: header.first]),
    )


def from_cells(name: str, cells: pd.DataFrame, read_as: str, usual_mark: str = ".") -> PointList:
    cells = _with_pairs_split(cells)
    marks = text.decimal_marks(column for _, column in cells.items()) or {usual_mark}
    table = Table(name, cells, marks, read_as, usual_mark)
    pairs = _pairs(cells)
    return PointList(table, pairs, _id_column(cells, pairs))


def no_coordinates(table: Table) -> InputError:
    return InputError(
        tr(
            '{file}: no two columns hold coordinates. It has: {columns}. Head them "easting" and '
            '"northing", with whole coordinates such as 560200.5, or "latitude" and "longitude", '
            "with degrees.",
            file=table.name,
            columns=listing(table.cells.columns, 30),
        )
    )


def _coordinate_count(row: Sequence[object]) -> int:
    """2 for two cells with coordinates, 1 for one cell with both, or else 0."""
    filled = [cell for cell in row if cell != ""]
    if sum(map(coordinates.is_telling, filled)) >= 2:
        return 2
    return int(any(map(coordinates.split_pair, filled)))


def _evidence(rows: CellRows) -> int:
    """How much the top of a table looks like a list of points."""
    top = rows[:HEADER_SEARCH_ROWS]
    return sum(map(_coordinate_count, top)) + _names_axes(headers.best_row(top, headings.is_known))


def _names_axes(header: Header) -> bool:
    axes = set(map(headings.axis_of, header.labels))
    return {"x", "y"} <= axes or {"east", "north"} <= axes


def _separator(content: str) -> str:
    """The one that shows the most coordinates. Spaces are the last choice."""
    top = "\n".join(content[:100_000].splitlines()[:HEADER_SEARCH_ROWS])

    def score(separator: str) -> tuple[bool, int]:
        if separator == SPACES:
            rows = _spaced_rows(top)
        else:
            rows = list(tables.split_lines(io.StringIO(top), separator))
        has_columns = any(len(row) > 1 and _coordinate_count(row) for row in rows)
        # A cell such as "57.123, 25.123" must not be cut at its comma or its space.
        return has_columns and separator in "\t;|", _evidence(rows)

    return max(["\t", ";", "|", ",", SPACES], key=score)


def _spaced_rows(content: str) -> CellRows:
    """The rows of a list that has only spaces between its columns."""
    rows = [coordinates.words(line) for line in content.splitlines()]
    start = next((n for n, row in enumerate(rows) if _coordinate_count(row)), len(rows))
    for row in rows[:start]:  # "X (m)" is one heading, and "# X Y" has two
        row[:] = [word for word in row if not re.fullmatch(r"[(\[].*[)\]]|#|//", word)]
    header = headers.best_row(rows[:start], headings.is_known)
    axes = [n for n, label in enumerate(header.labels) if headings.axis_of(label)]
    leads = {n: _first_coordinate(row) for n, row in enumerate(rows) if _coordinate_count(row)}
    if len(axes) >= 2:
        leads[header.first] = axes[0]
    # A name may hold spaces, so the words before the coordinates are one cell, unless each
    # has a heading.
    if len(axes) < 2 or len(set(leads.values())) > 1:
        for n, lead in leads.items():
            if any(leads.values()):
                rows[n][:lead] = [" ".join(rows[n][:lead])]
    return rows


def _first_coordinate(row: Sequence[object]) -> int:
    return next((n for n, cell in enumerate(row) if coordinates.is_telling(cell)), 0)


def _header(rows: CellRows) -> Header:
    """A list with no header gets one that ends before it begins, just above its first row."""
    top = rows[:HEADER_SEARCH_ROWS]
    start = next((n for n, row in enumerate(top) if _coordinate_count(row)), None)
    if start is None:
        return headers.find(rows, headings.is_known)
    held = [
        n
        for n, cell in enumerate(rows[start])
        if coordinates.is_telling(cell) or coordinates.split_pair(cell)
    ]

    while start and _is_doubtful_point([sheets.cell_at(rows[start - 1], n) for n in held]):
        start -= 1
    header = headers.find(rows[:start], headings.is_known)
    heads_coordinates = all(sheets.cell_at(header.labels, n) for n in held[:2])
    is_merged_title = header.fit.names == 1 and len(rows[start]) > 1
    if _names_axes(header) or (heads_coordinates and not is_merged_title):
        return header._replace(labels=[header.labels[0] or "column 1", *header.labels[1:]])
    width = max(map(len, rows[start:]))
    filled = [any(text.label(sheets.cell_at(row, n)) for row in rows[start:]) for n in range(width)]
    labels = [f"column {n + 1}" if filled[n] else "" for n in range(width)]
    return Header(start, start - 1, labels, Fit(expected=0, names=sum(filled)))


def _is_doubtful_point(cells: Sequence[object]) -> bool:
    """Whether the cells above the first clear coordinates are a point's too, and no headings."""
    has_error = text.error_cells(pd.Series(cells, dtype=object)).any()
    # Such as 57.5 or a digit too few. Numbers of one or two digits may number the columns.
    labels = [text.label(cell).replace(" ", "") for cell in cells[:2]]
    are_numbers = all(map(text.NUMBER.fullmatch, labels)) and any(len(one) > 2 for one in labels)
    return any(map(coordinates.is_telling, cells)) or bool(has_error) or are_numbers


def _mostly(found: Sequence[object]) -> bool:
    return sum(map(bool, found)) >= max(len(found) / 2, 1)


def _sample(column: pd.Series) -> list[object]:
    return [cell for cell in column.iloc[:SAMPLE_ROWS] if text.label(cell)]


def _with_pairs_split(cells: pd.DataFrame) -> pd.DataFrame:
    """A column with both coordinates in each cell becomes two."""
    columns = {}
    for name, column in cells.items():
        if _mostly([coordinates.split_pair(cell) for cell in _sample(column)]):
            halves = [coordinates.split_pair(cell) or [cell, cell] for cell in column]
            for n, part in enumerate(("first", "second")):
                values = [both[n] for both in halves]
                columns[f"{name} ({part})"] = pd.Series(values, column.index, object)
        else:
            columns[str(name)] = column
    return pd.DataFrame(columns, cells.index)


class _Column(NamedTuple):
    name: str
    unit: str
    heading: headings.Heading | None
    lettered: Axis | None  # by letters in its cells, as in 57.1°N
    is_telling: bool


def _coordinate_column(name: str, column: pd.Series) -> _Column | None:
    parsed = [coordinates.parse(cell) for cell in _sample(column)]
    found = [coordinate for coordinate in parsed if coordinate]
    heading = headings.axis_of(name)
    if not found or not (heading or _mostly(parsed)):
        return None
    units = [coordinate.unit for coordinate in found]
    is_telling = _mostly([coordinate.is_telling for coordinate in found])
    lettered = found[0].axis if is_telling else None
    return _Column(name, max(units, key=units.count), heading, lettered, is_telling)


def _pairs(cells: pd.DataFrame) -> list[Pair]:
    """Those that the headings name; or else neighbours whose cells look like coordinates."""
    columns = [_coordinate_column(str(name), column) for name, column in cells.items()]
    usable = [column for column in columns if column]
    # Under "platums" and "garums" may also stand a pad's width and length.
    telling = [column for column in usable if column.is_telling and column.heading]
    usable = telling if len(telling) >= 2 else usable
    headed = [
        _pair(one, other, is_headed=True)
        for one, other in product(usable, usable)
        if (one.heading, other.heading) in (("east", "north"), ("x", "y"))
        and one.unit == other.unit
    ]
    return headed or [
        _pair(one, other, is_headed=False)
        for one, other in pairwise(columns)
        if one and other and one.unit == other.unit and (one.is_telling or other.is_telling)
    ]


def _pair(one: _Column, other: _Column, is_headed: bool) -> Pair:
    axes = (one.lettered or one.heading, other.lettered or other.heading)
    if axes == ("north", "east"):
        one, other = other, one
    return Pair(one.name, other.name, one.unit, set(axes) == {"east", "north"}, is_headed)


def _id_column(cells: pd.DataFrame, pairs: list[Pair]) -> str | None:
    """The likeliest heading whose cells vary; or else the first column, if it can be ids."""
    ranks = {name: rank for name in cells.columns if (rank := headings.id_rank(name)) is not None}
    names: list[str] = sorted(ranks, key=lambda name: ranks[name])
    if names:
        return next((name for name in names if text.labels(cells[name]).nunique() > 1), names[0])
    first = str(cells.columns[0])
    if any(first in (pair.first, pair.second) for pair in pairs):
        return None
    is_headerless = first.startswith("column ")
    labels = text.labels(cells[first])
    is_named = labels.is_unique and (labels != "").all()
    return first if (labels != "").any() and (is_headerless or is_named) else None
