"""Make a pack of a result folder, and prove that its job gives those results."""

import uuid
from pathlib import Path
from typing import Any, NamedTuple

from orgbalt_geo import __version__
from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files
from orgbalt_geo.job_file import input_paths
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import packs
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.packing import contents, figures, verifying
from orgbalt_geo.packing.contents import Members


class Made(NamedTuple):
    manifest: packs.Manifest
    remarks: list[str]  # for the user


def make(run: StoredRun, pack: Path, overwrite: bool = False, progress: bool = False) -> Made:
    """Write the pack: whole, or not at all."""
    job = contents.stored_job(run)
    _check_inputs(job, run)
    _check_target(pack, run.folder, job, overwrite)
    results = contents.result_files(run)
    manifest = packs.Manifest(
        package_version=__version__, language=job.language, edited=results.edited
    )
    draft = pack.with_name(f"{pack.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with disk.temporary_folder() as scratch:
            members = results.members | _job_and_inputs(job, run, scratch)
            again = _write_and_run(draft, pack, manifest, members, scratch / "whole", progress)
            remarks = _check_figures(run, again)
        _check_target(pack, run.folder, job, overwrite)  # a file may have come meanwhile
        disk.move(draft, pack)
    finally:
        disk.remove(draft)
    if results.left_out:
        remarks.append(
            tr(
                "These files in the result folder are not the run's, and are left out: {files}.",
                files=listing(results.left_out),
            )
        )
    return Made(manifest, remarks)


def _check_inputs(job: Job, run: StoredRun) -> None:
    paths = list(dict.fromkeys(input_paths(job)))
    if any(path.name == contents.DATA_FRAME for path in paths):
        raise InputError(
            tr(
                "{folder}: was calculated from data frames in Python, which are not stored, so it "
                "can't be packed. Save them as files, name those in the job, and run it again.",
                folder=run.folder,
            )
        )
    if missing := [path for path in paths if not files.matches(path)]:
        raise InputError(
            tr(
                "{folder}: can't be packed, as these inputs of its run are no longer there: "
                "{files}. Put them back, or correct the job file and run it again.",
                folder=run.folder,
                files=", ".join(map(str, missing)),
            )
        )


def _check_target(pack: Path, results: Path, job: Job, overwrite: bool) -> None:
    target = pack.resolve()
    if pack.suffix.lower() != ".zip" or pack.is_dir() or not target.parent.is_dir():
        raise InputError(
            tr("{file}: name a file that ends in .zip, in a folder that exists.", file=pack)
        )
    if target.is_relative_to(results.resolve()):
        raise InputError(
            tr("{file}: lies in the result folder. Save the pack outside it.", file=pack)
        )
    for path in input_paths(job):
        matches = [match.resolve() for match in files.matches(path)]
        would_match = not path.exists() and target.match(str(path.resolve()))
        if would_match or any(map(target.is_relative_to, matches)):
            raise InputError(
                tr(
                    "{file}: is, or would become part of, the job's input {path}. Save the pack "
                    "elsewhere or under another name.",
                    file=pack,
                    path=path,
                )
            )
    if pack.exists() and not overwrite:
        raise InputError(
            tr(
                "{file}: exists, so it is left alone. Name a new file, or add --overwrite.",
                file=pack,
            )
        )


def _job_and_inputs(job: Job, run: StoredRun, scratch: Path) -> Members:
    """The job file, run.json and the inputs. Each input has a folder, so that it keeps its name."""
    settings, paths = contents.settings_and_paths(job)
    members: Members = {}
    folders: dict[Any, str] = {}
    for named in paths:
        if named.job_key in contents.OTHER_RUNS:
            name, found = contents.other_run(named, scratch)
        else:
            name, on_disk = contents.input_files(named)
            found = dict(on_disk)
        folder = folders.setdefault(named.path, f"{packs.INPUTS}/{len(folders) + 1}")
        members |= {f"{folder}/{inner}": content for inner, content in found.items()}
        named.rename(f"{folder}/{name}")
    members[packs.JOB] = contents.job_file(settings)
    members[f"{packs.RESULTS}/run.json"] = contents.run_file(run, settings)
    return members


def _write_and_run(
    draft: Path,
    pack: Path,
    manifest: packs.Manifest,
    members: Members,
    scratch: Path,
    progress: bool,
) -> StoredRun:
    """Write the draft of a pack, and run it as its recipient would."""
    if unusable := packs.unusable_names(members):
        raise InputError(
            tr(
                "{file}: can't hold these files, as Windows forbids their names or takes two of "
                "them for one: {files}. Rename them, and run the job again.",
                file=pack,
                files=", ".join(str(members[name]) for name in unusable[:5]),
            )
        )
    packs.write(draft, manifest, members)
    try:
        return verifying.run_pack(draft, scratch, progress)[2]
    except InputError as error:
        raise InputError(str(error).replace(draft.name, pack.name)) from None


def _check_figures(run: StoredRun, again: StoredRun) -> list[str]:
    """Refuse results that the job no longer gives. Those of another release get remarks."""
    release = run.description["package_version"]
    differences = figures.compare(run.folder, again.folder, release == __version__)
    if not differences:
        return []
    shown, changed = figures.described(differences, max_tables=1), _changed_inputs(run, again)
    if release == __version__:
        cause = (
            tr("These inputs have changed: {files}. ", files=listing(changed)) if changed else ""
        )
        raise InputError(
            tr(
                "{folder}: can't be packed, as its job no longer gives these figures.\n{shown}\n"
                "{cause}Put the inputs back as they were, or run the job again.",
                folder=run.folder,
                shown=shown,
                cause=cause,
            )
        )
    remarks = [
        tr(
            "The results are from release {theirs}, and this one, {ours}, gives other figures. "
            "They are packed as they are, and verify will list the differences.\n{shown}",
            theirs=release,
            ours=__version__,
            shown=shown,
        )
    ]
    if changed:
        remarks.append(
            tr(
                "These inputs have changed since the run, or this release reads them otherwise: "
                "{files}. Check that they are those of the run.",
                files=listing(changed),
            )
        )
    return remarks


def _changed_inputs(run: StoredRun, again: StoredRun) -> list[str]:
    """The files of which the two runs did not read the same."""
    before, after = (
        {(one["file"], one["features_sha256"]) for one in stored.description["inputs"]}
        for stored in (run, again)
    )
    changed = sorted({file for file, _ in before - after} or {file for file, _ in after - before})
    parameters = run.description["parameters"]
    is_same_release = run.description["package_version"] == __version__
    if is_same_release and parameters["sha256"] != again.description["parameters"]["sha256"]:
        changed.append(parameters["name"])
    return changed
