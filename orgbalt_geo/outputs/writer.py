"""Write all the result files of a run into a folder."""

import json
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from orgbalt_geo import __version__
from orgbalt_geo.common import disk
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import provenance
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import annual, gis, tables
from orgbalt_geo.outputs.folder import PRODUCT, TEXT_FILES, EarlierResults, checksum
from orgbalt_geo.outputs.outcome import FinishedRun, JobT, Outcome
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.parameters import sets

FORMAT_VERSION = 1

Writer = Callable[[FinishedRun[Job], Path], list[str] | None]  # may return messages for the user


class _Writing(NamedTuple):
    run: FinishedRun[Job]
    folder: Path


def describe_run(job: Job, outcome: Outcome, assumptions: pd.DataFrame) -> dict[str, Any]:
    """The content of run.json, but for the list of files and their checksums."""
    parameters = outcome.parameters
    return {
        "product": PRODUCT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "job": job.model_dump(mode="json", by_alias=True),
        "parameters": {
            "name": parameters.name,
            "extends": parameters.base,
            "gwp": getattr(job, "gwp", None) or parameters.tables["methods"].loc["gwp", "value"],
            "sha256": parameters.sha256(),
            "read_as": parameters.read_as,
        },
        **provenance.described(outcome.findings, outcome.crs),
        "assumptions": json.loads(assumptions.to_json(orient="records")),
    }


def check_template(job: Job) -> None:
    """Raises InputError if the report can't be written into the job's template."""
    if job.report and job.document.template:
        from orgbalt_geo.outputs.report.word import template

        template.blank(job.document.template)


def write(
    run: FinishedRun[JobT],
    report: Callable[[FinishedRun[JobT]], Document],
    folder: Path,
    engine: Engine,
    earlier: Sequence[EarlierResults] = (),
) -> tuple[dict[str, Any], list[str]]:
    """Write every result file. Return the content of run.json, and what became of typed text.

    `report` makes the report, whose gaps are filled from the first of `earlier` that has text.
    """
    writers: list[Writer] = [_geopackage]  # the slowest come first
    if run.job.shapefile:
        writers.append(_shapefiles)
    if run.job.report:
        writers.append(partial(_report, report, earlier))
    elif any((one.folder / name).is_file() for one in earlier for name in TEXT_FILES):
        writers.append(partial(_waiting_text, earlier))
    writers += [_rasters, _attachments, _parquet, _tables]
    writing = _Writing(run, folder)
    if run.outcome.annual.is_long:  # each worker would need its own copy
        told = [_write_and_move(writing, writer) for writer in writers]
    else:
        told = engine.map(
            gettext_noop("Writing results"), _write_and_move, writing, writers, last=True
        )

    files = [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]
    checksums = {
        name: disk.retry_if_locked(partial(checksum, folder / name)) for name in sorted(files)
    }
    description = run.description | {"files": list(checksums), "checksums": checksums}
    content = json.dumps(description, indent=2, default=str) + "\n"
    (folder / "run.json").write_text(content, encoding="utf-8")
    return description, [message for messages in told for message in messages]


def _write_and_move(writing: _Writing, writer: Writer) -> list[str]:
    """Write into a new folder and then move, so that a dying worker leaves no half file."""
    # Not a TemporaryDirectory: on Windows its files would keep rights for their owner alone.
    task_folder = writing.folder.with_name(uuid.uuid4().hex[:8])
    task_folder.mkdir()
    try:
        messages = writer(writing.run, task_folder)
        for path in list(task_folder.iterdir()):
            disk.remove(writing.folder / path.name)
            disk.move(path, writing.folder / path.name)
        return messages or []
    finally:
        with suppress(OSError):
            disk.remove(task_folder)


def _geopackage(run: FinishedRun[Job], folder: Path) -> None:
    """Write all the layers, and those that a request needs as shapefiles too."""
    layers, language = run.outcome.layers, run.job.language
    gis.write_geopackage(layers, folder / "results.gpkg", language)
    if asked := {name: one for name, one in layers.items() if one.request_fields is not None}:
        gis.write_shapefiles(asked, folder / "request", language)


def _attachments(run: FinishedRun[Job], folder: Path) -> None:
    for name, content in run.outcome.attachments.items():
        (path := folder / name).parent.mkdir(exist_ok=True)
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            gis.write_geopackage(content, path, run.job.language)


def _shapefiles(run: FinishedRun[Job], folder: Path) -> None:
    gis.write_shapefiles(run.outcome.layers, folder / "shapefiles", run.job.language)


def _report(
    report: Callable[..., Document],
    earlier: Sequence[EarlierResults],
    run: FinishedRun[Job],
    folder: Path,
) -> list[str]:
    """The web page, the Word file and the workbook, which all show one document."""
    # Their libraries are slow to import.
    from orgbalt_geo.outputs import workbook
    from orgbalt_geo.outputs.report import page
    from orgbalt_geo.outputs.report.word import carrying, writing

    drawn = page.draw(partial(report, run), folder)
    texts, messages = carrying.carry(earlier, drawn.doc.gaps(), run.job, folder)
    page.write(drawn, {name: text.plain() for name, text in texts.items()}, folder / "report.html")
    writing.write(drawn.doc, drawn.images, run.job.document, folder / "report.docx", texts)
    workbook.write(run.tables, run.outcome.annual, drawn.doc, folder / "results.xlsx")
    return messages


def _waiting_text(
    earlier: Sequence[EarlierResults], run: FinishedRun[Job], folder: Path
) -> list[str]:
    """Save the author's text for the next report, in a run that makes none."""
    from orgbalt_geo.outputs.report.word import carrying

    return carrying.carry(earlier, [], run.job, folder).messages


def _rasters(run: FinishedRun[Job], folder: Path) -> None:
    for name, (layer, column, cell_m) in run.outcome.rasters.items():
        gis.write_geotiff(layer.frame(), column, cell_m, folder / f"{name}.tif")


def _parquet(run: FinishedRun[Job], folder: Path) -> None:
    outcome = run.outcome
    first_layer = next(iter(outcome.layers.values()))
    for name, layer in {"results": first_layer, **outcome.long_tables}.items():
        gis.write_parquet(layer, folder / f"{name}.parquet", run.job.language)
    if outcome.trace:
        gis.write_parquet(outcome.trace, folder / "trace.parquet", language=None)


def _tables(run: FinishedRun[Job], folder: Path) -> None:
    for name in run.tables:
        if name != "annual":
            tables.write_csv(run.tables[name], folder / f"{name}.csv")
    annual.write_csv(run.outcome.annual, folder / "annual.csv")
    annual.write_netcdf(run.outcome.annual, run.job.name or run.job.job, folder / "annual.nc")
    sets.export(run.outcome.parameters, folder / "parameters")
