"""Read Markdown as people and models write it: a line's end is kept, and a table may be ragged."""

import re
from itertools import groupby

from ocrfuse.formats import html, text
from ocrfuse.formats.parsing import parse_html
from ocrfuse.model import Document, Page

_SIGNS = re.compile(
    r"^(?:#{1,6} +\w|```|\|?[ :]*-{3,}[ :]*\|)|(\*\*|__)\w[^\n*_]{0,200}\S\1|!\[[^\]\n]{0,500}\]\("
    r"|(?<!\S)([*_])\w[^\n*_]{1,200}[\w.]\2(?!\w)|</(?:p|td|h\d|b|i|u|em|strong|sup|sub)>|<br ?/?>",
    re.MULTILINE,
)
# Models often put their whole answer between these.
_FENCE = re.compile(r"^ {0,3}```\w* *$", re.MULTILINE)
_TAG = re.compile(r"<(?=/?([A-Za-z][\w-]*)|\?|!(?!--|DOCTYPE))", re.IGNORECASE)
_PIPE = re.compile(r"(?<!\\)\|")
_DELIMITER_ROW = re.compile(r"[|: -]*-[|: -]*")
_LINE_END = re.compile(r"\r*\n|\r")


def has_markup(content: str) -> bool:
    return _SIGNS.search(content) is not None


def read(content: str) -> Document:
    return Document([_page(page, number) for number, page in enumerate(text.page_texts(content), 1)])


def _page(content: str, number: int) -> Page:
    from markdown_it import MarkdownIt

    # Indented text is not code, and a footnote such as `[1]: Ibid.` is not the address of a link.
    parser = MarkdownIt("commonmark", {"breaks": True, "maxNesting": 100})
    parser.enable(["table", "strikethrough"]).disable(["code", "reference"])
    parser.add_render_rule("list_item_open", _list_item)
    for rule in ("ordered_list_open", "ordered_list_close"):
        parser.add_render_rule(rule, lambda *_: "")
    content = _FENCE.sub("", _LINE_END.sub("\n", content))
    content = _TAG.sub(lambda tag: "<" if (tag[1] or "").lower() in html.TAGS else "&lt;", content)
    body = parser.render(_with_even_tables(content))
    page = html.read(parse_html(f"<html><body>{body}</body></html>")).pages[0]
    page.number = number
    return page


def _list_item(_: object, tokens: list, index: int, *__: object) -> str:
    """An item keeps the number that it was written with, where HTML would count on from the first."""
    item = tokens[index]
    tokens[index + 1].hidden |= tokens[index + 1].type == "paragraph_open"
    return f"<li>{item.info}{item.markup} " if item.info else "<li>"


def _with_even_tables(content: str) -> str:
    """Markdown drops the cells beyond a table's header, and takes a table without a header for text."""
    rows = []
    for is_table, group in groupby(content.split("\n"), key=lambda row: row.lstrip().startswith("|")):
        lines = list(group)
        if is_table and (body := [row.strip() for row in lines if not _DELIMITER_ROW.fullmatch(row.strip())]):
            counts = [len(_PIPE.findall(row.removesuffix("|"))) or 1 for row in body]
            head = f"{body[0].removesuffix('|')} |" + " |" * (max(counts) - counts[0])
            lines = ["", head, "|" + "-|" * max(counts), *body[1:], ""]
        rows += lines
    return "\n".join(rows)
