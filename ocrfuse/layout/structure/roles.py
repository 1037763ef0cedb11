"""What each block of the body is: a paragraph, a heading, a footnote, a marginal note or a caption."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median

from ocrfuse.layout.blocks import paragraphs
from ocrfuse.layout.deskew import DeskewedLine
from ocrfuse.layout.structure.margins import Frame
from ocrfuse.layout.structure.type_size import usual_size
from ocrfuse.model import Block, Box, Line, Region
from ocrfuse.model.geometry import union, x_overlap

# Shares of the body's type size.
NOTE_SIZE, HEADING_SIZE = 0.9, 1.3
LONGEST_HEADING, LONGEST_CAPTION = 4, 4  # lines
_NOTE_MARK = re.compile(r"[(\[]\s?\w{1,2}\s?[)\]]|\d{1,2}[.)]?\s+[^\Wa-z\d]|[*†‡¹²³⁴⁵⁶⁷⁸⁹]")
_CAPTION = re.compile(r"(fig(ure|ur)?|pl(anche|ate)?|abb(ildung)?|tafel)\b", re.I)


@dataclass(frozen=True)
class Measures:
    """Of a page's lines, by their id()."""

    places: dict[int, DeskewedLine]
    sizes: dict[int, float]

    def of(self, lines: Sequence[Line]) -> list[DeskewedLine]:
        return [self.places[id(line)] for line in lines]

    def size(self, lines: Sequence[Line]) -> float:
        return usual_size(lines, self.sizes)


def marginal_notes(lines: Sequence[Line], measures: Measures) -> list[Block]:
    """Short lines of words beside the body. Figures there are an index's, and stay with their rows."""
    placed = sorted(measures.of(lines), key=lambda line: line.middle)
    frame, notes = Frame.around(placed), list[list[DeskewedLine]]()
    for side in (
        [a for a in placed if frame.span(a)[1] < 0.02],
        [a for a in placed if frame.span(a)[0] > 0.98],
    ):
        runs: list[list[DeskewedLine]] = []
        for line in (line for line in side if line.width < 0.35 * frame.width):
            if not runs or line.middle - runs[-1][-1].middle > 1.8 * line.height:
                runs.append([])
            runs[-1].append(line)
        notes += [run for run in runs if sum(c.isalpha() for line in run for c in line.line.text) >= 3]
    return [block_of([line.line for line in note], "marginal-note") for note in notes]


def caption_of(picture: Box, blocks: Sequence[Block], measures: Measures, usual: float) -> Block | None:
    """The block right under the picture, if it is labelled as a figure, or is short, centred and small."""
    under = [
        (block.box, block)
        for block in blocks
        if block.box
        and x_overlap(block.box, picture) > 0
        and -usual < block.box.top - picture.bottom < 3 * usual
    ]
    if not under:
        return None
    box, block = min(under, key=lambda pair: pair[0].top)
    is_centred = abs(box.left + box.right - picture.left - picture.right) < 0.15 * picture.width
    size = measures.size(block.lines) / usual
    is_set_off = size < NOTE_SIZE or (
        size < 1.15 and len(block.lines) <= 2 and box.width < 0.9 * picture.width
    )
    fits = is_centred and is_set_off and len(block.lines) <= LONGEST_CAPTION
    return block if fits or _CAPTION.match(block.lines[0].text) else None


def with_roles(
    column: Region, measures: Measures, usual: float, rules: Sequence[Box], foot: float
) -> list[Block]:
    """The column's blocks, parted where the role changes. `foot` is the level of the body's last line."""
    lines = [line for block in column.blocks for line in block.lines]
    placed = measures.of(lines)
    frame = Frame.around(placed)
    at_foot = foot - placed[-1].middle < 4 * frame.height
    notes = {id(line) for line in lines[_first_note(placed, measures, rules) :]} if at_foot else set()
    if notes:
        usual = max(usual, measures.size(lines[: -len(notes)]))

    def role(line: Line) -> str:
        if id(line) in notes:
            return "footnote"
        return "heading" if _is_heading(measures.places[id(line)], measures, usual, frame) else "paragraph"

    blocks = []
    for paragraph in paragraphs(placed):  # anew, as notes and junk may have stood between its lines
        for name, group in groupby(paragraph, key=role):
            run = list(group)
            if name == "footnote":
                starts = [0, *(n for n, line in enumerate(run) if n and _NOTE_MARK.match(line.text))]
                blocks += [block_of(run[a:b], name) for a, b in zip(starts, [*starts[1:], None], strict=True)]
            else:
                blocks.append(block_of(run, name if len(run) <= LONGEST_HEADING else "paragraph"))
    return blocks


def block_of(lines: list[Line], role: str) -> Block:
    return Block(lines, role=role, box=union(line.box for line in lines))


def _is_heading(line: DeskewedLine, measures: Measures, usual: float, frame: Frame) -> bool:
    text, (start, end) = line.line.text, frame.span(line)
    letters = [character for character in text if character.isalpha()]
    if len(letters) < 3:
        return False
    size = measures.sizes[id(line.line)] / usual
    is_centred = start > 0.06 and end < 0.94 and abs(start + end - 1) < 0.1
    in_capitals = sum(map(str.isupper, letters)) > 0.8 * len(letters)
    is_large = size > HEADING_SIZE and line.height > 1.15 * frame.height
    return is_large or size > 1.6 or (is_centred and (in_capitals or size > 1.15))


def _first_note(lines: list[DeskewedLine], measures: Measures, rules: Sequence[Box]) -> int:
    """Notes are in smaller type down to the column's end, and start with a mark or under a rule."""
    steps = [b.middle - a.middle for a, b in pairwise(lines)]
    leading, tried = median(steps or [0]), 0
    for index, line in enumerate(lines[2:], start=2):
        step = steps[index - 1]
        if step < 1.15 * leading:
            continue
        box, last = line.line.box, lines[index - 1].line.box
        ruled = box and last and any(last.top < r.top < box.top and x_overlap(r, box) > 0 for r in rules)
        marked = _NOTE_MARK.match(line.line.text)
        if not (ruled or marked):
            continue
        above, below = ([o.line for o in part] for part in (lines[max(index - 20, 0) : index], lines[index:]))
        limit = (0.97 if ruled and marked else NOTE_SIZE) * measures.size(above)
        is_long = sum(len(note.words) for note in below) >= 3 and (marked or len(below) < len(lines) / 2)
        if is_long and max(measures.size(below), measures.size(below[:2])) < limit:
            return index
        if (tried := tried + 1) == 30:  # a list, and no notes
            break
    return len(lines)
