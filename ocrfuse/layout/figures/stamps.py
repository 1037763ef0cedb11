"""Finds round stamps: a circle on clear paper, with lettering along its inside."""

import cv2
import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.ink.scaling import reduced
from ocrfuse.ink.strokes import thickened
from ocrfuse.model import Box
from ocrfuse.model.pixels import Pixels

SIDE = 700  # pixels; the page is scaled to the area of such a square
RADII = 30, 90  # there; a smaller circle is a letter or part of an ornament
EDGE, PERFECT = 80, 0.8  # for the Hough transform: the least gradient, and how much of the circle must show
# In radii.
LETTERING, OUTSIDE = (0.7, 0.9), (1.1, 1.3)
INK_AT = 0.3  # of the way from the paper to the darkest ink there
MAX_INK_OUTSIDE = 0.18  # a stamp may lie over some text, but a curve within a woodcut has more around it
MIN_STROKES = 11  # that a turn through the lettering crosses
ANGLES, STEPS = 360, 40  # samples round the circle, and from its centre to the end of OUTSIDE


def find_stamps(ink: PageInk, letters: Pixels) -> list[Box]:
    """`letters` masks the text. Its many curves would take nearly all the time of the search."""
    shrink = ink.grey.size**0.5 / SIDE
    if shrink < 0.5 or min(ink.grey.shape) / shrink < 2 * RADII[0]:
        return []
    small, without_text = (
        reduced(page, shrink) for page in (ink.grey, ink.grey | thickened(letters, 5, 5) * 255)
    )
    smooth, (least, most) = cv2.GaussianBlur(without_text, (3, 3), 0), RADII
    circles = cv2.HoughCircles(smooth, cv2.HOUGH_GRADIENT_ALT, 1.5, least, None, EDGE, PERFECT, least, most)
    stamps: list[tuple[float, float, float]] = []
    for x, y, radius in sorted(circles[0].tolist() if circles is not None else [], key=lambda c: -c[2]):
        is_inner_ring = any(np.hypot(x - a, y - b) < r for a, b, r in stamps)
        if not is_inner_ring and _is_stamp(small, x, y, radius):
            stamps.append((x, y, radius))
    scale = shrink * ink.scale
    return [Box(*(float(round(scale * v)) for v in (x - r, y - r, x + r, y + r))) for x, y, r in stamps]


def _is_stamp(page: Pixels, x: float, y: float, radius: float) -> bool:
    flags = cv2.INTER_LINEAR | cv2.WARP_FILL_OUTLIERS
    rays = 255 - cv2.warpPolar(255 - page, (STEPS, ANGLES), (x, y), OUTSIDE[1] * radius, flags)
    darkest, paper = np.percentile(rays, [2, 85])
    ink = rays < paper - INK_AT * (paper - darkest)
    lettering, outside = (
        ink[:, round(STEPS * start / OUTSIDE[1]) : round(STEPS * end / OUTSIDE[1])]
        for start, end in (LETTERING, OUTSIDE)
    )
    strokes = np.median((lettering[1:] & ~lettering[:-1]).sum(axis=0))
    return bool(outside.mean() < MAX_INK_OUTSIDE and strokes >= MIN_STROKES)
