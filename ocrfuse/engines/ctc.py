"""From a CTC network's frame probabilities to glyphs with positions and ranked alternatives."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Alternative, Box, Glyph

MAX_ALTERNATIVES = 4
MIN_PROBABILITY = 0.001
# Below this, what the network nearly saw between two characters is not worth a glyph.
MIN_NEAR_MISS = 0.01
# Two characters of each bidirectional class of letters, digits, punctuation and spaces. None is mirrored.
_PAIRS = ("ab", "אב", "اب", "01", "٠١", "+-", "#$", ",.", " \u2003", "!*")
_STAND_INS = {unicodedata.bidirectional(pair[0]): pair for pair in _PAIRS}
_IGNORED = "\u200b\u2060"  # these go with the character to their left, and so cut no number in two


def decode(
    frames: NDArray[np.float32], labels: Sequence[str], *, left: float, step: float, size: tuple[int, ...]
) -> list[Glyph]:
    """Decode `frames` (time by class; class 0 is the blank, and `labels[0]` is "").

    Frame t covers x from `left + t * step` in a line image whose shape is `size`.
    """
    height, width = size
    best = frames.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
    runs = list(zip(starts, [*starts[1:], len(best)], strict=True))
    winners = best[starts].tolist()
    strength = frames[np.arange(len(best)), best].tolist()
    glyphs = []
    for index, (start, end) in enumerate(runs):
        if winners[index]:
            row = frames[max(range(start, end), key=strength.__getitem__)]
            glyph = _glyph(row, winners[index], labels)
        elif min(strength[start:end]) < 1 - MIN_NEAR_MISS:
            # A neighbour's probability that spills into the gap is that neighbour, not one more character.
            gap = frames[start:end].copy()
            gap[:, [0, *winners[max(index - 1, 0) : index + 2]]] = 0
            row = gap[gap.max(axis=1).argmax()]
            if row.max() < MIN_NEAR_MISS:
                continue
            row[0] = 1 - row.sum()
            glyph = _glyph(row, 0, labels)
        else:
            continue
        x0, x1 = (min(max(left + frame * step, 0), width) for frame in (start, end))
        glyph.box = Box(x0, 0, x1, height)
        glyphs.append(glyph)
    return _attach_marks(glyphs)


def writable(labels: Sequence[str]) -> frozenset[str]:
    """The labels, and the accented letters that `decode` can join from them."""
    known = frozenset(labels)
    if not any(map(_is_mark, known)):
        return known
    composed = (chr(code) for code in range(0x10000) if unicodedata.decomposition(chr(code)))
    return known | {c for c in composed if known.issuperset(unicodedata.normalize("NFD", c))}


def logical_order(glyphs: list[Glyph]) -> list[Glyph]:
    """A network reads left to right. Put a mostly right-to-left line in the order of reading."""
    kinds = [unicodedata.bidirectional(glyph.text[0]) if glyph.text else "" for glyph in glyphs]
    if kinds.count("R") + kinds.count("AL") <= kinds.count("L"):
        return glyphs
    from bidi import get_display

    # Unicode defines only the way from logical to display order. It is a set of reversals, so it also
    # leads back. python-bidi returns text and no positions, so each call finds one binary digit of them.
    pairs = [_STAND_INS.get(kind, _IGNORED) for kind in kinds]
    places = [0] * len(glyphs)
    for bit in range(len(glyphs).bit_length()):
        text = "".join(pair[place >> bit & 1] for place, pair in enumerate(pairs))
        # A last letter keeps what is ignored at the line's end beside its neighbour.
        shown = str(get_display(text + "א", base_dir="R"))[1:]
        ones = {pair[1] for pair in pairs}
        places = [place | (character in ones) << bit for place, character in zip(places, shown, strict=True)]
    return [glyphs[place] for place in places]


def _glyph(row: NDArray[np.float32], winner: int, labels: Sequence[str]) -> Glyph:
    confidence = min(float(row[winner]), 1.0)
    if confidence > 1 - MIN_PROBABILITY:
        return Glyph(labels[winner], confidence=confidence)
    rivals = [
        (float(row[k]), labels[k]) for k in np.flatnonzero(row >= MIN_PROBABILITY).tolist() if k != winner
    ]
    ranked = sorted(rivals, reverse=True)[:MAX_ALTERNATIVES]
    return Glyph(labels[winner], [Alternative(text, p) for p, text in ranked], confidence=confidence)


def choices_of(glyph: Glyph) -> list[tuple[str, float]]:
    others = [(other.text, other.confidence or 0.0) for other in glyph.alternatives]
    return [(glyph.text, glyph.confidence or 0.0), *others]


def _is_mark(text: str) -> bool:
    return bool(text) and unicodedata.category(text[0]).startswith("M")


def _attach_marks(glyphs: list[Glyph]) -> list[Glyph]:
    """Models trained on decomposed text emit an accent as a character of its own: join it to its letter."""
    joined: list[Glyph] = []
    for glyph in glyphs:
        if not _is_mark(glyph.text or "".join(other.text for other in glyph.alternatives)):
            joined.append(glyph)
            continue
        while joined and not joined[-1].text:
            joined.pop()
        if not joined or joined[-1].text == " ":
            continue
        base = joined[-1]
        (text, confidence), *others = [
            (unicodedata.normalize("NFC", letter + mark), p * q)
            for letter, p in choices_of(base)
            for mark, q in choices_of(glyph)
            if letter.strip() and (not mark or _is_mark(mark))
        ]
        ranked = sorted(others, key=lambda choice: -choice[1])[:MAX_ALTERNATIVES]
        alternatives = [Alternative(other, p) for other, p in ranked if p >= MIN_PROBABILITY]
        joined[-1] = Glyph(text, alternatives, confidence=confidence, box=base.box)
    return joined
