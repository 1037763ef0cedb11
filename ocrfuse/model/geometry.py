"""Points and boxes. The origin is the page's top left corner, and y grows downwards."""

from collections.abc import Iterable
from dataclasses import dataclass

Point = tuple[float, float]

BASELINE_AT = 0.73  # of the height of a line's outline, from its top, where nothing shows it


@dataclass(slots=True, unsafe_hash=True)
class Box:
    """Nodes share boxes, so never change one. It is not frozen only because that is slow."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


def box_around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def union(boxes: Iterable[Box | None]) -> Box | None:
    """The smallest box that holds all the given ones; None if there are none."""
    known = [(box.left, box.top, box.right, box.bottom) for box in boxes if box is not None]
    if not known:
        return None
    lefts, tops, rights, bottoms = zip(*known, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def corners(box: Box) -> list[Point]:
    """Clockwise from the top left."""
    return [(box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom)]


def centre(box: Box) -> Point:
    return (box.left + box.right) / 2, (box.top + box.bottom) / 2


def x_overlap(a: Box, b: Box) -> float:
    """The width that two boxes share; negative, the gap between them."""
    return min(a.right, b.right) - max(a.left, b.left)


def y_overlap(a: Box, b: Box) -> float:
    """The height that two boxes share; negative, the gap between them."""
    return min(a.bottom, b.bottom) - max(a.top, b.top)


def share_inside(box: Box | None, frame: Box | None) -> float:
    """How much of the box's area lies in the frame, from 0 to 1; 0 if either is missing."""
    if not (box and frame):
        return 0
    return max(x_overlap(box, frame), 0) * max(y_overlap(box, frame), 0) / max(box.width * box.height, 1)
