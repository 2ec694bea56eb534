"""What a kind of job must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, Generic, TypeVar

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


def lazy_report(package: str) -> Callable[[FinishedRun[Any]], Document]:
    """`build` of the package's report module, which is imported late as matplotlib is slow."""
    return partial(_build_report, package)


def _build_report(package: str, run: FinishedRun[Any]) -> Document:
    return import_module(f"{package}.report").build(run)
