import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.engines.homoglyphs import SCRIPTS, one_script_a_word
from ocrfuse.model import Alternative, Glyph

O_GREEK, O_CYRILLIC, A_CYRILLIC = "\u03bf", "\u043e", "\u0430"


def mended(text, asked, known=SCRIPTS):
    glyphs = [Glyph(character, confidence=0.9) for character in text]
    return "".join(glyph.text for glyph in one_script_a_word(glyphs, known, asked.split()))


@pytest.mark.parametrize(
    ("read", "asked", "expected"),
    [
        (f"w{O_CYRILLIC}rd", "Latn", "word"),
        ("дoм", "Latn", f"д{O_CYRILLIC}м"),
        ("λóγoς", "Grek", f"λ\u03ccγ{O_GREEK}ς"),
        ("a дым", "Latn Cyrl", f"{A_CYRILLIC} дым"),
        (f"{A_CYRILLIC} word", "Latn Cyrl", "a word"),
        ("o", "Cyrl", O_CYRILLIC),
        (O_CYRILLIC, "Latn", "o"),
        ("\u0425I\u0425 вѣкъ", "Cyrl", "XIX вѣкъ"),
        ("5 μg of α-helix", "Latn", "5 μg of α-helix"),
        ("the ὁ", "Latn", "the ὁ"),
    ],
)
def test_a_shared_shape_follows_its_word_then_its_line_then_the_languages(read, asked, expected):
    assert mended(read, asked) == expected


def test_no_script_is_written_that_the_network_lacks():
    assert mended("o", "Cyrl", known=["Latn"]) == mended("o", "Cyrl", known=["Latn", "Grek"]) == "o"


def test_twins_pool_their_probability():
    glyph = Glyph("c", [Alternative("o", 0.3), Alternative(O_CYRILLIC, 0.3)], confidence=0.4)
    _, pooled = one_script_a_word([Glyph("d", confidence=1), glyph], SCRIPTS, ["Latn"])
    assert (pooled.text, pooled.confidence, pooled.alternatives) == ("o", 0.6, [Alternative("c", 0.4)])


@pytest.mark.parametrize(("odds", "expected"), [(0.3, "n"), (0.01, "п")])
def test_a_stray_letter_gives_way_only_to_a_likely_alternative(odds, expected):
    word = [*(Glyph(c, confidence=1) for c in "ru"), Glyph("п", [Alternative("n", odds)], confidence=0.6)]
    assert one_script_a_word(word, SCRIPTS, ["Latn"])[-1].text == expected


@given(st.text("abcoéXI -1"), st.sampled_from(["Latn", "Latn Cyrl", "Grek Latn"]))
def test_latin_stays_as_it_is_where_latin_is_asked_for(text, asked):
    assert mended(text, asked) == text
