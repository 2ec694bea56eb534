"""What GDAL gets wrong in a shapefile: its encoding, long ids, missing records and extent."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyogrio
import shapely

from orgbalt_geo.common import gdal_paths
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files, text_files
from orgbalt_geo.inputs.formats.sources import Dataset
from orgbalt_geo.spatial import boxes
from orgbalt_geo.spatial.boxes import Box
from orgbalt_geo.spatial.wkb import from_wkb

HEADER_BYTES = 100  # of the .shp and .shx files
INDEX_ENTRY_BYTES = 8
LONG_NUMBER_DIGITS = 19  # from this width on, GDAL reads whole numbers as floats
NO_SHAPE, POINT_TYPES = 0, (1, 11, 21)

DBASE_ENTRY_BYTES = 32  # of the start of the header, and of each field's entry after it


def part(path: Path, suffix: str) -> Path:
    """The shapefile's file with this suffix, which must exist."""
    if (found := files.sidecar(path, suffix)) is None:
        raise InputError(
            tr(
                "{file}: its {suffix} file is missing. A shapefile is several files; copy all "
                "that share its name.",
                file=path.name,
                suffix=suffix,
            )
        )
    return found


def _refuse_unmatched_parts(path: Path) -> None:
    """Refuse parts of unequal length, as GDAL would silently stop at the end of the shortest."""
    with part(path, ".shx").open("rb") as file:
        index_bytes = int.from_bytes(file.read(HEADER_BYTES)[24:28], "big") * 2
        shapes = max(index_bytes - HEADER_BYTES, 0) // INDEX_ENTRY_BYTES
        file.seek(HEADER_BYTES + max(shapes - 1, 0) * INDEX_ENTRY_BYTES)
        last_start, last_length = (int.from_bytes(file.read(4), "big") * 2 for _ in range(2))
    table = dbase_header(part(path, ".dbf"))
    if last_start + last_length > path.stat().st_size or (table.fields and table.records != shapes):
        raise InputError(
            tr(
                "{file}: its .shp, .shx and .dbf files don't have the same number of records. One "
                "is cut short or from another version; copy or export them all again.",
                file=path.name,
            )
        )


def prepare(path: Path, given: str | None) -> Dataset:
    """The checked file. Its encoding is the job's, the .cpg file's, UTF-8 or else Windows-1257."""
    _refuse_unmatched_parts(path)
    table = part(path, ".dbf")
    page, is_assumed = files.sidecar(path, ".cpg"), False
    if given:
        encoding, reason = given, tr("from the job file")
    elif page and (named := _code_page(page)):
        encoding, reason = named, tr("as its .cpg file says")
    else:
        is_assumed = not _is_utf8(table)
        encoding = text_files.FALLBACK_ENCODING if is_assumed else "utf-8"
        reason = tr("as there is no .cpg file")
        if page:
            reason = tr("as its .cpg file names no encoding")
    # GDAL scans the table to keep long ids exact, so it is asked only where there may be any.
    has_long_ids = any(map(_is_long_integer, dbase_header(table).fields))
    options = {"ADJUST_TYPE": "YES"} if has_long_ids else {}
    read_as = {"text": f"{encoding}, {reason}"}
    return Dataset(path, "", options, encoding, read_as, is_encoding_assumed=is_assumed)


def _is_long_integer(field: bytes) -> bool:
    kind, width, decimals = field[11:12], field[16], field[17]
    return kind == b"N" and width >= LONG_NUMBER_DIGITS and not decimals


def _is_utf8(path: Path) -> bool:
    """Whether the names and the cells of a dBase table are."""
    table = dbase_header(path)
    names = (field[:11].split(b"\0")[0] for field in table.fields)
    with path.open("rb") as file:
        file.seek(table.header_bytes)
        cells = iter(lambda: file.read(1 << 22), b"")
        return text_files.is_utf8(names) and text_files.is_utf8(cells)


