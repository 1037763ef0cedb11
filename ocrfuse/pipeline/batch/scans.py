"""`ocrfuse run`: the page loop over scans, and the files that are made from whole documents."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from ocrfuse.config.job import DEFAULT_IIIF_BASE, OPERATING_KEYS, Job, with_absolute_paths
from ocrfuse.config.lineup import LineupEntry, checked_lineup, source_names, stages_of
from ocrfuse.export.documents import write_document
from ocrfuse.files.digests import fingerprint, stamped
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.cluster import ClusterPool
from ocrfuse.pipeline.batch.fetching import Fetcher
from ocrfuse.pipeline.batch.language_notes import language_notes
from ocrfuse.pipeline.batch.loop import RunPlan, Watcher, run_pages
from ocrfuse.pipeline.batch.manifest_plan import listed_pages, manifest_tasks
from ocrfuse.pipeline.batch.manifests import OpenManifest, find_inputs
from ocrfuse.pipeline.batch.plan import ExistingOcr, file_tasks
from ocrfuse.pipeline.batch.pool import LocalPool
from ocrfuse.pipeline.batch.source_notes import source_notes
from ocrfuse.runfolder import cache
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import DocumentReport, PageReport, Report, main_languages
from ocrfuse.runfolder.store import Store, is_own_document
from ocrfuse.vote.learned.profile import load_profile

# These enter a page's recipe otherwise: as the sorted line-up, and as the page's own files. The last is a
# document's.
_COUNTED_ELSEWHERE = {"engines", "layout_from", "vote_with", "remove_signatures"}


def run_job(job: Job, watch: Watcher = lambda page, total: None) -> Report:
    with closing(Fetcher(job)) as fetcher:
        report = run_pages(_planned(job, fetcher), watch)
    report.notes += language_notes(job, report) + source_notes(report)
    if "iiif" in job.format and job.iiif_base == DEFAULT_IIIF_BASE:
        report.notes.append(
            f"the IIIF files expect {job.output} to be served at {job.iiif_base}; "
            "to publish them elsewhere, give --iiif-base"
        )
    return report


def _planned(job: Job, fetcher: Fetcher) -> RunPlan:
    passed_over: dict[str, str] = {}
    sources, manifests = find_inputs(job, fetcher, passed_over)
    job = job.model_copy(update={"pages": []})  # it travels with each task, and the list may be long
    if job.scheduler:
        job = with_absolute_paths(job)
        sources = [replace(source, path=source.path.absolute()) for source in sources]
    existing = ExistingOcr(job, len(sources) + len(manifests))
    by_name = {manifest.name: manifest for manifest in manifests}
    tasks = chain(
        file_tasks(job, sources, existing, list(by_name)),
        *(manifest_tasks(job, manifest, existing, fetcher, passed_over) for manifest in manifests),
    )
    files = len(sources) + sum(len(listed_pages(manifest)) or 1 for manifest in manifests)
    lineup = _checked(job)
    pool = ClusterPool(job, lineup) if job.scheduler else LocalPool(job, lineup)
    # Any other input is safe as a foreign file.
    pdfs = [s.path for s in sources if s.path.suffix.lower() == ".pdf" and is_own_document(s.path)]
    write = partial(_write_document, job, pdfs, by_name)
    has_transcripts = bool(job.vote_with) or any(entry.can("transcribe") for entry in lineup)
    return RunPlan(job, tasks, files, pool, write, _settings(job, lineup), passed_over, has_transcripts)


def _checked(job: Job) -> list[LineupEntry]:
    """Whatever would fail every page is raised before any engine loads."""
    if job.profile:
        load_profile(job.profile)
    if "pdfa" in job.format:
        from ocrfuse.formats.pdf import archival

        archival.library()
    lineup = checked_lineup(job)
    if clash := set(source_names(job.vote_with)) & {entry.name for entry in lineup if entry.votes}:
        name = clash.pop()
        raise UsageError(
            f"an engine and --vote-with would both vote as {name}: write the engine as new={name}"
        )
    return lineup


def _settings(job: Job, lineup: Sequence[LineupEntry]) -> str:
    values = job.model_dump(exclude=OPERATING_KEYS | _COUNTED_ELSEWHERE | {"iiif_base"})
    values["format"] = sorted(kind.name for kind in job.formats())
    values["set"] = {name: stamped(options.items()) for name, options in job.set.items()}
    engines = [(entry.name, entry.engine, entry.votes, entry.version) for entry in lineup]
    stages = [stage.check() for stage in stages_of(job)]
    return fingerprint(stamped(values.items()), engines, stages, version("ocrfuse"), cache.VERSION)


def _write_document(
    job: Job,
    inputs: Sequence[Path],
    manifests: Mapping[str, OpenManifest],
    store: Store,
    name: str,
    pages: list[PageReport],
) -> DocumentReport:
    stored = [StoredPage(p.name, Path(p.input).absolute(), p.page - 1, p.status == "failed") for p in pages]
    document = StoredDocument(name, stored, job.in_languages(main_languages(pages) or job.first_languages))
    if manifest := manifests.get(name):
        if manifest.problem:
            return DocumentReport()  # what an earlier run stored of it stays
        listed = listed_pages(manifest)
        stored = [replace(page, canvas=listed[page.name][1].canvas) for page in stored]
        document = replace(document, pages=stored, title=manifest.listing.title, about=manifest.listing.about)
    save_document(store, document)
    return write_document(store, document, inputs)
