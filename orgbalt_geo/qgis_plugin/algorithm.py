"""What every algorithm does: prepare a job, run the command, and hand its results to QGIS."""

from __future__ import annotations

import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qgis import core
from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition

from . import command, layers, loading, places
from .form import Answers
from .installed import gettext_noop, tr
from .stand_rows import SKIP_LABEL


class Prepared(NamedTuple):
    job: Path
    results: Path
    job_text: str | None = None  # None if the job file is the user's own
    copies: Sequence[layers.LayerCopy] = ()


class Tool(core.QgsProcessingAlgorithm):
    """QGIS calls `processAlgorithm` in the background, and the rest in its main thread."""

    NAME: str
    TITLE: str
    HELP: Sequence[str]  # paragraphs

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return tr(self.TITLE)

    def shortHelpString(self) -> str:
        return "\n".join(html.escape(tr(paragraph), quote=False) for paragraph in self.HELP)

    def createInstance(self) -> Tool:
        return type(self)()


class Algorithm(Tool):
    """A tool that runs a job."""

    NEEDS_FOLDER = True

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        raise NotImplementedError

    def prepare_job(self, answers: Answers) -> Prepared:
        raise NotImplementedError

    def initAlgorithm(self, _configuration: object = None) -> None:
        folder = core.QgsProcessingParameterFolderDestination(
            "OUTPUT",
            tr("Result folder"),
            optional=not self.NEEDS_FOLDER,
            createByDefault=self.NEEDS_FOLDER,
        )
        for row in [*self.rows(), folder]:
            self.addParameter(row)
        self.addOutput(core.QgsProcessingOutputHtml("REPORT", tr("Report")))
        self.addOutput(core.QgsProcessingOutputFile("WORD_REPORT", tr("Word report")))
        self.addOutput(core.QgsProcessingOutputFile("JOB_FILE", tr("Job file")))

    def prepareAlgorithm(
        self,
        values: dict[str, Any],
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> bool:
        # QGIS would show a refusal from here only as "could not be prepared", so it is kept.
        self.prepared: Prepared | QgsProcessingException
        try:
            self.prepared = self.prepare_job(Answers(self, values, context, feedback))
            loading.check_not_loaded(self.prepared.results, context.project())
        except QgsProcessingException as refusal:
            self.prepared = refusal
        return True

    def processAlgorithm(
        self,
        _values: object,
        _context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> dict[str, str]:
        if isinstance(prepared := self.prepared, QgsProcessingException):
            raise prepared
        _write_job(prepared, feedback)
        faulty = Path(core.QgsProcessingUtils.generateTempFilename("problems.gpkg"))
        arguments = ["run", prepared.job, "--out", prepared.results, "--problem-layer", faulty]
        ended = command.run(list(map(str, arguments)), prepared.job.parent, feedback)
        if faulty.exists():
            loading.FAULTY_STANDS.found.emit(str(faulty))
        if ended.status:
            raise QgsProcessingException(_failure(ended, prepared, faulty.exists()))
        command.show(ended.printed, feedback)

        self.results = prepared.results
        files = {
            "REPORT": self.results / "report.html",
            "WORD_REPORT": self.results / "report.docx",
        }
        self.outputs = {name: str(path) for name, path in files.items() if path.exists()}
        self.outputs.update(OUTPUT=str(self.results), JOB_FILE=str(prepared.job))
        return self.outputs

    def postProcessAlgorithm(
        self, context: core.QgsProcessingContext, _feedback: core.QgsProcessingFeedback
    ) -> dict[str, str]:
        loading.add_results(self.results / "results.gpkg", context)
        loading.link_word_report(self.results / "report.docx")
        return self.outputs


class FormAlgorithm(Algorithm):
    """It writes the job file from the answers in its dialog."""

    def job_keys(self, answers: Answers) -> places.Keys:
        raise NotImplementedError

    def prepare_job(self, answers: Answers) -> Prepared:
        where = answers.places
        if where.spared:
            answers.feedback.pushWarning(
                tr(
                    "{folder} holds the previous version, and is left as it is. The new results "
                    "go to {new}.",
                    folder=where.spared,
                    new=where.results,
                )
            )
        if is_temporary(where.results):
            answers.feedback.pushWarning(
                tr(
                    "The results go to a temporary folder, which QGIS deletes when it closes. "
                    "Choose a result folder to keep them."
                )
            )
        text = places.as_yaml(self.job_keys(answers))
        return Prepared(where.job, where.results, text, answers.copies)


def is_temporary(path: Path) -> bool:
    """Whether QGIS deletes it when it closes."""
    return Path(core.QgsProcessingUtils.tempFolder()) in path.parents


def _write_job(prepared: Prepared, feedback: core.QgsProcessingFeedback) -> None:
    if prepared.job_text is None:
        return
    try:
        prepared.job.parent.mkdir(parents=True, exist_ok=True)
        for copy in prepared.copies:
            layers.write(copy, feedback)
        prepared.job.write_text(prepared.job_text, encoding="utf-8")
    except OSError as error:
        raise QgsProcessingException(
            tr(
                "{file}: can't be written ({cause}). Choose another result folder.",
                file=error.filename,
                cause=error.strerror,
            )
        ) from None
    feedback.pushInfo(tr("The job file is {file}", file=prepared.job))


def _failure(ended: command.ProcessResult, prepared: Prepared, has_faulty_stands: bool) -> str:
    lines = [ended.printed or tr("The command failed.")]
    if has_faulty_stands and prepared.job_text is not None:
        lines.append(tr('Correct the stands, or tick "{row}".', row=tr(SKIP_LABEL)))
    return "\n".join(lines)


class RunJob(Algorithm):
    NAME = "run_job"
    NEEDS_FOLDER = False
    TITLE = gettext_noop("Run a job file")
    HELP = (
        gettext_noop(
            "Runs a job file of any kind, such as one that another of these tools wrote and "
            "you have edited. It reads the files that the job names, so filters and unsaved "
            "edits in QGIS have no effect. With no result folder, the results go beside the "
            "job file."
        ),
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        job = core.QgsProcessingParameterFile(
            "JOB", tr("Job file"), fileFilter="YAML (*.yaml *.yml)"
        )
        return [job]

    def prepare_job(self, answers: Answers) -> Prepared:
        job = Path(answers.file("JOB")).absolute()
        folder = answers.folder("OUTPUT") or job.with_name(f"{job.stem}_results")
        return Prepared(job, Path(folder).absolute())
