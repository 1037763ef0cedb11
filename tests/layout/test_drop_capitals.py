import pytest

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.lines.drop_capitals import begin_with, separate_drop_capitals, with_missing_letter
from ocrfuse.model import Box, Glyph, Word
from ocrfuse.vote.learned.lexicon import Lexicon
from tests.layout.pages import PROSE, line, paper, prose


def test_a_drop_capital_is_cut_from_the_line_that_holds_it():
    pixels = paper()
    pixels[100:144, 100:140] = 0
    lines = [line(PROSE, 100, 100), line(PROSE[5:], 150, 124), *prose(148, 4)]
    kept, (capital,) = separate_drop_capitals(lines, PageInk(pixels))
    assert capital.ink == Box(100, 100, 140, 144)
    assert capital.line is kept[0]
    assert [line.box.left for line in kept[:3]] == [140, 150, 100]


@pytest.mark.parametrize(("rest", "expected"), [("vant", ["Avant"]), ("Paris", ["A", "Paris"])])
def test_a_drop_capital_joins_its_word_unless_it_is_one(rest, expected):
    words = begin_with(Glyph("A"), [Word(rest)], lambda text: 1 if text in ("Avant", "A Paris") else 9)
    assert [word.text for word in words] == expected


@pytest.mark.parametrize(
    ("rest", "expected", "is_doubtful"),
    [("uand", "Quand", False), ("es", "es", True), ("ORSQUE", "LORSQUE", False)],
)
def test_the_word_settles_an_unread_capital_only_if_one_letter_fits(rest, expected, is_doubtful):
    lexicon = Lexicon(["fr"])
    words = [Word(rest, box=Box(0, 0, 60, 20), confidence=0.99)]
    [word] = with_missing_letter(words, PROSE, lambda text: lexicon.judge(text).cost)
    assert (word.text, word.confidence < 0.5) == (expected, is_doubtful)
