"""Cuts a part out of a line, by position or by words, and joins the pieces of one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrfuse.model import Line, Point, Word
from ocrfuse.model.deskew import DeskewedLine, outline
from ocrfuse.model.geometry import box_around, corners, union

ASCENT, DESCENT = 0.75, 0.29  # of a line's outline, from its baseline
OUTLINE_POINTS = 6  # along each side of a joined line


def between(line: Line, left: float, right: float) -> Line:
    """The line with its outline and baseline clipped to this range of x, following its slope."""
    baseline = np.array(sorted(line.baseline) or [(0, 0)]).T

    def clipped(path: list[Point]) -> list[Point]:
        xs, ys = np.array(path, dtype=float).reshape(-1, 2).T
        kept = xs.clip(left, right)
        ys = ys + np.interp(kept, *baseline) - np.interp(xs, *baseline)
        return list(dict.fromkeys(zip(kept.round(1).tolist(), ys.round(1).tolist(), strict=True)))

    polygon = clipped(line.polygon or (corners(line.box) if line.box else []))
    return replace(line, polygon=polygon, baseline=clipped(line.baseline), box=box_around(polygon))


def with_only(line: Line, words: list[Word]) -> Line:
    """A line of some of this one's words."""
    box = union(word.box for word in words)
    part = between(line, box.left, box.right) if box else line
    return replace(part, id=None, words=words, box=box, confidence=_mean_confidence(words))


def joined(pieces: Sequence[DeskewedLine]) -> Line:
    """One line from the pieces of a row, with their words in the order given."""
    if len(pieces) == 1:
        return pieces[0].line
    line = _outline_around(pieces)
    if words := [word for piece in pieces for word in piece.line.words]:
        box = union(piece.line.box for piece in pieces)
        return replace(line, words=words, box=box, confidence=_mean_confidence(words))
    return line


def _mean_confidence(words: list[Word]) -> float:
    return sum(word.confidence or 0 for word in words) / len(words)


def _outline_around(pieces: Sequence[DeskewedLine]) -> Line:
    lines = [piece.line for piece in pieces]
    points = np.vstack([outline(line) for line in lines])
    # The widest piece gives the height, and all of them the slope.
    widest = max(pieces, key=lambda piece: piece.width)
    if not all(line.baseline for line in lines):
        return Line(box=union(line.box for line in lines))
    xs = np.linspace(points[:, 0].min(), points[:, 0].max(), OUTLINE_POINTS)
    dense = np.vstack(
        [
            np.linspace(line.baseline[0], line.baseline[-1], 2 + int(p.width / p.height))
            for p, line in zip(pieces, lines, strict=True)
        ]
    )
    ys = np.polynomial.Polynomial.fit(dense[:, 0], dense[:, 1], 1)(xs)
    top, baseline, bottom = (
        list(zip(xs.round(1).tolist(), (ys + rise * widest.height).round(1).tolist(), strict=True))
        for rise in (-ASCENT, 0, DESCENT)
    )
    polygon = top + bottom[::-1]
    return Line(
        polygon=polygon, baseline=baseline, box=box_around(polygon), confidence=widest.line.confidence
    )
