"""Latitudes and longitudes whose degrees, minutes and seconds stand in columns of their own.

They are known by their values, as their headings take too many forms. In the Baltic region no
latitude is also a longitude, so the values tell which is which.
"""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from orgbalt_geo.common import text
from orgbalt_geo.inputs.formats import headers, sheets
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, Cell, CellRows, cell_at
from orgbalt_geo.inputs.points import coordinates, headings
from orgbalt_geo.spatial.coordinate_systems import BALTIC_REGION

WEST, SOUTH, EAST, NORTH = BALTIC_REGION
MARKS = "°'\""
UNDER_60 = r"[0-5]?\d"
# The cells of one angle, joined by |. Decimal minutes have no seconds.
ANGLE = re.compile(
    rf"[NEZA]? ?(?P<degrees>\d{{2,3}})°?\|"
    rf"({UNDER_60}'?\|{UNDER_60}([.,]\d+)?\"? ?[NEZA]?|{UNDER_60}[.,]\d+'? ?[NEZA]?)"
)


class Angles(NamedTuple):
    """The columns of each, from 0."""

    latitude: range
    longitude: range


class Joined(NamedTuple):
    rows: CellRows
    angles: Angles | None  # None if the rows are as they were


def joined(rows: CellRows) -> Joined:
    """The rows with each angle whole in its first column, and its other columns empty."""
    top = rows[:HEADER_SEARCH_ROWS]
    by_row = {n: angles for n, row in enumerate(top) if (angles := _angles(row))}
    if not by_row:
        return Joined(rows, None)
    start = min(by_row)
    angles = by_row[start]
    fitting = sum(one == angles for one in by_row.values())
    if fitting < sum(not sheets.is_blank(row) for row in top[start:]) / 2:
        return Joined(rows, None)
    while start and _has_degrees(rows[start - 1], angles):  # a first point with a fault
        start -= 1

    heading_row = _heading_row(rows[:start], angles)
    changed = [list(row) for row in rows]
    for n, row in enumerate(rows):
        for name, columns in angles._asdict().items():
            parts = [_part(cell_at(row, column)) for column in columns]
            whole = _whole(parts) if n >= start else name if n == heading_row else ""
            for column in columns:
                sheets.put(changed, Cell(n, column), whole if column == columns[0] else "")
    return Joined(changed, angles)


def _part(cell: object) -> str:
    return coordinates.plain(text.label(cell))


def _degrees(row: Sequence[object], columns: range) -> int:
    """The whole degrees of the angle in these columns, or 0 if they hold none."""
    match = ANGLE.fullmatch("|".join(_part(cell_at(row, column)) for column in columns))
    return int(match["degrees"]) if match else 0


def _angles(row: Sequence[object]) -> Angles | None:
    """Where a row with no other coordinates has a latitude and a longitude side by side."""
    for first, count, gap in product(range(len(row)), (3, 2), (0, 1)):  # a gap may hold N or E
        one = range(first, first + count)
        if not _degrees(row, one):
            continue
        other = range(one.stop + gap, one.stop + gap + count)
        for angles in (Angles(one, other), Angles(other, one)):
            latitude, longitude = (_degrees(row, columns) for columns in angles)
            if SOUTH <= latitude <= NORTH and WEST <= longitude <= EAST:
                rest = [cell for n, cell in enumerate(row) if not one.start <= n < other.stop]
                return None if sum(map(coordinates.is_unmistakable, rest)) >= 2 else angles
    return None


def _has_degrees(row: Sequence[object], angles: Angles) -> bool:
    return all(re.fullmatch(r"\d\d°?", _part(cell_at(row, columns[0]))) for columns in angles)


def _heading_row(above: CellRows, angles: Angles) -> int | None:
    """Of the last two rows that head the angles, the one that best heads the other columns."""
    angle_columns = {*angles.latitude, *angles.longitude}
    others = {
        n: [cell for column, cell in enumerate(row) if column not in angle_columns]
        for n, row in enumerate(above)
        if all(any(text.label(cell_at(row, column)) for column in part) for part in angles)
    }
    return max(
        list(others)[-2:],
        key=lambda n: headers.best_row([others[n]], headings.is_known).fit,
        default=None,
    )


def _whole(parts: list[str]) -> str:
    """Such as 57°28'13.59". A part that is missing leaves it unreadable."""
    if not any(parts):
        return ""
    bare = [re.sub(f"^[NEZA] ?|[{MARKS}]? ?[NEZA]?$", "", part) for part in parts]
    return "".join(part + mark for part, mark in zip(bare, MARKS, strict=False))
