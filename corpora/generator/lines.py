"""Random lines, framed as the product frames the lines that it finds."""

import random
from dataclasses import dataclass

import cv2
import numpy as np

from corpora.generator.damage import age
from corpora.generator.faces import BASELINE, BODY, EM, faces
from corpora.generator.text import ALPHABET, write_line
from corpora.generator.typeset import MARGIN, Ink, LineStyle, set_line
from ocrfuse.layout.line_images import HEIGHT, stretch_contrast
from ocrfuse.model.pixels import Pixels

FAMILY_SHARES = {"old-style": 21, "didone": 23, "modern": 13, "italic": 15, "typewriter": 22, "fraktur": 6}
LANGUAGE_SHARES = {"fr": 54, "en": 34, "la": 6, "de": 6}


@dataclass(frozen=True)
class Edition:
    """What the lines of one book have in common."""

    language: str
    style: LineStyle
    severity: float


def _draw(rng: random.Random, shares: dict[str, int]) -> str:
    return rng.choices(list(shares), list(shares.values()))[0]


def random_edition(rng: random.Random, language: str | None = None) -> Edition:
    family = _draw(rng, FAMILY_SHARES)
    while family == "fraktur" and language not in (None, "de"):
        family = _draw(rng, FAMILY_SHARES)
    face = rng.choice(faces(family))
    typed = family == "typewriter"
    early = face.has("ſ") and rng.random() < {"old-style": 0.55, "italic": 0.45, "fraktur": 1}.get(
        family, 0.06
    )
    style = LineStyle(
        face=face,
        other_face=rng.choice(faces("italic")) if not typed and rng.random() < 0.12 else None,
        typed=typed,
        early=early and not typed,
        old_figures=rng.random() < 0.4,
        small_capitals=not typed and rng.random() < 0.5,
        space=rng.uniform(0.15, 0.4) if early else rng.uniform(0.2, 0.55),
        tracking=rng.uniform(-0.08, 0.02) if typed else rng.uniform(-0.015, 0.04),
        space_before_marks=rng.choice([0, 0.6]) if typed else rng.choice([0, 0.1, 0.2, 0.3]),
        wobble=rng.uniform(0, 1.3 if typed or early else 0.6),
        uneven_ink=rng.uniform(0, 0.6 if typed else 0.25),
    )
    language = language or ("de" if family == "fraktur" else _draw(rng, LANGUAGE_SHARES))
    return Edition(language, style, rng.random() ** (0.6 if typed else 0.9))


def printable_line(rng: random.Random, edition: Edition, length: int) -> str:
    face = edition.style.face
    while True:
        text = write_line(rng, edition.language, length, early=edition.style.early)
        if words := [word for word in text.split() if all(c in ALPHABET and face.has(c) for c in word)]:
            return " ".join(words)


def random_line(rng: random.Random, edition: Edition, length: int) -> tuple[Pixels, str]:
    text = printable_line(rng, edition, length)
    ink = set_line(rng, text, edition.style)
    size = (EM + edition.style.face.x_height / 0.44) / 2  # faces differ in how much of the em they fill
    _add_neighbours(rng, ink, round(size * rng.uniform(1.0, 1.5)))
    if rng.random() < (0.08 if edition.style.typed else 0.01):
        start, row = rng.randrange(ink.shape[1] // 2), BASELINE + rng.randint(4, 10)
        ink[row : row + rng.randint(2, 3), start : start + rng.randint(100, 900)] = 1
    height = size * rng.uniform(1.08, 1.5)
    top = max(round(BASELINE - height * rng.uniform(0.68, 0.76)), 0)
    left, right = (MARGIN - rng.randint(2, 22) for _ in range(2))
    scan = age(rng, ink[top : top + round(height), left:-right], edition.severity)
    narrowing = 0.72 if edition.style.face.fraktur else 1  # newspaper Fraktur is narrower than these faces
    width = round(scan.shape[1] * HEIGHT / len(scan) * rng.uniform(0.86, 1.1) * narrowing)
    return stretch_contrast(cv2.resize(scan, (max(width, 8), HEIGHT), interpolation=cv2.INTER_LINEAR)), text


def _add_neighbours(rng: random.Random, ink: Ink, leading: int) -> None:
    """The descenders of the line above and the ascenders of the one below reach into the frame."""
    if leading >= BODY:
        return
    above, below = (np.roll(ink, rng.randrange(ink.shape[1]), axis=1) for _ in range(2))
    np.maximum(ink[:-leading], above[leading:], out=ink[:-leading])
    np.maximum(ink[leading:], below[:-leading], out=ink[leading:])
