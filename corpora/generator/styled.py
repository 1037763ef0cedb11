"""Pages that mix roman, bold, italics and small capitals, with each word's box and style."""

import random
from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from corpora.generator.damage import age, render
from corpora.generator.faces import BASELINE, BODY, EM, Face
from corpora.generator.text import write_line
from corpora.generator.typeset import MARGIN, Ink, LineStyle, set_line
from ocrfuse.model import Box, Font, Line, Word
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.wear import noise

_USUAL, _OBLIQUE = "-Regular -Bold -Italic -BoldItalic", " -Bold -Oblique -BoldOblique"
_GYRE = "-regular -bold -italic -bolditalic"
# The start of the files' names, and the endings for roman, bold, italic and bold italic.
SERIF = [
    *[("LiberationSerif", _USUAL)] * 4,
    *(
        (name, _USUAL)
        for name in ["Caladea", "CharisSIL", "GentiumPlus", "BerenisADFPro", "STIX", "Vollkorn"]
    ),
    *((f"texgyre{name}", _GYRE) for name in ["termes", "pagella", "schola", "bonum"]),
    *[("OldStandard", "-Regular -Bold -Italic")] * 2,
    ("JunicodeTwoBeta", _USUAL),
    ("BaskervaldADFStd", " -Bold -Italic -BoldItalic"),
    ("DejaVuSerif", " -Bold -Italic -BoldItalic"),
    ("Cardo", "104s b101 i99"),
    ("cmun", "rm bx ti bi"),
    ("LinLibertine_R", " B I BI"),
    ("PTF", "55F 75F 56F 76F"),
]
SANS = [
    *[("LiberationSans", _USUAL)] * 4,
    *(
        (name, _USUAL)
        for name in ["Carlito", "Carlito", "LiberationSansNarrow", "OpenSans", "Roboto", "Lato"]
    ),
    *((f"texgyre{name}", _GYRE) for name in ["heros", "heroscn", "adventor"]),
    ("GilliusADF", _USUAL),
    ("DejaVuSans", _OBLIQUE),
    ("PTS", "55F 75F 56F 76F"),
]
TYPED = [("LiberationMono", _USUAL), ("texgyrecursor", _GYRE), ("DejaVuSansMono", _OBLIQUE)]
WIDTH, HEIGHT = 26 * EM, 18 * EM
ROMAN, BOLD, ITALIC, SMALL_CAPS = Font(), Font(bold=True), Font(italic=True), Font(small_caps=True)
_EMPHASES = [BOLD] * 6 + [ITALIC] * 5 + [SMALL_CAPS] * 2 + [Font(bold=True, italic=True)]

Family = tuple[str, str]


def styled_page(rng: random.Random) -> tuple[Pixels, list[Line]]:
    """An office document, or an old book."""
    is_old = rng.random() < 0.35
    body = rng.choice(SERIF if is_old else rng.choice([SERIF] * 6 + [SANS] * 6 + [TYPED]))
    other = body if rng.random() < 0.5 else rng.choice(SERIF if is_old else SERIF + SANS + SANS)
    language, styled = rng.choice(["en", "fr"] if is_old else ["en"]), rng.choice([0, 0.1, 0.2, 0.3, 0.5])
    usual = ITALIC if rng.random() < 0.05 else ROMAN
    setting = LineStyle(_face(body, ROMAN), wobble=is_old * rng.uniform(0, 0.8), uneven_ink=is_old * 0.3)
    page, lines = np.zeros((HEIGHT + 4 * EM, WIDTH), np.float32), []
    x, y, row_height = 0, 1.5 * EM, 0.0
    while y < HEIGHT:
        kind = rng.choice(["prose", "prose", "heading", "note", "prose" if is_old else "cells"])
        size = {"prose": 1, "heading": rng.uniform(0.9, 1.6)}.get(kind, rng.uniform(0.7, 1))
        family = body if kind == "prose" else rng.choice([body, other, other])
        is_styled = rng.random() < styled * {"heading": 2.5, "prose": 0.5}.get(kind, 1)
        font, lightness = rng.choice(_EMPHASES) if is_styled else usual, rng.lognormvariate(-0.1, 0.25)
        for _ in range({"heading": 1, "cells": rng.randint(3, 9)}.get(kind, rng.randint(1, 4))):
            length = (
                rng.randint(4, {"heading": 30, "cells": 16}[kind]) if kind in ("heading", "cells") else 46
            )
            texts = write_line(rng, language, length, office=not is_old).split()
            if kind == "cells" and rng.random() < 0.4:
                texts = [f"{rng.random() * 10 ** rng.randint(1, 5):,.{rng.randint(0, 2)}f}"]
            elif kind == "heading" and rng.random() < 0.6:
                texts = list(map(rng.choice([str.upper, str.capitalize]), texts))
            own = rng.choice([ROMAN, BOLD]) if kind == "cells" and rng.random() < styled / 2 else font
            words = _with_emphasis(rng, texts, own, styled)
            ink, spans = _set_words(rng, words, family, setting, round(WIDTH / size) - EM)
            if not spans:
                continue
            ink = cv2.pow(cv2.GaussianBlur(ink, (3, 3), 0.6), lightness)
            ink = cv2.resize(ink, None, fx=size, fy=size, interpolation=cv2.INTER_LINEAR)
            if x + ink.shape[1] > WIDTH:
                x, y, row_height = 0, y + max(row_height, size) * EM * rng.uniform(1.15, 1.4), 0
            if y >= HEIGHT:
                break
            top = round(y - BASELINE * size + EM / 2)
            area = page[top : top + len(ink), x : x + ink.shape[1]]
            np.maximum(area, ink, out=area)
            lines.append(_placed(rng, words, spans, x, top + BASELINE * size, size))
            x, row_height = x + ink.shape[1], max(row_height, size)
    if not is_old:
        return render(rng, page), lines
    page *= 1 + rng.uniform(0, 0.12) * cv2.resize(noise(rng, (6, 5), 1.0), page.shape[::-1])  # uneven inking
    return age(rng, page, rng.uniform(0, 0.8)), lines


