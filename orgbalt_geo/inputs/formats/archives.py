"""Zip and 7z archives, unpacked within limits."""

import errno
import lzma
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from orgbalt_geo.common import limits
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr

CLOSED = (".rar", ".tar", ".gz", ".tgz")  # the user has to unpack these
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError)
ALWAYS_SAFE_BYTES = 50_000_000  # up to this size, it is no matter how tightly it was packed


def refuse_closed(path: Path) -> None:
    """Refuse a kind of archive that we can't unpack."""
    if path.suffix.lower() in CLOSED and not path.is_dir():
        raise InputError(
            tr(
                "{file}: {suffix} archives can't be read directly. Unpack it, for example with "
                '7-Zip (right-click, "Extract Here") or "7z x {file}", and give the path of the '
                "folder or file that comes out.",
                file=path.name,
                suffix=path.suffix,
            )
        )


def check_size(path: Path, max_bytes: int = limits.ARCHIVE_BYTES) -> None:
    """Refuse a zip file that would unpack to too much."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except DAMAGE as error:
        raise _damaged(path, error) from None
    _check_limits(path, [member.file_size for member in members], max_bytes)


def _check_limits(path: Path, members: list[int], max_bytes: int) -> None:
    """`members` are their unpacked sizes in bytes."""
    size = sum(members)
    swollen = size > max(limits.ARCHIVE_EXPANSION * path.stat().st_size, ALWAYS_SAFE_BYTES)
    if swollen or size > max_bytes or len(members) > limits.ARCHIVE_FILES:
        raise InputError(
            tr(
                "{file}: would unpack to {count:,} files and {size:,.0f} MB. The limits are "
                "{limit:,} files, {limit_mb:,.0f} MB and {other_limit} times the packed size. If "
                "you trust it, unpack it first.",
                file=path.name,
                count=len(members),
                size=size / 1000000.0,
                limit=limits.ARCHIVE_FILES,
                limit_mb=max_bytes / 1000000.0,
                other_limit=limits.ARCHIVE_EXPANSION,
            )
        )


def unpack(path: Path, folder: Path) -> None:
    if path.suffix.lower() == ".7z":
        _unpack_7z(path, folder)
    else:
        _unpack_zip(path, folder)


def _unpack_7z(path: Path, folder: Path) -> None:
    import py7zr  # slow to import

    from orgbalt_geo.inputs.formats.seven_zip import PlainFiles

    try:
        with path.open("rb") as file, py7zr.SevenZipFile(file) as archive:
            if archive.needs_password():
                raise py7zr.PasswordRequired([], "")
            sizes = [member.uncompressed for member in archive.list()]
            _check_limits(path, sizes, limits.ARCHIVE_BYTES)
            archive.extractall(factory=PlainFiles(lambda name: _target(name, folder)))
    except py7zr.PasswordRequired:
        raise _damaged(path, tr("it needs a password")) from None
    except InputError:
        raise
    except Exception as error:  # damage shows as any error of py7zr's many decoders
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            raise
        raise _damaged(path, error) from None


def _unpack_zip(path: Path, folder: Path) -> None:
    check_size(path)
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                target = _target(member.filename, folder)
                if target is None:
                    continue
                target.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, target.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
    except DAMAGE as error:
        raise _damaged(path, error) from None
    except OSError as error:
        if error.errno in (None, errno.EINVAL):  # from bzip2, or from a seek to a wrong place
            raise _damaged(path, error) from None
        raise


def _target(member_name: str, folder: Path) -> Path | None:
    """Where a member is unpacked, always inside `folder`. None for folders and macOS's extras."""
    name = member_name.replace("\\", "/").replace(":", "_")  # as Windows tools write paths
    parts = [part for part in PurePosixPath(name).parts if part not in ("/", "//", "..")]
    if name.endswith("/") or not parts or "__MACOSX" in parts:
        return None
    return folder.joinpath(*parts)


def _damaged(path: Path, error: Exception | str) -> InputError:
    return InputError(
        tr(
            "{file}: can't be unpacked ({error}). Download it again, or unpack it yourself, for "
            "example with 7-Zip.",
            file=path.name,
            error=error,
        )
    )
