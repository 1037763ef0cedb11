from ocrfuse.model import Box, Line
from tests.layout.pages import paper, prose, structured


def test_a_page_with_only_a_dark_border_is_blank():
    pixels = paper()
    pixels[:, :60] = pixels[-40:] = 20
    page = structured([], pixels)
    assert (page.role, page.regions) == ("BlankPage", [])


def test_lines_without_words_are_left_out():
    for text in ([], prose(100, 4)):
        page = structured([Line(box=Box(100, 50, 200, 70)), *text], is_arranged=False)
        assert [line.text for line in page.lines] == [line.text for line in text]
