"""`run`, `check` and `explain`: the commands that take a job, or its results."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from orgbalt_geo import api
from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import set_language, tr
from orgbalt_geo.common.problems import NOTE
from orgbalt_geo.job_file import language_of, load_job
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import problem_files, terminal
from orgbalt_geo.outputs.explanation.stored import open_results
from orgbalt_geo.outputs.folder import TEXT_FILES, KeptCopy
from orgbalt_geo.outputs.terminal import say


def default_out(job: Path) -> Path:
    return job.parent / f"{job.stem}_results"


@contextmanager
def saving_problems(out: Path) -> Iterator[None]:
    """Save the stands that an InputError blames in or beside `out`, and say where."""
    try:
        yield
    except InputError as error:
        if error.problems is None:
            raise
        raise InputError(f"{error}\n{problem_files.write_list(out, error.problems)}") from None


def _save_layer(job: Job, problems: pd.DataFrame, path: Path) -> None:
    """Save the stands with errors as a layer. A failure must not hide how the run ended."""
    try:
        problem_files.write_layer(job, problems, path)
    except (InputError, OSError) as error:
        cause = disk.explained(error) if isinstance(error, OSError) else error
        say(tr("The layer of problems could not be saved. {cause}", cause=cause), error=True)


def _kept_message(kept: KeptCopy, out: Path) -> str:
    if kept.original is None:
        return tr(
            "The earlier results are from a release that can't show whether you have edited them, "
            "so they are all kept in {copy}. Delete that folder if you don't need it.",
            copy=out / kept.copy,
        )
    if kept.original in TEXT_FILES:
        return tr(
            "{name} was edited after the last run. Your version is kept as {copy}. Only text in "
            "the gaps is carried over, so any other edits are in that copy alone.",
            name=kept.original,
            copy=out / kept.copy,
        )
    return tr(
        "{name} was edited after the last run. Your version is kept as {copy}, and the new "
        "results have none of your edits.",
        name=kept.original,
        copy=out / kept.copy,
    )


def run(
    job: Path,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    report: bool = True,
    language: str | None = None,
    problem_layer: Path | None = None,
) -> None:
    """Run a job file and print its results. `language` overrides the job file's."""
    set_language(language or language_of(job))
    if workers and scheduler:
        raise InputError(
            tr("Give --workers or --scheduler, not both: a cluster has its own workers.")
        )
    out = out or default_out(job)
    if problem_layer:
        problem_files.check_layer_path(problem_layer)
    with saving_problems(out):
        loaded = load_job(job)
        loaded.language = language or loaded.language
        set_language(loaded.language)
        loaded.report &= report
        try:
            results = api.run(loaded, out, workers=workers, scheduler=scheduler, progress=True)
        except InputError as error:
            if problem_layer and error.problems is not None:
                _save_layer(loaded, error.problems, problem_layer)
            raise
    if problem_layer:
        _save_layer(loaded, results.tables["problems"], problem_layer)
    terminal.results(results.run, results.years, results.tables, KINDS[loaded.job].printout)
    if resumed := results.run["resumed_tasks"]:
        say(
            tr("\nResumed an interrupted run, of which {count} parts were finished.", count=resumed)
        )
    if outdated := problem_files.remove_outdated_list(out):
        say(
            tr(
                "\n{file} is from an earlier run. It is open, so it could not be deleted.",
                file=outdated,
            )
        )
    for kept in results.kept_copies:
        say(f"\n{_kept_message(kept, out)}")
    for message in results.text_messages:
        say(f"\n{message}")
    has_report = "report.html" in results.run["files"]
    hint = tr(" Start with report.html, or with report.docx in Word.") if has_report else ""
    say(tr("\nThe results are in {folder}.{hint}", folder=out, hint=hint))


def check(job: Path, out: Path | None) -> None:
    """Print the problems of a job file, and save those of single stands as a list."""
    out = out or default_out(job)
    with saving_problems(out):
        loaded = load_job(job)
        set_language(loaded.language)
        problems = api.check(loaded, workers=None, progress=True)
    say(tr("{file}: nothing stops this job from running.", file=job.name))
    terminal.print_problems(problems)
    faults = problems[problems["severity"] != NOTE]
    if (faults["stand_id"] != "").any():
        say(f"\n{problem_files.write_list(out, faults)}")


def explain(results: Path, name: str, language: str | None) -> None:
    """Print how one stand, turbine or stratum got its total. `language` overrides the job's."""
    with disk.temporary_folder() as scratch:
        stored = open_results(results, scratch)
        set_language(language or stored.description["job"]["language"])
        if (kind := stored.description["job"]["job"]) not in KINDS:
            raise InputError(
                tr("{folder}: was written by a newer release. Upgrade orgbalt-geo.", folder=results)
            )
        KINDS[kind].explain(stored, name)
