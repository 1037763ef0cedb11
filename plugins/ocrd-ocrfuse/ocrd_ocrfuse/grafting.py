"""Puts ocrfuse's regions, lines or words into a workspace's page, whose other content stays as it is."""

from collections.abc import Iterable
from itertools import count

from ocrd_models.ocrd_page import (
    CoordsType,
    OrderedGroupType,
    PageType,
    ReadingOrderType,
    RegionRefIndexedType,
    TextEquivType,
    TextLineType,
    TextRegionType,
)

from ocrd_ocrfuse.outlines import Frame, Segment, lies_mostly_in, parts_of, place

_TEXT_KINDS = ("TextRegion", "TableRegion")


def regions_with_text(page: PageType) -> list[Segment]:
    """Those at the top level. A picture that holds its caption is one."""

    def has_text(region: Segment) -> bool:
        return _kind(region) in _TEXT_KINDS or any(map(has_text, parts_of(region)))

    return list(filter(has_text, page.get_AllRegions(depth=1)))


def remove_regions(page: PageType, regions: Iterable[Segment]) -> None:
    for region in regions:
        kind = _kind(region)
        setattr(page, kind, [other for other in getattr(page, kind) if other is not region])
        page.ReadingOrder = page.Layers = page.Relations = None  # they name the regions


def add_regions(page: PageType, found: PageType, frame: Frame | None) -> None:
    """To a page that has no text regions. Its own pictures and separators win over those found."""
    has_own = bool(page.get_AllRegions())
    ordered = found.get_AllRegions(order="reading-order-only")
    for region in regions_with_text(found) if has_own else found.get_AllRegions(depth=1):
        _adopt(page, region, _free_name("region", page.get_AllRegions()), frame)
    kept = {id(region) for region in page.get_AllRegions()}
    _extend_order(page, [region.id for region in ordered if id(region) in kept])


def add_cells(table: Segment, found: PageType, frame: Frame) -> None:
    for number, region in enumerate(found.get_AllRegions(["Text"], order="reading-order"), 1):
        _adopt(table, region, f"{table.id}_region{number:04}", frame)


def add_lines(region: TextRegionType, found: PageType, frame: Frame) -> None:
    for number, line in enumerate(found.get_AllTextLines(region_order="reading-order"), 1):
        _adopt(region, line, f"{region.id}_line{number:04}", frame)
    if region.textLineOrder == "bottom-to-top":
        region.TextLine.reverse()


def insert_line(page: PageType, line: TextLineType, previous: TextLineType | None) -> None:
    """Into the text region where it lies, or else into a new one at the end of the reading order."""
    regions = [r for r in page.get_AllRegions(["Text"]) if not r.TextRegion and lies_mostly_in(line, r)]
    if regions:
        region = regions[0]
    else:
        region = TextRegionType(Coords=CoordsType(points=line.Coords.points))
        _adopt(page, region, _free_name("region", page.get_AllRegions()), None)
        if page.ReadingOrder:
            _extend_order(page, [region.id])
    _adopt(region, line, _free_name(f"{region.id}_line", page.get_AllTextLines()), None)
    lines = region.TextLine[:-1]
    after = next((number for number, other in enumerate(lines, 1) if other is previous), 0)
    region.TextLine = [*lines[:after], line, *lines[after:]]


def give_text(line: TextLineType, reading: TextLineType | None, frame: Frame | None) -> None:
    line.TextEquiv, line.Word = reading.TextEquiv if reading else [], []
    for number, word in enumerate(reading.Word if reading else (), 1):
        _adopt(line, word, f"{line.id}_word{number:04}", frame)
    # OCR-D lists the words of such a line from the left.
    if line.readingDirection == "right-to-left":
        line.Word.reverse()


def join_texts(page: PageType) -> None:
    """A region's text must be that of its lines. One that holds other regions would keep an outdated text."""
    for region in page.get_AllRegions(["Text"]):
        lines = region.TextLine[::-1] if region.textLineOrder == "bottom-to-top" else region.TextLine
        if lines or region.TextRegion:
            text = "\n".join(map(text_of, lines))
            region.TextEquiv = [TextEquivType(Unicode=text)] if text.strip() else []


def text_of(line: TextLineType) -> str:
    first = min(line.TextEquiv, key=lambda reading: reading.index or 0, default=None)
    return (first.Unicode or "").strip() if first else ""


def _adopt(parent: Segment, segment: Segment, name: str, frame: Frame | None) -> None:
    place(segment, parent, frame)
    _rename(segment, name)
    getattr(parent, _kind(segment)).append(segment)
    segment.parent_object_ = parent


def _free_name(prefix: str, others: Iterable[Segment]) -> str:
    taken = {other.id for other in others}
    return next(name for number in count(1) if (name := f"{prefix}{number:04}") not in taken)


def _rename(segment: Segment, name: str) -> None:
    """After its parent, since the results of several calls have the same IDs."""
    segment.id = name
    for number, part in enumerate(parts_of(segment), 1):
        level = "region" if _kind(part).endswith("Region") else _kind(part).removeprefix("Text").lower()
        _rename(part, f"{name}_{level}{number:04}")


def _kind(segment: Segment) -> str:
    return type(segment).__name__.removesuffix("Type")


def _extend_order(page: PageType, names: Iterable[str]) -> None:
    old = page.ReadingOrder and page.ReadingOrder.OrderedGroup
    group = old or OrderedGroupType(id="reading-order")
    start = max((member.index for member in group.get_AllIndexed()), default=-1) + 1
    for index, name in enumerate(names, start):
        group.add_RegionRefIndexed(RegionRefIndexedType(index=index, regionRef=name))
    if group.RegionRefIndexed and not old:
        page.ReadingOrder = ReadingOrderType(OrderedGroup=group)
