"""What the XML writers share: elements, identifiers, numbers and page geometry."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from lxml import etree

from ocrfuse.model import Block, Box, Document, Line, Page, Point, Region, Unit, Word
from ocrfuse.model.geometry import box_around, union
from ocrfuse.model.tree import Node

Element = etree._Element
Attributes = Mapping[str, str | None]

NOT_XML = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
UNITS_PER_INCH = {Unit.MM10: 254, Unit.INCH1200: 1200}

_NOT_XML = re.compile(f"[{NOT_XML}]")
_VALID_ID = re.compile(r"[A-Za-z_À-ÖØ-öø-ÿ][-.0-9A-Za-z_À-ÖØ-öø-ÿ]*")
_VALID_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")
_XSI = "http://www.w3.org/2001/XMLSchema-instance"


def xml_text(text: str) -> str:
    """XML cannot hold most control characters, even escaped."""
    return _NOT_XML.sub("\ufffd", text)


def new_root(name: str, namespace: str, schema: str | None = None) -> Element:
    prefixes = {None: namespace, "xsi": _XSI} if schema else {None: namespace}
    root = etree.Element(f"{{{namespace}}}{name}", nsmap=prefixes)  # type: ignore[arg-type]
    if schema:
        root.set(f"{{{_XSI}}}schemaLocation", f"{namespace} {schema}")
    return root


def add(parent: Element, name: str, attributes: Attributes | None = None, text: str | None = None) -> Element:
    """Append an element in its parent's namespace, without the attributes that are None."""
    tag = parent.tag
    element = etree.SubElement(parent, tag[: tag.find("}") + 1] + name)
    for key, value in (attributes or {}).items():
        if value is not None:
            element.set(key, value if value.isprintable() else xml_text(value))
    if text is not None:
        element.text = xml_text(text)
    return element


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def decimal(value: float, places: int = 2) -> str:
    return f"{value:z.{places}f}".rstrip("0").rstrip(".")


def optional_decimal(value: float | None) -> str | None:
    return None if value is None else decimal(value)


def point_list(points: list[Point]) -> str:
    return " ".join(f"{decimal(x)},{decimal(y)}" for x, y in points)


def confidence(value: float | None) -> str | None:
    return None if value is None else decimal(min(max(value, 0), 1), 4)


def valid_language(tag: str | None) -> str | None:
    return tag if tag and _VALID_LANGUAGE.fullmatch(tag) else None


class Ids:
    """Hands out XML identifiers: a node's own if it is valid and unused, or else a new one."""

    def __init__(self, document: Document) -> None:
        self._reserved = {node.id for node in _nodes(document) if node.id}
        self._used: set[str] = set()
        self._counts: Counter[str] = Counter()

    def kept(self, node: Node) -> str | None:
        if not node.id or node.id in self._used or not _VALID_ID.fullmatch(node.id):
            return None
        self._used.add(node.id)
        return node.id

    def new(self, prefix: str) -> str:
        while True:
            self._counts[prefix] += 1
            name = f"{prefix}_{self._counts[prefix]}"
            if name not in self._reserved:
                return name

    def of(self, node: Node, prefix: str) -> str:
        return self.kept(node) or self.new(prefix)


def _nodes(document: Document) -> Iterator[Node]:
    yield document
    for page in document.pages:
        yield from (page, *page.regions, *page.blocks, *page.lines)
        for word in page.words:
            yield word
            yield from word.glyphs


def extent(node: Region | Block | Line | Word) -> Box | None:
    """A node's box or, failing that, the box around what it holds."""
    if node.box is not None:
        return node.box
    if isinstance(node, Word):
        return union(glyph.box for glyph in node.glyphs)
    if isinstance(node, Region):
        return union(map(extent, node.blocks))
    if node.polygon:
        return box_around(node.polygon)
    return union(map(extent, node.lines if isinstance(node, Block) else node.words))


def page_size(page: Page) -> tuple[float, float]:
    """The stated size or, failing that, the least that holds the content."""
    content = union([page.box, *map(extent, page.regions)]) or Box(0, 0, 0, 0)
    return page.width or max(content.right, 0), page.height or max(content.bottom, 0)


def pixel_grid(page: Page) -> tuple[float, float | None]:
    """Pixels per unit, and their resolution. With no known resolution, one unit becomes one pixel."""
    if page.unit == Unit.PIXEL:
        return 1, page.dpi
    dpi = page.dpi or UNITS_PER_INCH[page.unit]
    return dpi / UNITS_PER_INCH[page.unit], dpi
