"""Read PAGE 2010 to 2019."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from urllib.parse import unquote

from ocrfuse.formats.language_names import language_tag
from ocrfuse.formats.order import reorder
from ocrfuse.formats.page import FONT_STYLES, REGION_OF_ROLE, TYPE_OF_ROLE, UNPLACED
from ocrfuse.formats.parsing import (
    Element,
    children,
    count,
    flag,
    heading_level,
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
    CellRole,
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
# The outline of most words: whole numbers, clockwise from the top left.
_RECTANGLE = re.compile(r"([0-9]{1,9}),([0-9]{1,9}) ([0-9]{1,9}),\2 \3,([0-9]{1,9}) \1,\4")

_Parts = dict[str, list[Element]]


class _InheritedFont:
    """A font, and those derived from it so far: a page's words repeat a few styles."""

    def __init__(self, font: Font | None = None) -> None:
        self.font = font
        self._derived: dict[tuple[object, ...], _InheritedFont] = {}

    def within(self, parts: _Parts) -> "_InheritedFont":
        if "TextStyle" not in parts:
            return self
        element = parts["TextStyle"][0]
        key = tuple(element.items())
        if key not in self._derived:
            self._derived[key] = _InheritedFont(_font(element, self.font or Font()))
        return self._derived[key]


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
    for part in _regions_within(element):
        # Where the order names only a container, its content takes that place.
        names = (relative.get("id") for relative in (part, *part.iterancestors()))
        if (rank := next((named[name] for name in names if name in named), None)) is not None:
            ranks[part.get("id")] = rank
    style = _InheritedFont().within(_parts(element))
    language = language_tag(element.get("primaryLanguage"))
    regions = [_region(region, style, language) for region in filter(_is_region, element)]
    dpi = number(element, "imageXResolution") or None
    return Page(
        reorder(regions, lambda block: ranks.get(block.id)),
        width=number(element, "imageWidth") or None,
        height=number(element, "imageHeight") or None,
        dpi=dpi * 2.54 if dpi and element.get("imageResolutionUnit") == "PPCM" else dpi,
        image=element.get("imageFilename") or None,
        role=element.get("type"),
        label=next((item.get("value") for item in element.iterfind("../*/*[@name='pageLabel']")), None),
        confidence=probability(element, "conf"),
    )


def _ordered(entry: Element) -> Iterator[str]:
    if name := entry.get("regionRef"):
        yield name
    for member in _by_index(list(entry)):
        yield from _ordered(member)


def _by_index(elements: list[Element]) -> list[Element]:
    """Those with no index come last, in the file's order."""
    if len(elements) == 1 and elements[0].get("index") is None:
        return elements
    return sorted(elements, key=lambda e: (number(e, "index") is None, number(e, "index") or 0))


def _parts(element: Element) -> _Parts:
    """The children by local name. One pass costs less than a search for each name."""
    parts: _Parts = {}
    for part in element:
        parts.setdefault(_local(part.tag), []).append(part)
    if element.get("comments") == UNPLACED:
        parts.pop("Coords", None)
    return parts


@lru_cache
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _is_region(element: Element) -> bool:
    return element.tag.endswith(("Region", "TableCell"))


def _regions_within(element: Element) -> Iterator[Element]:
    for region in filter(_is_region, element):
        yield region
        yield from _regions_within(region)


def _region(element: Element, style: _InheritedFont, language: str | None) -> Region:
    blocks = list(_blocks(element, style, language))
    region = Region(blocks, box=_box(_parts(element)))
    if any(map(_is_region, element)):
        region.id = None if blocks[0].id == element.get("id") else element.get("id")
        region.role = _role(element)
        region.medium = Medium.TABLE if local_name(element) == "TableRegion" else Medium.TEXT
    return region


def _blocks(element: Element, style: _InheritedFont, language: str | None) -> Iterator[Block]:
    parts = _parts(element)
    style = style.within(parts)
    language = language_tag(element.get("primaryLanguage")) or language
    medium = _MEDIA.get(local_name(element), Medium.IMAGE)
    inner = [block for part in filter(_is_region, element) for block in _blocks(part, style, language)]
    lines = [_line(line, style) for line in _by_index(parts.get("TextLine", []))]
    best, _ = _readings(parts)
    # A container's text repeats that of its parts.
    if best.text.strip() and not any(line.words for block in (Block(lines), *inner) for line in block.lines):
        lines = _lines_from_text(lines, best, style.font)
    if local_name(element) in REGION_OF_ROLE.values() and any(block.lines for block in inner):
        medium = Medium.TEXT  # it only says what that text is
        inner = [replace(b, role=b.role or _role(element)) if b.lines else b for b in inner]
    if lines or not inner or medium in (Medium.IMAGE, Medium.GRAPHIC):
        box = _box(parts)
        yield Block(
            lines,
            _polygon(parts, box),
            id=element.get("id"),
            box=box,
            medium=medium,
            role=_role(element),
            language=language if medium == Medium.TEXT else None,
            rotation=(number(element, "orientation") or 0) + (number(element, "readingOrientation") or 0)
            or None,
            confidence=best.confidence,
            cell=_cell(element),
            level=heading_level(element.get("custom"), r"structure\s*\{[^{}]*?\blevel:"),
        )
    yield from inner


