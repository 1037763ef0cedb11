"""What becomes of the ink that the engines could not read."""

import pytest

from ocrfuse.model import Line, Medium, Word
from tests.drawing import PROSE, Drawing
from tests.layout import pages


def structured(drawing, read, **fields):
    """`read` has the text and the box of each line that was read."""
    lines = [
        Line([Word(text, box=box, confidence=0.99)], box=box, confidence=0.99, **fields) for text, box in read
    ]
    return pages.structured(lines, drawing.pixels, language="en")


def test_a_line_that_was_not_read_is_marked_in_its_place():
    drawing = Drawing()
    lines = [(text, drawing.text(text, 120, 200 + 60 * row)) for row, text in enumerate(PROSE * 2)]
    page = structured(drawing, lines[:3] + lines[4:])
    assert [block.is_unread for block in page.blocks] == [False, True, False]
    found, drawn = page.blocks[1].box, lines[3][1]
    assert (found.left, found.top, found.right) == pytest.approx((drawn.left, drawn.top, drawn.right), abs=3)


@pytest.mark.parametrize("quarters", range(4))
def test_a_page_whose_only_word_was_not_read_is_not_blank(quarters):
    drawing = Drawing()
    drawing.text("harbour", 300, 300, quarters=quarters)
    page = structured(drawing, [])
    assert (page.role, [block.is_unread for block in page.blocks]) == (None, [True])


def test_a_bullet_that_the_engines_passed_over_inside_its_line_is_restored():
    drawing = Drawing()
    drawing.pen.ellipse((80, 214, 89, 223), 0)
    outline = [(70, 195), (300, 195), (300, 240), (70, 240)]
    assert (
        structured(drawing, [("boats", drawing.text("boats", 130, 200))], polygon=outline).text == "• boats"
    )


def test_dust_leaves_a_page_blank_and_a_blot_does_not():
    drawing = Drawing()
    for x, y in [(100, 90), (400, 300), (700, 500)]:
        drawing.pen.ellipse((x, y, x + 3, y + 3), 0)
    assert structured(drawing, []).role == "BlankPage"
    drawing.pen.rectangle((200, 500, 216, 516), 0)
    page = structured(drawing, [])
    assert (page.role, [block.medium for block in page.blocks]) == (None, [Medium.GRAPHIC])


@pytest.mark.parametrize(
    ("shape", "text"), [((84, 214, 94, 224), "• 12 boats"), ((106, 218, 116, 219), "-12 boats")]
)
def test_a_sign_before_a_line_is_known_by_its_shape(shape, text):
    drawing = Drawing()
    box = drawing.text("12 boats", 118, 200)
    drawing.pen.rectangle(shape, 0)
    assert structured(drawing, [("12 boats", box)]).text == text
