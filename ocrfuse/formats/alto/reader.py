"""Read ALTO 1 to 4, in any namespace."""

from collections.abc import Iterator
from dataclasses import replace

from ocrfuse.formats.alto import BLOCKS, FONT_STYLES, SPACES
from ocrfuse.formats.order import reorder
from ocrfuse.formats.parsing import (
    Element,
    bad_value,
    child,
    children,
    descendants,
    heading_level,
    known_box,
    local_name,
    number,
    points,
    probability,
    text_at,
)
from ocrfuse.formats.words import nfc, split_words
from ocrfuse.model import (
    Alternative,
    Area,
    Block,
    Box,
    Document,
    Font,
    Glyph,
    Hyphenation,
    Line,
    Medium,
    Page,
    Point,
    Region,
    Step,
    Unit,
    Word,
)
from ocrfuse.model.geometry import box_around, union
from ocrfuse.model.text import HYPHENS, graphemes

_MEDIA = {"TextBlock": Medium.TEXT, "Illustration": Medium.IMAGE, "GraphicalElement": Medium.GRAPHIC}
_AREAS = {name: area for area, name in SPACES.items()} | {
    "InnerMargin": Area.LEFT_MARGIN,  # ALTO 1.0
    "OuterMargin": Area.RIGHT_MARGIN,
}
_AREA_ORDER = [Area.TOP_MARGIN, Area.BODY, Area.LEFT_MARGIN, Area.RIGHT_MARGIN, Area.BOTTOM_MARGIN]
_STEPS = ("Processing", "preProcessingStep", "ocrProcessingStep", "postProcessingStep")


def read(root: Element) -> Document:
    reader = _AltoReader(root)
    elements = root.iterfind("{*}Layout/{*}Page")
    return Document(
        [reader.page(element, place) for place, element in enumerate(elements, 1)],
        [_step(element) for element in descendants(root, *_STEPS)],
    )


