"""Write ALTO 4.4 for kraken, which passes over a line in a margin, in a ComposedBlock or with no baseline."""

from dataclasses import replace

from ocrfuse.formats.alto import writer
from ocrfuse.formats.building import extent
from ocrfuse.model import Block, Box, Document, Line, Medium, Point, Region, Role
from ocrfuse.model.geometry import corners

_DESCENT = 0.2  # of the height of a box that fits the ink


def render(document: Document, *, glyphs: bool = False) -> bytes:
    pages = [
        replace(page, regions=[Region([_alone(b, region)]) for region in page.regions for b in region.blocks])
        for page in document.pages
    ]
    return writer.render(replace(document, pages=pages), glyphs=glyphs)


def _alone(block: Block, region: Region) -> Block:
    """Its role is all that is left to say where it belonged."""
    if not block.lines:
        return block
    role = Role.TABLE if Medium.TABLE in (block.medium, region.medium) else block.role or region.role
    lines = [_outlined(line, block.rotation) for line in block.lines]
    return replace(block, lines=lines, role=role, medium=Medium.TEXT, level=None)


def _outlined(line: Line, rotation: float | None) -> Line:
    if (box := extent(line)) is None:
        return line
    baseline = line.baseline if len(line.baseline) > 1 else _baseline(box, rotation)
    return replace(line, baseline=baseline, polygon=line.polygon if len(line.polygon) > 2 else corners(box))


def _baseline(box: Box, rotation: float | None) -> list[Point]:
    quarters = round((rotation or 0) / 90) % 4
    top_left, top_right, bottom_right, bottom_left = (corners(box)[(n - quarters) % 4] for n in range(4))
    return [
        (x + _DESCENT * (top[0] - x), y + _DESCENT * (top[1] - y))
        for (x, y), top in ((bottom_left, top_left), (bottom_right, top_right))
    ]
