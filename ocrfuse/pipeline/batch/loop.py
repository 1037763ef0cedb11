"""The page loop of `run` and `fuse`: skip what is finished, hand out the rest, store pages and documents."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Protocol

from ocrfuse.config.job import Job
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.runfolder.corrections.journal import Journal
from ocrfuse.runfolder.corrections.outputs import (
    carry_over,
    check_journal,
    forget_vote,
    has_lost_vote,
    reclaim,
)
from ocrfuse.runfolder.report import DocumentReport, PageReport, Report
from ocrfuse.runfolder.report_writer import ReportWriter
from ocrfuse.runfolder.results import PageResult, table_suffixes
from ocrfuse.runfolder.store import ForeignFileError, Store

# A transcript's reliability over the run is learnt on so many pages. They are finished before the next is
# begun, so that it is the same with any number of workers, and in a run that is resumed.
FIRST_PAGES = 8

# Told of each finished page, and of the number of pages known so far.
Watcher = Callable[[PageReport, int], None]


class WorkerPool(Protocol):
    notes: Sequence[str] = ()

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]: ...

    def close(self) -> None:
        """Stop the workers that `map` has left running for its next call. Most pools leave none."""
        return None


@dataclass(frozen=True)
class RunPlan:
    job: Job
    tasks: Iterable[Task]
    files: int  # that the tasks come from; the further pages of a file are counted as they come
    pool: WorkerPool
    # Given a document's name and its pages, as soon as the last of them is done.
    write_document: Callable[[Store, str, list[PageReport]], DocumentReport]
    settings: str = ""  # a digest of all that changes a page's result, but for its own files
    passed_over: dict[str, str] = field(default_factory=dict)  # for the report; the tasks may add to it
    has_transcripts: bool = False  # whether it may have


def run_pages(plan: RunPlan, watch: Watcher) -> Report:
    with Store(plan.job.output) as store:
        loop = _PageLoop(plan, store, watch)
        with loop.writer, closing(plan.pool):
            tasks = iter(plan.tasks)
            if plan.has_transcripts:
                loop.read(islice(tasks, FIRST_PAGES))
                learnt = _agreement_on(loop.so_far().pages)
                tasks = (replace(task, agreement=learnt) for task in tasks)
            loop.read(tasks)
        report = loop.so_far()
        try:
            loop.writer.write("finished")
        except ForeignFileError as error:
            report.notes.append(str(error))
    return report


def _agreement_on(pages: Iterable[PageReport]) -> dict[str, Counter[str]]:
    total: dict[str, Counter[str]] = {}
    for page in pages:
        for source, counts in page.agreement.items():
            total.setdefault(source, Counter()).update(counts)
    return total


@dataclass
class _OpenDocument:
    places: list[int] = field(default_factory=list)  # of its pages in the report
    running: int = 0
    is_complete: bool = False  # whether all its pages have been handed out


class _PageLoop:
    def __init__(self, plan: RunPlan, store: Store, watch: Watcher) -> None:
        self._plan, self._store, self._watch = plan, store, watch
        self._started = time.monotonic()
        self._journal = Journal(store.folder)
        self._pages: list[PageReport | None] = []  # None while a page is being read
        self._running: dict[int, tuple[int, str]] = {}  # by a task's identity: its place, and its recipe
        self._open: dict[str, _OpenDocument] = {}
        self._written: dict[str, DocumentReport] = {}
        self._notes: list[str] = []
        self._total = plan.files
        self.writer = ReportWriter(store, self.so_far)

    def so_far(self) -> Report:
        """A copy, since the report is written in another thread."""
        written = self._written.copy()  # first, so that no document is there without its pages
        pages = [page for page in self._pages.copy() if page]
        notes = [*self._plan.pool.notes, *self._notes, *self._store.notes]
        seconds = time.monotonic() - self._started
        return Report(self._store.folder, pages, notes, seconds, written, self._plan.passed_over.copy())

    def read(self, tasks: Iterable[Task]) -> None:
        with closing(self._plan.pool.map(self._unfinished(tasks))) as results:
            for task, result in results:
                self._record(task, self._save(task, result) if result.files else result.report)

    def _save(self, task: Task, result: PageResult) -> PageReport:
        store, job, recipe = self._store, self._plan.job, self._running[id(task)][1]
        result.report.input = str(task.path.absolute())
        try:
            if not job.force:
                check_journal(store, self._journal, task.name, anew=True)
            reclaim(store, self._journal, task.name, job)
            store.save(result.report, recipe, result.files, task.inputs, complete=table_suffixes(job))
        except ForeignFileError as error:
            return task.report(error)
        forget_vote(store.folder, task.name)
        return result.report

    def _unfinished(self, tasks: Iterable[Task]) -> Iterator[Task]:
        for task in tasks:
            recipe = self._begin(task)
            if task.problem:
                self._record(task, task.report(InputError(task.problem)))
            elif page := self._finished(task, recipe):
                self._record(task, replace(page, status="skipped"))
            else:
                yield task

    def _begin(self, task: Task) -> str:
        """Returns the recipe, taken before the page is read so that a change meanwhile is seen next time."""
        self._total += task.index > 0
        recipe = task.recipe(self._plan.settings)
        self._running[id(task)] = len(self._pages), recipe
        document = self._open.setdefault(task.document, _OpenDocument())
        document.places.append(len(self._pages))
        document.running += 1
        self._pages.append(None)
        for name in task.completes:
            self._open[name].is_complete = True
            self._write_if_done(name)
        return recipe

    def _finished(self, task: Task, recipe: str) -> PageReport | None:
        if self._plan.job.force or has_lost_vote(self._store, self._journal, task.name):
            return None
        page = self._store.finished(task.name, recipe)
        return page if page and _is_of(page, task) else None

    def _record(self, task: Task, page: PageReport) -> None:
        place, _ = self._running.pop(id(task))
        page = carry_over(self._store, self._journal, page, self._plan.job, self._notes)
        self._pages[place] = page = replace(page, input=str(task.path), document=task.document)
        self.writer.changed()
        self._watch(page, self._total)
        self._open[task.document].running -= 1
        self._write_if_done(task.document)

    def _write_if_done(self, name: str) -> None:
        if (document := self._open[name]).is_complete and not document.running:
            del self._open[name]
            pages = [page for place in document.places if (page := self._pages[place])]
            self._written[name] = self._plan.write_document(self._store, name, pages)
            self.writer.changed()


def _is_of(page: PageReport, task: Task) -> bool:
    """Scans in two folders can share a name, a size and a time. A collection that has moved is the same."""
    return not Path(page.input).exists() or task.path.samefile(page.input)
