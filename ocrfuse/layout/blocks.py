"""Groups detected lines into regions and blocks, in reading order."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.lines.cutting import joined
from ocrfuse.layout.order import AnyLine, columns_in_order, rows_of
from ocrfuse.model import Block, Line, Region
from ocrfuse.model.deskew import DeskewedLine, deskew, same_row, skew_of
from ocrfuse.model.geometry import union

# In line heights.
MAX_SPACE = 3.0  # pieces of a row that are further apart stay separate lines
MAX_HEADLINE_SPACE = 1.2  # less, as two columns' headlines may stand side by side
HEADLINE = 1.5  # a line so much taller than another is in a different type size
MAX_PIECE_HEIGHT = 1.6  # of the shorter piece's; a piece may lack ascenders and descenders
EDGE_LINE = 8  # lines this wide show where a column's edge is
EDGE_REACH = 5  # how far up and down to look for that edge
MIN_STACKED = 1.5  # a narrower piece is an item's number, and is read better with its line
STACK_REACH = 3.5  # how far up and down to look for short lines like it
ALIGNED_ENDS = 0.7  # line ends this close are aligned
INDENT = 0.5  # a paragraph's indent is at least this
MAX_LEADING = 3  # lines further apart are separate blocks, however regular

PARAGRAPH_GAP = 1.45  # leadings; more is space between paragraphs


def arrange(lines: Sequence[Line], ruling: Ruling | None = None) -> list[Region]:
    """One region for each column. Pieces of one line, split at a wide space, are joined again.

    No column runs through a rule across the page.
    """
    skew = ruling.skew if ruling else skew_of(lines)
    barriers = ruling.barriers(deskew(lines, skew)) if ruling else []
    deskewed = deskew(_with_whole_headlines(deskew(lines, skew)), skew)
    regions = []
    for part in columns_in_order(deskewed + barriers):
        if not (column := [line for line in part if line not in barriers]):
            continue
        rows = [_join_pieces(row, column, MAX_SPACE) for row in rows_of(column)]
        ordered = deskew([line for row in rows for line in row], skew)
        groups = [[line.line for line in paragraph] for paragraph in paragraphs(ordered)]
        blocks = [Block(group, box=union(line.box for line in group)) for group in groups]
        regions.append(Region(blocks, box=union(block.box for block in blocks)))
    return regions


def _with_whole_headlines(lines: list[DeskewedLine]) -> list[Line]:
    """Join each headline's pieces first, or the gutter under it could run on through one of its spaces."""
    usual = median([line.height for line in lines] or [0])
    large = sorted((line for line in lines if line.height > HEADLINE * usual), key=lambda line: line.middle)
    headlines = [line for row in rows_of(large) for line in _join_pieces(row, [], MAX_HEADLINE_SPACE)]
    return headlines + [line.line for line in lines if line.height <= HEADLINE * usual]


def _join_pieces(row: list[DeskewedLine], column: list[DeskewedLine], max_space: float) -> list[Line]:
    groups = [[row[0]]]
    for before, piece in pairwise(row):
        if (
            not _continues(before, piece, max_space)
            or _is_column_edge(before, piece, column)
            or _is_in_stack(min(before, piece, key=lambda line: line.width), column)
        ):
            groups.append([])
        groups[-1].append(piece)
    return [joined(group) for group in groups]


def _continues(before: DeskewedLine, piece: DeskewedLine, max_space: float) -> bool:
    """Whether the piece follows closely in the same row, in type of the same size."""
    low, high = sorted([before.height, piece.height])
    is_next = piece.left > before.right - high and piece.left - before.right < max_space * high
    return is_next and same_row(before, piece) and high < MAX_PIECE_HEIGHT * low


def _is_column_edge(before: DeskewedLine, piece: DeskewedLine, column: list[DeskewedLine]) -> bool:
    """Whether the lines nearby start or end at the gap between the two, as they do beside a marginal note."""
    low, high = sorted([before.height, piece.height])
    near = [
        line
        for line in column
        if line not in (before, piece)
        and line.width > EDGE_LINE * line.height
        and abs(line.middle - piece.middle) < EDGE_REACH * high
    ]
    flush = sum(
        min(abs(line.right - before.right), abs(line.left - piece.left)) < ALIGNED_ENDS * low for line in near
    )
    crossing = sum(line.left < (before.right + piece.left) / 2 < line.right for line in near)
    return flush >= 2 and crossing <= flush / 2


def _is_in_stack(piece: DeskewedLine, column: list[DeskewedLine]) -> bool:
    """Whether it is one of several short lines under each other, as in a note or a column of figures."""
    if not MIN_STACKED * piece.height < piece.width < EDGE_LINE * piece.height:
        return False
    stacked = [
        line
        for line in column
        if line is not piece
        and line.width < EDGE_LINE * line.height
        and abs(line.middle - piece.middle) < STACK_REACH * piece.height
        and min(abs(line.left - piece.left), abs(line.right - piece.right)) < ALIGNED_ENDS * piece.height
    ]
    return len(stacked) >= 2


def paragraphs(lines: Sequence[AnyLine]) -> list[list[AnyLine]]:
    """Split a column's lines at wide gaps, changes of type size and indents."""
    steps = [b.middle - a.middle for a, b in pairwise(lines) if not same_row(a, b)]
    leading = min(median(steps or [0]), MAX_LEADING * median(line.height for line in lines))
    groups = [[lines[0]]]
    for index, (above, line) in enumerate(pairwise(lines), start=1):
        below = lines[index + 1] if index + 1 < len(lines) else above
        if _starts_paragraph(line, above, below, leading):
            groups.append([])
        groups[-1].append(line)
    return groups


def _starts_paragraph(line: DeskewedLine, above: DeskewedLine, below: DeskewedLine, leading: float) -> bool:
    low, high = sorted([above.height, line.height])
    is_spaced = line.middle - above.middle > PARAGRAPH_GAP * leading
    is_beside = min(above.right, line.right) < max(above.left, line.left)
    is_indented = min(line.left - above.left, line.left - below.left) > INDENT * low
    is_full = line.right > max(above.right, below.right) - low  # a centred line is indented too
    return is_spaced or is_beside or high > HEADLINE * low or (is_indented and is_full)
