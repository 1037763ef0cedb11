"""Prints lines letter by letter, so that tests know where each word is."""

import cv2
import numpy as np

from ocrfuse.model import Box, Line, Word


def printed(texts):
    """The page and its lines. `~` prints an n that is cut in two, and `+` makes two letters touch."""
    page = np.full((60 * len(texts) + 600, 1000), 255, np.uint8)
    lines = []
    for number, text in enumerate(texts):
        x, base, words = 20, 60 * number + 60, []
        for word in text.split():
            left = x
            for letter in word:
                if letter == "+":
                    page[base - 8 : base - 5, x - 12 : x + 4] = 0
                    continue
                glyph = np.full((50, 50), 255, np.uint8)
                cv2.putText(glyph, letter.replace("~", "n"), (5, 35), cv2.FONT_HERSHEY_SIMPLEX, 1.2, (0,), 2)
                start, end = np.flatnonzero(glyph.min(axis=0) < 128)[[0, -1]].tolist()
                if letter == "~":
                    glyph[:, (start + end) // 2 : (start + end) // 2 + 2] = 255
                place = page[base - 35 : base + 15, x : x + end - start + 1]
                np.minimum(place, glyph[:, start : end + 1], out=place)
                x += end - start + 6
            spelt = word.replace("~", "n").replace("+", "")
            words.append(Word(spelt, box=Box(left, base - 35, x - 5, base + 15)))
            x += 20
        lines.append(Line(words, box=Box(10, base - 35, x, base + 15)))
    return page, lines
