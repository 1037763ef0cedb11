"""Bullets and dashes that stand apart from their line. No engine reads one alone, but its shape tells."""

import numpy as np

from ocrfuse.ink.components import Components
from ocrfuse.layout.leftovers.likeness import MAX_STRAY, stray_ink
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.geometry import centre, union

# In heights of the nearest word of the line, or of the line's ink if that word is low.
BULLET_SIZE = 0.2, 0.75
DASH_LENGTH, EM_DASH, MAX_DASH_THICKNESS = (0.22, 1.5), 0.85, 0.2
OFF_MIDDLE = 0.22
BULLET_REACH, DASH_REACH = 5, 1.2  # to the start of the line
SPACE = 0.28  # a minus sign is nearer than this to its figure

SQUARE = 1.35  # a bullet's long side over its short one, at most
FLAT = 2.2  # the same for a dash, at least
SOLID = 0.62  # of its box; a disc of a few pixels fills more, and a speck less
CONFIDENCE = 0.9  # nothing was read, so it is not that of a word on which the engines agree


def attach_signs(lines: list[Line], leftovers: Components) -> Components:
    """Put each such part at the start of the line that it stands before. Returns the other parts."""
    solid = leftovers.areas > SOLID * leftovers.widths * leftovers.heights
    free = np.ones(len(leftovers), bool)
    for line in lines if solid.any() else ():
        if not (line.box and line.words and (first := line.words[0].box)):
            continue
        height = max(word.box.height for word in line.words[:3] if word.box)
        left, _, right, _ = leftovers.boxes.T
        before = solid & free & (right <= first.left + 1) & (right > first.left - BULLET_REACH * height)
        before &= abs(leftovers.centres[:, 1] - centre(first)[1]) < OFF_MIDDLE * height
        for index in np.flatnonzero(before)[np.argsort(-left[before])][:1]:
            part = leftovers[np.array([index])]
            text = _sign(part.box, first.left - part.box.right, height)
            if text and stray_ink(part, leftovers, height) < MAX_STRAY and _is_next(part.box, line, lines):
                _begin_with(line, Glyph(text, box=part.box, confidence=CONFIDENCE), height)
                free[index] = False
    return leftovers[free]


def _sign(box: Box, gap: float, height: float) -> str | None:
    short, long = sorted([box.width, box.height])
    if long < SQUARE * short and BULLET_SIZE[0] < long / height < BULLET_SIZE[1] and gap > SPACE * height:
        return "•"
    is_flat = box.width > FLAT * box.height and box.height < MAX_DASH_THICKNESS * height
    if is_flat and DASH_LENGTH[0] < box.width / height < DASH_LENGTH[1] and gap < DASH_REACH * height:
        return "—" if box.width > EM_DASH * height else "-"
    return None


def _is_next(sign: Box, line: Line, lines: list[Line]) -> bool:
    """No other line is nearer to it, as one that ends with a hyphen in the column before would be."""
    assert line.box
    y, gap = centre(sign)[1], line.box.left - sign.right
    return not any(
        box.top < y < box.bottom and box.left < line.box.left and box.right > sign.left - gap
        for other in lines
        if other is not line and (box := other.box)
    )


def _begin_with(line: Line, sign: Glyph, height: float) -> None:
    first = line.words[0]
    assert sign.box and first.box
    if sign.text == "-" and first.box.left - sign.box.right < SPACE * height:
        first.text, first.glyphs = sign.text + first.text, [sign, *first.glyphs] if first.glyphs else []
        first.box, first.alternatives = union([sign.box, first.box]), []
    else:
        line.words.insert(0, Word(sign.text, [sign], box=sign.box, confidence=sign.confidence))
    line.box, start = union([line.box, sign.box]), sign.box.left
    line.polygon, line.baseline = [*line.polygon], [*line.baseline]
    for path in (line.polygon, line.baseline):
        if path:
            edge = min(x for x, _ in path) + SPACE * height
            path[:] = [(min(x, start) if x < edge else x, y) for x, y in path]
