"""The page loop of `run` and `fuse`: skip what is finished, hand out the rest, and store the results."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from ocrfuse.config.job import Job
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.runfolder.corrections.journal import Journal
from ocrfuse.runfolder.corrections.outputs import carry_over
from ocrfuse.runfolder.report import PageReport, Report
from ocrfuse.runfolder.results import PageResult, table_suffixes
from ocrfuse.runfolder.store import ForeignFileError, Store

REPORT = "report.json"

# Told of each finished page, and of the number of pages known so far.
Watcher = Callable[[PageReport, int], None]


class WorkerPool(Protocol):
    notes: list[str]

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]: ...


@dataclass(frozen=True)
class RunPlan:
    job: Job
    tasks: Iterable[Task]
    files: int  # that the tasks come from; the further pages of a file are counted as they come
    pool: WorkerPool
    settings: str = ""  # a digest of all that changes a page's result, but for its own files
    write_documents: Callable[[Store, Report], None] = lambda store, report: None


def run_pages(plan: RunPlan, watch: Watcher) -> Report:
    started, job = time.monotonic(), plan.job
    report = Report(job.output)
    running: dict[tuple[Path, int], tuple[int, str]] = {}  # the place in the report, and the recipe
    later_pages = 0

    def record(task: Task, page: PageReport) -> None:
        place, _ = running.pop((task.path, task.index))
        page = carry_over(store, journal, page, job, report.notes)
        report.pages[place] = page = replace(page, input=str(task.path), document=task.document)
        watch(page, plan.files + later_pages)

    def unfinished() -> Iterator[Task]:
        nonlocal later_pages
        for task in plan.tasks:
            later_pages += task.index > 0
            # Taken before the page is read, so that a change in the meantime is seen next time.
            recipe = task.recipe(plan.settings)
            running[task.path, task.index] = len(report.pages), recipe
            report.pages.append(task.report())
            if task.problem:
                record(task, task.report(InputError(task.problem)))
            elif not job.force and (page := store.finished(task.name, recipe)) and _is_of(page, task):
                record(task, replace(page, status="skipped"))
            else:
                yield task

    with Store(job.output) as store:
        journal = Journal(job.output)
        with closing(plan.pool.map(unfinished())) as results:
            for task, result in results:
                record(task, _save(store, task, result, running[task.path, task.index][1], job))
        plan.write_documents(store, report)
        report.notes, report.seconds = [*plan.pool.notes, *report.notes], time.monotonic() - started
        try:
            store.save(PageReport(f"/{REPORT}", "", ""), "", {REPORT: report.as_json()})
        except ForeignFileError as error:
            report.notes.append(str(error))
    return report


def _is_of(page: PageReport, task: Task) -> bool:
    """Scans in two folders can share a name, a size and a time. A collection that has moved is the same."""
    return not Path(page.input).exists() or task.path.samefile(page.input)


def _save(store: Store, task: Task, result: PageResult, recipe: str, job: Job) -> PageReport:
    try:
        if result.files:
            result.report.input = str(task.path.absolute())
            store.save(result.report, recipe, result.files, task.inputs, complete=table_suffixes(job))
    except ForeignFileError as error:
        return task.report(error)
    return result.report
