"""Drop capitals. Each is cut from the lines beside it and read alone, then joined to its word."""

import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.lines.cutting import between
from ocrfuse.model import Box, Glyph, Line, Page, Word
from ocrfuse.model.deskew import DeskewedLine, deskew
from ocrfuse.model.geometry import share_inside, union, x_overlap, y_overlap

# In line heights.
MIN_HEIGHT, MAX_HEIGHT = 1.15, 9.0  # taller than a letter of the text, and smaller than a picture
TEXT_LINE = 4  # lines this wide give the usual line height
ABOVE, BELOW = 0.2, 0.1  # how far past the capital the middle of a line beside it may lie
MAX_GAP = 1.5  # from the capital to the text beside it
MIN_OVERLAP = 0.2  # a line that reaches further into the capital is cut; less is its outline's margin
MAX_OVERHANG = 0.6  # a line that starts further left of the shape has it in its middle
EDGE_REACH = 3  # how far up and down to look for the column's edge
AT_EDGE = 1.5  # the capital stands this close to that edge
TOUCHING_REACH = 0.4  # how far past a shape the middle of a line with a letter in it may lie
MAX_TOUCHING = 1.5  # the short side of a shape that is letters of two lines touching

MIN_ASPECT, MAX_ASPECT = 0.3, 1.6  # width over height, from I to M
MIN_FILL = 0.15  # of its box; sparser shapes are frames or flourishes
MIN_LONG_LINES = 3  # fewer give no usual line height
MAX_SHAPES = 40  # only the tallest are tried; a page with more has pictures
PADDING = 0.25  # of its height: the room under a capital in a line of text, which engines expect
MIN_CONFIDENCE = 0.5  # below this, the capital is taken to be too unread to read
SEPARATE_WORD_MARGIN = 1  # in the units of `cost`; most drop capitals are not words of their own
SETTLED = 0.85  # the chance of the likeliest letter, for it to stand for a capital that was not read
NO_LETTER_COST = 1  # most shapes that are taken for a drop capital are one


@dataclass(frozen=True)
class DropCapital:
    ink: Box
    letter: Line  # the capital alone, for the engines to read
    line: Line  # the line that it begins


def separate_drop_capitals(lines: Sequence[Line], ink: PageInk) -> tuple[list[Line], list[DropCapital]]:
    """The lines with their drop capitals cut off, and the drop capitals."""
    text = deskew(lines, 0)
    heights = [line.height for line in text if line.width > TEXT_LINE * line.height]
    if len(heights) < MIN_LONG_LINES:
        return list(lines), []
    height, capitals = median(heights), []
    for shape in _large_shapes(ink, height):
        level = [
            line for line in text if shape.top - ABOVE * height < line.middle < shape.bottom + BELOW * height
        ]
        beside = [line for line in level if line.left < shape.right + MAX_GAP * height < line.right]
        if not _is_drop_capital(shape, beside, text, height):
            continue
        inside = [o for o in level if o.left > shape.left - height and o.right < shape.right + height / 2]
        first, kept = min(beside, key=lambda line: line.middle), []
        for line in text:
            rest = _right_of(shape, line, height) if line in beside else line
            if line is first:
                capitals.append(DropCapital(shape, _as_line(shape), rest.line))
            if line not in inside:
                kept.append(rest)
        text = kept
    return [line.line for line in text], capitals


def _right_of(shape: Box, line: DeskewedLine, line_height: float) -> DeskewedLine:
    if line.left >= shape.right - MIN_OVERLAP * line_height:
        return line
    return deskew([between(line.line, shape.right, line.right + line_height)], 0)[0]


def add_drop_capitals(page: Page, capitals: Sequence[DropCapital]) -> list[DropCapital]:
    """Put each letter before its line, which may since have been joined to another piece."""
    added = []
    for capital in capitals:
        box = capital.line.box
        _, block, index = max(
            ((share_inside(box, line.box), b, n) for b in page.blocks for n, line in enumerate(b.lines)),
            key=lambda entry: entry[0] + (entry[1].lines[entry[2]] is capital.line),
        )
        added.append(replace(capital, line=block.lines[index]))
        block.lines.insert(index, capital.letter)
    return added


