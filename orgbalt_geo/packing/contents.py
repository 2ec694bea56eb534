"""What goes into a pack, and under which names."""

import io
import json
import os
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files, openers, rasters
from orgbalt_geo.job_file import input_paths
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.keys.checking import checked
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.values import Section
from orgbalt_geo.outputs import folder, packs
from orgbalt_geo.outputs.explanation.stored import StoredRun, open_results

Members = dict[str, Path | bytes]  # by their names in the pack

FOR_COMPARING = re.compile(
    r"summary\.csv|trace\.parquet|results\.gpkg|parameters/[^/]+|growth_table_\d+\.csv"
)
READ_AGAIN = (".csv", ".parquet", ".gpkg", ".yaml")  # by verify, explain and diff
READ_IN_FOLDERS = (*openers.VECTORS, *rasters.DRIVERS, *rasters.PICTURES, *files.ARCHIVES)
OTHER_RUNS = ("previous", "neighbours")
MAX_SEARCHED_BYTES = 50_000_000  # of a file in which paths are sought
DATA_FRAME = "<data frame>"  # what run.json has in place of its path


class NamedPath(NamedTuple):
    """A path that a job names, and where it stands in the job's settings."""

    path: Path
    section: Section  # that holds it
    job_key: str  # at the top of the job file
    holder: Any  # the dict or list in the settings
    place: str | int  # in the holder

    def rename(self, name: str) -> None:
        self.holder[self.place] = name


def stored_job(run: StoredRun) -> Job:
    """The job of a run. The paths of an unzipped pack start in the folder above its results."""
    settings = _as_typed(run.description["job"])
    keys = KINDS[settings["job"]].keys if settings["job"] in KINDS else Job
    return checked(keys, settings, "run.json", run.folder.resolve().parent, lines={})


def _as_typed(value: Any) -> Any:
    """Stored settings as a job file has them: with no empty keys, and rows in place of a layer."""
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("path"), list):
        return value["path"]
    return {name: _as_typed(item) for name, item in value.items() if item is not None}


def job_file(settings: dict[str, Any], is_cut: bool) -> bytes:
    content = yaml.safe_dump(_as_typed(settings), allow_unicode=True, sort_keys=False, width=100)
    warning = tr("Large inputs are cut to this layout. For another layout, use the whole files.")
    return (f"# {warning}\n{content}" if is_cut else content).encode()


def settings_and_paths(job: Job) -> tuple[dict[str, Any], list[NamedPath]]:
    """The job as plain values, and each path in them."""
    settings = job.model_dump(mode="json", by_alias=True)
    return settings, list(_named_paths(job, settings, ""))


def _named_paths(section: Section, settings: Any, job_key: str) -> Iterator[NamedPath]:
    for name, value in section:
        place = type(section).model_fields[name].alias or name
        if name == "parameters" and Path(value).is_absolute():
            value = Path(value)
        if any(input_paths(value)):
            yield from _paths_in(value, section, job_key or name, settings, place)


def _paths_in(
    value: object, section: Section, job_key: str, holder: Any, place: str | int
) -> Iterator[NamedPath]:
    if isinstance(value, Path):
        yield NamedPath(value, section, job_key, holder, place)
    elif isinstance(value, Section):
        yield from _named_paths(value, holder[place], job_key)
    elif isinstance(value, list | dict):
        for at, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _paths_in(item, section, job_key, holder[place], at)


def run_file(run: StoredRun, settings: dict[str, Any]) -> bytes:
    """The run's run.json with these settings, which have no path of this computer."""
    return (json.dumps(run.description | {"job": settings}, indent=2) + "\n").encode()


def input_files(named: NamedPath) -> tuple[str, dict[str, Path]]:
    """An input's path and its files, both from the folder that it starts in."""
    path = _as_spelled_on_disk(named.path)
    start = next(parent for parent in path.parents if parent.exists())
    if named.job_key == "parameters":
        found = [file for file in path.iterdir() if _is_parameter_file(file)]
    elif path.is_dir():
        found = _read_in_folder(path)
    else:
        found = files.all_files(path)
    by_name = {file.relative_to(start).as_posix(): file for file in found if file.is_file()}
    return path.relative_to(start).as_posix(), by_name


def _as_spelled_on_disk(path: Path) -> Path:
    """Windows finds a file in any letter case, but the computer that verifies it may not."""
    if not path.exists():
        return path
    if path.name in ("", ".."):
        return path.resolve()
    names = os.listdir(path.parent)
    alike = [name for name in names if name.casefold() == path.name.casefold()]
    return path if path.name in names or not alike else path.with_name(alike[0])


