"""The body of a page while its structure is worked out: columns of blocks of lines, in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass

from ocrfuse.layout.blocks import paragraphs
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import CellRole
from ocrfuse.model.deskew import SAME_ROW

Column = list[list[MeasuredLine]]  # its blocks, each as its lines


@dataclass(frozen=True, eq=False)
class TableLine(MeasuredLine):
    """A line of a table's text. It counts as wide as the table, so that no gutter runs through that."""

    table: int  # which of the page's
    cell: CellRole | None = None  # none in an index or a form, whose lines are whole rows


def lines_of(body: list[Column]) -> list[MeasuredLine]:
    return [line for column in body for block in column for line in block]


def without(body: list[Column], lines: Sequence[MeasuredLine]) -> list[Column]:
    """Blocks and columns that are left empty go too."""
    columns = (
        [kept for block in column if (kept := [line for line in block if line not in lines])]
        for column in body
    )
    return [column for column in columns if column]


def is_table(column: Column) -> bool:
    return isinstance(column[0][0], TableLine)


def put_before_its_text(heading: list[MeasuredLine], body: list[Column]) -> None:
    """Several outdented headings look like a column, and were ordered as one."""
    top = heading[0].middle - SAME_ROW * heading[0].height
    if not (first := next((line for line in lines_of(body) if line.middle > top), None)):
        body.append([heading])
        return
    number, column = next((n, column) for n, column in enumerate(body) if first in lines_of([column]))
    lines = lines_of([column])
    at = 0 if is_table(column) else lines.index(first)
    body[number : number + 1] = [paragraphs(part) for part in (lines[:at], heading, lines[at:]) if part]
