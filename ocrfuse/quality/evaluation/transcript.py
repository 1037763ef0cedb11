"""A page as normalised characters, each of which remembers the word that it came from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ocrfuse.model import Line, Page, Word
from ocrfuse.model.text import HYPHENS, graphemes
from ocrfuse.quality.evaluation.profiles import DASHES, NormalisationProfile

# No printed line is this long, so a line of plain text that is must be a paragraph.
_PARAGRAPH_LENGTH = 150
# How many characters on each side of a line break are looked up in the truth.
_CONTEXT = 3


@dataclass(slots=True)
class Character:
    text: str  # one grapheme cluster
    word: int | None  # an index into `Page.words`; None for a space
    confidence: float | None


Characters = list[Character]


class Span(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Transcript:
    characters: Characters
    clusters: list[str]  # the characters' texts
    lines: list[Span]

    @property
    def text(self) -> str:
        return "".join(self.clusters)


def normalised_lines(page: Page, profile: NormalisationProfile) -> list[Characters]:
    """The lines that still hold text once the profile has folded them."""
    lines = []
    number = 0
    for line in page.lines:
        characters: Characters = []
        for word in line.words:
            for piece in _folded(word.text, profile.fold):
                _append(characters, _spell(piece, word, number, line), " ", profile)
            number += 1
        if characters:
            lines.append(characters)
    return lines


def join(
    lines: Iterable[Characters], profile: NormalisationProfile, paragraphs: str | None = None
) -> Transcript:
    """Run lines together. Given a truth in `paragraphs`, join broken words the way that it does."""
    characters: Characters = []
    spans = []
    for line in lines:
        if paragraphs is not None and _is_broken(characters):
            _join_broken_word(characters, line, paragraphs, profile)
        else:
            _append(characters, line, profile.line_break, profile)
        spans.append(Span(len(characters) - len(line), len(characters)))
    return Transcript(characters, [character.text for character in characters], spans)


def is_dehyphenated(page: Page, lines: list[Characters]) -> bool:
    """Whether this is plain text in which no line of a printed length ends in half a word."""
    return all(line.box is None for line in page.lines) and not any(
        len(line) < _PARAGRAPH_LENGTH and _is_broken(line) and following[0].text.islower()
        for line, following in pairwise(lines)
    )


def text_of(characters: Characters) -> str:
    return "".join([character.text for character in characters])


@lru_cache(maxsize=20_000)
def _folded(text: str, fold: Callable[[str], str]) -> list[list[str]]:
    """The clusters of each piece, since folding can leave a space in a word, or nothing at all."""
    return [graphemes(piece) for piece in fold(text).split()]


def _spell(clusters: list[str], word: Word, number: int, line: Line) -> Characters:
    overall = line.confidence if word.confidence is None else word.confidence
    if len(word.glyphs) != len(clusters):
        return [Character(cluster, number, overall) for cluster in clusters]
    return [
        Character(cluster, number, overall if glyph.confidence is None else glyph.confidence)
        for cluster, glyph in zip(clusters, word.glyphs, strict=True)
    ]


def _append(characters: Characters, more: Characters, space: str, profile: NormalisationProfile) -> None:
    if characters:
        before, after = characters[-1], more[0]
        if before.text not in profile.no_space_after and after.text not in profile.no_space_before:
            # No format gives a space a confidence: it is as sure as its less sure neighbour.
            a, b = before.confidence, after.confidence
            characters.append(Character(space, None, a if b is None else b if a is None else min(a, b)))
    characters.extend(more)


def _is_broken(characters: Characters) -> bool:
    return len(characters) > 1 and characters[-1].text in HYPHENS + DASHES and characters[-2].word is not None


def _join_broken_word(
    characters: Characters, line: Characters, truth: str, profile: NormalisationProfile
) -> None:
    # The page does not show whether "well-/known" keeps its hyphen, so the truth decides.
    before, after = text_of(characters[-_CONTEXT - 1 :]), text_of(line[:_CONTEXT])
    if before + profile.line_break + after in truth:
        _append(characters, line, profile.line_break, profile)
        return
    if before + after not in truth and characters[-1].text in HYPHENS:
        characters.pop()
    characters.extend(line)
