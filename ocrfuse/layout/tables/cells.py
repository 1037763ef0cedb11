"""Makes cells of the lines of a table's rows. A cell spans as far as its text runs or no rule stops it."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise, product
from statistics import median

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.tables.columns import columns_of
from ocrfuse.layout.tables.pieces import is_figure
from ocrfuse.layout.tables.table import TableCell, levels_of
from ocrfuse.layout.type_size import MeasuredLine

MOST = 0.6  # of the rows; with fewer ruled off, a short rule is a dash or stands over a sum

_Row = list[MeasuredLine]


def cells_of(
    head: list[_Row], body: list[_Row], borders: list[float], centres: list[float], ruling: Ruling
) -> tuple[list[list[TableCell]], int]:
    """The cells that start in each row, and how many rows are the header. `head` has a row for each line."""
    rows = head + body
    middles = [sorted(line.middle for line in row) for row in rows]
    # For each row, the rules between it and the one above, and the columns that they shut.
    above = [[], *([r for r in ruling.horizontal if a[-1] < r.at < b[0]] for a, b in pairwise(middles))]
    shut = [{n for n, x in enumerate(centres) if any(rule.covers(x) for rule in rules)} for rules in above]

    is_grid = bool(ruling.vertical) and sum(map(bool, shut[len(head) :])) > MOST * len(body)

    cells: list[TableCell] = []
    for number, row in enumerate(rows):
        own = _in_row(row, number, borders)
        rooms = _rooms(median(middles[number]), borders, ruling)
        if number < len(head) - 1 and not ruling.vertical:
            # In an open table, a heading spans the short rule under it.
            rooms = [[n for n, x in enumerate(centres) if rule.covers(x)] for rule in above[number + 1]]
        cells += [_widened(cell, own, rooms) for cell in own]

    def is_open(row: int, columns: range) -> bool:
        """Whether a cell may go on into this row from above: in the body, only past the end of a rule."""
        if not 0 < row < len(rows) or row == len(head) or shut[row].intersection(columns):
            return False
        return row < len(head) or (is_grid and bool(shut[row]))

    places: dict[tuple[int, int], TableCell] = {}
    for cell in cells:
        over = places.get((cell.rows[0] - 1, cell.columns[0]))
        if (
            over
            and over.columns == cell.columns
            and is_open(cell.rows[0], cell.columns)
            and (cell.rows[0] < len(head) or not (is_figure(over.text) and is_figure(cell.text)))
        ):
            cell = TableCell(over.lines + cell.lines, range(over.rows[0], cell.rows.stop), cell.columns)
        top, end = cell.rows.start, cell.rows.stop
        while is_open(top, cell.columns) and not any((top - 1, n) in places for n in cell.columns):
            top -= 1
        while is_open(end, cell.columns) and not any(
            other.rows[0] == end and _overlap(other.columns, cell.columns) for other in cells
        ):
            end += 1
        cell = replace(cell, rows=range(top, end))
        places |= dict.fromkeys(product(cell.rows, cell.columns), cell)
    return _renumbered(list(dict.fromkeys(places.values())), len(head))


def _overlap(a: range, b: range) -> bool:
    return a.start < b.stop and b.start < a.stop


def _in_row(row: _Row, number: int, borders: list[float]) -> list[TableCell]:
    """Lines that share a column are one cell."""
    cells: list[TableCell] = []
    for line in sorted(row, key=lambda line: columns_of(line, borders).start):
        columns, lines = columns_of(line, borders), [line]
        if cells and columns[0] in cells[-1].columns:
            before = cells.pop()
            columns = range(before.columns.start, max(columns.stop, before.columns.stop))
            lines += before.lines
        ordered = [line for level in levels_of(lines) for line in level]
        cells.append(TableCell(ordered, range(number, number + 1), columns))
    return cells


def _rooms(y: float, borders: list[float], ruling: Ruling) -> list[list[int]]:
    """The runs of columns that rules part elsewhere, but not at this height."""
    rooms = [[0]]
    for number, x in enumerate(borders, start=1):
        rules = [rule for rule in ruling.vertical if abs(rule.at - x) < ruling.line_height]
        if not rules or any(rule.covers(y) for rule in rules):
            rooms.append([])
        rooms[-1].append(number)
    return rooms


def _widened(cell: TableCell, row: list[TableCell], rooms: list[list[int]]) -> TableCell:
    """To the columns of a room that it has to itself."""
    for room in filter(None, rooms):
        columns = range(room[0], room[-1] + 1)
        if [other for other in row if _overlap(other.columns, columns)] == [cell]:
            start, stop = min(columns.start, cell.columns.start), max(columns.stop, cell.columns.stop)
            return replace(cell, columns=range(start, stop))
    return cell


def _renumbered(cells: list[TableCell], head: int) -> tuple[list[list[TableCell]], int]:
    """Without the rows in which no cell starts."""
    starts = sorted({cell.rows.start for cell in cells})
    rows: list[list[TableCell]] = [[] for _ in starts]
    for cell in sorted(cells, key=lambda cell: cell.columns.start):
        top, end = bisect_left(starts, cell.rows.start), bisect_left(starts, cell.rows.stop)
        rows[top].append(replace(cell, rows=range(top, end)))
    return rows, bisect_left(starts, head)
