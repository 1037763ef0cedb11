"""PAGE demands that every outline is a simple polygon that lies inside its parent's.

A word's box is upright, so on a sloping line its empty corners stick out: those are trimmed. Whatever else
sticks out may be ink, such as a drop capital, so its parent grows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ocrfuse.model import Box, Point
from ocrfuse.model.geometry import box_around, corners

# In pixels. OCR-D's validator simplifies every outline by the first, and lets a part stick out by the second.
_SIMPLIFIED_BY, _SLACK = 1.0, 1.5
_MOST_TRIMMED = 0.25  # of a box's width or height


@dataclass
class Outline:
    points: list[Point]  # in whole pixels; none if the position is unknown
    parts: list["Outline"] = field(default_factory=list)
    baseline: list[Point] = field(default_factory=list)
    may_be_trimmed: bool = False


def fit(page: Outline) -> None:
    """Change the outlines on the page, where they break the rule. Unknown ones become their parents'."""
    for region in page.parts:
        _enclose(region)
    page.points = _rectangle(page.points)
    _inherit(page)


def _enclose(outline: Outline) -> None:
    for part in outline.parts:
        _enclose(part)
    parts = [part for part in outline.parts if part.points]
    contents = [*outline.baseline, *(point for part in parts for point in part.points)]
    if not outline.points or _is_rectangle(outline.points):
        # Most outlines are boxes, and stay boxes.
        outline.points = _rectangle(outline.points + contents) if outline.points or contents else []
        return
    if not _is_valid(outline.points):
        outline.points = _mended(outline.points)
    elif len(outline.points) == 3:
        outline.points.append(outline.points[0])  # OCR-D wants four points
    shape, room = Polygon(outline.points), _room(outline.points)
    held = [LineString(outline.baseline)] if outline.baseline else []
    for part in parts:
        figure = _as_checked(part.points)
        is_trimmed = part.may_be_trimmed and not room.covers(figure) and _trim(part, shape, room)
        held.append(_as_checked(part.points) if is_trimmed else figure)
    if outside := [figure for figure in held if not room.covers(figure)]:
        grown = (points for points in _grown(shape, outside) if _is_valid(points))
        outline.points = next(
            (points for points in grown if _room(points).covers(held).all()),
            _rectangle(outline.points + contents),
        )


def _trim(outline: Outline, frame: Polygon, room: BaseGeometry) -> bool:
    """Cut it and its parts down to the frame, or else change nothing."""
    points, before = _whole_pixels(Polygon(outline.points).intersection(frame)), box_around(outline.points)
    if not (_is_valid(points) and room.covers(_as_checked(points))):
        return False
    after = box_around(points)
    if min(after.width / before.width, after.height / before.height) < 1 - _MOST_TRIMMED:
        return False
    parts = [Outline(part.points) for part in outline.parts]
    if parts:
        frame, room = Polygon(points), _room(points)
        if not all(
            not p.points or room.covers(_as_checked(p.points)) or _trim(p, frame, room) for p in parts
        ):
            return False
    outline.points = points
    for part, trimmed in zip(outline.parts, parts, strict=True):
        part.points = trimmed.points
    return True


def _grown(shape: Polygon, outside: list[BaseGeometry]) -> Iterator[list[Point]]:
    """The tightest first. The margin allows for rounding, and gives a baseline some width."""
    margins = [figure.buffer(1, cap_style="square", join_style="mitre", mitre_limit=2) for figure in outside]
    whole = shapely.union_all([shape, *margins])
    yield _whole_pixels(whole)
    yield _whole_pixels(whole.convex_hull)


def _mended(points: list[Point]) -> list[Point]:
    """For an outline that crosses itself, or has no area."""
    repaired = shapely.make_valid(Polygon(points))
    choices = (_whole_pixels(shape) for shape in (repaired, repaired.buffer(1), repaired.convex_hull))
    return next(filter(_is_valid, choices), _rectangle(points))


def _inherit(outline: Outline) -> None:
    for part in outline.parts:
        part.points = part.points or outline.points
        _inherit(part)


def _whole_pixels(shape: BaseGeometry) -> list[Point]:
    """Nothing for a shape in several pieces."""
    if not isinstance(shape, Polygon) or shape.is_empty:
        return []
    rounded = shapely.get_coordinates(shape.exterior).round().clip(min=0).astype(int).tolist()
    points: list[Point] = list(dict.fromkeys((x, y) for x, y in rounded))
    return points + points[:1] * (len(points) == 3)


def _rectangle(points: list[Point]) -> list[Point]:
    box = box_around(points)
    return corners(Box(box.left, box.top, max(box.right, box.left + 1), max(box.bottom, box.top + 1)))


def _is_rectangle(points: list[Point]) -> bool:
    return points == corners(box_around(points))


def _is_valid(points: list[Point]) -> bool:
    return len(points) > 2 and Polygon(points).is_valid and _as_checked(points).is_valid


def _as_checked(points: list[Point]) -> BaseGeometry:
    if _is_rectangle(points):
        return shapely.box(*points[0], *points[2])  # much quicker
    return Polygon(points).simplify(_SIMPLIFIED_BY)


def _room(points: list[Point]) -> BaseGeometry:
    room = Polygon(points).simplify(_SIMPLIFIED_BY).buffer(_SLACK)
    shapely.prepare(room)
    return room
