"""The dBase table that holds the cells of a shapefile (.dbf) or of a MapInfo table (.dat)."""

from pathlib import Path
from typing import NamedTuple

ENTRY_BYTES = 32  # of the start of the header, and of each field's entry after it


class Header(NamedTuple):
    records: int  # the deleted ones too
    header_bytes: int
    record_bytes: int
    fields: list[bytes]  # their entries


def header(path: Path) -> Header:
    with path.open("rb") as file:
        start = file.read(ENTRY_BYTES)
        size = int.from_bytes(start[8:10], "little")
        entries = file.read(max(size - ENTRY_BYTES, 0))
    starts = range(0, len(entries) - ENTRY_BYTES + 1, ENTRY_BYTES)
    return Header(
        records=int.from_bytes(start[4:8], "little"),
        header_bytes=size,
        record_bytes=int.from_bytes(start[10:12], "little"),
        fields=[entries[at : at + ENTRY_BYTES] for at in starts],
    )


def live_records(path: Path) -> int:
    """How many the table should have. A record that is not deleted begins with a space."""
    table = header(path)
    marks = path.read_bytes()[table.header_bytes :: table.record_bytes or 1][: table.records]
    deleted = len(marks) - marks.count(b" ")
    return table.records - deleted
