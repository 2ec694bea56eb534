"""Show how far a stage has come: as a bar in a terminal, or as lines for the QGIS plug-in."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from orgbalt_geo.common.i18n import tr


@contextmanager
def showing(stage: str, done: int, total: int, wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives the function to call when one more task is done."""
    title = _title(stage)
    if wanted and os.environ.get("ORGBALT_GEO_PROGRESS") == "lines":
        counter = count(done)

        def print_line() -> None:
            print(f"progress {next(counter)}/{total} {title}", file=sys.stderr, flush=True)

        print_line()
        yield print_line
        return
    console = Console(stderr=True)
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    is_shown = wanted and console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=not is_shown) as bar:
        line = bar.add_task(title, total=total, completed=done)
        yield lambda: bar.advance(line)


def _title(stage: str) -> str:
    """A translated title goes without the ending that tells one rerun from another."""
    title = re.split(r" with | \d", stage)[0]
    return stage if tr(title) == title else tr(title)
