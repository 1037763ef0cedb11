"""Everything that was read on one page, line by line, ready for the vote."""

from dataclasses import dataclass, field

from ocrfuse.layout.gathering import Dealt, gather
from ocrfuse.layout.strips import Strip
from ocrfuse.model import Glyph, Line, Page
from ocrfuse.vote.election import Voter


@dataclass
class Evidence:
    page: Page  # the common lines
    readings: dict[Voter, Dealt] = field(default_factory=dict)
    # By the line's id(). Where a line has a strip, its glyphs' boxes are in the strip's pixels.
    strips: dict[int, Strip] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)  # by engine, for what was not in the cache
    keeps_lines: bool = False  # they are the user's: none is added or dropped

    @property
    def voters(self) -> list[Voter]:
        return sorted(self.readings, key=lambda voter: voter.name)

    def of_line(self, line: Line) -> list[list[Glyph]]:
        return [self.readings[voter].get(id(line), []) for voter in self.voters]

    def add_page(self, voter: Voter, reading: Page) -> None:
        """Match a whole-page reading, in the same coordinates, to the common lines."""
        dealt = self.readings[voter] = gather(self.page, reading, add_lines=not self.keeps_lines)
        for key, glyphs in dealt.items():
            if strip := self.strips.get(key):
                for glyph in glyphs:
                    glyph.box = glyph.box and strip.from_page(glyph.box)
