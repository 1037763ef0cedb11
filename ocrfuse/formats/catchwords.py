"""Checks catchwords against the next page. One page alone cannot tell a catchword from a short last line."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from string import punctuation

from rapidfuzz.distance import Levenshtein

from ocrfuse.formats.running_text import is_running_text, role_of, words_of
from ocrfuse.model import Area, Block, Hyphenation, Page, Region, Role, Word
from ocrfuse.model.copies import copy_page
from ocrfuse.model.roles import BLANK_BODY
from ocrfuse.model.tree import OPERATOR

LETTERS_PER_MISREADING = 4


def with_catchwords_checked(pages: Iterable[Page]) -> Iterator[Page]:
    """The pages, with false catchwords as text. One is held back until the text goes on, as past a plate."""
    held: list[Page] = []
    for page in pages:
        if _running_text(page):
            yield from (_checked(earlier, page) for earlier in held)
            held = []
        held.append(page)
    yield from (_checked(earlier, Page()) for earlier in held)


def _running_text(page: Page) -> list[Block]:
    return [block for region in page.regions for block in region.blocks if is_running_text(region, block)]


def _letters(words: list[Word]) -> str:
    return "".join(filter(str.isalnum, "".join(word.text for word in words).casefold()))


def _checked(page: Page, following: Page) -> Page:
    # Footnotes that run on have a catchword of their own.
    firsts = _running_text(following)[:1] + [b for b in following.blocks if role_of(b) == Role.FOOTNOTE][:1]

    def is_false(block: Block) -> bool:
        if role_of(block) != Role.CATCHWORD or block.source == OPERATOR or not (words := words_of(block)):
            return False
        own = _letters(words)
        allowed = len(own) // LETTERS_PER_MISREADING
        # The next page may lack its drop capital.
        starts = (_letters(words_of(first))[: len(own) - missing] for first in firsts for missing in (0, 1))
        return not (own and any(Levenshtein.distance(own, start) <= allowed for start in starts))

    if not any(map(is_false, page.blocks)):
        return page
    page = copy_page(page)
    for region, block in [(r, b) for r in page.regions for b in r.blocks if is_false(b)]:
        block.role, page.role = Role.PARAGRAPH, None if page.role == BLANK_BODY else page.role
        if region.area != Area.BODY:
            region.blocks = [other for other in region.blocks if other is not block]
            ends = (n for n, r in enumerate(page.regions, 1) if r.area in (Area.TOP_MARGIN, Area.BODY))
            page.regions.insert(max(ends, default=0), Region([block], box=block.box))
    # A word that seemed to go on in the next page ends here.
    for last, first in pairwise(w for b in _running_text(page) for line in b.lines for w in line.words):
        if last.hyphenation == Hyphenation(1) and first.text[:1].islower():
            whole = last.text[:-1] + first.text.rstrip(punctuation)
            last.hyphenation, first.hyphenation = Hyphenation(1, whole), Hyphenation(2, whole)
    return page
