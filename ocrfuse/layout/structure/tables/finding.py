"""Finds the tables of a page. Lines side by side are columns of text, unless something ties them in rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median

from ocrfuse.layout.deskew import DeskewedLine, same_row
from ocrfuse.layout.order import rows_of
from ocrfuse.layout.structure.tables.candidates import candidates
from ocrfuse.layout.structure.tables.grid import grid_of, is_figure
from ocrfuse.layout.structure.tables.table import TableCell, TableGrid
from ocrfuse.layout.structure.type_size import MeasuredLine

_BROKEN = re.compile(r"[^\W\d_]-$")

MAX_BROKEN = 1  # words; one may be a cell whose second line was taken for a row
MIN_ROWS = 3  # with several cells; two do for a form, or with more than two columns
MIN_FILLED = 0.5  # of the rows, that a column fills; the numbers beside a poem's lines fill fewer
MOST, NEARLY_ALL = 0.6, 0.8  # of a column's cells; the rest are its heading, or misread
MAX_LABEL = 3  # words in a column's usual label
MIN_SORTED = 6  # cells; fewer are in alphabetical order by chance
UNLIKE = 1.5  # a column whose cells are so many times longer than another's holds something else
# In line heights.
WIDE_LEADING = 1.6  # between the middles of rows; lists and verse are set closer
SAME_OFFSET = 1.5  # between the two halves of a list that is set in two columns
APART = 1.7  # of the usual distance between rows; so far off, the page's first or last row is its margin


def find_tables(lines: Sequence[MeasuredLine], rules: Sequence[DeskewedLine]) -> list[TableGrid]:
    """`lines` have been read. `rules` are the horizontal ones, deskewed like them."""
    if not lines:
        return []
    outermost = min(lines, key=lambda line: line.middle), max(lines, key=lambda line: line.middle)
    return [
        table
        for candidate in candidates(lines, rules)
        for table in _side_by_side(grid_of(_without_margins(candidate, outermost), rules), rules)
        if _is_table(table)
    ]


def _without_margins(lines: list[MeasuredLine], outermost: Sequence[MeasuredLine]) -> list[MeasuredLine]:
    """A running title and its page number stand side by side too."""
    steps = [b[0].middle - a[0].middle for a, b in pairwise(row for row in rows_of(lines) if len(row) > 1)]
    for edge, step in zip(outermost, steps[:1] + steps[-1:], strict=False):
        if step > APART * median(steps):
            lines = [line for line in lines if not same_row(line, edge)]
    return lines


def _side_by_side(table: TableGrid, rules: Sequence[DeskewedLine]) -> Iterator[TableGrid]:
    """Columns that repeat at one distance, as an index's entries and figures do, are several tables."""
    columns = table.columns
    kinds = [_share(column, is_figure) > MOST for column in columns]
    for period in range(2, len(columns) // 2 + 1):
        if kinds != kinds[:period] * (len(kinds) // period) or len(set(kinds)) == 1 or not all(columns):
            continue
        edges = [
            median(cell.lines[0].right if is_figures else cell.lines[0].left for cell in column)
            for column, is_figures in zip(columns, kinds, strict=True)
        ]
        offsets = [b - a for a, b in zip(edges, edges[period:], strict=False)]
        if max(offsets) - min(offsets) < SAME_OFFSET * _line_height(table):
            parts: dict[int, list[MeasuredLine]] = {}
            for cell in (cell for row in table.rows for cell in row):
                parts.setdefault(cell.columns[0] // period, []).extend(cell.lines)
            yield from (grid_of(part, rules) for part in parts.values())
            return
    yield table


def _is_table(table: TableGrid) -> bool:
    full = [row for row in table.rows if len(row) > 1]
    columns = [column for column in table.columns if len(column) >= MIN_FILLED * len(table.rows)]
    if len(full) < 2 or len(columns) < 2 or _cuts_paragraphs(table):
        return False
    if _share(columns[0], lambda text: text.endswith(":")) > MOST and _words(columns[0]) <= MAX_LABEL:
        return True
    if len(full) < MIN_ROWS and len(columns) == 2:
        return False
    return table.is_ruled or _has_figures(columns) or _has_labels(table, columns)


def _cuts_paragraphs(table: TableGrid) -> bool:
    """Words that are broken from one row to the next show a column of text, however narrow."""
    broken = sum(
        bool(_BROKEN.search(above.text)) and cell.text[0].islower()
        for column in table.columns
        for above, cell in pairwise(column)
    )
    return broken > MAX_BROKEN


def _has_figures(columns: list[list[TableCell]]) -> bool:
    """Figures between two columns of text are the numbers of the second one's items."""
    is_text = [False, *(_words(column) > MAX_LABEL for column in columns), False]
    return any(
        _share(column[1:], is_figure) > MOST and not (is_text[index] and is_text[index + 2])
        for index, column in enumerate(columns)
    )


def _has_labels(table: TableGrid, columns: list[list[TableCell]]) -> bool:
    """Whether a word or two head each row, and the columns are not one list of such words."""
    labels, second = columns[:2]
    if _words(labels) > MAX_LABEL or _share(labels, _is_label) < NEARLY_ALL or _is_sorted(second):
        return False
    if fmean(len(row) > 1 for row in table.rows) < NEARLY_ALL or len(labels) < NEARLY_ALL * len(second):
        return False
    leading = median(b.lines[0].middle - a.lines[0].middle for a, b in pairwise(labels))
    short, long = sorted(fmean(len(cell.text) for cell in column) for column in (labels, second))
    return len(columns) > 2 or long > UNLIKE * short or leading > WIDE_LEADING * _line_height(table)


def _is_label(text: str) -> bool:
    """Verse and marginal notes run on, or end in a stop."""
    return not text[0].islower() and text[-1] not in ",;.!?-"


def _is_sorted(column: list[TableCell]) -> bool:
    texts = [cell.text.casefold() for cell in column]
    return len(texts) >= MIN_SORTED and fmean(a < b for a, b in pairwise(texts)) > NEARLY_ALL


def _share(column: list[TableCell], holds: Callable[[str], bool]) -> float:
    return fmean([holds(cell.text) for cell in column] or [0])


def _words(column: list[TableCell]) -> float:
    return median(len(cell.text.split()) for cell in column)


def _line_height(table: TableGrid) -> float:
    return median(line.height for line in table.lines)
