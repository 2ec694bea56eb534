"""From a path in a job file (a file, folder, pattern or archive) to the data files behind it."""

import glob
import hashlib
import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import archives

ARCHIVES = (".zip", ".kmz", ".7z")
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx")
MAPINFO_PARTS = (".dat", ".map", ".id", ".ind", ".mid")
RASTER_PARTS = (".tfw", ".tifw", ".tiffw", ".wld", ".aux", ".aux.xml", ".ige", ".rrd")
PICTURE_PARTS = (".pgw", ".pngw", ".jgw", ".jpgw")
GML_PARTS = (".xsd", ".gfs")
# In place of the suffix.
SIDECARS = (*SHAPEFILE_PARTS, *MAPINFO_PARTS, *RASTER_PARTS, *PICTURE_PARTS, *GML_PARTS)
# After the whole name. The last two hold the unmerged edits of a GeoPackage that is open.
ADDED_ENDINGS = (".aux.xml", ".aux", ".msk", ".ovr", "-wal", "-journal")
LOCK_PREFIXES = ("~$", ".~lock.", "._")  # of Office, LibreOffice and macOS
MAX_NESTED_ARCHIVES = 2


def matches(path: Path) -> list[Path]:
    """The path itself, or what it matches as a pattern."""
    if path.exists():
        return [path]
    start = next((parent for parent in path.parents if parent.exists()), Path())
    pattern = str(path.relative_to(start)).replace("[", "[[]")  # a bracket stands for itself
    found = (start / name for name in glob.glob(pattern, root_dir=start, recursive=True))
    return _in_order(match for match in found if not match.name.startswith(LOCK_PREFIXES))


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """By name, whatever the letter case. The earlier file counts, so all systems must agree."""
    return sorted(paths, key=lambda path: ([part.lower() for part in path.parts], path.parts))


def choose(
    path: Path, choices: Sequence[Collection[str]], scratch: Path
) -> tuple[list[Path], list[Path]]:
    """The files with a suffix of the first choice that has any, and the extras passed over."""
    suffixes = [suffix for choice in choices for suffix in choice]
    files = every = of_any_kind(path, suffixes, scratch)
    if not set(every) <= set(matches(path)):  # what a pattern names outright is never passed over
        by_choice = ([f for f in every if f.suffix.lower() in choice] for choice in choices)
        files = next(chosen for chosen in by_choice if chosen)
    kinds = sorted({file.suffix.lower() for file in files})
    if len(kinds) > 1:
        raise InputError(
            tr(
                "{file}: holds several kinds of file ({suffixes}). Name one file, or use a "
                'pattern such as "{file}/*{suffix}".',
                file=path.name,
                suffixes=listing(kinds),
                suffix=kinds[0],
            )
        )
    return files, [file for file in every if file.suffix.lower() not in kinds]


def of_any_kind(path: Path, suffixes: Collection[str], scratch: Path) -> list[Path]:
    """All files behind a path that have one of the suffixes. Archives are unpacked to `scratch`."""
    found = matches(path)
    if not found:
        raise _no_such_file(path, suffixes)
    if len(found) > 1:  # a pattern such as "stands.*" also matches the parts of a shapefile
        found = [match for match in found if match.suffix.lower() not in SIDECARS] or found
    files = [file for match in found for file in _inside(match, suffixes, scratch, depth=0)]
    if not files:
        raise InputError(
            tr(
                "{file}: holds no file that can be read here. Give one of: {suffixes}.",
                file=path.name,
                suffixes=listing(suffixes, 30),
            )
        )
    return files


def _no_such_file(path: Path, suffixes: Collection[str]) -> InputError:
    beside = sorted(file.name for file in path.parent.glob("*") if file.suffix.lower() in suffixes)
    hint = tr(" That folder has: {files}.", files=listing(beside)) if beside else ""
    return InputError(
        tr(
            "{file}: no such file. Check the path; it is relative to the job file.{hint}",
            file=path,
            hint=hint,
        )
    )


def _inside(path: Path, suffixes: Collection[str], scratch: Path, depth: int) -> Iterator[Path]:
    """The data files in a file, folder or archive. `depth` counts the archives around it."""
    suffix = path.suffix.lower()
    archives.refuse_closed(path)
    if suffix in ARCHIVES and path.is_file():
        if depth >= MAX_NESTED_ARCHIVES:
            raise InputError(
                tr("{file}: lies in archives within archives. Unpack them first.", file=path.name)
            )
        yield from _inside(_unpacked(path, scratch), suffixes, scratch, depth + 1)
    elif suffix in suffixes and (path.is_file() or (suffix == ".gdb" and _has_gdb_tables(path))):
        yield path
    elif path.is_dir():
        for child in _in_order(path.iterdir()):
            wanted = child.suffix.lower() in (*suffixes, *ARCHIVES, *archives.CLOSED)
            is_folder = child.is_dir() and not child.is_symlink()
            if (wanted or is_folder) and not child.name.startswith((".", *LOCK_PREFIXES)):
                yield from _inside(child, suffixes, scratch, depth)


def _unpacked(archive: Path, scratch: Path) -> Path:
    """The folder with an archive's files. GDAL knows a geodatabase only by its folder's suffix."""
    folder = scratch_folder(archive, scratch) / archive.stem
    archives.unpack(archive, folder)
    if folder.suffix.lower() == ".gdb" or not _has_gdb_tables(folder):
        return folder
    renamed = folder.with_name(f"{folder.name}.gdb")
    renamed.mkdir(exist_ok=True)  # an archive may be opened several times
    for file in filter(Path.is_file, list(folder.iterdir())):
        file.replace(renamed / file.name)
    return renamed


def _has_gdb_tables(folder: Path) -> bool:
    """Unpacking NAME.gdb.zip leaves a folder NAME.gdb that may only hold the geodatabase."""
    return any(name.lower().endswith(".gdbtable") for name in _names_in(folder))


def scratch_folder(path: Path, scratch: Path) -> Path:
    """A folder for what is made from one input file."""
    folder = scratch / hashlib.sha256(str(path).encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside `path` with this suffix, in small letters or in capitals."""
    for spelling in (suffix, suffix.upper()):
        beside = path.with_suffix(spelling)
        if beside.exists():
            return beside
    return None


def all_files(path: Path) -> list[Path]:
    """Every file whose content can bear on what is read from this path."""
    files = []
    for match in matches(path):
        if match.is_dir():
            inside = (file for file in match.rglob("*") if file.is_file())
            files += sorted(file for file in inside if not _is_lock_file(file))
        else:
            files += [match, *companions(match)]
    return files


def _is_lock_file(file: Path) -> bool:
    """Whether it only shows that some program has a file open."""
    return file.name.startswith(LOCK_PREFIXES) or file.name.endswith((".lock", "-shm"))


def companions(path: Path) -> list[Path]:
    """The files beside one that GDAL may read with it, in any letter case as GDAL finds them."""
    names = {f"{path.stem}{suffix}".lower() for suffix in (*SIDECARS, ".tab")}
    names |= {f"{path.name}{ending}".lower() for ending in ADDED_ENDINGS}
    names.discard(path.name.lower())
    return sorted(path.with_name(name) for name in _names_in(path.parent) if name.lower() in names)


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []
