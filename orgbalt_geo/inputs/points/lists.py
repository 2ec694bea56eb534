"""A list of points as the file has it: its cells, and which columns hold coordinates and ids."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Kind
from orgbalt_geo.inputs.formats import headers, sheets, tables
from orgbalt_geo.inputs.formats.headers import Fit, Header
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, Cell, CellRows
from orgbalt_geo.inputs.formats.tables import SPACES, Table
from orgbalt_geo.inputs.points import coordinates, headings, split_angles
from orgbalt_geo.inputs.points.coordinates import Axis

SAMPLE_ROWS = 100  # by which a column's kind is told
# Of a header with spaces between its columns. Brackets and quotes hold words together.
HEADING_WORD = re.compile(r'"[^"]*"|[(\[][^)\]]*[)\]]|in (?:[cdm]?m|\w*met(?:re|er)s)\b|\S+')

TITLE = Kind(NOTE, "The list has no header, and the lines above its first point are left out")
JOINED_ANGLES = Kind(NOTE, "Neighbouring cells are read as degrees, minutes and seconds")
SPARE_HEADINGS = Kind(
    WARNING,
    "The header has more words than the rows have cells, so they are matched from the left",
    "Check that each column has the right heading, or save the list as CSV.",
)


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
    whole_headings: Mapping[str, str] = {}  # by column, with the heading above its own
    titles: Sequence[str] = ()  # the texts above the header


def read_list(path: Path, sheet: str | None = None, encoding: str | None = None) -> PointList:
    """A list's cells, and its columns of coordinates and ids, from the file alone."""
    grid = tables.read_grid(
        path,
        sheet,
        encoding,
        fit_of=lambda rows: Fit(min(_evidence(rows), 1), 0),
        separator_of=_separator,
        split_spaced=_spaced_rows,
    )
    rows, angles = split_angles.joined(grid.rows)
    grid, header = grid._replace(rows=rows), _header(rows)
    cells = tables.under_header(path.name, grid, header)
    found = from_cells(path.name, cells, grid.read_as, grid.usual_mark)

    def is_used(label: str) -> bool:
        in_pair = any(label in (pair.first, pair.second) for pair in found.pairs)
        return in_pair or label == found.id_column or headings.depth_heading(label).may_be_peat

    remarks = tables.reading_problems(path.name, grid, header, is_used)
    remarks += problems.of_remarks(_layout_remarks(grid, header, angles, found), path.name)
    return found._replace(
        table=replace(found.table, findings=remarks),
        whole_headings=_whole_headings(grid, header),
        titles=[" ".join(map(text.label, row)) for row in rows[: header.first]],
    )


def _whole_headings(grid: tables.Grid, header: Header) -> dict[str, str]:
    """The labels whose meaning the cell above them may change, such as "Water table" over "depth".

    A text that also stands over the coordinates is a title, or their heading.
    """
    row = header.first if header.last > header.first else header.first - 1
    if row < 0 or grid.separator == SPACES:
        return {}
    written = [text.label(sheets.cell_at(grid.rows[row], n)) for n in range(len(header.labels))]
    # In a CSV file, a merged heading stands over its first column only.
    uppers = written.copy()
    for n in range(1, len(uppers)):
        uppers[n] = uppers[n] or uppers[n - 1]
    by_label = dict(zip(header.labels, uppers, strict=True))
    over_axes = {upper for label, upper in by_label.items() if headings.axis_of(label)}
    whole = {}
    for label, upper, cell_above in zip(header.labels, uppers, written, strict=True):
        meaning = headings.depth_heading(upper)
        names_any = meaning.names_peat or meaning.names_depth or meaning.names_other
        if text.is_length_unit(upper):
            matters = bool(cell_above)
        else:
            matters = upper not in over_axes and (names_any or bool(text.length_units(upper)))
        if matters and not label.startswith(upper):
            whole[label] = f"{upper} {label}"
    return whole


