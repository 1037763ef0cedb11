"""The text that a PDF page already holds, visible or not."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ocrfuse.formats.pdf.annotations import typed_texts
from ocrfuse.formats.pdf.coordinates import from_pixels, rectangle
from ocrfuse.formats.pdf.pages import DRAWN_DPI, POINTS_AN_INCH, open_pdf
from ocrfuse.formats.words import nfc
from ocrfuse.model import Block, Box, Line, Page, Region, Word
from ocrfuse.model.errors import InputError
from ocrfuse.model.geometry import box_around, centre, union

_UNKNOWN = "\ufffd"  # for a glyph whose font does not say what it stands for
_COVERED = 0.5  # of a word's box
_WATERMARK = 3  # letters so many times higher than a line lie across it, and are not its text


@dataclass(frozen=True, slots=True)
class _Character:
    text: str
    cell: Box  # as wide as its advance, and as high as its font
    ink: Box


def read_page(path: Path, index: int) -> Page:
    """In the page as shown, at `DRAWN_DPI`."""
    with open_pdf(path) as pdf:
        if index >= len(pdf):
            raise InputError(f"{path}: it has no page {index + 1}")
        width, height = (side * DRAWN_DPI / POINTS_AN_INCH for side in pdf[index].get_size())
        rows = groupby(_characters(pdf[index], width, height), lambda character: character.text in "\r\n")
        lines = [Line(words, box=union(w.box for w in words)) for _, row in rows if (words := _words(row))]
    return Page([Region([Block(lines)])] if lines else [], width=width, height=height, dpi=DRAWN_DPI)


def without_words_on_text(page: Page, pdf_page: pdfium.PdfPage) -> Page:
    """What was read on `pdf_page`, but for the words in whose place it has text that can be copied."""
    found = _characters(pdf_page, page.width or 0, page.height or 0)
    characters = [c for c in found if not c.text.isspace() and c.text != _UNKNOWN]
    if not characters:
        return page
    cells = np.array([(c.cell.left, c.cell.top, c.cell.right, c.cell.bottom) for c in characters])
    sizes = np.array([max(c.ink.width, c.ink.height) for c in characters])

    def rest(line: Line) -> list[Word]:
        box = union(word.box for word in line.words)
        fitting = cells[sizes < _WATERMARK * min(box.width, box.height)] if box else cells
        return [word for word in line.words if word.box and _covered(word.box, fitting) < _COVERED]

    return _with_only(page, rest)


def without_typed_words(page: Page, pdf_page: pikepdf.Page) -> Page:
    """What was read on `pdf_page`, but for its fields and notes: a copy would outlast an edit of them."""
    typed = [(text, area) for text, given in typed_texts(pdf_page) if (area := rectangle(given))]
    if not (typed and page.width and page.height):
        return page
    placing = from_pixels(pdf_page, page.width, page.height)

    def is_typed(word: Word) -> bool:
        x, y = placing.transform(centre(word.box)) if word.box else (math.nan, math.nan)
        return any(word.text in text and a.llx <= x <= a.urx and a.lly <= y <= a.ury for text, a in typed)

    return _with_only(page, lambda line: [word for word in line.words if not is_typed(word)])


def _with_only(page: Page, kept: Callable[[Line], list[Word]]) -> Page:
    blocks = [replace(b, lines=[replace(line, words=kept(line)) for line in b.lines]) for b in page.blocks]
    return replace(page, regions=[Region(blocks)])


def _covered(box: Box, cells: np.ndarray) -> float:
    sides = np.minimum(cells[:, 2:], (box.right, box.bottom)) - np.maximum(cells[:, :2], (box.left, box.top))
    return float(sides.clip(min=0).prod(axis=1).sum()) / max(box.width * box.height, 1)


def _words(characters: Iterator[_Character]) -> list[Word]:
    words = []
    for is_space, run in groupby(characters, lambda character: character.text.isspace()):
        if not is_space:
            letters = list(run)
            # PDFium may give a character in two halves, as in UTF-16.
            halves = "".join(letter.text for letter in letters).encode("utf-16", "surrogatepass")
            words.append(Word(nfc(halves.decode("utf-16", "replace")), box=union(c.cell for c in letters)))
    return words


def _characters(pdf_page: pdfium.PdfPage, width: float, height: float) -> Iterator[_Character]:
    """Their boxes are on the page as shown, scaled to the given size."""
    left, bottom, right, top = pdf_page.get_bbox()
    quarters, text_page = pdf_page.get_rotation() // 90, pdf_page.get_textpage()

    def shown(sides: tuple[float, ...]) -> Box:
        points = []
        for x, y in (sides[:2], sides[2:]):
            x, y = (x - left) / (right - left), (top - y) / (top - bottom)
            x, y = [(x, y), (1 - y, x), (1 - x, 1 - y), (y, 1 - x)][quarters]
            points.append((x * width, y * height))
        return box_around(points)

    for index in range(text_page.count_chars() if left < right and bottom < top else 0):
        cell, ink = (shown(text_page.get_charbox(index, loose=loose)) for loose in (True, False))
        if raw.FPDFText_IsHyphen(text_page, index) == 1:  # it stands for the line's end too
            yield from (_Character(text, cell, ink) for text in "-\n")
        else:
            text = chr(min(raw.FPDFText_GetUnicode(text_page, index), 0x10FFFF))
            is_known = text.isprintable() or text.isspace() or text > "\x9f"
            yield _Character(text if is_known else _UNKNOWN, cell, ink)
