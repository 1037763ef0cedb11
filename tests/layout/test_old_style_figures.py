import pytest

from ocrfuse.layout.old_style_figures import restore_lone_figures
from ocrfuse.model import Box, Glyph, Word

SHORT, TALL = 18, 27


def column(*cells):
    """Right-aligned, from the top down."""
    words = [
        Word(text, [Glyph(c) for c in text], box=Box(300 - 16 * len(text), 70 * row, 300, 70 * row + height))
        for row, (text, height) in enumerate(cells)
    ]
    restore_lone_figures([[word] for word in words])
    return words


@pytest.mark.parametrize(("read", "printed"), [("I", "1"), ("II", "11"), ("O", "0"), ("Io", "10")])
def test_short_letters_in_a_column_of_numbers_are_figures(read, printed):
    word = column(("Mills", 31), (read, SHORT), ("37", TALL), ("6", TALL))[1]
    assert word.text == "".join(glyph.text for glyph in word.glyphs) == printed
    assert [other.text for other in word.alternatives] == [read]


def test_a_capital_among_numbers_stays():
    assert column(("14", TALL), ("I", TALL), ("37", TALL), ("6", TALL))[1].text == "I"


def test_small_roman_numerals_and_bullets_stay():
    assert column(("IV", SHORT), ("I", SHORT), ("VI", SHORT), ("37", TALL))[1].text == "I"
    assert [word.text for word in column(("Agenda", 40), ("o", SHORT), ("o", SHORT), ("2", TALL))][1] == "o"
