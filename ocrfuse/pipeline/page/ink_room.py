"""Checks a transcript's words against the ink of their line, and gives them boxes on it."""

from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.layout.line_images import LineImage
from ocrfuse.layout.word_boxes import InkProfile, fit_to_ink
from ocrfuse.model import Word
from ocrfuse.model.geometry import union
from ocrfuse.vote.transcripts.comparison import WordSpan

MAX_GAIN = 1  # letters that a transcript may add to a word without ink to show for them
MIN_INK = 0.55  # of the inked width that the line's other letters have on average


def has_room(line: Sequence[WordSpan], index: int, image: LineImage) -> bool:
    """Whether there is ink for the transcript's text, between the words before and after this stretch."""
    stretch = line[index]
    letters = _letters(stretch.theirs)
    if stretch.words and letters <= _letters(stretch.ours) + MAX_GAIN:
        return True
    inked = InkProfile(image).inked
    before = union(word.box for other in line[:index] for word in other.words)
    after = union(word.box for other in line[index + 1 :] for word in other.words)
    free = inked.copy()
    for box in filter(None, (before, after)):
        span = image.from_page(box)
        free[int(span.left) : int(span.right) + 1] = False
    left = round(image.from_page(before).right) if before else 0
    right = round(image.from_page(after).left) if after else len(inked)
    # In a line that runs from right to left, the words before are to the right.
    own = free[left:right] if left <= right else free
    usual = inked.sum() / max(sum(_letters(other.ours or other.theirs) for other in line), 1)
    return bool(own.sum() >= MIN_INK * usual * max(letters, 0.2))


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


def _letters(text: str) -> int:
    return sum(map(str.isalnum, text))
