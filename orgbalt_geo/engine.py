"""Run tasks on dask: in this process, in local worker processes, or on an existing cluster."""

import gc
import importlib
import multiprocessing
import os
import pickle
import signal
import threading
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Self, TypeVar

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from orgbalt_geo.errors import InputError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[], InputError | None]

LARGE_JOB_ROWS = 60_000  # below this, starting workers takes longer than it saves
MOST_DEFAULT_WORKERS = 8
MOST_RESTARTS = 3
CONNECT_SECONDS = 10
WAIT_FOR_WORKERS_SECONDS = 60
WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    # Or glibc hands each freed array back to the system, and has to fetch it again at once.
    "MALLOC_TRIM_THRESHOLD_": "200000000",
    "MALLOC_MMAP_THRESHOLD_": "30000000",
}


class Engine:
    """Each finished task leaves its result in `folder`, so that a later run can resume."""

    def __init__(
        self, folder: Path, workers: int | None, scheduler: str | None, progress: bool
    ) -> None:
        self.folder, self.workers, self.scheduler = folder, workers, scheduler
        self.pool: ProcessPoolExecutor | None = None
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
        if self.pool is not None:
            self.pool.shutdown(cancel_futures=True)
        if self.client is not None:
            self.client.close()

    def expect(self, rows: int) -> None:
        """Choose the number of workers by the size of the job, unless the user has."""
        if self.workers is None:
            from dask.system import CPU_COUNT

            self.workers = min(CPU_COUNT, MOST_DEFAULT_WORKERS) if rows > LARGE_JOB_ROWS else 1

    def warm_up(self, module: str) -> None:
        """Start the workers of a large job now, so that they load while this process prepares."""
        self.expect(LARGE_JOB_ROWS + 1)
        if self.workers and self.workers > 1 and not self.scheduler:
            for _ in range(self.workers):
                self._pool().submit(_load, module)

    def _pool(self) -> ProcessPoolExecutor:
        """Local workers talk through pipes, so they open no port at all."""
        if self.pool is None:
            for name, value in WORKER_ENVIRONMENT.items():
                os.environ.setdefault(name, value)
            context = multiprocessing.get_context("spawn")
            self.pool = ProcessPoolExecutor(self.workers, context, _start_worker)
        return self.pool

    def map(
        self,
        stage: str,
        function: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
        last: bool = False,
    ) -> list[Result]:
        """function(shared, item) for every item, in order. `stage` is unique within a run.

        The `last` stage is never resumed, and uses only local workers that are running already.
        """
        folder = self.folder / (uuid.uuid4().hex if last else stage.lower().replace(" ", "_"))
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{number}.pickle" for number in range(len(items))]

        def pending() -> list[tuple[Item, Path]]:
            return [pair for pair in zip(items, paths, strict=True) if not pair[1].exists()]

        def remote_tasks() -> list[Task]:
            # Through a file: data scattered to a worker would be lost with it.
            parcel = self.folder / f"shared-{uuid.uuid4().hex}.pickle"
            parcel.write_bytes(pickle.dumps(shared))
            return [
                partial(_remote, function, parcel, pickle.dumps(i), path) for i, path in pending()
            ]

        count = len(pending())
        self.resumed_tasks += len(items) - count
        wanted = (self.workers or 1) > 1 and count > 1 and not last
        with self.bar:
            line = self.bar.add_task(stage, total=len(items), completed=len(items) - count)

            def finished(failure: InputError | None) -> None:
                if failure is not None:
                    raise failure
                self.bar.advance(line)

            if self.scheduler and count and not last:
                self._on_cluster(remote_tasks(), finished)
            elif wanted or self.pool:
                self._in_processes(remote_tasks, finished)
            else:
                _on_dask([partial(_task, function, shared, *pair) for pair in pending()], finished)
            self.bar.remove_task(line)
        return [pickle.loads(path.read_bytes()) for path in paths]

    def _in_processes(self, tasks: Callable[[], list[Task]], finished: Callable[..., None]) -> None:
        for _ in range(MOST_RESTARTS + 1):
            pool = self._pool()
            try:
                return _on_dask(tasks(), finished, pool, self.workers or 1)
            except BrokenProcessPool:
                pool.shutdown()
                self.pool = None
        raise RuntimeError(
            "Worker processes keep dying. If memory is short, use fewer --workers. In a Python "
            'script, call run under `if __name__ == "__main__":`.'
        )

    def _on_cluster(self, tasks: list[Task], finished: Callable[..., None]) -> None:
        from distributed import Client, as_completed

        if self.client is None:
            try:
                self.client = Client(self.scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                self.client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
            except (OSError, ValueError) as error:
                raise InputError(
                    f'--scheduler: no dask scheduler with workers answers at "{self.scheduler}" '
                    f"({error}). Start them first, and give the address that the scheduler prints."
                ) from None
        futures = [self.client.submit(task, pure=False) for task in tasks]
        for future in as_completed(futures, loop=self.client.loop):
            finished(future.result())


def _on_dask(
    tasks: list[Task],
    finished: Callable[..., None],
    pool: ProcessPoolExecutor | None = None,
    workers: int = 1,
) -> None:
    from dask.local import get_async, synchronous_executor

    # dask starts with the highest key.
    graph = {f"task-{len(tasks) - number:09}": (task,) for number, task in enumerate(tasks)}
    callbacks = (None, None, None, lambda _key, result, *_: finished(result), None)
    submit = (pool or synchronous_executor).submit
    get_async(submit, workers, graph, list(graph), chunksize=1, callbacks=[callbacks])


def _load(module: str) -> None:
    importlib.import_module(module)
    gc.freeze()  # or each of the many new polygons prompts a search through all loaded code


def _start_worker() -> None:
    """Ctrl+C is the main process's to handle, and a worker must not outlive it."""

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _task(
    function: Callable[..., Any], shared: object, item: object, path: Path
) -> InputError | None:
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


def _remote(
    function: Callable[..., Any], parcel: Path, item: bytes, path: Path
) -> InputError | None:
    if not parcel.exists():
        return InputError(
            f"--scheduler: a worker can't see the folder {parcel.parent}. All workers need the "
            "inputs and the result folder on shared storage, under the same paths."
        )
    return _task(function, _shared(parcel), pickle.loads(item), path)
