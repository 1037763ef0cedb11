"""Random text in columns, for the matching tests."""

import random

from ocrfuse.model import Line
from ocrfuse.model.geometry import union
from tests.readings import set_line


def prose(seed, count=12):
    rng = random.Random(seed)
    return [
        " ".join("".join(rng.choices("abcdefghijkl", k=rng.randint(2, 7))) for _ in range(5))
        for _ in range(count)
    ]


def two_columns(texts, size=20, left=0):
    half = len(texts) // 2
    return [
        set_line(text, left + 25 * size * (n // half), 1.3 * size * (n % half), size)
        for n, text in enumerate(texts)
    ]


def joined(words):
    return Line(words, box=union(word.box for word in words))


def matched_texts(match):
    return ["".join(glyph.text for glyph in glyphs) for glyphs in match.glyphs]
