"""Words as one line of Markdown, in which the page's own signs stay text."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from ocrfuse.formats.running_text import Span, spans
from ocrfuse.model import Font, Word

_MARKUP = re.compile(r"[\\`*_\[\]<>|#~$]|&(?=#?\w+;)")
_STARTS_A_BLOCK = re.compile(r"^(\d{1,9}(?=[.)](?: |$))|(?=[-+=]))")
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

    for stars, run in groupby(spans(words), emphasis):
        text = "".join(_tagged(span, calls) for span in run)
        pieces.append(f"{stars}{text}{stars}")
    line = "".join(pieces)
    return _STARTS_A_BLOCK.sub(r"\1\\", line) if starts_line else line


def _tagged(span: Span, calls: Mapping[str, str]) -> str:
    text, font = span
    if font.superscript and text in calls:
        return f"[^{calls[text]}]"
    text = _MARKUP.sub(r"\\\g<0>", text)
    for style, tag in _TAGS.items():
        text = f"<{tag}>{text}</{tag}>" if getattr(font, style) else text
    return f'<span style="font-variant:small-caps">{text}</span>' if font.small_caps else text
