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
    read = _summaries(readings)
    return max([_agreement(read), *(_sureness(mean) * _credit(len(text)) for text, mean in read)])


def agreement(readings: Sequence[Sequence[Glyph]]) -> float:
    """From 0 to 1, of the two engines that read it most alike. With one engine, how sure it is."""
    return _agreement(_summaries(readings))


def _summaries(readings: Sequence[Sequence[Glyph]]) -> list[tuple[str, float]]:
    return [(_letters(glyphs), mean_confidence(glyphs)) for glyphs in readings]


def _agreement(read: Sequence[tuple[str, float]]) -> float:
    if len(read) == 1:
        return _sureness(read[0][1])
    pairs = combinations([(text, mean) for text, mean in read if text], 2)
    return max((Levenshtein.normalized_similarity(a, b) * max(p, q) for (a, p), (b, q) in pairs), default=0)


def surest_text(readings: Sequence[Sequence[Glyph]]) -> str:
    return _letters(max(readings, key=mean_confidence, default=[]))


def _sureness(confidence: float) -> float:
    return max(confidence - NOISE_CONFIDENCE, 0) / (1 - NOISE_CONFIDENCE)


def _credit(characters: int) -> float:
    return ONE_CHARACTER + (1 - ONE_CHARACTER) * min((characters - 1) / (FULL_LENGTH - 1), 1)


def _letters(glyphs: Sequence[Glyph]) -> str:
    return "".join([compared(glyph.text) for glyph in glyphs if glyph.text.strip()]).casefold()
