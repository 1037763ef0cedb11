"""Whether lines in rows and columns are a table, a list such as an index, or just columns of text."""

import re
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean, median

from ocrfuse.layout.structure.tables.pieces import is_figure
from ocrfuse.layout.structure.tables.table import TableCell, TableGrid

_BROKEN = re.compile(r"[^\W\d_]-$")

MAX_BROKEN = 1  # words; one may be a cell whose second line was taken for a row
MIN_ROWS = 3  # with several cells; two do for a form, or with more than two columns
MIN_FILLED = 0.5  # of the rows, that a column fills; the numbers beside a poem's lines fill fewer
MIN_PLACES = 0.4  # of those in a grid of rules, that are filled; a chart's labels fill fewer
MAX_LINES = 12  # in the cell of its median line; more are a column of text
MAX_SPANNING = 0.4  # of its cells span rows; boxed adverts do not line up
MOST, NEARLY_ALL = 0.6, 0.8  # of a column's cells; the rest are its heading, or misread
MAX_LABEL = 3  # words in a column's usual label
MIN_SORTED = 6  # cells; fewer are in alphabetical order by chance
UNLIKE = 1.5  # a column whose cells are so many times longer than another's holds something else
# In line heights.
WIDE_LEADING = 1.6  # between the middles of rows; lists and verse are set closer
ALIGNED_STARTS = 0.5  # lines that start so close to each other are aligned


def is_ruled_table(table: TableGrid) -> bool:
    """A newspaper's columns and a chart have rules that meet too."""
    body = [cell for row in table.rows[table.header_rows :] for cell in row]
    filled = sum(len(cell.rows) * len(cell.columns) for cell in table.cells)
    return (
        sum(len(row) > 1 for row in table.rows) > 1
        and filled >= MIN_PLACES * len(table.rows) * (len(table.borders) + 1)
        and median(n for cell in table.cells for n in [len(cell.lines)] * len(cell.lines)) <= MAX_LINES
        and fmean([len(cell.rows) > 1 for cell in body] or [0]) < MAX_SPANNING
        and not _cuts_paragraphs(table)
        and (table.is_ruled or _is_short(table) or is_open_table(table))
    )


def is_list(table: TableGrid) -> bool:
    """Whether an open table is really a form, an index, a table of contents or a letterhead."""
    columns = _filled(table)
    if len(columns) < 2 or _is_form(columns[0]):
        return True
    if table.header_rows and (len(table.rows[0]) > 1 or len(columns) > 2):
        return False
    numbers = [int(cell.text) for cell in columns[-1] if cell.text.isdecimal()]
    rises = sum(a <= b for a, b in pairwise(numbers)) > MOST * len(columns[-1])
    if len(columns) == 2 or (rises and share(columns[-2], is_figure) < MOST):
        return True
    return not (table.is_ruled or _has_figures(columns) or all(_is_flush(o, table) for o in columns))


def is_open_table(table: TableGrid) -> bool:
    full = [row for row in table.rows if len(row) > 1]
    columns = _filled(table)
    if len(full) < 2 or len(columns) < 2 or _cuts_paragraphs(table):
        return False
    if _is_form(columns[0]):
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
        if above.rows[0] >= table.header_rows
    )
    return broken > MAX_BROKEN


def _has_figures(columns: list[list[TableCell]]) -> bool:
    """Figures between two columns of text are the numbers of the second one's items."""
    is_text = [False, *(_words(column) > MAX_LABEL for column in columns), False]
    return any(
        share(column[1:], is_figure) > MOST and not (is_text[index] and is_text[index + 2])
        for index, column in enumerate(columns)
    )


def _has_labels(table: TableGrid, columns: list[list[TableCell]]) -> bool:
    """Whether a word or two head each row, and the columns are not one list of such words."""
    labels, second = columns[:2]
    if _words(labels) > MAX_LABEL or share(labels, _is_label) < NEARLY_ALL or _is_sorted(second):
        return False
    if fmean(len(row) > 1 for row in table.rows) < NEARLY_ALL or len(labels) < NEARLY_ALL * len(second):
        return False
    leading = median(b.lines[0].middle - a.lines[0].middle for a, b in pairwise(labels))
    short, long = sorted(fmean(len(cell.text) for cell in column) for column in (labels, second))
    return len(columns) > 2 or long > UNLIKE * short or leading > WIDE_LEADING * table.line_height


def _is_label(text: str) -> bool:
    """Verse and marginal notes run on, or end in a stop."""
    return not text[0].islower() and text[-1] not in ",;.!?-"


def _is_sorted(column: list[TableCell]) -> bool:
    texts = [cell.text.casefold() for cell in column]
    return len(texts) >= MIN_SORTED and fmean(a < b for a, b in pairwise(texts)) > NEARLY_ALL


def share(column: list[TableCell], holds: Callable[[str], bool]) -> float:
    return fmean([holds(cell.text) for cell in column] or [0])


def _words(column: list[TableCell]) -> float:
    return median(len(cell.text.split()) for cell in column)


def _filled(table: TableGrid) -> list[list[TableCell]]:
    return [column for column in table.columns if len(column) >= max(MIN_FILLED * len(table.rows), 2)]


def _is_form(labels: list[TableCell]) -> bool:
    return share(labels, lambda text: text.endswith(":")) > MOST and _words(labels) <= MAX_LABEL


def _is_short(table: TableGrid) -> bool:
    """Whether it has a head, and cells too short for running text."""
    return table.header_rows > 0 and _words(table.cells) <= MAX_LABEL


def _is_flush(column: list[TableCell], table: TableGrid) -> bool:
    left = median(cell.lines[0].left for cell in column)
    return (
        fmean(abs(cell.lines[0].left - left) < ALIGNED_STARTS * table.line_height for cell in column) > MOST
    )
