"""Read PAGE 2010 to 2019."""

import re
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import unquote

from ocrfuse.formats.languages import language_tag
from ocrfuse.formats.order import reorder
from ocrfuse.formats.page import FONT_STYLES
from ocrfuse.formats.parsing import (
    Element,
    child,
    children,
    flag,
    known_box,
    local_name,
    number,
    points,
    probability,
    text_at,
)
from ocrfuse.formats.words import is_right_to_left, nfc, respace, split_words, tokens
from ocrfuse.model import (
    Alternative,
    Block,
    Box,
    Document,
    Font,
    Glyph,
    Line,
    Medium,
    Page,
    Point,
    Region,
    Step,
    Word,
)
from ocrfuse.model.geometry import centre, corners, union

_MEDIA = {
    "TextRegion": Medium.TEXT,
    "TableCell": Medium.TEXT,  # Transkribus
    "TableRegion": Medium.TABLE,
    "SeparatorRegion": Medium.GRAPHIC,
    "GraphicRegion": Medium.GRAPHIC,
    "FrameRegion": Medium.GRAPHIC,
    "NoiseRegion": Medium.GRAPHIC,
}
_KINDS_WITHOUT_ROLE = {"TextRegion", "TableCell", "TableRegion", "ImageRegion", "GraphicRegion"}
_CUSTOM_ROLE = re.compile(r"structure\s*\{[^{}]*?\btype:([^;}]+)")


def read(root: Element) -> Document:
    return Document([_page(page) for page in children(root, "Page")], _steps(root), id=root.get("pcGtsId"))


def _steps(root: Element) -> list[Step]:
    steps = []
    for item in root.iterfind("{*}Metadata/{*}MetadataItem[@type='processingStep']"):
        labels = {label.get("type"): label.get("value") for label in item.iterfind("{*}Labels/{*}Label")}
        version = labels.pop("version", None)
        settings = labels.pop("settings", None) or " ".join(f"{key}={value}" for key, value in labels.items())
        steps.append(
            Step(item.get("name", "processing"), item.get("value") or None, version, settings or None)
        )
    creator = text_at(root, "Metadata/Creator")
    return steps or ([Step("creation", creator)] if creator and creator != "ocrfuse" else [])


def _page(element: Element) -> Page:
    groups = element.iterfind("{*}ReadingOrder/*")
    named = {name: rank for rank, name in enumerate(name for group in groups for name in _ordered(group))}
    ranks: dict[str | None, int] = {}
    for part in filter(_is_region, element.iter("*")):
        # Where the order names only a container, its content takes that place.
        names = (relative.get("id") for relative in (part, *part.iterancestors()))
        if (rank := next((named[name] for name in names if name in named), None)) is not None:
            ranks[part.get("id")] = rank
    font = _font(element, None)
    language = language_tag(element.get("primaryLanguage"))
    regions = [_region(region, font, language) for region in filter(_is_region, element)]
    dpi = number(element, "imageXResolution") or None
    return Page(
        reorder(regions, lambda block: ranks.get(block.id)),
        width=number(element, "imageWidth") or None,
        height=number(element, "imageHeight") or None,
        dpi=dpi * 2.54 if dpi and element.get("imageResolutionUnit") == "PPCM" else dpi,
        image=element.get("imageFilename") or None,
        role=element.get("type"),
        confidence=probability(element, "conf"),
    )


def _ordered(entry: Element) -> Iterator[str]:
    if name := entry.get("regionRef"):
        yield name
    for member in _by_index(list(entry)):
        yield from _ordered(member)


def _by_index(elements: list[Element]) -> list[Element]:
    """Those with no index come last, in the file's order."""
    return sorted(elements, key=lambda e: (number(e, "index") is None, number(e, "index") or 0))


def _is_region(element: Element) -> bool:
    return element.tag.endswith(("Region", "TableCell"))


def _region(element: Element, font: Font | None, language: str | None) -> Region:
    blocks = list(_blocks(element, font, language))
    region = Region(blocks, box=_box(element))
    if any(map(_is_region, element)):
        region.id = None if blocks[0].id == element.get("id") else element.get("id")
        region.role = _role(element)
        region.medium = Medium.TABLE if local_name(element) == "TableRegion" else Medium.TEXT
    return region


def _blocks(element: Element, font: Font | None, language: str | None) -> Iterator[Block]:
    font = _font(element, font)
    language = language_tag(element.get("primaryLanguage")) or language
    medium = _MEDIA.get(local_name(element), Medium.IMAGE)
    inner = [block for part in filter(_is_region, element) for block in _blocks(part, font, language)]
    lines = [_line(line, font) for line in _by_index(list(children(element, "TextLine")))]
    best, _ = _readings(element)
    # A container's text repeats that of its parts.
    if best.text.strip() and not any(line.words for block in (Block(lines), *inner) for line in block.lines):
        lines = _lines_from_text(lines, best, font)
    if lines or not inner or medium in (Medium.IMAGE, Medium.GRAPHIC):
        yield Block(
            lines,
            _polygon(element),
            id=element.get("id"),
            box=_box(element),
            medium=medium,
            role=_role(element),
            language=language if medium == Medium.TEXT else None,
            rotation=(number(element, "orientation") or 0) + (number(element, "readingOrientation") or 0)
            or None,
            confidence=best.confidence,
        )
    yield from inner


