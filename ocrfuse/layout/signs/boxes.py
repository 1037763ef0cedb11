"""The small boxes of a form: check boxes, and combs, which are rows of boxes for one character each."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import cv2
import numpy as np
import regex
from numpy.typing import NDArray

from ocrfuse.ink.components import Flags
from ocrfuse.ink.page import PageInk
from ocrfuse.ink.strokes import runs
from ocrfuse.layout.signs.placing import SURE, Sign, glyphs_on, word_of, words_on
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.geometry import share_inside, union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.text import MIN_LETTERS, letter_count

EMPTY, MARKED = "☐", "☒"
# In heights of the page's words.
SIDE, MIN_CELL, MAX_CELL = (0.55, 2.2), 1.1, 4.5
REACH = 3  # from a check box to its line
# In sides of the box.
APART = 0.2  # from other ink; the letters of a word are closer
WALL = 0.17
ALIKE = 0.2  # by which a square's sides may differ, or a comb's cells
ROUND = 0.1  # from its corners to those of a rectangle; a `D` is rounder
MIN_SIDE = 12  # pixels of the mask; a smaller `o` is square too
MIN_CELLS = 3
CELL_SHAPE = 0.45, 1.35  # its width over its height
BLANK, FILLED = 0.03, 0.9  # of the inside
BODY = 0.85  # of the shape; the rest may be the ends of a tick
DIAGONAL = 0.45  # of the edges of a cross or a tick

_SQUARE_SCRIPT = regex.compile(r"[\p{Han}\p{Katakana}\p{Hangul}\p{Hebrew}]")  # 口, ロ, ㅁ and ם are letters
_NO_CROSS = regex.compile(r"[^\WXxVv]|[#&@]")


def find_boxes(lines: Sequence[Line], ink: PageInk, height: float) -> list[Sign]:
    labels, stats = ink.shapes
    unit, (lefts, tops, widths, heights, _) = height / ink.scale, stats.T
    sums, gaps = cv2.integral(ink.mask), (APART * np.minimum(widths, heights)).round().astype(int)

    def is_blank(start: NDArray[np.int32]) -> Flags:
        a, b = (x.clip(0, ink.mask.shape[1]) for x in (start, start + gaps))
        return np.asarray(sums[tops + heights, b] - sums[tops, b] == sums[tops + heights, a] - sums[tops, a])

    fits = (np.minimum(widths, heights) >= max(SIDE[0] * unit, MIN_SIDE)) & (heights < MAX_CELL * unit)
    may_be_square = is_blank(lefts - gaps) & is_blank(lefts + widths) & (widths < 2 * heights)
    may_be_square &= heights < SIDE[1] * unit
    cells, squares = list[Box](), list[tuple[Box, str]]()
    for number in np.flatnonzero((fits & (may_be_square | (heights > MIN_CELL * unit)))[1:]) + 1:
        x, y, width, tall, _ = stats[number].tolist()
        shape = _padded((labels[y : y + tall, x : x + width] == number).view(np.uint8))
        outlines, _ = cv2.findContours(shape, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE, offset=(x - 1, y - 1))
        outer, *holes = sorted(outlines, key=cv2.contourArea, reverse=True)
        cells += [ink.box(*cv2.boundingRect(hole)) for hole in holes if _is_cell(hole, tall, unit)]
        if may_be_square[number]:
            filled = np.zeros_like(shape)
            cv2.fillPoly(filled, [outer], 1, offset=(1 - x, 1 - y))
            if kind := _kind(filled, _padded(ink.mask[y : y + tall, x : x + width])):
                squares.append((ink.box(x, y, width, tall), kind))
    combs = [sign for row in _combs(cells) if (sign := _comb(row, lines, ink))]
    squares = [
        (box, kind) for box, kind in squares if not any(share_inside(box, c.boxes[0]) > 0.5 for c in combs)
    ]
    return combs + list(_check_boxes(squares, lines, height))


def _padded(mask: Pixels) -> Pixels:
    return np.asarray(cv2.copyMakeBorder(mask, 1, 1, 1, 1, cv2.BORDER_CONSTANT))


def _is_rectangle(outline: np.ndarray) -> bool:
    rectangle = cv2.minAreaRect(outline)
    (across, down), corners = rectangle[1], cv2.boxPoints(rectangle).tolist()
    roundness = max(-cv2.pointPolygonTest(outline, corner, True) for corner in corners)
    # Its pixels make a rectangle that slopes a little smaller, all round.
    is_full = cv2.contourArea(outline) >= FILLED * across * down - (across + down) / 2
    return is_full and roundness <= max(ROUND * min(across, down), 1.2)


def _is_cell(hole: np.ndarray, height: int, unit: float) -> bool:
    _, _, width, tall = cv2.boundingRect(hole)
    return (
        tall > max(height / 2, SIDE[0] * unit)
        and CELL_SHAPE[0] < width / tall < CELL_SHAPE[1]
        and _is_rectangle(cv2.convexHull(hole))
    )


def _kind(filled: Pixels, mask: Pixels) -> str | None:
    """Whether a shape is a square that is `empty`, `crossed` (or ticked) or `filled`."""
    side = min(filled.shape) // 3
    body = runs(filled, side, side)  # without the ends of a tick that stand out
    x, y, width, height = cv2.boundingRect(body)
    if min(width, height) < MIN_SIDE or abs(width - height) > ALIKE * height:
        return None
    wall = round(WALL * height)
    outline, *others = cv2.findContours(body, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if others or body.sum() < BODY * filled.sum() or not _is_rectangle(outline):
        return None
    inside = mask[y + wall + 1 : y + height - wall - 1, x + wall + 1 : x + width - wall - 1]
    if not BLANK < inside.mean() < FILLED:
        is_plain = max(filled.shape) < max(width, height) + 2 + wall  # or it is the bowl of a `p`
        return None if not is_plain else "filled" if inside.mean() > BLANK else "empty"
    dy, dx = np.abs(np.gradient(cv2.blur(inside.astype(np.float32), (3, 3))))
    strength = dx + dy
    return (
        "crossed"
        if strength[3 * np.minimum(dx, dy) > np.maximum(dx, dy)].sum() > DIAGONAL * strength.sum()
        else None
    )


def _check_boxes(squares: list[tuple[Box, str]], lines: Sequence[Line], height: float) -> Iterator[Sign]:
    outlined = [box.width for box, kind in squares if kind != "filled"]
    for box, kind in squares:
        # A box belongs rather to the text that follows it.
        row = [
            (x_overlap(own, box) + height * (own.left > box.left), line)
            for line in lines
            if (own := line.box) and y_overlap(own, box) > min(box.height, own.height) / 2
            if share_inside(own, box) < 0.5
        ]
        alike = sum(abs(width - box.width) < ALIKE * width for width in outlined)
        if not (row and alike):  # a filled square among no others is a bullet
            continue
        nearness, line = max(row, key=lambda pair: pair[0])
        read = "".join(glyph.text for glyph in glyphs_on(box, lines) if (glyph.confidence or 0) > SURE)
        inside = (word for word in words_on(box, lines) if share_inside(word.box, box) > 0.5)
        holds_text = kind == "crossed" and any(_NO_CROSS.search(word.text) and read for word in inside)
        is_letter = _SQUARE_SCRIPT.match(read) and len(_SQUARE_SCRIPT.findall(line.text)) > 1
        is_letter = is_letter or any(_is_in_word(box, word) for word in line.words)
        is_near = nearness > -REACH * height  # or else it is in a column of a questionnaire
        if not (is_letter or holds_text) and (is_near or alike > 1):
            yield Sign.read_as(EMPTY if kind == "empty" else MARKED, box, line if is_near else Line())


def _is_in_word(box: Box, word: Word) -> bool:
    """A heavy `м` or `n` is square too. With a real box in it, no word is read surely."""
    is_sure = (word.confidence or 0) > SURE and letter_count(word.text) >= MIN_LETTERS
    return is_sure and word.box is not None and x_overlap(box, word.box) > box.width / 4


def _combs(cells: list[Box]) -> list[list[Box]]:
    rows: list[list[Box]] = []
    for cell in sorted(cells, key=lambda cell: cell.left):
        for row in rows:
            last = row[-1]
            is_alike = max(abs(last.width - cell.width), abs(last.top - cell.top)) < ALIKE * cell.height
            if is_alike and cell.left - last.right < cell.width / 2:
                row.append(cell)
                break
        else:
            rows.append([cell])
    return [row for row in rows if len(row) >= MIN_CELLS]


def _comb(cells: list[Box], lines: Sequence[Line], ink: PageInk) -> Sign | None:
    """An empty box parts two words. None if the boxes hold more than a character each."""

    def cell_of(glyph: Glyph) -> int:
        return int(np.argmax([x_overlap(glyph.box or cell, cell) for cell in cells]))

    def is_used(cell: Box) -> bool:
        left, top, right, bottom = (
            round(edge / ink.scale) for edge in (cell.left, cell.top, cell.right, cell.bottom)
        )
        wall = round(WALL * (right - left))
        return bool(ink.mask[top + wall : bottom - wall, left + wall : right - wall].any())

    around = union(cells) or cells[0]
    glyphs, used = sorted(glyphs_on(around, lines), key=cell_of), list(map(is_used, cells))
    glyphs = [glyph for glyph in glyphs if glyph.text not in "|[]_"]  # what walls are read as
    if len(glyphs) > (1 + ALIKE) * sum(used):
        return None
    while len(glyphs) > sum(used):
        places = list(map(cell_of, glyphs))
        extra = [n for n, at in enumerate(places) if places.count(at) > used[at]]
        del glyphs[min(extra, key=lambda n: glyphs[n].confidence or 0)]
    words = groupby(glyphs, lambda glyph: used[: cell_of(glyph) + 1].count(False))
    line = next((line for line in lines if words_on(around, [line])), Line())
    return Sign([around], [word_of(list(own)) for _, own in words], line)
