"""Finds the borders between a table's columns, from its vertical rules and the gaps that its lines leave."""

import re
from bisect import bisect
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np

from ocrfuse.ink.ruling import Rule
from ocrfuse.layout.tables.pieces import Space, cut
from ocrfuse.layout.tables.table import levels_of
from ocrfuse.layout.type_size import MeasuredLine, tight

_THOUSANDS = re.compile(r"\D?\d{1,3} \d{3}([.,]\d{1,2})?\D?")
_NUMBER = re.compile(r"\W*\d[\d\W]*")
_SIGN = re.compile(r"[$€£¥%]|[.·…]{3,}")  # stands apart from its figure, or leads to it

MIN_UNRULED = 0.5  # of the rows; so many have figures either side of a gap that a ruled table has no rule in
WIDE_SPACE = 1.4  # letters; at a border, a wider space parts two cells, and a narrower one is a heading's
# In line heights.
WORD_SPACE = 0.35  # figures that stand closer are one date or telephone number, unless a border parts them
OVERHANG = 0.5  # a line may reach so far into the next column

_Lines = list[MeasuredLine]


def in_columns(
    lines: Sequence[MeasuredLine], vertical: Sequence[Rule], skew: float
) -> tuple[_Lines, list[float]]:
    """The lines cut at the borders, and the x of each border."""
    pieces = [tight(piece, skew) for line in lines for piece in _cut_at(line, vertical, skew)]
    ruled = _ruled_borders(pieces, vertical)
    levels = levels_of(
        [part for piece in pieces for part in cut(piece, skew, partial(_may_be_border, piece.height))]
    )
    unruled = sorted(_open_borders(levels, ruled))
    parts = (cut(piece, skew, partial(_is_at_border, unruled, piece)) for piece in pieces)
    return [part for own in parts for part in own], sorted(ruled + unruled)


def columns_of(line: MeasuredLine, borders: Sequence[float]) -> range:
    reach = min(OVERHANG * line.height, line.width / 2)
    first = bisect(borders, line.left + reach)
    return range(first, max(first, bisect(borders, line.right - reach)) + 1)


def _cut_at(line: MeasuredLine, vertical: Sequence[Rule], skew: float) -> _Lines:
    xs = [rule.at for rule in vertical if rule.covers(line.middle) and line.left < rule.at < line.right]
    reach = OVERHANG * line.height  # a word's box may take in the rule
    return cut(line, skew, lambda space: any(space.left - reach < x < space.right + reach for x in xs))


def _parts_figures(space: Space) -> bool:
    is_number = (_NUMBER.fullmatch(word) for word in (space.before, space.after))
    return all(is_number) and not _THOUSANDS.fullmatch(f"{space.before} {space.after}")


def _may_be_border(height: float, space: Space) -> bool:
    return space.width > WORD_SPACE * height and _parts_figures(space)


def _is_at_border(borders: list[float], line: MeasuredLine, space: Space) -> bool:
    reach, letter = OVERHANG * line.height, line.width / len(line.line.text)
    is_near = bisect(borders, space.left - reach) < bisect(borders, space.right + reach)
    return is_near and (space.width > WIDE_SPACE * letter or _parts_figures(space))


def _ruled_borders(lines: _Lines, vertical: Sequence[Rule]) -> list[float]:
    """Of the rules that have no text between them, the longest stands for all."""
    centres = sorted((line.left + line.right) / 2 for line in lines)
    height = median(line.height for line in lines)
    borders: dict[int, float] = {}
    for rule in sorted(vertical, key=lambda rule: rule.start - rule.end):
        is_new = all(abs(rule.at - x) > height for x in borders.values())
        if is_new and any(rule.covers(line.middle) for line in lines):
            borders.setdefault(bisect(centres, rule.at), rule.at)
    return sorted(x for before, x in borders.items() if 0 < before < len(centres))


def _open_borders(levels: list[_Lines], ruled: list[float]) -> list[float]:
    """The places where most gaps fall under each other, unless more lines run across than stop there."""
    pairs = [
        (a, b)
        for level in levels
        for a, b in pairwise(line for line in level if not _SIGN.fullmatch(line.line.text))
        if a.right < b.left and bisect(ruled, (a.left + a.right) / 2) == bisect(ruled, (b.left + b.right) / 2)
    ]
    if ruled:
        pairs = [(a, b) for a, b in pairs if not any(map(str.isalpha, a.line.text + b.line.text))]
    if not pairs:
        return []
    spans = np.array([(line.left, line.right) for level in levels for line in level])
    ends = np.unique(spans)
    places = (ends[1:] + ends[:-1]) / 2
    crossings = ((spans[:, :1] < places) & (places < spans[:, 1:])).sum(axis=0)
    gaps = np.array([(a.right < places) & (places < b.left) for a, b in pairs])
    least = MIN_UNRULED * sum(len(level) > 1 for level in levels) if ruled else 0
    borders = []
    while (support := gaps.sum(axis=0) - crossings).max() > least:
        # Of places that are as good, the widest stretch.
        best = np.where(support == support.max(), np.diff(ends), 0).argmax()
        borders.append(float(places[best]))
        gaps = gaps[~gaps[:, best]]
    return borders
