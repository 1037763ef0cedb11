"""Checks a transcript's words against the ink of their line, and gives them boxes on it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from ocrfuse.ink.line_image import LineImage
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Word
from ocrfuse.model.geometry import union
from ocrfuse.vote.transcripts.comparison import WordSpan, count_letters

MAX_GAIN = 1  # letters that a transcript may add to a word without ink to show for them
MIN_LETTER_WIDTH = 0.55  # of the inked width that the line's other letters have on average
SOLID = 0.8  # a column with this share of ink is a rule or the paper's edge, and no letter


def measure_ink(line: Sequence[WordSpan], image: LineImage) -> None:
    """Sets the `ink` of the spans on which the two readings differ."""
    if all(span.agrees for span in line):
        return
    inked = image.ink.inked & (image.ink.mask.mean(axis=0) < SOLID)
    usual = max(inked.sum(), 1) / max(sum(count_letters(span.ours or span.theirs) for span in line), 1)
    for index, span in enumerate(line):
        if span.agrees:
            continue
        before = union(word.box for other in line[:index] for word in other.words)
        after = union(word.box for other in line[index + 1 :] for word in other.words)
        free = inked.copy()
        for box in map(image.from_page, filter(None, (before, after))):
            free[int(box.left) : int(box.right) + 1] = False
        left = round(image.from_page(before).right) if before else 0
        right = round(image.from_page(after).left) if after else len(inked)
        # In a line that runs from right to left, the words before are to the right.
        span.ink = float((free[left:right] if left <= right else free).sum() / usual)


def has_room(span: WordSpan) -> bool:
    """Whether there is ink for the transcript's text."""
    ours, theirs, ink = count_letters(span.ours), count_letters(span.theirs), span.ink or 0
    if span.words and theirs <= ours + MAX_GAIN:
        return True
    # Models complete a word that the paper's edge cuts off. The ink must be nearer the longer length.
    is_longer = not ours or (ink + 1) ** 2 >= (ours + 1) * (theirs + 1)
    return is_longer and ink >= MIN_LETTER_WIDTH * max(theirs, 0.2)


def end_has_room(line: Sequence[WordSpan], at_end: bool) -> bool:
    """The same, for all that it has after the last agreed word, or else before the first."""
    differing = takewhile(lambda span: not span.agrees, reversed(line) if at_end else line)
    return all(has_room(span) for span in differing if span.theirs)


def give_boxes(words: Sequence[Word], image: LineImage) -> None:
    """To the words that have none. The others keep theirs, and show where the new ones lie."""
    if all(word.box for word in words):
        return
    copies = [
        replace(word, glyphs=[replace(g, box=g.box and image.from_page(g.box)) for g in word.glyphs])
        for word in words
    ]
    # Words that are added at either end have no neighbour there to bound them.
    for glyph, x in ((copies[0].glyphs[0], 0), (copies[-1].glyphs[-1], image.pixels.shape[1] - 1)):
        glyph.box = glyph.box or image.from_page(image.to_page([(x, 0, x, 1)])[0])
    fit_to_ink(copies, image)
    for word, copy in zip(words, copies, strict=True):
        if not word.box:
            word.box, word.glyphs = copy.box, copy.glyphs
