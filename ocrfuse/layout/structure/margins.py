"""What recurs on every page: running titles and page numbers above, signatures and catchwords below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ocrfuse.layout.cutting import with_only
from ocrfuse.layout.deskew import DeskewedLine
from ocrfuse.model import Area, Box, Line, Word
from ocrfuse.model.geometry import x_overlap

_DRESS = r"[-–—\s.,·*()\[\]]*"
# Old-style figures are often read as letters.
_NUMBER = re.compile(rf"{_DRESS}(?=.*\d)[\dIilOoSz]{{1,4}}{_DRESS}")
_ROMAN = re.compile(rf"{_DRESS}(?=[clxvi])c{{0,3}}(xc|xl|l?x{{0,3}})(ix|iv|v?i{{0,3}}[ij]?){_DRESS}", re.I)
_SIGNATURE = re.compile(
    r"(Tome? [IVX]+\W*)?([^\W\d_]|[*¶§†&]+|[A-Z][a-z]|([A-Z])\3)[\s.]*([ijvIJl1 ]{1,5}|\d)?[.,]?"
)
_DIVISION = re.compile(r"\W*(chap(itre|ter)?|sc[eè]ne|acte?|kapitel|livre|book|part(ie)?)\b", re.I)
MIN_LINES = 3
LARGEST_TITLE, LARGEST_TEXT = 1.8, 1.3  # of the body's type


@dataclass(frozen=True)
class Marginal:
    area: Area
    role: str
    line: Line


@dataclass(frozen=True)
class Frame:
    """Where the body's lines start and end, and their height."""

    left: float
    right: float
    height: float

    @classmethod
    def around(cls, lines: Sequence[DeskewedLine]) -> "Frame":
        widths = sorted(line.width for line in lines)
        long = [line for line in lines if line.width >= 0.6 * widths[len(widths) * 9 // 10]]
        lefts, rights = sorted(line.left for line in long), sorted(line.right for line in long)
        spare = len(long) // 10
        return cls(lefts[spare], rights[-1 - spare], median(line.height for line in long))

    @property
    def width(self) -> float:
        return max(self.right - self.left, 1)

    def span(self, line: DeskewedLine) -> tuple[float, float]:
        """From 0 at the body's left edge to 1 at its right."""
        return (line.left - self.left) / self.width, (line.right - self.left) / self.width


def find_margins(
    lines: Sequence[DeskewedLine], sizes: dict[int, float], usual: float, pictures: Sequence[Box]
) -> dict[int, list[Marginal]]:
    """By the id() of each line that leaves the body, what it becomes: it may hold a title and a number."""
    if len(lines) < MIN_LINES:
        return {}
    frame = Frame.around(lines)
    downwards = sorted(lines, key=lambda line: line.middle)
    found: dict[int, list[Marginal]] = {}
    # A row of figures or stray marks does not hide the row behind it.
    for area, rest in ((Area.TOP_MARGIN, downwards), (Area.BOTTOM_MARGIN, downwards[::-1])):
        for _ in range(3):
            row = [line for line in rest if abs(line.middle - rest[0].middle) < 0.6 * frame.height]
            rest = [line for line in rest[len(row) :] if id(line.line) not in found]
            if not rest:
                break
            if area == Area.TOP_MARGIN:
                if any(_is_under(line, picture) for line in row for picture in pictures):
                    break
                longest = max(row, key=lambda line: line.width)
                parts = _head(
                    row, rest, frame, sizes[id(longest.line)] / usual, sizes[id(rest[0].line)] / usual
                )
            else:
                parts = _foot(row, rest, frame)
            found |= {key: [Marginal(area, *part) for part in pieces] for key, pieces in parts.items()}
            if any(len(line.line.text) > 4 and not is_number(line.line.text) for line in row):
                break
    return found


def _is_under(line: DeskewedLine, picture: Box) -> bool:
    box = line.line.box
    return box is not None and picture.bottom < box.bottom and x_overlap(box, picture) > 0.5 * box.width


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text) or _ROMAN.fullmatch(text))


_Parts = dict[int, list[tuple[str, Line]]]


