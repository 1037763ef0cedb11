"""Page workers on a Dask cluster. They run the same page function as local ones."""

import logging
import threading
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import CancelledError
from typing import Any

from ocrfuse.model.errors import EngineError, SetupError
from ocrfuse.pipeline.job import Job
from ocrfuse.pipeline.lineup import Seat, checked_seats
from ocrfuse.pipeline.remote import Remote
from ocrfuse.pipeline.results import Result
from ocrfuse.pipeline.tasks import Task
from ocrfuse.pipeline.worker import PageWorker

CONNECT_SECONDS = 20
PAGES_A_THREAD = 2

_thread = threading.local()


def _process(job: Job, seats: Sequence[Seat], task: Task) -> tuple[Result, list[str]]:
    """Runs on the cluster. Each of Dask's threads keeps one page worker for as long as the job is the same."""
    if getattr(_thread, "key", None) != (job, seats):
        if hasattr(_thread, "worker"):
            _thread.worker.close(patience=10)
        if not job.output.is_dir():
            raise SetupError(f"a cluster worker cannot see {job.output}: it must be on shared storage")
        checked_seats(job)
        _thread.key, _thread.worker = None, Remote(PageWorker, job, seats)
        _thread.notes = _thread.worker.call("notes")
        _thread.key = job, seats
    try:
        return _thread.worker.call("process", task), _thread.notes
    except EngineError as error:
        return Result(task.report(error)), _thread.notes


class ClusterPool:
    def __init__(self, job: Job, seats: Sequence[Seat]) -> None:
        self._job, self._seats = job, seats
        self.notes: list[str] = []

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, Result]]:
        with self._connect() as client:
            from distributed import KilledWorker, wait

            waiting, running = iter(tasks), dict[Any, Task]()
            while True:
                # Asked anew each time, since a queueing system starts and stops workers as it likes.
                room = PAGES_A_THREAD * (self._job.jobs or max(sum(client.nthreads().values()), 1))
                while len(running) < room and (task := next(waiting, None)):
                    running[client.submit(_process, self._job, self._seats, task, pure=False)] = task
                if not running:
                    return
                try:
                    done = wait(list(running), return_when="FIRST_COMPLETED").done
                    for future in done:
                        try:
                            result, self.notes = future.result()
                        except KilledWorker:
                            result = Result(
                                running[future].report(EngineError("every worker that tried it died"))
                            )
                        yield running.pop(future), result
                except (OSError, CancelledError) as error:
                    raise SetupError(
                        f"lost the scheduler at {self._job.scheduler}; run the same command to carry on"
                    ) from error

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise SetupError(
                '--scheduler needs Dask. In the ocrfuse checkout, run: pip install ".[cluster]"'
            ) from None
        logging.getLogger("distributed").setLevel(logging.ERROR)
        try:
            return Client(self._job.scheduler, timeout=CONNECT_SECONDS, set_as_default=True)
        except (OSError, ValueError):
            raise SetupError(
                f"no Dask scheduler answers at {self._job.scheduler}. Start one with: dask scheduler"
            ) from None
