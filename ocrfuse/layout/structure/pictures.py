"""Pictures, ornaments and rules: the ink that is left once the text that was read is erased."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocrfuse.ink.components import components
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.model import Block, Box, Line, Medium, Role
from ocrfuse.model.geometry import share_inside, union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels

# In line heights.
MIN_RULE_LENGTH, MAX_RULE_THICKNESS = 2.0, 0.3  # longer than a dash, and thinner than a row of letters
MIN_FRAME = 12  # an outline this long surrounds text, or is the paper's edge
MIN_PICTURE = 2.0  # each way; smaller shapes are letters that were not read
LARGE_PICTURE = 6  # each way; from here on it may be a line drawing, with little ink
MIN_BAND_WIDTH, MIN_BAND_HEIGHT = 6, 0.6  # a band of ornaments is longer than a word and thicker than a rule
MAX_BAND_HEIGHT = 7.0  # a taller one is an illustration
JOIN_X, JOIN_Y = 0.6, 0.3  # marks this close are one picture
MIN_CLUSTER_AREA = 0.7  # square line heights; less is a stain

# A box's long side over its short one.
BAND_ASPECT = 5  # a shape too thin for a picture may still be a band
HEADPIECE_ASPECT = 2.5  # a long picture is an ornament, whatever its area
BOOK_EDGE_ASPECT = 4  # an upright shape at the side is the binding or the fore-edge

# Shares of a box that are inked. Sparser shapes are specks or show-through.
MIN_INK, MIN_BAND_INK, MIN_LARGE_PICTURE_INK = 0.1, 0.15, 0.03
MAX_FRAME_INK = 0.2  # a frame is hollow
MAX_TEXT = 0.3  # of a shape; with more under lines of text it is a letter, a frame or a table

# Shares of the page.
BORDER_LENGTH = 0.7  # a shape this long may be the scan's dark border
BORDER_EDGE, MARK_EDGE = 0.02, 0.005  # a border, or any other mark, this near the edge is not print
BOOK_EDGE = 0.15  # how far in from each side the binding or the fore-edge may lie
SHADOW_EDGE, MAX_SHADOW_HEIGHT = 0.06, 0.03  # the paper's shadow is thin, and near the top or the bottom
MIN_ILLUSTRATION = 0.04  # of its area; smaller pictures are ornaments

# In pixels of the ink mask.
MIN_LINE_HEIGHT = 4  # below this, the lengths above would round to nothing
MAX_SPECK_AREA = 2

MAX_HORIZONTAL_SKEW, MAX_VERTICAL_SKEW = 0.04, 0.05  # a rule's slope: two or three degrees
MAX_PICTURES = 200  # on a page; the smallest beyond that are specks

_Rectangle = tuple[int, int, int, int]  # x, y, width and height in the ink mask


def find_pictures(ink: PageInk, text: Sequence[Line], line_height: float) -> list[Block]:
    unit = max(line_height / ink.step, MIN_LINE_HEIGHT)  # the line height in the mask
    text_mask = ink.covered_by(text)
    rest, rules = _non_text_ink(ink.mask, text_mask, unit)
    blocks = [
        Block(box=ink.box(*rule), medium=Medium.GRAPHIC, role=Role.RULE)
        for rule in _merged(rules[:MAX_PICTURES], unit)
    ]
    for cluster in _clusters(rest, unit):
        if _is_picture(cluster, rest, text_mask, unit):
            is_ornament = _is_ornament(cluster, rest.size, unit)
            medium, role = (Medium.GRAPHIC, Role.ORNAMENT) if is_ornament else (Medium.IMAGE, None)
            blocks.append(Block(box=ink.box(*cluster), medium=medium, role=role))
    blocks = [block for block in blocks if block.box and not _is_shadow(block.box, text, ink)]
    pictures = [block.box for block in blocks if block.box and block.role != Role.RULE]
    return [b for b in blocks if b.role != Role.RULE or not any(share_inside(b.box, box) for box in pictures)]


def _is_picture(cluster: _Rectangle, ink: Pixels, text_mask: Pixels, unit: float) -> bool:
    x, y, width, height = cluster
    window, short_side = np.s_[y : y + height, x : x + width], min(width, height)
    inked = ink[window].mean()
    is_band = (
        width > BAND_ASPECT * height
        and width > MIN_BAND_WIDTH * unit
        and height > MIN_BAND_HEIGHT * unit
        and inked > MIN_BAND_INK
    )
    is_at_side = not BOOK_EDGE < (x + width / 2) / ink.shape[1] < 1 - BOOK_EDGE
    return (
        (short_side >= MIN_PICTURE * unit or is_band)
        and inked >= (MIN_LARGE_PICTURE_INK if short_side > LARGE_PICTURE * unit else MIN_INK)
        and text_mask[window].mean() <= MAX_TEXT
        and not (is_at_side and height > BOOK_EDGE_ASPECT * width)
    )


def _is_ornament(picture: _Rectangle, page_area: int, unit: float) -> bool:
    short_side, long_side = sorted(picture[2:])
    is_headpiece = long_side > HEADPIECE_ASPECT * short_side and short_side < MAX_BAND_HEIGHT * unit
    return is_headpiece or short_side * long_side < MIN_ILLUSTRATION * page_area


def _is_shadow(box: Box, text: Sequence[Line], ink: PageInk) -> bool:
    """Whether it is a thin shape near the top or the bottom of the scan, with no text beyond it."""
    height, text_box = ink.mask.shape[0] * ink.step, union(line.box for line in text)
    above = box.top < SHADOW_EDGE * height and not (text_box and text_box.top < box.top)
    below = box.bottom > (1 - SHADOW_EDGE) * height and not (text_box and text_box.bottom > box.bottom)
    return (above or below) and box.height < MAX_SHADOW_HEIGHT * height


def _non_text_ink(mask: Pixels, text_mask: Pixels, unit: float) -> tuple[Pixels, list[list[int]]]:
    """The ink that is no letter, rule, frame or border; and the horizontal rules.

    Vertical rules are dropped, as libraries do not want them recorded.
    """
    labels, stats = components(mask)
    x, y, width, height, area = stats.T
    rows, columns = mask.shape
    clearance = np.minimum(
        np.minimum(x, columns - x - width) / columns, np.minimum(y, rows - y - height) / rows
    )
    long = (width > BORDER_LENGTH * columns) | (height > BORDER_LENGTH * rows)
    at_edge = clearance < np.where(long, BORDER_EDGE, MARK_EDGE)
    length, thickness = np.maximum(width, height), MAX_RULE_THICKNESS * unit
    horizontal = (width > MIN_RULE_LENGTH * unit) & (height < thickness + MAX_HORIZONTAL_SKEW * width)
    horizontal &= area < thickness * length
    vertical = (height > MIN_RULE_LENGTH * unit) & (width < thickness + MAX_VERTICAL_SKEW * height)
    frame = (length > MIN_FRAME * unit) & (area < MAX_FRAME_INK * width * height) & ~horizontal
    frame &= area < thickness * 2 * (width + height)
    letter = np.bincount(labels[(mask & text_mask) > 0], minlength=len(area)) > MAX_TEXT * area
    kept = ~(at_edge | horizontal | vertical | frame | letter) & (area > MAX_SPECK_AREA)
    kept[0] = horizontal[0] = False  # label 0 is the paper
    rules = stats[horizontal & ~at_edge & ~letter, : cv2.CC_STAT_AREA].tolist()
    return kept.astype(np.uint8).take(labels) & (1 - text_mask), rules


def _clusters(mask: Pixels, unit: float) -> list[_Rectangle]:
    """Boxes around marks that lie close together."""
    kernel = np.ones((round(JOIN_Y * unit) | 1, round(JOIN_X * unit) | 1), np.uint8)
    _, stats = components(cv2.morphologyEx(mask, cv2.MORPH_CLOSE, kernel))
    large = [row for row in stats[1:].tolist() if row[cv2.CC_STAT_AREA] > MIN_CLUSTER_AREA * unit * unit]
    return _merged(sorted(large, key=lambda row: -row[cv2.CC_STAT_AREA])[:MAX_PICTURES], 0)


def _merged(shapes: list[list[int]], gap: float) -> list[_Rectangle]:
    """Boxes that overlap, or stand side by side within the gap, are made one."""
    boxes: list[Box] = []
    for x, y, width, height, *_ in shapes:
        box = Box(x, y, x + width, y + height)
        touched = [other for other in boxes if x_overlap(box, other) > -gap and y_overlap(box, other) >= 0]
        boxes = [*(other for other in boxes if other not in touched), union([box, *touched]) or box]
    return [(int(box.left), int(box.top), int(box.width), int(box.height)) for box in boxes]
