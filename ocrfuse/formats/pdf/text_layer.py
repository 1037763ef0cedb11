"""Lays a page's words, invisibly, over a PDF page."""

from itertools import count
from statistics import mode

import numpy as np
import pikepdf
from pikepdf import Dictionary, Matrix, Name, Rectangle

from ocrfuse.formats.pdf.font import BlankFont
from ocrfuse.formats.pdf.typesetting import FONT_SIZE, set_line
from ocrfuse.model import Page

_STEEPEST_FORM = 0.08  # in radians; PDFium does not see where a steeper line in a form ends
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
    name = _add_resource(pdf_page, Name.Font, font.resource)
    placing = Matrix().scaled(1 / page.width, 1 / page.height) @ _shown_area(pdf_page)
    numbers, undo = (" ".join(f"{n:z.8f}" for n in m.shorthand) for m in (placing, _inverse(placing)))
    begin = f"q {numbers} cm BT 3 Tr {name} {FONT_SIZE} Tf\n"
    area = _ordered(Rectangle(pdf_page.mediabox)).as_array()
    form = {"/Subtype": Name.Form, "/BBox": area, "/Resources": {"/Font": {str(name): font.resource}}}
    layer = begin
    for line in (set_line(line, font) for line in page.lines):
        layer += line.level
        if not line.sloping:
            continue
        # Poppler cannot follow a slope, so it gets this text in one piece. PDFium gives such a piece one
        # upright box, unless it is in a form.
        text = f"\ufeff{line.sloping_text}".encode("utf-16-be", "replace").hex()
        span = f"/Span <</ActualText <{text}>>> BDC"
        if abs(line.slope) > _STEEPEST_FORM:
            layer += f"{span} {line.sloping}EMC\n"
        else:
            rest = pdf.make_stream(f"{begin}{line.sloping}ET Q".encode(), form)
            layer += f"ET {span} q {undo} cm {_add_resource(pdf_page, Name.XObject, rest)} Do Q EMC BT\n"
    # The page's own content may leave its coordinates changed.
    pdf_page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
    pdf_page.contents_add(pdf.make_stream(f"\nQ {layer}ET Q\n".encode()))


def show_upright(pdf_page: pikepdf.Page, page: Page) -> None:
    """Viewers scramble the order of turned text, and then find no phrase in it. Call it after `add_text`."""
    if page.words and (rotation := _usual_rotation(page)):
        pdf_page.rotate(rotation, relative=True)


def _add_resource(pdf_page: pikepdf.Page, kind: Name, resource: pikepdf.Object) -> Name:
    """Under a name that no earlier run left. Pages may share their resources, so it may be there already."""
    taken = pdf_page.resources.get(kind, Dictionary())
    names = (Name(f"/Ocrfuse{number}") for number in count(resource.objgen[0]))
    name = next(name for name in names if name not in taken or taken[name].objgen == resource.objgen)
    return pdf_page.add_resource(resource, kind, name, replace_existing=True)


def _usual_rotation(page: Page) -> int:
    """That of most words, counter-clockwise, to the nearest quarter turn."""
    return mode(
        round((block.rotation or 0) / 90) % 4 * 90
        for block in page.blocks
        for line in block.lines
        for _ in line.words
    )


def _shown_area(pdf_page: pikepdf.Page) -> Matrix:
    """From the unit square of the page as shown, y downwards, to the PDF's coordinates."""
    media, crop = (_ordered(Rectangle(box)) for box in (pdf_page.mediabox, pdf_page.cropbox))
    area = media & crop
    turn = _UNTURNED.get(int(pdf_page.obj.get(Name.Rotate, 0)) % 360, _UNTURNED[0])
    return turn @ Matrix(area.width, 0, 0, area.height, area.llx, area.lly)


def _inverse(matrix: Matrix) -> Matrix:
    """`Matrix.inverse` gets the translation wrong in pikepdf 9 to 10.13 at least."""
    return Matrix(*np.linalg.inv(np.array(matrix))[:, :2].ravel().tolist())


def _ordered(box: Rectangle) -> Rectangle:
    (left, right), (bottom, top) = sorted((box.llx, box.urx)), sorted((box.lly, box.ury))
    return Rectangle(left, bottom, right, top)
