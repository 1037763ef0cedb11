"""Tells running titles from headings by a document's other pages: a running title recurs."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, repeat

from rapidfuzz import fuzz

from ocrfuse.model import Area, Block, Page, Region, Role
from ocrfuse.model.geometry import y_overlap
from ocrfuse.model.tree import OPERATOR

REACH = 4  # pages each way; left and right pages may have different titles
ALIKE = 80  # per cent, of two readings of one title


def with_running_titles_checked(pages: Iterable[Page]) -> Iterator[Page]:
    """The same pages, each held back until those that follow it have been seen."""
    window: deque[tuple[Page | None, list[str]]] = deque([(None, [])] * REACH, maxlen=2 * REACH + 1)
    for coming in chain(pages, repeat(None, REACH)):
        window.append((coming, [_key(block) for _, block in _top_blocks(coming)] if coming else []))
        if len(window) > 2 * REACH and (page := window[REACH][0]):
            _check(page, [titles for index, (_, titles) in enumerate(window) if index != REACH])
            yield page


def _top_blocks(page: Page) -> list[tuple[Region, Block]]:
    """Its running titles or, without any, a heading of one line that opens it."""
    blocks = [(r, b) for r in page.regions for b in r.blocks if b.lines and b.role != Role.PAGE_NUMBER]
    titles = [(region, block) for region, block in blocks if block.role == Role.RUNNING_TITLE]
    return titles or [(r, b) for r, b in blocks[:1] if b.role == Role.HEADING and len(b.lines) == 1]


def _key(block: Block) -> str:
    return re.sub(r"\W", "", block.lines[0].text.casefold())


def _check(page: Page, others: list[list[str]]) -> None:
    # A title beside a page number is a running title even if it changes with every page.
    numbers = [block.box for block in page.blocks if block.role == Role.PAGE_NUMBER and block.box]
    for region, block in _top_blocks(page):
        if block.source == OPERATOR:
            continue
        if block.role == Role.RUNNING_TITLE:
            is_numbered = any(block.box and y_overlap(block.box, number) > 0 for number in numbers)
            if not is_numbered and not any(fuzz.ratio(_key(block), t) >= ALIKE for o in others for t in o):
                block.role, region.area = Role.HEADING, Area.BODY
                page.role = None
        # Exactly, as `Chapter II` is very like `Chapter III`; and on both sides, as a chapter's own heading
        # recurs only after it.
        elif all(any(_key(block) in titles for titles in side) for side in (others[:REACH], others[REACH:])):
            region.blocks = [other for other in region.blocks if other is not block]
            block.role, block.level = Role.RUNNING_TITLE, None
            page.regions.insert(0, Region([block], Area.TOP_MARGIN, box=block.box))
