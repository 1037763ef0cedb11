"""Recognise a file's format by its content and hand it to that format's reader."""

import importlib
import re
from pathlib import Path

from ocrfuse.formats import text
from ocrfuse.formats.decoding import decode
from ocrfuse.formats.parsing import Element, local_name, parse_html, parse_xml
from ocrfuse.model import Document
from ocrfuse.model.errors import InputError

MAX_BYTES = 100_000_000

_XML_READERS = {"alto": "alto.reader", "PcGts": "page.reader", "document": "abbyy", "layout": "layout"}
_MARKUP_SUFFIXES = {".xml", ".hocr", ".html", ".htm", ".xhtml", ".alto", ".page"}
_KNOWN_MARKUP = re.compile(r"<\?xml\s|<!DOCTYPE\s|<(\w+:)?(alto|PcGts|html|layout|document)[\s>]", re.I)
_ANY_TAG = re.compile(r"\s*<(!--|[A-Za-z_][\w:.-]*(\s+[\w:.-]+\s*=|\s*/?>))")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL)
_HTML_ROOTS = {"html", "head", "meta", "title", "body", "div", "p", "span"}
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
_HEAD_LENGTH = 1024


def read_file(path: Path, encoding: str | None) -> Document:
    try:
        return _parse(decode(load_bytes(path), encoding), path.suffix.lower())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def load_bytes(path: Path) -> bytes:
    if path.stat().st_size <= MAX_BYTES:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)  # a pipe has no size to check beforehand
        if len(data) <= MAX_BYTES:
            return data
    raise InputError(f"larger than the limit of {MAX_BYTES // 1_000_000} MB; split it into pages")


def _parse(content: str, suffix: str) -> Document:
    if not _is_markup(content[:_HEAD_LENGTH], suffix):
        if _JSON.match(content[:_HEAD_LENGTH]):
            raise InputError("JSON is not a format that ocrfuse reads")
        return text.read(content)
    if not content.strip():
        raise InputError("the file is empty")
    if _first_tag(content).lower() in _HTML_ROOTS:
        return _read_with("hocr.reader", parse_html(content))
    root = parse_xml(content)
    name = local_name(root)
    if name not in _XML_READERS:
        raise InputError(f"its root element <{name}> is not that of ALTO, PAGE, hOCR, ABBYY or layout XML")
    document = _read_with(_XML_READERS[name], root)
    if not document.pages:
        raise InputError(f"<{name}> holds no page")
    return document


def _read_with(module: str, root: Element) -> Document:
    document: Document = importlib.import_module(f"{__package__}.{module}").read(root)
    return document


def _is_markup(head: str, suffix: str) -> bool:
    """The name only settles doubt: damaged XML must not pass for text, and text may begin with `<i>`."""
    if suffix in _MARKUP_SUFFIXES or _KNOWN_MARKUP.search(head):
        return True
    return suffix != ".txt" and bool(_ANY_TAG.match(head))


def _first_tag(content: str) -> str:
    return next((match[1] for match in _FIRST_TAG.finditer(content) if match[1]), "")