def _is_parameter_file(file: Path) -> bool:
    is_table = file.suffix.lower() in openers.TABLES and file.suffix.lower() != ".txt"
    return file.name == "set.yaml" or (is_table and not file.name.startswith(("~", ".")))


def _read_in_folder(path: Path) -> list[Path]:
    """The layers with their parts. The user's other files there are no one else's business."""
    found = []
    for file in files.all_files(path):
        folders = (path.name, *file.relative_to(path).parts[:-1])
        if any(part.startswith(".") for part in file.relative_to(path).parts):
            continue
        if any(name.lower().endswith(".gdb") for name in folders):
            found.append(file)
        elif file.suffix.lower() in READ_IN_FOLDERS:
            found += [file, *files.companions(file)]
    return found


def other_run(named: NamedPath, scratch: Path) -> tuple[str, Members]:
    """A previous version or a neighbour as a result folder, with only what comparing needs."""
    run = open_results(named.path, scratch)
    settings, paths = settings_and_paths(stored_job(run))
    for one in paths:
        one.rename(one.path.name)
    members: Members = {"run.json": run_file(run, settings)}
    for name, file in _files_in(run.folder).items():
        if FOR_COMPARING.fullmatch(name):
            members[name] = file
    path = _as_spelled_on_disk(named.path)
    top = path.stem if path.is_file() else path.name
    return top, {f"{top}/{name}": content for name, content in members.items()}


def _files_in(results: Path) -> dict[str, Path]:
    found = sorted(file for file in results.rglob("*") if file.is_file())
    return {file.relative_to(results).as_posix(): file for file in found}


class ResultFiles(NamedTuple):
    members: Members
    edited: list[str]  # by their names in the pack's results
    left_out: list[str]  # the user's own files, and kept copies, which are earlier drafts


def result_files(run: StoredRun) -> ResultFiles:
    """The files of a result folder. Of those that are edited, only reports keep their names."""
    present, written = _files_in(run.folder), run.description["files"]
    checksums = run.description.get("checksums", {})
    changed = [
        name
        for name in checksums
        if name in present and folder.checksum(present[name]) != checksums[name]
    ]
    spoiled = [*changed, *(name for name in written if name not in present)]
    if spoiled := [name for name in spoiled if name.endswith(READ_AGAIN)]:
        raise InputError(
            tr(
                "{folder}: these results have been edited or deleted since the run, so they are "
                "not the program's figures: {files}. Put them back, or run the job again, which "
                "keeps your edited files under other names.",
                folder=run.folder,
                files=listing(spoiled),
            )
        )
    members: Members = {}
    edited, left_out = [], []
    for name, file in present.items():
        if name in changed and name not in folder.TEXT_FILES:
            members[name := Path(name).with_stem(f"{file.stem}-edited").as_posix()] = file
            edited.append(name)
        elif name in written:
            members[name] = file
            edited += [name] if name in changed else []
        elif name != "run.json" and not _is_left_by_programs(file.name):
            left_out.append(name)
    return ResultFiles({f"{packs.RESULTS}/{n}": f for n, f in members.items()}, edited, left_out)


def _is_left_by_programs(name: str) -> bool:
    is_known = folder.LOCK_FILE.fullmatch(name) or folder.SYSTEM_FILE.fullmatch(name)
    return bool(is_known) or name.endswith(folder.OPENED_FILE_SUFFIXES)


def members_naming(pack: Path, folders: Iterable[Path]) -> list[str]:
    """The members that hold the path of one of the folders. Word and Excel store such paths."""
    full = {folder.resolve() for folder in folders}
    paths = {f"{path.as_posix()}/".encode() for path in full if len(path.parts) > 2}

    def names_one(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
        if member.file_size > MAX_SEARCHED_BYTES:
            return False
        content = archive.read(member)
        if member.filename.endswith((".docx", ".xlsx")) and zipfile.is_zipfile(io.BytesIO(content)):
            with zipfile.ZipFile(io.BytesIO(content)) as inner:
                return any(names_one(inner, part) for part in inner.infolist())
        content = content.replace(b"\\", b"/").replace(b"%20", b" ")
        return any(path in content for path in paths)

    with zipfile.ZipFile(pack) as archive:
        return [member.filename for member in archive.infolist() if names_one(archive, member)]
