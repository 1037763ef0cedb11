import pytest

from ocrfuse.layout.blocks import arrange
from ocrfuse.model import Page
from tests.layout.pages import column, detected


def test_pieces_of_a_line_are_joined_but_a_marginal_note_is_not():
    body = column("a", 0, 0, 8)
    body[3:4] = [detected("start", 0, 78, 150), detected("end", 180, 78, 220)]
    lines = Page(arrange([*body, detected("note", 420, 130, 90)])).lines
    assert len(lines) == 9
    assert lines[3].box.width == pytest.approx(400, abs=1)
    assert "note" in [line.id for line in lines]


def test_indents_and_blank_lines_start_blocks():
    lines = column("a", 0, 0, 6) + column("b", 0, 200, 2)
    lines[3] = detected("a3", 30, 78, 370)
    assert [len(block.lines) for block in Page(arrange(lines)).blocks] == [3, 3, 2]


def test_a_blank_page_has_no_regions():
    assert arrange([]) == []
