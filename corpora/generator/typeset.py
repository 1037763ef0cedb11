"""Draws a line glyph by glyph, with the uneven spacing and ink of hand-set or typewritten text."""

import random
import re
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from corpora.generator.faces import BASELINE, BODY, EM, Face, GlyphImage, unshifted

Ink = NDArray[np.float32]
MARGIN = EM

_GLYPHS = re.compile("ſſi|ffi|ffl|ſ[ſtilh]|f[fil]|.")
_OLD_GLYPHS = re.compile("ct|" + _GLYPHS.pattern)


@dataclass(frozen=True)
class LineStyle:
    face: Face
    other_face: Face | None = None  # for a word here and there, such as italics
    typed: bool = False
    early: bool = False
    old_figures: bool = False
    small_capitals: bool = False
    space: float = 0.3  # in ems, as are the next two
    tracking: float = 0.0
    space_before_marks: float = 0.0
    wobble: float = 0.0  # of each glyph off the baseline, in pixels
    uneven_ink: float = 0.0
    straight_quotes: bool = False
    ligatures: bool = True


def set_line(rng: random.Random, text: str, style: LineStyle) -> Ink:
    """BODY rows of ink, with MARGIN blank columns at each end."""
    placed: list[tuple[int, Ink]] = []
    x = float(MARGIN)
    small_capital, superscript, rise = rng.uniform(0.68, 0.82), rng.uniform(0.58, 0.72), rng.randint(13, 19)
    for word in text.split():
        face = style.face
        if style.other_face and rng.random() < 0.3 and all(map(style.other_face.has, word)):
            face = style.other_face
        joined = style.ligatures and not style.typed
        pieces = (_OLD_GLYPHS if style.early else _GLYPHS).findall(word) if joined else list(word)
        for index, piece in enumerate(pieces):
            is_quoted = pieces[index - 1] == "«" or (index == 1 and word[0] == '"' and not style.typed)
            if index and (piece in ";:!?»" or is_quoted or (piece == "," and style.early)):
                x += style.space_before_marks * EM
            plain, shift = unshifted(_printed_form(piece, index, style, face))
            glyph = face.glyph(plain, old_figures=style.old_figures and not shift)
            if shift:
                glyph = _shrunk(glyph, superscript, rise if shift == "<super>" else -rise // 2)
            elif (
                style.small_capitals and word.isupper() and piece.isalpha() and (index or len(word) % 3 == 0)
            ):
                glyph = _shrunk(glyph, small_capital)
            placed.append((max(round(x + glyph.bearing), 0), glyph.ink))
            x += glyph.advance + style.tracking * EM + rng.gauss(0, style.wobble / 2)
        if style.typed:
            x += face.glyph("n").advance * rng.choice([1] * 12 + [2, 3])
        elif style.early and word[-1] in ",.:" and rng.random() < 0.4:
            x += 0.04 * EM
        else:
            x += (
                style.space
                * EM
                * rng.uniform(0.8, 1.25)
                * (rng.choice([1, 1, 2.5]) if word[-1] == "." else 1)
            )
    line = np.zeros((BODY, max(left + ink.shape[1] for left, ink in placed) + MARGIN), dtype=np.float32)
    for left, ink in placed:
        drop = min(max(round(rng.gauss(0, style.wobble)), -4), 4)
        area = line[4 + drop : BODY - 4 + drop, left : left + ink.shape[1]]
        np.maximum(area, ink[4:-4] * (1 - style.uneven_ink * rng.random() ** 2), out=area)
    return line


def _printed_form(piece: str, index: int, style: LineStyle, face: Face) -> str:
    if style.typed or style.straight_quotes or piece not in ("'", '"'):
        return piece
    curly = ("’" if index else "‘") if piece == "'" else ("”" if index else "“")
    return curly if face.has(curly) else piece


def _shrunk(glyph: GlyphImage, scale: float, rise: int = 0) -> GlyphImage:
    small = cv2.resize(glyph.ink, None, fx=scale + 0.05, fy=scale, interpolation=cv2.INTER_AREA)
    top = round(BASELINE * (1 - scale)) - rise
    top = min(max(top, 0), BODY - len(small))
    ink = np.pad(small, [(top, BODY - top - len(small)), (0, 0)])
    return GlyphImage(ink, glyph.bearing, glyph.advance * (scale + 0.1))
