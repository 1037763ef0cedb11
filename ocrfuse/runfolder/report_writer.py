"""Keeps `report.json` up to date while a run goes on."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from ocrfuse.model.errors import OcrfuseError
from ocrfuse.runfolder.report import PageReport, Report, RunState
from ocrfuse.runfolder.store import Store

REPORT = "report.json"
MIN_PAUSE = 1.0  # seconds between two writes
# The file is written whole, so that it is always valid JSON. Pausing in proportion to the time that this
# takes keeps its cost a fixed share of the run, however many pages there are.
PAUSE_PER_SECOND_WRITTEN = 50


class ReportWriter:
    """A context manager. It has a thread, since the run may wait for minutes on a page or a download."""

    def __init__(self, store: Store, so_far: Callable[[], Report]) -> None:
        self._store, self._so_far = store, so_far
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._keep_up, daemon=True)
        self._is_stale = False

    def __enter__(self) -> Self:
        with suppress(OcrfuseError):
            self.write("running")
        return self

    def changed(self) -> None:
        """The thread starts only now, since a process with threads cannot fork its workers."""
        self._is_stale = True
        if self._thread.ident is None:
            self._thread.start()

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._ended.set()
        if self._thread.ident:
            self._thread.join()
        if failure:
            with suppress(OcrfuseError):  # what stopped the run matters more
                self.write("stopped")

    def write(self, state: RunState) -> None:
        self._store.save(PageReport(f"/{REPORT}", "", ""), "", {REPORT: self._so_far().as_json(state)})

    def _keep_up(self) -> None:
        pause = MIN_PAUSE
        while not self._ended.wait(pause):
            if self._is_stale:
                self._is_stale, started = False, time.monotonic()
                with suppress(OcrfuseError):  # the last write tells of a fault that lasts
                    self.write("running")
                pause = max(PAUSE_PER_SECOND_WRITTEN * (time.monotonic() - started), MIN_PAUSE)
