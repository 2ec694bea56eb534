"""Text files: which encoding one is in, and its text."""

import codecs
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr

BYTE_ORDER_MARKS = (  # UTF-32 comes first, as its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK_ENCODING = "cp1257"
DECODED_MARK = "\ufeff"
DOS_END_OF_FILE = "\x1a"


class FileText(NamedTuple):
    content: str
    encoding: str  # that it was read in


def encoding_of(data: bytes) -> str:
    """The encoding: by a byte-order mark, zero bytes (UTF-16) or valid UTF-8; else Windows-1257."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:1000]
    if head.count(0) > len(head) / 4:
        zeros_come_second = head[1::2].count(0) > head[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    return "utf-8" if is_utf8([data]) else FALLBACK_ENCODING


def known_encoding(name: str) -> str | None:
    """The name, if Python knows this encoding."""
    try:
        codecs.lookup(name)
    except LookupError:
        return None
    return name


def is_utf8(chunks: Iterable[bytes]) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks:
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def read_text(path: Path, max_bytes: int, encoding: str | None = None) -> FileText:
    """A file's text in NFC, and its encoding: the given one, or else that of `encoding_of`."""
    try:
        check_size(path, max_bytes)
        data = path.read_bytes()
    except OSError as error:
        raise disk.unreadable(path, error) from None
    encoding = encoding or encoding_of(data)
    try:
        content = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            tr(
                "{file}: byte {position} is not {encoding} text. Save the file as UTF-8.",
                file=path.name,
                position=error.start,
                encoding=encoding,
            )
        ) from None
    content = content.lstrip(DECODED_MARK).rstrip(DOS_END_OF_FILE)
    return FileText(unicodedata.normalize("NFC", content), encoding)


def check_size(path: Path, max_bytes: int) -> None:
    if not path.is_file():
        raise InputError(tr("{file}: no such file. Check the path.", file=path))
    if path.stat().st_size > max_bytes:
        raise InputError(
            tr(
                "{file}: larger than the limit of {limit_mb:g} MB for this kind of file. Check "
                "that it is the right file.",
                file=path.name,
                limit_mb=max_bytes / 1000000.0,
            )
        )
