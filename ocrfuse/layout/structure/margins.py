"""What recurs on every page: running titles and page numbers above, signatures and catchwords below."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from ocrfuse.layout.lines.cutting import with_only
from ocrfuse.layout.type_area import TypeArea
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import Area, Block, Box, Line, Role, Word
from ocrfuse.model.geometry import x_overlap

_MARKS = r"[-–—\s.,·*()\[\]]*"  # that may stand round a page number
# Old-style figures are often read as letters.
_NUMBER = re.compile(rf"{_MARKS}(?=.*\d)[\dIilOoSz]{{1,4}}{_MARKS}")
_ROMAN = re.compile(rf"{_MARKS}(?=[clxvi])c{{0,3}}(xc|xl|l?x{{0,3}})(ix|iv|v?i{{0,3}}[ij]?){_MARKS}", re.I)
_SIGNATURE = re.compile(
    r"(Tome? [IVX]+\W*)?([^\W\d_]|[*¶§†&]+|[A-Z][a-z]|([A-Z])\3)[\s.]*([ijvIJl1 ]{1,5}|\d)?[.,]?"
)
_DIVISION = re.compile(r"\W*(chap(itre|ter)?|sc[eè]ne|acte?|kapitel|livre|book|part(ie)?)\b", re.I)

MIN_LINES = 3  # fewer show no body to tell a margin from
MAX_ROWS = 3  # in each margin; stray marks or figures may stand outside the title's row
MAX_STRAY_MARK = 4  # characters; a row with longer text is a margin's last
MAX_MISREAD_NUMBER = 3  # characters; text this short may be a number, whatever was read
MAX_CATCHWORDS = 2  # words
LEADING_SAMPLE, LEADING_REACH = 40, 8  # lines to measure, and how far on to look for each one's next

# In line heights.
ROW_SPREAD = 0.6  # between the middles of one row's lines; the next row is a whole line away
NUMBER_GAP, MISREAD_NUMBER_GAP = 0.5, 1.2  # from the title; more than a space, and more again if in doubt
MIN_LEADING = 0.5  # less comes from lines that overlap

# In leadings: the distance from the body that sets a row apart from it.
TITLE_GAP = 1.4  # for a title as long as a line of text
LOWER_CASE_TITLE_GAP = 1.15  # for one that could be a sentence's end
BOTTOM_NUMBER_GAP = 1.5  # for a number that could be a table's or a note's

# In widths of the type area. Places count from its left edge.
CORNER = 0.15  # a page number stands this close to an edge
TITLE_START, TITLE_END = 0.08, 0.95  # a centred title is clear of both edges
TITLE_OFF_CENTRE = 0.4  # between its two indents; loose, as an unread page number may push it aside
SHORT_TITLE = 0.5  # too narrow for a line of text
LONG_TITLE = 0.8  # a row with the characters to fill so much may be text that starts with a figure
BOTTOM_INDENT = 0.3  # a paragraph's last line starts further left than this
CATCHWORD_START, CATCHWORD_END = 0.7, 0.9  # a catchword is short and flush right

# In the body's type size.
MAX_TITLE_SIZE = 1.8  # larger type is a heading's
MAX_TEXT_SIZE = 1.3  # two rows that are both larger are one heading

UNDER_PICTURE = 0.5  # of a line's width; a line with more under a picture is not at the page's top


@dataclass(frozen=True)
class MarginItem:
    """A page number, running title, signature or catchword."""

    area: Area
    role: str
    source: MeasuredLine  # the line that leaves the body
    line: Line  # all of the source, or its part where it holds both a title and a number


_Row = list[MeasuredLine]


def find_margins(
    lines: Sequence[MeasuredLine], body_size: float, pictures: Sequence[Block]
) -> list[MarginItem]:
    """The items of the top and bottom margins, from left to right."""
    if len(lines) < MIN_LINES:
        return []
    body = TypeArea.around(lines)
    downwards = sorted(lines, key=lambda line: line.middle)
    boxes = [b.box for b in pictures if b.box and b.role not in (Role.RULE, Role.DROP_CAPITAL, Role.STAMP)]
    top: list[MarginItem] = []
    for row, below in _outer_rows(downwards, body):
        if any(_is_under(line, box) for line in row for box in boxes):
            break
        top += _top_items(row, below, body, body_size)
    bottom = [
        MarginItem(Area.BOTTOM_MARGIN, role, line, line.line)
        for row, above in _outer_rows(downwards[::-1], body, taken=[item.source for item in top])
        for line in row
        if (role := _bottom_role(line, row, above, body))
    ]
    # On a page of very few rows, both searches may reach one line.
    top = [item for item in top if all(item.source is not other.source for other in bottom)]
    return sorted(top + bottom, key=lambda item: item.source.left)


def _outer_rows(
    lines: list[MeasuredLine], body: TypeArea, taken: Sequence[MeasuredLine] = ()
) -> Iterator[tuple[_Row, list[MeasuredLine]]]:
    """The first rows of lines sorted from a page's edge inwards, each with the lines that follow it."""
    for _ in range(MAX_ROWS):
        row = [line for line in lines if abs(line.middle - lines[0].middle) < ROW_SPREAD * body.line_height]
        lines = [line for line in lines[len(row) :] if line not in taken]
        if not lines:
            return
        yield row, lines
        if any(len(line.line.text) > MAX_STRAY_MARK and not _is_number(line.line.text) for line in row):
            return


def _is_under(line: MeasuredLine, picture: Box) -> bool:
    if not (box := line.line.box):
        return False
    return picture.bottom < box.bottom and x_overlap(box, picture) > UNDER_PICTURE * box.width


