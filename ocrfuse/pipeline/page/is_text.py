"""The one decision on whether a line is text. Engines also read stains, ornaments and pictures."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations
from statistics import median, median_high

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.columns import Column, keys_of
from ocrfuse.ink.line_image import LineImage
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.figures.pictures import find_pictures
from ocrfuse.layout.figures.staves import find_music
from ocrfuse.layout.leftovers.likeness import (
    LONG_ROW,
    SURROUNDINGS,
    is_repeated_shape,
    shares_an_edge,
    stray_ink,
)
from ocrfuse.layout.rotation import direction_of
from ocrfuse.layout.type_area import TypeArea
from ocrfuse.model import Block, Box, Glyph, Line, Role
from ocrfuse.model.deskew import DeskewedLine, deskew, same_row
from ocrfuse.model.geometry import share_inside, union
from ocrfuse.model.text import MIN_LETTERS, letter_count
from ocrfuse.pipeline.page.legibility import SURE, legibility, surest_text

# Confidences.
SURE_WORD, SURE_LINE = 0.5, 0.8  # noise seldom reaches these
PALE_LINE = 0.7  # nor does show-through
# In characters.
LONG_TEXT = 12  # noise is seldom so long
SHARED = 6  # two engines seldom read so many alike in noise
MIN_REPEATS, MIN_VARIETY = 4, 4  # so many words, of fewer different characters, are ornaments or figures
MIN_ALPHANUMERIC = 0.6  # of a line; noise is mostly punctuation
MIN_HEIGHT = 12  # pixels; a smaller speck passes for a letter with any engine
PALE = 0.4  # of the page's usual contrast
INSIDE = 0.7  # of a box's area; the boxes of lines and of pictures are both loose
CLUTTER = 1.0  # stray ink round a short line, over its own, that makes it part of a drawing
SAME_SIZE = 1.35  # the ratio of the heights of two lines in one type, at most
STROKE = 0.45  # of a letter's height; a line that is thinner cannot hold it
NEXT_ROW = 3  # line heights, from a table's cell to the one above or below it
# Shares of the page.
SCAN_EDGE = 0.05  # where the binding and the facing page show
USUAL_LINE, SMALL_LINE, LARGEST_LETTER = 0.02, 0.015, 0.1

# Four letters in a row. A letter that comes three times running is more likely a band of ornaments.
_WORD = re.compile(r"(?:([^\W\d_])(?!\1\1)){4}")
_REPEATED_LETTER = re.compile(r"([^\W\dxi])\1{3,}")  # figures, `XXXX` and `IIII` are printed so
_TYPED_SIGNS = "-.:*=_"  # a row of these is what it is read as


class Reason(StrEnum):
    NOISE = "noise"  # the engines read little, each something else, and none is sure
    ORNAMENT = "ornament"
    SHOW_THROUGH = "show-through"
    DRAWING = "drawing"
    PICTURE = "picture"
    SCAN_EDGE = "scan edge"
    FORMULA = "formula"
    MUSIC = "music"


@dataclass(frozen=True)
class LineEvidence:
    line: Line  # with the voted words
    image: LineImage | None
    readings: Sequence[Sequence[Glyph]]  # of the voters that were asked
    columns: Sequence[Column]


def judge(
    read: Sequence[LineEvidence], ink: PageInk | None, capitals: Mapping[int, Box]
) -> tuple[dict[int, Reason], list[Block]]:
    """Why each line that is not text is not, by its number; and the pictures among which it was judged.

    A line is judged by its readings, then by its contrast, then by its place. `capitals` gives the ink of
    the lines that are drop capitals, which stand among other ink by nature.
    """
    reasons = {at: reason for at, line in enumerate(read) if (reason := _by_readings(line))}
    contrasts = {at: o.image.contrast for at, o in enumerate(read) if o.image and at not in reasons}
    usual = median([contrast for at, contrast in contrasts.items() for _ in read[at].line.words] or [0])
    for at, contrast in contrasts.items():
        if contrast < PALE * usual and (read[at].line.confidence or 0) < PALE_LINE:
            reasons[at] = Reason.SHOW_THROUGH
    if not ink:
        return reasons, []
    music, notes = find_music([o.line for o in read], ink)
    reasons |= dict.fromkeys(notes, Reason.MUSIC)
    lines = {
        at: o.line for at, o in enumerate(read) if o.line.words and at not in reasons and at not in capitals
    }
    reasons |= dict.fromkeys(_drawn_strokes(lines, ink, list(capitals.values())), Reason.DRAWING)
    lines = {at: line for at, line in lines.items() if at not in reasons}
    by_place, pictures = _by_place(lines, ink, list(capitals.values()))
    pictures = [p for p in pictures if not any(share_inside(p.box, box) > INSIDE / 2 for box in music)]
    return reasons | by_place, pictures + [Block(box=box, role=Role.MUSIC) for box in music]


def is_surely_text(line: Line) -> bool:
    """Engines read a picture's strokes as a few doubtful characters, not as words."""
    characters = [character for character in line.text if character.isalnum()]
    if _WORD.search(line.text) and len(characters) > MIN_ALPHANUMERIC * len(line.text):
        return True
    is_speck = len(characters) == 1 and all(word.box and word.box.height < MIN_HEIGHT for word in line.words)
    is_sure = (line.confidence or 0) > SURE_LINE and not is_speck
    if len(line.words) >= MIN_REPEATS and len(set(characters)) < MIN_VARIETY:
        return is_sure
    sure = _sure_characters(line)
    return sure >= MIN_LETTERS or (sure > 0 and (is_sure or len(characters) >= LONG_TEXT))


