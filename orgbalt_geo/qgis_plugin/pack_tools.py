"""The tools for finished runs: pack one, verify a pack, and compare two versions."""

from __future__ import annotations

import html
import re
from pathlib import Path
from typing import Any

from qgis import core
from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition

from . import command, form, installed, loading
from .algorithm import Tool, is_temporary
from .form import Answers
from .installed import gettext_noop, tr

OVERWRITE_LABEL = gettext_noop("Replace the file if it exists")
# `verify` ends either verdict with the pack's checksum. A failure has the status of "they differ".
CHECKSUM = re.compile(r"SHA-256.*\b[0-9a-f]{64}\b")


class CommandTool(Tool):
    """It runs one command on files, and shows what that prints."""

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        raise NotImplementedError

    def run_command(self, answers: Answers) -> dict[str, Any]:
        raise NotImplementedError

    def initAlgorithm(self, _configuration: object = None) -> None:
        for row in self.rows():
            self.addParameter(row)

    def processAlgorithm(
        self,
        values: dict[str, Any],
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> dict[str, Any]:
        return self.run_command(Answers(self, values, context, feedback))


def _run(answers: Answers, *arguments: object) -> command.ProcessResult:
    words = [*map(str, arguments), "--language", installed.language()]
    return command.run(words, Path(core.QgsProcessingUtils.tempFolder()), answers.feedback)


def _show(answers: Answers, ended: command.ProcessResult, has_failed: bool) -> None:
    """Put what the command printed in the log, as an error if it has failed."""
    if has_failed:
        raise QgsProcessingException(ended.printed or tr("The command failed."))
    command.show(ended.printed, answers.feedback)


class Pack(CommandTool):
    NAME = "pack"
    TITLE = gettext_noop("Pack a version")
    HELP = (
        gettext_noop(
            "Freezes a run in one zip file: the results, the report as you have saved it, the job, "
            "the parameters and the inputs. A large register is cut to what the job needs. Anyone "
            "can verify the pack, and you can give it as the previous version."
        ),
        gettext_noop(
            "Pack each version that you hand in, and do so before you change its layers. The job "
            "is run again as a check, so this takes about as long as the run did."
        ),
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        folder = core.QgsProcessingParameterFile.Behavior.Folder
        return [
            core.QgsProcessingParameterFile("RESULTS", tr("Result folder"), folder),
            form.switch("OVERWRITE", tr(OVERWRITE_LABEL)),
            core.QgsProcessingParameterFileDestination("OUTPUT", tr("Pack"), "ZIP (*.zip)"),
        ]

    def run_command(self, answers: Answers) -> dict[str, Any]:
        file, may_replace = answers.destination("OUTPUT"), answers.switch("OVERWRITE")
        if file.exists() and not may_replace:
            raise QgsProcessingException(
                tr(
                    '{file}: exists, so it is left alone. Name a new file, or tick "{row}".',
                    file=file,
                    row=tr(OVERWRITE_LABEL),
                )
            )
        flags = ["--overwrite"] if may_replace else []
        ended = _run(answers, "pack", answers.stored_run("RESULTS"), file, *flags)
        _show(answers, ended, ended.status != 0)
        if is_temporary(file):
            answers.feedback.pushWarning(
                tr(
                    "The pack is a temporary file, which QGIS deletes when it closes. Choose a "
                    "file to keep it."
                )
            )
        return {"OUTPUT": str(file)}


class Verify(CommandTool):
    NAME = "verify"
    TITLE = gettext_noop("Verify a pack")
    HELP = (
        gettext_noop(
            "Runs the job in a pack again, on the inputs in that pack, and says whether the "
            "figures are the same. If they are not, the log lists those that differ. The report's "
            "text is not checked."
        ),
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFile("PACK", tr("Pack"), fileFilter="ZIP (*.zip)")]

    def initAlgorithm(self, _configuration: object = None) -> None:
        super().initAlgorithm()
        self.addOutput(core.QgsProcessingOutputBoolean("SAME", tr("The figures are the same")))

    def run_command(self, answers: Answers) -> dict[str, Any]:
        self.pack = Path(answers.file("PACK")).absolute()
        ended = _run(answers, "verify", self.pack)
        self.is_same = ended.status == 0
        differs = ended.status == 1 and bool(CHECKSUM.search(ended.printed))
        _show(answers, ended, not (self.is_same or differs))
        if differs:
            answers.feedback.reportError(self._verdict())
        return {"SAME": self.is_same}

    def postProcessAlgorithm(self, _context: object, _feedback: object) -> dict[str, Any]:
        loading.announce(html.escape(self._verdict()), is_good=self.is_same)
        return {"SAME": self.is_same}

    def _verdict(self) -> str:
        if self.is_same:
            return tr("{file}: the figures are the same.", file=self.pack.name)
        return tr("{file}: the figures differ. The log lists them.", file=self.pack.name)


class Diff(CommandTool):
    NAME = "diff"
    TITLE = gettext_noop("Compare two versions")
    HELP = (
        gettext_noop(
            "Lists in the log what changed between two finished runs of works or a wind farm, and "
            "why. It needs none of their inputs. For a chapter with a map in the report, give the "
            "previous version when you calculate the new one."
        ),
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        return [
            form.stored_run("OLD", tr("Previous version"), optional=False),
            form.stored_run("NEW", tr("New version"), optional=False),
        ]

    def run_command(self, answers: Answers) -> dict[str, Any]:
        ended = _run(answers, "diff", answers.stored_run("OLD"), answers.stored_run("NEW"))
        _show(answers, ended, ended.status != 0)
        return {}
