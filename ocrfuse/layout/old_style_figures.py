"""An old-style 1 looks like a small capital I, and 0 like o. Alone in a cell, only its column tells."""

import re
from collections.abc import Sequence

from ocrfuse.model import Alternative, Box, Word
from ocrfuse.model.geometry import centre, union, x_overlap

NEIGHBOURS = 3  # the nearest lines of the column, of which most must be numbers
MAX_HEIGHT = 0.85  # of the tallest of those; a capital is as tall as they are
_LETTERS = re.compile("[IiılOo]{1,3}")
_NUMBER = re.compile(r"\W*\d[\d\W]*")
_AS_FIGURES = str.maketrans("IiılOo", "111100")


def restore_lone_figures(lines: Sequence[Sequence[Word]]) -> None:
    """The words have their boxes on the page, fitted to the ink."""
    cells = [
        (box, "".join(word.text for word in words))
        for words in lines
        if (box := union(word.box for word in words))
    ]
    for word in (words[0] for words in lines if len(words) == 1 and _LETTERS.fullmatch(words[0].text)):
        if word.box and _is_short_among_numbers(word.box, cells):
            word.alternatives = [Alternative(word.text, source=word.source), *word.alternatives]
            word.text = word.text.translate(_AS_FIGURES)
            word.alternatives = [other for other in word.alternatives if other.text != word.text]
            for glyph in word.glyphs:
                glyph.text = glyph.text.translate(_AS_FIGURES)
                glyph.alternatives = [other for other in glyph.alternatives if other.text != glyph.text]


def _is_short_among_numbers(own: Box, cells: Sequence[tuple[Box, str]]) -> bool:
    column = [(box, text) for box, text in cells if x_overlap(box, own) > 0 and not _LETTERS.fullmatch(text)]
    nearest = sorted(column, key=lambda cell: abs(centre(cell[0])[1] - centre(own)[1]))[:NEIGHBOURS]
    heights = [box.height for box, text in nearest if _NUMBER.fullmatch(text)]
    return 2 * len(heights) > len(nearest) and own.height < MAX_HEIGHT * max(heights)
