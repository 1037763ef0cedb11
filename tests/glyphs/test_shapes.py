import numpy as np
import pytest

from ocrfuse.glyphs.grouping import group
from ocrfuse.glyphs.letters import read_shapes
from ocrfuse.glyphs.shapes import page_shapes
from ocrfuse.layout.leftovers.unread import unread_lines
from ocrfuse.model import Box, Glyph, Line
from tests.glyphs.printing import printed

PLAIN = ["un domaine ancien du monde"] * 4


def last_line_read(text, misread=None):
    page, lines = printed([*PLAIN, text])
    lines[-1].words[0].text = misread or lines[-1].words[0].text
    shapes = page_shapes(page, lines)
    return read_shapes(shapes, [line.words for line in lines])[-len(shapes[-1]) :]


def test_a_dot_belongs_to_its_letter():
    assert last_line_read("mine d'ici") == list("mined'ici")


def test_a_ligature_and_a_broken_letter_in_one_word_leave_the_others_in_place():
    assert last_line_read("d+omai~e") == ["do", "m", "a", "i", None, None, "e"]


def test_a_letter_that_was_not_read_gets_none():
    assert last_line_read("monde", misread="mone") == ["m", "o", "n", None, "e"]


@pytest.mark.parametrize("missing", range(5))
def test_a_letter_with_no_shape_does_not_shift_the_others(missing):
    page, lines = printed([*PLAIN, "anode"])
    shapes = page_shapes(page, lines)
    lines[-1].words[0].glyphs = [
        Glyph(x, box=shape.box) for x, shape in zip("anode", shapes[-1], strict=True)
    ]
    del shapes[-1][missing]
    read = read_shapes(shapes, [line.words for line in lines])[-4:]
    assert read == [letter for number, letter in enumerate("anode") if number != missing]


def test_cut_letters_are_joined_and_frequent_pairs_are_not():
    page, lines = printed([*PLAIN, "u~ domai~e a~cie~ du mo~de"])
    shapes = page_shapes(page, lines)
    rejoined, classes = group(shapes)
    assert [len(line) for line in shapes] == [22, 22, 22, 22, 27]
    assert [len(line) for line in rejoined] == [22] * 5
    assert len(classes) == 110


def test_blank_paper_has_no_shapes():
    page = np.full((100, 300), 230, np.uint8)
    assert group(page_shapes(page, [Line(box=Box(0, 0, 300, 40))]))[0] == [[]]
    assert unread_lines(page, []) == []


def test_only_the_lines_that_were_left_out_are_found_again():
    page, lines = printed(PLAIN)
    [shapes] = page_shapes(page, unread_lines(page, lines[:3]))
    assert len(shapes) == 22
    assert all(shape.box.top > lines[2].box.bottom for shape in shapes)
