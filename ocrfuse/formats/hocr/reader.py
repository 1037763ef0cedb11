"""Read hOCR, as HTML or XHTML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

from ocrfuse.formats.hocr import FONT_TAGS, SMALL_CAPS
from ocrfuse.formats.parsing import Element, heading_level, known_box, local_name, to_number
from ocrfuse.formats.words import respace, split_words
from ocrfuse.model import (
    Block,
    Box,
    CellRole,
    Document,
    Font,
    Glyph,
    Line,
    Medium,
    Page,
    Point,
    Region,
    Role,
    Step,
    Word,
)
from ocrfuse.model.errors import InputError
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes

# Tesseract gives these classes to lines; the specification gives them to what holds lines.
_ROLES = {
    "ocr_header": Role.HEADING,
    "ocr_footer": Role.FOOTER,
    "ocr_caption": Role.CAPTION,
    "ocr_textfloat": "floating",
}
_LINES = {"ocr_line", "ocrx_line"}
_WORDS = {"ocrx_word", "ocr_word"}
_AREAS = {"ocr_carea", "ocr_column", "ocrx_block", "ocr_table"}
_MEDIA = {
    "ocr_photo": Medium.IMAGE,
    "ocr_image": Medium.IMAGE,
    "ocr_linedrawing": Medium.IMAGE,
    "ocr_display": Medium.IMAGE,
    "ocr_separator": Medium.GRAPHIC,
    "ocr_noise": Medium.GRAPHIC,
    "ocr_table": Medium.TABLE,
}
_STRUCTURE = {"ocr_par", *_LINES, *_ROLES, *_AREAS, *_MEDIA}
_STYLES = {tag: field for field, tag in FONT_TAGS.items()} | {"b": "bold", "i": "italic"}
_SHIFTS = {"sub", "sup"}
# Early kraken separates properties with commas.
_PROPERTY = re.compile(r'(\w+)\s*("(?:[^"\\]|\\.)*"|(?:[^;,]|,(?!\s*[a-z]\w+ ))*)')


@dataclass
class _HocrElement:
    """An element, with its hOCR class and the properties in its title."""

    element: Element

    @cached_property
    def kind(self) -> str:
        return next((name for name in self.element.get("class", "").split() if name.startswith("ocr")), "")

    @cached_property
    def properties(self) -> dict[str, str]:
        return dict(_PROPERTY.findall(self.element.get("title", "")))

    @property
    def id(self) -> str | None:
        return self.element.get("id")

    def string(self, name: str) -> str | None:
        value = self.properties.get(name, "").strip()
        if value.startswith('"'):
            value = re.sub(r'\\(["\\])', r"\1", value[1:-1])
        return value or None

    def numbers(self, name: str) -> list[float]:
        return [to_number(self.element, name, part) for part in self.properties.get(name, "").split()]

    def number(self, name: str) -> float | None:
        return next(iter(self.numbers(name)), None)

    def box(self, name: str = "bbox") -> Box | None:
        sides = self.numbers(name)
        if len(sides) % 4:
            raise InputError(
                f"line {self.element.sourceline}: {name} needs four numbers, and has {len(sides)}"
            )
        return known_box(*sides[:4]) if sides else None

    def polygon(self) -> list[Point]:
        numbers = self.numbers("poly")
        return list(zip(numbers[::2], numbers[1::2], strict=False))

    def outermost(self, kinds: set[str]) -> Iterator["_HocrElement"]:
        for tag in map(_HocrElement, self.element):
            if tag.kind in kinds:
                yield tag
            else:
                yield from tag.outermost(kinds)

    def holds(self, kinds: set[str]) -> bool:
        return next(self.outermost(kinds), None) is not None


def read(root: Element) -> Document:
    top = _HocrElement(root)
    pages = list(top.outermost({"ocr_page"}))
    if not pages and top.kind != "ocr_page" and not top.holds(_LINES | _WORDS):
        raise InputError("it is HTML, but not hOCR: no element has the class ocr_page or ocr_line")
    metas = (meta.get("content") for meta in root.iter("{*}meta") if meta.get("name") == "ocr-system")
    system = next(metas, None) or ""
    return Document(
        [_page(tag, place, system) for place, tag in enumerate(pages or [top], 1)],
        [Step("recognition", system)] if system and system != "ocrfuse" else [],
    )


def _page(tag: _HocrElement, place: int, system: str) -> Page:
    regions: list[Region] = []
    for area, group in groupby(_blocks(tag, None, system), key=lambda pair: pair[0]):
        blocks = [block for _, block in group]
        if area is None:
            regions += [Region([block], box=block.box) for block in blocks]
        else:
            medium = _MEDIA.get(area.kind, Medium.TEXT)
            regions.append(
                Region(blocks, id=area.id, box=area.box(), medium=medium, role=area.string("x_role"))
            )
    box = tag.box()
    page = Page(
        regions,
        id=tag.id,
        width=box.right if box else None,
        height=box.bottom if box else None,
        dpi=tag.number("scan_res") or None,
        image=tag.string("image") or tag.string("file"),
        number=place,
        label=tag.string("lpageno"),
    )
    if system.lower().startswith("ocropus"):
        _turn_upright(page)
    return page


def _blocks(
    parent: _HocrElement, area: _HocrElement | None, system: str
) -> Iterator[tuple[_HocrElement | None, Block]]:
    """Each block under `parent`, with the outermost area that holds it."""
    lines: list[_HocrElement] = []
    for tag in parent.outermost(_STRUCTURE):
        if tag.kind in _LINES or (tag.kind in _ROLES and not tag.holds(_LINES | {"ocr_par"})):
            lines.append(tag)
            continue
        if lines:
            yield area, _block(parent, lines, system, whole=False)
            lines = []
        if tag.holds(_STRUCTURE):
            yield from _blocks(tag, area or (tag if tag.kind in _AREAS else None), system)
        else:  # a picture, or text that is not divided into lines
            yield area, _block(tag, [tag] if _text(tag.element).strip() else [], system, whole=True)
    if lines:
        yield area, _block(parent, lines, system, whole=parent.kind == "ocr_par")
    elif parent.holds(_WORDS) and not parent.holds(_STRUCTURE):
        yield area, _block(parent, [parent], system, whole=False)


def _block(tag: _HocrElement, line_tags: list[_HocrElement], system: str, *, whole: bool) -> Block:
    """`whole` says that the lines are all that `tag` holds, so that its box and id are the block's."""
    lines = [_line(line, system) for line in line_tags]
    if line_tags == [tag]:
        lines[0].id = None
    roles = (_ROLES[part.kind] for part in (tag, *line_tags) if part.kind in _ROLES)
    languages = (element.get("lang") for element in (tag.element, *tag.element.iterancestors("{*}div")))
    return Block(
        lines,
        tag.polygon() if whole else [],
        id=tag.id if whole else None,
        box=(tag.box() if whole else None) or union(line.box for line in lines),
        medium=Medium.TEXT if lines else _MEDIA.get(tag.kind, Medium.TEXT),
        role=tag.string("x_role") or next(roles, None),
        language=next(filter(None, languages), None),
        cell=_cell(tag),
        level=heading_level(tag.string("x_level"), "^"),
        rotation=next(
            (part.number("textangle") for part in (tag, *line_tags) if part.number("textangle")), None
        ),
    )


