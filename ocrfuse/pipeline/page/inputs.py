"""What one page is read from."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ocrfuse import formats
from ocrfuse.formats.images import Scan
from ocrfuse.formats.reading import read_source
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError
from ocrfuse.vote.column import Voter


@dataclass(frozen=True)
class OcrPage:
    """An existing OCR file, and which of its pages is meant."""

    path: Path
    index: int = 0

    @property
    def is_pdf(self) -> bool:
        return self.path.suffix.lower() == ".pdf"

    def read(self) -> Page:
        if self.is_pdf:
            from ocrfuse.formats.pdf.own_text import read_page

            return read_page(self.path, self.index)
        return self._page(formats.read(self.path).pages)

    def read_as_source(self) -> tuple[Page, list[str]]:
        """With the loops that were cut from it."""
        if self.is_pdf:
            return self.read(), []
        source = read_source(self.path)
        return self._page(source.document.pages), source.loops.get(self.index, [])

    def _page(self, pages: list[Page]) -> Page:
        if self.index >= len(pages):
            raise InputError(f"{self.path}: it has no page {self.index + 1}")
        return pages[self.index]


@dataclass(frozen=True)
class PageInput:
    scan: Scan
    name: str  # of the scan's file
    number: int  # within its document
    layout: Page | None = None  # the user's own lines, from --layout-from
    existing: dict[Voter, OcrPage | None] = field(default_factory=dict)  # None where a source lacks the page
    agreement: dict[str, Counter[str]] = field(default_factory=dict)  # by transcript, on earlier pages
