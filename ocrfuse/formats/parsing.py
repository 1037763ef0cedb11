"""Parse markup that anyone may have written, and take checked values out of it."""

import math
import re
from collections.abc import Iterator

from lxml import etree

from ocrfuse.model import Box, Point
from ocrfuse.model.errors import InputError

Element = etree._Element

MAX_TAGS = 3_000_000
MAX_DEPTH = 256  # libxml2's own
MAX_NUMBER = 1e9

_TOO_DEEP = f"its elements are nested deeper than the limit of {MAX_DEPTH}"
_XML_DECLARATION = re.compile(r"<\?xml[^>]*>")
_WHOLE_NUMBERS = re.compile(r"[0-9]{1,9}(?:[, ][0-9]{1,9})*")


def parse_xml(content: str) -> Element:
    _check_limits(content)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(content.strip().rstrip("\x1a").encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = " ".join(error.msg.split())
        raise InputError(_TOO_DEEP if "depth" in cause else f"malformed XML: {cause}") from error
    # Under an external DTD an unknown entity is only a warning, and its character would be lost.
    for entry in parser.error_log:
        if entry.type_name == "WAR_UNDECLARED_ENTITY":
            raise InputError(f"line {entry.line}: {entry.message}; entities are never resolved")
    return root


def parse_html(content: str) -> Element:
    """XHTML is tried as XML first, because HTML reads `<span/>` as a span left open."""
    _check_limits(content)
    try:
        return parse_xml(content)
    except InputError as error:
        if str(error) == _TOO_DEEP:
            raise
        # An HTML parser forgives anything, a file that has lost its second half included.
        if _is_cut_short(content.lower()):
            raise InputError(f"the file is cut short ({error})") from error
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(_XML_DECLARATION.sub("", content, count=1).encode(), parser)
    for entry in parser.error_log:
        if entry.level_name == "FATAL":
            raise InputError(_TOO_DEEP if "depth" in entry.message else f"malformed HTML: {entry.message}")
    if root is None:
        raise InputError("malformed HTML: it holds no element")
    return root


def _is_cut_short(html: str) -> bool:
    if "</html" in html or "</body" in html:
        return False
    return html.lstrip().startswith("<?xml") or html.count("<div") > html.count("</div")


def _check_limits(content: str) -> None:
    if "<!ENTITY" in content:
        raise InputError("it declares XML entities, which are never resolved")
    if content.count("<") > MAX_TAGS:
        raise InputError(f"more than the limit of {MAX_TAGS:,} tags; split it into pages")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, *names: str) -> Iterator[Element]:
    """In any namespace or none: producers do not agree on them."""
    return element.iterchildren(["{*}" + name for name in names])


def descendants(element: Element, *names: str) -> Iterator[Element]:
    return element.iter(*(f"{{*}}{name}" for name in names))


def child(element: Element, name: str) -> Element | None:
    return next(element.iterchildren("{*}" + name), None)


def text_at(element: Element, path: str) -> str | None:
    """The trimmed text at a path of local names, such as `Description/MeasurementUnit`."""
    return (element.findtext("{*}" + path.replace("/", "/{*}")) or "").strip() or None


def bad_value(element: Element, name: str, value: str, expected: str) -> InputError:
    return InputError(f"line {element.sourceline}: {name} is {value[:40]!r}, not {expected}")


def to_number(element: Element, name: str, value: str) -> float:
    try:
        result = float(value.replace(",", "."))  # some producers follow their locale
    except ValueError:
        result = math.nan
    if not abs(result) <= MAX_NUMBER:
        raise bad_value(element, name, value, "a number between -1e9 and 1e9")
    return result


def number(element: Element, name: str) -> float | None:
    value = element.get(name, "").strip()
    return to_number(element, name, value) if value and value != "NaN" else None


def probability(element: Element, name: str) -> float | None:
    """Some producers write percentages, and a negative number for "unknown"."""
    value = number(element, name)
    if value is None or not 0 <= value <= 100:
        return None
    return value / 100 if value >= 2 else min(value, 1.0)


def count(element: Element, name: str) -> int:
    """An attribute as a whole number that every format can hold; 0 if it is missing."""
    return int(min(max(number(element, name) or 0, 0), 10**9))


def flag(element: Element, name: str) -> bool:
    return element.get(name, "").lower() in ("true", "1")


def points(element: Element, name: str) -> list[Point]:
    """Read `1,2 3,4`, `1 2 3 4` and `(1,2) (3,4)` alike."""
    value = element.get(name, "")
    if _WHOLE_NUMBERS.fullmatch(value):  # the usual case, in which none can be out of range
        numbers = list(map(float, value.replace(",", " ").split()))
    else:
        numbers = [to_number(element, name, part) for part in re.findall(r"[^\s,()]+", value)]
    if len(numbers) % 2:
        raise bad_value(element, name, value, "a list of points")
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def heading_level(text: str | None, before: str = "") -> int | None:
    """The level from 1 to 6 in a text where it follows the pattern `before`, as in `h2`."""
    found = re.search(rf"{before}([1-6])\b", text or "")
    return int(found[1]) if found else None


def known_box(left: float, top: float, right: float, bottom: float) -> Box | None:
    """Formats that demand a box get zeros from producers that know none."""
    if not (left or top or right or bottom):
        return None
    if left <= right and top <= bottom:
        return Box(left, top, right, bottom)
    return Box(min(left, right), min(top, bottom), max(left, right), max(top, bottom))
