from itertools import pairwise
from statistics import mean, stdev

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.model import Glyph, Line, Word
from ocrfuse.quality.evaluation import compare
from ocrfuse.quality.evaluation.characters import CharacterTally, class_of
from ocrfuse.quality.evaluation.intervals import ratio_interval
from ocrfuse.quality.evaluation.rejection import RejectTally
from tests.quality.evaluation.pages import PROSE, line_of, page_of


def rejects(truth, *output):
    tally = RejectTally()
    tally.add(compare(page_of(*truth), page_of(*output)))
    return tally


def test_rejecting_trades_errors_for_rejects():
    confidences = [0.2, 0.3] + [0.9] * 8
    glyphs = [Glyph(text, confidence=c) for text, c in zip("Xbcdefghi?", confidences, strict=True)]
    rates = rejects(["abcdefghij"], Line([Word("Xbcdefghi?", glyphs, confidence=0.1)])).rates(0.5)
    assert (rates.recognition, rates.error, rates.reject) == pytest.approx((0.7, 0.1, 0.2))
    assert rates.reliability == pytest.approx(7 / 8)


def test_a_reject_mark_is_a_reject_without_any_confidence():
    tally = rejects(["abcdefghi~"], "abc~efghi~")
    assert (tally.rates(0).error, tally.rates(0).reject) == (0, 0.1)
    assert tally.curve() == []


def test_no_threshold_catches_a_lost_line():
    tally = rejects(PROSE[:2], line_of(PROSE[0], confidence=0.1))
    assert tally.rates(1).error == tally.rates(0).error > 0.4


@given(st.lists(st.tuples(st.sampled_from(["fog", "fag", "bell", "x"]), st.floats(0, 1)), min_size=1))
def test_the_curve_starts_at_the_cer_and_only_falls(words):
    truth, output = "fog bell fog bell", Line([Word(text, confidence=c) for text, c in words])
    tally = rejects([truth], output)
    assert tally.rates(0).error == compare(page_of(truth), page_of(output)).counts.cer
    assert all(a.error >= b.error and a.reject <= b.reject for a, b in pairwise(tally.curve()))


def test_confusions_span_several_characters():
    tally = CharacterTally()
    tally.add(compare(page_of("some time, a modest boat"), page_of("sorne tirne a modest boat")))
    assert tally.confusions == {("m", "rn"): 2, (",", ""): 1}
    assert (tally.missed["m"], tally.seen["m"]) == (2, 3)


def test_classes():
    assert [class_of(cluster) for cluster in ("a", "B", "oͤ", "É", "ש", "7", " ", "«", "€")] == [
        *("ascii_lowercase", "ascii_uppercase", "other_lowercase", "other_uppercase", "uncased_letters"),
        *("digits", "spaces", "punctuation", "symbols"),
    ]


@pytest.mark.parametrize(("pages", "student"), [(3, 4.303), (7, 2.447), (31, 2.042)])
def test_on_pages_of_one_size_the_interval_is_students(pages, student):
    errors = [50 + page % 5 for page in range(pages)]
    low, high = ratio_interval(errors, [1000] * pages)
    assert (low + high) / 2 == pytest.approx(mean(errors) / 1000)
    assert (high - low) / 2 == pytest.approx(student * stdev(errors) / pages**0.5 / 1000, rel=0.005)


def test_one_page_with_text_gives_no_interval():
    assert ratio_interval([3, 1], [100, 0]) is None