def _is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text) or _ROMAN.fullmatch(text))


def _top_items(row: _Row, below: list[MeasuredLine], body: TypeArea, body_size: float) -> list[MarginItem]:
    """The row as page numbers and running titles; nothing if it belongs to the body."""
    items = [
        MarginItem(Area.TOP_MARGIN, role, line, part)
        for line in row
        for role, part in _title_and_number(line, body)
    ]
    titles = [item.source for item in items if item.role == Role.RUNNING_TITLE]
    if not titles:
        return items
    gap = (below[0].middle - row[-1].middle) / _leading(below, body)
    if any(item.role == Role.PAGE_NUMBER for item in items):
        characters = sum(len(item.line.text) for item in items)
        is_title = characters < LONG_TITLE * _characters_per_line(below, body) or gap > TITLE_GAP
    else:
        is_title = _is_set_as_title(titles, gap, body) and not _is_heading(row, below[0], body_size)
    return items if is_title else []


def _is_set_as_title(row: _Row, gap: float, body: TypeArea) -> bool:
    """Whether a row without a page number is centred, and neither opens a chapter nor ends a sentence."""
    start, end = min(body.span(line)[0] for line in row), max(body.span(line)[1] for line in row)
    text = " ".join(line.line.text for line in row)
    is_centred = start > TITLE_START and end < TITLE_END and abs(start + end - 1) < TITLE_OFF_CENTRE
    is_set_apart = not text[0].islower() or gap > LOWER_CASE_TITLE_GAP or end - start < SHORT_TITLE
    return is_centred and is_set_apart and not _DIVISION.match(text)


def _is_heading(row: _Row, following: MeasuredLine, body_size: float) -> bool:
    """Whether the row's type is very large, or is large and goes on in the next line."""
    size = max(row, key=lambda line: line.width).size / body_size
    goes_on = following.size / body_size >= MAX_TEXT_SIZE and len(following.line.text) > MAX_MISREAD_NUMBER
    return size >= MAX_TITLE_SIZE or (size >= MAX_TEXT_SIZE and goes_on)


def _title_and_number(measured: MeasuredLine, body: TypeArea) -> list[tuple[str, Line]]:
    """The roles and parts that the line would have in the top margin."""
    line, (start, end) = measured.line, body.span(measured)
    words = line.words
    is_in_corner = any(edge - CORNER < start and end < edge + CORNER for edge in (0, 1))
    if _is_number(line.text) or (len(line.text) <= MAX_MISREAD_NUMBER and is_in_corner):
        return [(Role.PAGE_NUMBER, line)]
    if len(words) > 1 and start < CORNER and _is_separate_number(words[0], words[1], body):
        return [
            (Role.PAGE_NUMBER, with_only(line, words[:1])),
            (Role.RUNNING_TITLE, with_only(line, words[1:])),
        ]
    if len(words) > 1 and end > 1 - CORNER and _is_separate_number(words[-1], words[-2], body):
        return [
            (Role.RUNNING_TITLE, with_only(line, words[:-1])),
            (Role.PAGE_NUMBER, with_only(line, words[-1:])),
        ]
    return [(Role.RUNNING_TITLE, line)]


def _is_separate_number(word: Word, neighbour: Word, body: TypeArea) -> bool:
    if not (word.box and neighbour.box):
        return False
    gap = -x_overlap(word.box, neighbour.box) / body.line_height
    if _is_number(word.text):
        return gap > NUMBER_GAP
    return gap > MISREAD_NUMBER_GAP and len(word.text) <= MAX_MISREAD_NUMBER


def _bottom_role(line: MeasuredLine, row: _Row, above: list[MeasuredLine], body: TypeArea) -> str | None:
    """The line's role in the bottom margin; None if it belongs to the body."""
    text = line.line.text
    is_indented = body.span(line)[0] > BOTTOM_INDENT
    is_set_apart = line.middle - above[0].middle > BOTTOM_NUMBER_GAP * _leading(above[::-1], body)
    if _NUMBER.fullmatch(text) and (is_set_apart or (is_indented and len(row) == 1)):
        return Role.PAGE_NUMBER
    if is_indented and _SIGNATURE.fullmatch(text):
        return Role.SIGNATURE
    if is_indented and _ROMAN.fullmatch(text):
        return Role.PAGE_NUMBER
    return Role.CATCHWORD if _is_catchword(line, row, body) else None


def _is_catchword(line: MeasuredLine, row: _Row, body: TypeArea) -> bool:
    start, end = body.span(line)
    return (
        start > CATCHWORD_START
        and end > CATCHWORD_END
        and len(line.line.words) <= MAX_CATCHWORDS
        and any(map(str.isalpha, line.line.text))
        and all(body.span(other)[0] > BOTTOM_INDENT for other in row)
    )


def _leading(lines: Sequence[MeasuredLine], body: TypeArea) -> float:
    """The usual distance from a line to the next in its own column. `lines` run from top to bottom."""
    steps = []
    for index, line in enumerate(lines[:LEADING_SAMPLE], start=1):
        following = lines[index : index + LEADING_REACH]
        under = (other for other in following if other.left < line.right and line.left < other.right)
        steps += [other.middle - line.middle for other in under][:1]
    return max(median(steps or [body.line_height]), MIN_LEADING * body.line_height)


def _characters_per_line(lines: Sequence[MeasuredLine], body: TypeArea) -> float:
    """How many characters would fill the type area's width."""
    characters, width = sum(len(line.line.text) for line in lines), sum(line.width for line in lines)
    return body.width * characters / max(width, 1)
