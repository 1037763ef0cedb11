"""Write a document's logical text as Markdown: headings, paragraphs, lists, tables, notes and captions."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import median

from ocrfuse.formats.catchwords import with_catchwords_checked
from ocrfuse.formats.markdown.inline import inline
from ocrfuse.formats.running_text import (
    has_marker,
    is_running_text,
    role_of,
    runs_on,
    spans,
    starts_item,
    words_of,
)
from ocrfuse.model import Area, Block, Document, Font, Page, Region, Role, Word
from ocrfuse.model.roles import FURNITURE, NOTATIONS
from ocrfuse.model.tables import cell_grid, has_cells

TITLE_SIZE = 1.5  # of the page's usual type; a heading so large is of the first level
_BULLET = re.compile("[•●○◦▪■□◆►▶➢✓]")
_DASH_OR_NUMBER = re.compile(r"[-–]|(\d{1,3})[.)]")  # these also start ordinary lines
_BOLD = Font(bold=True)

_Calls = Mapping[str, str]


def render(document: Document, *, glyphs: bool = False) -> bytes:
    return render_pages(with_catchwords_checked(document.pages))


def render_pages(pages: Iterable[Page]) -> bytes:
    text = _MarkdownText()
    for number, page in enumerate(pages, 1):
        text.page(page, number)
    text.close()
    return "".join(f"{block}\n\n" for block in text.blocks).removesuffix("\n").encode("utf-8", "replace")


@dataclass
class _Paragraph:
    marker: str  # of a list's item, with its space
    parts: list[tuple[list[Word], _Calls]]  # on each page
    asides: list[str] = field(default_factory=list)  # what interrupts it, and will follow it


class _MarkdownText:
    def __init__(self) -> None:
        self.blocks: list[str] = []
        self._open: _Paragraph | None = None
        self._last_marker = ""
        self._is_marked = False  # whether the open paragraph begins with a printed marker

    def page(self, page: Page, number: int) -> None:
        calls = _calls(page, number)
        sizes = [
            block.font.size for block in page.blocks for _ in block.lines if block.font and block.font.size
        ]
        notes = dict(calls)
        for region in page.regions:
            if has_cells(region):
                self._aside(_table(region, calls))
                continue
            for block in _with_labels_joined(region.blocks):
                if role_of(block) in NOTATIONS and not block.lines:
                    self.close()
                    self._add(rf"*\[{role_of(block)}\]*")
                elif not is_running_text(region, block):
                    self._aside(_aside(region, block, calls, notes))
                elif role_of(block) == Role.HEADING:
                    self.close()
                    size = block.font and block.font.size
                    level = block.level or (1 if size and size >= TITLE_SIZE * median(sizes) else 2)
                    self._add(f"{'#' * level} {inline(words_of(block), within=_BOLD, calls=calls)}")
                else:
                    for words, is_item in _items(block):
                        self._paragraph(words, is_item, calls, is_listed=role_of(block) == Role.LIST_ITEM)

    def close(self) -> None:
        """End the open paragraph."""
        if paragraph := self._open:
            self._open, text = None, ""
            for words, calls in paragraph.parts:
                text += " " * bool(text) + inline(words, calls=calls)
            self._add(paragraph.marker + text, paragraph.marker)
            for aside in paragraph.asides:
                self._add(aside)

    def _paragraph(self, words: list[Word], is_item: bool, calls: _Calls, *, is_listed: bool) -> None:
        """A list's item with no marker of Markdown's gets a bullet, unless it is the rest of a marked one."""
        may_run_on = not (is_item or (is_listed and starts_item(words, self._is_marked)))
        if self._open and may_run_on and runs_on(self._open.parts[-1][0][-1], words[0]):
            before, known = self._open.parts[-1]
            # Its first word goes with the part before, in case that ends with the word's first half.
            before += words if known is calls else words[:1]
            self._open.parts += [(words[1:], calls)] if known is not calls and words[1:] else []
            return
        self.close()
        marker = self._marker(words[0].text) if is_item else ""
        self._open = _Paragraph(
            marker or "- " * (is_listed and not is_item), [(words[bool(marker) :], calls)]
        )
        self._is_marked = has_marker(words)

    def _marker(self, printed: str) -> str:
        """None for a number out of sequence, which Markdown would change."""
        if not printed[0].isdigit():
            return "- "
        last = self._last_marker[:-2]
        return f"{printed} " if not last.isdigit() or int(printed[:-1]) == int(last) + 1 else ""

    def _aside(self, text: str) -> None:
        if text and self._open:
            self._open.asides.append(text)
        elif text:
            self._add(text)

    def _add(self, text: str, marker: str = "") -> None:
        if marker and marker[-2:] == self._last_marker[-2:]:
            self.blocks[-1] += f"\n{text}"
        else:
            self.blocks.append(text)
        self._last_marker = marker


def _with_labels_joined(blocks: list[Block]) -> Iterator[Block]:
    """A picture's labels make one quotation."""
    for are_labels, run in groupby(blocks, lambda block: block.role == Role.LABEL):
        own = list(run)
        yield from [Block([line for b in own for line in b.lines], role=Role.LABEL)] if are_labels else own


def _items(block: Block) -> Iterator[tuple[list[Word], bool]]:
    """The words of each paragraph or item, and whether the first is an item's bullet or number."""
    words: list[Word] = []
    is_item = False
    for line in block.lines:
        own = words_of(replace(block, lines=[line]))
        first = own[0].text if len(own) > 1 else ""
        may_start = is_item or not words or words[-1].text.endswith(":")
        if _BULLET.fullmatch(first) or (may_start and _DASH_OR_NUMBER.fullmatch(first)):
            if words:
                yield words, is_item
            words, is_item = [], True
        words += own
    yield words, is_item


def _note_mark(block: Block) -> str | None:
    words = words_of(block)
    return words[0].text.strip("().") if role_of(block) == Role.FOOTNOTE and len(words) > 1 else None


def _calls(page: Page, number: int) -> dict[str, str]:
    """A label for each mark that is both raised in the text and at the start of a footnote."""
    marks = [mark for block in page.blocks if (mark := _note_mark(block))]
    texts = (block for block in page.blocks if marks and role_of(block) not in {Role.FOOTNOTE, *FURNITURE})
    raised = {text for block in texts for text, font in spans(words_of(block)) if font.superscript}
    return {mark: f"{number}-{index}" for index, mark in enumerate(marks, 1) if mark in raised}


def _aside(region: Region, block: Block, calls: _Calls, notes: dict[str, str]) -> str:
    """`notes` are the calls whose footnote is still to come."""
    words, role = words_of(block), role_of(block)
    if block.is_unread:
        return r"*\[illegible\]*"
    is_margin = region.area in (Area.TOP_MARGIN, Area.BOTTOM_MARGIN) and role != Role.FOOTNOTE
    if not words or role in FURNITURE or is_margin:
        return ""
    if label := notes.pop(_note_mark(block) or "", None):
        return f"[^{label}]: {inline(words[1:])}"
    if role == Role.CAPTION:
        return f"*{inline(words, within=Font(italic=True, bold=True), calls=calls)}*"
    # Programs hide a footnote that nothing calls, so it is quoted like a marginal note.
    return f"> {inline(words, calls=calls)}"


def _table(region: Region, calls: _Calls) -> str:
    """Markdown's tables have no spans, and just one header row."""
    head, *body = (
        [
            inline(words_of(block), within=None if number else _BOLD, calls=calls, starts_line=False)
            for block in row
        ]
        for number, row in enumerate(cell_grid(region))
    )
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))
