"""What one page is read from."""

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

    def read(self) -> Page:
        return self._page(formats.read(self.path).pages)

    def read_as_source(self) -> tuple[Page, list[str]]:
        """With the loops that were cut from it."""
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
