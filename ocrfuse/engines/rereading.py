"""A second chance for doubtful lines: read them at other sizes, and keep the surest reading of each word."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import cv2
from rapidfuzz.distance import Levenshtein

from ocrfuse.model import Box, Glyph
from ocrfuse.model.pixels import Pixels

SCALES = ((0.6, 0.6), (1.2, 1.0))  # of the width and the height: smaller, and wider
SURE_GLYPH = 0.95  # a line of such glyphs is not read again

Reader = Callable[[Sequence[Pixels]], list[list[Glyph]]]


def is_doubtful(reading: Sequence[Glyph]) -> bool:
    return any((glyph.confidence or 0) < SURE_GLYPH for glyph in reading)


def reread(read: Reader, lines: Sequence[Pixels], readings: Sequence[list[Glyph]]) -> list[list[Glyph]]:
    """The `readings` of these lines, improved. `read` is called once."""
    others = iter(read([_scaled(line, *scale) for line in lines for scale in SCALES]))
    improved = []
    for line, reading in zip(lines, readings, strict=True):
        height, width = line.shape
        for across, _ in SCALES:
            for glyph in (other := next(others)):
                if box := glyph.box:
                    glyph.box = Box(min(box.left / across, width), 0, min(box.right / across, width), height)
            reading = surest_words(reading, other)
        improved.append(reading)
    return improved


def surest_words(a: list[Glyph], b: list[Glyph]) -> list[Glyph]:
    """Between each two spaces that the readings share, the one that is more probable."""
    edits = Levenshtein.opcodes([glyph.text for glyph in a], [glyph.text for glyph in b])
    same = [(run.a + n, run.b + n) for run in edits.as_matching_blocks() for n in range(run.size)]
    cuts = [(-1, -1), *(pair for pair in same if a[pair[0]].text == " "), (len(a), len(b))]
    merged: list[Glyph] = []
    for (start_a, start_b), (end_a, end_b) in pairwise(cuts):
        merged += max(a[start_a + 1 : end_a], b[start_b + 1 : end_b], key=_probability) + a[end_a : end_a + 1]
    return merged


def _probability(glyphs: Sequence[Glyph]) -> float:
    return math.prod(glyph.confidence or 0 for glyph in glyphs) if glyphs else -1


def _scaled(line: Pixels, across: float, down: float) -> Pixels:
    method = cv2.INTER_AREA if across < 1 else cv2.INTER_CUBIC
    scaled: Pixels = cv2.resize(line, None, fx=across, fy=down, interpolation=method)
    return scaled
