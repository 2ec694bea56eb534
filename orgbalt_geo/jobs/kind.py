"""What a kind of job must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from orgbalt_geo.engine import Engine
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.outcome import FinishedRun, Outcome
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.terminal import Tables

Keys = TypeVar("Keys", bound=Job)


@dataclass(frozen=True, kw_only=True)
class JobKind(Generic[Keys]):
    keys: type[Keys]
    run: Callable[[Keys, Engine], Outcome]
    printout: Callable[[Tables], None]  # the main totals, for the terminal
    report: Callable[[FinishedRun[Keys]], Document]
    explain: Callable[[StoredRun, str], None]
