"""Assigns text that has no coordinates to a layout's lines, by the long substrings that they share."""

from collections.abc import Iterable, Mapping, Sequence

from ocrfuse.layout.matching.by_geometry import Match
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.locating import Span, locate
from ocrfuse.model import Glyph, Line, Word
from ocrfuse.model.conventions import compared
from ocrfuse.model.text import HYPHENS

MIN_LEFT_OVER = 12  # characters; shorter unmatched text is noise, not a line that the layout missed


def match_by_text(targets: Sequence[Line], sources: Sequence[Line]) -> Match:
    glyphs = glyphs_of([word for line in sources for word in line.words])
    lines = [letters_of(glyphs_of(line.words)) for line in targets]
    spans = locate(lines, [line.box for line in targets], letters_of(glyphs))
    matched = [cut(glyphs, spans[index], line) if index in spans else [] for index, line in enumerate(lines)]
    left_over = []
    for (start, end), after, _ in stretches_between(spans, len(glyphs)):
        if len(text := "".join(glyph.text for glyph in glyphs[start:end]).strip()) >= MIN_LEFT_OVER:
            left_over.append((Line([Word(word) for word in text.split()]), after))
    return Match(matched, left_over)


def letters_of(glyphs: Iterable[Glyph]) -> str:
    """One character for each glyph, in the form in which they are matched."""
    return "".join(compared(glyph.text).lower()[:1] or " " for glyph in glyphs)


def cut(glyphs: list[Glyph], span: Span, line: str) -> list[Glyph]:
    """The span's glyphs. Running text has no line-end hyphens, so the layout's own is put back."""
    piece, following = glyphs[slice(*span)], glyphs[span[1] : span[1] + 1]
    if line.endswith("-") and piece[-1].text not in HYPHENS + " " and following and following[0].text != " ":
        return [*piece, Glyph("-")]
    return piece


def stretches_between(spans: Mapping[int, Span], length: int) -> list[tuple[Span, int | None, int | None]]:
    """What no line has of a text, each with the lines that come before and after it there."""
    order = sorted(spans, key=spans.__getitem__)
    stretches = []
    for before, after in zip([None, *order], [*order, None], strict=True):
        start, end = 0 if before is None else spans[before][1], length if after is None else spans[after][0]
        if start < end:
            stretches.append(((start, end), before, after))
    return stretches
