"""Read ABBYY FineReader XML, schemas 6 to 10."""

from collections import deque
from collections.abc import Iterator

from ocrfuse.formats.language_names import language_tag
from ocrfuse.formats.parsing import Element, children, count, flag, known_box, number
from ocrfuse.formats.words import nfc, split_words, style_names
from ocrfuse.model import (
    Alternative,
    Block,
    Box,
    CellRole,
    Document,
    Font,
    Glyph,
    Line,
    Medium,
    Page,
    Region,
    Step,
    Word,
)
from ocrfuse.model.errors import InputError
from ocrfuse.model.geometry import union

_MEDIA = {"Text": Medium.TEXT, "Table": Medium.TABLE, "Picture": Medium.IMAGE, "Barcode": Medium.IMAGE}
_FONT_STYLES = style_names(small_caps="smallcaps")


def read(root: Element) -> Document:
    if "abbyy" not in root.tag.lower() and root.find("{*}page/{*}block[@blockType]") is None:
        raise InputError("its root element <document> is not that of ABBYY FineReader XML")
    producer = root.get("producer")
    return Document(
        [_page(page, place) for place, page in enumerate(children(root, "page"), 1)],
        [Step("recognition", producer)] if producer else [],
    )


def _page(element: Element, place: int) -> Page:
    return Page(
        [_region(block) for block in children(element, "block")],
        width=number(element, "width") or None,
        height=number(element, "height") or None,
        dpi=number(element, "resolution") or None,
        number=place,
    )


def _region(element: Element) -> Region:
    medium = _MEDIA.get(element.get("blockType", "Text"), Medium.GRAPHIC)
    is_grid = element.find("{*}row/{*}cell") is not None
    parts = _cells(element) if is_grid else map(_paragraph, element.iter("{*}par"))
    blocks = [block for block in parts if block.lines]
    box = _box(element) or union(block.box for block in blocks)
    if not blocks:
        return Region([Block(id=element.get("id"), box=box, medium=medium)], box=box)
    return Region(blocks, id=element.get("id"), box=box, medium=medium)


def _cells(table: Element) -> Iterator[Block]:
    """As in HTML, a row does not list the places that a cell from above covers."""
    above: list[CellRole] = []
    for row, element in enumerate(children(table, "row")):
        above, column = sorted((c for c in above if c.row + c.rows > row), key=lambda cell: cell.column), 0
        waiting = deque(above)
        for part in children(element, "cell"):
            while waiting and waiting[0].column <= column:
                column = max(column, waiting[0].column + waiting.popleft().columns)
            above.append(
                cell := CellRole(row, column, count(part, "rowSpan") or 1, count(part, "colSpan") or 1)
            )
            column += cell.columns
            paragraphs = [_paragraph(paragraph) for paragraph in part.iter("{*}par")]
            lines = [line for paragraph in paragraphs for line in paragraph.lines]
            language = next((paragraph.language for paragraph in paragraphs if paragraph.language), None)
            yield Block(lines, box=union(line.box for line in lines), language=language, cell=cell)


def _paragraph(element: Element) -> Block:
    lines = [_line(line) for line in children(element, "line")]
    languages = (language_tag(run.get("lang")) for run in element.iter("{*}formatting"))
    return Block(lines, box=union(line.box for line in lines), language=next(filter(None, languages), None))


def _line(element: Element) -> Line:
    box = _box(element)
    glyphs = [glyph for run in children(element, "formatting") for glyph in _glyphs(run)]
    words = split_words(Word("".join(glyph.text for glyph in glyphs), glyphs, box=box))
    for word in words:
        rated = [glyph.confidence for glyph in word.glyphs if glyph.confidence is not None]
        word.confidence = round(sum(rated) / len(rated), 4) if rated else None
        word.font = word.glyphs[0].font if word.glyphs else None
        if not rated and not any(glyph.box for glyph in word.glyphs):
            word.glyphs = []  # an export without character details
    height = number(element, "baseline")
    return Line(words, baseline=[(box.left, height), (box.right, height)] if box and height else [], box=box)


def _glyphs(run: Element) -> list[Glyph]:
    styles = {field: flag(run, name) for field, name in _FONT_STYLES.items()}
    font = Font(family=run.get("ff") or None, size=number(run, "fs") or None, **styles)
    glyphs = [_glyph(character) for character in children(run, "charParams")] or [Glyph(_own_text(run))]
    for glyph in glyphs:
        glyph.font = None if font == Font() else font
    return glyphs


def _glyph(element: Element) -> Glyph:
    text = nfc(_own_text(element).strip()) or " "  # re-indenting a file can empty its spaces
    variants = element.iterfind("{*}charRecVariants/{*}charRecVariant")
    alternatives = [
        Alternative(nfc(_own_text(variant).strip()), _confidence(variant)) for variant in variants
    ]
    alternatives.sort(key=lambda alternative: -(alternative.confidence or 0))
    others = [alternative for alternative in alternatives if alternative.text != text]
    return Glyph(text, others, box=_box(element), confidence=_confidence(element))


def _own_text(element: Element) -> str:
    return (element.text or "") + "".join(part.tail or "" for part in element)


def _confidence(element: Element) -> float | None:
    """-1 and 255 mean "not rated"."""
    value = number(element, "charConfidence")
    return value / 100 if value is not None and 0 <= value <= 100 else None


def _box(element: Element) -> Box | None:
    return known_box(*(number(element, side) or 0 for side in "ltrb"))