def _code_page(page: Path) -> str | None:
    """Programs write "1257", "ANSI 1257", "Windows-1257", "885913", "UTF8", "System" and more."""
    with page.open("rb") as file:
        data = file.read(200)
    written = data.decode(text_files.encoding_of(data), errors="ignore")
    word = re.sub(r"[^a-z0-9]", "", written.lower())
    if "utf8" in word or word.endswith("65001"):
        return "utf-8"
    if iso := re.search(r"8859(\d+)$", word):
        return text_files.known_encoding(f"ISO-8859-{iso[1]}")
    if number := re.fullmatch(r"(?:ansi|oem|cp|windows|win|ibm|dos|ms)*(\d{3,5})", word):
        if 28591 <= int(number[1]) <= 28606:  # Windows' numbers for ISO 8859
            return text_files.known_encoding(f"ISO-8859-{int(number[1]) - 28590}")
        return text_files.known_encoding(f"cp{number[1]}")
    names = {"latin1": "ISO-8859-1", "latin4": "ISO-8859-4", "latin7": "ISO-8859-13"}
    return (names | {"koi8r": "KOI8-R", "big5": "BIG5", "sjis": "SJIS", "gbk": "GBK"}).get(word)


def record_bounds(path: Path) -> Array:
    """West, south, east and north of every shape: several times faster than through GDAL."""
    index = np.fromfile(part(path, ".shx"), ">u4", offset=HEADER_BYTES).astype(np.int64)
    starts = index[::2] * 2 + 8  # offsets count 16-bit words, and a record has a header
    data = np.memmap(path, np.uint8, "r")
    whole = starts + 20 <= len(data)
    starts = np.where(whole, starts, 0)
    kinds = np.where(whole, data[starts], NO_SHAPE)
    corners = np.lib.stride_tricks.sliding_window_view(data, 16)  # an x and a y at every byte
    second = np.minimum(starts + np.where(np.isin(kinds, POINT_TYPES), 4, 20), len(corners) - 1)
    bounds: Array = np.hstack([corners[starts + 4], corners[second]]).view("<f8")
    bounds[kinds == NO_SHAPE] = np.nan
    return bounds


def index_missed(path: Path, box: Box, found: Ints) -> bool:
    """Whether a search of a box missed records. Programs leave each other's indexes out of date."""
    if not (files.sidecar(path, ".qix") or files.sidecar(path, ".sbn")):
        return False
    bounds = record_bounds(path)
    missed = np.setdiff1d(np.flatnonzero(boxes.meets(bounds.T, box)), found)
    if not len(missed):
        return False
    # GDAL also rightly leaves out a shape that meets the box with its bounds alone.
    try:
        shapes = pyogrio.raw.read(gdal_paths.literal(path), columns=[], fids=missed)[2]
    except pyogrio.errors.FeatureError:  # a deleted record
        return True
    meets = shapely.intersects(from_wkb(pa.array(shapes, pa.binary())), shapely.box(*box))
    return bool(meets.any())


class DbaseHeader(NamedTuple):
    """Of the table that holds the cells of a shapefile (.dbf) or of a MapInfo table (.dat)."""

    records: int  # the deleted ones too
    header_bytes: int
    record_bytes: int
    fields: list[bytes]  # their entries


def dbase_header(path: Path) -> DbaseHeader:
    with path.open("rb") as file:
        start = file.read(DBASE_ENTRY_BYTES)
        size = int.from_bytes(start[8:10], "little")
        entries = file.read(max(size - DBASE_ENTRY_BYTES, 0))
    starts = range(0, len(entries) - DBASE_ENTRY_BYTES + 1, DBASE_ENTRY_BYTES)
    return DbaseHeader(
        records=int.from_bytes(start[4:8], "little"),
        header_bytes=size,
        record_bytes=int.from_bytes(start[10:12], "little"),
        fields=[entries[at : at + DBASE_ENTRY_BYTES] for at in starts],
    )


def live_records(path: Path) -> int:
    """How many records a dBase table should have. One that is not deleted begins with a space."""
    table = dbase_header(path)
    marks = path.read_bytes()[table.header_bytes :: table.record_bytes or 1][: table.records]
    deleted = len(marks) - marks.count(b" ")
    return table.records - deleted
