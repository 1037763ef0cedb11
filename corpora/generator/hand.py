"""Lines in handwriting fonts, for the languages of which there is little transcribed handwriting."""

import random
import string
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from corpora.generator.text import write_line
from ocrfuse.ink.line import HEIGHT
from ocrfuse.model.conventions import written_line
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.wear import Ink, noise

ALPHABET = "".join(
    sorted(
        " "
        + string.ascii_letters
        + string.digits
        + "!\"#$%&'()*+,-./:;=?@[]"
        + "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœẽũÀÁÂÄÅÆÇÈÉÊËÍÎÏÑÓÔÖØÚÙÛÜŒ«»°§£€—¿¡"
    )
)
LANGUAGES = {"en": 70, "de": 8, "es": 5, "it": 5, "nl": 3, "pt": 3, "sv": 2, "da": 2, "la": 2}
ROOM = 0.15  # of a frame's height: a line's image has this much more on each side, for framing it anew
X_HEIGHT = 24  # in pixels, as the lines are drawn
_ROWS, _BASELINE = 9 * X_HEIGHT, 5 * X_HEIGHT
_KNOWN = frozenset(ALPHABET)


def can_write(text: str) -> bool:
    return _KNOWN.issuperset(text)


@dataclass(frozen=True)
class HandFont:
    font: ImageFont.FreeTypeFont
    characters: frozenset[str]
    ascent: int  # of a small b, in pixels


def hand_fonts(folder: Path) -> list[HandFont]:
    """`folder` is where npm installed the packages of `hand-fonts.txt`."""
    fonts = []
    for path in sorted(folder.rglob("*-latin-400-normal.woff")):
        x_height = -ImageFont.truetype(path, 200).getbbox("nacemu", anchor="ls")[1]
        font = ImageFont.truetype(path, 200 * X_HEIGHT / x_height)
        characters = _KNOWN.intersection(map(chr, TTFont(path).getBestCmap()))
        fonts.append(HandFont(font, characters, round(-font.getbbox("bdl", anchor="ls")[1])))
    if not fonts:
        raise SystemExit(f"{folder} holds none of the fonts of corpora/generator/hand-fonts.txt")
    return fonts


def random_hand_line(rng: random.Random, hand: HandFont, length: int) -> tuple[Pixels, str]:
    (language,) = rng.choices(list(LANGUAGES), list(LANGUAGES.values()))
    words: list[str] = []
    while not words:
        text = written_line(write_line(rng, language, length))
        text = text.capitalize() if text.isupper() else text  # nobody joins up a line of capitals
        words = [word for word in text.split() if hand.characters.issuperset(word)]
    ink = _with_pen(rng, _written(rng, hand, words))
    height = (hand.ascent + X_HEIGHT) * rng.uniform(0.85, 1.3)
    if rng.random() < 0.7:
        leading = round(height * rng.uniform(0.8, 1.3))
        above, below = (np.roll(ink, rng.randrange(ink.shape[1]), axis=1) for _ in range(2))
        np.maximum(ink[:-leading], above[leading:], out=ink[:-leading])
        np.maximum(ink[leading:], below[:-leading], out=ink[leading:])
    if rng.random() < 0.2:  # ruled paper
        row = _BASELINE + rng.randint(-2, 8)
        ink[row : row + 2] = ink[row : row + 2].clip(rng.uniform(0.1, 0.5))
    top = _BASELINE - height * (rng.uniform(0.62, 0.76) + ROOM)
    ink = ink[max(round(top), 0) : round(top + height * (1 + 2 * ROOM))]
    width = round(ink.shape[1] * HEIGHT / len(ink) * rng.uniform(0.95, 1.45))
    scaled = cv2.resize(ink, (width, HEIGHT), interpolation=cv2.INTER_AREA)
    return (255 * (1 - scaled)).astype(np.uint8), " ".join(words)


def _written(rng: random.Random, hand: HandFont, words: list[str]) -> Ink:
    """A font repeats each letter exactly, so the line is warped at the size of a letter and of a stroke."""
    space, left = X_HEIGHT * rng.uniform(0.6, 1.8), float(X_HEIGHT)
    places = []
    for word in words:
        places.append((left, _BASELINE + rng.gauss(0, 1.5)))
        left += hand.font.getlength(word) + space * rng.uniform(0.6, 1.4)
    image = Image.new("L", (round(left + X_HEIGHT), _ROWS))
    for place, word in zip(places, words, strict=True):
        ImageDraw.Draw(image).text(place, word, 255, hand.font, "ls")
    rows, columns = np.indices((_ROWS, image.width), dtype=np.float32)
    for axis in rows, columns:
        axis += noise(rng, axis.shape, 14.0) * rng.uniform(1, 3.2)
        axis += noise(rng, axis.shape, 5.0) * rng.uniform(0.2, 1)
    columns += (rows - _BASELINE) * rng.uniform(-0.15, 0.35)
    return np.asarray(cv2.remap(np.asarray(image), columns, rows, cv2.INTER_LINEAR) / np.float32(255))


def _with_pen(rng: random.Random, ink: Ink) -> Ink:
    """Strokes that swell and thin, from a pen that runs dry."""
    blurred = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.8, 1.5))
    level = blurred.max() * (rng.uniform(0.35, 0.7) + noise(rng, ink.shape, 5.0) * rng.uniform(0, 0.06))
    strokes = (blurred / level.clip(0.12) - 0.5).clip(0, 1)
    return np.asarray(strokes * (1 - rng.uniform(0, 0.2) * (noise(rng, ink.shape, 14.0) + 1).clip(0, 3)))
