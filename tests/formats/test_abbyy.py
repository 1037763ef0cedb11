from ocrfuse.model import Alternative, Box, Font, Medium
from tests.formats.samples import ABBYY


def test_characters_make_words(load):
    [page] = load(ABBYY).pages
    assert (page.text, page.dpi, page.blocks[0].language) == ("là !\nab cd", 300, "fr")
    word = page.words[0]
    assert (word.box, word.confidence) == (Box(0, 0, 20, 20), 0.6)
    assert word.font == Font(family="Didot", size=9, italic=True)
    assert word.glyphs[0].alternatives == [Alternative("1", 0.3)]
    assert page.words[1].confidence is None


def test_a_line_without_characters_is_shared_among_its_words(load):
    word = load(ABBYY).pages[0].words[-1]
    assert (word.box, word.font, word.glyphs) == (Box(30, 30, 50, 50), Font(bold=True), [])


def test_tables_and_pictures(load):
    table, picture = load(ABBYY).pages[0].regions
    assert (table.medium, picture.blocks[0].medium) == (Medium.TABLE, Medium.IMAGE)
