"""Finds the raised start or end of a word: a footnote's call, an exponent, the ending of `4th` or `Mme`."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from ocrfuse.ink.line import SPECK
from ocrfuse.layout.styles.word_ink import WordComponent, WordInk
from ocrfuse.model import Alternative, Glyph, Word
from ocrfuse.model.geometry import union

# In ems.
MIN_RISE = 0.2  # of a raised part's foot
MIN_TOP = 0.56  # above the small letters
MIN_HEIGHT = 0.25  # a lower part is a dot, an accent or a hyphen
MIN_FIGURE = 0.36  # a quotation mark is lower than a raised figure
LOW = 0.3  # the top of a comma
ADVANCE = 0.36  # of a raised figure; figures that touch are counted by it
FAINT = 200  # the lightest grey level of a worn stroke

_STOPS, _TALL_STOPS = ".,", ";:!?)]»"
_RAISED = re.compile(r"[(\[]?([\d,]*\d|[a-zè]{1,4})[)\]]?", re.ASCII)
# What engines make of a raised figure that they do not know for one.
_STRAY = re.compile(r"""(.*?)(['"?!*°^®]{0,3}|[lI])([.,;:)]*)""")


def raised_glyphs(ink: WordInk) -> list[Glyph]:
    """A footnote's call that lost the vote to a stray sign is put in the sign's place."""
    parts = [m for m in ink.parts if m.bottom - m.top > MIN_HEIGHT * ink.em and ink.rise(m.top) > LOW]
    if not any(ink.rise(part.bottom) > MIN_RISE for part in parts):
        return []
    last = _raised_run(ink, parts[::-1])
    stops = sum(
        sign in _TALL_STOPS for sign in ink.word.text[len(ink.word.text.rstrip(_STOPS + _TALL_STOPS)) :]
    )
    passed = _STOPS if last else _STOPS + _TALL_STOPS
    if not last:
        parts = parts[: len(parts) - stops]
        last = _raised_run(ink, parts[::-1])
    if last and all(part.bottom - part.top > MIN_FIGURE * ink.em for part in last):
        _restore_figures(ink.word)
    glyphs = ink.word.glyphs
    glyphs = glyphs[: len(glyphs) - len(ink.word.text) + len(ink.word.text.rstrip(passed))]
    ending = _standing_for(ink, last, glyphs[::-1], len(parts))[::-1]
    start = _standing_for(ink, _raised_run(ink, parts), glyphs, len(parts))
    if _RAISED.fullmatch(_text(ending)):
        return ending
    return start if re.fullmatch("[0-9]+", _text(start)) else []


def _raised_run(ink: WordInk, parts: Sequence[WordComponent]) -> list[WordComponent]:
    """The first of the parts, while they are raised and are not the top of a faint or broken letter."""

    def is_raised(part: WordComponent) -> bool:
        if ink.rise(part.bottom) < MIN_RISE or ink.rise(part.top) < MIN_TOP:
            return False
        inset = (part.right - part.left) // 4  # a full stop may be tucked under its edge
        below = ink.image.pixels[
            part.bottom + 2 : round(ink.baseline), part.left + inset : part.right - inset
        ]
        return bool((below < FAINT).sum() <= SPECK)

    return list(takewhile(is_raised, parts))


def _standing_for(ink: WordInk, run: Sequence[WordComponent], glyphs: list[Glyph], parts: int) -> list[Glyph]:
    """The first of the glyphs, unless it seems that the engines left out what is raised."""
    if not run or len(run) == parts:
        return glyphs if run else []
    width = max(part.right for part in run) - min(part.left for part in run)
    count = max(len(run), round(width / (ADVANCE * ink.em)))
    level = [glyph.text for glyph in glyphs[count:] if glyph.text not in _STOPS]
    if not level:
        return []
    is_other_kind = unicodedata.category(level[0][0]) != unicodedata.category(glyphs[count - 1].text[0])
    return glyphs[:count] if is_other_kind or len(level) == parts - len(run) else []


def _restore_figures(word: Word) -> None:
    """Only from what an engine read, or had as another choice."""
    match = _STRAY.fullmatch(word.text)
    if not match or len(word.glyphs) != len(word.text):
        return
    stem, stray, stops = match.groups()
    strays = word.glyphs[slice(*match.span(2))]
    readings = [unicodedata.normalize("NFKC", other.text).replace(" ", "") for other in word.alternatives]
    call = re.compile(rf"{re.escape(stem)}([0-9]{{1,3}})[.,;:)]*")
    figures = [found[1] for reading in readings if (found := call.fullmatch(reading))]
    if stray in ("'", '"'):
        figures += [other.text for other in strays[0].alternatives if re.fullmatch("[0-9]+", other.text)]
    if not figures or stem[-1:].isdigit():  # after a number, such signs are degrees, minutes or feet
        return
    replaced = Glyph(
        "", box=union(glyph.box for glyph in strays or word.glyphs[-1:]), confidence=word.confidence
    )
    word.glyphs[slice(*match.span(2))] = [
        replace(replaced, text=figure, alternatives=[]) for figure in figures[0]
    ]
    text = stem + figures[0] + stops
    word.alternatives = [
        Alternative(word.text, source=word.source),
        *(o for o in word.alternatives if o.text != text),
    ]
    word.text = text


def _text(glyphs: Sequence[Glyph]) -> str:
    return "".join(glyph.text for glyph in glyphs)
