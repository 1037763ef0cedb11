"""Write one page in the BnF's `alto_prod` schema."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ocrfuse.formats.alto import SPACES
from ocrfuse.formats.alto.writer import add_step, add_style, character_confidences, gap, position
from ocrfuse.formats.bnf import ID_CODES, NAMESPACE, WordMarks, page_id
from ocrfuse.formats.bnf.arrangement import BlockGroup, arrange, clipped
from ocrfuse.formats.bnf.conventions import block_type
from ocrfuse.formats.building import (
    Element,
    add,
    confidence,
    decimal,
    extent,
    new_root,
    page_size,
    serialise,
    valid_language,
)
from ocrfuse.model import Area, Block, Box, Font, Line, Medium, Page, Role, Step, Word
from ocrfuse.model.geometry import union
from ocrfuse.model.roles import BLANK_BODY, BLANK_PAGE


@dataclass(frozen=True)
class Header:
    document: str  # its name
    day: date
    steps: Sequence[Step]
    indicators: Sequence[str]


def render_page(page: Page, marks: Sequence[WordMarks], header: Header) -> bytes:
    """The page has been through `conform`, and `marks` is parallel to its words."""
    root = new_root("alto", NAMESPACE, f"{NAMESPACE}.xsd")
    # The schema wants the library's number for the document here.
    root.set("ID", f"alto.{header.document if re.fullmatch('[0-9]{6,8}', header.document) else '000000'}")
    _description(add(root, "Description"), page, header)
    styles = add(root, "Styles")
    _BnfWriter(page, marks, styles).write(add(root, "Layout"))
    if not len(styles):
        root.remove(styles)
    return serialise(root)


def _description(parent: Element, page: Page, header: Header) -> None:
    add(parent, "MeasurementUnit", text="pixel")
    source = add(parent, "sourceImageInformation")
    is_jpeg = (page.image or "").lower().endswith((".jpg", ".jpeg"))
    add(source, "fileName", text=f"{page.number:08}.{'jpg' if is_jpeg else 'tif'}")
    if page.image:
        add(source, "fileIdentifier", text=page.image)
    _step(parent, 1, header.day, header.indicators)
    for number, step in enumerate(header.steps, 2):
        add_step(_step(parent, number, header.day, []), step)


def _step(parent: Element, number: int, day: date, descriptions: Sequence[str]) -> Element:
    element = add(add(parent, "OCRProcessing", {"ID": f"OCR_{number}"}), "ocrProcessingStep")
    add(element, "processingDateTime", text=day.isoformat())
    for description in descriptions:
        add(element, "processingStepDescription", text=description)
    return element


class _BnfWriter:
    def __init__(self, page: Page, marks: Sequence[WordMarks], styles: Element) -> None:
        self.page, self.styles = page, styles
        self.id = page_id(page.number)
        self.frame = Box(0, 0, *map(math.ceil, page_size(page)))
        remaining = iter(marks)
        # By block, line and word, since blocks are not written in the page's order.
        self.marks = [
            [[next(remaining) for _ in line.words] for line in block.lines] for block in page.blocks
        ]
        self.counts: Counter[str] = Counter()
        self.fonts: dict[Font, int] = {}
        self.style_ids: set[str] = set()

    def write(self, layout: Element) -> None:
        areas = arrange(self.page, self.frame)
        blank = BLANK_BODY if areas else BLANK_PAGE
        attributes = {
            "ID": self.id,
            "HEIGHT": decimal(self.frame.height),
            "WIDTH": decimal(self.frame.width),
            "PHYSICAL_IMG_NR": str(self.page.number),
            "PRINTED_IMG_NR": self.page.label,
            "QUALITY": "OK",
            "PAGECLASS": None if Area.BODY in areas else blank,
        }
        element = add(layout, "Page", attributes)
        for area, name in SPACES.items():
            if groups := areas.get(area):
                box = union(group.box for group in groups)
                space = add(element, name, {"ID": f"{self.id}_{name}", **position(box)})
                for group in groups:
                    self.group(space, group)

    def numbered(self, parent: Element, name: str, attributes: dict[str, str | None]) -> Element:
        self.counts[name] += 1
        return add(parent, name, {"ID": f"{self.id}_{ID_CODES[name]}{self.counts[name]:06}", **attributes})

    def group(self, parent: Element, group: BlockGroup) -> None:
        if len(group.blocks) == 1:
            [(index, block)] = group.blocks.items()
            self.block(parent, block, self.marks[index], group.box)
            return
        composed = self.numbered(parent, "ComposedBlock", position(group.box))
        for part in group.parts(self.frame):
            self.group(composed, part)

    def block(self, parent: Element, block: Block, marks: list[list[WordMarks]], box: Box) -> None:
        attributes = position(box) | {
            "TYPE": block_type(block),
            "ROTATION": decimal(block.rotation % 360) if block.rotation else None,
        }
        if not block.lines:
            name = "GraphicalElement" if block.medium == Medium.GRAPHIC else "Illustration"
            self.numbered(parent, "TextBlock" if block.is_unread else name, attributes)
            return
        fonts = [word.font or line.font or block.font for line in block.lines for word in line.words]
        attributes |= {"STYLEREFS": self.style(_commonest(fonts)), "language": valid_language(block.language)}
        element = self.numbered(parent, "TextBlock", attributes)
        for line, line_marks in zip(block.lines, marks, strict=True):
            self.line(element, line, line_marks, block)

    def line(self, parent: Element, line: Line, marks: list[WordMarks], block: Block) -> None:
        box = clipped(extent(line) or extent(block), self.frame)
        fonts = [word.font or line.font or block.font for word in line.words]
        element = self.numbered(
            parent, "TextLine", {"STYLEREFS": self.style(_commonest(fonts))} | position(box)
        )
        before = None
        for word, word_marks, font in zip(line.words, marks, fonts, strict=True):
            place = clipped(extent(word) or box, self.frame)
            if before:
                self.numbered(element, "SP", gap(before, place))
            self.string(element, word, word_marks, place, font)
            before = place
        last = line.words[-1]
        if before and _half(last) == 1:
            # The hyphen is in CONTENT too, as in the specification's example (4.3).
            hyphen = last.glyphs[-1].box if last.glyphs else None
            at = clipped(hyphen or Box(before.right, before.top, before.right, before.bottom), self.frame)
            add(element, "HYP", position(at) | {"HEIGHT": None, "CONTENT": "-"})

    def string(self, parent: Element, word: Word, marks: WordMarks, box: Box, font: Font | None) -> None:
        attributes = {
            "STYLEREFS": self.style(font, important=marks.important),
            **position(box),
            "CONTENT": word.text,
            "WC": confidence(word.confidence or 0),
            "WD": None if marks.in_dictionary is None else str(marks.in_dictionary).lower(),
            "CC": character_confidences(word.glyphs),
            "TYPE": Role.ILLEGIBLE if marks.illegible else None,
        }
        if word.hyphenation and (half := _half(word)):
            attributes |= {"SUBS_TYPE": f"HypPart{half}", "SUBS_CONTENT": word.hyphenation.whole}
        self.numbered(parent, "String", attributes)

    def style(self, font: Font | None, *, important: bool = False) -> str:
        """The schema keeps a word's TYPE for `illegible`, so important words get a copy of their style."""
        font = font or Font()
        name = f"TXT_{self.fonts.setdefault(font, len(self.fonts) + 1)}" + "_IMPORTANT" * important
        if name not in self.style_ids:
            self.style_ids.add(name)
            add_style(self.styles, name, font, needs_size=True)
        return name


def _half(word: Word) -> int | None:
    """A half whose other was never found is written as a plain word."""
    return word.hyphenation.part if word.hyphenation and word.hyphenation.whole else None


def _commonest(fonts: list[Font | None]) -> Font | None:
    return Counter(fonts).most_common(1)[0][0]
