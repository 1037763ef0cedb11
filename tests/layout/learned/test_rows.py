import pytest

from ocrfuse.formats.text import render
from ocrfuse.layout.rotation import mirror_page
from ocrfuse.model import Area, Block, Box, Document, Medium, Page, Region
from tests.layout.pages import PROSE, line, prose, structured

ROWS = [
    ["Article", "Nombre", "Montant"],
    ["Fil de lin", "12", "43,20"],
    ["Colle", "1", "9"],
    ["Or", "3", "126"],
]


def cells(top, lefts=(100, 450, 720)):
    return [
        line(text, x, top + 30 * n) for n, row in enumerate(ROWS) for text, x in zip(row, lefts, strict=True)
    ]


def read(page):
    return [row for row in render(Document([page])).decode().splitlines() if row]


def unjoined(lines, language="fr"):
    """As if each line had been found and read on its own."""
    return structured(lines, language=language, is_arranged=False)


def test_a_table_is_read_row_by_row_between_its_paragraphs():
    page = structured([*prose(100, 4), *cells(230), *prose(380, 3)])
    assert read(page) == [PROSE] * 4 + [" ".join(row) for row in ROWS] + [PROSE] * 3
    assert [region.medium for region in page.regions] == [Medium.TEXT, Medium.TABLE, Medium.TEXT]
    assert all(block.language == "fr" and block.font.size for block in page.blocks)


def test_the_first_and_last_rows_are_not_margins():
    page = structured(cells(100))
    assert read(page) == [" ".join(row) for row in ROWS]
    assert {region.area for region in page.regions} == {Area.BODY}


def test_a_row_that_was_found_as_one_line_does_not_break_its_table():
    lines = cells(100)
    whole = line("x", 100, 160)
    whole.words = [word for cell in lines[6:9] for word in cell.words]
    whole.box = Box(100, 160, 730, 180)
    assert read(unjoined([*lines[:6], whole, *lines[9:]])) == [" ".join(row) for row in ROWS]


def test_a_table_in_one_column_leaves_the_other_column_whole():
    text = [line("dans la ville un homme qui dort", 480, 100 + 30 * row) for row in range(6)]
    page = structured([*cells(100, (20, 200, 330)), *text])
    assert read(page) == [" ".join(row) for row in ROWS] + [text[0].text] * 6


def test_rows_run_from_the_right_in_hebrew():
    lines = [*prose(100, 4), *cells(230), *prose(380, 3)]
    mirror_page(Page([Region([Block(lines)])], width=800, height=1000))
    assert read(unjoined(lines, "he"))[4:8] == [" ".join(row) for row in ROWS]


@pytest.mark.parametrize("bullet", ["•", "-", "(a)", "2."])
def test_a_bullet_stays_on_its_item(bullet):
    page = unjoined([*prose(100, 4), line(bullet, 110, 220), line("le pain et le sel", 180, 220)])
    assert read(page)[4:] == [f"{bullet} le pain et le sel"]
