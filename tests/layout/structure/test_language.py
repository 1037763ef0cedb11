import pytest

from ocrfuse.layout.structure.language import language_of
from tests.layout.pages import PROSE


@pytest.mark.parametrize(
    ("text", "expected"),
    [(PROSE, "fr"), ("Arma virumque", "fr"), ("sed quod non est ex hoc, ut enim ait", "la")],
)
def test_a_block_keeps_the_language_of_its_page_unless_its_words_say_otherwise(text, expected):
    assert language_of(text, "fr", ["fr"]) == expected
