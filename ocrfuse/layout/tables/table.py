"""A table as rows of cells."""

from collections.abc import Sequence
from dataclasses import dataclass

from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model.deskew import same_row


@dataclass(frozen=True, eq=False)
class TableCell:
    lines: list[MeasuredLine]  # from top to bottom
    rows: range
    columns: range  # from the left

    @property
    def text(self) -> str:
        return " ".join(line.line.text for line in self.lines)


@dataclass(frozen=True)
class TableGrid:
    rows: list[list[TableCell]]  # the cells that start in each, from left to right, without the empty ones
    header_rows: int = 0

    @property
    def cells(self) -> list[TableCell]:
        return [cell for row in self.rows for cell in row]


def levels_of(lines: Sequence[MeasuredLine]) -> list[list[MeasuredLine]]:
    """Lines side by side. Each is compared with its level's median, or a staggered cell would unite two."""
    levels: list[list[MeasuredLine]] = []
    for line in sorted(lines, key=lambda line: line.middle):
        last = levels[-1] if levels else []
        is_under = any(other.left < (line.left + line.right) / 2 < other.right for other in last)
        if not last or is_under or not same_row(last[len(last) // 2], line):
            levels.append([])
        levels[-1].append(line)
    return [sorted(level, key=lambda line: line.left) for level in levels]
