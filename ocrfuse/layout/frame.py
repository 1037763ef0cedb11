"""The frame in which layout works: every line is horizontal there, and runs from left to right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.rotation import mirror_page, turn_page
from ocrfuse.model import Line, Page, Region
from ocrfuse.model.copies import copy_page
from ocrfuse.model.writing import WritingSystem


@dataclass(frozen=True)
class Frame:
    quarters: int  # by which the text is turned on the page, counter-clockwise
    is_mirrored: bool

    @classmethod
    def of(cls, writing: WritingSystem, quarters: int = 0) -> "Frame":
        return cls(quarters, writing.direction == "RTL")

    def into(self, page: Page) -> Page:
        if self.quarters or self.is_mirrored:
            turn_page(page := copy_page(page, glyphs=True), -self.quarters, mark=True)
        if self.is_mirrored:
            mirror_page(page)
        return page

    def back(self, page: Page) -> Page:
        """For a page that `into` gave, or that was made of its parts."""
        if self.is_mirrored:
            mirror_page(page)
        turn_page(page, self.quarters, mark=True)
        return page

    def ink(self, ink: PageInk, lines: Sequence[Line]) -> PageInk:
        """The page's ink in this frame. `lines` are already in it."""
        if (self.quarters or self.is_mirrored) and self not in ink.in_frames:
            step = -1 if self.is_mirrored else 1
            pixels, scan = (np.rot90(image, -self.quarters)[:, ::step] for image in (ink.pixels, ink.scan))
            ink.in_frames[self] = PageInk(pixels, [replace(line) for line in lines], scan)
        return ink.in_frames.get(self, ink)


def by_direction(page: Page, writing: WritingSystem) -> Iterator[tuple[Frame, Page]]:
    """The horizontal part of the page and then that of each other direction, each in its frame."""

    def direction(region: Region) -> int:
        return round((region.blocks[0].rotation or 0) / 90) if region.blocks else 0

    for quarters in range(4):
        regions = [region for region in page.regions if direction(region) == quarters]
        if regions or not quarters:
            frame = Frame.of(writing, quarters)
            yield frame, frame.into(replace(page, regions=regions))
