"""Music, known by its staves: five long, thin rules at even distances, with no text between them."""

from collections.abc import Sequence
from dataclasses import astuple
from statistics import median

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ocrfuse.ink.components import components
from ocrfuse.ink.page import PageInk
from ocrfuse.ink.strokes import runs
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import centre, share_inside, union, x_overlap, y_overlap
from ocrfuse.model.text import letter_count

RULES = 5
MIN_CONTRAST = 5  # grey levels; on a photograph, a stave is too pale for the mask of the ink
EVEN = 0.15  # of the space between two rules, by which another may differ
# In pixels of the mask.
STEP, THICKNESS = 8, 7  # the page is searched in columns so far apart, for rules that are thinner than this
SPACE = 3, 30
NARROW = 12  # no row of a table is so low. A wider stave must have notes
BREAK = 120  # notes may hide the rules for so long
# In spaces.
MIN_LENGTH, NOTE_HEAD, MARGIN, MAX_GAP, TALL = 16, 0.6, 2.5, 24, 3.5
MIN_CLEAR = 0.2  # of a stave's length, where its five rules show
MIN_NOTES = MIN_CELLS = 3
MIN_PLACES, MIN_STEADY = 2, 10  # columns
SURE = 0.9


def find_music(lines: Sequence[Line], ink: PageInk) -> tuple[list[Box], list[int]]:
    """A box round each run of staves that no text interrupts, and the numbers of the lines read on them."""
    staves = [stave for stave in _staves(ink) if not _is_table(*stave, lines)]
    if not staves:
        return [], []

    space = median(space for _, space in staves)
    notes = {at for at, line in enumerate(lines) if _is_notes(line, staves)}
    # Between staves, these are of one that was missed. Lyrics are smaller.
    unclear = {
        at
        for at, o in enumerate(lines)
        if (o.confidence or 0) < SURE and all(w.box and w.box.height > TALL * space for w in o.words)
    }
    text = [o.box for at, o in enumerate(lines) if at not in notes | unclear and letter_count(o.text) > 1]

    def are_one(a: Box, b: Box) -> bool:
        gaps = -x_overlap(a, b), -y_overlap(a, b)
        both = union([a, b])
        is_parted = gaps[1] > 0 and any(share_inside(box, both) > 0.5 for box in text)
        return gaps[0] < MIN_LENGTH * space and gaps[1] < MAX_GAP * space and not is_parted

    pieces: list[Box] = []
    for box in filter(None, [*(union(strip) for strip, _ in staves), *(lines[at].box for at in notes)]):
        while other := next((piece for piece in pieces if are_one(piece, box)), None):
            pieces.remove(other)
            box = union([box, other]) or box
        pieces.append(box)
    margins = round(MARGIN * space) * np.array([-1, -1, 1, 1])
    pieces = [Box(*(astuple(box) + margins).clip(0, ink.pixels.shape[::-1] * 2).tolist()) for box in pieces]
    notes |= {at for at in unclear if any(share_inside(lines[at].box, box) > 0.5 for box in pieces)}
    return pieces, sorted(notes)


def _is_notes(line: Line, staves: list[tuple[list[Box], float]]) -> bool:
    hits = [any(_is_on(word.box, *stave) for stave in staves) for word in line.words if word.box]
    return any(hits) and (2 * sum(hits) >= len(hits) or (line.confidence or 0) < SURE)


def _is_on(word: Box, strip: list[Box], space: float) -> bool:
    """A stave may slope or bend, so the word is compared with its nearest part."""
    part = min(strip, key=lambda box: abs(box.left - centre(word)[0]))
    return x_overlap(word, part) > -MIN_LENGTH * space / 2 and y_overlap(word, part) > min(
        word.height / 3, space
    )


def _is_table(strip: list[Box], space: float, lines: Sequence[Line]) -> bool:
    words = (word for line in lines for word in line.words if (word.confidence or 0) > SURE)
    small = (w.box for w in words if w.box and w.box.height < space and any(map(str.isalnum, w.text)))
    return sum(_is_on(box, strip, space) for box in small) >= MIN_CELLS


def _staves(ink: PageInk) -> list[tuple[list[Box], float]]:
    """For each, the places along it where its five rules show, and the space between them."""
    columns = cv2.blur(ink.grey, (STEP, 1))[:, ::STEP]
    depth = cv2.morphologyEx(columns, cv2.MORPH_BLACKHAT, np.ones((THICKNESS, 1), np.uint8))
    # A rule is dark all along, and letters are not.
    lightest = cv2.dilate(cv2.erode(ink.grey, np.ones((3, 1), np.uint8)), np.ones((1, STEP + 1), np.uint8))[
        :, ::STEP
    ]
    paper = cv2.add(columns, depth)
    is_rule = (depth > MIN_CONTRAST) & (cv2.subtract(paper, lightest) > depth // 2)
    xs, ys = np.nonzero((is_rule[1:-1] & (depth[1:-1] > depth[:-2]) & (depth[1:-1] >= depth[2:])).T)
    if len(ys) < RULES:
        return []
    # With the gap on either side of each five: ruled paper goes on evenly.
    gaps = sliding_window_view(np.diff(xs * 2 * len(depth) + ys, prepend=-len(depth), append=0), RULES + 1)
    spaces = gaps[:, 1:-1].mean(axis=1)
    is_even = abs(gaps - spaces[:, None]) <= np.maximum(EVEN * spaces, 1)[:, None]
    found = is_even[:, 1:-1].all(axis=1) & ~is_even[:, [0, -1]].any(axis=1)
    at = np.flatnonzero(found & (spaces >= SPACE[0]) & (spaces <= SPACE[1]))
    xs, ys, spaces = xs[at], ys[at + 2] + 1, spaces[at]  # of the middle rule
    middles = np.zeros_like(depth)
    middles[ys, xs] = 1
    labels, _ = components(np.asarray(cv2.dilate(middles, np.ones((THICKNESS, BREAK // STEP), np.uint8))))
    staves, known = [], []
    for number in np.flatnonzero(np.bincount(owners := labels[ys, xs]) >= MIN_PLACES):
        x, y, space = xs[owners == number] * STEP, ys[owners == number], np.median(spaces[owners == number])
        strip = [
            ink.box(left, middle - 2 * space, STEP, 4 * space) for left, middle in zip(x, y, strict=True)
        ]
        staves.append((strip, float(space) * ink.scale))
        # In a grainy picture, five specks line up now and then, but not in the next column too.
        is_steady = ((np.diff(x) == STEP) & (abs(np.diff(y)) <= 1)).sum() >= MIN_STEADY
        if is_steady and MIN_LENGTH * space < np.ptp(x) < len(x) * STEP / MIN_CLEAR:
            band = ink.mask[
                max(round(y.min() - 2 * space), 0) : round(y.max() + 2 * space), x.min() : x.max()
            ]
            head = round(NOTE_HEAD * space)
            if space <= NARROW or len(components(runs(band, head, head))[1]) > MIN_NOTES:
                known.append(staves[-1][1])
    # Beams hide most of some staves. A little is enough, on a page that has a clear one.
    return [stave for stave in staves if any(abs(stave[1] - space) < EVEN * space for space in known)]
