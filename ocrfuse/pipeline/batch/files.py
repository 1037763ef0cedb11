"""`ocrfuse fuse`: the page loop over OCR files that already exist. It needs no images and no engines."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ocrfuse.config.formats import chosen_formats
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import source_names
from ocrfuse.export.documents import write_document
from ocrfuse.files.names import best_file, holds_ocr, ocr_files, page_name
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.loop import RunPlan, Watcher, WorkerPool, run_pages
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.source_notes import source_notes
from ocrfuse.pipeline.batch.worker import FileWorker
from ocrfuse.pipeline.page.inputs import OcrPage
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import DocumentReport, PageReport, Report
from ocrfuse.runfolder.results import PageResult
from ocrfuse.runfolder.store import Store


class InlinePool(WorkerPool):
    """One worker in this process: with no engine and no image decoder, there is nothing to isolate."""

    def __init__(self, job: Job) -> None:
        self._worker = FileWorker(job)

    def map(self, tasks: Iterable[Task]) -> Generator[tuple[Task, PageResult]]:
        return ((task, self._worker.process(task)) for task in tasks)


def fuse_files(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    """The sources are `job.vote_with`."""
    if len(job.vote_with) < 2:
        raise UsageError("give at least two files or folders to fuse")
    chosen_formats(job.format, has_scans=False)
    sources = dict(zip(source_names(job.vote_with), job.vote_with, strict=True))
    tasks = [
        Task(
            name,
            next(iter(files.values())),
            Path(name).parent.as_posix(),
            existing={source: OcrPage(files[source]) if source in files else None for source in sources},
        )
        for name, files in _paired(sources).items()
    ]
    for document, last in {task.document: place for place, task in enumerate(tasks)}.items():
        tasks[last] = replace(tasks[last], completes=(document,))
    job = job.model_copy(update={"force": True})  # fusing is quick, so no page is skipped
    write = partial(_write_document, job, next(iter(sources)))
    report = run_pages(RunPlan(job, tasks, len(tasks), InlinePool(job), write), watch)
    report.notes += source_notes(report)
    return report


def _write_document(
    job: Job, first_source: str, store: Store, name: str, pages: list[PageReport]
) -> DocumentReport:
    stored = [StoredPage(p.name, Path(p.input).absolute(), failed=p.status == "failed") for p in pages]
    title = name if name != "." else pages[0].name if len(pages) == 1 else first_source
    save_document(store, document := StoredDocument(title, stored, job, fused=True))
    return write_document(store, document)


def _paired(sources: dict[str, Path]) -> dict[str, dict[str, Path]]:
    """For each page's name, its file in each source that has one."""
    for path in sources.values():
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
    if all(path.is_file() for path in sources.values()):
        return {page_name(next(iter(sources.values()))): sources}
    groups: dict[str, dict[str, Path]] = {}
    for source, path in sources.items():
        files = ocr_files(path, transcripts=True) if path.is_dir() else {page_name(path): [path]}
        if not files:
            raise UsageError(f"{path}: holds no OCR files")
        for name, paths in files.items():
            groups.setdefault(name, {})[source] = best_file(paths)
    # Beside OCR files, Markdown or HTML that no other source has a page for is a note or a report.
    of_ocr = {source for files in groups.values() for source, path in files.items() if holds_ocr(path)}
    groups = {
        name: files
        for name, files in groups.items()
        if len(files) > 1 or any(holds_ocr(path) or source not in of_ocr for source, path in files.items())
    }
    if all(len(files) == 1 for files in groups.values()):
        raise UsageError("no two of these hold a page of the same name")
    return dict(sorted(groups.items()))
