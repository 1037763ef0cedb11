"""How far the engines' readings of a line bear each other out, before any vote."""

from collections.abc import Sequence
from itertools import combinations

from rapidfuzz.distance import Levenshtein

from ocrfuse.model import Glyph
from ocrfuse.model.conventions import compared
from ocrfuse.vote.scripts import mean_confidence

LEGIBLE = 0.55  # a line of print on a poor scan has this much; noise, or text the wrong way up, has less
SURE = 0.8  # what it takes to add a line that the detector did not find
# One engine alone: its mean confidence on noise is up to the first figure, and counts from there.
NOISE_CONFIDENCE = 0.7
FULL_LENGTH, ONE_CHARACTER = 6, 0.85  # characters for full credit, and the credit for a single one


def legibility(readings: Sequence[Sequence[Glyph]]) -> float:
    """From 0 to 1: two engines read it alike, or one is sure of it."""
    alone = (_sureness(glyphs) * _credit(len(_letters(glyphs))) for glyphs in readings)
    return max([agreement(readings), *alone])


def agreement(readings: Sequence[Sequence[Glyph]]) -> float:
    """From 0 to 1, of the two engines that read it most alike. With one engine, how sure it is."""
    if len(readings) == 1:
        return _sureness(readings[0])
    read = [(text, mean_confidence(glyphs)) for glyphs in readings if (text := _letters(glyphs))]
    pairs = combinations(read, 2)
    return max((Levenshtein.normalized_similarity(a, b) * max(p, q) for (a, p), (b, q) in pairs), default=0)


def surest_text(readings: Sequence[Sequence[Glyph]]) -> str:
    return _letters(max(readings, key=mean_confidence, default=[]))


def _sureness(glyphs: Sequence[Glyph]) -> float:
    return max(mean_confidence(glyphs) - NOISE_CONFIDENCE, 0) / (1 - NOISE_CONFIDENCE)


def _credit(characters: int) -> float:
    return ONE_CHARACTER + (1 - ONE_CHARACTER) * min((characters - 1) / (FULL_LENGTH - 1), 1)


def _letters(glyphs: Sequence[Glyph]) -> str:
    return "".join(compared(glyph.text) for glyph in glyphs if glyph.text.strip()).casefold()
