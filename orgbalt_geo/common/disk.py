"""Files that other programs hold, and what to say when the system refuses."""

import errno
import os
import re
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr, translate_by_pattern

Result = TypeVar("Result")

PAUSES_SECONDS = (0.05, 0.1, 0.25, 0.5, 1.0, 1.0)
FULL_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
NEARLY_FULL_BYTES = 1_000_000
SYSTEM_CAUSES = (
    gettext_noop("Permission denied"),
    gettext_noop("Access is denied"),
    gettext_noop("No space left on device"),
    gettext_noop("No such file or directory"),
    gettext_noop("Not a directory"),
    gettext_noop("Is a directory"),
    gettext_noop("Read-only file system"),
    gettext_noop("File name too long"),
)
# As GDAL and SQLite word them.
SAYS_FULL = re.compile(r"no space|disk (is )?full|not enough space|quota|file too large", re.I)
SAYS_HELD = re.compile(r"permission denied|is locked|unable to open database", re.I)


def retry_if_locked(action: Callable[[], Result]) -> Result:
    """The action's result, tried for a few seconds, as virus scanners hold new files briefly."""
    for seconds in PAUSES_SECONDS:
        try:
            return action()
        except PermissionError:
            time.sleep(seconds)
    return action()


def move(source: Path, target: Path) -> None:
    """Move a file over its target, or a folder to a target that does not exist."""
    retry_if_locked(partial(os.rename if source.is_dir() else os.replace, source, target))


def remove(path: Path) -> None:
    """Delete a file or a whole folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        for child in list(path.iterdir()):
            remove(child)
        _delete(os.rmdir, path)
    elif os.path.lexists(path):
        _delete(os.unlink, path)


def _delete(delete: Callable[[Path], None], path: Path) -> None:
    try:
        delete(path)
    except PermissionError:
        if not path.is_symlink():
            path.chmod(stat.S_IRWXU)  # Windows deletes nothing that is read-only
        retry_if_locked(partial(delete, path))


@contextmanager
def temporary_folder(parent: Path | None = None) -> Iterator[Path]:
    """A folder that is deleted afterwards, as far as other programs let it be."""
    with TemporaryDirectory(prefix="orgbalt-", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def is_held(file: Path) -> bool:
    """Whether another program has the file open.

    Windows won't rename an open file, even to its own name, and Excel allows no writer.
    """
    try:
        os.rename(file, file)
        if file.stat().st_mode & stat.S_IWUSR:
            file.open("r+b").close()
    except PermissionError:
        return True
    return False


def as_os_error(error: Exception, path: Path) -> OSError:
    """A library's failure to write `path`, as the system would have reported it."""
    is_full = bool(SAYS_FULL.search(str(error)))
    with suppress(OSError):
        is_full |= shutil.disk_usage(path.parent).free < NEARLY_FULL_BYTES
    if is_full:
        return OSError(errno.ENOSPC, str(error), str(path))
    code = errno.EACCES if SAYS_HELD.search(str(error)) else errno.EIO
    return OSError(code, str(error), str(path))


def cause_of(error: OSError) -> str:
    """The system's reason for an error, in the current language."""
    return translate_by_pattern((error.strerror or str(error)).rstrip("."), SYSTEM_CAUSES)


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        tr(
            "{file}: can't be read ({cause}). Close it in other programs.",
            file=path,
            cause=cause_of(error),
        )
    )


def explained(error: OSError) -> str:
    """The file, the cause and, where one is known, the remedy."""
    cause = cause_of(error)
    sentence = f"{error.filename}: {cause}." if error.filename else f"{cause}."
    if error.errno in FULL_ERRNOS or (error.errno is None and SAYS_FULL.search(cause)):
        return tr("{sentence} Is the disk full?", sentence=sentence)
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return tr(
            "{sentence} Close it if Excel, QGIS or another program has it open, and check that it "
            "and its folder are not read-only.",
            sentence=sentence,
        )
    return sentence
