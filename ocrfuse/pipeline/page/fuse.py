"""From the readings of each line to its words: align, vote, and fit the words' boxes to the ink."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median, median_high

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.columns import Column, keys_of
from ocrfuse.ink.line_image import LineImage
from ocrfuse.layout.drop_capitals import DropCapital, begin_with, letter_of, with_missing_letter
from ocrfuse.layout.leftovers.likeness import is_repeated_shape
from ocrfuse.layout.old_style_figures import restore_lone_figures
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Line, Word
from ocrfuse.pipeline.page.legibility import SURE, legibility, surest_text
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.pipeline.page.segment import Segmentation
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.page import PageVote

# The mean confidence that a line needs if the engines agree on little of it: a short one, and a long one.
SHORT_CONFIDENCE, LONG_CONFIDENCE = 0.8, 0.5
LONG_LINE = 12  # characters
SHARED = 6  # characters; two engines seldom read so many alike in noise
# Show-through has under this share of the page's usual contrast, and a mean confidence under the second.
PALE, PALE_CONFIDENCE = 0.4, 0.7
_REPEATED_LETTER = re.compile(r"([^\W\dxi])\1{3,}")  # figures, `XXXX` and `IIII` are printed so
_TYPED_SIGNS = "-.:*=_"  # a row of these is what it is read as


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
    images = [line.image.ink if line.image else None for line in readings.lines]
    lines = [
        VotedLine(line.line, line.image, words)
        for line, words in zip(readings.lines, vote.decide(columns, voters, images), strict=True)
    ]
    if not segmentation.is_fixed:
        _drop_show_through(lines)
    for line in lines:
        if line.image:
            fit_to_ink(line.words, line.image)
    restore_lone_figures([line.words for line in lines if line.image])
    return VotedPage(
        segmentation, lines, voters, _join_capitals(segmentation.drop_capitals, lines, vote.lexicon)
    )


def _is_noise(line: LineReadings, columns: Sequence[Column], voters: Sequence[Voter]) -> bool:
    """A picture or a stain: the engines read little in it, each something else, and none is sure."""
    if not columns or _is_ornament(line, voters):
        return True
    rows = [[cell for cell in row if cell and cell.key] for row in zip(*columns, strict=True)]
    rows = [row for row in rows if row]
    agreed = sum(len(keys_of(column)) == 1 for column in columns) if len(rows) > 1 else 0
    surest = max(sum(cell.confidence for cell in row) / len(row) for row in rows)
    texts = ["".join(cell.key for cell in row) for row in rows]
    if any(_bear_out(a.replace(" ", ""), b.replace(" ", "")) for a, b in combinations(texts, 2)):
        return False
    # As the engines gave them: in the columns, one engine's invention may stand alone.
    lengths = [sum(bool(glyph.text) for glyph in glyphs) for glyphs in line.of(voters) if glyphs]
    if sum(voter in line.glyphs for voter in voters) == 1 or median_high(lengths) >= LONG_LINE:
        return surest < LONG_CONFIDENCE and 2 * agreed < len(columns)
    return len(set(texts)) == len(texts) and 2 * agreed < len(columns) and surest < SHORT_CONFIDENCE


def _bear_out(a: str, b: str) -> bool:
    return Levenshtein.similarity(a, b) >= max(SHARED, len(a) / 2, len(b) / 2)


def _is_ornament(line: LineReadings, voters: Sequence[Voter]) -> bool:
    """One shape, repeated, that the engines doubt or that they read as one letter again and again."""
    readings = line.of(voters)
    text = surest_text(readings)
    is_suspect = legibility(readings) < SURE or _REPEATED_LETTER.fullmatch(text) is not None
    is_typed = not text.strip(_TYPED_SIGNS)
    return is_suspect and not is_typed and line.image is not None and is_repeated_shape(line.image.pixels)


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

    def cost(text: str) -> float:
        return lexicon.judge(text).cost

    unread = []
    for capital in capitals:
        own, begun = (next(v for v in lines if v.line is line) for line in (capital.letter, capital.line))
        if (letter := letter_of(own.words)) and begun.words:
            begun.words = begin_with(letter, begun.words, cost)
        else:
            unread.append(capital)
            if begun.words and not lexicon.empty:
                page_text = "".join(word.text for line in lines for word in line.words)
                begun.words = with_missing_letter(begun.words, page_text, cost)
        own.words = []
    return unread
