"""Recognise a file's format by its content and hand it to that format's reader."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ocrfuse.files.names import MARKDOWN
from ocrfuse.formats import text
from ocrfuse.formats.decoding import decode
from ocrfuse.formats.markdown import reader as markdown
from ocrfuse.formats.parsing import Element, local_name, parse_html, parse_xml
from ocrfuse.model import Document
from ocrfuse.model.errors import InputError

MAX_BYTES = 100_000_000

_TOO_LARGE = f"larger than the limit of {MAX_BYTES // 1_000_000} MB; split it into pages"
_XML_READERS = {"alto": "alto.reader", "PcGts": "page.reader", "document": "abbyy", "layout": "layout"}
_MARKUP_SUFFIXES = {".xml", ".hocr", ".html", ".htm", ".xhtml", ".alto", ".page"}
_KNOWN_MARKUP = re.compile(r"<\?xml\s|<!DOCTYPE\s|<(\w+:)?(alto|PcGts|html|layout|document)[\s>]", re.I)
_ANY_TAG = re.compile(r"\s*<(!--|[A-Za-z_][\w:.-]*(\s+[\w:.-]+\s*=|\s*/?>))")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL)
_HTML_ROOTS = {"html", "head", "meta", "title", "body", "div", "p", "span", "table", "h1", "h2", "h3"}
_HTML_SUFFIXES = {".html", ".htm", ".xhtml"}
_HOCR_CLASS = re.compile(r"""class\s*=\s*["']?[^"'<>]*\bocrx?_|ocr-system""")
_WHOLE_HTML = re.compile(r"\s*<(!DOCTYPE|html|body|\?xml)", re.I)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
_END_OF_REASONING = re.compile(r"(?<![^\r\n])</think>|</think> *(?![^\r\n])")
_HEAD_LENGTH = 1024


@dataclass
class ParsedSource:
    """A reading that is to vote."""

    document: Document
    loops: dict[int, list[str]] = field(default_factory=dict)  # that were cut, by the page's index


def read_file(path: Path, encoding: str | None) -> Document:
    with _naming(path):
        return _parse(decode(load_bytes(path), encoding), path.suffix.lower())


def read_bytes(data: bytes, encoding: str | None) -> Document:
    with _naming(Path("<bytes>")):
        if len(data) > MAX_BYTES:
            raise InputError(_TOO_LARGE)
        return _parse(decode(data, encoding), "")


def read_source(path: Path) -> ParsedSource:
    """Like `read_file`, but for what a model may have written: it may loop, or be Markdown by any name."""
    with _naming(path):
        content, suffix = decode(load_bytes(path), None), path.suffix.lower()
        head = content[:_HEAD_LENGTH]
        if suffix not in MARKDOWN and not head.lstrip().startswith("```"):
            is_html = suffix != ".hocr" and _is_html(content, suffix)
            if _JSON.match(head) or (
                _is_markup(head, suffix) and (not is_html or _HOCR_CLASS.search(content))
            ):
                return ParsedSource(_parse(content, suffix))
        return parse_transcript(content, suffix)


def parse_transcript(content: str, suffix: str = ".txt") -> ParsedSource:
    from ocrfuse.formats.loops import without_loops

    pages = [without_loops(_without_reasoning(page)) for page in content.split("\f", text.MAX_PAGES)]
    content = "\f".join(page for page, _ in pages)
    if _WHOLE_HTML.match(content) or (suffix in _HTML_SUFFIXES and "```" not in content):
        # A reply that was cut short is still of use, though a file of hOCR would not be.
        document = _read_with("html", parse_html(f"{content}</html>" if content.strip() else "<p/>"))
    elif suffix in MARKDOWN or markdown.has_markup(content):
        document = markdown.read(content)
    else:
        document = text.read(content)
    return ParsedSource(document, {index: loops for index, (_, loops) in enumerate(pages) if loops})


def _without_reasoning(reply: str) -> str:
    """What a reasoning model writes before its answer may hold drafts of it."""
    if reply.lstrip().startswith("<think>"):
        return reply.partition("</think>")[2].lstrip()
    # Qwen's opening tag is in the prompt. A tag within a line, or a later pair of them, is the page's own.
    end = _END_OF_REASONING.search(reply)
    return reply[end.end() :].lstrip() if end and "<think>" not in reply[: end.start()] else reply


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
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
    raise InputError(_TOO_LARGE)


def _parse(content: str, suffix: str) -> Document:
    if suffix in MARKDOWN:
        return markdown.read(content)
    if not _is_markup(content[:_HEAD_LENGTH], suffix):
        if _JSON.match(content[:_HEAD_LENGTH]):
            raise InputError("JSON is not a format that ocrfuse reads")
        return text.read(content)
    if not content.strip():
        raise InputError("the file is empty")
    is_hocr = suffix == ".hocr" or _HOCR_CLASS.search(content)
    if _is_html(content, suffix):
        return _read_with("hocr.reader" if is_hocr else "html", parse_html(content))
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


def _is_html(content: str, suffix: str) -> bool:
    tag = _first_tag(content)
    return tag.lower() in _HTML_ROOTS or (suffix in _HTML_SUFFIXES and tag not in _XML_READERS)


def _first_tag(content: str) -> str:
    return next((match[1] for match in _FIRST_TAG.finditer(content) if match[1]), "")
