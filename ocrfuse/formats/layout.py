"""Layout XML: the model itself, with nothing lost. `layout.xsd` describes it."""

import dataclasses
import re
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lxml import etree

from ocrfuse.formats.building import NOT_XML, new_root, serialise
from ocrfuse.formats.parsing import Element, local_name, points, to_number
from ocrfuse.formats.words import nfc
from ocrfuse.model import (
    Alternative,
    Area,
    Block,
    Box,
    CellRole,
    Document,
    Font,
    Glyph,
    Hyphenation,
    Line,
    Medium,
    Page,
    Region,
    Step,
    Unit,
    Word,
)
from ocrfuse.model.errors import InputError

VERSION = 4  # a file has the lowest that it needs, for earlier releases
NAMESPACE = "urn:ocrfuse:layout"
SCHEMA = Path(__file__).with_name("layout.xsd")

# An element's class, and the field of its parent that holds it. Every other field is an attribute.
_ELEMENTS: dict[str, tuple[type, str]] = {
    "font": (Font, "font"),
    "hyphenation": (Hyphenation, "hyphenation"),
    "cell": (CellRole, "cell"),
    "step": (Step, "steps"),
    "alternative": (Alternative, "alternatives"),
    "page": (Page, "pages"),
    "region": (Region, "regions"),
    "block": (Block, "blocks"),
    "line": (Line, "lines"),
    "word": (Word, "words"),
    "glyph": (Glyph, "glyphs"),
}
_CHILD_FIELDS = {field for _, field in _ELEMENTS.values()}
_SINGLE_CHILDREN = {"font", "hyphenation", "cell"}
_NUMBERS = {"confidence", "size", "width", "height", "dpi", "rotation"}
_FLAGS = {"bold", "italic", "underline", "small_caps", "subscript", "superscript", "doubtful", "header"}
_CONVERTERS: dict[str, Callable[[str], Any]] = {
    "medium": Medium,
    "unit": Unit,
    "area": Area,
    **dict.fromkeys(["number", "part", "row", "column", "rows", "columns", "level"], int),
}

# What XML cannot hold is written \uXXXX; so is a backslash that would look like the start of that.
_NEEDS_ESCAPE = re.compile(rf"[{NOT_XML}]|\\(?=u[0-9a-f]{{4}})")
_ESCAPE = re.compile(r"\\u([0-9a-f]{4})")


def render(document: Document, *, glyphs: bool = False) -> bytes:
    root = new_root("layout", NAMESPACE)
    blocks = [block for page in document.pages for block in page.blocks]
    needs = {
        2: any(block.cell for block in blocks),
        3: any(page.label for page in document.pages),
        4: any(block.level for block in blocks),
    }
    root.set("version", str(max((version for version in needs if needs[version]), default=1)))
    _fill(root, document)
    return serialise(root)


@cache
def _plan(kind: type) -> tuple[list[tuple[str, str, Any]], list[tuple[str, str]]]:
    """A class's attributes (field, XML name, default) and children (field, tag)."""
    fields = {field.name: field for field in dataclasses.fields(kind)}
    attributes = [
        (n, n.replace("_", "-"), field.default) for n, field in fields.items() if n not in _CHILD_FIELDS
    ]
    return attributes, [
        (holder, f"{{{NAMESPACE}}}{name}") for name, (_, holder) in _ELEMENTS.items() if holder in fields
    ]


def _fill(element: Element, node: Any) -> None:
    attributes, children = _plan(node.__class__)
    for field, name, default in attributes:
        if (value := getattr(node, field)) is not default and value != default and value != []:
            element.set(name, _spelled(field, value))
    for holder, tag in children:
        if held := getattr(node, holder):
            for item in [held] if holder in _SINGLE_CHILDREN else held:
                _fill(etree.SubElement(element, tag), item)


def _spelled(name: str, value: Any) -> str:
    if name == "box":
        return f"{_exact(value.left)} {_exact(value.top)} {_exact(value.right)} {_exact(value.bottom)}"
    if name in ("polygon", "baseline"):
        return " ".join(f"{_exact(x)},{_exact(y)}" for x, y in value)
    if name in _NUMBERS:
        return _exact(value)
    if name in _FLAGS:
        return "true"
    return _NEEDS_ESCAPE.sub(lambda match: f"\\u{ord(match[0]):04x}", str(value))


@lru_cache(maxsize=4096)  # a page has few distinct numbers
def _exact(value: float) -> str:
    return repr(float(value) + 0).removesuffix(".0")


def read(root: Element) -> Document:
    version = root.get("version", "")
    if version.isdecimal() and float(version) > VERSION:
        raise InputError(
            f"layout XML version {version} is newer than this ocrfuse reads ({VERSION}); upgrade it"
        )
    schema = etree.XMLSchema(etree.parse(SCHEMA))
    if not schema.validate(root):
        error = schema.error_log[0]  # type: ignore[index]
        raise InputError(
            f"line {error.line}: invalid layout XML: {error.message.replace(f'{{{NAMESPACE}}}', '')}"
        )
    del root.attrib["version"]
    document: Document = _build(root, Document)
    return document


def _build(element: Element, kind: type) -> Any:
    names = (str(name) for name in element.attrib)
    values = {name.replace("-", "_"): _parsed(element, name) for name in names if not name.startswith("{")}
    for part in element:
        part_kind, holder = _ELEMENTS[local_name(part)]
        if holder in _SINGLE_CHILDREN:
            values[holder] = _build(part, part_kind)
        else:
            values.setdefault(holder, []).append(_build(part, part_kind))
    node = kind(**values)
    if isinstance(node, Word) and nfc("".join(glyph.text for glyph in node.glyphs)) != node.text:
        node.glyphs = []  # someone has corrected the word and not its glyphs
    return node


def _parsed(element: Element, name: str) -> Any:
    value = element.get(name, "")
    if name == "box":
        return Box(*(to_number(element, name, part) for part in value.split()))
    if name in ("polygon", "baseline"):
        return points(element, name)
    if name in _NUMBERS:
        return to_number(element, name, value)
    if name.replace("-", "_") in _FLAGS:
        return value.strip() in ("true", "1")
    if name in _CONVERTERS:
        return _CONVERTERS[name](value)
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    return nfc(text) if name in ("text", "whole") else text
