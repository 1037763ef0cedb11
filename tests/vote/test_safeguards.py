"""These rules must hold under any profile, so they are tried under one that believes a single engine."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.model import Line
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto
from tests.readings import reading

WESTERN = frozenset(map(chr, range(32, 127))) | frozenset("éèêàûü")


def believing_crnn(texts, language="en", narrow=("crnn",), confidence=0.95):
    """`texts` are those of crnn, rapidocr and tesseract. The `narrow` ones write only `WESTERN`."""
    shipped = shipped_profile()
    direct = np.zeros_like(shipped.chooser.direct)
    direct[:, shipped.chooser.features.index(f"engines.side.{shipped.families.index('crnn')}")] = 1.5
    profile = replace(
        shipped, chooser=replace(shipped.chooser, output=shipped.chooser.output * 0, direct=direct)
    )
    names = ["crnn", "rapidocr", "tesseract"]
    voters = [Voter(name, name, alphabet=WESTERN if name in narrow else None) for name in names]
    vote = PageVote(Auto(), Lexicon([language]), profile)
    (words,) = vote.decide([vote.align([reading(text, confidence) for text in texts], voters)], voters)
    return Line(words).text


def test_this_profile_does_believe_one_engine():
    assert believing_crnn(["the hcuse", "the house", "the house"]) == "the hcuse"


@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("cs", ["mûj dûm a kûn", "můj dům a kůň", "můj dům a kůň"]),
        ("vi", ["ngôi nhà cua toi", "ngôi nhà của toi", "ngôi nhà của toi"]),
        ("en", ["12 + 3 and ab", "12 ± 3 and a≤b", "12 ± 3 and a≤b"]),
    ],
)
def test_an_engine_has_no_say_on_what_it_cannot_write(language, texts):
    assert believing_crnn(texts, language) == texts[1]


def test_one_engine_suffices_if_it_alone_can_write_the_sign_and_is_sure():
    texts = ["at 12 + 3 mm", "at 12 ± 3 mm", "at 12 + 3 mm"]
    assert believing_crnn(texts, narrow=("crnn", "tesseract")) == texts[1]
    assert believing_crnn(texts, narrow=("crnn", "tesseract"), confidence=0.5) == texts[0]


def test_a_letter_that_is_foreign_to_the_language_gets_no_such_favour():
    texts = ["the water", "the wåter", "the water"]
    assert believing_crnn(texts, narrow=("crnn", "tesseract")) == "the water"


@given(
    st.sampled_from(["https://example.net/a.html?id=7", "www.example.com", "jo.doe@example.org", "10:30"]),
    st.data(),
)
def test_one_engine_puts_no_space_in_an_address(address, data):
    at = data.draw(st.integers(1, len(address) - 1))
    right = f"see {address}, then go"
    assert believing_crnn([f"see {address[:at]} {address[at:]}, then go", right, right]) == right


def test_a_space_that_most_engines_read_after_an_address_stays():
    right = "see www.example.com today"
    assert believing_crnn([right, right, "see www.example.comtoday"]) == right


@pytest.mark.parametrize("mixed", ["EDwIN", "RoBERT", "JOHNsON"])
def test_small_capitals_are_written_in_one_case(mixed):
    assert believing_crnn([f"by {mixed}", f"by {mixed}", f"by {mixed.upper()}"]) == f"by {mixed.upper()}"


@pytest.mark.parametrize("word", ["kWh", "PhD", "McDonald", "NGOs", "mRNA"])
def test_a_word_that_is_printed_in_mixed_case_stays_so(word):
    assert believing_crnn([f"the {word}", f"the {word}", f"the {word.upper()}"]) == f"the {word}"


def test_two_apostrophes_are_one_quotation_mark():
    assert believing_crnn(["he said ''no'' twice"] + ['he said "no" twice'] * 2) == 'he said "no" twice'