class _AltoReader:
    """Holds what the file's header says about all its pages."""

    def __init__(self, root: Element) -> None:
        self.unit = _unit(root)
        self.image = text_at(root, "Description/sourceImageInformation/fileName")
        self.fonts = {style.get("ID"): _font(style) for style in root.iterfind("{*}Styles/{*}TextStyle")}
        self.labels = {tag.get("ID"): tag.get("LABEL") for tag in root.iterfind("{*}Tags/*")}
        references = root.iterfind("{*}ReadingOrder//{*}ElementRef")
        names = (name for reference in references for name in reference.get("REF", "").split())
        self.ranks: dict[str | None, int] = {name: rank for rank, name in enumerate(names)}
        self.nine_is_sure = _nine_is_sure(root)

    def page(self, element: Element, place: int) -> Page:
        spaces = sorted(children(element, *_AREAS), key=lambda e: _AREA_ORDER.index(_AREAS[local_name(e)]))
        regions = [
            self.region(block, _AREAS[local_name(space)], self.font(space, self.font(element, None)))
            for space in spaces
            for block in children(space, *BLOCKS)
        ]
        ranks = self.stated_ranks(element) or _chained_ranks(element, regions)
        stated_place = element.get("PHYSICAL_IMG_NR", "").partition(".")[0][:9]
        return Page(
            reorder(regions, lambda block: ranks.get(block.id)),
            id=element.get("ID"),
            width=number(element, "WIDTH") or None,
            height=number(element, "HEIGHT") or None,
            unit=self.unit,
            image=self.image,
            number=(int(stated_place) if stated_place.isdecimal() else 0) or place,
            role=element.get("PAGECLASS"),
            label=element.get("PRINTED_IMG_NR") or None,
            confidence=probability(element, "PC"),
        )

    def stated_ranks(self, page: Element) -> dict[str | None, int]:
        """ReadingOrder may name a block, what holds it, or what it holds."""
        ranks = {}
        for block in descendants(page, *BLOCKS) if self.ranks else ():
            names = (relative.get("ID") for relative in (*block.iter(), *block.iterancestors()))
            if (rank := next((self.ranks[name] for name in names if name in self.ranks), None)) is not None:
                ranks[block.get("ID")] = rank
        return ranks

    def region(self, element: Element, area: Area, font: Font | None) -> Region:
        blocks = list(self.blocks(element, font))
        if not _is_group(element):
            return Region(blocks, area=area, box=blocks[0].box)
        medium = Medium.TABLE if _is_table(element) else Medium.TEXT
        return Region(
            blocks, area, self.role(element), id=element.get("ID"), box=_box(element), medium=medium
        )

    def blocks(self, element: Element, font: Font | None) -> Iterator[Block]:
        font = self.font(element, font)
        if _is_group(element):
            for inner in children(element, *BLOCKS):
                yield from self.blocks(inner, font)
            return
        lines = [self.line(line, font) for line in children(element, "TextLine")]
        if all(line.id in self.ranks for line in lines):
            lines.sort(key=lambda line: self.ranks[line.id])
        yield Block(
            lines,
            _polygon(element),
            id=element.get("ID"),
            box=_box(element),
            medium=Medium.TABLE if _is_table(element) else _MEDIA.get(local_name(element), Medium.IMAGE),
            role=self.role(element),
            level=heading_level(" ".join(self.kinds(element)), r"\b(?:level-|titre)"),
            language=element.get("LANG") or element.get("language") or None,
            rotation=number(element, "ROTATION"),
            uri=element.get("FILEID") or element.get("{http://www.w3.org/1999/xlink}href"),
        )

    def line(self, element: Element, font: Font | None) -> Line:
        font = self.font(element, font)
        box = _box(element)
        strings = [self.string(string, font) for string in children(element, "String")]
        if len(strings) == 1 and strings[0].box is None:
            strings[0].box = box
        words = [word for string in strings for word in split_words(string)]
        if words and (hyphen := child(element, "HYP")) is not None:
            _add_hyphen(words[-1], hyphen)
        box = box or union(word.box for word in words)
        return Line(words, _polygon(element), _baseline(element, box), id=element.get("ID"), box=box)

    def string(self, element: Element, font: Font | None) -> Word:
        font = self.font(element, font)
        if style := element.get("STYLE"):
            font = _styled(font or Font(), style)
        word = Word(
            element.get("CONTENT", ""),
            id=element.get("ID"),
            box=_box(element),
            font=font,
            confidence=probability(element, "WC"),
            hyphenation=_hyphenation(element),
        )
        if tags := element.get("TAGREFS"):
            word.doubtful = "doubtful" in map(self.labels.get, tags.split())
        if len(element):
            word.glyphs = [_glyph(glyph) for glyph in children(element, "Glyph")]
            word.alternatives = [Alternative(nfc(e.text)) for e in children(element, "ALTERNATIVE") if e.text]
        word.glyphs = word.glyphs or self.rated_characters(element)
        return word

    def rated_characters(self, string: Element) -> list[Glyph]:
        digits = _digits(string)
        if not digits:
            return []
        text = string.get("CONTENT", "")
        characters = list(text) if len(text) == len(digits) else graphemes(nfc(text))
        if len(characters) != len(digits):
            return []
        return [
            Glyph(character, confidence=round((digit if self.nine_is_sure else 9 - digit) / 9, 4))
            for character, digit in zip(characters, digits, strict=True)
        ]

    def font(self, element: Element, inherited: Font | None) -> Font | None:
        names = element.get("STYLEREFS", "").split()
        return next((self.fonts[name] for name in names if name in self.fonts), inherited)

    def role(self, element: Element) -> str | None:
        return next(self.kinds(element), None)

    def kinds(self, element: Element) -> Iterator[str]:
        labels = (self.labels.get(name) for name in element.get("TAGREFS", "").split())
        kind = None if _is_table(element) else element.get("TYPE")  # that is its medium
        return filter(None, (kind, *labels))


def _unit(root: Element) -> Unit:
    stated = text_at(root, "Description/MeasurementUnit")
    if stated is None:
        # The default of ALTO 1. Later versions have none, and their producers mean pixels.
        return Unit.PIXEL if any(f"ns-v{version}" in root.tag for version in "234") else Unit.MM10
    try:
        return Unit(stated.lower())
    except ValueError:
        element = next(root.iter("{*}MeasurementUnit"))
        raise bad_value(element, "MeasurementUnit", stated, "pixel, mm10 or inch1200") from None


def _step(element: Element) -> Step:
    descriptions = ((e.text or "").strip() for e in children(element, "processingStepDescription"))
    return Step(
        "; ".join(filter(None, descriptions)) or local_name(element),
        text_at(element, "processingSoftware/softwareName"),
        text_at(element, "processingSoftware/softwareVersion"),
        text_at(element, "processingStepSettings"),
    )


