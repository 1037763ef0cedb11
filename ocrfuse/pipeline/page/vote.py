"""From the readings of each line to its words: align, vote, and fit the words' boxes to the ink."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ocrfuse.align.columns import Column
from ocrfuse.ink.line_image import LineImage
from ocrfuse.layout.old_style_figures import restore_lone_figures
from ocrfuse.layout.styles.marking import mark_styles
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Block, Line, Word
from ocrfuse.model.copies import copy_word
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.vote.column import Voter
from ocrfuse.vote.page import PageVote


@dataclass
class VotedLine:
    line: Line
    image: LineImage | None
    words: list[Word]  # with boxes on the upright page
    columns: Sequence[Column] = ()

    def as_read(self) -> Line:
        """The line with these words, and with its box closed round them."""
        confidence = sum(w.confidence or 0 for w in self.words) / len(self.words) if self.words else None
        box = union(word.box for word in self.words) or self.line.box
        return replace(self.line, words=self.words, confidence=confidence, box=box)


@dataclass(frozen=True)
class VotedPage:
    readings: PageReadings
    lines: list[VotedLine]  # one for each line of the layout, in its order
    voters: list[Voter]
    figures: Sequence[Block] = ()  # pictures, rules, stamps and the drop capitals that were not read
    noise: Sequence[Line] = ()  # lines that were dropped, and whose ink is no unread text

    @property
    def segmentation(self) -> Segmentation:
        return self.readings.segmentation

    def copy(self) -> "VotedPage":
        """A copy whose words can be changed."""
        return replace(self, lines=[replace(o, words=list(map(copy_word, o.words))) for o in self.lines])


def vote(readings: PageReadings, page_vote: PageVote) -> VotedPage:
    voters = readings.voters
    columns = [page_vote.align(line.of(voters), voters) for line in readings.lines]
    voted = page_vote.decide(
        columns, voters, [line.image.ink if line.image else None for line in readings.lines]
    )
    lines = [
        VotedLine(line.line, line.image, words, own)
        for line, words, own in zip(readings.lines, voted, columns, strict=True)
    ]
    for line in lines:
        if line.image:
            fit_to_ink(line.words, line.image)
    restore_lone_figures([line.words for line in lines if line.image])
    return VotedPage(readings, lines, voters)


def with_styles(voted: VotedPage, pixels: Pixels) -> VotedPage:
    voted = voted.copy()
    mark_styles([(line.image, line.words) for line in voted.lines if line.image], pixels)
    return voted
