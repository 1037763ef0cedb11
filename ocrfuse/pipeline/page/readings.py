"""Everything that was read on one page, line by line, ready for the vote."""

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ocrfuse.layout.line_images import LineImage
from ocrfuse.layout.matching.common_layout import match_to_layout
from ocrfuse.model import Glyph, Line, Page
from ocrfuse.pipeline.page.segment import Segmentation
from ocrfuse.vote.column import Voter


@dataclass
class LineReadings:
    """A line of the common layout, with what each voter that was asked read there."""

    line: Line
    image: LineImage | None = None  # with one, the glyphs have `LineBox`es; without, boxes on the page
    glyphs: dict[Voter, list[Glyph]] = field(default_factory=dict)

    def of(self, voters: Sequence[Voter]) -> list[list[Glyph]]:
        return [self.glyphs.get(voter, []) for voter in voters]


@dataclass(frozen=True)
class LanguageCheck:
    better: list[str] = field(default_factory=list)  # the languages to read the page in, if not the run's
    foreign_words: int = 0  # marked, as being in a script that was not asked for
    is_clear: bool = False  # the page has text enough to show its language


@dataclass
class PageReadings:
    segmentation: Segmentation
    lines: list[LineReadings]  # one for each line of the layout, in its order
    voters: list[Voter] = field(default_factory=list)  # by name
    failures: dict[str, str] = field(default_factory=dict)  # by each voter that is missing: the cause
    language: LanguageCheck = field(default_factory=LanguageCheck)

    @property
    def layout(self) -> Page:
        return self.segmentation.layout

    def add_lines(self, voter: Voter, lines: Sequence[LineReadings], glyphs: Sequence[list[Glyph]]) -> None:
        """A voter's reading of some or all of the lines."""
        self.voters = sorted({*self.voters, voter}, key=lambda voter: voter.name)
        for line, reading in zip(lines, glyphs, strict=True):
            line.glyphs[voter] = reading

    def add_page(self, voter: Voter, reading: Page) -> None:
        """A voter's reading of the whole page, in the layout's coordinates. It may bring lines of its own."""
        glyphs = match_to_layout(self.layout, reading, add_lines=not self.segmentation.is_fixed)
        known = deque(self.lines)
        self.lines = [
            known.popleft() if known and known[0].line is line else LineReadings(line)
            for line in self.layout.lines
        ]
        for line, own in zip(self.lines, glyphs, strict=True):
            if line.image:
                for glyph in own:
                    glyph.box = glyph.box and line.image.from_page(glyph.box)
        self.add_lines(voter, self.lines, glyphs)

    def only(self, names: Collection[str]) -> "PageReadings":
        """As if the other voters had not taken part."""
        return replace(self, voters=[voter for voter in self.voters if voter.name in names])
