"""Describes each word's type by a few dozen numbers: its strokes, slant, heights and letters."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import cv2
import numpy as np
import regex
from numpy.typing import NDArray

from ocrfuse.ink.line import HEIGHT
from ocrfuse.layout.styles.word_ink import SHORT_HEIGHT, TALL, WordInk

Features = NDArray[np.float32]

# The words are scaled to one size and set side by side, so that each measure takes one pass over the page.
EM, ROWS, BASELINE, SPACE = 32, 28, 24, 8  # pixels
BAND = 2  # rows that are taken together
STEM = 7  # rows that an upright stroke fills
SHEARS = -0.12, 0.0, 0.1, 0.2, 0.3, 0.45
WIDTHS = 2, 3, 4, 6  # of strokes, in pixels
LOW_PART = 0.3  # ems; a lower part is no letter
_KINDS = [
    TALL,
    *map(regex.compile, [r"\p{Lu}", r"\d", r"\W", "[gjpqy]", "[ijlrtfI1]", "[mwMW]", "[ceosCGOS]"]),
    *map(regex.compile, ["[vwxyzkAVWXYZ/7]", "[hnmuHNMBDERP]"]),
]
_ENDS = regex.compile(r"[.:;,)]$")


def describe(lines: Sequence[Sequence[WordInk]]) -> Features:
    """A row for each word of a page. Its strokes are also given against those of the page's usual type."""
    inks = [ink for line in lines for ink in line]
    strip, starts = _strip(inks)
    strokes, shapes = _measures(strip, starts)
    lengths = np.array([len(ink.word.text) for ink in inks])
    sizes = np.log([ink.em * math.hypot(*ink.image.down) / HEIGHT for ink in inks])
    advances = np.log(np.array([(ink.right - ink.left + 1) / ink.em for ink in inks]) / lengths.clip(1))
    # Contrast is left out: a bold heading is often grey, or on a shaded ground.
    compared = np.column_stack([strokes, sizes, advances])
    lighter, usual = np.quantile(np.repeat(compared, lengths.clip(1, 6), axis=0), [0.2, 0.5], axis=0)
    others = [
        [*_letters(ink), *_heights(ink), *_place(line, i)] for line in lines for i, ink in enumerate(line)
    ]
    return np.hstack([compared, compared - lighter, compared - usual, shapes, others]).astype(np.float32)


def _strip(inks: Sequence[WordInk]) -> tuple[Features, list[int]]:
    """Ink from 0 to 1, and the column where each word's share of it starts."""
    widths = [math.ceil((ink.right - ink.left) * EM / ink.em) + 2 for ink in inks]
    *starts, end = accumulate((width + 2 * SPACE for width in widths), initial=0)
    strip = np.full((ROWS, end), 255, np.uint8)
    for ink, start, width in zip(inks, starts, widths, strict=True):
        step = ink.em / EM
        source = np.array(
            [[step, 0, ink.left - step], [0, step, ink.baseline - (BASELINE - 0.5) * step - 0.5]]
        )
        strip[:, start + SPACE : start + SPACE + width] = cv2.warpAffine(
            ink.image.pixels,
            source,
            (width, ROWS),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderValue=255,
        )
    return np.multiply(~strip, 1 / 255, dtype=np.float32), starts


def _measures(ink: Features, starts: list[int]) -> tuple[Features, Features]:
    def total(values: NDArray[Any]) -> Features:
        sums: Features = np.add.reduceat(values.sum(axis=0), starts) + np.float32(0.1)
        return sums

    def eroded(height: int, width: int) -> Features:
        return np.asarray(cv2.erode(ink, np.ones((height, width), np.uint8)))

    def across(values: Features) -> Features:
        return np.asarray(cv2.Sobel(values, -1, 1, 0, ksize=1))

    stems, dx, dy = eroded(STEM, 1), across(ink), cv2.Sobel(ink, -1, 0, 1, ksize=1)
    mass, sides, xx, yy = total(ink), total(abs(dx)), total(dx * dx), total(dy * dy)
    stem_mass, darkness = total(stems), total(ink * ink)
    strokes = [
        np.log(mass / sides),
        np.log(mass / total(abs(dy))),
        np.log(stem_mass / total(abs(across(stems)))),
        np.log(darkness / xx),
        np.log(mass / (np.diff(starts, append=ink.shape[1]) - 2 * SPACE)),
        darkness / mass,
        stem_mass / mass,
        xx / sides,
        *(total(eroded(2, width)) / mass for width in WIDTHS),
        total(dx * dy) / (xx + yy),
        xx / (xx + yy),
    ]
    # Upright strokes add up to sharp peaks under the shear that is their slant.
    edges = dx.reshape(-1, BAND, ink.shape[1]).sum(axis=1)
    peaks = np.log([total(_sheared(edges, shear) ** 2) / xx for shear in SHEARS])
    bands = np.add.reduceat(ink, starts, axis=1).reshape(-1, BAND, len(starts)).sum(axis=1) / mass
    slants = peaks - peaks.mean(axis=0)
    return np.array([*strokes, slants[1] - slants[3:5].max(axis=0)]).T, np.vstack([slants, peaks[1], bands]).T


def _sheared(bands: Features, shear: float) -> Features:
    shifts = [round(shear * BAND * (row - len(bands) / 2)) for row in range(len(bands))]
    return np.array([sum(np.roll(band, shift) for band, shift in zip(bands, shifts, strict=True))])


def _letters(ink: WordInk) -> list[float]:
    text = ink.word.text or " "
    shares = [len(kind.findall(text)) / len(text) for kind in _KINDS]
    return [
        *shares,
        1 / len(text),
        min(len(ink.parts) / len(text), 2),
        text[0].isupper(),
        bool(_ENDS.search(text)),
    ]


def _heights(ink: WordInk) -> list[float]:
    """Small capitals are all of one height, which is short of a capital's, and have no descenders."""
    letters = [part for part in ink.parts if part.bottom - part.top > LOW_PART * ink.em] or ink.parts
    first, *rest = tops = [ink.rise(part.top) for part in letters]
    rest, drop = sorted(rest or tops), ink.rise(max(part.bottom for part in letters))
    heights = first, rest[0], rest[len(rest) // 2], rest[-1], drop + SHORT_HEIGHT
    return [min(max(height, 0), 1) for height in heights]


def _place(line: Sequence[WordInk], index: int) -> list[float]:
    return [index == 0, index == len(line) - 1, 1 / len(line)]
