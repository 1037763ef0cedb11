"""Cuts a voted line and a transcript's reading of it into the words that they share, and the rest."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.cells import UNRATED
from ocrfuse.model import Glyph, Word
from ocrfuse.model.conventions import compared, written_line
from ocrfuse.model.text import graphemes

# A letter is clear if every engine read it with this confidence. One engine alone needs the second.
CLEAR, CLEAR_ALONE = 0.9, 0.99
# A transcript that changes a letter so often where it is clear, and in this share of all, has a habit.
HABIT_COUNT, HABIT_SHARE = 2, 1 / 3
MAX_KEPT = 2  # letters of a word
# How a model spells out an abbreviation: an ampersand, and the tilde or bar that stands for a nasal.
_SPELT_OUT = {"&": "(?:&|et|and|und)", "\u0303": "[\u0303nm]", "\u0304": "[\u0304nm]"}
_TYPED_DASH = re.compile("(?<!-)--(?!-)")


@dataclass
class Pair:
    """One place in a line: the voted glyph, the transcript's, or both."""

    ours: Glyph | None
    theirs: str
    word: int | None = None  # of the voted line; None for a space, or where only the transcript has a glyph
    is_clear: bool = False
    support: float = 0  # the engines' mean confidence in the voted glyph; 0 from one that read another
    read: list[str] = field(default_factory=list)  # by each engine, here and up to the next voted glyph

    @property
    def text(self) -> str:
        return self.ours.text if self.ours else ""

    @property
    def agrees(self) -> bool:
        return key_of(self.text) == key_of(self.theirs)

    @property
    def is_respelling(self) -> bool:
        """A change of letters, as opposed to one of spaces or punctuation."""
        return not self.agrees and all(text.isalnum() or not text for text in (self.text, self.theirs))


@dataclass
class WordSpan:
    """From one space that both readings have to the next."""

    pairs: list[Pair]
    words: list[Word]  # the voted ones
    is_overruled: bool = False  # the transcript contradicts what the engines clearly read
    ink: float | None = None  # where they differ: the letters that the ink between its neighbours would make

    @property
    def agrees(self) -> bool:
        return all(pair.agrees for pair in self.pairs)

    @property
    def ours(self) -> str:
        return "".join(pair.text for pair in self.pairs).strip()

    @property
    def theirs(self) -> str:
        return "".join(pair.theirs for pair in self.pairs).strip()

    @property
    def confidence(self) -> float:
        """That the voted words are all right. That nothing is there is as likely as not."""
        return math.prod(word.confidence or 0 for word in self.words) if self.words else 0.5

    @property
    def readings(self) -> list[str]:
        """Each engine's."""
        return ["".join(row).strip() for row in zip(*(p.read for p in self.pairs if p.read), strict=True)]


def key_of(text: str) -> str:
    return compared(text).replace("ſ", "s")


def count_letters(text: str) -> int:
    return sum(map(str.isalnum, text))


def compare(words: Sequence[Word], text: str, readings: Sequence[Sequence[Glyph]]) -> list[WordSpan]:
    """`text` is the transcript's, and `readings` are the engines' own."""
    pairs = [
        Pair(glyph, "", index if glyph.text != " " else None)
        for index, word in enumerate(words)
        for glyph in [Glyph(" ")] * bool(index) + word.glyphs
    ]
    _add_readings(pairs, [[glyph for glyph in glyphs if glyph.text] for glyphs in readings if glyphs])
    # A dash is often typed as two hyphens.
    if "--" not in key_of("".join(pair.text for pair in pairs)):
        text = _TYPED_DASH.sub("—", text)
    theirs, rows = graphemes(written_line(text)), [list[Pair]()]
    for ours, other in _aligned([pair.text for pair in pairs], theirs):
        pair = Pair(None, "") if ours is None else pairs[ours]
        pair.theirs = "" if other is None else theirs[other]
        if pair.text == pair.theirs == " ":
            rows.append([])
        else:
            rows[-1].append(pair)
    return [
        WordSpan(part, [words[index] for index in sorted({p.word for p in part if p.word is not None})])
        for row in rows
        for part in _without_whole_words(row)
        if part
    ]