def shows_the_type(line: Line) -> bool:
    """Whether it is text, and long enough to show the size of the page's type."""
    letters = letter_count(line.text)
    is_one_word = letters > MIN_LETTERS and len(line.words) == 1 and is_surely_text(line)
    return letters >= LONG_TEXT or is_one_word or _sure_characters(line) > MIN_LETTERS


def is_part_of_a_letter(line: Line, ink: PageInk) -> bool:
    """On a nearly empty page the detector takes a letter's strokes for lines. The letter is read whole."""
    box = line.box or ink.bounds
    touched = ink.components[ink.components.touching(box)]
    is_letter = touched.sizes < LARGEST_LETTER * ink.bounds.height
    return len(touched) > 0 and bool(
        (is_letter & (min(box.width, box.height) < STROKE * touched.heights)).all()
    )


def _sure_characters(line: Line) -> int:
    return sum(sum(map(str.isalnum, word.text)) for word in line.words if (word.confidence or 0) > SURE_WORD)


def _by_readings(read: LineEvidence) -> Reason | None:
    if not read.columns or (
        (read.line.confidence or 0) > SURE_LINE and shows_the_type(read.line) and _WORD.search(read.line.text)
    ):
        return None
    text = surest_text(read.readings)
    is_suspect = legibility(read.readings) < SURE or _REPEATED_LETTER.fullmatch(text)
    if is_suspect and text.strip(_TYPED_SIGNS) and read.image and is_repeated_shape(read.image.pixels):
        return Reason.ORNAMENT
    return Reason.NOISE if _is_noise(read.readings, read.columns) else None


def _is_noise(readings: Sequence[Sequence[Glyph]], columns: Sequence[Column]) -> bool:
    rows = [own for row in zip(*columns, strict=True) if (own := [cell for cell in row if cell and cell.key])]
    texts = ["".join(cell.key for cell in row) for row in rows]
    for a, b in combinations((text.replace(" ", "") for text in texts), 2):
        if Levenshtein.similarity(a, b) >= max(SHARED, len(a) / 2, len(b) / 2):
            return False
    if len(rows) > 1 and 2 * sum(len(keys_of(column)) == 1 for column in columns) >= len(columns):
        return False
    surest = max(sum(cell.confidence for cell in row) / len(row) for row in rows)
    # As the engines gave them: in the columns, one engine's invention may stand alone.
    lengths = [sum(bool(glyph.text) for glyph in glyphs) for glyphs in readings if glyphs]
    if len(readings) == 1 or median_high(lengths) >= LONG_TEXT:
        return surest < SURE_WORD
    return len(set(texts)) == len(texts) and surest < SURE_LINE


