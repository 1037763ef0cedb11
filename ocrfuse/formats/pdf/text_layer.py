"""Adds a page's words to a PDF page, invisibly, each in the place of its image."""

from itertools import count
from statistics import mode

import pikepdf
from pikepdf import Dictionary, Name

from ocrfuse.formats.pdf.coordinates import from_pixels, inverse, shown_area
from ocrfuse.formats.pdf.font import BlankFont
from ocrfuse.formats.pdf.typesetting import FONT_SIZE, set_line
from ocrfuse.model import Page

_STEEPEST_FORM = 0.08  # in radians; PDFium does not see where a steeper line in a form ends


def add_text(pdf: pikepdf.Pdf, pdf_page: pikepdf.Page, page: Page, font: BlankFont) -> None:
    if not (page.words and page.width and page.height):
        return
    name = _add_resource(pdf_page, Name.Font, font.resource)
    placing = from_pixels(pdf_page, page.width, page.height)
    numbers, undo = (" ".join(f"{n:z.8f}" for n in m.shorthand) for m in (placing, inverse(placing)))
    begin = f"q {numbers} cm BT 3 Tr {name} {FONT_SIZE} Tf\n"
    area = shown_area(pdf_page).as_array()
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
    # It goes first, since the page's own content may leave its coordinates changed, or a `q` or a layer open.
    pdf_page.contents_add(pdf.make_stream(f"{layer}ET Q\n".encode()), prepend=True)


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
