"""Write hOCR 1.2 that reads the same as HTML and as XML."""

from dataclasses import astuple
from itertools import groupby

from lxml import etree

from ocrfuse.formats.building import (
    Element,
    Ids,
    add,
    decimal,
    extent,
    new_root,
    optional_decimal,
    page_size,
    pixel_grid,
    valid_language,
    xml_text,
)
from ocrfuse.formats.hocr import FONT_TAGS, SMALL_CAPS
from ocrfuse.formats.words import is_right_to_left, shift_of
from ocrfuse.model import Block, Box, Document, Font, Glyph, Line, Medium, Page, Region, Role, Word
from ocrfuse.model.tables import has_cells, table_rows

_TEXTLESS_CLASSES = {Medium.IMAGE: "ocr_photo", Medium.GRAPHIC: "ocr_separator", Medium.TABLE: "ocr_table"}
_NOTATION_CLASSES: dict[str, str] = {Role.FORMULA: "ocr_display", Role.MUSIC: "ocr_linedrawing"}
_CAPABILITIES = (
    "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrx_cinfo ocr_photo ocr_separator ocr_table "
    "ocr_display ocr_linedrawing ocrp_lang ocrp_dir ocrp_poly ocrp_font ocrp_wconf"
)


def render(document: Document, *, glyphs: bool = False) -> bytes:
    root = new_root("html", "http://www.w3.org/1999/xhtml")
    head = add(root, "head")
    add(head, "meta", {"http-equiv": "Content-Type", "content": "text/html; charset=utf-8"})
    add(head, "title", text="OCR")
    add(head, "meta", {"name": "ocr-system", "content": "ocrfuse"})
    add(head, "meta", {"name": "ocr-capabilities", "content": _CAPABILITIES})
    body = add(root, "body")
    ids = Ids(document)
    for page in document.pages or [Page()]:
        _HocrWriter(page, ids, glyphs).page(body, page)
    _lay_out(root, 1)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=False, doctype="<!DOCTYPE html>") + b"\n"


def _lay_out(element: Element, depth: int) -> None:
    """Indent down to the words. Within one, white space would be text."""
    if not len(element) and element.text is None and not element.tag.endswith("}meta"):
        element.text = ""  # HTML would read <div/> as left open
    if len(element) and element.get("class") != "ocrx_word":
        element.text = "\n" + " " * depth
        for part in element:
            part.tail = element.text
            _lay_out(part, depth + 1)
        element[-1].tail = "\n" + " " * (depth - 1)


