"""The pages of a run, each with all that a worker needs to know about it."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import source_names
from ocrfuse.export.makers import check_pdf_output
from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.files.names import best_file, numbered_name, ocr_files, page_name
from ocrfuse.formats.images import HEIF_SUFFIXES
from ocrfuse.formats.scans import count_pages
from ocrfuse.model.errors import InputError, OcrfuseError, UsageError
from ocrfuse.pipeline.batch.inputs import Source, folded
from ocrfuse.pipeline.page.inputs import OcrPage
from ocrfuse.runfolder.report import PageReport

_MAY_HOLD_PAGES = {".tif", ".tiff", ".pdf", *HEIF_SUFFIXES}

AnyPage = TypeVar("AnyPage")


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
    completes: tuple[str, ...] = ()  # the documents that have no page after this one
    is_listed: bool = False  # by a METS file or a IIIF manifest
    label: str | None = None  # that it gives the page
    url: str | None = None  # that the scan was downloaded from
    agreement: dict[str, Counter[str]] = field(default_factory=dict)  # by transcript, on the first pages

    @property
    def inputs(self) -> list[Path]:
        return [self.path, *(file.path for file in (self.layout, *self.existing.values()) if file)]

    def recipe(self, settings: str) -> str:
        files = [file and [stamp(file.path), file.index] for file in (self.layout, *self.existing.values())]
        label = [self.label] if self.label else []
        return fingerprint(settings, stamp(self.path), self.index, self.number, files, *label)

    def report(self, error: OcrfuseError | None = None) -> PageReport:
        report = PageReport(
            self.name, str(self.path), self.document, self.index + 1, label=self.label, url=self.url
        )
        if error:
            is_named = any(str(path) in str(error) for path in self.inputs)
            cause = str(error) if is_named else f"{self.path}: {error}"
            if self.is_listed:
                cause = self.name + (f" ({self.label})" if self.label else "") + f": {error}"
            report.status, report.error, report.exit_code = "failed", cause, error.exit_code
        return report


class OcrFiles:
    """A folder of OCR files, paired with the scans by name, or one file for the one scan."""

    def __init__(self, path: Path, scans: int, *, transcriptions: bool = False) -> None:
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
        self._transcriptions = transcriptions
        self._only = path if path.is_file() and scans == 1 else None
        self._files = {page_name(path): [path]}
        if path.is_dir():
            self._files = ocr_files(path, transcripts=not transcriptions)
        if not self._files and not transcriptions:
            raise UsageError(f"{path}: holds no OCR files")

    def find(self, source: Source, name: str, index: int, *, in_any_folder: bool = True) -> OcrPage | None:
        keys = [(name, 0), (source.name, index)]
        return self.first(keys + [(Path(name).name, 0), (source.path.stem, index)] * in_any_folder, index)

    def first(self, keys: Sequence[tuple[str, int]], index: int) -> OcrPage | None:
        """Each key is a file's name and a page of that file. `index` is the page of the one file."""
        for key, page in keys:
            if files := self._files.get(unicodedata.normalize("NFC", key)):
                return OcrPage(best_file(files, transcription=self._transcriptions), page)
        return OcrPage(self._only, index) if self._only else None


class ExistingOcr:
    """The job's `layout_from` and `vote_with`. A wrong path is raised at once."""

    def __init__(self, job: Job, scans: int) -> None:
        self._folder = job.layout_from
        self._layouts = OcrFiles(job.layout_from, scans) if job.layout_from else None
        self._voters = {
            name: OcrFiles(path, scans)
            for name, path in zip(source_names(job.vote_with), job.vote_with, strict=True)
        }

    def added_to(self, task: Task, find: Callable[[OcrFiles], OcrPage | None]) -> Task:
        layout, problem = find(self._layouts) if self._layouts else None, task.problem
        if self._layouts and not layout:
            problem = problem or f"{task.path}: {self._folder} has no layout named {task.name}"
        existing = {name: find(files) for name, files in self._voters.items()}
        return replace(task, layout=layout, existing=existing, problem=problem)


