"""Page workers on a Dask cluster. They run the same page function as local ones."""

import contextlib
import logging
import threading
import uuid
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry, checked_lineup
from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import EngineError, OcrfuseError, SetupError
from ocrfuse.pipeline.batch.auto_language import scan_worker
from ocrfuse.pipeline.batch.loop import WorkerPool
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.pool import process_on
from ocrfuse.runfolder.results import PageResult

CONNECT_SECONDS = 20
PAGES_A_THREAD = 2

# On the cluster: for each of Dask's threads, the run that it serves, its page worker and that worker's notes.
_serving: dict[int, tuple[str, Remote, list[str]]] = {}


def _process(run: str, job: Job, lineup: Sequence[LineupEntry], task: Task) -> tuple[PageResult, list[str]]:
    thread = threading.get_ident()
    if (held := _serving.get(thread)) is None or held[0] != run:
        if held:
            _release(held[0], thread)
        for path in (job.output, task.path.parent):
            if not path.is_dir():
                raise SetupError(f"a cluster worker cannot see {path}: it must be on shared storage")
        if (theirs := checked_lineup(job)) != list(lineup):
            differing = ", ".join(
                f"{entry.engine} {entry.version}" for entry in theirs if entry not in lineup
            )
            raise SetupError(
                f"a cluster worker has another version ({differing}): install the same everywhere"
            )
        worker = Remote(scan_worker, job, lineup)
        try:
            held = _serving[thread] = run, worker, worker.call("notes")
        except OcrfuseError:
            worker.close()
            raise
    return process_on(held[1], task, job), held[2]


def _release(run: str, only: int | None = None) -> None:
    """Free the engines' memory, since a cluster outlives a run."""
    for thread, (served, worker, _) in list(_serving.items()):
        if served == run and only in (None, thread):
            _serving.pop(thread, None)
            worker.retire()


class ClusterPool(WorkerPool):
    def __init__(self, job: Job, lineup: Sequence[LineupEntry]) -> None:
        self._job, self._lineup = job, lineup

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]:
        run = uuid.uuid4().hex
        with self._connect() as client:
            try:
                yield from self._map(client, run, iter(tasks))
            except Exception as error:
                # Dask has many ways to say so, depending on the call that finds it out.
                if client.status == "running" and not isinstance(error, OSError | CancelledError):
                    raise
                raise SetupError(
                    f"lost the scheduler at {self._job.scheduler}; run the same command to carry on"
                ) from error
            finally:
                with contextlib.suppress(OSError, CancelledError):
                    if client.status == "running":
                        client.run(_release, run, on_error="ignore")

    def _map(self, client: Any, run: str, tasks: Iterator[Task]) -> Iterator[tuple[Task, PageResult]]:
        from distributed import KilledWorker, wait

        running: dict[Any, Task] = {}
        while True:
            # Asked anew each time, since a queueing system starts and stops workers as it likes.
            room = self._job.jobs or PAGES_A_THREAD * max(sum(client.nthreads().values()), 1)
            while len(running) < room and (task := next(tasks, None)):
                running[client.submit(_process, run, self._job, self._lineup, task, pure=False)] = task
            if not running:
                return
            for future in wait(list(running), return_when="FIRST_COMPLETED").done:
                task = running.pop(future)
                try:
                    result, self.notes = future.result()
                except KilledWorker:
                    result = PageResult(task.report(EngineError("every worker that tried it died")))
                yield task, result

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise SetupError(
                '--scheduler needs Dask. In the ocrfuse checkout, run: pip install ".[cluster]"'
            ) from None
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # its errors come with tracebacks
        try:
            return Client(self._job.scheduler, timeout=CONNECT_SECONDS, set_as_default=True)
        except (OSError, ValueError):
            raise SetupError(
                f"no Dask scheduler answers at {self._job.scheduler}. Start one with: dask scheduler"
            ) from None
