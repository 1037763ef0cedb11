"""Tells lines of text from what the engines read in pictures, ornaments and the scan's edge."""

import re
from collections.abc import Sequence

from ocrfuse.layout.structure.type_area import TypeArea
from ocrfuse.model import Block, Line, Role
from ocrfuse.model.deskew import DeskewedLine
from ocrfuse.model.geometry import share_inside

# Four letters in a row. A letter that comes three times running is more likely a band of ornaments.
_WORD = re.compile(r"(?:([^\W\d_])(?!\1\1)){4}")
MIN_ALPHANUMERIC = 0.6  # of a line's characters; noise is mostly punctuation
SURE_WORD, SURE_LINE = 0.5, 0.8  # confidences that noise seldom reaches
MIN_LETTERS = 3  # fewer are read in any stray mark
MIN_INK = 12  # pixels high; a smaller mark alone passes for a letter with any engine
LONG_TEXT = 12  # letters; noise is seldom so long
# So many words, made of fewer different characters, are a repeated ornament or a row of figures.
MIN_REPEATS, MIN_VARIETY = 4, 4
MOSTLY_INSIDE = 0.7  # of a box's area; the boxes of lines and of pictures are both loose
SCAN_EDGE = 0.05  # of the page's width, where the binding and the facing page show


def is_surely_text(line: Line) -> bool:
    """Engines read a picture's strokes as a few doubtful characters, not as words."""
    characters = [character for character in line.text if character.isalnum()]
    if _WORD.search(line.text) and len(characters) > MIN_ALPHANUMERIC * len(line.text):
        return True
    is_speck = len(characters) == 1 and all(word.box and word.box.height < MIN_INK for word in line.words)
    is_sure = (line.confidence or 0) > SURE_LINE and not is_speck
    if len(line.words) >= MIN_REPEATS and len(set(characters)) < MIN_VARIETY:
        return is_sure
    sure = sum(sum(map(str.isalnum, word.text)) for word in line.words if (word.confidence or 0) > SURE_WORD)
    return sure >= MIN_LETTERS or (sure > 0 and (is_sure or len(characters) >= LONG_TEXT))


def is_display_type(picture: Block, line: Line) -> bool:
    """Whether the picture is really this line: one large word, as in a masthead, that was read badly."""
    is_word = letter_count(line) >= MIN_LETTERS and len(line.words) == 1
    return is_word and picture.role != Role.RULE and share_inside(picture.box, line.box) > MOSTLY_INSIDE


def is_noise(line: DeskewedLine, pictures: Sequence[Block], text: TypeArea | None, page_width: float) -> bool:
    """Whether a doubtful line is short, and lies in a picture or at the scan's edge."""
    return letter_count(line.line) < LONG_TEXT and (
        any(share_inside(line.line.box, picture.box) > MOSTLY_INSIDE for picture in pictures)
        or _is_at_scan_edge(line, text, page_width)
    )


def letter_count(line: Line) -> int:
    return sum(map(str.isalpha, line.text))


def _is_at_scan_edge(line: DeskewedLine, text: TypeArea | None, page_width: float) -> bool:
    """It must also be a line height away from the text, since some scans are cropped close."""
    if not (text and (box := line.line.box)):
        return False
    at_left = box.left < SCAN_EDGE * page_width and line.right < text.left - text.line_height
    at_right = box.right > (1 - SCAN_EDGE) * page_width and line.left > text.right + text.line_height
    return at_left or at_right