def _chained_ranks(page: Element, regions: list[Region]) -> dict[str | None, int]:
    """Follow IDNEXT from each block that no other leads to."""
    following = {b.get("ID"): b.get("IDNEXT") for b in descendants(page, *BLOCKS) if b.get("IDNEXT")}
    names = [block.id for region in regions for block in region.blocks]
    if len(set(names)) < len(names):
        return {}
    followers = set(following.values())
    ranks: dict[str | None, int] = {}
    for name in [name for name in names if name not in followers] + names:
        while name is not None and name not in ranks:
            ranks[name] = len(ranks)
            name = following.get(name)
    return ranks


def _digits(string: Element) -> list[int]:
    digits = "".join(string.get("CC", "").replace(",", " ").split())
    return [int(digit) for digit in digits] if digits.isdecimal() else []


def _nine_is_sure(root: Element) -> bool:
    """CC should run from 0 (sure) to 9, but some producers invert it. Comparing it with WC shows which."""
    # Only sure words are evidence: one bad character among good ones can make a word unsure.
    digits = [
        digit
        for string in root.iterfind(".//{*}String[@CC]")
        if (probability(string, "WC") or 0) >= 0.9
        for digit in _digits(string)
    ]
    # The bar is high because docWorks calls a dictionary word sure however poor its characters are.
    return sum(digits) > 6.5 * len(digits)


def _is_group(element: Element) -> bool:
    return next(children(element, *BLOCKS), None) is not None


def _is_table(element: Element) -> bool:
    return local_name(element) != "TextBlock" and element.get("TYPE", "").lower() == "table"


def _font(style: Element) -> Font:
    font = Font(family=style.get("FONTFAMILY") or None, size=number(style, "FONTSIZE") or None)
    return _styled(font, style.get("FONTSTYLE", ""))


def _styled(font: Font, style: str) -> Font:
    names = style.lower().split()
    return replace(font, **{field: True for field, name in FONT_STYLES.items() if name in names})  # type: ignore[arg-type]


def _box(element: Element) -> Box | None:
    left, top = number(element, "HPOS"), number(element, "VPOS")
    width, height = number(element, "WIDTH"), number(element, "HEIGHT")
    if left is None or top is None or width is None or height is None:
        polygon = _polygon(element)
        return box_around(polygon) if polygon else None
    return known_box(left, top, left + width, top + height)


def _polygon(element: Element) -> list[Point]:
    polygon = element.find("{*}Shape/{*}Polygon")
    return [] if polygon is None else points(polygon, "POINTS")


def _baseline(line: Element, box: Box | None) -> list[Point]:
    """A list of points since ALTO 4.2, and one height before."""
    value = line.get("BASELINE", "")
    if len(value.split()) > 1:
        return points(line, "BASELINE")
    height = number(line, "BASELINE")
    return [] if height is None or box is None else [(box.left, height), (box.right, height)]


def _glyph(element: Element) -> Glyph:
    text = element.get("CONTENT", "")
    variants = (
        Alternative(nfc(e.get("CONTENT", "")), probability(e, "VC")) for e in children(element, "Variant")
    )
    alternatives = sorted((v for v in variants if v.text != text), key=lambda v: -(v.confidence or 0))
    return Glyph(
        text, alternatives, id=element.get("ID"), box=_box(element), confidence=probability(element, "GC")
    )


def _hyphenation(string: Element) -> Hyphenation | None:
    kind = string.get("SUBS_TYPE")
    if kind not in ("HypPart1", "HypPart2"):
        return None
    return Hyphenation(1 if kind == "HypPart1" else 2, nfc(string.get("SUBS_CONTENT", "")) or None)


def _add_hyphen(word: Word, element: Element) -> None:
    word.hyphenation = word.hyphenation or Hyphenation(1)
    if word.text[-1] in HYPHENS:  # some producers write it in both places
        return
    # It was printed, though producers record it as a soft hyphen, a character code or nothing.
    mark = element.get("CONTENT", "")
    mark = mark if len(mark) == 1 and mark in HYPHENS + "=–" and mark != "\u00ad" else "-"
    left, width = number(element, "HPOS"), number(element, "WIDTH")
    box = None
    if word.box and left and width and width > 0:
        box = Box(left, word.box.top, left + width, word.box.bottom)
        word.box = union([word.box, box])
    word.text += mark
    if word.glyphs:
        word.glyphs.append(Glyph(mark, box=box, confidence=word.confidence))
