"""Joins the words that are broken at a page's end, which no page can do alone."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ocrfuse.formats.running_text import is_running_text
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Block, Line, Page, Region, Word


def join_across_pages(pages: Iterable[Page]) -> Iterator[Page]:
    """The same pages. One is held back until the text goes on, which may be past a plate or a blank."""
    held: list[Page] = []
    last = None
    for page in pages:
        if words := _running_words(page):
            if last:
                _join(last, words[0])
            yield from held
            held, last = [], words[-1]
        held.append(page)
    yield from held


def _running_words(page: Page) -> list[Word]:
    blocks = (block for region in page.regions for block in region.blocks if is_running_text(region, block))
    return [word for block in blocks for line in block.lines for word in line.words]


def _join(first: Word, second: Word) -> None:
    if any(word.hyphenation and word.hyphenation.whole for word in (first, second)):
        return
    # Tried on copies, as if they stood on two lines of one page.
    end, start = replace(first, hyphenation=None), replace(second, hyphenation=None)
    mark_hyphenation(Page([Region([Block([Line([end]), Line([start])])])]))
    if end.hyphenation and end.hyphenation.whole:
        first.hyphenation, second.hyphenation = end.hyphenation, start.hyphenation
