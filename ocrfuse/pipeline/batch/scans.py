"""`ocrfuse run`: the page loop over scans, and the files that are made from whole documents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from ocrfuse.config.job import DOCUMENT_FORMATS, OPERATING_KEYS, Job, with_absolute_paths
from ocrfuse.config.lineup import LineupEntry, checked_lineup, source_names
from ocrfuse.export.documents import write_document
from ocrfuse.files.digests import fingerprint, stamped
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.cluster import ClusterPool
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.language_notes import language_notes
from ocrfuse.pipeline.batch.loop import RunPlan, Watcher, run_pages
from ocrfuse.pipeline.batch.plan import plan
from ocrfuse.pipeline.batch.pool import LocalPool
from ocrfuse.pipeline.batch.source_notes import source_notes
from ocrfuse.runfolder import cache
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import DocumentReport, PageReport, Report, main_languages
from ocrfuse.runfolder.store import Store, is_own_document
from ocrfuse.vote.learned.profile import load_profile

# These enter a page's recipe otherwise: as the sorted line-up, and as the page's own files.
_COUNTED_ELSEWHERE = {"engines", "layout_from", "vote_with"}


def run_job(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    passed_over: dict[str, str] = {}
    sources = find_sources(job.pages, job.output, passed_over)
    job = job.model_copy(update={"pages": []})  # it travels with each task, and the list may be long
    if job.scheduler:
        job = with_absolute_paths(job)
        sources = [replace(source, path=source.path.absolute()) for source in sources]
    tasks = plan(job, sources)
    lineup = _checked(job)
    pool = ClusterPool(job, lineup) if job.scheduler else LocalPool(job, lineup)
    # Any other input is safe as a foreign file.
    pdfs = [s.path for s in sources if s.path.suffix.lower() == ".pdf" and is_own_document(s.path)]
    write = partial(_write_document, job, pdfs)
    report = run_pages(
        RunPlan(job, tasks, len(sources), pool, write, _settings(job, lineup), passed_over), watch
    )
    report.notes += language_notes(job, report) + source_notes(report)
    return report


def _checked(job: Job) -> list[LineupEntry]:
    """Whatever would fail every page is raised before any engine loads."""
    if job.profile:
        load_profile(job.profile)
    lineup = checked_lineup(job)
    if clash := set(source_names(job.vote_with)) & {entry.name for entry in lineup if entry.votes}:
        name = clash.pop()
        raise UsageError(
            f"an engine and --vote-with would both vote as {name}: write the engine as new={name}"
        )
    return lineup


def _settings(job: Job, lineup: Sequence[LineupEntry]) -> str:
    values = job.model_dump(exclude=OPERATING_KEYS | _COUNTED_ELSEWHERE)
    values["format"] = sorted(set(job.format) - set(DOCUMENT_FORMATS))
    values["set"] = {name: stamped(options.items()) for name, options in job.set.items()}
    engines = [(entry.name, entry.engine, entry.votes, entry.version) for entry in lineup]
    return fingerprint(stamped(values.items()), engines, version("ocrfuse"), cache.VERSION)


def _write_document(
    job: Job, inputs: Sequence[Path], store: Store, name: str, pages: list[PageReport]
) -> DocumentReport:
    stored = [StoredPage(p.name, Path(p.input).absolute(), p.page - 1, p.status == "failed") for p in pages]
    own = job.in_languages(main_languages(pages) or job.first_languages)
    save_document(store, document := StoredDocument(name, stored, own))
    return write_document(store, document, inputs)
