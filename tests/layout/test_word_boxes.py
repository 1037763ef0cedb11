import numpy as np
import pytest

from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Box, Glyph, Line, Word


@pytest.mark.parametrize("placed", [True, False])
def test_word_boxes_fit_the_ink_and_leave_out_the_line_above(placed):
    page = np.full((300, 600), 255, np.uint8)
    page[112:130, 110:200] = page[106:136, 230:300] = page[90:103, 150:155] = 0
    image = cut_line_image(page, Line(box=Box(100, 100, 310, 140)))

    def word(*xs):
        return Word(
            "a" * len(xs),
            [Glyph("a", box=image.from_page(Box(x, 0, x + 2, 1)) if placed else None) for x in xs],
        )

    words = [word(125, 150, 175, 190), word(250, 270, 285)]
    fit_to_ink(words, image)
    edges = [edge for w in words for edge in (w.box.left, w.box.top, w.box.right, w.box.bottom)]
    assert edges == pytest.approx([110, 112, 200, 130, 230, 106, 300, 136], abs=1)
    assert all(w.box.left <= g.box.left <= g.box.right <= w.box.right for w in words for g in w.glyphs)
