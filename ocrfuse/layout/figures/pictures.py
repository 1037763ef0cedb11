"""Pictures, ornaments, stamps and rules: the ink that is left once the text that was read is erased."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.figures.stamps import find_stamps
from ocrfuse.model import Block, Box, Line, Medium, Role
from ocrfuse.model.deskew import deskew
from ocrfuse.model.geometry import share_inside, union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels

# In line heights.
MIN_RULE_LENGTH = 2.0  # longer than a dash
MIN_PICTURE = 2.0  # each way; smaller shapes are letters that were not read
LARGE_PICTURE = 6  # each way; from here on it may be a line drawing, with little ink
MIN_BAND_WIDTH, MIN_BAND_HEIGHT = 6, 0.6  # a band of ornaments is longer than a word and thicker than a rule
MAX_BAND_HEIGHT = 7.0  # a taller one is an illustration
JOIN_X, JOIN_Y = 0.6, 0.3  # shapes this close are one picture
MIN_CLUSTER_AREA = 0.7  # square line heights; less is a stain

# A box's long side over its short one.
BAND_ASPECT = 5  # a shape too thin for a picture may still be a band
HEADPIECE_ASPECT = 2.5  # a long picture is an ornament, whatever its area
BOOK_EDGE_ASPECT = 4  # a vertical shape at the side is the binding or the fore-edge

# Shares of a box that are inked. Sparser shapes are specks or show-through.
MIN_PICTURE_INK, MIN_BAND_INK, MIN_LARGE_PICTURE_INK = 0.1, 0.15, 0.03
MAX_STRAIGHT = 0.7  # of a shape; with more in straight strokes it is a rule, a frame or a grid
MAX_TEXT = 0.3  # of a shape; with more under lines of text it is a letter, a frame or a table

# Shares of the page.
BORDER_LENGTH = 0.7  # a shape this long may be the scan's dark border
BORDER_EDGE, SHAPE_EDGE = 0.02, 0.005  # a border, or any other shape, this near the edge is not print
BOOK_EDGE = 0.15  # how far in from each side the binding or the fore-edge may lie
SHADOW_EDGE, MAX_SHADOW_HEIGHT = 0.06, 0.03  # the paper's shadow is thin, and near the top or the bottom
MIN_ILLUSTRATION = 0.04  # of its area; smaller pictures are ornaments

# In pixels of the ink mask.
MIN_LINE_HEIGHT = 6  # below this, the lengths above would round to nothing
MAX_SPECK_AREA = 5

MAX_PICTURES = 200  # on a page; the smallest beyond that are specks

SAME_PICTURE = 0.5  # of its box, that a stamp or a drop capital covers

_Rectangle = tuple[int, int, int, int]  # x, y, width and height in the ink mask


def find_pictures(
    ink: PageInk, text: Sequence[Line], line_height: float, capitals: Sequence[Box]
) -> list[Block]:
    unit = max(line_height / ink.scale, MIN_LINE_HEIGHT)  # the line height in the mask
    text_mask, (labels, stats) = ink.covered_by(text), ink.shapes

    def share_in(mask: Pixels) -> NDArray[np.float64]:
        inside = np.bincount(labels[(ink.mask & mask).view(bool)], minlength=len(stats))
        return np.asarray(inside / stats[:, cv2.CC_STAT_AREA].clip(1))

    is_other = (share_in(text_mask) <= MAX_TEXT) & (share_in(ink.strokes) < MAX_STRAIGHT)
    rest = (is_other & _is_clear_of_edges(ink)).astype(np.uint8).take(labels) & ~text_mask
    stamps = find_stamps(ink, rest)
    rules = ink.ruling.separators(deskew(text, ink.ruling.skew))
    blocks = [
        Block(box=ink.ruling.box_of(rule), medium=Medium.GRAPHIC, role=Role.RULE)
        for rule in rules
        if rule.end - rule.start > MIN_RULE_LENGTH * line_height and not ink.ruling.meets_another(rule)
    ]
    for cluster in _clusters(rest, unit):
        if _is_picture(cluster, rest, text_mask, unit):
            is_ornament = _is_ornament(cluster, rest.size, unit)
            medium, role = (Medium.GRAPHIC, Role.ORNAMENT) if is_ornament else (Medium.IMAGE, None)
            blocks.append(Block(box=ink.box(*cluster), medium=medium, role=role))
    blocks = [block for block in blocks if block.box and not _is_shadow(block.box, text, ink)]
    pictures = [block.box for block in blocks if block.box and block.role != Role.RULE]
    return [
        block
        for block in blocks
        if (block.role != Role.RULE or not any(share_inside(block.box, box) for box in pictures))
        and not any(share_inside(block.box, box) > SAME_PICTURE for box in (*stamps, *capitals))
    ] + [Block(box=box, medium=Medium.GRAPHIC, role=Role.STAMP) for box in stamps]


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
        and inked >= (MIN_LARGE_PICTURE_INK if short_side > LARGE_PICTURE * unit else MIN_PICTURE_INK)
        and text_mask[window].mean() <= MAX_TEXT
        and not (is_at_side and height > BOOK_EDGE_ASPECT * width)
    )


def _is_ornament(picture: _Rectangle, page_area: int, unit: float) -> bool:
    short_side, long_side = sorted(picture[2:])
    is_headpiece = long_side > HEADPIECE_ASPECT * short_side and short_side < MAX_BAND_HEIGHT * unit
    return is_headpiece or short_side * long_side < MIN_ILLUSTRATION * page_area


def _is_shadow(box: Box, text: Sequence[Line], ink: PageInk) -> bool:
    """Whether it is a thin shape near the top or the bottom of the scan, with no text beyond it."""
    height, text_box = ink.bounds.height, union(line.box for line in text)
    above = box.top < SHADOW_EDGE * height and not (text_box and text_box.top < box.top)
    below = box.bottom > (1 - SHADOW_EDGE) * height and not (text_box and text_box.bottom > box.bottom)
    return (above or below) and box.height < MAX_SHADOW_HEIGHT * height


def _is_clear_of_edges(ink: PageInk) -> NDArray[np.bool_]:
    """For each shape, whether it is more than a speck, and no part of the scan's border."""
    x, y, width, height, area = ink.shapes[1].T
    rows, columns = ink.mask.shape
    clearance = np.minimum(
        np.minimum(x, columns - x - width) / columns, np.minimum(y, rows - y - height) / rows
    )
    long = (width > BORDER_LENGTH * columns) | (height > BORDER_LENGTH * rows)
    return np.asarray((clearance >= np.where(long, BORDER_EDGE, SHAPE_EDGE)) & (area > MAX_SPECK_AREA))


def _clusters(mask: Pixels, unit: float) -> list[_Rectangle]:
    """Boxes around shapes that lie close together. Those that overlap are made one."""
    kernel = np.ones((round(JOIN_Y * unit) | 1, round(JOIN_X * unit) | 1), np.uint8)
    closed = cv2.morphologyEx(mask, cv2.MORPH_CLOSE, kernel)
    outlines, _ = cv2.findContours(closed, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    large = [outline for outline in outlines if cv2.contourArea(outline) > MIN_CLUSTER_AREA * unit * unit]
    boxes: list[Box] = []
    for x, y, width, height in map(cv2.boundingRect, sorted(large, key=cv2.contourArea)[::-1][:MAX_PICTURES]):
        box = Box(x, y, x + width, y + height)
        touched = [other for other in boxes if x_overlap(box, other) > 0 and y_overlap(box, other) >= 0]
        boxes = [*(other for other in boxes if other not in touched), union([box, *touched]) or box]
    return [(int(box.left), int(box.top), int(box.width), int(box.height)) for box in boxes]
