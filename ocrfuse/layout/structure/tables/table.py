"""A table as rows of cells, and the order in which its lines are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import median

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
    borders: list[float]  # the x between each two columns, on the deskewed page
    is_ruled: bool  # rules part its rows
    header_rows: int = 0
    is_list: bool = False  # an index, a table of contents or a form: read in rows, but not called a table

    @property
    def cells(self) -> list[TableCell]:
        return [cell for row in self.rows for cell in row]

    @property
    def lines(self) -> list[MeasuredLine]:
        return [line for cell in self.cells for line in cell.lines]

    @cached_property
    def line_height(self) -> float:
        return median(line.height for line in self.lines)

    @property
    def columns(self) -> list[list[TableCell]]:
        """The cells of each column that lie in it alone."""
        cells = self.cells
        return [[c for c in cells if c.columns == range(n, n + 1)] for n in range(len(self.borders) + 1)]

    def reading(self) -> list[list[MeasuredLine]]:
        """The pieces of each line of text. A row is one line, but for its cells of several lines."""
        lines = []
        for row in self.rows:
            cells = [levels_of(cell.lines) for cell in row]
            for is_one_line, run in groupby(cells, lambda levels: len(levels) == 1):
                levels = [level for cell in run for level in cell]
                lines += [[piece for level in levels for piece in level]] if is_one_line else levels
        return lines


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
