"""A worker's results as one `Document`, with warnings for all that a run would put in its report."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ocrfuse import formats
from ocrfuse.config.job import Job, with_absolute_paths
from ocrfuse.config.loading import build_job
from ocrfuse.formats.builtin import BUILT_IN
from ocrfuse.model import Document
from ocrfuse.model.errors import EngineError, InputError, UsageError
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import PageResult

PAGE_NAME = "page"
# They name a run's files, or say how to write them. A job file may hold them; they are passed over.
_RUN_SWITCHES = dict.fromkeys(("keep_engines", "keep_images", "remove_signatures", "vote_with_pdf"), False)
_RUN_ONLY = {"pages", "output", "format", "glyphs", "scheduler", "force", *_RUN_SWITCHES}
_OTHER_FILES = {"layout_from", "vote_with"}

log = logging.getLogger("ocrfuse")


def memory_job(settings: Mapping[str, Any], config: str | Path | None, voters: Sequence[str] = ()) -> Job:
    """A job whose one output is the layout tree. `voters` are the names of documents that vote."""
    if unfit := sorted(settings.keys() & (_RUN_ONLY | _OTHER_FILES)):
        raise UsageError(f"the setting {unfit[0]} is only for ocrfuse.run and ocrfuse.fuse")
    job = build_job(
        {**settings, "vote_with": voters} if voters else settings, Path(config) if config else None
    )
    if job.layout_from or (job.vote_with and not voters):
        raise UsageError(f"{config}: layout_from and vote_with are only for a run over files")
    return with_absolute_paths(job.model_copy(update={"format": ["layout"], **_RUN_SWITCHES}))


def checked(result: PageResult) -> PageResult:
    if (report := result.report).status == "failed":
        raise (InputError if report.exit_code == InputError.exit_code else EngineError)(report.error)
    return result


def document_of(results: Sequence[PageResult]) -> Document:
    """The warnings are logged too, for a caller who does not look at them."""
    document = Document()
    for result in results:
        part = formats.read(result.files[PAGE_NAME + BUILT_IN["layout"].suffix])
        document.pages += part.pages
        document.steps += [step for step in part.steps if step not in document.steps]
        place = f"page {result.report.page}: " if len(results) > 1 else ""
        document.warnings += [place + warning for warning in _warnings(result.report)]
    for warning in document.warnings:
        log.warning("%s", warning)
    return document


def _warnings(report: PageReport) -> Iterator[str]:
    if report.error:
        yield "a vote was lost: " + report.error.removeprefix(f"{report.input}: ")
    if count := report.unread_lines:
        yield f"{count} line{'s' * (count > 1)} of text could not be read"
    if report.suggested_languages and report.suggested_languages != report.languages:
        yield f"it would read better with the language {','.join(report.suggested_languages)}"
    if count := report.foreign_words:
        yield f"marked as doubtful, for a script that was not asked for: {count} word{'s' * (count > 1)}"
    for source, cause in report.dropped.items():
        yield f"{source} was dropped: {cause}"
    for entry in report.left_out:
        if entry["source"] not in report.dropped:
            yield f"left out of {entry['source']} ({entry['reason']}): {entry['text']}"
