"""Turns light text on a dark background, such as a band or a table's head, into dark text on paper."""

from collections.abc import Iterator

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import components
from ocrfuse.ink.scaling import reduced, scale_of
from ocrfuse.model.pixels import Pixels

BLACK, TINT = 110, 0.8  # a background is darker than this grey level, or than this share of the paper's
PAPER_PERCENTILE = 75
MIN_CONTRAST = 50  # between a background and its letters
# In pixels of the reduced page.
MIN_BACKGROUND = 11  # each way; a thinner shape is a stroke or a rule
MIN_LETTER = 5
RIM = 2  # round a background, where it fades into the paper

# Inverting ordinary print would destroy it, so a background must differ from bold type in each of these ways.
MIN_DENSITY = 0.7  # of dark, somewhere in it, over a square of twice MIN_BACKGROUND
MAX_DARK_OUTSIDE = 0.15  # of a ring round it: rules may join it, but it is no part of a larger shape
CONVEX, MIN_CONCAVE = 0.85, 0.3  # of its hull, which a counter fills; the share of letters that fill less
MAX_LIGHT, MIN_EVEN = (
    0.4,
    0.85,
)  # of a background: what is light, and what is either light or of its one shade
MAX_DARKER = 0.5  # of its light area; a tint with more that is darker than itself is paper
MIN_IN_ROWS, IN_LINE = 0.5, 0.12  # the share of letters that have a neighbour in line, within so many heights
MIN_ROW = 4  # letters; fewer need a rectangular background, as a page number has
RECTANGULAR = 0.95  # of the background's box
LONG = 2  # a background's length over its height, that no letter has
MANY, MIN_LETTERED = 12, 0.05  # a background that is not convex needs so many letters, over this share of it

MIN_DARK_AROUND = 0.4  # of the box round a hole; round a letter it is more, round a table's cell less
MAX_COUNTERS = 3  # dark shapes within a letter; a hole with more is paper with text on it
SAMPLE = 200  # letters

_Boxes = NDArray[np.int32]  # for each: x, y, width and height
_Outline = NDArray[np.int32]


def dark_on_light(page: Pixels) -> Pixels:
    """The page itself if it has no such text."""
    small = reduced(page, scale := scale_of(page))
    paper = float(np.percentile(small[::8, ::8], PAPER_PERCENTILE))
    for level in sorted({BLACK, max(round(TINT * paper), BLACK)}):
        if backgrounds := list(_backgrounds(small, level)):
            page = page.copy()
            for mask, shade in backgrounds:
                _invert(page, mask, shade, scale)
            small = reduced(page, scale)
    return page


def _square(side: int) -> Pixels:
    return np.ones((side, side), np.uint8)


def _backgrounds(page: Pixels, level: int) -> Iterator[tuple[Pixels, int]]:
    """The mask and the grey level of each dark area that bears light text."""
    dark = (page < level).view(np.uint8)
    dense = cv2.blur(dark[::2, ::2] * 255, (MIN_BACKGROUND, MIN_BACKGROUND)) > 255 * MIN_DENSITY
    if not (
        dense.any() and (holes := _holes(dark, cv2.dilate(dense.view(np.uint8), _square(4 * MIN_BACKGROUND))))
    ):
        return
    filled = cv2.drawContours(dark.copy(), holes, -1, (1,), cv2.FILLED)
    thick = cv2.morphologyEx(filled, cv2.MORPH_OPEN, _square(MIN_BACKGROUND))
    labels, stats = components(thick)
    boxes = np.array([cv2.boundingRect(hole) for hole in holes], np.int32)
    owners = labels[boxes[:, 1] + boxes[:, 3] // 2, boxes[:, 0] + boxes[:, 2] // 2]
    owners[boxes[:, 2:].max(axis=1) < MIN_LETTER + 2] = 0  # an outline lies a pixel outside its hole
    for label in np.unique(owners[owners > 0]).tolist():
        x, y, width, height, _ = stats[label].tolist()
        own = np.flatnonzero(owners == label)
        if np.mean([_is_concave(holes[index]) for index in own[:SAMPLE]]) >= MIN_CONCAVE:
            window = np.s_[max(y - RIM, 0) : y + height + RIM, max(x - RIM, 0) : x + width + RIM]
            background = _background_of(boxes[own], (labels[window] == label).view(np.uint8))
            if background is not None and (shade := _shade(page[window], background, level)) is not None:
                mask = np.zeros_like(dark)
                mask[window] = background
                yield mask, shade


def _background_of(letters: _Boxes, shape: Pixels) -> Pixels | None:
    """The shape, with the letters that break its edge. None unless it is formed like a background."""
    area, (_, _, width, height) = cv2.countNonZero(shape), cv2.boundingRect(shape)
    hull = np.zeros_like(shape)
    cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(shape)), (1,))
    is_box = area > RECTANGULAR * width * height
    if len(letters) < MIN_ROW:
        return hull if is_box and min(width, height) >= 2 * MIN_BACKGROUND else None
    if not _stand_in_rows(letters):
        return None
    # A black-letter capital is convex too, and has a row of counters.
    is_long = max(width, height) > LONG * min(width, height)
    if (is_box or is_long or len(letters) >= MANY) and area > RECTANGULAR * cv2.countNonZero(hull):
        return hull
    is_full = len(letters) >= MANY and letters[:, 2:].prod(axis=1).sum() > MIN_LETTERED * area
    return shape if is_full else None