def _head(
    row: list[DeskewedLine], below: list[DeskewedLine], frame: Frame, size: float, next_size: float
) -> _Parts:
    parts = {id(line.line): _title_and_number(line, frame) for line in row}
    titles = [line for line in row if any(role == "running-title" for role, _ in parts[id(line.line)])]
    if not titles:
        return parts
    start, end = min(frame.span(line)[0] for line in titles), max(frame.span(line)[1] for line in titles)
    text = " ".join(line.line.text for line in titles)
    gap = (below[0].middle - row[-1].middle) / _leading(below, frame)
    if any(role == "page-number" for pieces in parts.values() for role, _ in pieces):
        letters = sum(len(line.text) for pieces in parts.values() for _, line in pieces)
        is_title = letters < 0.8 * _full_line(below, frame) or gap > 1.4
    else:
        is_centred = start > 0.08 and end < 0.95 and abs(start + end - 1) < 0.4
        is_title = is_centred and size < LARGEST_TITLE and not _DIVISION.match(text)
        is_title &= (
            min(size, next_size) < LARGEST_TEXT or len(below[0].line.text) < 4
        )  # else it starts a heading
        is_title &= not text[0].islower() or gap > 1.15 or end - start < 0.5
    return parts if is_title else {}


def _title_and_number(line: DeskewedLine, frame: Frame) -> list[tuple[str, Line]]:
    words, (start, end) = line.line.words, frame.span(line)
    is_in_corner = (start > -0.15 and end < 0.15) or (start > 0.85 and end < 1.15)
    if is_number(line.line.text) or (len(line.line.text) <= 3 and is_in_corner):
        return [("page-number", line.line)]
    if len(words) > 1 and start < 0.15 and _stands_apart(words[0], words[1], frame):
        return [
            ("page-number", with_only(line.line, words[:1])),
            ("running-title", with_only(line.line, words[1:])),
        ]
    if len(words) > 1 and end > 0.85 and _stands_apart(words[-1], words[-2], frame):
        return [
            ("running-title", with_only(line.line, words[:-1])),
            ("page-number", with_only(line.line, words[-1:])),
        ]
    return [("running-title", line.line)]


def _stands_apart(number: Word, neighbour: Word, frame: Frame) -> bool:
    if not (number.box and neighbour.box):
        return False
    gap = max(number.box.left - neighbour.box.right, neighbour.box.left - number.box.right) / frame.height
    return gap > 0.5 if is_number(number.text) else gap > 1.2 and len(number.text) <= 3


def _foot(row: list[DeskewedLine], above: list[DeskewedLine], frame: Frame) -> _Parts:
    parts: _Parts = {}
    for line in row:
        text, (start, end) = line.line.text, frame.span(line)
        stands_off = line.middle - above[0].middle > 1.5 * _leading(above[::-1], frame)
        if _NUMBER.fullmatch(text) and (len(row) == 1 or stands_off) and (start > 0.3 or stands_off):
            parts[id(line.line)] = [("page-number", line.line)]
        elif start > 0.3 and _SIGNATURE.fullmatch(text):
            parts[id(line.line)] = [("signature", line.line)]
        elif start > 0.3 and _ROMAN.fullmatch(text):
            parts[id(line.line)] = [("page-number", line.line)]
        elif start > 0.7 and end > 0.9 and len(line.line.words) <= 2 and _ends_row_alone(line, row, frame):
            parts[id(line.line)] = [("catchword", line.line)]
    return parts


def _ends_row_alone(line: DeskewedLine, row: list[DeskewedLine], frame: Frame) -> bool:
    return any(map(str.isalpha, line.line.text)) and all(frame.span(other)[0] > 0.3 for other in row)


def _leading(lines: Sequence[DeskewedLine], frame: Frame) -> float:
    """Lines of other columns stand in between, so each is measured against the next that it lies over."""
    steps = []
    for index, line in enumerate(lines[:40]):
        under = (o for o in lines[index + 1 : index + 9] if o.left < line.right and line.left < o.right)
        steps += [other.middle - line.middle for other in under][:1]
    return max(median(steps or [frame.height]), 0.5 * frame.height)


def _full_line(lines: Sequence[DeskewedLine], frame: Frame) -> float:
    """How many characters would fill the body's width."""
    return (
        frame.width * sum(len(line.line.text) for line in lines) / max(sum(line.width for line in lines), 1)
    )
