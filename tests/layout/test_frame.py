import copy

from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.frame import Frame
from ocrfuse.layout.rotation import direction_of, mirror_page, turn_page
from ocrfuse.model import Block, Page, Region, Role
from ocrfuse.model.writing import writing_system
from tests.layout.pages import PROSE, laid_out, line, paper, prose, structured, turn


def mirrored(lines):
    mirror_page(Page([Region([Block(lines)])], width=800, height=1000))
    return lines


def book_page():
    """Two paragraphs, of which the second is indented, and a catchword."""
    lines = [*prose(100, 4), line("et la fin", 100, 196), line(PROSE[3:], 130, 220), *prose(244, 4)]
    lines.append(line("Mais", 655, 345))
    for made in lines:
        turn(made, 0)
    return lines


@given(st.integers(0, 3), st.booleans())
def test_text_of_any_direction_is_horizontal_in_its_frame_and_comes_back_unchanged(quarters, is_mirrored):
    page, frame = Page([Region([Block(book_page())])], width=800, height=1000), Frame(quarters, is_mirrored)
    turn_page(page, quarters, mark=True)
    before = copy.deepcopy(page)
    framed = frame.into(page)
    assert {direction_of(line) for line in framed.lines} == {0}
    assert page == before == frame.back(framed)


def test_the_ink_of_a_frame_lies_under_its_lines():
    pixels = paper()
    pixels[100:120, 100:130] = 0
    page = Page([Region([Block([line("abc", 100, 100)])])], width=800, height=1000)
    for frame in (Frame(quarters, is_mirrored) for quarters in range(4) for is_mirrored in (False, True)):
        assert frame.ink(PageInk(pixels), []).components.box == frame.into(page).lines[0].box


def test_a_right_to_left_page_has_the_paragraphs_and_the_catchword_of_its_mirror_image():
    for page in structured(book_page()), structured(mirrored(book_page()), language="he"):
        blocks = [(block.role, len(block.lines)) for block in page.blocks]
        assert blocks == [(Role.PARAGRAPH, 5), (Role.PARAGRAPH, 5), (Role.CATCHWORD, 1)]


def test_right_to_left_columns_are_read_from_the_right():
    right, left = ([line(f"{name} {PROSE[:28]}", x, 100 + 24 * n) for n in range(8)] for name, x in COLUMNS)
    assert [line.box for line in laid_out(left + right, paper(), "ar").layout.lines] == [
        line.box for line in right + left
    ]


COLUMNS = ("a", 420), ("b", 60)


def test_writing_systems():
    french, persian, japanese, korean = map(writing_system, ["fr", "fa", "ja", "ko"])
    assert (french.direction, french.has_case, french.has_spaces) == ("LTR", True, True)
    assert (persian.direction, persian.has_case) == ("RTL", False) and "؟" in persian.sentence_ends
    assert not japanese.has_spaces and korean.has_spaces
