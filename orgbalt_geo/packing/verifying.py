"""Run a pack's job again, and compare its figures with the pack's results."""

from pathlib import Path
from typing import NamedTuple

from orgbalt_geo import __version__, api
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.job_file import input_paths, load_job
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import packs
from orgbalt_geo.outputs.explanation.stored import StoredRun, open_run
from orgbalt_geo.packing import figures


class Verdict(NamedTuple):
    manifest: packs.Manifest
    release: str  # that calculated the pack's results
    tables: list[str]  # that were compared
    differences: list[figures.TableDifferences]


def verify(pack: Path, scratch: Path, progress: bool = False) -> Verdict:
    """What differs between a pack's results and a new run of its job."""
    manifest, stored, again = run_pack(pack, scratch, progress)
    release = stored.description["package_version"]
    differences = figures.compare(stored.folder, again.folder, release == __version__)
    return Verdict(manifest, release, figures.table_names(stored.folder), differences)


def run_pack(
    pack: Path, scratch: Path, progress: bool
) -> tuple[packs.Manifest, StoredRun, StoredRun]:
    """The pack's manifest, its results, and those of a new run. `scratch` must be empty."""
    root = scratch.resolve() / "pack"
    manifest = packs.unpack(pack, root)
    stored = open_run(root / packs.RESULTS, pack)
    try:
        job = load_job(root / packs.JOB)
    except InputError as error:
        raise _cannot_run(pack, manifest, error, root) from None
    _refuse_paths_outside(job, root, pack)
    try:
        return manifest, stored, run_again(job, scratch / "again", progress)
    except InputError as error:
        raise _cannot_run(pack, manifest, error, root) from None


def run_again(job: Job, out: Path, progress: bool) -> StoredRun:
    """The job's results, without those that hold no figures of their own."""
    plain = job.model_copy(update={"report": False, "shapefile": False})
    api.run(plain, out, workers=None, progress=progress)
    return open_run(out)


def _refuse_paths_outside(job: Job, root: Path, pack: Path) -> None:
    """Only the text of a path is looked at, as even to ask for a file may reach a server."""
    for path in input_paths(job):
        name = (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()
        without_wildcards = name.replace("*", "x").replace("?", "x")
        if not (name.startswith(f"{packs.INPUTS}/") and packs.is_portable(without_wildcards)):
            cause = tr(
                'its job names "{path}", which is not among its inputs', path=clip(name, 100)
            )
            raise packs.altered(pack, cause)


def _cannot_run(pack: Path, manifest: packs.Manifest, error: InputError, root: Path) -> InputError:
    return InputError(
        tr(
            "{file}: its job can't be run. It was packed by release {theirs}, and this is "
            "{ours}.\n{error}",
            file=pack,
            theirs=clip(manifest.package_version),
            ours=__version__,
            error=str(error).replace(str(root), pack.name),
        )
    )