def _drawn_strokes(lines: Mapping[int, Line], ink: PageInk, capitals: Sequence[Box]) -> list[int]:
    """The lines that are a few characters among a drawing's other strokes, in no type of the page."""
    if not (short := {at: line for at, line in lines.items() if not shows_the_type(line)}):
        return []
    text = [line for at, line in lines.items() if at not in short]
    heights = [min(line.box.width, line.box.height) for line in text if line.box]
    parts = ink.components[~ink.components.covered_by([*text, *(Line(box=box) for box in capitals)])]
    leftovers = parts[~parts.covered_by(list(short.values()))]
    least_height = SMALL_LINE * max(ink.pixels.shape)

    def is_stroke(line: Line, box: Box) -> bool:
        if not (text or any(map(str.isalnum, line.text))):
            return True
        is_in_type = any(1 / SAME_SIZE < box.height / height < SAME_SIZE for height in heights if height)
        is_sure = line.text.isdigit() or (line.confidence or 0) > SURE_WORD
        if is_in_type and (is_sure or letter_count(line.text) > MIN_LETTERS):
            return False  # a cell, the label of a chart, or a key to a figure
        reach = SURROUNDINGS * max(box.height, min(box.width, 2 * box.height), least_height)
        own = ink.components[ink.components.within(box)]
        if len(own) >= LONG_ROW and len(line.text) >= LONG_ROW and shares_an_edge(own, box.height):
            return False
        is_cluttered = not len(own) or stray_ink(own, parts, reach) > CLUTTER
        return is_cluttered and leftovers.touching(box, reach).sum() > 1

    return [at for at, line in short.items() if line.box and is_stroke(line, line.box)]


def _by_place(
    lines: Mapping[int, Line], ink: PageInk, capitals: Sequence[Box]
) -> tuple[dict[int, Reason], list[Block]]:
    """A short, doubtful line is no text in a picture or at the scan's edge, unless it is a table's cell."""
    placed = dict(zip(lines, deskew(list(lines.values()), ink.ruling.skew), strict=True))
    doubtful = {at: line for at, line in placed.items() if not is_surely_text(line.line)}
    text = [line for at, line in placed.items() if at not in doubtful]
    horizontal = [line for line in text if not direction_of(line.line)]
    height = median([line.height for line in horizontal] or [USUAL_LINE * ink.bounds.height])
    pictures = [
        picture
        for picture in find_pictures(ink, [line.line for line in text], height, capitals)
        if not any(_is_display_type(picture, line.line) for line in doubtful.values())
    ]
    drawn = [picture.box for picture in pictures if picture.role not in (Role.RULE, Role.STAMP)]
    if (
        len(text) == 1
        and len(text[0].line.text) == 1
        and share_inside(text[0].line.box, union(drawn)) > INSIDE
    ):
        # Among a drawing's strokes, one may well read as a character.
        doubtful, horizontal, drawn = placed, [], [union(drawn)]
    area, reasons = TypeArea.around(horizontal) if horizontal else None, {}
    for at, line in doubtful.items():
        if letter_count(line.line.text) >= LONG_TEXT or _is_cell(line, horizontal):
            continue
        if any(share_inside(line.line.box, box) > INSIDE for box in drawn):
            reasons[at] = Reason.PICTURE
        elif area and _is_at_scan_edge(line, area, ink.bounds.width):
            reasons[at] = Reason.SCAN_EDGE
    return reasons, pictures


def _is_display_type(picture: Block, line: Line) -> bool:
    """Whether the picture is really this line: one large word, as in a masthead, that was read badly."""
    is_word = letter_count(line.text) >= MIN_LETTERS and len(line.words) == 1
    return (
        is_word
        and picture.role not in (Role.RULE, Role.STAMP)
        and share_inside(picture.box, line.box) > INSIDE
    )


def _is_cell(line: DeskewedLine, text: Sequence[DeskewedLine]) -> bool:
    """Whether it and a line over or under it both have text beside them. Shading looks like a picture."""
    near = [other for other in text if abs(other.middle - line.middle) < NEXT_ROW * other.height]

    def is_in_row(one: DeskewedLine) -> bool:
        return any(other is not one and same_row(one, other) for other in near)

    return is_in_row(line) and any(o.left < line.right and line.left < o.right and is_in_row(o) for o in near)


def _is_at_scan_edge(line: DeskewedLine, text: TypeArea, page_width: float) -> bool:
    """It must also be a line height away from the text, since some scans are cropped close."""
    if not (box := line.line.box):
        return False
    at_left = box.left < SCAN_EDGE * page_width and line.right < text.left - text.line_height
    at_right = box.right > (1 - SCAN_EDGE) * page_width and line.left > text.right + text.line_height
    return at_left or at_right
