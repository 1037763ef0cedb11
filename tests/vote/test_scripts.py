import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import make_vote
from ocrfuse.model import Box, Glyph
from ocrfuse.vote.column import Voter
from ocrfuse.vote.scripts import align_by_script

LATIN, BOTH = frozenset({"Latn"}), frozenset({"Latn", "Cyrl"})
VOTERS = [Voter("a", scripts=LATIN), Voter("b", scripts=LATIN), Voter("both", scripts=BOTH)]
# Each word as printed, and as an engine without Cyrillic reads it.
WORDS = {"le": "le", "maître": "maître", "dit,": "dit,", "учитель": "yuHTeJIb", "долго": "IOJIrO"}


def read(text, confidence=0.9):
    """Every word takes the same width, however many letters are read in it."""
    glyphs = []
    for place, word in enumerate(text.split()):
        step = 90 / len(word)
        glyphs += [Glyph(" ", confidence=confidence)] * bool(place)
        for at, letter in enumerate(word):
            box = Box(100 * place + step * at, 0, 100 * place + step * (at + 1), 64)
            glyphs.append(Glyph(letter, confidence=confidence, box=box))
    return glyphs


def voted(*readings, lang="fr,ru"):
    vote = make_vote(Job(lang=lang, strategy="majority"))
    (words,) = vote.decide([vote.align(readings, VOTERS)], VOTERS)
    return " ".join(word.text for word in words)


@given(st.lists(st.sampled_from(list(WORDS)), min_size=1, max_size=8))
def test_only_those_who_read_a_script_vote_on_it(words):
    mistaken = read(" ".join(map(WORDS.get, words)), 0.8)
    columns = align_by_script([mistaken, mistaken, read(" ".join(words))], VOTERS, ["fr", "ru"])
    assert "".join(column[2].key for column in columns) == " ".join(words)
    for column in columns:
        if column[2].key.isalpha():
            assert all(column) != ("а" <= column[2].key <= "я")


def test_the_others_still_mend_the_rest_of_the_line():
    others = read("le maître yuHTeJIb IOJIrO dit", 0.8)
    assert voted(others, others, read("le maitre учитель долго dlt")) == "le maître учитель долго dit"


def test_a_latin_word_that_was_taken_for_cyrillic_is_outvoted():
    others = read("il vient de Paris demain", 0.99)
    assert voted(others, others, read("il vient de Рагиз demain", 0.7)) == "il vient de Paris demain"


def test_a_script_that_was_not_asked_for_must_be_read_surely():
    others = read("il vient de Paris demain", 0.6)
    assert "Paris" in voted(others, others, read("il vient de Рагиз demain", 0.7), lang="fr")


@pytest.mark.parametrize(
    ("as_read", "expected"),
    [
        ("a потом тихо", "а потом тихо"),
        ("долгo cмотрел", "долго смотрел"),
        ("il \u0430 dit долго", "il a dit долго"),
        ("в XX столетии", "в XX столетии"),
    ],
)
def test_look_alike_letters_follow_their_neighbours(as_read, expected):
    assert voted([], [], read(as_read)) == expected
