"""Segmentation errors by kind (Belaïd et al. 2000, section 3.2.1).

Horizontal errors are counted on lines, where they break the text. Vertical ones leave the lines
whole, and are counted on blocks.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

from ocrfuse.model import Box, Page
from ocrfuse.model.geometry import x_overlap, y_overlap
from ocrfuse.quality.evaluation.comparison import Comparison

KINDS = (
    "horizontal_merges",
    "horizontal_splits",
    "vertical_merges",
    "vertical_splits",
    "missed_lines",
    "noise_lines",
)
# Within a paragraph of plain text, so many unread characters in a row count as a missed line.
_MISSED_STRETCH = 20


@dataclass(frozen=True, slots=True)
class _PositionedLine:
    box: Box
    block: int


def segmentation_errors(truth: Page, output: Page, comparison: Comparison) -> Counter[str]:
    """Counts by kind. Merges and splits are absent unless both pages say where their lines are."""
    sized = bool(truth.width and truth.height and output.width and output.height)
    expected, found = _lines(truth, sized), _lines(output, sized)
    if not expected or not found or not (sized or truth.unit == output.unit):
        return Counter(missed_lines=_unread_stretches(comparison), noise_lines=comparison.places.count(None))
    readings, sources = _counterparts(expected, found), _counterparts(found, expected)
    return Counter(
        horizontal_merges=_side_by_side(expected, readings),
        horizontal_splits=_side_by_side(found, sources),
        vertical_merges=_stacked(found, sources, expected),
        vertical_splits=_stacked(expected, readings, found),
        missed_lines=readings.count(None),
        noise_lines=sources.count(None),
    )


def _lines(page: Page, sized: bool) -> list[_PositionedLine]:
    """The lines with text, as fractions of the page if it is `sized`; none if any lacks a box."""
    x, y = (page.width or 1, page.height or 1) if sized else (1, 1)
    lines = []
    for number, block in enumerate(page.blocks):
        for line in block.lines:
            if not line.text.strip():
                continue
            if (box := line.box) is None:
                return []
            lines.append(
                _PositionedLine(Box(box.left / x, box.top / y, box.right / x, box.bottom / y), number)
            )
    return lines


def _counterparts(lines: list[_PositionedLine], others: list[_PositionedLine]) -> list[int | None]:
    """For each line, the one of `others` that lies on it best."""
    downwards = sorted(range(len(others)), key=lambda number: others[number].box.top)
    tops = [others[number].box.top for number in downwards]
    tallest = max(other.box.height for other in others)
    best = []
    for box in (line.box for line in lines):
        near = downwards[bisect_left(tops, box.top - tallest) : bisect_left(tops, box.bottom)]
        touching = [
            number
            for number in near
            if (other := others[number].box).bottom > box.top
            and other.left < box.right
            and other.right > box.left
        ]
        fits = {number: fit for number in touching if (fit := _fit(box, others[number].box))}
        best.append(max(fits, key=fits.__getitem__) if fits else None)
    return best


def _fit(a: Box, b: Box) -> float:
    """Zero unless the boxes share most of the narrower one's width and of the lower one's height."""
    height = y_overlap(a, b)
    if 2 * height <= min(a.height, b.height) or not _in_one_column(a, b):
        return 0
    # Dividing by the joint height keeps a tall box from winning all the lines that it crosses.
    return x_overlap(a, b) * height / (max(a.bottom, b.bottom) - min(a.top, b.top))


def _side_by_side(lines: list[_PositionedLine], counterparts: list[int | None]) -> int:
    """How often two lines that stand side by side have the same counterpart."""
    groups = defaultdict(list)
    for line, counterpart in zip(lines, counterparts, strict=True):
        if counterpart is not None:
            groups[counterpart].append(line.box)
    return sum(
        not _in_one_column(a, b)
        for boxes in groups.values()
        for a, b in pairwise(sorted(boxes, key=lambda box: box.left))
    )


def _stacked(
    lines: list[_PositionedLine], counterparts: list[int | None], others: list[_PositionedLine]
) -> int:
    """How often a block of `lines` runs on into a further block of `others`, above or below."""
    paired = [(line.block, others[i]) for line, i in zip(lines, counterparts, strict=True) if i is not None]
    count = 0
    for _, block in groupby(paired, key=lambda pair: pair[0]):
        met = set()
        for (_, before), (_, after) in pairwise(block):
            met.add(before.block)
            count += after.block not in met and _in_one_column(before.box, after.box)
    return count


def _in_one_column(a: Box, b: Box) -> bool:
    return 2 * x_overlap(a, b) > min(a.width, b.width)


def _unread_stretches(comparison: Comparison) -> int:
    read = bytearray(len(comparison.truth.clusters))
    for start, end in filter(None, comparison.places):
        read[start:end] = b"\1" * (end - start)
    return sum(
        len(unread) >= min(end - start, _MISSED_STRETCH)
        for start, end in comparison.truth.lines
        for unread in read[start:end].split(b"\1")
    )
