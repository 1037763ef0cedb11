"""Words as one line of Markdown, in which the page's own signs stay text."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from ocrfuse.formats.running_text import Span, spans
from ocrfuse.model import Font, Word

_MARKUP = re.compile(r"[\\`*_\[\]<>|#~$]|&(?=#?\w+;)")
_MARKUP_IN_TARGET = re.compile(r"[\\|]")
_STARTS_A_BLOCK = re.compile(r"^(\d{1,9}(?=[.)](?: |$))|(?=[-+=]))")
# GitHub makes a link of all from here to the next space, in which a backslash is no escape.
_ADDRESS = re.compile(r"(?:(?:https?|ftp)://|(?<![^\W_])www\.)\S*", re.IGNORECASE)
_ADDRESS_PROPER = re.compile(r"(?:[^<>()\[\]]|\([^<>()]*\))*(?<![.,:;!?*'\"])")
# Beside a link or a footnote's call, these would make an image, a link or a footnote's definition.
_JOINS_BRACKETS = re.compile(r"(?=!\[)|\[\^[\d-]+\](?=\()|^\[\^[\d-]+\](?=:)")
_TAGS = {"superscript": "sup", "subscript": "sub", "underline": "u"}


def inline(
    words: Sequence[Word],
    *,
    within: Font | None = None,
    calls: Mapping[str, str] = {},
    starts_line: bool = True,
) -> str:
    """`within` has the styles that the place itself shows. `calls` gives a footnote's label for its mark."""
    given, pieces = within or Font(), []

    def emphasis(span: Span) -> str:
        return "**" * (span[1].bold and not given.bold) + "*" * (span[1].italic and not given.italic)

    styled = spans(words)
    ends_word = [*(text.startswith(" ") for text, _ in styled[1:]), True]
    for stars, run in groupby(zip(styled, ends_word, strict=False), lambda pair: emphasis(pair[0])):
        text = "".join(_tagged(span, calls, is_last) for span, is_last in run)
        pieces.append(f"{stars}{text}{stars}")
    line = _JOINS_BRACKETS.sub(r"\g<0>\\", "".join(pieces))
    return _STARTS_A_BLOCK.sub(r"\1\\", line) if starts_line else line


def _tagged(span: Span, calls: Mapping[str, str], ends_word: bool) -> str:
    text, font = span
    if font.superscript and text in calls:
        return f"[^{calls[text]}]"
    text = _with_links(text, ends_word)
    for style, tag in _TAGS.items():
        text = f"<{tag}>{text}</{tag}>" if getattr(font, style) else text
    return f'<span style="font-variant:small-caps">{text}</span>' if font.small_caps else text


def _with_links(text: str, ends_word: bool) -> str:
    """Escape a text. A web address that holds markup, or that markup would touch, is written as a link."""
    pieces, done = [], 0
    while match := _ADDRESS.search(text, done):
        link = address = match[0]
        if _MARKUP.search(address) or not (ends_word or match.end() < len(text)):
            address = _ADDRESS_PROPER.findall(address)[0]
            scheme = "http://" * address.lower().startswith("www")
            link = f"[{_escaped(address)}]({scheme}{_escaped(address, _MARKUP_IN_TARGET)})"
        pieces += [_escaped(text[done : match.start()]), link]
        done = match.start() + len(address)
    return "".join([*pieces, _escaped(text[done:])])


def _escaped(text: str, markup: re.Pattern[str] = _MARKUP) -> str:
    return markup.sub(r"\\\g<0>", text)
