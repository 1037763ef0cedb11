"""What became of each page of a run."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args

from ocrfuse.model.errors import EngineError, InputError

VERSION = 1
Status = Literal["done", "skipped", "degraded", "failed"]
RunState = Literal["running", "stopped", "finished"]


@dataclass(slots=True)
class PageReport:
    name: str
    input: str
    document: str  # the multi-page file, or the folder of single pages, that it belongs to
    page: int = 1  # within the input file
    status: Status = "done"
    seconds: float = 0.0
    engines: list[str] = field(default_factory=list)  # those that voted
    words: int = 0
    doubtful_words: int = 0
    estimated_accuracy: float | None = None  # the expected share of its words, read or not, that are right
    outputs: list[str] = field(default_factory=list)  # relative to the output folder
    error: str | None = None
    exit_code: int = 0
    unread_lines: int = 0  # that look like text, and that no engine could read
    unread_words: int = 0  # in those, going by their length
    languages: list[str] = field(default_factory=list)  # that it was read in
    suggested_languages: list[str] = field(default_factory=list)  # if it would read better in others
    foreign_words: int = 0  # marked as doubtful, for being in a script that was not asked for
    reliability: dict[str, float] = field(default_factory=dict)  # by transcript: the sure words that it has
    dropped: dict[str, str] = field(default_factory=dict)  # by each transcript that was of no use: the cause
    left_out: list[dict[str, str]] = field(default_factory=list)  # each with its source, reason and text
    tokens: dict[str, int] = field(default_factory=dict)  # prompt and completion, of uncached replies
    label: str | None = None  # from a METS file or a IIIF manifest
    url: str | None = None  # that the input was downloaded from
    agreement: dict[str, dict[str, int]] = field(default_factory=dict)  # the counts behind `reliability`
    not_text: list[dict[str, Any]] = field(default_factory=list)  # dropped lines: reason, text and box
    layout_confidence: float | None = None  # the probability that its text is in the right order


@dataclass(slots=True)
class DocumentReport:
    """The files that are made from a whole document."""

    outputs: list[str] = field(default_factory=list)
    error: str | None = None
    exit_code: int = 0
    notes: list[str] = field(default_factory=list)


@dataclass
class Report:
    output: Path
    pages: list[PageReport] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0
    document_files: dict[str, DocumentReport] = field(default_factory=dict)
    passed_over: dict[str, str] = field(default_factory=dict)  # by each input that was not read: the reason

    @property
    def estimated_accuracy(self) -> float | None:
        return mean_accuracy(self.pages)

    @property
    def exit_code(self) -> int:
        """The gravest: an unreadable input, then an unwritten file, then an engine's failure."""
        codes = {page.exit_code for page in self.pages}
        codes = (codes | {files.exit_code for files in self.document_files.values()}) - {0}
        return min(
            codes, key=lambda code: (code == EngineError.exit_code, code != InputError.exit_code), default=0
        )

    @property
    def counts(self) -> Counter[str]:
        return Counter(page.status for page in self.pages)

    @property
    def tokens(self) -> Counter[str]:
        """Those that this run spent."""
        spent = (page.tokens for page in self.pages if page.tokens and page.status != "skipped")
        return sum(map(Counter, spent), Counter())

    @property
    def documents(self) -> dict[str, list[PageReport]]:
        documents: dict[str, list[PageReport]] = {}
        for page in self.pages:
            documents.setdefault(page.document, []).append(page)
        return documents

    def as_json(self, state: RunState = "finished") -> bytes:
        counts = self.counts
        head = {
            "format": "ocrfuse-report",
            "version": VERSION,
            "state": state,
            "seconds": round(self.seconds, 1),
            "counts": {status: counts[status] for status in get_args(Status)},
            "estimated_accuracy": self.estimated_accuracy,
            "unread_lines": sum(page.unread_lines for page in self.pages),
            "tokens": self.tokens,
            "passed_over": [{"input": name, "reason": reason} for name, reason in self.passed_over.items()],
            "documents": [
                {"name": name, "pages": len(pages), "estimated_accuracy": mean_accuracy(pages)}
                | {"languages": main_languages(pages)}
                | asdict(self.document_files.get(name, DocumentReport()))
                for name, pages in self.documents.items()
            ],
        }
        # A page a line: quick to build for a whole collection, and to search.
        keys = [key.name for key in fields(PageReport)]  # `asdict` would take several times as long
        pages = ",\n".join(json.dumps({key: getattr(page, key) for key in keys}) for page in self.pages)
        return f'{json.dumps(head, indent=1)[:-2]},\n "pages": [\n{pages}\n ]\n}}\n'.encode()


def some_names(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def main_languages(pages: Iterable[PageReport]) -> list[str]:
    """Those in which most of the words were read."""
    words: Counter[tuple[str, ...]] = Counter()
    for page in pages:
        if page.languages:
            words[tuple(page.languages)] += page.words
    return list(max(words, key=words.__getitem__, default=()))


def mean_accuracy(pages: Iterable[PageReport]) -> float | None:
    """The mean over words, not over pages."""
    rated = [
        (page.words + page.unread_words, page.estimated_accuracy)
        for page in pages
        if page.estimated_accuracy is not None
    ]
    words = sum(count for count, _ in rated)
    return round(sum(count * accuracy for count, accuracy in rated) / words, 4) if words else None
