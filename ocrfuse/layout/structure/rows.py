"""Puts together what the engines read apart: a bullet and its item, and the cells of a table's row."""

import re
from collections.abc import Sequence
from itertools import groupby

from ocrfuse.ink.ruling import MIN_BARRIER, Ruling
from ocrfuse.layout.blocks import paragraphs
from ocrfuse.layout.lines.cutting import joined
from ocrfuse.layout.order import columns_in_order, rows_of
from ocrfuse.layout.structure.body import Column, TableLine, lines_of
from ocrfuse.layout.structure.tables.finding import find_tables, not_in
from ocrfuse.layout.structure.tables.pieces import cut
from ocrfuse.layout.structure.tables.table import TableCell, TableGrid, levels_of
from ocrfuse.layout.type_size import MeasuredLine, measure
from ocrfuse.model import CellRole
from ocrfuse.model.deskew import DeskewedLine

_BULLET = re.compile(r"[•·∙●○◦▪■□◆♦►▶➢✓–—-]|\(?(\d{1,2}|[a-z]|[ivx]{2,4})\)|\d{1,2}\.")
BULLET_REACH = 4  # line heights, to its item
CELL_GAP = 1.2  # line heights; wider than a space, even a typewriter's double one


def in_rows(body: list[Column], ruling: Ruling) -> list[Column]:
    """The columns with each bullet on its item's line, and each table as a column of its own."""
    lines, skew = lines_of(body), ruling.skew
    pieces = {line: _pieces(line, skew) for line in lines}
    cells = [piece for own in pieces.values() for piece in own]
    if not ruling.vertical and len(rows_of(sorted(cells, key=lambda line: line.middle))) == len(cells):
        return body
    tables = find_tables(cells, ruling)
    free = dict.fromkeys(not_in(tables, cells, skew))
    whole = [line for line, own in pieces.items() if free.keys() >= set(own)]
    covered = {piece for line in whole for piece in pieces[line]}
    text = whole + [piece for piece in free if piece not in covered]
    rows = rows_of(sorted(text, key=lambda line: line.middle))
    bullets = _bullets(rows)
    moved = set(bullets.values())

    def rejoined(lines: list[MeasuredLine]) -> list[MeasuredLine]:
        return [_as_one([bullets[o], o], skew) if o in bullets else o for o in lines if o not in moved]

    if not tables:
        columns = ([kept for block in column if (kept := rejoined(block))] for column in body)
        return [column for column in columns if column]
    span = max(line.right for line in lines) - min(line.left for line in lines)
    barriers = [rule for rule in ruling.as_lines(ruling.horizontal) if rule.width > MIN_BARRIER * span]
    read = [_table_lines(table, number, skew) for number, table in enumerate(tables)]
    return in_order(rejoined(text), read, barriers)


def _pieces(line: MeasuredLine, skew: float) -> list[MeasuredLine]:
    """The line cut at its wide spaces, since close cells are often found as one line."""
    return cut(line, skew, lambda space: space.width > CELL_GAP * line.height)


def _bullets(rows: list[list[MeasuredLine]]) -> dict[MeasuredLine, MeasuredLine]:
    """Each bullet or item number, by the line that it begins."""
    bullets: dict[MeasuredLine, MeasuredLine] = {}
    for row in rows:
        for index, item in enumerate(row[1:], start=1):
            bullet = row[index - 1]
            reach = min(BULLET_REACH * item.height, _gap(row[index - 2], bullet) if index > 1 else item.right)
            is_item = _gap(bullet, item) < reach and any(map(str.isalpha, item.line.text))
            if is_item and _BULLET.fullmatch(bullet.line.text) and bullet not in bullets:
                bullets[item] = bullet
    return bullets


def _gap(a: DeskewedLine, b: DeskewedLine) -> float:
    return b.left - a.right


def _as_one(pieces: list[MeasuredLine], skew: float) -> MeasuredLine:
    return measure([joined(pieces)], skew)[0] if len(pieces) > 1 else pieces[0]


def _table_lines(table: TableGrid, number: int, skew: float) -> list[MeasuredLine]:
    left, right = min(line.left for line in table.lines), max(line.right for line in table.lines)
    read: list[tuple[list[MeasuredLine], CellRole | None]]
    if table.is_list:
        read = [(pieces, None) for pieces in table.reading()]
    else:
        read = [
            (level, _role_of(cell, table))
            for row in table.rows
            for cell in row
            for level in levels_of(cell.lines)
        ]
    lines = [(_as_one(pieces, skew), cell) for pieces, cell in read]
    return [TableLine(o.line, left, right, o.middle, o.height, o.size, number, cell) for o, cell in lines]


def _role_of(cell: TableCell, table: TableGrid) -> CellRole:
    return CellRole(
        cell.rows[0], cell.columns[0], len(cell.rows), len(cell.columns), cell.rows[0] < table.header_rows
    )


def in_order(
    text: list[MeasuredLine],
    tables: list[list[MeasuredLine]],
    barriers: Sequence[DeskewedLine],
) -> list[Column]:
    """Orders the page again, since the gaps in its tables and boxes were taken for gutters."""
    columns: list[Column] = []
    waiting = dict(enumerate(tables))
    lines = [*text, *(line for table in tables for line in table), *barriers]
    for part in columns_in_order(lines):
        rows = rows_of([line for line in part if isinstance(line, MeasuredLine)])
        ordered = (line for row in rows for line in row)
        for number, run in groupby(ordered, lambda line: line.table if isinstance(line, TableLine) else None):
            if number is None:
                columns.append(paragraphs(list(run)))
            elif number in waiting:
                columns.append([waiting.pop(number)])
    return columns
