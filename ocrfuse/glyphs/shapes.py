"""The shapes of a page: connected components with their accents. Nothing here depends on what was read."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocrfuse.ink.components import components
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage, cut_line_image
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels

SIDE = 32  # of a shape's picture
X_HEIGHT = 10  # in that picture
_SPECK = 0.025  # in square x-heights; a full stop is about 0.1


@dataclass(slots=True)
class Shape:
    """Lengths other than `box` are in x-heights of the page, along the line and down from its middle."""

    box: Box  # on the page
    extent: Box
    centroid: tuple[float, float]
    picture: Pixels  # ink on black, with the centroid in the middle


def page_shapes(page: Pixels, lines: Sequence[Line]) -> list[list[Shape]]:
    """Each line's shapes, from left to right."""
    images = [cut_line_image(page, line) for line in lines]
    inks = [_ink(image) for image in images]
    bands = [_band(ink) for ink in inks]
    scales = [float(np.hypot(*image.down)) / HEIGHT for image in images]
    # One unit for the page, or a line of capitals would pass for small letters.
    heights = [(bottom - top) * scale for (top, bottom), scale in zip(bands, scales, strict=True)]
    if not any(ink.any() for ink in inks):
        return [[] for _ in lines]
    x_height = float(np.median(np.repeat(heights, [ink.any(axis=0).sum() for ink in inks])))
    return [
        _line_shapes(image, ink, band, x_height / scale)
        for image, ink, band, scale in zip(images, inks, bands, scales, strict=True)
    ]


def joined(first: Shape, second: Shape) -> Shape:
    """The two pieces of a cut character as one shape."""
    pieces = first, second
    centroids = np.array([piece.centroid for piece in pieces])
    x, y = np.average(centroids, axis=0, weights=[int(piece.picture.sum()) + 1 for piece in pieces])
    moved = [
        cv2.warpAffine(piece.picture, np.column_stack([np.eye(2), shift]), (SIDE, SIDE))
        for piece, shift in zip(pieces, (centroids - (x, y)) * X_HEIGHT, strict=True)
    ]
    box, extent = union([first.box, second.box]), union([first.extent, second.extent])
    return Shape(box or first.box, extent or first.extent, (x, y), np.maximum(moved[0], moved[1]))


def _ink(image: LineImage) -> Pixels:
    level, _ = cv2.threshold(image.pixels, 0, 1, cv2.THRESH_OTSU)
    # Otsu would split blank paper too.
    return (image.pixels <= min(level, 170)).astype(np.uint8)


def _band(ink: Pixels) -> tuple[int, int]:
    """The rows of the small letters: the run in which ink most exceeds half of the fullest rows'."""
    rows = ink.sum(axis=1, dtype=np.float64)
    excess = np.append(0, np.cumsum(rows - np.percentile(rows, 90) / 2))
    bottom = max(int((excess - np.minimum.accumulate(excess)).argmax()), 1)
    return int(excess[:bottom].argmin()), bottom


def _line_shapes(image: LineImage, ink: Pixels, band: tuple[int, int], unit: float) -> list[Shape]:
    """`unit` is the page's x-height in the image's pixels."""
    labels, stats = components(ink)
    parts = {
        label: Box(left, top, left + width, top + height)
        for label, (left, top, width, height, area) in enumerate(stats.tolist())
        if label and area >= _SPECK * unit**2
    }
    darkness, middle = 255 - image.pixels, sum(band) / 2
    shapes = []
    for group in _with_accents(parts, band):
        corners = stats[group, :2]
        left, top = corners.min(axis=0).tolist()
        right, bottom = (corners + stats[group, 2:4]).max(axis=0).tolist()
        columns = slice(max(left - 1, 0), right + 1)
        # Only its own ink, so that an f is the same whatever stands under its hook.
        own = np.equal.outer(group, labels[:, columns]).any(axis=0).astype(np.uint8)
        patch = darkness[:, columns] * cv2.dilate(own, np.ones((3, 3), np.uint8))
        picture, x, y = _centred(patch, min(X_HEIGHT / unit, SIDE / max(right - left, bottom - top)))
        extent = Box(left / unit, (top - middle) / unit, right / unit, (bottom - middle) / unit)
        centroid = (columns.start + x) / unit, (y - middle) / unit
        shapes.append(Shape(image.to_page([(left, top, right, bottom)])[0], extent, centroid, picture))
    return sorted(shapes, key=lambda shape: shape.centroid[0])


def _with_accents(parts: dict[int, Box], band: tuple[int, int]) -> list[list[int]]:
    """Groups of components: each of the larger ones with the smaller that stand over or under it."""
    top, bottom = band
    slack = (bottom - top) / 4
    groups: dict[int, list[int]] = {}
    for label, part in sorted(parts.items(), key=lambda item: -item[1].height):
        above, below = part.bottom < top + slack / 2, part.top > bottom
        if below or (
            above and (part.bottom < top - 3 * slack or (part.top == 0 and part.bottom < top - slack))
        ):
            continue  # it belongs to the next line or the last
        # In italics, the dot stands to the right of its stem.
        shared, base = max(
            (
                (min(part.right, other.right + above * slack) - max(part.left, other.left), base)
                for base in groups
                if (other := parts[base]).left < part.right
                and part.left < other.right + slack
                and min(part.bottom, other.bottom) - max(part.top, other.top) <= slack / 2
            ),
            default=(0, 0),
        )
        if base and shared >= min(part.width, parts[base].width) / 2:
            groups[base].append(label)
        else:
            groups[label] = [label]
    return list(groups.values())


def _centred(patch: Pixels, zoom: float) -> tuple[Pixels, float, float]:
    """The picture, and the centroid in the patch."""
    moments = cv2.moments(patch)
    x, y = (moments[axis] / max(moments["m00"], 1) for axis in ("m10", "m01"))
    middle = (SIDE - 1) / 2
    move = np.array([[zoom, 0, middle - zoom * x], [0, zoom, middle - zoom * y]])
    smooth = cv2.GaussianBlur(patch, (0, 0), 0.35 / zoom, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(cv2.warpAffine(smooth, move, (SIDE, SIDE)), np.uint8), x, y
