"""Cuts a line that has been read between its words, since close cells are often found as one line."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from ocrfuse.layout.lines.cutting import with_only
from ocrfuse.layout.type_size import MeasuredLine, measure, tight
from ocrfuse.model.deskew import extent

_PLACEHOLDER = re.compile(r"[-–—.…*†‡#]+|n\.?/?a\.?", re.I)  # stands for a figure that is missing
_YEAR = re.compile(r"\b(1[5-9]|20)\d\d\b")
MIN_DIGITS = 0.5  # of the letters and digits of a figure; the rest may be its unit


@dataclass(frozen=True)
class Space:
    """Between two words of a line, on the deskewed page."""

    left: float
    right: float
    before: str
    after: str

    @property
    def width(self) -> float:
        return self.right - self.left


def is_figure(text: str) -> bool:
    digits = sum(map(str.isdigit, text))
    return digits >= max(MIN_DIGITS * sum(map(str.isalnum, text)), 1) or bool(_PLACEHOLDER.fullmatch(text))


def is_amount(text: str) -> bool:
    """A figure that is unlikely to head a column, as a year may."""
    return is_figure(text) and not _YEAR.search(text)


def cut(line: MeasuredLine, skew: float, is_cut: Callable[[Space], bool]) -> list[MeasuredLine]:
    """Its pieces in the order of their words, or else the line itself."""
    runs = [line.line.words[:1]]
    for before, word in pairwise(line.line.words):
        if before.box and word.box:
            first, second = sorted([extent(before.box, skew), extent(word.box, skew)])
            if is_cut(Space(first[1], second[0], before.text, word.text)):
                runs.append([])
        runs[-1].append(word)
    if len(runs) == 1:
        return [line]
    # A piece's outline ends at its ink, without the margin that a detected line's has.
    return [tight(piece, skew) for piece in measure([with_only(line.line, run) for run in runs], skew)]
