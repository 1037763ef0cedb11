from ocrfuse.layout.page_ink import page_ink
from ocrfuse.layout.structure.analysis import analyse_structure
from ocrfuse.model import Block, Box, Line, Page, Region
from tests.layout.pages import paper, prose, structured


def test_a_page_with_only_a_dark_border_is_blank():
    pixels = paper()
    pixels[:, :60] = pixels[-40:] = 20
    page = structured([], pixels)
    assert (page.role, page.regions) == ("BlankPage", [])


def test_lines_without_words_and_blocks_without_lines_are_left_out():
    empty = [Block(), Block([Line(box=Box(100, 50, 200, 70))])]
    for text in ([], prose(100, 4)):
        page = Page([Region(), Region([*empty, Block(text)])], width=800, height=1000)
        analyse_structure(page, page_ink(paper()), ["fr"])
        assert page.lines == text