def _cell(region: Element) -> CellRole | None:
    """Transkribus has the place in the attributes of its own element."""
    if local_name(region) == "TableCell":
        place, names = region, ("row", "col", "rowSpan", "colSpan")
    elif (role := region.find("{*}Roles/{*}TableCellRole")) is not None:
        place, names = role, ("rowIndex", "columnIndex", "rowSpan", "colSpan")
    else:
        return None
    row, column, rows, columns = (count(place, name) for name in names)
    return CellRole(row, column, rows or 1, columns or 1, flag(place, "header"))


def _role(region: Element) -> str | None:
    kind, name = region.get("type"), local_name(region)
    if custom := _CUSTOM_ROLE.search(region.get("custom", "")):
        role = unquote(custom[1].strip())
        if kind in (None, "other", TYPE_OF_ROLE.get(name, {}).get(role)):
            return role
    return kind or (None if name in _KINDS_WITHOUT_ROLE else name.removesuffix("Region").lower())


def _lines_from_text(outlines: list[Line], reading: Alternative, font: Font | None) -> list[Line]:
    """Give a region's text to its empty lines if they are as many; else to lines with no position."""
    texts = [text for text in reading.text.splitlines() if text.strip()]
    lines = outlines if len(outlines) == len(texts) else [Line() for _ in texts]
    for line, text in zip(lines, texts, strict=True):
        line.words = split_words(Word(text.strip(), box=line.box, font=font, confidence=reading.confidence))
    return lines


def _line(element: Element, style: _InheritedFont) -> Line:
    parts = _parts(element)
    style = style.within(parts)
    best, _ = _readings(parts)
    runs = [_word(word, style) for word in parts.get("Word", ())]
    own_box = _box(parts)
    box = own_box or union(run.box for run in runs)
    return Line(
        _words(runs, Word(best.text.strip(), box=box, font=style.font, confidence=best.confidence)),
        _polygon(parts, own_box),
        _points(parts, "Baseline"),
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


def _word(element: Element, style: _InheritedFont) -> Word:
    parts = _parts(element)
    best, others = _readings(parts)
    style = style.within(parts)
    glyphs = [_glyph(glyph, style) for glyph in parts.get("Glyph", ())]
    if glyphs and best.text and nfc("".join(glyph.text for glyph in glyphs)) != best.text:
        # Aletheia lists glyphs in the order in which they were drawn.
        glyphs.sort(
            key=lambda glyph: centre(glyph.box)[0] if glyph.box else 0, reverse=is_right_to_left(best.text)
        )
    return Word(
        best.text or "".join(glyph.text for glyph in glyphs),
        glyphs,
        others,
        id=element.get("id"),
        box=_box(parts),
        font=style.font,
        confidence=best.confidence,
    )


def _glyph(element: Element, style: _InheritedFont) -> Glyph:
    parts = _parts(element)
    best, others = _readings(parts)
    font = style.within(parts).font if "TextStyle" in parts else None
    return Glyph(
        best.text, others, id=element.get("id"), box=_box(parts), font=font, confidence=best.confidence
    )


def _readings(parts: _Parts) -> tuple[Alternative, list[Alternative]]:
    """The TextEquiv with the lowest index, and the others."""
    if "TextEquiv" not in parts:
        return Alternative(""), []
    if len(found := _by_index(parts["TextEquiv"])) == 1:
        return _reading(found[0]), []
    best, *others = map(_reading, found)
    return best, [other for other in others if other.text != best.text]


def _reading(element: Element) -> Alternative:
    text = _text(element, "Unicode") or _text(element, "PlainText")
    return Alternative(nfc(text), probability(element, "conf"))


def _text(element: Element, name: str) -> str:
    for part in element:
        if _local(part.tag) == name:
            return part.text or ""
    return ""


def _font(style: Element, base: Font) -> Font:
    return Font(
        family=style.get("fontFamily") or base.family,
        size=number(style, "fontSize") or base.size,
        **{
            field: flag(style, name) if name in style.attrib else getattr(base, field)
            for field, name in FONT_STYLES.items()
        },
    )


def _points(parts: _Parts, name: str) -> list[Point]:
    """An attribute since 2013, and elements before."""
    if name not in parts:
        return []
    element = parts[name][0]
    return points(element, "points") or [
        (number(point, "x") or 0, number(point, "y") or 0) for point in children(element, "Point")
    ]


def _rectangle(parts: _Parts) -> re.Match[str] | None:
    return _RECTANGLE.fullmatch(parts["Coords"][0].get("points", "")) if "Coords" in parts else None


def _box(parts: _Parts) -> Box | None:
    if rectangle := _rectangle(parts):
        return known_box(*map(float, rectangle.groups()))
    outline = _points(parts, "Coords")
    if not outline:
        return None
    xs, ys = zip(*outline, strict=True)
    return known_box(min(xs), min(ys), max(xs), max(ys))


def _polygon(parts: _Parts, box: Box | None) -> list[Point]:
    """Empty where the outline says no more than the box."""
    if box is None or _rectangle(parts):
        return []
    outline = _points(parts, "Coords")
    if outline[0] == outline[-1]:
        outline.pop()
    return [] if len(outline) < 3 or set(outline) == set(corners(box)) else outline
