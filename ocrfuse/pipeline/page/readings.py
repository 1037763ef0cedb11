"""Everything that was read on one page, line by line, ready for the vote."""

from dataclasses import dataclass, field

from ocrfuse.layout.drop_capitals import DropCapital
from ocrfuse.layout.line_images import LineImage
from ocrfuse.layout.matching.common_layout import Dealt, gather
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.rotation import turn_page, turned_strip
from ocrfuse.model import Glyph, Line, Page
from ocrfuse.vote.column import Voter


@dataclass(frozen=True)
class Sheet:
    """What a page's structure is worked out from, besides its words."""

    ink: PageInk  # of the upright page
    initials: list[DropCapital]
    languages: list[str]
    quarters: int  # by which the scan is turned from upright, counter-clockwise


@dataclass
class Evidence:
    page: Page  # the common lines
    readings: dict[Voter, Dealt] = field(default_factory=dict)
    # By the line's id(). Where a line has a strip, its glyphs' boxes are in the strip's pixels.
    strips: dict[int, LineImage] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)  # by engine, for what was not in the cache
    keeps_lines: bool = False  # they are the user's: none is added or dropped
    sheet: Sheet | None = None  # where the lines were found in the scan

    @property
    def voters(self) -> list[Voter]:
        return sorted(self.readings, key=lambda voter: voter.name)

    def of_line(self, line: Line) -> list[list[Glyph]]:
        return [self.readings[voter].get(id(line), []) for voter in self.voters]

    def add_page(self, voter: Voter, reading: Page) -> None:
        """Match a whole-page reading, in the same coordinates, to the common lines."""
        quarters = self.sheet.quarters if self.sheet else 0
        if quarters:  # matching takes lines to be level
            reading.width, reading.height = self.page.width, self.page.height
        for page in (self.page, reading):
            turn_page(page, -quarters)
        dealt = self.readings[voter] = gather(self.page, reading, add_lines=not self.keeps_lines)
        turn_page(self.page, quarters)
        for key, glyphs in dealt.items():
            if strip := self.strips.get(key):
                strip = turned_strip(strip, -quarters) if quarters else strip
                for glyph in glyphs:
                    glyph.box = glyph.box and strip.from_page(glyph.box)