def _layout_remarks(
    grid: tables.Grid, header: Header, angles: split_angles.Angles | None, found: PointList
) -> list[tuple[Kind, str]]:
    remarks = []
    title_rows = sum(not sheets.is_blank(row) for row in grid.rows[: header.first])
    if header.last < header.first and title_rows:
        remarks.append((TITLE, str(title_rows)))
    if angles:
        row = header.last + 1
        spans = [f"{Cell(row, one[0]).address}:{Cell(row, one[-1]).address}" for one in angles]
        remarks.append((JOINED_ANGLES, listing(spans)))
    if grid.separator == SPACES and found.pairs:
        width = max(map(len, grid.rows[header.last + 1 :]))
        ends_in_coordinates = sheets.cell_at(header.labels, width - 1) in found.pairs[0][:2]
        if len(header.labels) > width and not ends_in_coordinates:
            remarks.append((SPARE_HEADINGS, listing(header.labels)))
    return remarks


def from_cells(name: str, cells: pd.DataFrame, read_as: str, usual_mark: str = ".") -> PointList:
    """As `read_list`, for cells that already have their headings."""
    cells = _with_pairs_split(cells)
    pairs = _pairs(cells)
    return PointList(Table(name, cells, read_as, usual_mark), pairs, _id_column(cells, pairs))


def unreadable(table: Table, row: object, name: str, in_unit: str) -> InputError:
    """The error for a cell that should hold a coordinate."""
    return InputError(
        tr(
            '{file}, row {row}: "{cell}" in column "{column}" is not a coordinate '
            "{in_unit}. Correct it, or remove the row if it is no point.",
            file=table.name,
            row=row,
            cell=clip(text.label(table.cells[name].loc[row])),
            column=name,
            in_unit=in_unit,
        )
    )


def no_coordinates(table: Table) -> InputError:
    """The error for a list with no pair. It names the first cell that may be the cause."""
    columns = table.cells.iloc[:SAMPLE_ROWS]
    headed = [name for name in columns if headings.axis_of(str(name))]
    for name in map(str, headed if len(headed) >= 2 else columns):
        for row, cell in columns[name].items():
            is_wrong = len(headed) >= 2 and text.label(cell) and not coordinates.parse(cell)
            if is_wrong or coordinates.is_damaged(cell):
                examples = tr("such as 560200.5, 57.51234 or 57°30'44.4\"N")
                return unreadable(table, row, name, examples)
    return InputError(
        tr(
            '{file}: no two columns hold coordinates. It has: {columns}. Head them "easting" and '
            '"northing", with whole coordinates such as 560200.5, or "latitude" and "longitude", '
            "with degrees.",
            file=table.name,
            columns=listing(table.cells.columns, 30),
        )
    )


def _coordinate_cells(row: Sequence[object]) -> list[int]:
    """The positions of a row's coordinates. Damaged ones count where it has no two whole ones."""
    whole = [n for n, cell in enumerate(row) if cell != "" and coordinates.is_unmistakable(cell)]
    if len(whole) >= 2:
        return whole
    return [n for n, cell in enumerate(row) if n in whole or coordinates.is_damaged(cell)]


def _coordinate_count(row: Sequence[object]) -> int:
    """2 for two cells with coordinates, 1 for one cell with both, or else 0."""
    if len(_coordinate_cells(row)) >= 2:
        return 2
    return int(any(map(coordinates.split_pair, row)))


