"""The side of a `Recogniser` that runs in a process of its own: a run's worker, without the run's folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup, wants_colour
from ocrfuse.formats.images import Scan
from ocrfuse.formats.scans import count_pages, load_scan
from ocrfuse.model import Page
from ocrfuse.pipeline.batch.auto_language import KEPT_LOADED, AutoWorker, Languages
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
    def __init__(self, job: Job, concurrent: bool) -> None:
        self._job, self._concurrent = job, concurrent
        self._worker: ScanWorker | AutoWorker | None = None

    def count_pages(self, path: Path) -> int:
        return count_pages(path)

    def process(self, source: Scan | Path, name: Path, index: int, lines: Page | None) -> PageResult:
        scan = (
            load_scan(source, index, colour=wants_colour(self._job)) if isinstance(source, Path) else source
        )
        if not self._worker:
            job, concurrent = self._job, self._concurrent
            self._worker = (
                _AutoWorker(job, concurrent) if job.is_auto else _Worker(job, checked_lineup(job), concurrent)
            )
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


class _AutoWorker(AutoWorker):
    def _worker(self, languages: Languages) -> ScanWorker:
        if languages not in self._workers:
            if len(self._workers) == KEPT_LOADED:
                self._workers.popitem()[1].close()  # never the first guess, which every page needs
            job = self._job.in_languages(languages)
            self._workers[languages] = _Worker(job, checked_lineup(job), self._concurrent)
        return self._workers[languages]
