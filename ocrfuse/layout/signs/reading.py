"""Finds each kind of sign in turn, and puts it into a page's text."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.ink.components import Components
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.signs.boxes import find_boxes
from ocrfuse.layout.signs.bullets import find_bullets
from ocrfuse.layout.signs.leaders import find_leaders
from ocrfuse.layout.signs.placing import place
from ocrfuse.model import Line


def read_signs(lines: Sequence[Line], ink: PageInk, leftovers: Components) -> tuple[list[Line], Components]:
    """Changes the horizontal `lines`. Returns those that it adds, and the `leftovers` that are no sign."""
    words = [word for line in lines for word in line.words if sum(map(str.isalnum, word.text)) > 1]
    if not (height := median([word.box.height for word in words if word.box] or [0])):
        return [], leftovers
    signs = [*find_boxes(lines, ink, height), *find_leaders(lines, ink, height)]
    parts = place(signs, lines, ink.components)
    leftovers = leftovers.shared_with(parts)
    parts = place(find_bullets(lines, parts, leftovers), lines, parts)
    known = set(map(id, lines))
    return [sign.line for sign in signs if sign.words and id(sign.line) not in known], leftovers.shared_with(
        parts
    )
