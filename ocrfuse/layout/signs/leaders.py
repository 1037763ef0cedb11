"""Leaders: the rows of dots that lead the eye along a line. They are read as nothing."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.signs.placing import Sign
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import union

MIN_DOTS, MIN_IN_COLUMN = 6, 3  # fewer are an ellipsis, unless they end under a longer row
EVEN = 0.2  # of the step from dot to dot, by which the next may differ
# In heights of the page's words.
MAX_DOT, MAX_STEP = 0.33, 3
CLEAR = 0.4  # above and below the dots; those of an `i` or of Arabic have their letters nearer
NEAR_ROWS = 5

_READ_DOTS = re.compile(rf"[.·…]{{{MIN_DOTS},}}")


def find_leaders(lines: Sequence[Line], ink: PageInk, height: float) -> list[Sign]:
    rows = list(_rows_of_dots(ink, height / ink.scale))
    long = [row for row in rows if len(row) >= MIN_DOTS]
    rows = [row for row in rows if any(_ends_with(row, other, height) for other in long)]
    # Dots that are too pale for the mask may still have been read.
    for glyphs in ([g for word in line.words for g in word.glyphs] for line in lines if ".." in line.text):
        runs = _READ_DOTS.finditer("".join(glyph.text[:1] or " " for glyph in glyphs))
        rows += [[glyph.box for glyph in glyphs[run.start() : run.end()] if glyph.box] for run in runs]
    return [Sign([box for pair in pairwise(row) if (box := union(pair))]) for row in rows]


def _ends_with(row: list[Box], other: list[Box], height: float) -> bool:
    (before, a), b = row[-2:], other[-1]
    return abs(a.left - b.left) < EVEN * (a.left - before.left) and abs(a.top - b.top) < NEAR_ROWS * height


def _rows_of_dots(ink: PageInk, height: float) -> Iterator[list[Box]]:
    stats = ink.shapes[1][1:]
    short, long = np.sort(stats[:, 2:4]).T
    dots = stats[(long <= MAX_DOT * height) & (long <= 2 * short + 1)]
    reach, rows = round(CLEAR * height), list[list[int]]()
    dots = dots[[ink.mask[max(y - reach, 0) : y + h + reach, x : x + w].sum() <= a for x, y, w, h, a in dots]]
    dots = dots[np.argsort(dots[:, 0], kind="stable")]
    xs, ys = (dots[:, :2] + dots[:, 2:4] / 2).T
    ending_at: dict[int, list[int]] = {}
    for at, (left, top, _, size, _) in enumerate(dots.tolist()):
        first = int(np.searchsorted(dots[:, 0], left - MAX_STEP * height))
        near = first + np.flatnonzero(abs(ys[first:at] - ys[at]) <= max(size / 2, 1.5))
        if not len(near):
            continue
        step = xs[at] - xs[last := int(near[-1])]
        if ink.mask[max(top - reach, 0) : top + size, dots[last, 0] + dots[last, 2] : left].sum() > size:
            continue
        row = ending_at.pop(last, None)
        if not row or abs(step - (xs[last] - xs[row[0]]) / (len(row) - 1)) > max(EVEN * step, 1.5):
            rows.append(row := [last])
        row.append(at)
        ending_at[at] = row
    return ([ink.box(*dot[:4]) for dot in dots[row].tolist()] for row in rows if len(row) >= MIN_IN_COLUMN)
