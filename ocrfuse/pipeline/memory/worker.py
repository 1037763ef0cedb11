"""The side of a `Recogniser` that runs in a process of its own: a run's worker, without the run's folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry, wants_colour
from ocrfuse.formats.images import Scan
from ocrfuse.formats.scans import count_pages, load_scan
from ocrfuse.model import Page
from ocrfuse.pipeline.batch.auto_language import AutoWorker, scan_worker
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.pipeline.memory.images import UNNAMED
from ocrfuse.pipeline.memory.results import PAGE_NAME
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.inputs import PageInput
from ocrfuse.pipeline.page.process import process_page
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.runfolder.cache import Cache
from ocrfuse.runfolder.results import PageResult


@dataclass(frozen=True, kw_only=True)
class _ImageTask(Task):
    scan: Scan
    lines: Page | None


class ImageWorker:
    def __init__(self, job: Job, lineup: Sequence[LineupEntry], concurrent: bool) -> None:
        self._job, self._start = job, partial(scan_worker, job, lineup, concurrent, _Worker)
        self._worker: ScanWorker | AutoWorker | None = None

    def count_pages(self, path: Path) -> int:
        return count_pages(path)

    def process(self, source: Scan | Path, name: Path, index: int, lines: Page | None) -> PageResult:
        scan = (
            load_scan(source, index, colour=wants_colour(self._job)) if isinstance(source, Path) else source
        )
        self._worker = self._worker or self._start()
        task = _ImageTask(PAGE_NAME, name, PAGE_NAME, index, index + 1, scan=scan, lines=lines)
        return self._worker.process(task)

    def close(self) -> None:
        if self._worker:
            self._worker.close()


class _NoCache(Cache):
    def __init__(self) -> None:
        pass

    def get(self, key: str) -> Any:
        return None

    def put(self, key: str, value: Any) -> None:
        pass


class _Worker(ScanWorker):
    def read(self, task: Task) -> tuple[Page, PageReadings]:
        assert isinstance(task, _ImageTask)
        name = "" if task.path == UNNAMED else task.path.name
        given = PageInput(task.scan, name, task.number, task.lines)
        return process_page(given, PageEngines(self._pool, _NoCache()), self.tools)
