"""Run orgbalt-geo as a process of its own, with progress and cancelling."""

from __future__ import annotations

import os
import re
import subprocess
import threading
from pathlib import Path
from queue import Empty, Queue
from typing import IO, NamedTuple

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .installed import COMMAND, tr

# These would make our Python load QGIS's libraries, or our PROJ and GDAL read QGIS's data.
QGIS_VARIABLES = (
    "PYTHON",
    "__PYVENV",
    "PROJ_",
    "GDAL_",
    "OGR_",
    "CPL_",
    "GEOTIFF_",
    "DYLD_",
    "QT_",
)
PROGRESS = re.compile(r"progress (\d+)/(\d+) (.*)")
POLL_SECONDS = 0.1


class ProcessResult(NamedTuple):
    status: int
    printed: str


def environment() -> dict[str, str]:
    """The command's environment: ours, without the variables of QGIS."""
    kept = {k: v for k, v in os.environ.items() if not k.upper().startswith(QGIS_VARIABLES)}
    return {**kept, "PYTHONUTF8": "1", "ORGBALT_GEO_PROGRESS": "lines"}


def run(arguments: list[str], folder: Path, feedback: QgsProcessingFeedback) -> ProcessResult:
    """Run the command in `folder`, show its progress, and return what it printed."""
    process = _start(arguments, folder)
    lines: Queue[str | None] = Queue()
    threading.Thread(target=_read, args=(process.stdout, lines), daemon=True).start()
    printed: list[str] = []
    stage = ""
    try:
        while True:
            stop_if_cancelled(feedback)
            try:
                line = lines.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if line is None:
                return ProcessResult(process.wait(), "".join(printed).strip())
            if progress := PROGRESS.match(line):
                done, total, title = progress.groups()
                if title != stage:
                    stage = title
                    feedback.setProgressText(title)
                feedback.setProgress(100 * int(done) / max(int(total), 1))
            else:
                printed.append(line)
    finally:
        process.kill()  # Safe at any time: results are swapped in whole, and workers follow it.
        process.wait()


def show(printed: str, feedback: QgsProcessingFeedback) -> None:
    """Put the text in the log, which would close up the columns of a table with plain spaces."""
    feedback.pushConsoleInfo(re.sub(r" (?= )", "\N{NO-BREAK SPACE}", printed))


def stop_if_cancelled(feedback: QgsProcessingFeedback) -> None:
    if feedback.isCanceled():
        raise QgsProcessingException(tr("The run was cancelled. Earlier results are whole."))


def _start(arguments: list[str], folder: Path) -> subprocess.Popen[str]:
    try:
        return subprocess.Popen(
            [*COMMAND, *arguments],
            cwd=folder,
            env=environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise QgsProcessingException(
            tr(
                "{file}: could not be started ({cause}). If orgbalt-geo was moved or "
                'installed anew, run "orgbalt-geo qgis install" again and restart QGIS.',
                file=COMMAND[0],
                cause=error.strerror,
            )
        ) from None


def _read(stream: IO[str], lines: Queue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(None)
