"""A whole run: skip what is finished, hand out the rest, write results as they come, then the documents."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from ocrfuse.config.job import DOCUMENT_FORMATS, OPERATING_KEYS, Job, with_absolute_paths
from ocrfuse.config.lineup import LineupEntry, checked_lineup, source_names
from ocrfuse.export.documents import write_document
from ocrfuse.files.digests import fingerprint, stamped
from ocrfuse.model.errors import InputError, UsageError
from ocrfuse.pipeline.batch.cluster import ClusterPool
from ocrfuse.pipeline.batch.inputs import Source, find_sources
from ocrfuse.pipeline.batch.plan import Task, plan
from ocrfuse.pipeline.batch.pool import LocalPool
from ocrfuse.runfolder import cache
from ocrfuse.runfolder.corrections.journal import Journal
from ocrfuse.runfolder.corrections.outputs import carry_over
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import PageReport, Report
from ocrfuse.runfolder.store import ForeignFileError, Store, is_own_document
from ocrfuse.vote.learned.profile import load_profile

REPORT = "report.json"
# These enter a page's recipe otherwise: as the sorted seats, and as the page's own files.
_COUNTED_ELSEWHERE = {"engines", "layout_from", "vote_with"}

# Told of each finished page, and of the number of pages known so far.
Watcher = Callable[[PageReport, int], None]


def run_job(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    started = time.monotonic()
    sources = find_sources(job.pages, job.output)
    job = job.model_copy(update={"pages": []})  # it travels with each task, and the list may be long
    if job.scheduler:
        job = with_absolute_paths(job)
        sources = [replace(source, path=source.path.absolute()) for source in sources]
    tasks = plan(job, sources)
    seats = _checked(job)
    settings = _settings(job, seats)
    pool = (ClusterPool if job.scheduler else LocalPool)(job, seats)
    report = Report(job.output)
    running: dict[tuple[Path, int], tuple[int, str]] = {}  # the place in the report, and the recipe
    later_pages = 0

    def record(task: Task, page: PageReport) -> None:
        place, _ = running.pop((task.path, task.index))
        page = carry_over(store, journal, page, job, report.notes)
        report.pages[place] = page = replace(page, input=str(task.path), document=task.document)
        watch(page, len(sources) + later_pages)

    def unfinished(store: Store) -> Iterator[Task]:
        nonlocal later_pages
        for task in tasks:
            later_pages += task.index > 0
            # Taken before the page is read, so that a change in the meantime is seen next time.
            recipe = task.recipe(settings)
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
        with closing(pool.map(unfinished(store))) as results:
            for task, result in results:
                try:
                    if result.files:
                        result.report.input = str(task.path.absolute())
                        store.save(
                            result.report, running[task.path, task.index][1], result.files, task.inputs
                        )
                except ForeignFileError as error:
                    result.report = task.report(error)
                record(task, result.report)
        _write_documents(store, job, sources, report)
        report.notes, report.seconds = [*pool.notes, *report.notes], time.monotonic() - started
        save_report(store, report)
    return report


def _checked(job: Job) -> list[LineupEntry]:
    """Whatever would fail every page is raised before any engine loads."""
    if job.profile:
        load_profile(job.profile)
    seats = checked_lineup(job)
    if clash := set(source_names(job.vote_with)) & {seat.name for seat in seats if seat.votes}:
        name = clash.pop()
        raise UsageError(
            f"an engine and --vote-with would both vote as {name}: write the engine as new={name}"
        )
    return seats


def _is_of(page: PageReport, task: Task) -> bool:
    """Scans in two folders can share a name, a size and a time. A collection that has moved is the same."""
    return not Path(page.input).exists() or task.path.samefile(page.input)


def _write_documents(store: Store, job: Job, sources: Sequence[Source], report: Report) -> None:
    # Any other input is safe as a foreign file.
    pdfs = [s.path for s in sources if s.path.suffix.lower() == ".pdf" and is_own_document(s.path)]
    for name, pages in report.documents.items():
        leaves = [
            StoredPage(p.name, Path(p.input).absolute(), p.page - 1, p.status == "failed") for p in pages
        ]
        save_document(store, volume := StoredDocument(name, leaves, job))
        report.document_files[name] = write_document(store, volume, pdfs)


def save_report(store: Store, report: Report) -> None:
    try:
        store.save(PageReport(f"/{REPORT}", "", ""), "", {REPORT: report.as_json()})
    except ForeignFileError as error:
        report.notes.append(str(error))


def _settings(job: Job, seats: Sequence[LineupEntry]) -> str:
    values = job.model_dump(exclude=OPERATING_KEYS | _COUNTED_ELSEWHERE)
    values["format"] = sorted(set(job.format) - set(DOCUMENT_FORMATS))
    values["set"] = {name: stamped(options.items()) for name, options in job.set.items()}
    lineup = [(seat.name, seat.engine, seat.votes, seat.version) for seat in seats]
    return fingerprint(stamped(values.items()), lineup, version("ocrfuse"), cache.VERSION)
