"""Run a job from Python."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from orgbalt_geo import fingerprint, jobs
from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr, use_language
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.formats import files
from orgbalt_geo.job_file import as_job, input_paths
from orgbalt_geo.keys.jobs import GroupedJob, Job
from orgbalt_geo.outputs import problem_files, writer
from orgbalt_geo.outputs.annual import to_dataset
from orgbalt_geo.outputs.explanation.stored import open_results
from orgbalt_geo.outputs.folder import EarlierResults, KeptCopy, ResultFolder, ResultsHeld, read_run
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.parameters.edits import check_finite

if TYPE_CHECKING:
    import xarray as xr

JobLike = str | Path | Mapping[str, Any] | Job
LARGE_BYTES = 100_000_000


class Results:
    """The results of a run. A table or layer is also an attribute, as in `results.turbines`."""

    def __init__(
        self,
        finished: FinishedRun[Job],
        layers: Mapping[str, pd.DataFrame | None],
        folder: Path | None,
        kept_copies: Sequence[KeptCopy] = (),
        text_messages: Sequence[str] = (),
    ) -> None:
        self.tables, self.run, self.folder = finished.tables, finished.description, folder
        self._annual, self._layers = finished.outcome.annual, dict(layers)
        self.years, self.kept_copies = self._annual.years, list(kept_copies)
        self.text_messages = list(text_messages)  # what became of the text in the report's gaps

    @property
    def dataset(self) -> "xr.Dataset":
        """The content of annual.nc."""
        return to_dataset(self._annual, self.run["job"]["name"] or self.run["job"]["job"])

    def layer(self, name: str) -> pd.DataFrame:
        """A layer of results.gpkg as a GeoDataFrame, or one of the Parquet tables."""
        if (found := self._layers[name]) is not None or self.folder is None:
            return found
        import geopandas

        try:
            if f"{name}.parquet" in self.run["files"]:
                return pd.read_parquet(self.folder / f"{name}.parquet")
            return geopandas.read_file(self.folder / "results.gpkg", layer=name)
        finally:  # afterwards, as another run may finish while the layer is read
            self._check_not_replaced(self.folder, name)

    def _check_not_replaced(self, folder: Path, layer: str) -> None:
        if (read_run(folder) or {}).get("checksums") != self.run["checksums"]:
            with use_language(self.run["job"]["language"]):
                raise InputError(
                    tr(
                        '{folder}: no longer holds the results of this run, so "{layer}" can\'t be '
                        "read. Give each run a folder of its own, or take the layer before the "
                        "next run.",
                        folder=folder,
                        layer=layer,
                    )
                ) from None

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name in self.__dict__.get("tables", ()):
            return self.tables[name]
        if name in self.__dict__.get("_layers", ()):
            return self.layer(name)
        raise AttributeError(name)


def run(
    job: JobLike,
    out: str | Path | None = None,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> Results:
    """Run a job file, a dict with the same keys, or what `load_job` returned.

    Layers may be given as GeoDataFrames. Files are written only if `out` names a folder.
    `workers=None` chooses by the size of the job. Faults in the input raise `InputError`.
    """
    checked = as_job(job)
    with use_language(checked.language):
        return _run(checked, out, workers, scheduler, progress)


def _run(
    checked: Job, out: str | Path | None, workers: int | None, scheduler: str | None, progress: bool
) -> Results:
    if out is None:
        # A cluster's workers can't see this machine's temporary folder.
        parent = Path.cwd() if scheduler else None
        with (
            disk.temporary_folder(parent) as scratch,
            Engine(scratch, workers, scheduler, progress) as engine,
        ):
            finished = _calculate(checked, engine)
            layers = finished.outcome.layers | finished.outcome.long_tables
            return Results(finished, {name: one.frame() for name, one in layers.items()}, None)

    writer.check_template(checked)
    inputs = [match for path in input_paths(checked) for match in files.matches(path)]
    place = ResultFolder(Path(out), inputs, fingerprint.of_job(checked))
    with ExitStack() as stack:
        try:
            stack.enter_context(place)
        except ResultsHeld as held:
            raise _with_input_errors(held, checked) from None
        with Engine(place.scratch, workers, scheduler, progress) as engine:
            if _is_large(checked):
                engine.warm_up(jobs.__name__)
            finished = _calculate(checked, engine)
            report, earlier = jobs.KINDS[checked.job].report, _earlier_results(checked, place)
            description, messages = writer.write(finished, report, place.new, engine, earlier)
        kept_copies = place.publish()
    problem_files.remove_outdated_list(place.out)
    on_disk = dict.fromkeys(finished.outcome.layers | finished.outcome.long_tables)
    return Results(
        replace(finished, description=description), on_disk, place.out, kept_copies, messages
    )


def _earlier_results(job: Job, place: ResultFolder) -> list[EarlierResults]:
    """Where the author's text may be. The folder's own report is first, as the later work."""
    earlier = [EarlierResults(place.out, place.out)]
    if previous := getattr(job, "previous", None):
        scratch = place.work / "text"
        disk.remove(scratch)
        scratch.mkdir()
        earlier.append(EarlierResults(open_results(previous, scratch).folder, previous))
    return earlier


def check(job: JobLike, workers: int | None = 1, progress: bool = False) -> pd.DataFrame:
    """The warnings and assumptions of a job. Errors raise `InputError`.

    The job is calculated, as only that shows faults such as a growth table that ends too soon.
    """
    checked = as_job(job)
    writer.check_template(checked)
    with (
        use_language(checked.language),
        disk.temporary_folder() as scratch,
        Engine(scratch, workers, None, progress) as engine,
    ):
        return _calculate(checked, engine).outcome.findings.table()


def _with_input_errors(held: ResultsHeld, job: Job) -> InputError:
    """The error for a held folder, after those of the input if they are quick to find."""
    try:
        if not _is_large(job):
            check(job)
    except InputError as error:
        return InputError(f"{error}\n{held}", error.problems)
    return held


def _is_large(job: Job) -> bool:
    paths = input_paths(job.stands) if isinstance(job, GroupedJob) else ()
    size = sum(file.stat().st_size for path in paths for file in files.all_files(path))
    return size > LARGE_BYTES


def _calculate(job: Job, engine: Engine) -> FinishedRun[Job]:
    outcome = jobs.KINDS[job.job].run(job, engine)
    check_finite(outcome.annual.t_co2e, job.parameters)
    frames = outcome.all_tables()
    description = writer.describe_run(job, outcome, frames["assumptions"])
    return FinishedRun(job, outcome, frames, description | {"resumed_tasks": engine.resumed_tasks})