class _HocrWriter:
    def __init__(self, page: Page, ids: Ids, glyphs: bool) -> None:
        self.scale, self.dpi = pixel_grid(page)
        self.ids = ids
        self.with_glyphs = glyphs

    def page(self, body: Element, page: Page) -> None:
        title = _title(
            image=_quoted(page.image),
            bbox=self.box(Box(0, 0, *page_size(page))),
            ppageno=str(page.number - 1),
            lpageno=_quoted(page.label),
            scan_res=f"{round(self.dpi)} {round(self.dpi)}" if self.dpi else None,
        )
        element = add(body, "div", {"class": "ocr_page", "id": self.ids.of(page, "page"), "title": title})
        for region in page.regions:
            self.region(element, region)

    def region(self, parent: Element, region: Region) -> None:
        if len(region.blocks) > 1 or any(block.lines for block in region.blocks):
            kind = "ocr_table" if region.medium == Medium.TABLE else "ocr_carea"
            title = _title(bbox=self.box(extent(region)), x_role=_quoted(region.role))
            parent = add(parent, "div", {"class": kind, "id": self.ids.of(region, "region"), "title": title})
        if has_cells(region):
            self.table(add(parent, "table"), region)
            return
        for block in region.blocks:
            self.block(parent, block)

    def table(self, element: Element, region: Region) -> None:
        for row in table_rows(region):
            line = add(element, "tr")
            for cell, block in row:
                spans = {"rowspan": cell.rows, "colspan": cell.columns}
                place = add(
                    line, "th" if cell.header else "td", {k: str(n) for k, n in spans.items() if n > 1}
                )
                if block.lines:
                    self.block(place, block)

    def block(self, parent: Element, block: Block) -> None:
        kind = "ocr_par" if block.lines else _TEXTLESS_CLASSES.get(block.medium, "ocr_par")
        if not block.lines:
            kind = _NOTATION_CLASSES.get(block.role or "", kind)
        title = _title(
            bbox=self.box(extent(block)),
            poly=self.lengths(*(length for point in block.polygon for length in point)),
            textangle=optional_decimal(block.rotation),
            x_role=_quoted(block.role),
            x_level=str(block.level) if block.level else None,
            x_cell=" ".join(str(int(value)) for value in astuple(block.cell)) if block.cell else None,
        )
        attributes = {"class": kind, "id": self.ids.of(block, "block"), "title": title}
        element = add(
            parent,
            "p" if kind == "ocr_par" else "div",
            {**attributes, "lang": valid_language(block.language)},
        )
        for line in block.lines:
            self.line(element, line)

    def line(self, parent: Element, line: Line) -> None:
        title = _title(
            bbox=self.box(extent(line)),
            poly=self.lengths(*(length for point in line.polygon for length in point)),
            baseline=self.baseline(line),
        )
        attributes = {"class": "ocr_line", "id": self.ids.of(line, "line"), "title": title}
        element = add(parent, "span", {**attributes, "dir": "rtl" if is_right_to_left(line.text) else None})
        for word in line.words:
            self.word(element, word)

    def word(self, parent: Element, word: Word) -> None:
        font = word.font or Font()
        title = _title(
            bbox=self.box(extent(word)),
            x_wconf=None if word.confidence is None else str(round(100 * word.confidence)),
            x_font=_quoted(font.family),
            x_fsize=str(round(font.size)) if font.size else None,
        )
        element = add(parent, "span", {"class": "ocrx_word", "id": self.ids.of(word, "word"), "title": title})
        for field, tag in FONT_TAGS.items():
            if getattr(font, field):
                element = add(element, tag)
        if font.small_caps:
            element = add(element, "span", {"style": SMALL_CAPS})
        if not word.glyphs:
            element.text = xml_text(word.text)
        for shift, glyphs in groupby(word.glyphs, lambda glyph: shift_of(glyph, word)):
            self.glyphs(add(element, FONT_TAGS[shift]) if shift else element, list(glyphs))

    def glyphs(self, parent: Element, glyphs: list[Glyph]) -> None:
        if self.with_glyphs:
            for glyph in glyphs:
                percentage = None if glyph.confidence is None else decimal(100 * glyph.confidence)
                title = _title(x_bboxes=self.box(glyph.box), x_conf=percentage)
                add(parent, "span", {"class": "ocrx_cinfo", "title": title}, glyph.text)
        elif len(parent):
            parent[-1].tail = xml_text("".join(glyph.text for glyph in glyphs))
        else:
            parent.text = xml_text("".join(glyph.text for glyph in glyphs))

    def baseline(self, line: Line) -> str | None:
        """A slope, and an offset from the box's bottom left corner."""
        box = extent(line)
        if box is None or len(line.baseline) < 2:
            return None
        (x1, y1), (x2, y2) = line.baseline[0], line.baseline[-1]
        if abs(x2 - x1) < 1:
            return None
        slope = (y2 - y1) / (x2 - x1)
        return f"{decimal(slope, 4)} {round((y1 + slope * (box.left - x1) - box.bottom) * self.scale)}"

    def box(self, box: Box | None) -> str | None:
        return None if box is None else self.lengths(box.left, box.top, box.right, box.bottom)

    def lengths(self, *lengths: float) -> str:
        return " ".join(str(max(round(length * self.scale), 0)) for length in lengths)


def _title(**properties: str | None) -> str | None:
    return "; ".join(f"{name} {value}" for name, value in properties.items() if value) or None


def _quoted(text: str | None) -> str | None:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"' if text else None
