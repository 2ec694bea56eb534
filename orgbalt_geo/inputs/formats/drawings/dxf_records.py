"""Load a DXF file as an ezdxf document, however little of the format its writer kept to.

ezdxf's own `recover` deletes entities and cuts numbers short, and fails on a file with no header.
So the records that we need are put into a well-formed frame, and the others are passed over.
"""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import TYPE_TABLE, DXFTag
from ezdxf.lldxf.validator import is_binary_dxf_file
from ezdxf.tools.codepage import toencoding

from orgbalt_geo.common.errors import clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import text_files

Record = list[DXFTag]  # an entity, a table's entry or an object; the first tag is its type

TYPE, NAME, HANDLE, VARIABLE, ATTRIBUTES_FOLLOW, SUBCLASS = 0, 2, 5, 9, 66, 100  # group codes
TABLES = ("LAYER", "BLOCK_RECORD")
# Two hold the clipping of blocks. Without the third, ezdxf deletes images before they are counted.
OBJECTS = ("DICTIONARY", "SPATIAL_FILTER", "IMAGEDEF")
SEQUENCES = {"POLYLINE": "VERTEX", "INSERT": "ATTRIB"}  # what follows each, up to a SEQEND
SUBCLASSES = {  # ezdxf can't read these types without their markers
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "ELLIPSE": "AcDbEllipse",
    "HATCH": "AcDbHatch",
    "MPOLYGON": "AcDbMPolygon",
    "MTEXT": "AcDbMText",
}
# The latest version allows every type. Handles that ezdxf adds must differ from the file's.
HEADER = ((VARIABLE, "$ACADVER"), (1, "AC1032"), (VARIABLE, "$HANDSEED"), (HANDLE, "F" + "0" * 11))
FIRST_UTF8_VERSION = b"AC1021"
BALTIC_CODE_PAGE = "cp1257"


def load(path: Path, encoding: str | None) -> Document:
    """The drawing's entities, blocks, layers and unit."""
    if is_binary_dxf_file(str(path)):
        tags = binary_tags_loader(path.read_bytes(), errors="replace")
        return Document.load(_well_formed(_sections(_records(tags))))
    with path.open(encoding=encoding or _encoding(path.read_bytes()), errors="replace") as file:
        sections = _sections(_records(tag_reorder_layer(_text_tags(file))))
    return Document.load(_well_formed(sections))


def _encoding(content: bytes) -> str:
    """The file's encoding. Valid UTF-8 is taken as such, whatever code page is declared."""
    version = re.search(rb"\$ACADVER\s+1\s+(AC\d{4})", content)
    if text_files.is_utf8([content]) or (version and version[1] >= FIRST_UTF8_VERSION):
        return "utf-8"
    code_page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content)
    return toencoding(code_page[1].decode()) if code_page else BALTIC_CODE_PAGE


def _text_tags(file: Iterable[str]) -> Iterator[DXFTag]:
    """The pairs of lines up to EOF. Blank lines between them and decimal commas do no harm."""
    lines = enumerate(file, 1)
    for number, line in lines:
        if not (written := line.strip("\ufeff\x1a \t\n")):
            continue
        if not written.removeprefix("-").isdecimal():
            shown = clip("".join(filter(str.isprintable, written)))
            raise ValueError(
                tr('line {line} has "{text}" for a group code', line=number, text=shown)
            )
        code, value = int(written), next(lines, (0, ""))[1].rstrip("\n")
        if code == TYPE:
            value = value.strip("\x1a \t").upper()
        elif TYPE_TABLE.get(code) is float:
            value = value.replace(",", ".")
        if code != 999:  # a comment
            yield DXFTag(code, value)
        if code == TYPE and value == "EOF":
            return


def _records(tags: Iterable[DXFTag]) -> Iterator[Record]:
    """The tags by record, without handles that are malformed or given twice."""
    record: Record = []
    handles = {""}
    for tag in tags:
        if tag.code == TYPE:
            if record:
                yield record
            record = [tag]
        elif tag.code == HANDLE and record:
            handle = tag.value.strip().upper().lstrip("0")
            if handle not in handles and re.fullmatch("[0-9A-F]+", handle):
                handles.add(handle)
                record.append(tag)
        elif record:
            record.append(tag)
    if record:
        yield record


def _name(record: Record) -> str:
    return next((str(tag.value).strip() for tag in record if tag.code == NAME), "")


