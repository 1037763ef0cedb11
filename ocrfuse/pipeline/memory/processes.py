"""Worker processes that are lent to one thread at a time, and belong to the process that started them."""

import os
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import InputError, UsageError

_SECONDS_TO_CLOSE = 10


class WorkerProcesses:
    """One is started only when all the others are busy."""

    def __init__(self, make: Callable[[], Remote], limit: int) -> None:
        self._make, self._limit, self._closed = make, limit, False
        self._idle: list[Remote] = []
        self._busy: list[Remote] = []
        self._changed = threading.Condition()
        _ALL.add(self)

    @contextmanager
    def lent(self) -> Iterator[Remote]:
        with self._changed:
            self._changed.wait_for(lambda: self._closed or len(self._busy) < self._limit)
            if self._closed:
                raise UsageError("this Recogniser is closed")
            self._busy.append(worker := self._idle.pop() if self._idle else self._make())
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

    def close(self) -> None:
        """Calls that are under way fail."""
        with self._changed:
            self._closed, idle, busy = True, [*self._idle], [*self._busy]
            self._changed.notify_all()
        for worker in busy:
            worker.retire()
        for worker in idle:
            worker.retire(_SECONDS_TO_CLOSE)

    def _disown(self) -> None:
        _INHERITED.extend([*self._idle, *self._busy])
        self._idle, self._busy, self._changed = [], [], threading.Condition()


_ALL: "weakref.WeakSet[WorkerProcesses]" = weakref.WeakSet()
# A forked child keeps its parent's workers from being collected, which would flush their pipes.
_INHERITED: list[Remote] = []


def _after_fork() -> None:
    for processes in _ALL:
        processes._disown()


os.register_at_fork(after_in_child=_after_fork)
