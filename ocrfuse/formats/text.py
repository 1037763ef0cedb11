"""Plain text: a blank line ends a block, and a form feed ends a page."""

import re

from ocrfuse.formats.running_text import plain_text, words_of
from ocrfuse.formats.words import tokens
from ocrfuse.model import Block, Document, Line, Page, Region, Word
from ocrfuse.model.errors import InputError
from ocrfuse.model.tables import has_cells, table_rows

MAX_CHARACTERS = 10_000_000
MAX_PAGES = 100_000

_LINE_END = re.compile("\r*\n|[\r\x0b\x85\u2028\u2029]")


def read(content: str) -> Document:
    return Document([_page(text, number) for number, text in enumerate(page_texts(content), 1)])


def page_texts(content: str) -> list[str]:
    if len(content) > MAX_CHARACTERS or content.count("\f") > MAX_PAGES:
        raise InputError(f"past the limit of {MAX_CHARACTERS:,} characters or {MAX_PAGES:,} pages of text")
    texts = content.rstrip("\x1a").split("\f")  # DOS ends a file with Ctrl-Z
    if len(texts) > 1 and not texts[-1].strip():
        texts.pop()
    return texts


def _page(text: str, number: int) -> Page:
    blocks = [Block()]
    for row in _LINE_END.split(text):
        if words := tokens(row):
            blocks[-1].lines.append(Line([Word(word) for word in words]))
        elif blocks[-1].lines:
            blocks.append(Block())
    return Page([Region([block]) for block in blocks if block.lines], number=number)


def render(document: Document, *, glyphs: bool = False) -> bytes:
    page_end = "\f" if len(document.pages) > 1 else ""
    return "".join(_page_text(page) + page_end for page in document.pages).encode("utf-8", "replace")


def _page_text(page: Page) -> str:
    return "\n".join(text for region in page.regions for text in _paragraphs(region) if text)


def _paragraphs(region: Region) -> list[str]:
    """A table is one, with a line for each row."""
    if has_cells(region):
        rows = ([word for _, block in row for word in words_of(block)] for row in table_rows(region))
        return ["".join(f"{plain_text(words)}\n" for words in rows if words)]
    return ["".join(f"{line.text}\n" for line in block.lines if line.words) for block in region.blocks]
