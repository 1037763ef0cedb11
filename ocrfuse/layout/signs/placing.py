"""Puts a sign into the text, in the place of whatever the engines read on its ink."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from ocrfuse.ink.components import Components
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.geometry import centre, union, x_overlap, y_overlap

CONFIDENCE = 0.9  # nothing was read, so it is not that of a word on which the engines agree
SURE = 0.9  # the confidence of a glyph that may overrule a shape
SLACK = 0.3  # of a word's height, by which a glyph's box may miss its ink


@dataclass(frozen=True)
class Sign:
    boxes: Sequence[Box]  # round its ink; several, if it is long and may slope
    words: Sequence[Word] = ()  # what it is read as
    line: Line = field(default_factory=Line)  # that gets the words; it may be a new one

    @classmethod
    def read_as(cls, text: str, box: Box, line: Line) -> "Sign":
        glyph = Glyph(text, box=box, confidence=CONFIDENCE)
        return cls([box], [word_of([glyph])], line)


def word_of(glyphs: list[Glyph], like: Word | None = None) -> Word:
    like = like or Word("", confidence=min(glyph.confidence or 0 for glyph in glyphs))
    text, box = "".join(glyph.text for glyph in glyphs), union(glyph.box for glyph in glyphs)
    return replace(like, text=text, glyphs=glyphs, box=box, alternatives=[])


def words_on(box: Box, lines: Sequence[Line]) -> list[Word]:
    words = (word for line in lines if _meet(line.box, box) for word in line.words)
    return [word for word in words if _meet(word.box, box)]


def glyphs_on(box: Box, lines: Sequence[Line]) -> list[Glyph]:
    """A word without glyphs counts as one."""
    words = words_on(box, lines)
    whole = [Glyph(word.text, box=word.box, confidence=word.confidence) for word in words if not word.glyphs]
    return whole + [glyph for word in words for glyph in word.glyphs if _is_on(glyph, [box])]


def place(signs: Sequence[Sign], lines: Sequence[Line], parts: Components) -> Components:
    """Changes the lines, and may leave some without words. Returns the parts that belong to no sign."""
    for sign in signs:
        around = union(sign.boxes) or Box(0, 0, 0, 0)
        parts = parts[~np.any([parts.within(box) for box in sign.boxes or [around]], axis=0)]
        for line in (line for line in lines if _meet(line.box, around)):
            words = [rest for word in line.words for rest in _without(word, sign.boxes, parts)]
            if words != line.words:
                line.words, line.box = words, union(word.box for word in words)
        for word in sign.words:
            _insert(word, sign.line)
    return parts


def _meet(a: Box | None, b: Box) -> bool:
    return a is not None and x_overlap(a, b) > 0 and y_overlap(a, b) > 0


def _is_on(node: Word | Glyph, boxes: Sequence[Box], slack: float = 0) -> bool:
    return node.box is not None and any(
        b.left - slack <= centre(node.box)[0] <= b.right + slack for b in boxes
    )


def _without(word: Word, boxes: Sequence[Box], other_ink: Components) -> list[Word]:
    """What is left of the word. A letter stays unless no other ink can account for it."""
    if not (word.box and (boxes := [box for box in boxes if _meet(word.box, box)])):
        return [word]
    top, bottom, slack = word.box.top, word.box.bottom, SLACK * word.box.height
    if not len(own := other_ink[other_ink.touching(word.box, -1)]) and _is_on(word, boxes, slack):
        return []

    letters = int((own.heights > word.box.height / 2).sum())

    def stays(glyph: Glyph) -> bool:
        if not (glyph.box and _is_on(glyph, boxes, slack)):
            return True
        x = centre(glyph.box)[0]
        if not glyph.text.isalnum():
            return glyph.text != "." and bool(own.touching(Box(x, top, x, bottom)).any())
        # Engines may place a word's last letter on the sign beside it.
        is_sure = (glyph.confidence or 0) > SURE and glyph.text not in "Xx"
        is_inked = own.touching(Box(x - slack, top, x + slack, bottom)).any()
        return bool(is_sure or is_inked or len(word.glyphs) <= letters)

    runs = [(kept, list(glyphs)) for kept, glyphs in groupby(word.glyphs, stays)]
    return [word] if all(kept for kept, _ in runs) else [word_of(run, word) for kept, run in runs if kept]


def _insert(word: Word, line: Line) -> None:
    assert word.box
    x = centre(word.box)[0]
    at = sum(centre(other.box)[0] < x for other in line.words if other.box)
    line.words = [*line.words[:at], word, *line.words[at:]]
    line.box = box = union([line.box, word.box]) or word.box
    line.polygon, line.baseline = [*line.polygon], [*line.baseline]
    for path in filter(None, (line.polygon, line.baseline)):
        xs, slack = [x for x, _ in path], SLACK * word.box.height
        first, last = min(xs) + slack, max(xs) - slack
        path[:] = [
            (min(x, box.left) if x < first else max(x, box.right) if x > last else x, y) for x, y in path
        ]
