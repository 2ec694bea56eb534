"""Run tasks on dask: in this process, in local worker processes, or on an existing cluster."""

import logging
import os
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Self, TypeVar

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from orgbalt_geo.errors import InputError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

LARGE_JOB_ROWS = 60_000  # below this, starting workers takes longer than it saves
MOST_DEFAULT_WORKERS = 8
CONNECT_SECONDS = 10
WAIT_FOR_WORKERS_SECONDS = 60


class Engine:
    """Each finished task leaves its result in `folder`, so that a later run can resume."""

    def __init__(
        self, folder: Path, workers: int | None, scheduler: str | None, progress: bool
    ) -> None:
        self.folder, self.workers, self.scheduler = folder, workers, scheduler
        self.client: Any = None
        self.resumed_tasks = 0
        console = Console(stderr=True)
        self.bar = Progress(
            "{task.description}",
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
            console=console,
            transient=True,
            disable=not (progress and console.is_terminal),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self.client is not None:
            cluster, self.client = self.client.cluster, self.client.close()
            if cluster is not None:
                cluster.close()

    def expect(self, rows: int) -> None:
        """Choose the number of workers by the size of the job, unless the user has."""
        if self.workers is None:
            from dask.system import CPU_COUNT

            self.workers = min(CPU_COUNT, MOST_DEFAULT_WORKERS) if rows > LARGE_JOB_ROWS else 1

    def map(
        self,
        stage: str,
        function: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
    ) -> list[Result]:
        """function(shared, item) for every item, in order. `stage` is unique within a run."""
        folder = self.folder / stage.lower().replace(" ", "_")
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{number}.pickle" for number in range(len(items))]
        todo = [(item, path) for item, path in zip(items, paths, strict=True) if not path.exists()]
        self.resumed_tasks += len(items) - len(todo)
        parallel = self.scheduler or ((self.workers or 1) > 1 and len(todo) > 1)
        with self.bar:
            line = self.bar.add_task(stage, total=len(items), completed=len(items) - len(todo))
            run = self._on_workers if parallel and todo else self._here
            for failure in run(function, shared, todo):
                if failure is not None:
                    raise failure
                self.bar.advance(line)
            self.bar.remove_task(line)
        return [pickle.loads(path.read_bytes()) for path in paths]

    def _here(
        self, function: Callable[..., Any], shared: object, todo: list[tuple[Any, Path]]
    ) -> Iterator[Exception | None]:
        from dask.local import get_sync

        for item, path in todo:
            yield get_sync(
                {"task": (lambda i=item, p=path: _task(function, shared, i, p),)}, "task"
            )

    def _on_workers(
        self, function: Callable[..., Any], shared: object, todo: list[tuple[Any, Path]]
    ) -> Iterator[Exception | None]:
        from distributed import as_completed

        client = self._connected()
        # Through a file, since data scattered to a worker would be lost with it.
        parcel = self.folder / f"shared-{uuid.uuid4().hex}.pickle"
        parcel.write_bytes(pickle.dumps(shared))
        futures = [
            client.submit(_remote_task, function, parcel, pickle.dumps(item), path, pure=False)
            for item, path in todo
        ]
        for future in as_completed(futures):
            yield future.result()
        parcel.unlink()

    def _connected(self) -> Any:
        import dask
        from distributed import Client, LocalCluster

        if self.client is None and self.scheduler:
            try:
                self.client = Client(self.scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                self.client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
            except (OSError, ValueError) as error:
                raise InputError(
                    f'--scheduler: no dask scheduler with workers answers at "{self.scheduler}" '
                    f"({error}). Start them first, and give the address that the scheduler prints."
                ) from None
        elif self.client is None:
            quiet = {
                "distributed.worker.profile.enabled": False,
                "distributed.admin.tick.limit": "1h",
            }
            with dask.config.set({"temporary-directory": str(self.folder), **quiet}):
                cluster = LocalCluster(
                    n_workers=self.workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                    worker_dashboard_address="127.0.0.1:0",
                    memory_limit=0,
                    silence_logs=logging.CRITICAL,
                )
            self.client = Client(cluster, set_as_default=False)
        return self.client


def _task(
    function: Callable[..., Any], shared: object, item: object, path: Path
) -> Exception | None:
    """The input's faults are returned, not raised, so that no worker logs a traceback."""
    try:
        result = function(shared, item)
    except InputError as error:
        return error
    unfinished = path.with_suffix(f".{uuid.uuid4().hex}")
    unfinished.write_bytes(pickle.dumps(result))
    os.replace(unfinished, path)
    return None


@lru_cache(maxsize=1)
def _shared(parcel: Path) -> object:
    return pickle.loads(parcel.read_bytes())


def _remote_task(
    function: Callable[..., Any], parcel: Path, item: bytes, path: Path
) -> Exception | None:
    if not parcel.exists():
        return InputError(
            f"--scheduler: a worker can't see the folder {parcel.parent}. All workers need the "
            "inputs and the result folder on shared storage, under the same paths."
        )
    return _task(function, _shared(parcel), pickle.loads(item), path)
