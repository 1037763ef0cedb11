"""Fuses OCR files that already exist. Needs no images and no engines."""

import time
from pathlib import Path

from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import source_names
from ocrfuse.layout.matching.common_layout import best_layout
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, register
from ocrfuse.model import Document, Page, Step
from ocrfuse.model.errors import EngineError, InputError, UsageError
from ocrfuse.pipeline.batch.loop import Watcher, save_report
from ocrfuse.pipeline.batch.worker import file_voter, make_vote, vote_step
from ocrfuse.pipeline.page.fuse import fuse
from ocrfuse.pipeline.page.readings import Evidence
from ocrfuse.runfolder.report import PageReport, Report
from ocrfuse.runfolder.results import page_files, tally
from ocrfuse.runfolder.store import ForeignFileError, Store
from ocrfuse.vote.column import Voter


def fuse_files(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    """The sources are `job.vote_with`."""
    started = time.monotonic()
    if len(job.vote_with) < 2:
        raise UsageError("give at least two files or folders to fuse")
    if unfit := set(job.format) - formats.WRITERS.keys():
        raise UsageError(f"the format {unfit.pop()} needs the scans: use `ocrfuse run --vote-with`")
    names = source_names(job.vote_with)
    groups = _paired(dict(zip(names, job.vote_with, strict=True)))
    inputs = {path.resolve() for files in groups.values() for path in files.values()}
    jury, report = make_vote(job), Report(job.output)
    with Store(job.output) as store:
        for name, files in groups.items():
            began = time.monotonic()
            page = PageReport(
                name, str(next(iter(files.values()))), Path(name).parent.as_posix(), engines=list(files)
            )
            try:
                evidence = gather_files(files, job)
                document = Document([fuse(pages, jury, keep_long_s=job.keep_long_s) for pages in evidence])
                document.steps = [*(Step(f"existing reading: {source}") for source in files), vote_step(job)]
                tally(page, document, job)
                if missing := [source for source in names if source not in files]:
                    page.status, page.exit_code = "degraded", EngineError.exit_code
                    page.error = f"{page.input}: no file for this page in {', '.join(missing)}"
                results = page_files(document, name, job)
                if taken := [result for result in results if (job.output / result).resolve() in inputs]:
                    raise ForeignFileError(
                        f"{job.output / taken[0]} is an input, so it stays: choose another -o"
                    )
                page.seconds = round(time.monotonic() - began, 2)
                store.save(page, "", results)
            except (InputError, ForeignFileError) as error:
                page = PageReport(
                    name,
                    page.input,
                    page.document,
                    status="failed",
                    error=str(error),
                    exit_code=error.exit_code,
                )
            report.pages.append(page)
            watch(page, len(groups))
        report.seconds = time.monotonic() - started
        save_report(store, report)
    return report


def _paired(sources: dict[str, Path]) -> dict[str, dict[str, Path]]:
    """For each page's name, its file in each source that has one."""
    for path in sources.values():
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
    if all(path.is_file() for path in sources.values()):
        return {formats.page_name(next(iter(sources.values()))): sources}
    groups: dict[str, dict[str, Path]] = {}
    for source, path in sources.items():
        files = formats.ocr_files(path) if path.is_dir() else {formats.page_name(path): [path]}
        if not files:
            raise UsageError(f"{path}: holds no OCR files")
        for name, paths in files.items():
            groups.setdefault(name, {})[source] = formats.best_file(paths)
    if all(len(files) == 1 for files in groups.values()):
        raise UsageError("no two of these hold a page of the same name")
    return dict(sorted(groups.items()))


def gather_files(files: dict[str, Path], job: Job) -> list[Evidence]:
    """The evidence for each page of files that hold the same pages."""
    documents = {name: formats.read(path) for name, path in files.items()}
    if len({len(document.pages) for document in documents.values()}) > 1:
        counts = ", ".join(f"{files[name]} has {len(document.pages)}" for name, document in documents.items())
        raise InputError(f"the numbers of pages differ: {counts}")
    result = []
    for pages in zip(*(document.pages for document in documents.values()), strict=True):
        texts = dict(zip(files.values(), (page.text for page in pages), strict=True))
        for path, text in texts.items():
            others = [other for other in texts if other != path and texts[other].strip()]
            if others and not any(is_same_page(text, texts[other]) for other in others):
                raise InputError(
                    f"{path} and {others[0]} are not the same page: they have almost no text in common"
                )
        result.append(_gather({file_voter(name, job): page for name, page in zip(files, pages, strict=True)}))
    return result


def _gather(readings: dict[Voter, Page]) -> Evidence:
    pages = list(readings.values())
    # The result is in the coordinates of the first source that has any.
    first, *others = [page for page in pages if has_geometry(page)] or pages[:1]
    for page in others:
        register(page, first)
    layout = pages[best_layout(pages)]
    layout.image = layout.image or first.image
    evidence = Evidence(layout)
    for voter, page in readings.items():
        if page is layout:
            evidence.readings[voter] = {id(line): glyphs_of(line.words) for line in page.lines}
    for voter, page in sorted(readings.items(), key=lambda item: not has_geometry(item[1])):
        if page is not layout:
            evidence.add_page(voter, page)
    return evidence