def _cell(tag: _HocrElement) -> CellRole | None:
    """hOCR has no cells of its own. ocrfuse writes the fields of `CellRole` in this property."""
    if len(values := [int(min(max(value, 0), 10**9)) for value in tag.numbers("x_cell")]) != 5:
        return None
    row, column, rows, columns, header = values
    return CellRole(row, column, rows or 1, columns or 1, bool(header))


def _line(tag: _HocrElement, system: str) -> Line:
    runs = [_word(word) for word in tag.outermost(_WORDS)] or [replace(_word(tag), id=None)]
    printed = "".join(run.text for run in runs)
    words = [word for run in runs for word in split_words(run)]
    if system == "kraken" and " " in printed:  # its "words" are any segments, with the spaces among them
        words = respace(words, printed) or words
    box = tag.box() or union(word.box for word in words)
    baseline = []
    if box and len(coefficients := tag.numbers("baseline")) == 2:
        slope, offset = coefficients
        baseline = [
            (box.left, box.bottom + offset),
            (box.right, round(box.bottom + offset + slope * box.width, 2)),
        ]
    return Line(words, tag.polygon(), baseline, id=tag.id, box=box)


def _word(tag: _HocrElement) -> Word:
    characters = [part for part in tag.outermost({"ocrx_cinfo"}) if not _is_rejected(part.element)]
    glyphs = [
        Glyph(_text(c.element), box=c.box("x_bboxes") or c.box(), confidence=_rated(c, "x_conf"))
        for c in characters
    ]
    text = _text(tag.element)
    if glyphs and "".join(text.split()) == "".join(glyph.text for glyph in glyphs):
        text = "".join(text.split()) if tag.kind in _WORDS else text  # the spaces only indent the markup
    else:
        glyphs = _listed_glyphs(tag, text)
    rated = [glyph.confidence for glyph in glyphs if glyph.confidence is not None]
    confidence, font = _rated(tag, "x_wconf"), _font(tag)
    return Word(
        text,
        _with_shifts(glyphs, tag, font or Font()),
        id=tag.id,
        box=tag.box(),
        font=font,
        confidence=round(sum(rated) / len(rated), 4) if confidence is None and rated else confidence,
    )


