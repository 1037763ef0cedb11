"""`--lang auto`: a page is read in its document's language, and again if its own check finds a better one."""

import time
from collections.abc import Sequence
from pathlib import Path

from ocrfuse.config.job import FIRST_GUESS, Job
from ocrfuse.config.lineup import LineupEntry, checked_lineup
from ocrfuse.model.errors import SetupError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.runfolder.results import PageResult

KEPT_LOADED = 2  # line-ups: the first guess, by which each new document is tried, and the latest other
MAX_READINGS = 3  # of one page: to find its script, then its language, then to read it

Languages = tuple[str, ...]


def scan_worker(
    job: Job, lineup: Sequence[LineupEntry], concurrent: bool = False, kind: type[ScanWorker] = ScanWorker
) -> "ScanWorker | AutoWorker":
    return AutoWorker(job, concurrent, kind) if job.is_auto else kind(job, lineup, concurrent)


class AutoWorker:
    """A document's language depends on its sample pages alone, so all workers and all runs agree on it."""

    def __init__(self, job: Job, concurrent: bool, kind: type[ScanWorker]) -> None:
        self._job, self._concurrent, self._kind = job, concurrent, kind
        self._workers: dict[Languages, ScanWorker] = {}  # the last used last
        self._documents: dict[tuple[tuple[Path, int], ...], Languages] = {}
        self._notes = self._worker((FIRST_GUESS,)).notes()

    def notes(self) -> list[str]:
        return self._notes

    def close(self) -> None:
        for worker in self._workers.values():
            worker.close()

    def process(self, task: Task) -> PageResult:
        started = time.monotonic()
        result, _ = self._read(task, self._language_of_document(task))
        result.report.seconds = round(time.monotonic() - started, 2)
        return result

    def _language_of_document(self, task: Task) -> Languages:
        """That of the first sample page that shows one."""
        if task.samples not in self._documents:
            found: Languages = (FIRST_GUESS,)
            for path, index in task.samples:
                result, is_clear = self._read(Task(task.name, path, task.document, index), (FIRST_GUESS,))
                if is_clear:
                    found = tuple(result.report.languages[:1])
                    break
            self._documents[task.samples] = found
        return self._documents[task.samples]

    def _read(self, task: Task, languages: Languages) -> tuple[PageResult, bool]:
        """Also says whether the page showed its language. One that cannot be read in it is degraded."""
        tried = [languages]
        while True:
            worker = self._worker(tried[-1], spare=languages)
            report = (result := worker.process(task)).report
            wanted = tuple(report.suggested_languages)
            # Where a quotation's model is missing, the main language alone is the next best.
            better = next((tags for tags in (wanted, wanted[:1]) if tags and not self._lacking(tags)), None)
            if not better or better in tried or len(tried) == MAX_READINGS:
                break
            tried.append(better)
        if wanted and (error := self._lacking(wanted[:1])):
            report.status, report.exit_code = "degraded", error.exit_code
            report.error = f"{task.path}: it seems to need --lang {wanted[0]}. {error}"
        return result, report.status != "failed" and worker.language_was_clear

    def _lacking(self, languages: Languages) -> SetupError | None:
        try:
            checked_lineup(self._job.in_languages(languages))
        except SetupError as error:
            return error
        return None

    def _worker(self, languages: Languages, spare: Languages = ()) -> ScanWorker:
        """The worker for `spare`, with which the next page is likely to start, stays loaded."""
        if not (worker := self._workers.pop(languages, None)):
            job = self._job.in_languages(languages)
            if len(self._workers) == KEPT_LOADED:
                self._workers.pop(next(key for key in self._workers if key != spare)).close()
            worker = self._kind(job, checked_lineup(job), self._concurrent)
        self._workers[languages] = worker
        return worker
