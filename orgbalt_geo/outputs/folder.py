"""The result folder. Results are made beside it and then swapped in: whole, or not at all."""

import hashlib
import json
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, Self

import locket

from orgbalt_geo.common import disk, problems
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.engine import stages

PRODUCT = "orgbalt-geo"
MARKER = "made-by-orgbalt-geo.txt"
OPENED_FILE_SUFFIXES = ("-wal", "-shm", ".aux.xml")  # left by QGIS, and void once the file changes
INDEX_SUFFIXES = (".qix", ".sbn", ".sbx")  # an old index would hide features of a new shapefile
LOCK_FILE = re.compile(r"~\$.*|\.~lock\..*#")  # of Microsoft Office and of LibreOffice
SYSTEM_FILE = re.compile(r"desktop\.ini|thumbs\.db|\.ds_store|\.directory|\._.*", re.I)
# Whatever separator and quotes a spreadsheet has saved it with.
PROBLEMS_HEADER = re.compile(rb"\W+".join(name.encode() for name in problems.COLUMNS[:3]))
SQLITE_HEADER_BYTES = 100
MAX_INNER_PATH = 64  # in characters, of the files that a run makes in NAME.partial
WAITING_TEXT = "report-text.docx"  # the author's text for gaps that the report lacks
TEXT_FILES = ("report.docx", WAITING_TEXT)


class ResultsHeld(InputError):
    """Another program has a file of the result folder open."""


class KeptCopy(NamedTuple):
    """Earlier results that a run has set aside, by their names in the result folder."""

    original: str | None  # None for all of them, if they have no checksums to show an edit
    copy: str


class EarlierResults(NamedTuple):
    """Results whose report may hold the author's text."""

    folder: Path
    shown: Path  # as the user knows them, which may be as a pack


def checksum(file: Path) -> str:
    """The file's SHA-256. That of a GeoPackage omits its header, which opening it can change."""
    with file.open("rb") as content:
        content.seek(SQLITE_HEADER_BYTES if file.suffix == ".gpkg" else 0)
        return hashlib.file_digest(content, "sha256").hexdigest()


def _is_edited(file: Path, stored_checksum: str) -> bool:
    if not file.is_file():
        return False
    log = file.with_name(f"{file.name}-wal")  # saved edits that SQLite has yet to merge
    if log.is_file() and log.stat().st_size:
        return True
    return disk.retry_if_locked(partial(checksum, file)) != stored_checksum


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    disk.retry_if_locked(partial(shutil.copy2, source, target, follow_symlinks=False))


def read_run(folder: Path) -> dict[str, Any] | None:
    """The folder's run.json, if it is one of ours."""
    try:
        run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return run if isinstance(run, dict) and run.get("product") == PRODUCT else None


def is_problem_list(path: Path) -> bool:
    """Whether the file is a problems.csv of ours, even if a spreadsheet has saved it again."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(200).replace(b"\0", b"")  # it may have been saved as UTF-16
    return PROBLEMS_HEADER.search(start) is not None


def list_beside(out: Path) -> Path:
    """Where problems are listed when the folder holds earlier results."""
    return out.with_name(f"{out.name}-problems.csv")


def result_files(folder: Path) -> set[str] | None:
    """What a run may replace there; None if the folder is someone else's."""
    if folder.is_file():
        return None
    if run := read_run(folder):
        return {"run.json", *map(str, run.get("files", []))}
    names = _names_in(folder)
    if not names:
        return set()
    only_lists = all(Path(name).stem == "problems" for name in names)  # also saved as a workbook
    return {"problems.csv"} if only_lists and is_problem_list(folder / "problems.csv") else None


def _names_in(folder: Path) -> set[str]:
    """Without the files that systems and office programs leave unasked."""
    names = [path.name for path in folder.iterdir()] if folder.exists() else []
    return {n for n in names if not LOCK_FILE.fullmatch(n) and not SYSTEM_FILE.fullmatch(n)}


