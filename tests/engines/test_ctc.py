from itertools import groupby, pairwise

import numpy as np
import pytest
from bidi import get_display
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.engines import ctc
from ocrfuse.model import Box, Glyph
from ocrfuse.model.text import graphemes

PLAIN = ["", " ", "a", "b", "c", "d", "e"]
WITH_MARKS = ["", " ", "a", "e", "é", "\u0301", "\u0364"]

logits = st.lists(st.lists(st.integers(0, 9), min_size=7, max_size=7), min_size=1, max_size=25)
any_frames = logits.map(np.exp).map(lambda odds: np.float32(odds / odds.sum(axis=1, keepdims=True)))


def decode(frames, labels):
    return ctc.decode(frames, labels, left=-4, step=4, size=(64, 80))


def decode_rows(labels, *rows):
    return decode(np.float32([[row.get(label, 0) for label in labels] for row in rows]), labels)


def choices(glyph):
    return {choice.text: round(choice.confidence, 3) for choice in (glyph, *glyph.alternatives)}


@given(any_frames)
def test_the_text_is_the_best_path(frames):
    best_path = "".join(PLAIN[label] for label, _ in groupby(frames.argmax(axis=1)))
    assert "".join(glyph.text for glyph in decode(frames, PLAIN)) == best_path


@given(any_frames, st.sampled_from([PLAIN, WITH_MARKS]))
def test_each_glyph_is_a_ranked_distribution(frames, labels):
    for glyph in decode(frames, labels):
        rivals = [other.confidence for other in glyph.alternatives]
        assert len(graphemes(glyph.text)) <= 1
        assert rivals == sorted(rivals, reverse=True) and len(rivals) <= ctc.MAX_ALTERNATIVES
        assert 0 < glyph.confidence <= 1.001 - sum(rivals)
        assert all(rival <= glyph.confidence + 1e-6 for rival in rivals)


@given(any_frames, st.sampled_from([PLAIN, WITH_MARKS]))
def test_boxes_follow_each_other_within_the_line(frames, labels):
    before = frames.copy()
    edges = [x for glyph in decode(frames, labels) for x in (glyph.box.left, glyph.box.right)]
    assert all(a <= b for a, b in pairwise([0, *edges, 80]))
    assert np.array_equal(frames, before)


def test_a_glyph_has_the_odds_of_its_surest_frame_and_the_span_of_all():
    (glyph,) = decode_rows(PLAIN, {"": 1}, {"": 1}, {"a": 0.6, "": 0.4}, {"a": 0.7, "e": 0.2, "c": 0.1})
    assert choices(glyph) == {"a": 0.7, "e": 0.2, "c": 0.1}
    assert glyph.box == Box(4, 0, 12, 64)


def test_a_near_miss_is_an_empty_glyph_but_a_neighbours_spill_is_not():
    glyphs = decode_rows(PLAIN, {"a": 1}, {"": 0.7, " ": 0.3}, {"b": 1}, {"": 0.6, "b": 0.4})
    assert list(map(choices, glyphs)) == [{"a": 1}, {"": 0.7, " ": 0.3}, {"b": 1}]


@pytest.mark.parametrize(
    ("accent", "expected"), [(0.8, [("é", 0.8), ("e", 0.2)]), (0.3, [("e", 0.7), ("é", 0.3)])]
)
def test_an_accent_joins_its_letter(accent, expected):
    (glyph,) = decode_rows(WITH_MARKS, {"e": 1}, {"\u0301": accent, "": 1 - accent})
    assert list(choices(glyph).items()) == expected


def in_logical_order(text):
    return "".join(glyph.text for glyph in ctc.logical_order(list(map(Glyph, text))))


def test_a_right_to_left_line_is_turned_round_but_not_its_numbers():
    assert in_logical_order("\u05d3\u05d2 1948 \u05d1\u05d0") == "\u05d0\u05d1 1948 \u05d2\u05d3"


@pytest.mark.parametrize(
    "logical", ["אב 12 34 גד", "אב 3.14, גד", "אבג 50% דה", "אבג New York דהוזחט", "سنة ١٩٤٨ م"]
)
def test_a_displayed_line_comes_back_as_it_was_written(logical):
    assert in_logical_order(get_display(logical)) == logical


def test_a_near_miss_does_not_cut_a_number_in_two():
    assert in_logical_order(["ב", "", "א", " ", "1", "", "9", ".", "", "5"]) == "19.5 אב"


@given(st.lists(st.sampled_from(["", *"אבم a1١.%\t\n\u0301\u200c\u202b\u202c\u2067\u0378"])))
def test_reordering_keeps_every_glyph_of_any_class(texts):
    glyphs = [Glyph(text, id=str(number)) for number, text in enumerate([*texts, *"אבג"])]
    assert sorted(ctc.logical_order(glyphs), key=lambda glyph: int(glyph.id)) == glyphs


@given(st.text("ab 12.\u05d0\u05d1"))
def test_reordering_loses_nothing_and_leaves_latin_lines_alone(text):
    assert sorted(in_logical_order(text)) == sorted(text)
    assert not text.isascii() or in_logical_order(text) == text


def test_the_alphabet_holds_the_letters_that_marks_make():
    alphabet = ctc.writable(["", "e", "α", "\u0302", "\u0323", "\u0313", "\u0301"])
    assert set("éệἄ") <= alphabet and not set("èâ") & alphabet
