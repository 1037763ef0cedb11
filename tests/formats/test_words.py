import sys
import unicodedata

import pytest

from ocrfuse.formats.words import is_right_to_left


def test_every_right_to_left_character_is_known():
    characters = map(chr, range(sys.maxunicode + 1))
    assert all(is_right_to_left(c) for c in characters if unicodedata.bidirectional(c) in ("R", "AL"))


@pytest.mark.parametrize(
    ("text", "expected"), [("", False), ("l’été", False), ("١٢", False), ("a אב", False), ("12 (אב) c", True)]
)
def test_the_first_letter_decides_the_direction(text, expected):
    assert is_right_to_left(text) is expected