def _with_emphasis(rng: random.Random, texts: list[str], font: Font, styled: float) -> list[Word]:
    fonts = [font] * len(texts)
    if rng.random() < styled:
        start, other = (
            rng.choice([0, *range(len(texts))]),
            rng.choice(_EMPHASES + [ROMAN] * 10 * (font != ROMAN)),
        )
        for index in range(len(texts))[start : start + rng.choice([1, 1, 2, 2, 3, 4, 6])]:
            fonts[index] = other
    return [Word(text, font=own) for text, own in zip(texts, fonts, strict=True)]


def _set_words(
    rng: random.Random, words: list[Word], family: Family, setting: LineStyle, room: int
) -> tuple[Ink, list[tuple[int, int]]]:
    """As many of the words as fit, and the columns of each."""
    line, spans, x = np.zeros((BODY, room), np.float32), [], EM // 2
    space, tracking = rng.uniform(0.25, 0.5), rng.choice([0] * 8 + [-0.02, 0.03, 0.1])
    for word in words:
        font = word.font or ROMAN
        if font.bold and font.italic and len(family[1].split(" ")) < 4:
            word.font = font = ITALIC
        face = _face(family, font)
        word.text = "".join(filter(face.has, word.text)) or "a"
        style = replace(setting, face=face, small_capitals=font.small_caps, tracking=tracking)
        ink = set_line(rng, word.text.upper() if font.small_caps else word.text, style)[
            :, MARGIN - 4 : -MARGIN
        ]
        if x + ink.shape[1] + EM // 2 > room:
            break
        if font.small_caps:  # engines read small capitals as either case
            word.text = rng.choice(
                [str.upper, str.upper, str.capitalize if len(word.text) % 3 else str.lower]
            )(word.text)
        line[:, x : x + ink.shape[1]] = ink
        inked = np.flatnonzero(ink.any(axis=0))
        spans.append((x + int(inked[0]), x + ink.shape[1]))
        x += ink.shape[1] + round(space * EM)
    return line[:, : x + EM // 2], spans


def _placed(
    rng: random.Random, words: list[Word], spans: list[tuple[int, int]], x: int, baseline: float, size: float
) -> Line:
    """With the margins that a detector leaves."""
    top, bottom = (
        baseline - size * EM * rng.uniform(0.82, 1.1),
        baseline + size * EM * rng.uniform(0.22, 0.45),
    )
    placed = [
        replace(word, box=Box(x + left * size, top, x + right * size, bottom))
        for word, (left, right) in zip(words, spans, strict=False)
    ]
    return Line(placed, box=Box(x + 4, top, x + (spans[-1][1] + EM / 3) * size, bottom))


@cache
def _face(family: Family, font: Font) -> Face:
    start, endings = family
    return Face(f"{start}{endings.split(' ')[font.bold + 2 * font.italic]}.[ot]tf")
