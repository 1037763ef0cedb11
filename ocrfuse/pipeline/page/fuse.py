"""From the readings of each line to its words: align, vote, and fit the words' boxes to the ink."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

from ocrfuse.align.columns import Column, keys_of
from ocrfuse.layout.drop_capitals import DropCapital, begin_with, letter_of
from ocrfuse.layout.line_images import LineImage
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Line, Word
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.pipeline.page.segment import Segmentation
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.page import PageVote

# The mean confidence that a line needs if the engines agree on little of it: a short one, and a long one.
SHORT_CONFIDENCE, LONG_CONFIDENCE = 0.8, 0.5
LONG_LINE = 12  # characters
# Show-through has under this share of the page's usual contrast, and a mean confidence under the second.
PALE, PALE_CONFIDENCE = 0.4, 0.7


@dataclass
class VotedLine:
    line: Line
    image: LineImage | None
    words: list[Word]  # with boxes on the upright page


@dataclass(frozen=True)
class VotedPage:
    segmentation: Segmentation
    lines: list[VotedLine]  # one for each line of the layout, in its order
    voters: list[Voter]
    unread_capitals: list[DropCapital]


def fuse(readings: PageReadings, vote: PageVote) -> VotedPage:
    voters, segmentation = readings.voters, readings.segmentation
    columns = [vote.align(line.of(voters), voters) for line in readings.lines]
    if not segmentation.is_fixed:
        pairs = zip(readings.lines, columns, strict=True)
        columns = [[] if _is_noise(line, aligned, voters) else aligned for line, aligned in pairs]
    lines = [
        VotedLine(line.line, line.image, words)
        for line, words in zip(readings.lines, vote.decide(columns, voters), strict=True)
    ]
    if not segmentation.is_fixed:
        _drop_show_through(lines)
    for line in lines:
        if line.image:
            fit_to_ink(line.words, line.image)
    return VotedPage(
        segmentation, lines, voters, _join_capitals(segmentation.drop_capitals, lines, vote.lexicon)
    )


def _is_noise(line: LineReadings, columns: Sequence[Column], voters: Sequence[Voter]) -> bool:
    """A picture or a stain: the engines read little in it, each something else, and none is sure."""
    if not columns:
        return True
    rows = [[cell for cell in row if cell and cell.key] for row in zip(*columns, strict=True)]
    rows = [row for row in rows if row]
    agreed = sum(len(keys_of(column)) == 1 for column in columns) if len(rows) > 1 else 0
    surest = max(sum(cell.confidence for cell in row) / len(row) for row in rows)
    if sum(voter in line.glyphs for voter in voters) == 1 or len(columns) >= LONG_LINE:
        return surest < LONG_CONFIDENCE and 2 * agreed < len(columns)
    texts = ["".join(cell.key for cell in row) for row in rows]
    return len(set(texts)) == len(texts) and 2 * agreed < len(columns) and surest < SHORT_CONFIDENCE


def _drop_show_through(lines: Sequence[VotedLine]) -> None:
    """Lines from the other side are far paler than the page's own, and read with little confidence."""
    contrasts = [(line, line.image.contrast) for line in lines if line.image and line.words]
    usual = median([contrast for line, contrast in contrasts for _ in line.words] or [0])
    for line, contrast in contrasts:
        if contrast < PALE * usual and fmean(word.confidence or 0 for word in line.words) < PALE_CONFIDENCE:
            line.words = []


def _join_capitals(
    capitals: Sequence[DropCapital], lines: Sequence[VotedLine], lexicon: Lexicon
) -> list[DropCapital]:
    """Move each drop capital to the words of its line. Returns those that could not be read."""
    unread = []
    for capital in capitals:
        own, begun = (next(v for v in lines if v.line is line) for line in (capital.letter, capital.line))
        if (letter := letter_of(own.words)) and begun.words:
            begun.words = begin_with(letter, begun.words, lambda text: lexicon.judge(text).cost)
        else:
            unread.append(capital)
        own.words = []
    return unread