def _listed_glyphs(tag: _HocrElement, text: str) -> list[Glyph]:
    """Characters described by lists in the word's title."""
    scores, sides = tag.numbers("x_confs"), tag.numbers("x_bboxes")
    has_scores, has_boxes = len(scores) == len(text), len(sides) == 4 * len(text)
    if not has_scores and not has_boxes:
        return []
    scale = 100 if max(scores, default=0) > 1 else 1
    return [
        Glyph(
            character,
            box=known_box(*sides[4 * index : 4 * index + 4]) if has_boxes else None,
            confidence=min(max(scores[index] / scale, 0), 1) if has_scores else None,
        )
        for index, character in enumerate(text)
    ]


def _rated(tag: _HocrElement, name: str) -> float | None:
    percentage = tag.number(name)
    return round(percentage / 100, 6) if percentage is not None and 0 <= percentage <= 100 else None


def _is_rejected(element: Element) -> bool:
    """Readings that were not chosen: the specification's `del`, and Tesseract's lists of choices."""
    return local_name(element) == "del" or element.get("id", "").startswith(
        ("lstm_choices", "timestep", "symbol_")
    )


def _text(element: Element) -> str:
    parts = [" " if local_name(element) == "br" else element.text or ""]
    for part in element:
        parts += ["" if _is_rejected(part) else _text(part), part.tail or ""]
    return "".join(parts)


def _font(tag: _HocrElement) -> Font | None:
    parts = [*tag.element.iterdescendants()] if tag.kind in _WORDS else []
    names = [local_name(part) for part in parts if not _is_shifted_part(part, tag)]
    styles = {_STYLES[name]: True for name in names if name in _STYLES}
    if any(SMALL_CAPS in part.get("style", "").replace(" ", "") for part in parts):
        styles["small_caps"] = True
    font = Font(family=tag.string("x_font"), size=tag.number("x_fsize") or None, **styles)
    return None if font == Font() else font


def _is_shifted_part(part: Element, word: _HocrElement) -> bool:
    return local_name(part) in _SHIFTS and _text(part).strip() != _text(word.element).strip()


def _with_shifts(glyphs: list[Glyph], tag: _HocrElement, font: Font) -> list[Glyph]:
    """Where only part of a word is raised or lowered, its glyphs say so."""
    if tag.kind not in _WORDS or not any(_is_shifted_part(p, tag) for p in tag.element.iterdescendants()):
        return glyphs
    letters = [
        (letter, shift)
        for text, shift in _shifted_texts(tag.element)
        for letter in graphemes(text)
        if letter.strip()
    ]
    glyphs = glyphs or [Glyph(letter) for letter, _ in letters]
    for glyph, (_, shift) in zip(glyphs, letters, strict=True) if len(glyphs) == len(letters) else ():
        if shift:
            glyph.font = replace(font, superscript=shift == "sup", subscript=shift == "sub")
    return glyphs


def _shifted_texts(element: Element, shift: str | None = None) -> Iterator[tuple[str, str | None]]:
    shift = local_name(element) if local_name(element) in _SHIFTS else shift
    yield element.text or "", shift
    for part in element:
        yield from () if _is_rejected(part) else _shifted_texts(part, shift)
        yield part.tail or "", shift


def _turn_upright(page: Page) -> None:
    """Some versions of OCRopus measure from the foot of the page, so that their lines seem to climb."""
    boxes = [line.box for line in page.lines if line.box]
    if sum(1 if after.top < before.top else -1 for before, after in pairwise(boxes)) <= 0:
        return
    height = page.height or max(box.bottom for box in boxes)
    for node in (*page.regions, *page.blocks, *page.lines, *page.words):
        if node.box:
            node.box = replace(node.box, top=height - node.box.bottom, bottom=height - node.box.top)
