"""Rewrites pages' files in the background, so that typing never waits for the disk."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import TypeVar

Returned = TypeVar("Returned")


class BackgroundWriter:
    """One thread does all the writing. A page that is corrected again while it waits is written once."""

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._waiting: set[str] = set()
        self._lock = Lock()
        self.unfinished = 0

    def ask(self, name: str) -> None:
        with self._lock:
            if name not in self._waiting:
                self.unfinished += 1
                self._waiting.add(name)
                self._thread.submit(self._take, name)

    def afterwards(self, work: Callable[[], Returned]) -> Returned:
        """Do this once every page asked for so far is written."""
        return self._thread.submit(work).result()

    def close(self) -> None:
        """What is still waiting is in the journal, and is written next time."""
        self._thread.shutdown(cancel_futures=True)

    def _take(self, name: str) -> None:
        with self._lock:
            self._waiting.remove(name)
        try:
            self._write(name)
        finally:
            with self._lock:
                self.unfinished -= 1
