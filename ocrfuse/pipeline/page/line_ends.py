"""Gives a line the transcript's words next to it: the search for a line stops short of a garbled end."""

from collections.abc import Callable, Mapping

from ocrfuse.layout.matching.by_text import stretches_between
from ocrfuse.layout.matching.commentary import OMISSION
from ocrfuse.layout.matching.locating import Span

MAX_LEFT = 20  # characters between two lines; more is a passage of its own


def with_line_ends(
    spans: Mapping[int, Span], text: str, has_ink: Callable[[int, Span, bool], bool]
) -> dict[int, Span]:
    """Each line takes as many words as it has ink for, but none across a line break of the text.

    `has_ink` is given a line, a longer span for it, and whether that grew at its end.
    """
    grown = dict(spans)
    for (start, end), before, after in stretches_between(spans, len(text)):
        if end - start > MAX_LEFT or OMISSION in text[start:end]:
            continue
        spaces = [at for at in range(start, end) if text[at].isspace()]
        for cut in [end, *reversed(spaces)]:
            if before is None or not _is_words(text[start:cut]) or text[cut - 1].isspace():
                continue
            if has_ink(before, span := (grown[before][0], cut), True):
                grown[before], start = span, cut
                break
        for cut in [start, *(at + 1 for at in spaces if at >= start)]:
            if after is None or not _is_words(text[cut:end]) or text[cut].isspace():
                continue
            if has_ink(after, span := (cut, grown[after][1]), False):
                grown[after] = span
                break
    return grown


def _is_words(text: str) -> bool:
    return "\n" not in text and any(map(str.isalnum, text))
