import cv2
import numpy as np
import pytest

from ocrfuse.layout.line_images import HEIGHT, cut_line_image
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Box, Glyph, Line, Word


def test_a_curved_line_is_cut_out_straight():
    xs = np.linspace(50, 750, 15)
    middle = np.column_stack([xs, 100 + 25 * np.sin(xs / 250)])
    page = cv2.polylines(np.full((200, 800), 220, np.uint8), [middle.round().astype(np.int32)], False, 0, 8)
    top, baseline, bottom = ([(x, y + drop) for x, y in middle] for drop in (-20, 9, 20))
    strip = cut_line_image(page, Line(polygon=top + bottom[::-1], baseline=baseline))
    rows = np.flatnonzero((strip.pixels < 128).any(axis=1))
    assert rows.min() >= HEIGHT / 2 - 10
    assert rows.max() <= HEIGHT / 2 + 10


@pytest.mark.parametrize(
    "line", [Line(box=Box(900, 900, 990, 920)), Line(box=Box(5, 5, 5, 5), baseline=[(5, 5), (5, 5)])]
)
def test_a_line_off_the_page_or_of_no_size_gives_a_strip(line):
    assert cut_line_image(np.full((100, 100), 255, np.uint8), line).pixels.shape[0] == HEIGHT


@pytest.mark.parametrize("placed", [True, False])
def test_word_boxes_fit_the_ink_and_leave_out_the_line_above(placed):
    page = np.full((300, 600), 255, np.uint8)
    page[112:130, 110:200] = page[106:136, 230:300] = page[90:103, 150:155] = 0
    strip = cut_line_image(page, Line(box=Box(100, 100, 310, 140)))

    def word(*xs):
        return Word(
            "a" * len(xs),
            [Glyph("a", box=strip.from_page(Box(x, 0, x + 2, 1)) if placed else None) for x in xs],
        )

    words = [word(125, 150, 175, 190), word(250, 270, 285)]
    fit_to_ink(words, strip)
    edges = [edge for w in words for edge in (w.box.left, w.box.top, w.box.right, w.box.bottom)]
    assert edges == pytest.approx([110, 112, 200, 130, 230, 106, 300, 136], abs=1)
    assert all(w.box.left <= g.box.left <= g.box.right <= w.box.right for w in words for g in w.glyphs)
