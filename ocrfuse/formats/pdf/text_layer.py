"""Lays a page's words, invisibly, over a PDF page."""

import math
from collections.abc import Iterator
from statistics import mode

import numpy as np
import pikepdf
import regex
from pikepdf import Matrix, Name, Rectangle

from ocrfuse.formats.pdf.font import ADVANCE, DESCENT, BlankFont
from ocrfuse.model import Line, Page
from ocrfuse.model.geometry import corners

_RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]")
# By /Rotate: from the unit square as shown, y downwards, to the unit square of the stored page.
_UNTURNED = {
    0: Matrix(1, 0, 0, -1, 0, 1),
    90: Matrix(0, 1, 1, 0, 0, 0),
    180: Matrix(-1, 0, 0, 1, 1, 0),
    270: Matrix(0, -1, -1, 0, 1, 1),
}


def add_text(pdf: pikepdf.Pdf, pdf_page: pikepdf.Page, page: Page, font: BlankFont) -> None:
    if not (page.words and page.width and page.height):
        return
    name = Name(f"/Ocrfuse{font.resource.objgen[0]}")  # unlike any that an earlier run left
    pdf_page.add_resource(font.resource, Name.Font, name)
    placing = Matrix().scaled(1 / page.width, 1 / page.height) @ _shown_area(pdf_page)
    words = "".join(word for line in page.lines for word in _words(line, name, font))
    # The page's own content may leave its coordinates changed.
    pdf_page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
    numbers = " ".join(f"{number:.8f}" for number in placing.shorthand)
    pdf_page.contents_add(pdf.make_stream(f"\nQ q {numbers} cm BT 3 Tr\n{words}ET Q\n".encode()))
    # Viewers scramble the order of text that is not shown upright, and then find no phrase in it.
    if rotation := _usual_rotation(page):
        pdf_page.rotate(rotation, relative=True)


def _usual_rotation(page: Page) -> int:
    """That of most words, counter-clockwise, to the nearest quarter turn."""
    return mode(
        round((block.rotation or 0) / 90) % 4 * 90
        for block in page.blocks
        for line in block.lines
        for _ in line.words
    )


def _shown_area(pdf_page: pikepdf.Page) -> Matrix:
    media, crop = (_ordered(Rectangle(box)) for box in (pdf_page.mediabox, pdf_page.cropbox))
    area = media & crop
    turn = _UNTURNED.get(int(pdf_page.obj.get(Name.Rotate, 0)) % 360, _UNTURNED[0])
    return turn @ Matrix(area.width, 0, 0, area.height, area.llx, area.lly)


def _ordered(box: Rectangle) -> Rectangle:
    (left, right), (bottom, top) = sorted((box.llx, box.urx)), sorted((box.lly, box.ury))
    return Rectangle(left, bottom, right, top)


def _words(line: Line, name: Name, font: BlankFont) -> Iterator[str]:
    """A line has one type size and a level direction, or viewers break it into several."""
    cos, sin = _direction(line)
    upright = np.array([[cos, -sin], [sin, cos]])
    words = [
        (word.text, np.array(corners(word.box)) @ upright) for word in line.words if word.box and word.text
    ]
    if not words:
        return
    size = max(*(np.ptp(box[:, 1]) for _, box in words), 1)
    bottom = max(box[:, 1].max() for _, box in words)
    baseline = np.array(line.baseline or [(0, 0)]) @ upright
    yield f"{name} {size:.2f} Tf\n"
    for text, box in words:
        left, right = box[:, 0].min(), box[:, 0].max()
        level = np.interp((left + right) / 2, *baseline.T) if line.baseline else bottom - DESCENT * size
        x, y = upright @ (left, level)
        stretch = 100 * max(right - left, 1) / (len(text) * ADVANCE * size)
        codes = font.encode(_as_shown(text) + " ")
        yield f"{cos} {sin} {sin} {-cos} {x:.2f} {y:.2f} Tm {stretch:.2f} Tz {codes} Tj\n"


def _direction(line: Line) -> tuple[int, int]:
    """The cosine and sine of the nearest quarter turn."""
    (x0, y0), (x1, y1) = (line.baseline[0], line.baseline[-1]) if line.baseline else ((0, 0), (1, 0))
    return [(1, 0), (0, 1), (-1, 0), (0, -1)][round(math.atan2(y1 - y0, x1 - x0) / (math.pi / 2)) % 4]


def _as_shown(text: str) -> str:
    """A PDF holds characters from left to right, and viewers restore the order of reading."""
    if not _RIGHT_TO_LEFT.search(text):
        return text
    from bidi import get_display

    return str(get_display(text, base_dir="R"))
