"""Everything that was read on one page, line by line, ready for the vote."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import astuple, dataclass, field, replace
from typing import Any

from ocrfuse.ink.line_image import MIN_CONTRAST, LineImage, cut_line_image
from ocrfuse.layout.matching.common_layout import match_to_layout
from ocrfuse.model import Block, Box, Glyph, Line, Page, Region
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.vote.column import Voter

MIN_INK = 0.02  # of a line's box; print has five times as much
MAX_LISTED = 1000  # characters of a passage that is left out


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


@dataclass(frozen=True)
class PageTranscript:
    """A reading without coordinates. It has its say after the engines' vote."""

    voter: Voter
    page: Page
    lines: list[Box | None] | None = None  # if it is of the lines with these boxes alone

    def covers(self, line: Line) -> bool:
        return self.lines is None or line.box in self.lines


@dataclass
class PageReadings:
    segmentation: Segmentation
    lines: list[LineReadings]  # one for each line of the layout, in its order
    voters: list[Voter] = field(default_factory=list)  # by name
    failures: dict[str, str] = field(default_factory=dict)  # by each voter that is missing: the cause
    language: LanguageCheck = field(default_factory=LanguageCheck)
    transcripts: list[PageTranscript] = field(default_factory=list)
    orders: list[str] = field(default_factory=list)  # the text of each reading of the whole page
    # As in the page's report.
    reliability: dict[str, float] = field(default_factory=dict)
    agreement: dict[str, dict[str, int]] = field(default_factory=dict)
    dropped: dict[str, str] = field(default_factory=dict)
    left_out: list[dict[str, str]] = field(default_factory=list)
    not_text: list[dict[str, Any]] = field(default_factory=list)
    layout_confidence: float | None = None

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

        def admits(line: Line) -> bool:
            if not (is_inked := self._has_ink(line)):
                self.leave_out(voter.name, "no ink", [line.text])
            return is_inked

        glyphs = match_to_layout(
            self.layout, reading, add_lines=not self.segmentation.is_fixed, admits=admits
        )
        self.orders.append(reading.text)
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

    def leave_out(self, source: str, reason: str, texts: Iterable[str]) -> None:
        for text in filter(None, dict.fromkeys(" ".join(text.split()) for text in texts)):
            shown = text if len(text) <= MAX_LISTED else f"{text[:MAX_LISTED]}... ({len(text):,} characters)"
            self.left_out.append({"source": source, "reason": reason, "text": shown})

    def without(self, lines: list[Line], reasons: Iterable[str]) -> "PageReadings":
        """A copy that lists these lines as not being text."""
        on_scan = self.segmentation.transform.to_scan(replace(self.layout, regions=[Region([Block(lines)])]))
        listed = [
            {
                "reason": str(reason),
                "text": line.text,
                "box": line.box and list(map(round, astuple(line.box))),
            }
            for line, reason in zip(on_scan.lines, reasons, strict=True)
        ]
        return replace(self, not_text=[*self.not_text, *listed], left_out=[*self.left_out])

    def drop(self, source: str, cause: str, text: str) -> None:
        self.dropped[source] = cause
        self.leave_out(source, "dropped", [text])

    def _has_ink(self, line: Line) -> bool:
        """Taken on trust where there is no scan to look at. Pale print has contrast, but no components."""
        if not (ink := self.segmentation.ink):
            return True
        return line.box is not None and (
            ink.components.ink_in(line.box) > MIN_INK * line.box.width * line.box.height
            or cut_line_image(ink.pixels, line).contrast >= MIN_CONTRAST
        )

    def copy(self) -> "PageReadings":
        """A copy whose layout, readings and notes can be changed."""
        copied = PageReadings(**{name: copy(value) for name, value in vars(self).items()})
        copied.segmentation = self.segmentation.copy()
        pairs = zip(copied.layout.lines, self.lines, strict=True)
        copied.lines = [LineReadings(line, old.image, dict(old.glyphs)) for line, old in pairs]
        return copied

    def only(self, names: Collection[str]) -> "PageReadings":
        """As if the other voters had not taken part."""
        voters = [*self.voters, *(transcript.voter for transcript in self.transcripts)]
        return replace(self, voters=[voter for voter in voters if voter.name in names])