def _large_shapes(ink: PageInk, line_height: float) -> list[Box]:
    _, stats = ink.shapes
    _, _, width, height, area = stats.T
    large = (height * ink.scale > MIN_HEIGHT * line_height) & (height * ink.scale < MAX_HEIGHT * line_height)
    large &= (
        (width > MIN_ASPECT * height) & (width < MAX_ASPECT * height) & (area > MIN_FILL * width * height)
    )
    shapes = [ink.box(*row[:4]) for row in stats[1:][large[1:]].tolist()]
    outermost: list[Box] = []
    for shape in sorted(shapes, key=lambda shape: -shape.height)[:MAX_SHAPES]:
        if not any(x_overlap(shape, other) > 0 and y_overlap(shape, other) > 0 for other in outermost):
            outermost.append(shape)
    return outermost


def _is_drop_capital(
    shape: Box, beside: list[DeskewedLine], lines: list[DeskewedLine], height: float
) -> bool:
    """Whether smaller text starts at the shape's right, and the shape stands at the edge of its column."""
    if not beside or any(line.left < shape.left - MAX_OVERHANG * height for line in beside):
        return False
    if shape.height < MIN_HEIGHT * min(line.height for line in beside):
        return False
    if _is_touching_letters(shape, lines, height):
        return False
    return any(
        abs(line.left - shape.left) < AT_EDGE * height
        for line in _running_past(shape, lines, EDGE_REACH, height)
        if line not in beside
    )


def _is_touching_letters(shape: Box, lines: list[DeskewedLine], height: float) -> bool:
    """Letters of two lines that touch make a tall shape too, but a narrow one, on which the lines start."""
    near = _running_past(shape, lines, TOUCHING_REACH, height)
    starts = sum(line.left < shape.left + shape.width / 2 for line in near)
    is_small = min(shape.width, shape.height) < MAX_TOUCHING * height
    return (starts > 0 and shape.width < height) or (starts > 1 and is_small)


def _running_past(shape: Box, lines: list[DeskewedLine], reach: float, height: float) -> list[DeskewedLine]:
    """The lines within `reach` line heights above or below the shape that go on to the right of it."""
    top, bottom = shape.top - reach * height, shape.bottom + reach * height
    return [line for line in lines if top < line.middle < bottom and line.right > shape.right + height]


def _as_line(shape: Box) -> Line:
    """A line round the shape, with least room at the right, where the text starts."""
    room = PADDING * shape.height
    return Line(
        box=Box(shape.left - room / 3, shape.top - room / 2, shape.right + room / 8, shape.bottom + room)
    )


def letter_of(words: Sequence[Word]) -> Glyph | None:
    """The letter that was read, as a capital; None unless there is exactly one and it is sure."""
    letters = [glyph for word in words for glyph in word.glyphs if glyph.text.isalnum()]
    if len(letters) != 1 or not letters[0].text.isalpha() or (letters[0].confidence or 0) < MIN_CONFIDENCE:
        return None
    capital = letters[0].text.upper()
    return replace(letters[0], text=capital, alternatives=[]) if len(capital) == 1 else None


def begin_with(letter: Glyph, words: list[Word], cost: Callable[[str], float]) -> list[Word]:
    """The capital joins the first word, unless it is likelier as a word of its own, like `A` in `A Paris`."""
    first = words[0]
    if cost(f"{letter.text} {first.text}") < cost(letter.text + first.text) - SEPARATE_WORD_MARGIN:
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


def with_missing_letter(words: list[Word], page_text: str, cost: Callable[[str], float]) -> list[Word]:
    """After a capital that was not read: add the one letter that makes a word, or else doubt that word.

    `cost` is -log10 of a text's probability, and `page_text` shows the alphabet.
    """
    first = words[0]
    letters = {letter for letter in page_text.upper() + string.ascii_uppercase if letter.isupper()}
    odds = {letter: 10 ** -cost(letter + first.text) for letter in sorted(letters)}
    as_read = 10 ** -(cost(first.text) + NO_LETTER_COST)
    total, best = sum(odds.values()) + as_read, max(odds, key=odds.__getitem__)
    if not total:
        return words
    if odds[best] < SETTLED * total:
        return [replace(first, confidence=(first.confidence or 0) * as_read / total), *words[1:]]
    # The capital stays a picture too, so its letter takes no room.
    edge = first.box and replace(first.box, right=first.box.left)
    return begin_with(Glyph(best, box=edge, confidence=SETTLED), words, cost)
