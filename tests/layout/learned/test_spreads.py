from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Area
from tests.layout.pages import PROSE, line, paper, structured


def facing_pages():
    left = [line(PROSE, 100, 100 + 24 * row) for row in range(31)] + [line(PROSE[:-4] + "mai-", 100, 844)]
    right = [line("son" + PROSE[2:], 900, 100 + 24 * row) for row in range(32)]
    heads = [
        line("12", 100, 50),
        line("LES VOISINS", 340, 50),
        line("LA VILLE", 1150, 50),
        line("13", 1480, 50),
    ]
    return [*heads[:2], *left, line("B 3", 420, 868), *heads[2:], *right]


def test_a_spread_is_read_page_by_page():
    lines = facing_pages()
    page = structured(lines, paper(1600))
    assert page.text.splitlines() == [line.text for line in lines]
    assert [block.role for block in page.blocks] == [
        *("page-number", "running-title", "paragraph", "signature"),
        *("running-title", "page-number", "paragraph"),
    ]
    assert {region.area for region in page.regions} == {Area.BODY}


def test_a_word_is_broken_across_the_binding():
    page = structured(facing_pages(), paper(1600))
    mark_hyphenation(page)
    assert [word.hyphenation.whole for word in page.words if word.hyphenation] == ["maison"] * 2


def test_a_wide_page_with_its_number_between_two_columns_is_one_page():
    columns = [line(PROSE, left, 100 + 24 * row) for left in (100, 900) for row in range(6)]
    page = structured([*columns, line("7", 795, 300)], paper(1600))
    assert (page.lines[-1].text, page.regions[-1].area) == ("7", Area.BOTTOM_MARGIN)
