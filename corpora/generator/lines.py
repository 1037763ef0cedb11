"""Random lines, framed as the product frames the lines that it finds."""

import random
import re
from dataclasses import replace

import cv2
import numpy as np

from corpora.generator.alphabet import can_spell
from corpora.generator.damage import age, render
from corpora.generator.editions import Edition, random_edition
from corpora.generator.faces import BASELINE, BODY, EM
from corpora.generator.figures import table_cells
from corpora.generator.text import write_line
from corpora.generator.typeset import MARGIN, Ink, set_line
from corpora.generator.words import random_words
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import stretch_contrast
from ocrfuse.model.pixels import Pixels

__all__ = ["Edition", "printable_line", "random_cell", "random_edition", "random_line"]

SHORT = 6  # characters; the detector's frame of a shorter line follows its ink
# Letters that are easily lost or mistaken, and that running text shows too seldom.
_HARD_WORD = re.compile("[âêîôûëïç]|ll[il]|ill|[fs]f|rn|^i[lnrst]|[yg]$")
_NOTE_MARKS = "† ‡ § * ¹ ² ³ (¹) (⁴) (⁶) 3ʳᵈ 1ˢᵗ 2ⁿᵈ 1. 1. 4. (1) 11 1,"
HARD_WORD_SHARE, NOTE_MARK_SHARE, LOOSE_FRAME_SHARE = 0.3, 0.04, 0.1
CLOSE_TYPING_SHARE = 0.35  # of typists put no space after punctuation
NARROWEST = 0.27  # line heights for a character; the network needs two frames or more for each


def _printable(text: str, edition: Edition) -> str:
    face = edition.style.face
    return " ".join(word for word in text.split() if can_spell(word) and all(map(face.has, word)))


def printable_line(rng: random.Random, edition: Edition, length: int) -> str:
    while True:
        text = write_line(rng, edition.language, length, early=edition.style.early, office=edition.office)
        if text := _printable(text, edition):
            return text


def random_line(rng: random.Random, edition: Edition, length: int) -> tuple[Pixels, str]:
    words = printable_line(rng, edition, length).split()
    if rng.random() < HARD_WORD_SHARE and not edition.style.early:
        words.insert(rng.randrange(len(words)), _hard_word(rng, edition.language))
    if rng.random() < NOTE_MARK_SHARE:
        words.insert(0, rng.choice(_NOTE_MARKS.split()))
    text = _printable(" ".join(words), edition)
    if edition.style.typed and rng.random() < CLOSE_TYPING_SHARE:
        text = re.sub("(?<=[,.;]) ", "", text)
    return _line_image(rng, text, edition), text


def _hard_word(rng: random.Random, language: str) -> str:
    word = next(filter(_HARD_WORD.search, random_words(rng, language, 40)), "")
    return word.capitalize() if rng.random() < (0.7 if word.startswith("i") else 0.15) else word


def random_cell(rng: random.Random, edition: Edition) -> tuple[Pixels, str]:
    """A table's cell, a page number or the like: often just one or two characters."""
    while not (text := _printable(table_cells(rng, edition.language), edition)):
        pass
    if rng.random() < 0.3:
        edition = replace(edition, style=replace(edition.style, space=rng.uniform(0.6, 2.5)))
    return _line_image(rng, text, edition, ruled=rng.random() < 0.3), text


def _line_image(rng: random.Random, text: str, edition: Edition, *, ruled: bool = False) -> Pixels:
    ink = set_line(rng, text, edition.style)
    size = (EM + edition.style.face.x_height / 0.44) / 2  # faces differ in how much of the em they fill
    height = size * rng.uniform(1.0, 1.5)
    top = BASELINE - height * rng.uniform(0.68, 0.77)
    loose = round(height * rng.uniform(0.08, 0.25)) if rng.random() < LOOSE_FRAME_SHARE * (1 + ruled) else 0
    rows = np.flatnonzero(ink.any(axis=1))
    if len(text) < SHORT and len(rows) and rng.random() < 0.6:
        height = max(np.ptp(rows) * rng.uniform(1.15, 1.7), size * rng.uniform(0.65, 1))
        top = (rows[0] + rows[-1] - height) / 2
    elif rng.random() < 0.85:
        _add_neighbours(rng, ink, round(size * rng.uniform(1.0, 1.5)))
    if rng.random() < (0.08 if edition.style.typed else 0.025):
        start, row = rng.randrange(ink.shape[1] // 2), BASELINE + rng.randint(4, 10)
        ink[row : row + rng.randint(2, 3), start : start + rng.randint(100, 900)] = 1
    left, right = (MARGIN - rng.randint(2, 20) for _ in range(2))
    ink = ink[max(round(top), 0) : round(top + height), left:-right]
    ink = np.pad(ink, [(loose, loose), (0, 0)])
    if ruled:
        _add_rules(rng, ink)
    scan = render(rng, ink) if edition.office and rng.random() < 0.7 else age(rng, ink, edition.severity)
    narrowing = 0.72 if edition.style.face.fraktur else 1  # newspaper Fraktur is narrower than these faces
    width = round(scan.shape[1] * HEIGHT / len(scan) * rng.uniform(0.8, 1.1) * narrowing)
    width = max(width, round(NARROWEST * HEIGHT * len(text)))
    return stretch_contrast(cv2.resize(scan, (width, HEIGHT), interpolation=cv2.INTER_LINEAR))


def _add_rules(rng: random.Random, ink: Ink) -> None:
    """A cell's borders reach into the frame."""
    for edge in (ink, ink[::-1], ink.T, ink.T[::-1]):
        if rng.random() < 0.35:
            start = rng.randint(0, 3)
            edge[start : start + rng.randint(1, 3)] = rng.uniform(0.5, 1)


def _add_neighbours(rng: random.Random, ink: Ink, leading: int) -> None:
    """The descenders of the line above and the ascenders of the one below reach into the frame."""
    if leading >= BODY:
        return
    above, below = (np.roll(ink, rng.randrange(ink.shape[1]), axis=1) for _ in range(2))
    np.maximum(ink[:-leading], above[leading:], out=ink[:-leading])
    np.maximum(ink[leading:], below[:-leading], out=ink[leading:])
