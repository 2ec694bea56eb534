"""Make a pack of a result folder, and prove that its job gives those results."""

import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo import __version__
from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files
from orgbalt_geo.job_file import input_paths
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import packs
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.packing import contents, cutting, figures, verifying
from orgbalt_geo.packing.contents import NamedPath
from orgbalt_geo.packing.cutting import Extract


class Made(NamedTuple):
    manifest: packs.Manifest
    remarks: list[str]  # for the user


class _Draft(NamedTuple):
    path: Path  # beside the pack, until it is found good
    pack: Path
    job: Job
    run: StoredRun
    results: contents.ResultFiles
    scratch: Path
    progress: bool


def make(run: StoredRun, pack: Path, overwrite: bool = False, progress: bool = False) -> Made:
    """Write the pack: whole, or not at all."""
    job = contents.stored_job(run)
    _check_inputs(job, run)
    _check_target(pack, run.folder, job, overwrite)
    results = contents.result_files(run)
    path = pack.with_name(f"{pack.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with disk.temporary_folder() as scratch:
            draft = _Draft(path, pack, job, run, results, scratch, progress)
            manifest, remarks = _write_checked(draft)
        remarks += _remarks_on_files(draft)
        _check_target(pack, run.folder, job, overwrite)  # a file may have come meanwhile
        disk.move(path, pack)
    finally:
        disk.remove(path)
    return Made(manifest, remarks)


def _write_checked(draft: _Draft) -> Made:
    """Write the draft with large inputs cut, or with whole ones if only they give the figures."""
    job, paths = draft.job, contents.settings_and_paths(draft.job)[1]
    if not cutting.large_inputs(job, paths):
        manifest = _write(draft, {})
        return Made(manifest, _check_figures(draft.run, _run(draft)))

    uncut = verifying.run_again(job, draft.scratch / "uncut", draft.progress)
    remarks = _check_figures(draft.run, uncut)
    if extracts := cutting.cut(job, paths, uncut, draft.scratch / "cut"):
        manifest = _write(draft, extracts)
        with suppress(InputError):
            if not figures.compare(uncut.folder, _run(draft).folder, is_same_release=True):
                return Made(manifest, remarks)
        remarks.append(
            tr("The large inputs are packed whole, as cutting would change the figures.")
        )
    manifest = _write(draft, {})
    _check_figures(uncut, _run(draft))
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


def _write(draft: _Draft, extracts: dict[int, Extract]) -> packs.Manifest:
    """Write the draft. Each input has a folder of its own, so that it keeps its name."""
    settings, paths = contents.settings_and_paths(draft.job)
    members, cut = dict(draft.results.members), []
    folders: dict[Path | int, str] = {}
    for position, named in enumerate(paths):
        extract = extracts.get(position)
        shared_by = position if extract or named.job_key in contents.OTHER_RUNS else named.path
        folder = folders.setdefault(shared_by, f"{packs.INPUTS}/{len(folders) + 1}")
        name, found = _members_of(named, extract, draft.scratch)
        members |= {f"{folder}/{inner}": content for inner, content in found.items()}
        named.rename(f"{folder}/{name}")
        if extract:
            cut.append(
                packs.Cut(
                    file=named.path.name,
                    packed_as=f"{folder}/{name}",
                    unit=extract.unit,
                    kept=extract.kept,
                    total=extract.total,
                )
            )
    members[packs.JOB] = contents.job_file(settings, is_cut=bool(cut))
    members[f"{packs.RESULTS}/run.json"] = contents.run_file(draft.run, settings)
    if unusable := packs.unusable_names(members):
        raise InputError(
            tr(
                "{file}: can't hold these files, as Windows forbids their names or takes two of "
                "them for one: {files}. Rename them, and run the job again.",
                file=draft.pack,
                files=", ".join(name.rpartition("/")[2] for name in unusable[:5]),
            )
        )
    manifest = packs.Manifest(
        package_version=__version__,
        language=draft.job.language,
        cut=cut,
        edited=draft.results.edited,
    )
    packs.write(draft.path, manifest, members)
    return manifest


def _members_of(
    named: NamedPath, extract: Extract | None, scratch: Path
) -> tuple[str, Mapping[str, Path | bytes]]:
    """What the job names in an input's folder, and the files there."""
    if named.job_key in contents.OTHER_RUNS:
        return contents.other_run(named, scratch)
    if extract is None:
        return contents.input_files(named)
    if len(extract.files) == 1:
        return extract.files[0].name, {extract.files[0].name: extract.files[0]}
    # Numbered folders keep the files' order on every system.
    return "cut", {f"cut/{at:04}/{file.name}": file for at, file in enumerate(extract.files, 1)}


def _run(draft: _Draft) -> StoredRun:
    """The results of the draft, run as its recipient would run it."""
    scratch = draft.scratch / uuid.uuid4().hex[:8]
    try:
        return verifying.run_pack(draft.path, scratch, draft.progress)[2]
    except InputError as error:
        raise InputError(str(error).replace(draft.path.name, draft.pack.name)) from None


def _remarks_on_files(draft: _Draft) -> list[str]:
    remarks = []
    if left_out := draft.results.left_out:
        remarks.append(
            tr(
                "These files in the result folder are not the run's, and are left out: {files}.",
                files=listing(left_out),
            )
        )
    folders = [Path.home(), *(path.parent for path in (draft.run.folder, *input_paths(draft.job)))]
    if telling := contents.members_naming(draft.path, folders):
        remarks.append(
            tr(
                "Your own files are packed unchanged, and these name a folder of this computer: "
                "{files}. If that matters, remove it from them and pack again.",
                files=", ".join(telling),
            )
        )
    return remarks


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
    if "checksums" not in run.description:
        remarks.append(tr("That release can't show whether its tables have been edited."))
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
