from ocrfuse.model import Area, Box
from tests.layout.pages import line, prose, structured


def roles(page):
    return [(region.area, block.role) for region in page.regions for block in region.blocks]


def test_what_recurs_goes_to_the_margins():
    head = line("12" + " " * 20 + "LES VOISINS", 100, 60)
    head.words[1].box, head.words[2].box = Box(340, 60, 370, 80), Box(380, 60, 450, 80)
    head.box = Box(100, 60, 450, 80)
    page = structured([head, *prose(100, 32), line("B iij", 420, 868), line("Mais", 660, 868)])
    assert roles(page) == [
        (Area.TOP_MARGIN, "page-number"),
        (Area.TOP_MARGIN, "running-title"),
        (Area.BODY, "paragraph"),
        (Area.BOTTOM_MARGIN, "signature"),
        (Area.BOTTOM_MARGIN, "catchword"),
    ]
    assert [line.text for line in page.lines[:2]] == ["12", "LES VOISINS"]


def test_a_chapter_heading_and_a_short_last_line_stay_in_the_body():
    page = structured([line("CHAPITRE II", 323, 220, 28), *prose(292, 24), line("lui.", 100, 868)])
    assert roles(page) == [(Area.BODY, "heading"), (Area.BODY, "paragraph")]


def test_a_roman_page_number_is_parted_from_the_title_in_its_line():
    head = line("viij DISCOURS", 100, 60)
    head.words[1].box, head.box = Box(360, 60, 440, 80), Box(100, 60, 440, 80)
    page = structured([head, *prose(100, 32)])
    assert [(block.role, block.lines[0].text) for block in page.blocks[:1]] == [("page-number", "viij")]
