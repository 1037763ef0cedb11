"""A whole run: skip what is finished, hand out the rest, and write each result as it comes."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from ocrfuse.engines.weights import as_doi
from ocrfuse.model.errors import InputError, UsageError
from ocrfuse.pipeline import cache
from ocrfuse.pipeline.cluster import ClusterPool
from ocrfuse.pipeline.inputs import find_sources
from ocrfuse.pipeline.job import Job
from ocrfuse.pipeline.lineup import Seat, checked_seats, source_names
from ocrfuse.pipeline.pool import LocalPool
from ocrfuse.pipeline.report import PageReport, Report
from ocrfuse.pipeline.store import ForeignFileError, Store
from ocrfuse.pipeline.tasks import Task, plan

REPORT = "report.json"
# How and where a run is carried out changes no result.
_NOT_IN_RESULTS = {
    "pages",
    "output",
    "engines",
    "jobs",
    "scheduler",
    "timeout",
    "force",
    "layout_from",
    "vote_with",
}

# Told of each finished page, and of the number of pages known so far.
Watcher = Callable[[PageReport, int], None]


def run_job(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    started = time.monotonic()
    if job.scheduler:
        job = _with_absolute_paths(job)
    sources = find_sources(job.pages, job.output)
    seats = checked_seats(job)
    if clash := set(source_names(job.vote_with)) & {seat.name for seat in seats if seat.votes}:
        name = clash.pop()
        raise UsageError(
            f"an engine and --vote-with would both vote as {name}: write the engine as new={name}"
        )
    settings = _settings(job, seats)
    pool = (ClusterPool if job.scheduler else LocalPool)(job, seats)
    report = Report(job.output)
    places: dict[tuple[Path, int], int] = {}
    later_pages = 0

    def record(task: Task, page: PageReport) -> None:
        report.pages[places.pop((task.path, task.index))] = page
        watch(page, len(sources) + later_pages)

    def unfinished(store: Store) -> Iterator[Task]:
        nonlocal later_pages
        for task in plan(job, sources):
            later_pages += task.index > 0
            places[task.path, task.index] = len(report.pages)
            report.pages.append(task.report())
            if task.problem:
                record(task, task.report(InputError(task.problem)))
            elif not job.force and (page := store.finished(task.name, task.recipe(settings))):
                record(task, replace(page, status="skipped", input=str(task.path), document=task.document))
            else:
                yield task

    with Store(job.output) as store, closing(pool.map(unfinished(store))) as results:
        for task, result in results:
            try:
                if result.files:
                    store.save(result.report, task.recipe(settings), result.files)
            except ForeignFileError as error:
                result.report = task.report(error)
            record(task, result.report)
        report.notes, report.seconds = pool.notes, time.monotonic() - started
        save_report(store, report)
    return report


def save_report(store: Store, report: Report) -> None:
    try:
        store.save(PageReport(f"/{REPORT}", "", ""), "", {REPORT: report.as_json()})
    except ForeignFileError as error:
        report.notes.append(str(error))


def _settings(job: Job, seats: Sequence[Seat]) -> str:
    values = job.model_dump(exclude=_NOT_IN_RESULTS)
    values["set"] = {name: _stamped(options) for name, options in job.set.items()}
    lineup = [(seat.name, seat.engine, seat.votes, seat.version) for seat in seats]
    return cache.fingerprint(_stamped(values), lineup, version("ocrfuse"), cache.VERSION)


def _stamped(values: dict[str, object]) -> dict[str, object]:
    return {key: cache.stamp(value) if isinstance(value, Path) else value for key, value in values.items()}


def _with_absolute_paths(job: Job) -> Job:
    """Cluster workers start in folders of their own."""

    def absolute(value: object) -> object:
        if isinstance(value, dict):
            return {key: absolute(item) for key, item in value.items()}
        if isinstance(value, list):
            return [absolute(item) for item in value]
        return value.absolute() if isinstance(value, Path) and not as_doi(value) else value

    return job.model_copy(
        update={key: absolute(value) for key, value in job} | {"pages": absolute(job.pages or [Path()])}
    )