class ResultFolder:
    """`scratch` outlives an interrupted run, and is reused if `fingerprint` is the same."""

    def __init__(self, out: Path, inputs: Iterable[Path], fingerprint: str | None) -> None:
        self.out, self.fingerprint = out.resolve(), fingerprint
        self._check_apart(inputs)
        self.work = self.out.with_name(f"{self.out.name}.partial")
        self.scratch, self.new, self.old = (self.work / n for n in ("scratch", "new", "previous"))
        self._key = self.scratch / "fingerprint"
        self._resumed = False
        self._finished = False  # `new` holds whole results

    def _check_apart(self, inputs: Iterable[Path]) -> None:
        remedy = tr("Choose another result folder with --out.")
        if Path.cwd().is_relative_to(self.out):
            raise InputError(
                tr(
                    "{folder}: results need a folder of their own, and this is, or holds, the "
                    "current one. {remedy}",
                    folder=self.out,
                    remedy=remedy,
                )
            )
        for path in (path.resolve() for path in inputs):
            if path.is_relative_to(self.out) or (path.is_dir() and self.out.is_relative_to(path)):
                raise InputError(
                    tr(
                        "{folder}: results must be kept apart from the input {path}. {remedy}",
                        folder=self.out,
                        path=path,
                        remedy=remedy,
                    )
                )

    def __enter__(self) -> Self:
        self._check_work_is_ours()
        self._replaceable_files()
        self._take_lock()
        try:
            self._put_back()  # after a kill in the middle of the swap
            self._check_path_length()
            disk.remove(self.old)
            self._move_aside()  # a trial, so that a held file is found before any work is done
            self._put_back()
            self._prepare()
        except BaseException:
            self.lock.release()
            if _names_in(self.work) == {MARKER}:
                self._remove_work()
            raise
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self.lock.release()
        if self.old.exists() and not self.out.exists():
            return  # the next run puts the earlier results back
        if isinstance(error, OSError):
            error.add_note(tr("Earlier results are whole."))
        if error is None:
            self._remove_work()
        elif self._finished:
            return
        elif self.fingerprint and (self._resumed or not isinstance(error, InputError)):
            with suppress(OSError):
                disk.remove(self.new)
        else:
            self._remove_work()

    def _check_work_is_ours(self) -> None:
        is_ours = (self.work / MARKER).exists() or self._key.exists()
        if self.work.is_file() or (not is_ours and _names_in(self.work)):
            raise InputError(
                tr(
                    "{folder}: is in the way of this run's scratch folder. Move it.",
                    folder=self.work,
                )
            )

    def _replaceable_files(self) -> set[str]:
        try:
            replaceable = result_files(self.out)
        except PermissionError as error:
            raise InputError(disk.explained(error)) from None
        if replaceable is None:
            raise InputError(
                tr(
                    "{folder}: exists and holds no results of {product}, so it is left alone. "
                    "Choose a new or empty folder with --out.",
                    folder=self.out,
                    product=PRODUCT,
                )
            )
        return replaceable

    def _take_lock(self) -> None:
        try:
            self.work.mkdir(parents=True, exist_ok=True)
            self.lock = locket.lock_file(str(self.work / MARKER), timeout=0)
            self.lock.acquire()
        except locket.LockError:
            raise InputError(
                tr(
                    "{folder}: another run is writing there. Wait for it, or choose another --out.",
                    folder=self.out,
                )
            ) from None
        except OSError as error:
            if error.errno in disk.FULL_ERRNOS:
                raise
            raise InputError(
                tr(
                    "{folder}: can't be written to ({cause}). Choose another --out.",
                    folder=self.out,
                    cause=disk.cause_of(error),
                )
            ) from None

    def _check_path_length(self) -> None:
        """Refuse a path that is too long. Windows allows 259 characters, unless set otherwise."""
        trial = self.work / ("x" * MAX_INNER_PATH)
        try:
            trial.write_bytes(b"")
        except OSError as error:
            if error.errno in disk.FULL_ERRNOS or isinstance(error, PermissionError):
                raise
            raise InputError(
                tr(
                    "{folder}: this path has {count} characters, which is too long for the files "
                    "within it. Choose a shorter one with --out.",
                    folder=self.out,
                    count=len(str(self.out)),
                )
            ) from None
        disk.remove(trial)

    def _prepare(self) -> None:
        key = (self.fingerprint or "").encode()
        self._resumed = bool(key) and self._key.is_file() and self._key.read_bytes() == key
        disk.remove(self.new)
        self.new.mkdir()
        if self._resumed:
            stages.clear_for_resuming(self.scratch)
        else:
            disk.remove(self._key)  # first, so that nothing half deleted is ever resumed
            disk.remove(self.scratch)
            self.scratch.mkdir()
            self._key.write_bytes(key)

    def _remove_work(self) -> None:
        """The marker goes last, so that the next run knows whatever has to stay as ours."""
        with suppress(OSError):
            for path in list(self.work.iterdir()):
                if path.name != MARKER:
                    disk.remove(path)
            disk.remove(self.work)

    def _move_aside(self) -> None:
        """Move the earlier results away. Windows refuses if any file among them is open."""
        try:
            if self.out.exists():
                disk.move(self.out, self.old)
        except PermissionError:
            files = sorted(path for path in self.out.rglob("*") if path.is_file())
            held = listing(file.relative_to(self.out) for file in files if disk.is_held(file))
            raise ResultsHeld(
                tr(
                    "{folder}: the earlier results can't be replaced, probably because Excel, "
                    "QGIS or another program has {held} open. Close it and run again, or choose "
                    "another folder with --out.",
                    folder=self.out,
                    held=held or tr("one of them"),
                )
            ) from None

    def _put_back(self) -> None:
        if self.old.exists() and not self.out.exists():
            disk.move(self.old, self.out)

    def publish(self) -> list[KeptCopy]:
        """Swap the new results in, and list the earlier ones that are kept among them.

        If the swap is refused, the new results stay where they were made.
        """
        self._finished = True
        kept = tr("Until the next run, the new results are in {folder}.", folder=self.new)
        try:
            self._copy_users_files()
            copies = self._keep_edited_results()
            self._move_aside()
            try:
                disk.move(self.new, self.out)
            finally:
                self._put_back()
        except InputError as error:
            raise InputError(f"{error} {kept}") from None
        except OSError as error:
            error.add_note(kept)
            raise
        return copies

    def _keep_edited_results(self) -> list[KeptCopy]:
        """Copy each edited result among the new ones, under a dated name.

        A subfolder is copied whole, as a shapefile or a parameter set is of no use in part.
        """
        run = read_run(self.out)
        if run is None:
            return []
        replaceable = self._replaceable_files()
        replaceable |= {f"{name}-wal" for name in replaceable}
        files = [
            path
            for path in self.out.rglob("*")
            if path.is_file() and path.relative_to(self.out).as_posix() in replaceable
        ]
        if "checksums" not in run:
            folder = self._dated_path("earlier-results", "", files)
            for file in files:
                _copy(file, folder / file.relative_to(self.out))
            return [KeptCopy(None, folder.name)]

        edited = {
            name.split("/")[0]
            for name, stored in run["checksums"].items()
            if _is_edited(self.out / name, stored)
        }
        copies = []
        for name in sorted(edited):
            path = self.out / name
            parts = [f for f in files if f.is_relative_to(path) or f == self.out / f"{name}-wal"]
            copy = self._dated_path(f"{path.stem}-edited", path.suffix, parts)
            for file in parts:
                inner_name = file.relative_to(self.out).as_posix()
                _copy(file, self.new / inner_name.replace(name, copy.name, 1))
            copies.append(KeptCopy(name, copy.name))
        return copies

    def _dated_path(self, stem: str, suffix: str, files: list[Path]) -> Path:
        """A free path among the new results, named for when the files were last saved."""
        saved = datetime.fromtimestamp(max(file.stat().st_mtime for file in files))
        endings = (f"-{number}" if number > 1 else "" for number in count(1))
        paths = (self.new / f"{stem}-{saved:%Y-%m-%d-%H%M%S}{end}{suffix}" for end in endings)
        return next(path for path in paths if not path.exists())

    def _copy_users_files(self) -> None:
        replaceable = self._replaceable_files()
        replaceable |= {name + suffix for name in replaceable for suffix in OPENED_FILE_SUFFIXES}
        shapefiles = [name.removesuffix(".shp") for name in replaceable if name.endswith(".shp")]
        replaceable |= {stem + suffix for stem in shapefiles for suffix in INDEX_SUFFIXES}
        for path in sorted(self.out.rglob("*")):
            name = path.relative_to(self.out)
            is_file = path.is_file() or path.is_symlink()
            if not is_file or name.as_posix() in replaceable or LOCK_FILE.fullmatch(path.name):
                continue
            copy = self.new / name
            if copy.exists() and SYSTEM_FILE.fullmatch(path.name):
                continue
            if copy.exists():
                raise InputError(
                    tr("{file}: is your own file, and a result has its name. Move it.", file=path)
                )
            _copy(path, copy)
