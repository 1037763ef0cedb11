import pytest

from ocrfuse.vote.learned.lexicon import Lexicon


@pytest.mark.parametrize(
    ("language", "words"),
    [("el", "της Λόγος"), ("tr", "İstanbul IŞIK"), ("hr", "knjižnica"), ("no", "ikke"), ("he", "שָׁלוֹם")],
)
def test_words_are_found_as_their_list_folds_them(language, words):
    judged = Lexicon([language]).judge(words)
    assert judged.letters and not judged.unlisted


def test_a_script_without_a_list_is_not_held_against_a_word():
    assert Lexicon(["no"]).judge("γλῶσσα").unlisted
    assert not Lexicon(["no", "grc"]).judge("γλῶσσα").cost


def test_romanian_prefers_the_comma_to_the_cedilla():
    judge = Lexicon(["ro"]).judge
    assert judge("așteptau").cost < judge("aşteptau").cost
