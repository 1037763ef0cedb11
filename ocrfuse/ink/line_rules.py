"""Erases underlining and a table's rules from a line's image. Engines read them as `[`, `1` or `_`."""

import numpy as np

from ocrfuse.ink.strokes import runs, thickened
from ocrfuse.model.pixels import Pixels

INK = 190  # the grey level of a hairline
# In heights of the image.
LETTERS = 0.2, 0.72  # between these rows a long stroke is a dash, or joins Arabic or Devanagari letters
MIN_LENGTH = 2.0
MIN_AT_SIDE = 0.45  # the same for a rule that runs on out of the image
HIGHEST_BASELINE = 0.62  # such a rule may lie as high as this, since no letter runs out of the image
MAX_THICKNESS = 0.14
MAX_BESIDE = 0.1  # of the letters' rows, that have ink right beside a vertical rule
SLOPE = 5  # pixels; strokes are thickened to this, so that a rule which slopes has straight runs


def without_rules(line: Pixels) -> Pixels:
    """The strokes of letters that cross a rule stay."""
    ink, thickness = (line < INK).view(np.uint8), round(MAX_THICKNESS * len(line))
    horizontal = beyond = _horizontal_rules(ink)
    if has_horizontal := horizontal.any():
        horizontal &= ~runs(runs(ink, thickness, 1), 1, thickness)  # a shadow, or a blot
        # A vertical rule runs from the image's edge, or from a horizontal rule, to the other.
        above, below = np.split(horizontal, [len(line) // 2])
        beyond = np.vstack([np.maximum.accumulate(above[::-1])[::-1], np.maximum.accumulate(below)])
    vertical = thickened(ink | beyond, 1, SLOPE).min(axis=0)
    for start, end in np.flatnonzero(np.diff(vertical, prepend=0, append=0)).reshape(-1, 2).tolist():
        if end - start > thickness + SLOPE or not _stands_clear(ink, start, end):
            vertical[start:end] = 0
    if not (vertical.any() or has_horizontal):
        return line
    return np.where(vertical | (horizontal & ~runs(ink & ~vertical, thickness, 1)), np.uint8(255), line)


def _stands_clear(ink: Pixels, start: int, end: int) -> bool:
    """A letter's stem that a stain or the next line prolongs has the rest of its letter beside it."""
    rows = ink[round(LETTERS[0] * len(ink)) : round(LETTERS[1] * len(ink))]
    sides = [x for x in (start - 1, end) if 0 <= x < ink.shape[1]]
    return all(rows[:, x].mean() < MAX_BESIDE for x in sides)


def _horizontal_rules(ink: Pixels) -> Pixels:
    height, width = ink.shape
    strokes = thickened(ink, 3, 1)
    top, length = round(LETTERS[0] * height), round(MIN_LENGTH * height)
    strokes[top : round(HIGHEST_BASELINE * height)] = 0
    shortest = min(round(MIN_AT_SIDE * height), width - 1)
    at_sides = np.zeros_like(strokes)
    for side in (np.s_[:, :], np.s_[:, ::-1]):
        rows = strokes[side][:, :shortest].all(axis=1)
        at_sides[side][rows] |= np.minimum.accumulate(strokes[side][rows], axis=1)
    strokes[top : round(LETTERS[1] * height)] = 0
    horizontal = runs(strokes, 1, length) if strokes.sum(axis=1, dtype=np.int32).max() >= length else 0
    return np.asarray(horizontal | (runs(at_sides, 1, shortest) if at_sides.any() else at_sides))
