import unicodedata
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.align.columns import to_columns
from ocrfuse.model import Line
from ocrfuse.vote.column import Voter
from tests.readings import STRATEGIES, page_vote, reading, vote, vote_words

DEFAULT = [Voter(name, name) for name in ("tesseract", "rapidocr", "crnn")]
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)


@every_strategy
def test_each_engines_own_error_is_outvoted(strategy):
    assert (
        vote(["le chal noir dort", "le chat uoir dort", "le chat noir dorl"], strategy) == "le chat noir dort"
    )


@every_strategy
def test_splits_and_merges_of_words(strategy):
    assert vote(["le cha teau fort", "lechateau fort", "le chateau fort"], strategy) == "le chateau fort"


@every_strategy
def test_m_against_rn_gives_no_blend(strategy):
    readings = [reading("un homme", 0.99), reading("un hornme", 0.6), reading("un hoinme", 0.6)]
    assert vote(readings, strategy) == "un homme"


@every_strategy
def test_a_heavy_engine_outweighs_two(strategy):
    voters = [Voter("a", weight=20), Voter("b"), Voter("c")]
    assert vote(["page 18", "page 13", "page 13"], strategy, voters) == "page 18"


@every_strategy
def test_an_engine_without_accents_has_not_voted_against_them(strategy):
    ascii_only = frozenset(map(chr, range(32, 127)))
    voters = [Voter("a"), Voter("b", alphabet=ascii_only), Voter("c", alphabet=ascii_only)]
    assert vote(["Mme Vérézac", "Mme Verezac", "Mme Verezac"], strategy, voters) == "Mme Vérézac"


@every_strategy
def test_ties_do_not_depend_on_the_order_of_the_engines(strategy):
    assert len({vote(order, strategy) for order in permutations(["an 1815", "an 1875", "an 1845"])}) == 1


def test_special_forms_are_written_where_they_were_seen():
    assert vote(["sa sœur — l’aînée", "sa soeur - l'aînée"]) == "sa sœur — l'aînée"


@pytest.mark.parametrize("text", ["il avoit vn enfant", "une fautte d'imprimeire", "M. Dupomt, né en 1O87"])
def test_auto_leaves_alone_what_the_engines_agree_on(text):
    """Even where each of them offers the modern or correct letter as a close second."""
    hints = {"o": "a", "v": "u", "t": "", "m": "n", "O": "0"}
    doubts = {index: (0.5, {hints[c]: 0.45}) for index, c in enumerate(text) if c in hints}
    assert vote([reading(text, doubts=doubts) for _ in DEFAULT], voters=DEFAULT) == text


def test_auto_hears_the_one_engine_that_reads_long_s():
    early = "il eſt auſſi ſage que ſon maiſtre"
    readings = [
        reading(early.replace("ſ", "f"), 0.98),
        reading(early.replace("ſ", "f"), 0.98),
        reading(early, 0.99),
    ]
    assert vote(readings, voters=DEFAULT) == early
    assert "ſ" not in vote(readings, "majority", DEFAULT)


def test_auto_settles_a_tie_by_the_language():
    readings = ["the houfe of the pain", "the house of the pain"]
    assert vote(readings, languages=["en"]) == vote(readings[::-1], languages=["en"]) == readings[1]


def test_auto_settles_a_tie_by_the_pages_own_names():
    lines = [["chez Kovrane hier"] * 2, ["avec Kovrane ici"] * 2, ["et Kovrane dort", "et Kovrame dort"]]
    other = [[text.replace("ane", "ame") for text in line] for line in lines[:2]] + lines[2:]
    for page, name in ((lines, "Kovrane"), (other, "Kovrame")):
        voted = page_vote().decide(
            [to_columns(list(map(reading, line))) for line in page], [Voter("a"), Voter("b")]
        )
        assert Line(voted[2]).text == f"et {name} dort"


def test_auto_votes_for_unknown_engines_in_a_language_without_a_word_list():
    readings = [reading(text, None) for text in ["bore da i chi", "bore da i cbi", "hore da i chi"]]
    assert vote(readings, languages=["cy"]) == "bore da i chi"


def test_a_disputed_word_is_less_trusted_and_keeps_what_lost():
    sure, doubtful = vote_words(
        [reading("numéro 18", 0.999), reading("numéro 13", 0.999)], voters=DEFAULT[:2]
    )
    assert doubtful.confidence < sure.confidence
    assert {doubtful.text, doubtful.alternatives[0].text} == {"18", "13"}
    assert {doubtful.glyphs[1].text, doubtful.glyphs[1].alternatives[0].text} == {"8", "3"}


@given(
    st.lists(st.text("mrne ,«ſœ\u0301\u0364", max_size=12), min_size=1, max_size=4),
    st.sampled_from(STRATEGIES),
)
def test_any_readings_give_sound_words(texts, strategy):
    for word in vote_words(texts, strategy):
        assert (
            word.text
            == "".join(glyph.text for glyph in word.glyphs)
            == unicodedata.normalize("NFC", word.text)
        )
        assert word.text and " " not in word.text
        assert all(0 <= node.confidence <= 0.99 for node in (word, *word.glyphs))


@given(
    st.lists(st.text("abcé", min_size=1, max_size=6), max_size=5),
    st.integers(1, 4),
    st.sampled_from(STRATEGIES),
)
def test_unanimous_readings_pass_unchanged(words, count, strategy):
    assert vote([" ".join(words)] * count, strategy) == " ".join(words)


@given(st.lists(st.text("abn ", max_size=10), min_size=2, max_size=4), st.sampled_from(STRATEGIES))
def test_the_order_of_the_engines_never_matters(texts, strategy):
    assert vote(texts, strategy) == vote(texts[::-1], strategy)
