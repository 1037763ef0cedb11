"""Drops the lines that are not text and lists each with its reason, then joins the drop capitals."""

from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.layout.lines.drop_capitals import DropCapital, begin_with, letter_of, with_missing_letter
from ocrfuse.model import Block, Medium, Role
from ocrfuse.pipeline.page.is_text import LineEvidence, Reason, judge
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage
from ocrfuse.vote.learned.lexicon import Lexicon


def keep_text(voted: VotedPage, lexicon: Lexicon) -> VotedPage:
    readings, segmentation = voted.readings, voted.segmentation
    if segmentation.is_fixed:
        return voted
    read = [
        LineEvidence(line.as_read(), line.image, list(own.glyphs.values()), line.columns)
        for line, own in zip(voted.lines, readings.lines, strict=True)
    ]
    letters = {capital.letter.box: capital.ink for capital in segmentation.drop_capitals}
    capitals = {at: letters[o.line.box] for at, o in enumerate(voted.lines) if o.line.box in letters}
    reasons, figures = judge(read, segmentation.ink, capitals)
    dropped = {at: reason for at, reason in sorted(reasons.items()) if read[at].line.words}
    lines = [replace(line, words=[] if at in reasons else line.words) for at, line in enumerate(voted.lines)]
    unread = _join_capitals(segmentation.drop_capitals, lines, lexicon)
    figures += [Block(box=capital.ink, medium=Medium.GRAPHIC, role=Role.DROP_CAPITAL) for capital in unread]
    readings = readings.without([read[at].line for at in dropped], dropped.values())
    for at in () if segmentation.ink else dropped:  # no ink marks their place, so each source's text is kept
        for voter, glyphs in readings.lines[at].glyphs.items():
            readings.leave_out(voter.name, "noise", ["".join(glyph.text for glyph in glyphs)])
    noise = [read[at].line for at, reason in dropped.items() if reason in (Reason.PICTURE, Reason.SCAN_EDGE)]
    return replace(voted, readings=readings, lines=lines, figures=figures, noise=noise)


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
