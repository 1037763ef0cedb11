"""Coordinates between a cropped or deskewed image and the page, and within a parent's outline."""

from collections.abc import Iterator
from typing import Any

import shapely
from ocrd_models.ocrd_page import PageType
from ocrd_utils import coordinates_for_segment, points_from_polygon, polygon_from_points
from ocrd_validators.page_validator import PARENT_SLACK, make_poly
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

Segment = Any  # a region, line, word or glyph: their generated classes share no useful base
Frame = dict[str, Any]  # how an image was derived from the page's, as `Workspace.image_from_page` says

_INSETS = (0, 1, 2)  # pixels; rounding may carry a clipped outline out again


def parts_of(segment: Segment) -> Iterator[Segment]:
    """Of the kinds that ocrfuse writes within a segment."""
    for kind in ("TextRegion", "ImageRegion", "GraphicRegion", "SeparatorRegion", "TableRegion"):
        yield from getattr(segment, kind, ())
    for kind in ("TextLine", "Word", "Glyph"):
        yield from getattr(segment, kind, ())


def place(segment: Segment, parent: Segment, frame: Frame | None) -> None:
    """Move a new segment and its parts from the frame's image to the page, and clip them to `parent`."""
    outer = _outline_of(parent)
    segment.Coords.points = _written(_clipped(_on_page(segment.Coords.points, frame), outer))
    if baseline := getattr(segment, "Baseline", None):
        path = LineString(_on_page(baseline.points, frame))
        if not path.within((own := _outline_of(segment)).buffer(PARENT_SLACK / 2)):
            path = _largest(path.intersection(own), LineString)
        baseline.points = _written(points := _rounded(path))
        segment.Baseline = baseline if len(points) > 1 else None
    if frame and getattr(segment, "orientation", None):
        # A region's angle is from the page's own image, whatever the page's angle.
        segment.orientation = 180 - (180 - segment.orientation + frame["angle"]) % 360
    for part in parts_of(segment):
        place(part, segment, frame)


def lies_mostly_in(segment: Segment, other: Segment) -> bool:
    own = _outline_of(segment)
    return bool(own.intersection(_outline_of(other)).area > own.area / 2)


def _on_page(points: str, frame: Frame | None) -> list[list[float]]:
    polygon = polygon_from_points(points)
    return coordinates_for_segment(polygon, None, frame).tolist() if frame else polygon


def _outline_of(segment: Segment) -> Polygon:
    if isinstance(segment, PageType):
        if not segment.Border:
            return shapely.box(0, 0, segment.imageWidth, segment.imageHeight)
        segment = segment.Border
    points = polygon_from_points(segment.Coords.points)
    checked = make_poly(points)  # a string, if it is faulty
    return checked if isinstance(checked, Polygon) else shapely.MultiPoint(points).buffer(1).convex_hull


def _clipped(points: list[list[float]], outer: Polygon) -> list[list[float]]:
    """What has no room in `outer` gets the whole of it, so that its text is kept."""
    room = outer.buffer(PARENT_SLACK)

    def fits(choice: list[list[float]]) -> bool:
        return isinstance(shape := make_poly(choice), Polygon) and shape.within(room)

    if fits(points):
        return points
    shape = shapely.make_valid(Polygon(points)).buffer(0.5, join_style="mitre")
    choices = (_rounded(_largest(shape.intersection(outer.buffer(-inset)), Polygon)) for inset in _INSETS)
    return next(filter(fits, choices), _rounded(outer))


def _largest(shape: BaseGeometry, kind: type[BaseGeometry]) -> BaseGeometry:
    pieces = (piece for piece in shapely.get_parts(shape) if isinstance(piece, kind))
    return max(pieces, key=lambda piece: (piece.area, piece.length), default=kind())


def _rounded(shape: BaseGeometry) -> list[list[float]]:
    path = shape.exterior if isinstance(shape, Polygon) else shape
    corners = shapely.get_coordinates(path).round().clip(min=0).tolist()
    points = [list(point) for point in dict.fromkeys(map(tuple, corners))]
    # OCR-D wants four points of a triangle too.
    return points + points[:1] * (isinstance(shape, Polygon) and len(points) == 3)


def _written(points: list[list[float]]) -> str:
    return str(points_from_polygon(points))
