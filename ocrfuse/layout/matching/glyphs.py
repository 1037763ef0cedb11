"""Turns words into a sequence of glyphs, the form in which all readings are aligned."""

from collections.abc import Sequence
from itertools import pairwise

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.model import Box, Glyph, Word
from ocrfuse.model.text import graphemes


def glyphs_of(words: Sequence[Word]) -> list[Glyph]:
    """New glyphs, with one for each space. A missing box or confidence is taken from the word."""
    glyphs: list[Glyph] = []
    for word in words:
        if glyphs and word.text:
            glyphs.append(Glyph(" "))
        font = word.font
        if not word.glyphs:
            texts = graphemes(word.text)
            glyphs += [
                Glyph(t, box=b, confidence=word.confidence, font=font)
                for t, b in zip(texts, _equal_boxes(word, len(texts)), strict=True)
            ]
            continue
        boxes = [glyph.box for glyph in word.glyphs]
        if not all(boxes):
            boxes = _equal_boxes(word, len(boxes))
        for glyph, box in zip(word.glyphs, boxes, strict=True):
            confidence = word.confidence if glyph.confidence is None else glyph.confidence
            glyphs.append(Glyph(glyph.text, glyph.alternatives, box=box, confidence=confidence, font=font))
    return glyphs


def _equal_boxes(word: Word, count: int) -> list[Box | None]:
    if not (box := word.box) or not count:
        return [None] * count
    edges = [round(box.left + box.width * index / count, 1) for index in range(count + 1)]
    boxes: list[Box | None] = [Box(left, box.top, right, box.bottom) for left, right in pairwise(edges)]
    return boxes[::-1] if is_right_to_left(word.text) else boxes