def _shade(page: Pixels, background: Pixels, level: int) -> int | None:
    """The background's grey level. None unless it is even, and ends cleanly."""
    shades = page[background > 0].astype(int)
    shade, ring = int(np.median(shades)), page[cv2.dilate(background, _square(2 * RIM + 1)) > background]
    light, darker = (shades > shade + MIN_CONTRAST).mean(), (shades < shade - MIN_CONTRAST).mean()
    is_clean = (ring < min(level, shade + MIN_CONTRAST)).sum() <= MAX_DARK_OUTSIDE * len(ring)
    is_even = (abs(shades - shade) < MIN_CONTRAST / 2).mean() + light > MIN_EVEN
    return shade if is_clean and is_even and darker < MAX_DARKER * light and light < MAX_LIGHT else None


def _holes(dark: Pixels, half_size_zone: Pixels) -> list[_Outline]:
    """The outlines of the light shapes in the zone that may be letters."""
    outlines, tree = cv2.findContours(dark, cv2.RETR_TREE, cv2.CHAIN_APPROX_SIMPLE)
    parents = tree[0, :, 3]
    counters = np.bincount(parents + 1, minlength=len(outlines) + 1)[1:]
    holes = []
    for index in np.flatnonzero((parents >= 0) & (counters <= MAX_COUNTERS)).tolist():
        x, y, width, height = cv2.boundingRect(outline := outlines[index])
        # OpenCV runs round a hole the other way, which gives its area the other sign.
        if half_size_zone[y // 2, x // 2] and (area := cv2.contourArea(outline, True)) > 0:
            reach = round(2 * area / cv2.arcLength(outline, True)) + 1  # its stroke's width
            around = dark[max(y - reach, 0) : y + height + reach, max(x - reach, 0) : x + width + reach]
            if around.mean() > MIN_DARK_AROUND:
                holes.append(outline.astype(np.int32))
    return holes


def _is_concave(outline: _Outline) -> bool:
    return cv2.contourArea(outline) < CONVEX * cv2.contourArea(cv2.convexHull(outline))


def _stand_in_rows(letters: _Boxes) -> bool:
    """Level or upright. A picture's highlights do not."""
    for x, y, width, height in (letters.T, letters.T[[1, 0, 3, 2]]):
        some = np.s_[:: len(letters) // SAMPLE + 1, None]
        gaps = np.maximum(x, x[some]) - np.minimum(x + width, (x + width)[some])
        offsets = np.minimum(abs(y - y[some]), abs(y + height - (y + height)[some]))
        beside = (gaps < height[some]) & (offsets <= IN_LINE * height[some])
        beside &= (height < 2 * height[some]) & (2 * height > height[some])
        if (beside.sum(axis=1) > 1).mean() > MIN_IN_ROWS:
            return True
    return False


def _invert(page: Pixels, mask: Pixels, shade: int, scale: float) -> None:
    """The background becomes white, and so does its rim, which would else be taken for a frame."""
    x, y, width, height = cv2.boundingRect(outer := cv2.dilate(mask, _square(2 * RIM + 1)))
    zones = (outer + cv2.erode(mask, _square(3)))[y : y + height, x : x + width]
    area = page[round(y * scale) : round((y + height) * scale), round(x * scale) : round((x + width) * scale)]
    zones = cv2.resize(zones, area.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
    levels = (255 - (np.arange(256) - shade) * 255 / (255 - shade)).clip(0, 255).astype(np.uint8)
    area[zones == 1] = 255
    area[zones == 2] = levels[area[zones == 2]]
