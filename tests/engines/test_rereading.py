from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.engines.rereading import surest_words
from ocrfuse.model import Glyph
from tests.engines.real import text_of


@given(st.lists(st.booleans(), min_size=1, max_size=6))
def test_each_word_comes_from_the_reading_that_is_surer_of_it(first_is_right):
    def reading(is_first):
        glyphs = []
        for number, first in enumerate(first_is_right):
            text, confidence = ("дом", 0.99) if first == is_first else ("доом", 0.8)
            glyphs += [Glyph(letter, confidence=confidence) for letter in f" {number}{text}{number}"]
        return glyphs[1:]

    expected = " ".join(f"{number}дом{number}" for number in range(len(first_is_right)))
    assert text_of(surest_words(reading(True), reading(False))) == expected