def _sections(records: Iterable[Record]) -> dict[str, deque[Record]]:
    """The records of each section. Those that lie in none are entities."""
    sections: dict[str, deque[Record]] = defaultdict(deque)
    section, kind = "", ""
    for record in records:
        kind = record[0].value
        if kind == "SECTION":
            section = _name(record).upper()
            if section == "HEADER":  # its variables are the tags of this one record
                sections[section].append(record)
        elif kind in ("ENDSEC", "EOF"):
            section = ""
        elif section == "HEADER":  # it was not ended
            sections["ENTITIES"].append(record)
        else:
            sections[section or "ENTITIES"].append(record)
    if kind not in ("ENDSEC", "EOF"):  # nothing shows that the last entity is whole, or the last
        raise ValueError(tr("it ends too early"))
    return sections


def _well_formed(sections: dict[str, deque[Record]]) -> Iterator[DXFTag]:
    """The tags of a whole file, made of these records."""
    root = [DXFTag(TYPE, "DICTIONARY"), DXFTag(SUBCLASS, "AcDbDictionary")]
    contents: dict[str, Iterable[Record]] = {
        "HEADER": [[DXFTag(*tag) for tag in HEADER], _unit(sections["HEADER"])],
        "TABLES": _tables(sections["TABLES"]),
        "BLOCKS": _with_blocks_ended(_entities(sections["BLOCKS"])),
        "ENTITIES": _entities(sections["ENTITIES"]),
        "OBJECTS": [root, *(one for one in sections["OBJECTS"] if one[0].value in OBJECTS)],
    }
    for name, records in contents.items():
        yield from (DXFTag(TYPE, "SECTION"), DXFTag(NAME, name))
        for record in records:
            yield from record
        yield DXFTag(TYPE, "ENDSEC")
    yield DXFTag(TYPE, "EOF")


def _unit(headers: Iterable[Record]) -> Record:
    """The variable $INSUNITS with its value, or nothing."""
    for header in headers:
        for variable, value in pairwise(header):
            if str(variable.value).strip() == "$INSUNITS" and str(value.value).strip().isdecimal():
                return [DXFTag(VARIABLE, "$INSUNITS"), DXFTag(70, value.value)]
    return []


def _tables(entries: deque[Record]) -> Iterator[Record]:
    for table in TABLES:
        yield [DXFTag(TYPE, "TABLE"), DXFTag(NAME, table)]
        for entry in entries:
            if entry[0].value == table and _name(entry):
                yield _without(entry, SUBCLASS)
        yield [DXFTag(TYPE, "ENDTAB")]


def _without(record: Record, *codes: int) -> Record:
    return [tag for tag in record if tag.code not in codes]


def _entities(records: deque[Record]) -> Iterator[Record]:
    """The records, with every sequence ended. They are used up, to save memory."""
    follower = None
    while records:
        record = records.popleft()
        kind = record[0].value
        if kind != follower:
            if follower:
                yield [DXFTag(TYPE, "SEQEND")]
            follower = SEQUENCES.get(kind)
        if kind == "INSERT":
            record = _without(record, ATTRIBUTES_FOLLOW)
            record.insert(1, DXFTag(ATTRIBUTES_FOLLOW, 1))
        if kind != "SEQEND":
            yield _with_markers(record)
    if follower:
        yield [DXFTag(TYPE, "SEQEND")]


def _with_markers(record: Record) -> Record:
    """The entity with the subclass markers that ezdxf needs. It finds a misplaced layer itself."""
    kind, count = record[0].value, sum(tag.code == SUBCLASS for tag in record)
    if kind == "ATTRIB" and count < 3:  # it needs all its markers, or none
        return _without(record, SUBCLASS)
    if kind not in SUBCLASSES or count == 2:
        return record
    markers = [DXFTag(SUBCLASS, "AcDbEntity"), DXFTag(SUBCLASS, SUBCLASSES[kind])]
    handles = [tag for tag in record if tag.code == HANDLE]
    return [record[0], *handles, *markers, *_without(record, TYPE, HANDLE, SUBCLASS)]


def _with_blocks_ended(records: Iterable[Record]) -> Iterator[Record]:
    """The records with an ENDBLK after each block, as ezdxf drops a block that has none."""
    is_open = False
    for record in records:
        kind = record[0].value
        if kind == "BLOCK" and is_open:
            yield [DXFTag(TYPE, "ENDBLK")]
        is_open = kind == "BLOCK" or (is_open and kind != "ENDBLK")
        yield record
    if is_open:
        yield [DXFTag(TYPE, "ENDBLK")]
