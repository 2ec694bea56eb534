"""MapInfo's TAB and MIF: each is several files, and may leave its encoding open."""

import codecs
import re
import shutil
from pathlib import Path

from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files, shapefiles, text_files
from orgbalt_geo.inputs.formats.sources import Dataset

SUFFIXES = (".tab", ".mif")
HEAD_BYTES = 65_536
CHARSET = re.compile(rb'charset\s+"?(\w+)', re.IGNORECASE)
NO_COLUMNS = re.compile(rb"^\s*columns\s+0", re.IGNORECASE | re.MULTILINE)
TEXT_IN_RECORDS = re.compile(rb"(?<=[A-Za-z])[\x80-\xff]{1,8}(?=[A-Za-z])")
NEUTRAL = re.compile(rb'(?i)(charset\s+"?)neutral')
QUOTED = re.compile(rb'"[^"]*"')
CHARSETS = {
    "cp1250": b"WindowsLatin2",
    "cp1251": b"WindowsCyrillic",
    "cp1252": b"WindowsLatin1",
    "cp1257": b"WindowsBalticRim",
}


def prepare(path: Path, given: str | None, scratch: Path) -> Dataset:
    """The checked file, or its copy. GDAL gives the text in UTF-8, whatever the header names."""
    encoding = _encoding(path, given)
    is_assumed = not given and encoding == text_files.FALLBACK_ENCODING
    read_as = {"text": encoding or tr("as its header says")}
    path = _with_charset(path, encoding, scratch)
    return Dataset(path, "", {}, "utf-8", read_as, _rows(path), is_encoding_assumed=is_assumed)


def _with_charset(path: Path, encoding: str | None, scratch: Path) -> Path:
    """The file, or a copy whose header names the encoding, as GDAL takes it from nowhere else."""
    codec = codecs.lookup(encoding or "utf-8").name
    if codec == "utf-8":
        return path
    if codec not in CHARSETS:
        raise InputError(
            tr(
                '{file}: MapInfo files are not read in {encoding}. Set "encoding" to one of: '
                "utf-8, {charsets}.",
                file=path.name,
                encoding=encoding,
                charsets=listing(CHARSETS),
            )
        )
    folder = files.scratch_folder(path, scratch)
    for part in files.companions(path):
        shutil.copyfile(part, folder / part.name)
    header, count = NEUTRAL.subn(rb"\1" + CHARSETS[codec], path.read_bytes())
    if not count:
        first_line, _, rest = header.partition(b"\n")
        keyword = b'Charset "%s"' if path.suffix.lower() == ".mif" else b"!charset %s"
        header = b"\n".join([first_line, keyword % CHARSETS[codec], rest])
    (folder / path.name).write_bytes(header)
    return folder / path.name


def _encoding(path: Path, given: str | None) -> str | None:
    """The encoding of the cells. None if the header names one, which GDAL then follows."""
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    if NO_COLUMNS.search(head):
        return None
    is_tab = path.suffix.lower() == ".tab"
    cells = _part(path, ".dat", ".dbf") if is_tab else _part(path, ".mid")
    if is_tab and (files.sidecar(path, ".map") or files.sidecar(path, ".id")):
        _part(path, ".map")  # without it, GDAL would read a table with no geometry
        _part(path, ".id")
    charset = CHARSET.search(head)
    if charset and charset[1].lower() != b"neutral":
        return None
    if given:
        return given
    # Numbers are stored as bytes among the texts, so only what stands within words is judged.
    letters = TEXT_IN_RECORDS.findall(head + cells.read_bytes())
    in_utf8 = sum(text_files.is_utf8([run]) for run in letters)
    return "utf-8" if in_utf8 * 2 >= len(letters) else "cp1257"


def _rows(path: Path) -> int | None:
    """The number of rows by the cells, as GDAL stops silently where a file is cut short."""
    if path.suffix.lower() == ".tab":
        table = files.sidecar(path, ".dat") or files.sidecar(path, ".dbf")
        return shapefiles.live_records(table) if table else None
    if (cells := files.sidecar(path, ".mid")) is None:
        return None
    lines = QUOTED.sub(b"text", cells.read_bytes()).splitlines()  # a text may hold line breaks
    return sum(bool(line.strip(b" \t\x1a")) for line in lines)


def _part(path: Path, *suffixes: str) -> Path:
    for suffix in suffixes:
        if found := files.sidecar(path, suffix):
            return found
    raise InputError(
        tr(
            "{file}: its {suffix} file is missing. A MapInfo layer is several files; copy all "
            "that share its name.",
            file=path.name,
            suffix=suffixes[0],
        )
    )