def _without_whole_words(row: list[Pair]) -> list[list[Pair]]:
    """Words that only one reading has, at either end, are a stretch of their own."""
    for order in (1, -1):
        pairs = row[::order]
        for side in ([bool(p.ours) for p in pairs], [bool(p.theirs) for p in pairs]):
            alone = side.index(True) if True in side else 0
            if spaces := [at for at in range(alone) if " " in (pairs[at].text, pairs[at].theirs)]:
                outer, inner = pairs[: spaces[-1]][::order], pairs[spaces[-1] + 1 :][::order]
                return [outer, *_without_whole_words(inner)] if order == 1 else [inner, outer]
    return [row]


def _aligned(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[int | None, int | None]]:
    places: list[tuple[int | None, int | None]] = []
    for edit in Levenshtein.opcodes([*map(key_of, ours)], [*map(key_of, theirs)]):
        left, right = range(edit.src_start, edit.src_end), range(edit.dest_start, edit.dest_end)
        places += zip(left or [None] * len(right), right or [None] * len(left), strict=True)
    return places


def _add_readings(pairs: Sequence[Pair], readings: Sequence[Sequence[Glyph]]) -> None:
    least = CLEAR if len(readings) > 1 else CLEAR_ALONE
    for pair in pairs:
        pair.read, pair.is_clear = [""] * len(readings), bool(readings)
    for engine, glyphs in enumerate(readings if pairs else ()):
        last = pairs[0]
        for ours, other in _aligned([pair.text for pair in pairs], [glyph.text for glyph in glyphs]):
            glyph = Glyph("") if other is None else glyphs[other]
            last = last if ours is None else pairs[ours]
            last.read[engine] += glyph.text
            confidence = UNRATED if glyph.confidence is None else glyph.confidence
            is_same = ours is not None and key_of(glyph.text) == key_of(last.text)
            last.is_clear &= is_same and confidence >= least
            last.support += is_same * confidence / len(readings)


def keep_clear_letters(stretches: Sequence[WordSpan]) -> None:
    """Undo a page's respellings of what the engines clearly read, and the same ones elsewhere.

    A garbled word is still mended around a letter or two, so that `vniuerfe1` does not become `universel`.
    """
    changes = [pair for stretch in stretches for pair in stretch.pairs if pair.is_respelling]
    made = Counter((pair.text, pair.theirs) for pair in changes)
    wrongly = Counter((pair.text, pair.theirs) for pair in changes if pair.is_clear)
    habits = {
        c for c, count in wrongly.items() if all(c) and count >= max(HABIT_COUNT, HABIT_SHARE * made[c])
    }
    for stretch in (stretch for stretch in stretches if not stretch.agrees):
        voted = [pair for pair in stretch.pairs if pair.ours]
        is_clear = bool(voted) and all(pair.is_clear for pair in voted)
        own = [pair for pair in stretch.pairs if pair.is_respelling]
        kept = [pair for pair in own if pair.is_clear or (pair.text, pair.theirs) in habits]
        if (is_clear and own) or _is_spelt_out(stretch) or sum(pair.is_clear for pair in kept) > MAX_KEPT:
            stretch.is_overruled = True
        elif kept and len(own) - len(kept) <= MAX_KEPT:
            # Only where the two are alike do their letters line up well enough to be mixed.
            for pair in kept:
                pair.theirs = pair.text
            stretch.is_overruled = stretch.agrees
        else:
            stretch.is_overruled = any(pair.is_clear for pair in kept)


def _is_spelt_out(span: WordSpan) -> bool:
    ours, theirs = (unicodedata.normalize("NFD", key_of(text)) for text in (span.ours, span.theirs))
    pattern = "".join(_SPELT_OUT.get(sign, re.escape(sign)) for sign in ours)
    return not _SPELT_OUT.keys().isdisjoint(ours) and re.fullmatch(pattern, theirs) is not None
