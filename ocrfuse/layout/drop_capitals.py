"""Drop capitals. Each is cut from the lines beside it and read alone, then given back to its word."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

import cv2

from ocrfuse.layout.cutting import between
from ocrfuse.layout.deskew import DeskewedLine, deskew
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.structure.pictures import share_inside
from ocrfuse.model import Box, Glyph, Line, Page, Word
from ocrfuse.model.geometry import union, x_overlap, y_overlap

# In line heights.
SMALLEST, LARGEST = 1.15, 9.0
MOST = 40  # so many shapes of that size are no initials


@dataclass(frozen=True)
class DropCapital:
    ink: Box
    letter: Line  # for the engines to read
    line: Line  # that it begins


def separate_drop_capitals(lines: Sequence[Line], ink: PageInk) -> tuple[list[Line], list[DropCapital]]:
    """The lines without their drop capitals, and those."""
    placed = deskew(lines, 0)
    long = [line.height for line in placed if line.width > 4 * line.height]
    if len(long) < 3:
        return list(lines), []
    usual, initials = median(long), []
    for shape in _large_shapes(ink, usual):
        level = [
            line for line in placed if shape.top - 0.2 * usual < line.middle < shape.bottom + 0.1 * usual
        ]
        beside = [line for line in level if line.left < shape.right + 1.5 * usual < line.right]
        if not _begins(shape, beside, placed, usual):
            continue
        inside = [o for o in level if o.left > shape.left - usual and o.right < shape.right + usual / 2]
        cut = {line: deskew([between(line.line, shape.right, line.right + usual)], 0)[0] for line in beside}
        cut = {line: part if line.left < shape.right - 0.2 * usual else line for line, part in cut.items()}
        placed = [cut.get(line, line) for line in placed if line not in inside]
        first = cut[min(beside, key=lambda line: line.middle)]
        initials.append(DropCapital(shape, _as_line(shape), first.line))
    return [line.line for line in placed], initials


def add_drop_capitals(page: Page, initials: Sequence[DropCapital]) -> list[DropCapital]:
    """Put each letter before its line, which may since have been joined to another piece."""
    added = []
    for initial in initials:
        box = initial.line.box
        _, block, index = max(
            ((share_inside(box, line.box), b, n) for b in page.blocks for n, line in enumerate(b.lines)),
            key=lambda entry: entry[0] + (entry[1].lines[entry[2]] is initial.line),
        )
        added.append(replace(initial, line=block.lines[index]))
        block.lines.insert(index, initial.letter)
    return added


def _large_shapes(ink: PageInk, usual: float) -> list[Box]:
    _, _, stats, _ = cv2.connectedComponentsWithStats(ink.mask)
    width, height, area = stats[:, 2], stats[:, 3], stats[:, 4]
    large = (height * ink.step > SMALLEST * usual) & (height * ink.step < LARGEST * usual)
    large &= (width > 0.3 * height) & (width < 1.6 * height) & (area > 0.15 * width * height)
    shapes = [ink.box(*row[:4]) for row in stats[1:][large[1:]].tolist()]
    outermost: list[Box] = []
    for shape in sorted(shapes, key=lambda shape: -shape.height)[:MOST]:
        if not any(x_overlap(shape, other) > 0 and y_overlap(shape, other) > 0 for other in outermost):
            outermost.append(shape)
    return outermost


def _begins(shape: Box, beside: list[DeskewedLine], lines: list[DeskewedLine], usual: float) -> bool:
    """Smaller text starts at its right, and it stands at the edge of its column."""
    if not beside or any(line.left < shape.left - 0.6 * usual for line in beside):
        return False
    if shape.height < SMALLEST * min(line.height for line in beside):
        return False
    near = [line for line in lines if shape.top - 3 * usual < line.middle < shape.bottom + 3 * usual]
    # Letters of two lines that touch make a tall shape too, but a narrow one, on which both lines start.
    on_it = [
        line
        for line in near
        if shape.top - 0.4 * usual < line.middle < shape.bottom + 0.4 * usual
        and line.left < shape.left + 0.5 * shape.width
        and line.right > shape.right + usual
    ]
    if (on_it and shape.width < usual) or (len(on_it) > 1 and min(shape.width, shape.height) < 1.5 * usual):
        return False
    return any(
        abs(line.left - shape.left) < 1.5 * usual and line.right > shape.right + usual
        for line in near
        if line not in beside
    )


def _as_line(shape: Box) -> Line:
    """With the room that a capital has in a line."""
    room = 0.25 * shape.height
    return Line(
        box=Box(shape.left - room / 3, shape.top - room / 2, shape.right + room / 8, shape.bottom + room)
    )


def letter_of(words: Sequence[Word]) -> Glyph | None:
    """The capital that was read, if one alone was."""
    letters = [glyph for word in words for glyph in word.glyphs if glyph.text.isalnum()]
    if len(letters) != 1 or not letters[0].text.isalpha() or (letters[0].confidence or 0) < 0.5:
        return None
    capital = letters[0].text.upper()
    return replace(letters[0], text=capital, alternatives=[]) if len(capital) == 1 else None


def begin_with(letter: Glyph, words: list[Word], cost: Callable[[str], float]) -> list[Word]:
    """The capital joins the first word, unless it is likelier as a word of its own, like `A` in `A Paris`."""
    first = words[0]
    if cost(f"{letter.text} {first.text}") < cost(letter.text + first.text) - 1:
        return [Word(letter.text, [letter], box=letter.box, confidence=letter.confidence), *words]
    whole = replace(
        first,
        text=letter.text + first.text,
        glyphs=[letter, *first.glyphs],
        alternatives=[replace(other, text=letter.text + other.text) for other in first.alternatives],
        box=union([letter.box, first.box]),
        confidence=min(first.confidence or 0, letter.confidence or 0),
    )
    return [whole, *words[1:]]
