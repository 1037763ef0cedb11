"""Gives a page's words their styles."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np
import regex

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.layout.styles.features import describe
from ocrfuse.layout.styles.network import STYLES, line_shares, shipped_weights, style_scores
from ocrfuse.layout.styles.superscripts import raised_glyphs
from ocrfuse.layout.styles.underlining import underlined
from ocrfuse.layout.styles.word_ink import ReadLine, WordInk, word_inks
from ocrfuse.model import Font, Word
from ocrfuse.model.pixels import Pixels

# The log odds that a style needs. A false mark does more harm than a missing one.
MIN_SCORES = {"bold": 0.5, "italic": 0.5, "small_caps": 0.0}
# The words that the network can judge. Roman Greek often slants, and Cyrillic looks like small capitals.
# So does a word such as `Yes`, whose small letters neither rise nor descend.
_JUDGED = {
    "bold": regex.compile(r"[\P{L}\p{Latin}\p{Cyrillic}\p{Greek}]+"),
    "italic": regex.compile(r"[\P{L}\p{Latin}\p{Cyrillic}]+"),
    "small_caps": regex.compile(r"(?=.*(\p{Lu}{2}|[bdfghjklpqy]))[\P{L}\p{Latin}]+"),
}
MAX_SMALL_CAPITAL = 0.62  # ems. A line whose capitals are all of one height is in plain capitals


def mark_styles(read: Sequence[ReadLine], pixels: Pixels) -> None:
    """`pixels` are those of the page that the lines were cut from."""
    lines = [inks for image, words in read if (inks := word_inks(image, words))]
    if lines:
        _mark_faces(lines)
    for line in lines:
        for ink in underlined(line, pixels):
            _add(ink.word, "underline")
        if not is_right_to_left(" ".join(ink.word.text for ink in line)):
            for ink in line:
                _mark_raised(ink)


def _mark_faces(lines: Sequence[Sequence[WordInk]]) -> None:
    numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    scores = style_scores(shipped_weights(), describe(lines), line_shares(numbers))
    inks = [ink for line in lines for ink in line]
    for style, column in zip(STYLES, scores.T, strict=True):
        for index in np.flatnonzero(column > MIN_SCORES[style]):
            ink = inks[index]
            if _JUDGED[style].fullmatch(ink.word.text) and (style != "small_caps" or _is_low(ink)):
                _add(ink.word, style)


def _is_low(ink: WordInk) -> bool:
    return median_low(ink.rise(part.top) for part in ink.parts) < MAX_SMALL_CAPITAL


def _mark_raised(ink: WordInk) -> None:
    word = ink.word
    raised = raised_glyphs(ink)
    if raised and len(raised) == len(word.glyphs):
        _add(word, "superscript")
    elif raised:
        font = replace(word.font or Font(), superscript=True)
        word.glyphs = [replace(g, font=font) if any(g is own for own in raised) else g for g in word.glyphs]


def _add(word: Word, style: str) -> None:
    word.font = replace(word.font or Font(), **{style: True})  # type: ignore[arg-type]
