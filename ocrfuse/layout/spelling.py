"""Lines as runs of glyphs, which is how every reading is aligned, whether or not it came with glyphs."""

from collections.abc import Sequence

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.model import Box, Glyph, Word
from ocrfuse.model.text import graphemes


def glyphs_of(words: Sequence[Word]) -> list[Glyph]:
    """New glyphs, with one for each space. What a glyph lacks, it takes from its word."""
    glyphs: list[Glyph] = []
    for word in words:
        own = word.glyphs or [Glyph(text) for text in graphemes(word.text)]
        if glyphs and own:
            glyphs.append(Glyph(" "))
        for glyph, box in zip(own, _boxes(word, own), strict=True):
            confidence = word.confidence if glyph.confidence is None else glyph.confidence
            glyphs.append(
                Glyph(glyph.text, glyph.alternatives, box=box, confidence=confidence, font=word.font)
            )
    return glyphs


def _boxes(word: Word, glyphs: Sequence[Glyph]) -> list[Box | None]:
    box = word.box
    if not box or all(glyph.box for glyph in glyphs):
        return [glyph.box for glyph in glyphs]
    step = box.width / len(glyphs)
    boxes: list[Box | None] = [
        Box(box.left + index * step, box.top, box.left + (index + 1) * step, box.bottom)
        for index in range(len(glyphs))
    ]
    return boxes[::-1] if is_right_to_left(word.text) else boxes
