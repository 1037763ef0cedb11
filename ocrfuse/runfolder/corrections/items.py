"""The things that an operator moves, deletes or gives a role, and how they are found in another run."""

from dataclasses import astuple, dataclass

from rapidfuzz.distance import Indel

from ocrfuse.formats.building import extent
from ocrfuse.model import Block, Box, Medium, Page, Region
from ocrfuse.model.geometry import share_inside
from ocrfuse.runfolder.corrections.edits import BlockPlace, Content
from ocrfuse.runfolder.corrections.places import NOWHERE, box_of

_SAME_PLACE = 0.6  # of each box's area, inside the other
_MOSTLY = 0.5  # of an area
_SAME_TEXT = 0.75  # two unrelated paragraphs have a similarity of about 0.45
_SPECK = 4  # characters; engines read a speck differently each time


@dataclass(frozen=True, eq=False)
class PageItem:
    """One block or, with no `block`, a whole table."""

    region: Region
    block: Block | None

    @property
    def blocks(self) -> list[Block]:
        return [self.block] if self.block else self.region.blocks

    @property
    def box(self) -> Box:
        return extent(self.block or self.region) or NOWHERE

    @property
    def text(self) -> str:
        return " ".join(line.text for block in self.blocks for line in block.lines if line.words)

    @property
    def content(self) -> Content:
        if not self.block:
            return "table"
        if self.block.is_unread:
            return "unread"
        return "text" if self.block.lines or self.block.medium == Medium.TEXT else "picture"

    @property
    def place(self) -> BlockPlace:
        return BlockPlace(content=self.content, box=astuple(self.box), text=self.text)


def items_of(page: Page) -> list[PageItem]:
    """In reading order."""
    return [
        PageItem(region, block)
        for region in page.regions
        if region.blocks
        for block in ([None] if region.medium == Medium.TABLE else region.blocks)
    ]


def find_item(page: Page, place: BlockPlace, box: Box) -> PageItem | None:
    """`box` is the place's, in this page's coordinates. A block that was split or merged is not found."""
    found = [
        (fit, item)
        for item in items_of(page)
        if item.content == place.content
        and (fit := _fit(item.box, box)) >= _SAME_PLACE
        and _is_same_text(item.text, place.text)
    ]
    return max(found, key=lambda pair: pair[0])[1] if found else None


def has_words_outside(item: PageItem, box: Box) -> bool:
    lines = (line for block in item.blocks for line in block.lines)
    return item.box != box and any(
        share_inside(box_of(word, line), box) < _MOSTLY for line in lines for word in line.words
    )


def is_gone(page: Page, place: BlockPlace, box: Box) -> bool:
    """Whether this run has nothing of that sort there."""
    if place.text:
        boxes = [box_of(word, line) for line in page.lines for word in line.words]
    else:
        boxes = [item.box for item in items_of(page) if item.content == place.content]
    return all(max(share_inside(other, box), share_inside(box, other)) < _MOSTLY for other in boxes)


def _fit(a: Box, b: Box) -> float:
    """A rule's box may have no area, so equal boxes fit best whatever they share."""
    return 2 if a == b else min(share_inside(a, b), share_inside(b, a))


def _is_same_text(a: str, b: str) -> bool:
    return max(len(a), len(b)) <= _SPECK or Indel.normalized_similarity(a, b) >= _SAME_TEXT
