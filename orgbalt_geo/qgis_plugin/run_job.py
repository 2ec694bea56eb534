"""The dialog that runs a job file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis import core

from .algorithm import Algorithm, Prepared, output_row
from .installed import gettext_noop, tr


class RunJob(Algorithm):
    NAME = "run_job"
    TITLE = gettext_noop("Run a job file")
    HELP = (
        gettext_noop(
            "Runs a job file of any kind, such as one that another of these tools wrote and "
            "you have edited. It reads the files that the job names, so filters and unsaved "
            "edits in QGIS have no effect. With no result folder, the results go beside the "
            "job file."
        ),
    )

    def rows(self) -> list[core.QgsProcessingParameterDefinition]:
        job = core.QgsProcessingParameterFile(
            "JOB", tr("Job file"), fileFilter="YAML (*.yaml *.yml)"
        )
        return [job]

    def folder_row(self) -> core.QgsProcessingParameterDefinition:
        return output_row(optional=True)

    def prepare_job(
        self,
        values: dict[str, Any],
        context: core.QgsProcessingContext,
        _feedback: core.QgsProcessingFeedback,
    ) -> Prepared:
        job = Path(self.parameterAsFile(values, "JOB", context)).absolute()
        folder = self.parameterAsFileOutput(values, "OUTPUT", context)
        return Prepared(
            job, Path(folder).absolute() if folder else job.with_name(f"{job.stem}_results")
        )
