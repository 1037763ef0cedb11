"""The shapes of a line: connected components with their accents, and what was read at each."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.strips import HEIGHT, cut_strip
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import centre
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.text import graphemes

SIDE = 24  # of a shape's picture, which spans the height of its line


@dataclass(slots=True)
class Shape:
    box: Box
    picture: NDArray[np.float32]  # flat, and of length 1
    text: str | None = None


def line_shapes(page: Pixels, line: Line) -> list[Shape]:
    strip = cut_strip(page, line)
    _, ink = cv2.threshold(strip.pixels, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    groups: list[list[int]] = []
    for index in sorted(range(1, len(stats)), key=lambda i: stats[i, 0] + stats[i, 2] / 2):
        left, top, width, height, area = stats[index]
        foreign = (top == 0 and height < 0.2 * HEIGHT) or (top + height == HEIGHT and top > 0.72 * HEIGHT)
        if area <= 8 or foreign:
            continue
        if groups and _stacked(stats[groups[-1][0]].tolist(), [left, top, width, height]):
            groups[-1].append(index)
        else:
            groups.append([index])
    shapes = []
    for group in groups:
        left, top = stats[group, :2].min(axis=0)
        right, bottom = (stats[group, :2] + stats[group, 2:4]).max(axis=0)
        [box] = strip.to_page([(left, top, right, bottom)])
        shapes.append(Shape(box, _centred(np.isin(labels[:, left:right], group))))
    _read(shapes, line)
    return shapes


def _stacked(a: list[int], b: list[int]) -> bool:
    """Whether two components (left, top, width, height) stand one over the other, like an i and its dot."""
    across, down = (min(a[i] + a[i + 2], b[i] + b[i + 2]) - max(a[i], b[i]) for i in (0, 1))
    return down <= 0 and across >= min(a[2], b[2]) / 2


def _centred(mask: NDArray[np.bool_]) -> NDArray[np.float32]:
    y, x = np.argwhere(mask).mean(axis=0)
    shift = np.array([[1, 0, HEIGHT / 2 - x], [0, 1, HEIGHT / 2 - y]])
    square = cv2.warpAffine(mask.astype(np.float32), shift, (HEIGHT, HEIGHT))
    small = cv2.resize(square, (SIDE, SIDE), interpolation=cv2.INTER_AREA).ravel()
    return np.asarray(small / max(float(np.linalg.norm(small)), 1e-6), dtype=np.float32)


def _read(shapes: list[Shape], line: Line) -> None:
    """Glyph boxes are approximate, so a word's letters go to its shapes in order, if they are as many."""
    for word in line.words:
        if box := word.box:
            inside = [shape for shape in shapes if box.left <= centre(shape.box)[0] <= box.right]
            if len(inside) == len(letters := graphemes(word.text)):
                for shape, letter in zip(inside, letters, strict=True):
                    shape.text = letter
