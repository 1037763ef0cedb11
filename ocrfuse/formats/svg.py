"""A picture of a page's layout: its blocks in reading order, and each word in its box."""

from itertools import pairwise

from ocrfuse.formats.building import Element, add, decimal, extent, new_root, page_size, point_list, serialise
from ocrfuse.model import Block, Box, Document, Line, Medium, Page, Point, Word
from ocrfuse.model.geometry import corners
from ocrfuse.model.text import graphemes

_WIDTH = 1000  # as shown, in CSS pixels
_COLOURS = {
    Medium.TEXT: "#1f6fb2",
    Medium.IMAGE: "#2e8b57",
    Medium.GRAPHIC: "#8a6d3b",
    Medium.TABLE: "#8e44ad",
}
_DOUBT = "#e4572e"
_ORDER = "#c2185b"
_LETTER_WIDTH = 0.5  # of the font size, on average
_ROW = 20  # the height of a line that has no position


def render(document: Document, *, glyphs: bool = False) -> bytes:
    page = document.pages[0] if document.pages else Page()
    width, height = page_size(page)
    if not (width and height):
        width = max([_WIDTH, *((len(line.text) + 4) * _ROW * _LETTER_WIDTH for line in page.lines)])
        height = _ROW * (len(page.lines) + 2)
    pen = width / _WIDTH
    root = new_root("svg", "http://www.w3.org/2000/svg")
    root.set("viewBox", f"0 0 {decimal(width)} {decimal(height)}")
    root.set("width", str(_WIDTH))
    root.set("height", decimal(height / pen))
    add(root, "title", text=page.image or f"Page {page.number}")
    add(root, "rect", {"width": decimal(width), "height": decimal(height), "fill": "white"})
    canvas = add(root, "g", {"stroke-width": decimal(pen, 4), "font-family": "serif"})
    rows_before = 0
    for block in page.blocks:
        _block(canvas, block, extent(block) or _rows(rows_before, len(block.lines), width), glyphs)
        rows_before += len(block.lines)
    _reading_order(canvas, page, pen)
    return serialise(root)


def _rows(first: int, count: int, width: float) -> Box:
    return Box(_ROW, _ROW * (first + 1), width - _ROW, _ROW * (first + count + 1))


def _block(canvas: Element, block: Block, box: Box, glyphs: bool) -> None:
    group = add(canvas, "g", {"class": "block"})
    add(group, "title", text=" ".join(filter(None, (block.medium, block.role, block.id))))
    colour = _COLOURS[block.medium]
    shade = "0.04" if block.medium == Medium.TEXT else "0.25"
    _outline(group, block.polygon or corners(box), {"stroke": colour, "fill": colour, "fill-opacity": shade})
    for index, line in enumerate(block.lines):
        row = box.height / len(block.lines)
        share = Box(box.left, box.top + index * row, box.right, box.top + (index + 1) * row)
        _line(group, line, extent(line) or share, glyphs)


def _line(group: Element, line: Line, box: Box, glyphs: bool) -> None:
    if extent(line):
        _outline(group, line.polygon or corners(box), {"stroke": "#cccccc", "fill": "none"})
    if not all(word.box for word in line.words):
        _label(group, Word(line.text), box, box, stretch=False)
        return
    for word in line.words:
        _word(group, word, word.box or box, box, glyphs)


def _word(parent: Element, word: Word, box: Box, line_box: Box, glyphs: bool) -> None:
    group = add(parent, "g", {"class": "word"})
    if word.confidence is not None:
        add(group, "title", text=f"{word.text} {word.confidence:.0%}")
        _outline(group, corners(box), {"fill": _DOUBT, "fill-opacity": decimal(0.6 * (1 - word.confidence))})
    for glyph in word.glyphs if glyphs else ():
        if glyph.box:
            _outline(group, corners(glyph.box), {"stroke": "#e0c080", "fill": "none"})
    _label(group, word, box, line_box, stretch=True)


def _label(parent: Element, word: Word, box: Box, line_box: Box, *, stretch: bool) -> None:
    """Words share their line's size and baseline, unless the line slopes too much for that."""
    frame = line_box if line_box.height < 2.5 * box.height or len(word.text) == 1 else box
    length = max(len(graphemes(word.text)), 1)
    # Not every viewer obeys textLength, so the size alone must keep a word near its box.
    size = min(0.85 * frame.height, box.width / (_LETTER_WIDTH * length) * (2 if length == 1 else 1))
    attributes = {
        "x": decimal(box.left),
        "y": decimal(frame.top + 0.75 * frame.height),
        "font-size": decimal(max(size, 0)),
        "font-weight": "bold" if word.font and word.font.bold else None,
        "font-style": "italic" if word.font and word.font.italic else None,
    }
    if stretch and length > 1:
        attributes |= {"textLength": decimal(box.width), "lengthAdjust": "spacingAndGlyphs"}
    add(parent, "text", attributes, word.text)


def _reading_order(canvas: Element, page: Page, pen: float) -> None:
    boxes = [box for block in page.blocks if block.lines and (box := extent(block))]
    starts = [(max(box.left - 9 * pen, 9 * pen), box.top + 8 * pen) for box in boxes]
    group = add(canvas, "g", {"class": "reading-order", "font-family": "sans-serif", "text-anchor": "middle"})
    for step in pairwise(starts):
        add(group, "polyline", {"points": point_list(list(step)), "stroke": _ORDER, "stroke-opacity": "0.5"})
    for number, (x, y) in enumerate(starts, 1):
        add(group, "circle", {"cx": decimal(x), "cy": decimal(y), "r": decimal(8 * pen), "fill": _ORDER})
        position = {"x": decimal(x), "y": decimal(y + 3 * pen)}
        add(group, "text", {**position, "font-size": decimal(9 * pen), "fill": "white"}, str(number))


def _outline(parent: Element, points: list[Point], paint: dict[str, str]) -> None:
    add(parent, "polygon", {"points": point_list(points), **paint})