def _role(region: Element) -> str | None:
    kind, name = region.get("type"), local_name(region)
    if kind in (None, "other") and (custom := _CUSTOM_ROLE.search(region.get("custom", ""))):
        return unquote(custom[1].strip())
    return kind or (None if name in _KINDS_WITHOUT_ROLE else name.removesuffix("Region").lower())


def _lines_from_text(outlines: list[Line], reading: Alternative, font: Font | None) -> list[Line]:
    """Give a region's text to its empty lines if they are as many; else to lines with no position."""
    texts = [text for text in reading.text.splitlines() if text.strip()]
    lines = outlines if len(outlines) == len(texts) else [Line() for _ in texts]
    for line, text in zip(lines, texts, strict=True):
        line.words = split_words(Word(text.strip(), box=line.box, font=font, confidence=reading.confidence))
    return lines


def _line(element: Element, font: Font | None) -> Line:
    font = _font(element, font)
    best, _ = _readings(element)
    runs = [_word(word, font) for word in children(element, "Word")]
    box = _box(element) or union(run.box for run in runs)
    baseline = child(element, "Baseline")
    return Line(
        _words(runs, Word(best.text.strip(), box=box, font=font, confidence=best.confidence)),
        _polygon(element),
        [] if baseline is None else _points(baseline),
        id=element.get("id"),
        box=box,
        confidence=best.confidence,
    )


def _words(runs: list[Word], whole: Word) -> list[Word]:
    """Where a line and its words disagree the line wins, because that is the level that people correct."""
    words = [word for run in runs for word in split_words(run)]
    if not whole.text:
        return words
    if (respaced := respace(words, whole.text)) is not None:
        return respaced
    texts = tokens(whole.text)
    outlines = words or runs
    if len(texts) != len(outlines):
        return split_words(whole)
    return [
        word
        if word.text == text
        else replace(word, text=text, glyphs=[], alternatives=[], confidence=whole.confidence)
        for word, text in zip(outlines, texts, strict=True)
    ]


def _word(element: Element, font: Font | None) -> Word:
    best, others = _readings(element)
    glyphs = [_glyph(glyph) for glyph in children(element, "Glyph")]
    if best.text and nfc("".join(glyph.text for glyph in glyphs)) != best.text:
        # Aletheia lists glyphs in the order in which they were drawn.
        glyphs.sort(
            key=lambda glyph: centre(glyph.box)[0] if glyph.box else 0, reverse=is_right_to_left(best.text)
        )
    return Word(
        best.text or "".join(glyph.text for glyph in glyphs),
        glyphs,
        others,
        id=element.get("id"),
        box=_box(element),
        font=_font(element, font),
        confidence=best.confidence,
    )


def _glyph(element: Element) -> Glyph:
    best, others = _readings(element)
    return Glyph(best.text, others, id=element.get("id"), box=_box(element), confidence=best.confidence)


def _readings(element: Element) -> tuple[Alternative, list[Alternative]]:
    """The TextEquiv with the lowest index, and the others."""
    readings = [
        Alternative(nfc(e.findtext("{*}Unicode") or e.findtext("{*}PlainText") or ""), probability(e, "conf"))
        for e in _by_index(list(children(element, "TextEquiv")))
    ]
    best = readings[0] if readings else Alternative("")
    return best, [reading for reading in readings if reading.text != best.text]


def _font(element: Element, inherited: Font | None) -> Font | None:
    style = child(element, "TextStyle")
    if style is None:
        return inherited
    base = inherited or Font()
    return Font(
        family=style.get("fontFamily") or base.family,
        size=number(style, "fontSize") or base.size,
        **{
            field: flag(style, name) if name in style.attrib else getattr(base, field)
            for field, name in FONT_STYLES.items()
        },
    )


def _points(element: Element) -> list[Point]:
    """An attribute since 2013, and elements before."""
    return points(element, "points") or [
        (number(point, "x") or 0, number(point, "y") or 0) for point in children(element, "Point")
    ]


def _outline(element: Element) -> list[Point]:
    coords = child(element, "Coords")
    return [] if coords is None else _points(coords)


def _box(element: Element) -> Box | None:
    outline = _outline(element)
    if not outline:
        return None
    xs, ys = zip(*outline, strict=True)
    return known_box(min(xs), min(ys), max(xs), max(ys))


def _polygon(element: Element) -> list[Point]:
    """Empty where the outline says no more than the box."""
    box, outline = _box(element), _outline(element)
    return [] if box is None or len(outline) < 3 or set(outline) == set(corners(box)) else outline
