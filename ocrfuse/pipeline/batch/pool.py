"""Page workers on this machine, for a run and for a `Recogniser` alike."""

import os
import threading
import weakref
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.isolation.engine_process import LOADING_TIMEOUT
from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import EngineError, InputError, UsageError
from ocrfuse.pipeline.batch.auto_language import KEPT_LOADED, scan_worker
from ocrfuse.pipeline.batch.capacity import cores, free_bytes
from ocrfuse.pipeline.batch.loop import WorkerPool
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.runfolder.results import PageResult

BYTES_AN_ENGINE = 500 * 10**6
_SECONDS_TO_CLOSE = 10


def default_jobs(lineup: Sequence[LineupEntry]) -> int:
    return max(min(cores(), free_bytes() // (BYTES_AN_ENGINE * len(lineup))), 1)


def patience(job: Job) -> float:
    """Longer than all the engines can take on a page, each finding lines, reading them and loading again."""
    return (len(job.engines) + 1) * (2 * job.timeout + LOADING_TIMEOUT)


def process_on(worker: Remote, task: Task, job: Job) -> PageResult:
    """If the worker dies, raises or hangs, as a decoder may on a damaged file, only this page fails."""
    try:
        result: PageResult = worker.call("process", task, timeout=patience(job))
    except EngineError as error:
        return PageResult(task.report(error))
    return result


class LocalPool(WorkerPool):
    """Its workers are lent to one thread at a time, and belong to the process that started them."""

    def __init__(
        self, job: Job, lineup: Sequence[LineupEntry], make: Callable[..., Any] = scan_worker
    ) -> None:
        self._job, self._lineup, self._make, self._closed = job, lineup, make, False
        self._size = job.jobs or default_jobs([*lineup] * (KEPT_LOADED if job.is_auto else 1))
        self._idle: list[Remote] = []
        self._busy: list[Remote] = []
        self._changed = threading.Condition()
        _POOLS.add(self)

    @contextmanager
    def lent(self, *, concurrent: bool = False) -> Iterator[Remote]:
        """A worker is started only if all the others are busy. Its engines may then be `concurrent`."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or len(self._busy) < self._size)
            if self._closed:
                raise UsageError("this Recogniser is closed")
            worker = (
                self._idle.pop() if self._idle else Remote(self._make, self._job, self._lineup, concurrent)
            )
            self._busy.append(worker)
        try:
            yield worker
        except InputError:
            raise
        except BaseException:
            # After Ctrl-C or a caller's alarm, the next image would get this one's answer.
            worker.close()
            raise
        finally:
            with self._changed:
                self._busy.remove(worker)
                self._idle.append(worker)
                self._changed.notify_all()

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]:
        """Results come as they are ready. No engine is loaded if there is nothing to do."""
        tasks = iter(tasks)
        if not (first := list(islice(tasks, self._size))):
            return
        self._start(len(first))
        threads = ThreadPoolExecutor(len(first))
        try:
            running: dict[Future[PageResult], Task] = {}
            for task in chain(first, tasks, [None]):
                if task:
                    running[threads.submit(self._process, task)] = task
                # One page waits ready for each worker, so that none stands idle while results are written.
                while len(running) >= (2 * len(first) if task else 1) or any(map(Future.done, running)):
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        yield running.pop(future), future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def close(self) -> None:
        """Calls that are under way fail."""
        with self._changed:
            self._closed, idle, busy = True, [*self._idle], [*self._busy]
            self._changed.notify_all()
        for worker in busy + idle:
            worker.retire(_SECONDS_TO_CLOSE if worker in idle else 0)

    def _start(self, count: int) -> None:
        """All are asked before any is heard: they load at once, and this process can still fork."""
        concurrent = 2 * count <= (self._job.jobs or cores())
        with ExitStack() as stack:
            workers = [stack.enter_context(self.lent(concurrent=concurrent)) for _ in range(count)]
            for worker in workers:
                worker.ask("notes")
            for worker in workers:
                self.notes = worker.answer()

    def _process(self, task: Task) -> PageResult:
        with self.lent() as worker:
            return process_on(worker, task, self._job)


_POOLS: "weakref.WeakSet[LocalPool]" = weakref.WeakSet()
# A forked child keeps its parent's workers from being collected, which would flush their pipes.
_INHERITED: list[Remote] = []


def _disown_workers() -> None:
    for pool in _POOLS:
        _INHERITED.extend(pool._idle + pool._busy)
        pool._idle, pool._busy, pool._changed = [], [], threading.Condition()


os.register_at_fork(after_in_child=_disown_workers)