def _evidence(rows: CellRows) -> int:
    """How much the top of a table looks like a list of points."""
    top = split_angles.joined(rows[:HEADER_SEARCH_ROWS]).rows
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
    lines = content.splitlines()
    rows = [coordinates.words(line) for line in lines]
    start = next((n for n, row in enumerate(rows) if _coordinate_count(row)), len(rows))
    last_line = rows[start - 1] if start else []
    if not any(re.fullmatch(headings.UNIT_COLUMN, text.key(word)) for word in last_line):
        rows[start:] = map(_with_units_joined, rows[start:])
    width = max(map(len, rows[start:]), default=0)
    for row, line in zip(rows[:start], lines, strict=False):
        if not all(map(_is_unit_word, row)):
            row[:] = _spaced_headings(coordinates.plain(line), width)
    header = headers.best_row(rows[:start], headings.is_known)
    axes = [n for n, label in enumerate(header.labels) if headings.axis_of(label)]
    points = {n: row for n, row in enumerate(rows) if _coordinate_count(row)}
    leads = {n: min(_coordinate_cells(row), default=0) for n, row in points.items()}
    if len(axes) >= 2:
        leads[header.first] = axes[0]
        for row in rows[header.first + 1 : start]:
            if row and all(map(_is_unit_word, row)):
                _move_units_up(rows[header.first], row, axes[0])
    # A name may hold spaces, so the words before the coordinates are one cell, unless each
    # has a heading.
    if len(axes) < 2 or len(set(leads.values())) > 1:
        for n, lead in leads.items():
            if any(leads.values()):
                rows[n][:lead] = [" ".join(rows[n][:lead])]
    return rows


def _is_unit_word(word: str) -> bool:
    """A lone M may head a column of its own."""
    return word != "M" and (text.is_length_unit(word) or word.strip("()[]") in ("-", "°", ""))


def _with_units_joined(words: list[str]) -> list[str]:
    """A row's cells, in which "15 cm" is one."""
    cells: list[str] = []
    for word in words:
        if cells and cells[-1][-1:].isdecimal() and word in text.METRES_IN:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _spaced_headings(line: str, width: int) -> list[str]:
    """The headings of a line. "Depth (dm)" is one, and "# X Y" has two.

    "Peat depth" is one if the line would else have more headings than the rows' `width`.
    """
    labels: list[str] = []
    for word in HEADING_WORD.findall(line):
        if word in ("#", "//"):
            continue
        if labels and text.is_length_unit(word) and word != "M":
            labels[-1] += f" {word}"
        elif not re.fullmatch(r"[(\[].*[)\]]", word):
            labels.append(word.strip('"'))
        elif labels and headings.depth_heading(labels[-1]).names_depth:
            labels[-1] += f" {word}"
    for n in reversed(range(1, len(labels))):
        if len(labels) > width and headings.is_one_depth_heading(labels[n - 1], labels[n]):
            labels[n - 1 : n + 1] = [f"{labels[n - 1]} {labels[n]}"]
    return labels


def _move_units_up(labels: list[str], units: list[str], first_axis: int) -> None:
    """Join a line of units to the headings, and empty it.

    Unless it has one for each heading, or for each from the coordinates on, any of its units may
    be any column's, so the headings after the coordinates get them all.
    """
    if len(labels) - len(units) in (0, first_axis):
        by_column = dict(enumerate(units, start=len(labels) - len(units)))
    else:
        by_column = dict.fromkeys(
            range(first_axis + 2, len(labels)), " ".join(dict.fromkeys(units))
        )
    for n, unit in by_column.items():
        if text.length_units(unit):
            labels[n] += f" {unit}"
    units.clear()


