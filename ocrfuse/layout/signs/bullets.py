"""Bullets and dashes before a line. Engines pass over them, or take a bullet for a letter."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocrfuse.ink.components import Components
from ocrfuse.layout.leftovers.likeness import MAX_STRAY, stray_ink
from ocrfuse.layout.signs.placing import SURE, Sign, glyphs_on, words_on
from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import skew_of
from ocrfuse.model.geometry import centre, union

# In heights of the line's small letters.
BULLET_SIZE, BULLET_MIDDLE = (0.3, 2.0), (0.2, 1.05)  # the second, above the baseline
SMALL = 0.4  # of the tallest letter; lower parts are dots and accents
RAISED = 0.12  # a letter stands on the baseline
BULLET_GAP = 0.45
# In heights of the line's first words.
DASH_LENGTH, EM_DASH, MAX_DASH_THICKNESS = (0.22, 1.5), 0.85, 0.2
OFF_MIDDLE = 0.22
BULLET_REACH, DASH_REACH = 5, 1.2  # to the start of the line
SPACE = 0.28  # a minus sign is nearer than this to its figure

SQUARE = 1.25  # a bullet's long side over its short one, at most
FLAT = 2.2  # the same for a dash, at least
SOLID = 0.62  # of its box; a disc of a few pixels fills more, and a speck less
FULL = 0.9  # not even a letter that is clogged with ink fills so much
_LOOK_ALIKES = set("*+")  # in heavy print
_QUOTES = set("«»„")  # old print begins each line of a quotation with one


def find_bullets(lines: Sequence[Line], parts: Components, leftovers: Components) -> list[Sign]:
    """`leftovers` are the parts that no line holds."""
    signs = list(_candidates(lines, parts, leftovers))

    def is_sure(sign: Sign) -> bool:
        """One that is hollow, or was read as something else, must be in line with another."""
        [box] = sign.boxes
        if sign.words[0].text != "◦" and all(glyph.text == "•" for glyph in glyphs_on(box, lines)):
            return True
        others = (other.boxes[0] for other in signs if other is not sign)
        return any(abs(o.left - box.left) + abs(o.height - box.height) < box.height for o in others)

    return [_as_minus(sign) or sign for sign in list(filter(is_sure, signs))]


def _candidates(lines: Sequence[Line], parts: Components, leftovers: Components) -> Iterator[Sign]:
    parts = parts[np.argsort(parts.centres[:, 1])]
    levels = parts.centres[:, 1]
    for line in lines:
        if not (start := union(word.box for word in line.words[:3])) or not (first := line.words[0].box):
            continue
        height = max(word.box.height for word in line.words[:3] if word.box)
        row = parts[np.arange(*np.searchsorted(levels, [start.top, start.bottom]))]
        row = row[row.within(replace(start, left=start.left - BULLET_REACH * height))]
        row = row[np.argsort(row.boxes[:, 0])]
        own = int((row.boxes[:, 2] <= first.left + 1).sum())
        # The last part before the line, or else its first.
        for at in range(max(own - 1, 0), min(own + 1, len(row) - 1)):
            part, letters = row[np.array([at])], row[np.arange(at + 1, len(row))]
            box, gap = part.box, letters.box.left - part.box.right
            if gap < SPACE * height / 2 and at == own:
                continue  # a word's first letter
            is_left_over = at < own and part.numbers[0] in leftovers.numbers
            if at < own and not (is_left_over or words_on(box, lines)):
                continue  # a letter of a line that runs up the margin
            is_solid = part.areas[0] > SOLID * box.width * box.height
            text = _dash(box, first, height) if is_left_over and is_solid else None
            text = text or _bullet(part, letters, line, lines)
            if not text or not _is_next(box, line, lines):
                continue
            # In a close list the other items' bullets are near, and are no stray ink.
            is_alike = (
                abs(leftovers.boxes[:, 0] - box.left) + abs(leftovers.heights - box.height) < box.height / 2
            )
            if stray_ink(part, leftovers[~is_alike], height) + 1 < MAX_STRAY:
                yield Sign.read_as(text, box, line)
                break


def _bullet(part: Components, letters: Components, line: Line, lines: Sequence[Line]) -> str | None:
    box = part.box
    short, long = sorted([box.width, box.height])
    if long > SQUARE * short + part.scale or not len(
        letters := letters[letters.heights > max(long, letters.heights.max()) * SMALL]
    ):
        return None
    size = float(np.percentile(letters.heights, 30))
    if not BULLET_SIZE[0] < long / size < BULLET_SIZE[1] or letters.box.left - box.right < BULLET_GAP * size:
        return None
    feet = letters.boxes[:, 3] - skew_of([line]) * (letters.centres[:, 0] - centre(box)[0])
    baseline = float(np.percentile(feet[letters.heights >= size], 25))
    read, shape = glyphs_on(box, lines), part.mask
    may_be_letter = baseline - box.bottom < RAISED * size and shape.mean() < FULL
    if (
        not BULLET_MIDDLE[0] < (baseline - centre(box)[1]) / size < BULLET_MIDDLE[1]
        or sum(c.isalnum() for glyph in read for c in glyph.text) > (0 if may_be_letter else 1)
        or any(glyph.text in _QUOTES for glyph in read)
        or any(glyph.text in _LOOK_ALIKES and (glyph.confidence or 0) > SURE for glyph in read)
    ):
        return None
    whole = cv2.drawContours(
        shape.copy(), cv2.findContours(shape, cv2.RETR_EXTERNAL, 1)[0], -1, 1, cv2.FILLED
    )
    return None if whole.mean() < SOLID else "◦" if (whole > shape).any() else "•"


def _dash(box: Box, first: Box, height: float) -> str | None:
    is_flat = box.width > FLAT * box.height and box.height < MAX_DASH_THICKNESS * height
    is_near = first.left - box.right < DASH_REACH * height
    is_level = abs(centre(box)[1] - centre(first)[1]) < OFF_MIDDLE * height
    if is_flat and is_near and is_level and DASH_LENGTH[0] < box.width / height < DASH_LENGTH[1]:
        return "—" if box.width > EM_DASH * height else "-"
    return None


def _is_next(sign: Box, line: Line, lines: Sequence[Line]) -> bool:
    """No other line is nearer to it, as one that ends with a hyphen in the column before would be."""
    assert line.box
    y, gap = centre(sign)[1], line.box.left - sign.right
    return not any(
        box.top < y < box.bottom and box.left < sign.left - sign.width and box.right > sign.left - gap
        for other in lines
        if other is not line and (box := other.box)
    )


def _as_minus(sign: Sign) -> Sign | None:
    """A dash that is close to the line's first word takes that word out of the line, to join it."""
    [minus], [box], words = sign.words, sign.boxes, sign.line.words
    height = max(word.box.height for word in words[:3] if word.box)
    if minus.text != "-" or (words[0].box or box).left - box.right >= SPACE * height:
        return None
    first = words.pop(0)
    glyphs, whole = minus.glyphs + first.glyphs if first.glyphs else [], union([box, first.box])
    return replace(
        sign, words=[replace(first, text=f"-{first.text}", glyphs=glyphs, box=whole, alternatives=[])]
    )
