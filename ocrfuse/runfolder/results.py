"""A fused page as the files of a run's folder."""

import gzip
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.formats import layout as layout_xml
from ocrfuse.formats.builtin import holds
from ocrfuse.formats.parsing import parse_xml
from ocrfuse.model import Box, Document
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.runfolder.report import PageReport

WORD_LENGTH = 3  # with its space, in heights of the line's ink


@dataclass
class PageResult:
    report: PageReport
    files: dict[str, bytes] = field(default_factory=dict)  # by their paths in the output folder


def kept_layout(name: str) -> str:
    """Every page is kept whole, for what is made later from several pages or after a correction."""
    return f".ocrfuse/layouts/{name}.layout.xml.gz"


def load_kept(output: Path, name: str) -> Document:
    path = output / kept_layout(name)
    try:
        return layout_xml.read(parse_xml(gzip.decompress(path.read_bytes()).decode()))
    except (OSError, EOFError, zlib.error, InputError) as error:
        cause = getattr(error, "strerror", None) or f"damaged ({error})"
        raise InputError(f"{path}: {cause}; run that page again") from None


def page_files(
    document: Document, name: str, job: Job, failures: list[EngineError] | None = None
) -> dict[str, bytes]:
    """The error of a plugin's format is raised, unless there are `failures` to add it to."""
    layout = formats.render(document, "layout")
    files = {kept_layout(name): gzip.compress(layout, 3, mtime=0)}
    for kind in job.formats():
        for path, part in formats.parts(document, Path(name), kind).items():
            try:
                data = layout if kind.name == "layout" else formats.render(part, kind, glyphs=job.glyphs)
                files[path.as_posix()] = data
            except EngineError as error:
                if failures is None:
                    raise
                failures.append(error)
    return files


def table_suffixes(job: Job) -> tuple[str, ...]:
    """Those of the job's formats that have a file for each table, so that a page may come to need fewer."""
    return tuple(kind.suffix for kind in job.formats() if holds(kind) == "table")


def tally(report: PageReport, document: Document, job: Job) -> None:
    """Mark the doubtful words, and put the word counts and the estimated accuracy in `report`."""
    words = [word for page in document.pages for word in page.words]
    for word in words:
        word.doubtful = (word.confidence or 0) < job.reject_below
    unread = [block.box for page in document.pages for block in page.blocks if block.is_unread and block.box]
    report.words, report.doubtful_words = len(words), sum(word.doubtful for word in words)
    report.unread_lines, report.unread_words = len(unread), sum(map(_words_in, unread))
    right, total = sum(word.confidence or 0 for word in words), report.words + report.unread_words
    report.estimated_accuracy = round(right / total, 4) if total else None


def _words_in(line: Box) -> int:
    height, length = sorted([line.width, line.height])
    return max(round(length / max(height, 1) / WORD_LENGTH), 1)
