"""Cuts a part out of a line, by position or by words."""

from dataclasses import replace

import numpy as np

from ocrfuse.model import Line, Point, Word
from ocrfuse.model.geometry import box_around, corners, union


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
    confidence = sum(word.confidence or 0 for word in words) / len(words)
    return replace(part, id=None, words=words, box=box, confidence=confidence)
