"""The pages of a run, each with all that a worker needs to know about it."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import source_names
from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.files.names import numbered_name
from ocrfuse.formats.scans import count_pages
from ocrfuse.model.errors import InputError, OcrfuseError, UsageError
from ocrfuse.pipeline.batch.inputs import Source, folded
from ocrfuse.pipeline.page.inputs import OcrPage
from ocrfuse.runfolder.report import PageReport

_MAY_HOLD_PAGES = {".tif", ".tiff", ".pdf"}


@dataclass(frozen=True)
class Task:
    name: str
    path: Path  # the scan; in `fuse`, the first of the page's files
    document: str
    index: int = 0  # within the file
    number: int = 1  # within the document
    layout: OcrPage | None = None
    existing: dict[str, OcrPage | None] = field(default_factory=dict)
    problem: str | None = None  # why it cannot be read at all
    samples: tuple[tuple[Path, int], ...] = ()  # with `lang: auto`, pages that stand for its document

    @property
    def inputs(self) -> list[Path]:
        return [self.path, *(file.path for file in (self.layout, *self.existing.values()) if file)]

    def recipe(self, settings: str) -> str:
        files = [file and [stamp(file.path), file.index] for file in (self.layout, *self.existing.values())]
        return fingerprint(settings, stamp(self.path), self.index, self.number, files)

    def report(self, error: OcrfuseError | None = None) -> PageReport:
        report = PageReport(self.name, str(self.path), self.document, self.index + 1)
        if error:
            is_named = any(str(path) in str(error) for path in self.inputs)
            cause = str(error) if is_named else f"{self.path}: {error}"
            report.status, report.error, report.exit_code = "failed", cause, error.exit_code
        return report


class OcrFiles:
    """A folder of OCR files, paired with the scans by name, or one file for the one scan."""

    def __init__(self, path: Path, scans: int, *, transcriptions: bool = False) -> None:
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
        self._transcriptions = transcriptions
        self._only = path if path.is_file() and scans == 1 else None
        self._files = {formats.page_name(path): [path]}
        if path.is_dir():
            self._files = formats.ocr_files(path, transcripts=not transcriptions)
        if not self._files and not transcriptions:
            raise UsageError(f"{path}: holds no OCR files")

    def find(self, source: Source, name: str, index: int, *, in_any_folder: bool = True) -> OcrPage | None:
        keys = [(name, 0), (source.name, index)]
        for key, page in keys + [(Path(name).name, 0), (source.path.stem, index)] * in_any_folder:
            if files := self._files.get(unicodedata.normalize("NFC", key)):
                return OcrPage(formats.best_file(files, transcription=self._transcriptions), page)
        return OcrPage(self._only, index) if self._only else None


def plan(job: Job, sources: Sequence[Source]) -> Iterator[Task]:
    """A wrong path is raised at once. The tasks come lazily, since counting pages opens a file."""
    layouts = OcrFiles(job.layout_from, len(sources)) if job.layout_from else None
    others = {
        name: OcrFiles(path, len(sources))
        for name, path in zip(source_names(job.vote_with), job.vote_with, strict=True)
    }
    return _tasks(job, sources, layouts, others)


def _tasks(
    job: Job, sources: Sequence[Source], layouts: OcrFiles | None, others: dict[str, OcrFiles]
) -> Iterator[Task]:
    taken = {folded(source.name) for source in sources}
    stems = Counter(source.path.stem for source in sources)
    documents = _DocumentNames()
    numbers: Counter[str] = Counter()
    folders: dict[Path, list[tuple[Path, int]]] = {}
    for source in sources if job.is_auto else ():
        if source.folder and source.path.suffix.lower() != ".pdf":
            folders.setdefault(source.path.parent, []).append((source.path, 0))
    for source in sources:
        try:
            count = count_pages(source.path) if source.path.suffix.lower() in _MAY_HOLD_PAGES else 1
        except InputError as error:
            yield Task(source.name, source.path, documents.of(source, 1), problem=str(error))
            continue
        document = documents.of(source, count)
        # Where two folders each have a `p1`, a file of that bare name may be for either.
        unique = stems[source.path.stem] == 1
        is_loose = _is_loose_page(source, count)
        pages = folders.get(source.path.parent, []) if is_loose else [(source.path, n) for n in range(count)]
        samples = _samples(pages) if job.is_auto else ()
        for index in range(count):
            name = numbered_name(source.name, index, count)
            numbers[document] += 1
            layout = layouts.find(source, name, index, in_any_folder=unique) if layouts else None
            problem = None
            if count > 1 and folded(name) in taken:
                problem = f"{source.path}: page {index + 1} and another file would both be {name}: rename one"
            elif layouts and not layout:
                problem = f"{source.path}: {job.layout_from} has no layout named {name}"
            existing = {
                v: files.find(source, name, index, in_any_folder=unique) for v, files in others.items()
            }
            yield Task(
                name, source.path, document, index, numbers[document], layout, existing, problem, samples
            )


def _samples(pages: Sequence[tuple[Path, int]]) -> tuple[tuple[Path, int], ...]:
    """The middle first: a book's ends are covers and blank pages. A page alone stands for itself."""
    places = [len(pages) * quarters // 4 for quarters in (2, 1, 3) if len(pages) > 1]
    return tuple(dict.fromkeys(pages[place] for place in places))


def _is_loose_page(source: Source, pages: int) -> bool:
    """Whether its document is its folder."""
    return bool(source.folder) and pages == 1 and source.path.suffix.lower() != ".pdf"


class _DocumentNames:
    """A folder and a PDF of one name are two documents, and the later gets a number."""

    def __init__(self) -> None:
        self._owners: dict[str, Path] = {}

    def of(self, source: Source, pages: int) -> str:
        if source.folder and _is_loose_page(source, pages):
            wanted, owner = source.folder, source.path.parent.absolute()
        else:
            wanted, owner = source.name, source.path.absolute()
        name, number = wanted, 1
        while self._owners.setdefault(folded(name), owner) != owner:
            number += 1
            name = f"{wanted}-{number}"
        return name
