"""The tasks of one stage, the files in which they leave their results, and their progress."""

import hashlib
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import count
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import current_language, tr, use_language
from orgbalt_geo.engine import stored

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[], InputError | None]  # leaves its result in a file

TASKS_FOLDER = "tasks"


class _SharedFile(NamedTuple):
    """A stage's pickled `run`. The digest travels with the task, never through the disk."""

    path: Path
    sha256: bytes


class Stage(Generic[Shared, Item, Result]):
    """The work of one `Engine.map`. An item is done when its result is in a file."""

    def __init__(
        self,
        name: str,
        function: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
        scratch: Path,
    ) -> None:
        self.items, self.scratch = items, scratch
        self.run = partial(_run, function, shared, scratch)  # takes an item and its result file
        self.folder = scratch / TASKS_FOLDER / name
        self.files = [self.folder / f"{number}.result" for number in range(len(items))]

    def prepare(self) -> None:
        """Of what an earlier run left, keep only the results that are whole."""
        if not self.folder.is_dir():
            disk.remove(self.folder)
            self.folder.mkdir(parents=True)
        expected = set(self.files)
        for file in list(self.folder.iterdir()):
            if file not in expected or not stored.is_whole(file, self.scratch):
                disk.remove(file)

    def pending(self) -> list[tuple[Item, Path]]:
        """The items that have no result yet, each with the file for it."""
        with_files = zip(self.items, self.files, strict=True)
        return [(item, file) for item, file in with_files if not file.exists()]

    def local_tasks(self) -> list[Task]:
        return [partial(self.run, item, file) for item, file in self.pending()]

    def remote_tasks(self) -> list[Task]:
        # Through a file: data scattered to a worker would be lost with it.
        content = pickle.dumps(self.run)
        path = self.folder / f"{uuid.uuid4().hex[:8]}.shared"
        path.write_bytes(content)
        shared = _SharedFile(path, hashlib.sha256(content).digest())
        return [
            partial(_run_remote, shared, pickle.dumps(item), file, self.scratch, current_language())
            for item, file in self.pending()
        ]

    def results(self) -> list[Result]:
        return [stored.read(file, self.scratch) for file in self.files]


def clear_for_resuming(scratch: Path) -> None:
    """Delete the folders that no task's result vouches for, such as unpacked archives."""
    for path in list(scratch.iterdir()):
        if path.is_symlink() or path.is_dir() != (path.name == TASKS_FOLDER):
            disk.remove(path)


def _run(
    function: Callable[[Shared, Item], Result],
    shared: Shared,
    scratch: Path,
    item: Item,
    result_file: Path,
) -> InputError | None:
    """Run a task and store its result. An InputError is returned, so that no worker logs it."""
    try:
        result = function(shared, item)
    except InputError as error:
        return error
    stored.write(result, result_file, scratch)
    return None


def _run_remote(
    shared: _SharedFile, pickled_item: bytes, result_file: Path, scratch: Path, language: str
) -> InputError | None:
    with use_language(language):
        if not shared.path.exists():
            return InputError(
                tr(
                    "--scheduler: a worker can't see the folder {folder}. All workers need the "
                    "inputs and the result folder on shared storage, under the same paths.",
                    folder=scratch,
                )
            )
        run = _read_shared(shared)
        return run(pickle.loads(pickled_item), result_file)


@lru_cache(maxsize=1)  # a worker reads it once for all its tasks of a stage
def _read_shared(shared: _SharedFile) -> Callable[[object, Path], InputError | None]:
    content = disk.retry_if_locked(shared.path.read_bytes)
    if hashlib.sha256(content).digest() != shared.sha256:
        raise OSError(tr("{file} was changed during the run. Run again", file=shared.path))
    return pickle.loads(content)


@contextmanager
def progress_bar(stage: str, done: int, total: int, wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives the function to call when one more task is done."""
    title = _progress_title(stage)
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


def _progress_title(stage: str) -> str:
    """The stage's title. A translated one lacks the ending that tells reruns apart."""
    title = re.split(r" with | \d", stage)[0]
    return stage if tr(title) == title else tr(title)