def plan(job: Job, sources: Sequence[Source]) -> Iterator[Task]:
    """A wrong path is raised at once. The tasks come lazily, since counting pages opens a file."""
    return file_tasks(job, sources, ExistingOcr(job, len(sources)))


def file_tasks(
    job: Job, sources: Sequence[Source], existing: ExistingOcr, others: Sequence[str] = ()
) -> Iterator[Task]:
    """`others` are the names of the run's other documents."""
    taken = {folded(source.name) for source in sources}
    stems = Counter(source.path.stem for source in sources)
    documents = _DocumentNames(sources, others)
    numbers: Counter[str] = Counter()
    folders: dict[Path, list[tuple[Path, int]]] = {}
    for source in sources if job.is_auto else ():
        if _is_loose_page(source, 1):
            folders.setdefault(source.path.parent, []).append((source.path, 0))
    for source in sources:
        count, unreadable = 1, None
        try:
            if set(job.format) <= {"pdf", "pdfa"}:  # reading it would be in vain
                check_pdf_output(job, source.path)
            count = count_pages(source.path) if source.path.suffix.lower() in _MAY_HOLD_PAGES else 1
        except InputError as error:
            unreadable = str(error)
        document, completed = documents.of(source, count)
        # Where two folders each have a `p1`, a file of that bare name may be for either.
        unique = stems[source.path.stem] == 1
        is_loose = _is_loose_page(source, count)
        pages = folders.get(source.path.parent, []) if is_loose else [(source.path, n) for n in range(count)]
        samples = sample_pages(pages) if job.is_auto else ()
        for index in range(count):
            name, problem = numbered_name(source.name, index, count), unreadable
            numbers[document] += not unreadable
            if count > 1 and folded(name) in taken:
                problem = f"{source.path}: page {index + 1} and another file would both be {name}: rename one"
            task = Task(name, source.path, document, index, numbers[document], problem=problem)
            task = replace(task, samples=samples, completes=completed if index == count - 1 else ())
            find = partial(OcrFiles.find, source=source, name=name, index=index, in_any_folder=unique)
            yield existing.added_to(task, find)


def sample_pages(pages: Sequence[AnyPage]) -> tuple[AnyPage, ...]:
    """The middle first: a book's ends are covers and blank pages. A page alone stands for itself."""
    places = [len(pages) * quarters // 4 for quarters in (2, 1, 3) if len(pages) > 1]
    return tuple(dict.fromkeys(pages[place] for place in places))


def _is_loose_page(source: Source, pages: int) -> bool:
    """Whether its document is its folder."""
    return bool(source.folder) and pages == 1 and source.path.suffix.lower() != ".pdf"


class _DocumentNames:
    """A folder and a PDF of one name are two documents, and the later gets a number."""

    def __init__(self, sources: Sequence[Source], taken: Sequence[str]) -> None:
        self._owners: dict[str, object] = dict.fromkeys(map(folded, taken))
        self._last = {_folder_of(source): source for source in sources if _is_loose_page(source, 1)}
        self._open: dict[object, str] = {}  # by folder

    def of(self, source: Source, pages: int) -> tuple[str, tuple[str, ...]]:
        """The file's document, and the documents that end with this file."""
        folder, completed = _folder_of(source), []
        if source.folder and _is_loose_page(source, pages):
            name = self._open[folder] = self._claim(source.folder, folder)
        else:
            completed.append(name := self._claim(source.name, source.path.absolute()))
        # A folder's last image may prove to have several pages, and so to be a document of its own.
        if self._last.get(folder) is source and folder in self._open:
            completed.append(self._open.pop(folder))
        return name, tuple(completed)

    def _claim(self, wanted: str, owner: object) -> str:
        name, number = wanted, 1
        while self._owners.setdefault(folded(name), owner) != owner:
            number += 1
            name = f"{wanted}-{number}"
        return name


def _folder_of(source: Source) -> tuple[str | None, Path]:
    return source.folder, source.path.parent.absolute()
