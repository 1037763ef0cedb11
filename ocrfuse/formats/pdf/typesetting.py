"""Sets one line of invisible text, in one size and one direction, or viewers would break it into several."""

import math
from dataclasses import dataclass, replace

import numpy as np
import regex

from ocrfuse.formats.pdf.font import DESCENT, WIDEST, BlankFont
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import centre

# The real size is in the matrix. PDFium runs lines together if they are under one unit of that apart, or if
# they are closely set in type that does not lean.
FONT_SIZE, _LEAN = 2, 0.1
_RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]")
_TALLEST = 1.3  # times the second tallest word, so that a drop capital does not size its line
_STEEPEST = math.radians(30)  # beyond it, an upright box says little of the word in it
# In ems.
_LEVEL = 0.3  # a line that rises no more is set level; Poppler ends a line that has risen by 0.5
_STRAY = 0.25  # how far a curved baseline may leave the text before that is moved
_SPACE = 0.25  # where there is no gap to fill
# Poppler takes a wider gap for a gutter, so in a loosely set line the words reach into it.
_WIDEST_GAP, _LOOSEST = 0.6, 2.5


@dataclass(frozen=True)
class _PlacedWord:
    """In ems, along the line and down from it."""

    text: str
    start: float
    end: float
    baseline: float


@dataclass(frozen=True)
class SetLine:
    """Operators that show text in the page's pixels, for a font of `FONT_SIZE`."""

    level: str
    sloping: str  # the rest of the line, from where it rises or falls too far for Poppler
    sloping_text: str
    slope: float  # in radians, from the nearest quarter turn


def set_line(line: Line, font: BlankFont) -> SetLine:
    words, angle, size = _placed(line)
    slope = math.remainder(angle, math.pi / 2)
    level, sloping = _cut(words, slope)
    return SetLine(
        _shown(level, angle, size, font, "" if sloping else " "),
        _shown(sloping, angle, size, font, " "),
        "".join(f"{word.text} " for word in sloping),
        slope,
    )


def _shown(words: list[_PlacedWord], angle: float, size: float, font: BlankFont, end: str) -> str:
    cos, sin = size * math.cos(angle), size * math.sin(angle)
    turn = [number / FONT_SIZE for number in (cos, sin, sin + _LEAN * cos, _LEAN * sin - cos)]
    content, pen, baseline = "", math.inf, math.inf
    for word in words:
        goes_on = -_SPACE < word.start - pen < WIDEST and abs(word.baseline - baseline) < _STRAY
        if content:
            codes, width = font.encode(" ", word.start - pen if goes_on else _SPACE)
            content, pen = content + codes, pen + width
        if not goes_on:
            pen, baseline = word.start, word.baseline
            matrix = *turn, pen * cos - baseline * sin, pen * sin + baseline * cos
            content += "> Tj\n" * bool(content) + " ".join(f"{number:z.3f}" for number in matrix) + " Tm <"
        codes, width = font.encode(_as_shown(word.text), word.end - pen)
        content, pen = content + codes, pen + width
    return content and f"{content}{end and font.encode(end, _SPACE)[0]}> Tj\n"


def _placed(line: Line) -> tuple[list[_PlacedWord], float, float]:
    """The words that have a position, the line's direction, and its type size."""
    words = [(word.text, word.box) for word in line.words if word.box and word.text]
    if not words:
        return [], 0, 0
    (x0, y0), (x1, y1) = (line.baseline[0], line.baseline[-1]) if line.baseline else ((0, 0), (1, 0))
    angle = math.atan2(y1 - y0, x1 - x0)
    slope, is_sideways = math.remainder(angle, math.pi / 2), abs(y1 - y0) > abs(x1 - x0)
    lengths, heights = np.array([_measures(box, is_sideways, slope) for _, box in words]).T
    size = max(min(max(heights), _TALLEST * sorted(heights)[-2:][0]), 1)
    if math.hypot(x1 - x0, y1 - y0) * abs(math.sin(slope)) <= _LEVEL * size:
        angle -= slope
    upright = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    along, down = (np.array([centre(box) for _, box in words]) @ upright).T
    if line.baseline:
        baselines = np.interp(along, *(np.array(line.baseline) @ upright).T)
    else:
        baselines = np.full(len(words), max(down + heights / 2) - DESCENT * size)
    places = np.array([along - lengths / 2, along + lengths / 2, baselines]).T / size
    gaps = places[1:, 0] - places[:-1, 1]
    excess = np.where(gaps < _LOOSEST, gaps - _WIDEST_GAP, 0).clip(min=0)
    places[:-1, 1] += excess / 2
    places[1:, 0] -= excess / 2
    return [_PlacedWord(text, *place) for (text, _), place in zip(words, places, strict=True)], angle, size


def _measures(box: Box, is_sideways: bool, slope: float) -> tuple[float, float]:
    """The length and height of the sloping word that has this upright box."""
    along, across = (box.height, box.width) if is_sideways else (box.width, box.height)
    slope = min(abs(slope), _STEEPEST)
    cos, sin, scale = math.cos(slope), math.sin(slope), math.cos(2 * slope)
    return max((along * cos - across * sin) / scale, 1), max((across * cos - along * sin) / scale, across / 4)


def _cut(words: list[_PlacedWord], slope: float) -> tuple[list[_PlacedWord], list[_PlacedWord]]:
    """Its level start and its sloping rest. The cut is inside a word, as pdf.js would lose a space there."""
    sin = math.sin(slope)
    rises = ((w.end - words[0].start) * sin + w.baseline - words[0].baseline for w in words)
    first = next((index for index, rise in enumerate(rises) if abs(rise) > _LEVEL), None)
    # Viewers would reverse Hebrew that is given in one piece.
    if first is None or any(_RIGHT_TO_LEFT.search(word.text) for word in words):
        return words, []
    for index in (*range(first, -1, -1), *range(first + 1, len(words))):
        if len((word := words[index]).text) > 1:
            middle = word.start + (word.end - word.start) / len(word.text)
            head, tail = (
                replace(word, text=word.text[0], end=middle),
                replace(word, text=word.text[1:], start=middle),
            )
            return [*words[:index], head], [tail, *words[index + 1 :]]
    return words, []


def _as_shown(text: str) -> str:
    """A PDF holds characters from left to right, and viewers restore the order of reading."""
    if not _RIGHT_TO_LEFT.search(text):
        return text
    from bidi import get_display

    return str(get_display(text, base_dir="R")) or text