def _header(rows: CellRows) -> Header:
    """A list with no header gets one that ends before it begins, just above its first row."""
    top = rows[:HEADER_SEARCH_ROWS]
    start = next((n for n, row in enumerate(top) if _coordinate_count(row)), None)
    if start is None:
        return headers.find(rows, headings.is_known)
    both_in_one = [n for n, cell in enumerate(rows[start]) if coordinates.split_pair(cell)]
    held = sorted({*_coordinate_cells(rows[start]), *both_in_one})
    while start and _is_doubtful_point([sheets.cell_at(rows[start - 1], n) for n in held]):
        start -= 1
    header = headers.find(rows[:start], headings.is_known)
    if not all(map(sheets.is_blank, rows[header.last + 1 : start])):  # as "peat" under "Depth"
        header = headers.find(rows[:start], _is_known_or_depth)
    heads_coordinates = all(sheets.cell_at(header.labels, n) for n in held[:2])
    is_merged_title = header.fit.names == 1 and len(rows[start]) > 1
    if _names_axes(header) or (heads_coordinates and not is_merged_title):
        return header._replace(labels=[header.labels[0] or "column 1", *header.labels[1:]])
    width = max(map(len, rows[start:]))
    filled = [any(text.label(sheets.cell_at(row, n)) for row in rows[start:]) for n in range(width)]
    labels = [f"column {n + 1}" if filled[n] else "" for n in range(width)]
    return Header(start, start - 1, labels, Fit(expected=0, names=sum(filled)))


def _is_known_or_depth(heading: str) -> bool:
    return headings.is_known(heading) or headings.depth_heading(heading).may_be_peat


def _is_doubtful_point(cells: Sequence[object]) -> bool:
    """Whether the cells above the first clear coordinates are a point's too, and no headings."""
    has_error = text.error_cells(pd.Series(cells, dtype=object)).any()
    # Such as 57.5 or a digit too few. Numbers of one or two digits may number the columns.
    labels = [text.label(cell).replace(" ", "") for cell in cells[:2]]
    are_numbers = all(map(text.NUMBER.fullmatch, labels)) and any(len(one) > 2 for one in labels)
    return bool(_coordinate_cells(cells)) or bool(has_error) or are_numbers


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
    is_unmistakable: bool


def _coordinate_column(name: str, column: pd.Series) -> _Column | None:
    parsed = [coordinates.parse(cell) for cell in _sample(column)]
    found = [coordinate for coordinate in parsed if coordinate]
    heading = headings.axis_of(name)
    if not found or not (heading or _mostly(parsed)):
        return None
    units = [coordinate.unit for coordinate in found]
    is_unmistakable = _mostly([coordinate.is_unmistakable for coordinate in found])
    lettered = found[0].axis if is_unmistakable else None
    return _Column(name, max(units, key=units.count), heading, lettered, is_unmistakable)


def _pairs(cells: pd.DataFrame) -> list[Pair]:
    """Those that the headings name; or else neighbours whose cells look like coordinates."""
    columns = [_coordinate_column(str(name), column) for name, column in cells.items()]
    usable = [column for column in columns if column]
    # Under "platums" and "garums" may also stand a pad's width and length.
    telling = [column for column in usable if column.is_unmistakable and column.heading]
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
        if one
        and other
        and one.unit == other.unit
        and (one.is_unmistakable or other.is_unmistakable)
    ]


def _pair(one: _Column, other: _Column, is_headed: bool) -> Pair:
    axes = (one.lettered or one.heading, other.lettered or other.heading)
    if axes == ("north", "east"):
        one, other = other, one
    return Pair(one.name, other.name, one.unit, set(axes) == {"east", "north"}, is_headed)


def _id_column(cells: pd.DataFrame, pairs: list[Pair]) -> str | None:
    """The likeliest heading whose cells vary; or else the first column, if it can be ids."""
    ranks = {name: rank for name in cells.columns if (rank := headings.id_rank(name)) is not None}
    filled = [name for name in ranks if (text.labels(cells[name]) != "").any()]
    names: list[str] = sorted(filled, key=lambda name: ranks[name])
    if names:
        return next((name for name in names if text.labels(cells[name]).nunique() > 1), names[0])
    first = str(cells.columns[0])
    if any(first in (pair.first, pair.second) for pair in pairs):
        return None
    is_headerless = first.startswith("column ")
    labels = text.labels(cells[first])
    is_named = labels.is_unique and (labels != "").all()
    return first if (labels != "").any() and (is_headerless or is_named) else None
