"""Moves a layout between a scan and the same scan turned by quarters."""

from collections.abc import Callable

from ocrfuse.model import Page, Point
from ocrfuse.model.geometry import box_around


def turn_page(page: Page, quarters: int) -> None:
    """Counter-clockwise, as `numpy.rot90` turns its pixels."""
    if quarters % 4 == 0:
        return
    move = _mover(quarters, page.width or 0, page.height or 0)
    blocks, lines, words = page.blocks, page.lines, page.words
    for node in (*page.regions, *blocks, *lines, *words, *(glyph for word in words for glyph in word.glyphs)):
        if box := node.box:
            node.box = box_around([move((box.left, box.top)), move((box.right, box.bottom))])
    for block in blocks:
        block.polygon = list(map(move, block.polygon))
    for line in lines:
        line.polygon, line.baseline = list(map(move, line.polygon)), list(map(move, line.baseline))
    if quarters % 2:
        page.width, page.height = page.height, page.width


def _mover(quarters: int, width: float, height: float) -> Callable[[Point], Point]:
    def move(point: Point) -> Point:
        x, y = point
        x, y = [(x, y), (y, width - x), (width - x, height - y), (height - y, x)][quarters % 4]
        return round(x, 1), round(y, 1)

    return move
