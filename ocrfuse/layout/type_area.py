"""The type area: the width that the full lines of a page, or of a column, take up."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ocrfuse.model.deskew import DeskewedLine

MIN_FULL_LINE = 0.6  # of the longest lines' width; shorter lines do not show where the edges are
OUTLIERS = 10  # one line in so many may stick out, as a note or two merged lines do


@dataclass(frozen=True)
class TypeArea:
    left: float
    right: float
    line_height: float

    @classmethod
    def around(cls, lines: Sequence[DeskewedLine]) -> "TypeArea":
        widths = sorted(line.width for line in lines)
        longest = widths[len(widths) * (OUTLIERS - 1) // OUTLIERS]
        full = [line for line in lines if line.width >= MIN_FULL_LINE * longest]
        lefts, rights = sorted(line.left for line in full), sorted(line.right for line in full)
        skipped = len(full) // OUTLIERS
        return cls(lefts[skipped], rights[-1 - skipped], median(line.height for line in full))

    @property
    def width(self) -> float:
        return max(self.right - self.left, 1)

    def span(self, line: DeskewedLine) -> tuple[float, float]:
        """Where the line starts and ends, from 0 at the left edge to 1 at the right."""
        return (line.left - self.left) / self.width, (line.right - self.left) / self.width
