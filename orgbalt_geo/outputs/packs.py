"""The format of a pack: a zip file with a manifest, a job, its inputs and its results.

A pack comes from other people, so all of it is checked before any of it is used.
"""

import errno
import hashlib
import json
import re
import stat
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from pydantic import BaseModel, ValidationError

from orgbalt_geo.common import disk, limits
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import LANGUAGES, current_language, tr
from orgbalt_geo.inputs.formats import archives
from orgbalt_geo.outputs.folder import PRODUCT

FORMAT_VERSION = 1
MANIFEST, JOB, INPUTS, RESULTS = "manifest.json", "job.yaml", "inputs", "results"
CHUNK_BYTES = 1 << 20
MAX_NAME_BYTES, MAX_PATH_BYTES = 255, 1000
# What Windows forbids in a name, drops from its end, or takes for a device.
UNPORTABLE = re.compile(
    r'[<>:"|?*\\\x00-\x1f\ud800-\udfff]|[. ]$|^$|~\d+(\.\w*)?$'
    r"|^(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)",
    re.IGNORECASE,
)


class Cut(BaseModel):
    """An input of which the pack holds only the part near the project."""

    file: str
    packed_as: str
    unit: str  # rows or cells
    kept: int
    total: int


class Manifest(BaseModel):
    product: str = PRODUCT
    format_version: int = FORMAT_VERSION
    package_version: str  # that made the pack. That of the results is in their run.json
    language: str
    cut: list[Cut] = []
    edited: list[str] = []  # among the results: the files that a person has changed
    files: dict[str, str] = {}  # the SHA-256 of every other member


def is_portable(name: str) -> bool:
    """Whether a path with "/" is relative, leads only down, and is the same on every system."""
    parts = name.split("/")
    if any(UNPORTABLE.search(part) or len(part.encode()) > MAX_NAME_BYTES for part in parts):
        return False
    return len(name.encode()) <= MAX_PATH_BYTES


def unusable_names(names: Iterable[str]) -> list[str]:
    """The names of files that are not portable, or that some system takes for an earlier one."""
    seen: dict[str, str] = {}  # folders end in "/"
    unusable = []
    for name in names:
        if not is_portable(name):
            unusable.append(name)
            continue
        folders = [name[: slash.end()] for slash in re.finditer("/", name)]
        is_taken = _folded(name) in seen
        if any(seen.setdefault(_folded(one), one) != one for one in (*folders, name)) or is_taken:
            unusable.append(name)
    return unusable


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().rstrip("/")


def write(path: Path, manifest: Manifest, members: Mapping[str, Path | bytes]) -> None:
    """Write the members, and the manifest with their checksums."""
    checksums = {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, content in sorted(members.items()):
            if isinstance(content, bytes):
                archive.writestr(name, content)
                checksums[name] = hashlib.sha256(content).hexdigest()
                continue
            try:
                source = content.open("rb")
            except OSError as error:
                raise disk.unreadable(content, error) from None
            entry = zipfile.ZipInfo.from_file(content, name, strict_timestamps=False)
            entry.compress_type = zipfile.ZIP_DEFLATED
            with source, archive.open(entry, "w") as packed:
                checksums[name] = _copy(source, packed)
        listed = manifest.model_copy(update={"files": checksums})
        archive.writestr(MANIFEST, listed.model_dump_json(indent=2) + "\n")


def _copy(source: IO[bytes], target: IO[bytes] | None) -> str:
    """The SHA-256 of the source, which is copied if there is a target."""
    digest = hashlib.sha256()
    while chunk := source.read(CHUNK_BYTES):
        digest.update(chunk)
        if target:
            target.write(chunk)
    return digest.hexdigest()


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return _copy(file, None)


def language_of(path: Path) -> str:
    """The language of the pack's job, or the current one if the pack can't be read."""
    with suppress(InputError), _opened(path) as archive:
        if (language := _manifest(path, archive).language) in LANGUAGES:
            return language
    return current_language()


def unpack(path: Path, folder: Path, only: str = "") -> Manifest:
    """Check the whole pack, and put the members whose names start with `only` in a new folder."""
    with _opened(path) as archive:
        manifest = _manifest(path, archive)
        archives.check_size(path)
        members = _members(path, archive)
        if missing := sorted({JOB, f"{RESULTS}/run.json", *manifest.files} - members.keys()):
            raise altered(path, tr("it lacks {files}", files=_listed(missing)))
        if added := sorted(members.keys() - manifest.files.keys() - {MANIFEST}):
            raise altered(path, tr("it has gained {files}", files=_listed(added)))
        changed = []
        for name, checksum in manifest.files.items():
            with archive.open(members[name]) as packed, ExitStack() as stack:
                target = None
                if name.startswith(only):
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    target = stack.enter_context((folder / name).open("xb"))
                if _copy(packed, target) != checksum:
                    changed.append(name)
    if changed:
        raise altered(path, tr("the checksum is wrong for {files}", files=_listed(changed)))
    return manifest


def _listed(names: Iterable[str]) -> str:
    return listing(clip(name, 100) for name in names)


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    if not path.is_file():
        raise InputError(tr("{file}: no such pack. Give the zip file that pack made.", file=path))
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (*archives.DAMAGE, ValueError, OSError) as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise InputError(
            tr(
                "{file}: is damaged, cut short or no zip file ({error}). Download it again, or "
                "ask for a new copy.",
                file=path,
                error=clip(error, 100),
            )
        ) from None


def _manifest(path: Path, archive: zipfile.ZipFile) -> Manifest:
    content = None
    if MANIFEST in archive.namelist():
        with archive.open(MANIFEST) as file:
            stored = file.read(limits.PACK_MANIFEST_BYTES)
        try:
            content = json.loads(stored)
        except (ValueError, RecursionError):
            raise _unreadable_manifest(path) from None
    if not isinstance(content, dict) or content.get("product") != PRODUCT:
        raise InputError(
            tr(
                "{file}: is a zip file, but no pack, as it has no manifest.json of orgbalt-geo. "
                'Make one with "orgbalt-geo pack". If it holds a result folder, unzip it.',
                file=path,
            )
        )
    version = content.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            tr(
                "{file}: is a pack of format {version}, from a newer release. Upgrade orgbalt-geo.",
                file=path,
                version=version,
            )
        )
    if version != FORMAT_VERSION:
        raise _unreadable_manifest(path)
    try:
        return Manifest.model_validate(content)
    except ValidationError:
        raise _unreadable_manifest(path) from None


def _unreadable_manifest(path: Path) -> InputError:
    return altered(path, tr("its {name} can't be read", name=MANIFEST))


def _members(path: Path, archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """The files by name. Some Windows tools write backslashes, and entries for folders."""
    named = [(one.orig_filename.replace("\\", "/"), one) for one in archive.infolist()]
    files = [(name, one) for name, one in named if not name.endswith("/")]
    links = [name for name, one in named if stat.S_ISLNK(one.external_attr >> 16)]
    folders = [name for name, _ in named if name.endswith("/") and not is_portable(name[:-1])]
    if unusable := links + folders + unusable_names(name for name, _ in files):
        cause = tr(
            "it has links, or names that lead outside it or clash: {files}", files=_listed(unusable)
        )
        raise altered(path, cause)
    return dict(files)


def altered(path: Path, cause: str) -> InputError:
    return InputError(
        tr(
            "{file}: has been altered since it was packed, so it is not used: {cause}. Ask for "
            "the pack as it was made.",
            file=path,
            cause=cause,
        )
    )
