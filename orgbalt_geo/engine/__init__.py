"""Run tasks: in this process, or on dask, in local worker processes or on an existing cluster."""

import atexit
import gc
import importlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from typing import TYPE_CHECKING, Self

from orgbalt_geo.common import limits
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.engine.stages import Item, Result, Shared, Stage, Task, progress_bar

if TYPE_CHECKING:
    from distributed import Client, Future

OnFinish = Callable[[InputError | None], None]  # is given what each task returns

LARGE_JOB_ROWS = 60_000  # below this, starting workers takes longer than it saves
MAX_DEFAULT_WORKERS = 8
MAX_WINDOWS_WORKERS = 61  # Python's process pool refuses more there
MAX_RESTARTS = 3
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


class _WorkerProcess(SpawnProcess):
    def start(self) -> None:
        """A process inherits these settings, so this one has them only while it starts one."""
        with ExitStack() as undo:
            for name in WORKER_ENVIRONMENT.keys() - os.environ.keys():
                os.environ[name] = WORKER_ENVIRONMENT[name]
                undo.callback(os.environ.pop, name, None)
            if hasattr(signal, "pthread_sigmask"):  # no Ctrl+C for a worker that is still loading
                blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, blocked)
            super().start()


class _WorkerContext(SpawnContext):
    Process = _WorkerProcess


class Engine:
    """Each finished task leaves its result in `folder`, so that a later run can resume."""

    def __init__(
        self, folder: Path, workers: int | None, scheduler: str | None, progress: bool
    ) -> None:
        self.folder = folder
        self.workers = workers  # None until the user or `expect` has chosen
        self.scheduler = scheduler
        self.resumed_tasks = 0
        self._pool: ProcessPoolExecutor | None = None
        self._client: Client | None = None
        self._closing = ExitStack()
        self._shows_progress = progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        self._closing.close()

    def expect(self, rows: int) -> None:
        """Choose the number of workers by the size of the job, unless the user has."""
        if self.workers is None:
            self.workers = _default_workers() if rows > LARGE_JOB_ROWS else 1

    def warm_up(self, module: str) -> None:
        """Start the workers of a large job now, so that they load while this process prepares."""
        self.expect(LARGE_JOB_ROWS + 1)
        if self._processes > 1 and not self.scheduler:
            for _ in range(self._processes):
                self._started_pool().submit(_load, module)

    def map(
        self,
        stage: str,
        function: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
        last: bool = False,
    ) -> list[Result]:
        """function(shared, item) for every item, in order. `stage` is unique within a run.

        It is an English `gettext_noop`, perhaps with an ending such as " 2" or " with growth".

        The `last` stage is never resumed, and uses only local workers that are running already.
        """
        name = uuid.uuid4().hex[:8] if last else stage.lower().replace(" ", "_")
        work = Stage(name, function, shared, items, self.folder)
        work.prepare()
        to_do = len(work.pending())
        resumed = len(items) - to_do
        self.resumed_tasks += resumed
        worth_starting_workers = self._processes > 1 and to_do > 1 and not last

        with progress_bar(stage, resumed, len(items), self._shows_progress) as advance:

            def on_finish(failure: InputError | None) -> None:
                if failure is not None:
                    raise failure
                advance()

            if self.scheduler and to_do > 0 and not last:
                self._on_cluster(work.remote_tasks(), on_finish)
            elif worth_starting_workers or self._pool is not None:
                self._in_processes(work, on_finish)
            else:
                for task in work.local_tasks():
                    on_finish(task())
        return work.results()

    @property
    def _processes(self) -> int:
        wanted = self.workers or 1
        return min(wanted, MAX_WINDOWS_WORKERS) if sys.platform == "win32" else wanted

    def _started_pool(self) -> ProcessPoolExecutor:
        """Local workers talk through pipes, so they open no port at all."""
        if self._pool is None:
            context = _WorkerContext()
            self._pool = ProcessPoolExecutor(self._processes, context, initializer=_start_worker)
        return self._pool

    def _in_processes(self, work: Stage[Shared, Item, Result], on_finish: OnFinish) -> None:
        """A dead worker breaks the whole pool. A new pool then takes what is still pending."""
        for _ in range(MAX_RESTARTS + 1):
            pool = self._started_pool()
            try:
                _on_local_dask(work.remote_tasks(), on_finish, pool, self._processes)
                return
            except BrokenProcessPool:
                pool.shutdown()
                self._pool = None
        raise _workers_keep_dying()

    def _connected_client(self) -> "Client":
        from distributed import Client

        if self._client is None:
            log = logging.getLogger("distributed.client")  # it logs a lost scheduler's traceback
            self._closing.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
            try:
                self._client = Client(self.scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                self._closing.callback(self._client.close)
                self._client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
            except (OSError, ValueError) as error:
                raise InputError(
                    tr(
                        '--scheduler: no dask scheduler with workers answers at "{address}" '
                        "({error}). Start them first, and give the address that the scheduler "
                        "prints.",
                        address=self.scheduler,
                        error=error,
                    )
                ) from None
        return self._client

    def _on_cluster(self, tasks: list[Task], on_finish: OnFinish) -> None:
        from distributed import KilledWorker, as_completed

        client = self._connected_client()
        futures: list[Future] = []
        try:
            futures += [client.submit(task, pure=False) for task in tasks]
            for future in as_completed(futures, loop=client.loop):
                on_finish(future.result())
        except KilledWorker:
            raise _workers_keep_dying() from None
        except Exception as error:
            is_lost = client.status != "running" or isinstance(error, OSError | CancelledError)
            if not is_lost or any(future.status == "error" for future in futures):
                raise  # the task's own failure
            raise ConnectionError(
                tr(
                    '--scheduler: the connection to "{address}" was lost. Start the scheduler and '
                    "its workers again, and repeat the command.",
                    address=self.scheduler,
                )
            ) from None


def _workers_keep_dying() -> ChildProcessError:
    return ChildProcessError(
        tr(
            "Worker processes keep dying. If memory is short, use fewer --workers. In a "
            'Python script, call run under `if __name__ == "__main__":`.'
        )
    )


def _default_workers() -> int:
    from dask.system import CPU_COUNT

    return min(int(CPU_COUNT), MAX_DEFAULT_WORKERS)


def _on_local_dask(
    tasks: list[Task], on_finish: OnFinish, pool: ProcessPoolExecutor, workers: int
) -> None:
    from dask.local import get_async

    def after_task(_key: object, failure: InputError | None, *_: object) -> None:
        on_finish(failure)

    # dask starts with the highest key.
    graph = {f"task-{len(tasks) - number:09}": (task,) for number, task in enumerate(tasks)}
    hooks = (None, None, None, after_task, None)  # start, start_state, pretask, posttask, finish
    get_async(pool.submit, workers, graph, list(graph), chunksize=1, callbacks=[hooks])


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
    gc.set_threshold(*limits.GARBAGE_THRESHOLDS)
    atexit.register(gc.freeze)  # or the main process waits while this one tidies its memory
    threading.Thread(target=leave_with_parent, daemon=True).start()
