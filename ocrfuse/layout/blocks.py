"""From a heap of detected lines to regions and blocks in reading order."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from ocrfuse.layout.deskew import DeskewedLine, deskew, outline, same_row, skew_of
from ocrfuse.layout.order import columns_in_order, rows_of
from ocrfuse.model import Block, Line, Region
from ocrfuse.model.geometry import box_around, union

# In line heights.
WIDEST_SPACE = 3.0
INDENT = 0.5
HEADLINE = 1.5


def arrange(
    lines: Sequence[Line], rules: Sequence[Line] = (), *, right_to_left: bool = False
) -> list[Region]:
    """One region for each column. Pieces of one line, which a wide space parted, are joined.

    No column runs through one of the `rules`.
    """
    skew = skew_of(lines)
    barriers = deskew(rules, skew)
    placed = deskew(_with_whole_headlines(deskew(lines, skew)), skew)
    regions = []
    for part in columns_in_order(placed + barriers, right_to_left=right_to_left):
        if not (column := [line for line in part if line not in barriers]):
            continue
        rows = [_join_pieces(row, column) for row in rows_of(column)]
        ordered = deskew([line for row in rows for line in (row[::-1] if right_to_left else row)], skew)
        blocks = [Block(group, box=union(line.box for line in group)) for group in paragraphs(ordered)]
        regions.append(Region(blocks, box=union(block.box for block in blocks)))
    return regions


def _with_whole_headlines(lines: list[DeskewedLine]) -> list[Line]:
    """A space in a headline can be as wide as the gutter under it, and would let the gutter run through."""
    usual = median([line.height for line in lines] or [0])
    large = sorted((line for line in lines if line.height > HEADLINE * usual), key=lambda line: line.middle)
    joined = [line for row in rows_of(large) for line in _join_pieces(row, [], widest_space=1.2)]
    return joined + [line.line for line in lines if line.height <= HEADLINE * usual]


def _join_pieces(
    row: list[DeskewedLine], column: list[DeskewedLine], widest_space: float = WIDEST_SPACE
) -> list[Line]:
    groups = [[row[0]]]
    for before, piece in pairwise(row):
        if piece.left - before.right < widest_space * max(before.height, piece.height) and _continues(
            before, piece, column
        ):
            groups[-1].append(piece)
        else:
            groups.append([piece])
    return [_joined(group) for group in groups]


def _continues(before: DeskewedLine, piece: DeskewedLine, column: list[DeskewedLine]) -> bool:
    low, high = sorted([before.height, piece.height])
    if not (same_row(before, piece) and high < 1.6 * low and piece.left > before.right - high):
        return False
    # A note in the margin starts where the lines around it end, or ends where they start.
    others = [line for line in column if line not in (before, piece) and line.width > 8 * line.height]
    others = [line for line in others if abs(line.middle - piece.middle) < 5 * high]
    x = (before.right + piece.left) / 2
    flush = sum(
        abs(o.right - before.right) < 0.7 * low or abs(o.left - piece.left) < 0.7 * low for o in others
    )
    return flush < 2 or sum(o.left < x < o.right for o in others) > flush / 2


def _joined(pieces: list[DeskewedLine]) -> Line:
    if len(pieces) == 1:
        return pieces[0].line
    lines = [piece.line for piece in pieces]
    points = np.vstack([outline(line) for line in lines])
    # The widest piece knows the height best; the others give the course.
    widest = max(pieces, key=lambda piece: piece.width)
    course = (
        [point for line in lines for point in line.baseline] if all(line.baseline for line in lines) else []
    )
    if not course:
        return Line(box=union(line.box for line in lines))
    xs = np.linspace(points[:, 0].min(), points[:, 0].max(), 6)
    dense = np.vstack(
        [
            np.linspace(line.baseline[0], line.baseline[-1], 2 + int(p.width / p.height))
            for p, line in zip(pieces, lines, strict=True)
        ]
    )
    ys = np.polynomial.Polynomial.fit(dense[:, 0], dense[:, 1], 1)(xs)
    top, baseline, bottom = (
        list(zip(xs.round(1).tolist(), (ys + rise * widest.height).round(1).tolist(), strict=True))
        for rise in (-0.75, 0, 0.29)
    )
    polygon = top + bottom[::-1]
    return Line(
        polygon=polygon, baseline=baseline, box=box_around(polygon), confidence=widest.line.confidence
    )


def paragraphs(lines: list[DeskewedLine]) -> list[list[Line]]:
    steps = [b.middle - a.middle for a, b in pairwise(lines) if not same_row(a, b)]
    leading = min(median(steps or [0]), 3 * median(line.height for line in lines))
    groups = [[lines[0].line]]
    for index, (above, line) in enumerate(pairwise(lines), start=1):
        low, high = sorted([above.height, line.height])
        below = lines[index + 1] if index + 1 < len(lines) else above
        indented = min(line.left - above.left, line.left - below.left) > INDENT * low
        if (
            line.middle - above.middle > 1.45 * leading
            or high > 1.5 * low
            or min(above.right, line.right) < max(above.left, line.left)
            or (indented and line.right > max(above.right, below.right) - low)
        ):
            groups.append([])
        groups[-1].append(line.line)
    return groups
