"""Page workers on this machine."""

import queue
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import chain, islice

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.isolation.engine_process import LOADING_TIMEOUT
from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import EngineError
from ocrfuse.pipeline.batch.auto_language import KEPT_LOADED, scan_worker
from ocrfuse.pipeline.batch.capacity import cores, free_bytes
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.runfolder.results import PageResult

BYTES_AN_ENGINE = 500 * 10**6


def default_jobs(lineup: Sequence[LineupEntry]) -> int:
    return max(min(cores(), free_bytes() // (BYTES_AN_ENGINE * len(lineup))), 1)


def process_on(worker: Remote, task: Task, job: Job) -> PageResult:
    """If the worker dies, raises or hangs, as a decoder may on a damaged file, only this page fails."""
    # Longer than all the engines can take, each finding lines, reading them and loading again.
    patience = (len(job.engines) + 1) * (2 * job.timeout + LOADING_TIMEOUT)
    try:
        result: PageResult = worker.call("process", task, timeout=patience)
    except EngineError as error:
        return PageResult(task.report(error))
    return result


class LocalPool:
    def __init__(self, job: Job, lineup: Sequence[LineupEntry]) -> None:
        self._job, self._lineup = job, lineup
        self._size = job.jobs or default_jobs([*lineup] * (KEPT_LOADED if job.is_auto else 1))
        self._workers: list[Remote] = []
        self._idle: queue.SimpleQueue[Remote] = queue.SimpleQueue()
        self.notes: list[str] = []

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]:
        """Results come as they are ready. No engine is loaded if there is nothing to do."""
        tasks = iter(tasks)
        if not (first := list(islice(tasks, self._size))):
            return
        threads, finished = ThreadPoolExecutor(len(first)), False
        try:
            self._start(len(first))
            running: dict[Future[PageResult], Task] = {}
            for task in chain(first, tasks, [None]):
                if task:
                    running[threads.submit(self._process, task)] = task
                # One page waits ready for each worker, so that none stands idle while results are written.
                while len(running) >= (2 * len(first) if task else 1) or any(map(Future.done, running)):
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        yield running.pop(future), future.result()
            finished = True
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in self._workers:
                worker.retire(patience=10 if finished else 0)

    def _start(self, count: int) -> None:
        concurrent = 2 * count <= (self._job.jobs or cores())
        self._idle = queue.SimpleQueue()
        self._workers = [Remote(scan_worker, self._job, self._lineup, concurrent) for _ in range(count)]
        for worker in self._workers:
            worker.ask("notes")
        for worker in self._workers:
            self.notes = worker.answer()
            self._idle.put(worker)

    def _process(self, task: Task) -> PageResult:
        worker = self._idle.get()
        try:
            return process_on(worker, task, self._job)
        finally:
            self._idle.put(worker)
